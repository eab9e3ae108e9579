//! Works out how each decision is taken, and finds those that cannot be.

use super::clashes::{Start, clashes, repeated};
use super::sets::propagate;
use super::{Analysis, NonterminalId, Pick, Role, Undecided, decide_ahead};
use crate::bits::TokenSet;
use crate::diagnostic::Span;
use crate::model::{Model, RuleId};
use crate::{graph, limits};

/// The outcome for a whole grammar.
#[derive(Clone, Debug, Default)]
pub struct Decisions {
    /// For each nonterminal, how its production is chosen.
    pub predictions: Vec<Prediction>,
    /// What stands in the way, one entry for each cause.
    pub conflicts: Vec<Conflict>,
    /// The attributes and conditions that settled something.
    pub effective: Vec<Span>,
    /// The work that the proofs of `#[lookahead]` took.
    pub lookahead_steps: usize,
}

/// How one nonterminal's production is chosen.
#[derive(Clone, Debug, Default)]
pub struct Prediction {
    /// The first case that applies is taken.
    pub cases: Vec<Case>,
    /// The production that can match nothing, which is taken if no case applies.
    pub default: Option<usize>,
}

/// One line of a [`Prediction`].
#[derive(Clone, Debug)]
pub struct Case {
    /// The lookaheads that it applies to.
    pub tokens: TokenSet,
    /// Whether the picked alternative's `#[when]` condition must hold too.
    pub guarded: bool,
    /// Whether these are soft keywords, which count here only if they cannot follow as keywords.
    pub unless_follows: bool,
    /// The production.
    pub pick: Pick,
}

/// A decision that the lookahead does not settle.
#[derive(Clone, Debug)]
pub struct Conflict {
    /// Its kind.
    pub kind: ConflictKind,
    /// The decision.
    pub nonterminal: NonterminalId,
    /// The rival productions. In a FIRST/FOLLOW conflict the one that can match nothing is last.
    pub productions: Vec<usize>,
    /// The lookaheads on which they clash.
    pub tokens: TokenSet,
    /// For left recursion, a shortest cycle from the nonterminal back to it.
    pub cycle: Vec<NonterminalId>,
    /// Why the rule's `#[lookahead]` did not settle it.
    pub undecided: Option<Undecided>,
}

/// The kinds of conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConflictKind {
    /// Two productions start with the same token.
    FirstFirst,
    /// A token starts one production and can follow another that matches nothing.
    FirstFollow,
    /// A nonterminal can start with itself.
    LeftRecursion,
    /// Two productions can match nothing, or a loop's element can.
    EmptyAlternatives,
}

impl ConflictKind {
    /// Its name in reports.
    pub fn name(self) -> &'static str {
        match self {
            ConflictKind::FirstFirst => "FIRST/FIRST",
            ConflictKind::FirstFollow => "FIRST/FOLLOW",
            ConflictKind::LeftRecursion => "left recursion",
            ConflictKind::EmptyAlternatives => "empty alternatives",
        }
    }
}

/// Takes every decision of `analysis`, which must be that of `model`.
pub fn predict(model: &Model, analysis: &Analysis) -> Decisions {
    let mut found = Decisions::default();
    let recursive = left_recursion(analysis, &mut found.conflicts);
    let (provable, steps) = (found.conflicts.is_empty(), vec![0; model.rules.len()]);
    let mut predictor = Predictor { model, analysis, found, steps, provable };
    for (id, nonterminal) in analysis.nonterminals.iter().enumerate() {
        // Left recursion is the one cause of whatever else its rules seem to have wrong.
        let checked = analysis.sets.checked[id]
            && nonterminal.role != Role::Required
            && !recursive[nonterminal.rule];
        let prediction = predictor.decide(id, checked);
        predictor.found.predictions.push(prediction);
    }
    drop_echoes(analysis, &mut predictor.found.conflicts);
    predictor.found
}

/// Reports each cycle once, and says for each rule whether it is in one.
fn left_recursion(analysis: &Analysis, conflicts: &mut Vec<Conflict>) -> Vec<bool> {
    let mut recursive = vec![false; analysis.nonterminals.len()];
    for members in
        analysis.left_recursion().into_iter().filter(|members| analysis.sets.checked[members[0]])
    {
        members.iter().for_each(|&id| recursive[analysis.nonterminals[id].rule] = true);
        let nonterminal = members[0];
        let Some(cycle) = graph::path(&analysis.sets.corners, nonterminal, nonterminal) else {
            continue;
        };
        let all = analysis.nonterminals[nonterminal].productions.iter().enumerate();
        let next = super::Sym::Nonterminal(cycle[1]);
        let productions = all
            .filter(|(_, one)| analysis.sets.leading(&one.symbols).contains(&next))
            .map(|(index, _)| index);
        let (kind, tokens) =
            (ConflictKind::LeftRecursion, analysis.sets.first[nonterminal].clone());
        conflicts.push(Conflict {
            kind,
            nonterminal,
            productions: productions.collect(),
            tokens,
            cycle,
            undecided: None,
        });
    }
    recursive
}

/// A loop over something empty makes its own first tokens follow everything at its start. Those
/// conflicts are the same mistake again.
fn drop_echoes(analysis: &Analysis, conflicts: &mut Vec<Conflict>) {
    let is_loop =
        |id: NonterminalId| matches!(analysis.nonterminals[id].role, Role::Loop | Role::Separator);
    let empty =
        conflicts.iter().filter(|conflict| conflict.kind == ConflictKind::EmptyAlternatives);
    let loops: Vec<NonterminalId> =
        empty.map(|conflict| conflict.nonterminal).filter(|&id| is_loop(id)).collect();
    if loops.is_empty() {
        return;
    }
    // For each nonterminal, the first tokens of the empty loops that can begin with it.
    let mut echoed = vec![TokenSet::default(); analysis.nonterminals.len()];
    let mut begins = vec![Vec::new(); echoed.len()];
    for (id, corners) in analysis.sets.corners.iter().enumerate() {
        corners.iter().for_each(|&corner| begins[corner].push(id));
    }
    loops.iter().for_each(|&id| echoed[id].clone_from(&analysis.sets.first[id]));
    propagate(&mut echoed, &begins);
    conflicts.retain(|conflict| {
        let may_echo = match conflict.kind {
            ConflictKind::FirstFollow => true,
            ConflictKind::FirstFirst => loops.binary_search(&conflict.nonterminal).is_ok(),
            _ => false,
        };
        !(may_echo && conflict.tokens.without(&echoed[conflict.nonterminal]).is_empty())
    });
}

struct Predictor<'a> {
    model: &'a Model,
    analysis: &'a Analysis,
    found: Decisions,
    /// The work spent on each rule's lookahead sets.
    steps: Vec<usize>,
    /// Whether lookahead sets can be explored, which left recursion prevents.
    provable: bool,
}

impl Predictor<'_> {
    fn decide(&mut self, id: NonterminalId, checked: bool) -> Prediction {
        let (nonterminal, follow) =
            (&self.analysis.nonterminals[id], &self.analysis.sets.follow[id]);
        let starts = nonterminal.productions.iter().enumerate().map(|(index, production)| {
            let (first, nullable) = self.analysis.sets.first_of(&production.symbols);
            Start { index, first, nullable }
        });
        let (guarded, plain): (Vec<Start>, Vec<Start>) =
            starts.partition(|start| nonterminal.productions[start.index].guard.is_some());
        let case =
            |tokens: TokenSet, guarded, pick| Case { tokens, guarded, unless_follows: false, pick };
        let predicts = |start: &Start| {
            let mut tokens = start.first.clone();
            tokens.add(if start.nullable { follow } else { &start.first });
            tokens
        };
        let mut cases: Vec<Case> = Vec::new();
        let contested = if guarded.is_empty() {
            TokenSet::default()
        } else {
            repeated(guarded.iter().chain(&plain).map(predicts))
        };
        for start in &guarded {
            let tokens = predicts(start);
            if !tokens.and(&contested).is_empty() {
                self.found.effective.extend(nonterminal.productions[start.index].guard);
            }
            cases.push(case(tokens, true, Pick::Take(start.index)));
        }
        let mut taken = TokenSet::default();
        if checked && nonterminal.productions.len() > 1 {
            let clashes = clashes(id, nonterminal, &plain, &guarded, follow);
            for (tokens, pick) in self.settle(id, clashes, &plain) {
                taken.add(&tokens);
                cases.push(case(tokens, false, pick));
            }
        }
        for start in &plain {
            cases.push(case(start.first.without(&taken), false, Pick::Take(start.index)));
            taken.add(&start.first);
        }
        let default = plain.iter().rfind(|start| start.nullable).map(|start| start.index);
        self.add_soft_keywords(&mut cases, &taken, id, default.is_some());
        cases.retain(|case| !case.tokens.is_empty());
        Prediction { cases, default }
    }

    /// Applies the attributes that bear on `clashes`, and reports the rest. Returns the cases that
    /// need more than one token.
    fn settle(
        &mut self,
        id: NonterminalId,
        mut clashes: Vec<Conflict>,
        plain: &[Start],
    ) -> Vec<(TokenSet, Pick)> {
        let nonterminal = &self.analysis.nonterminals[id];
        // A loop that stands for a cycle holds the alternatives of several rules.
        let rules = |clash: &Conflict| -> Vec<RuleId> {
            clash.productions.iter().map(|&index| nonterminal.productions[index].rule).collect()
        };
        let mut greedy = false;
        clashes.retain(|clash| {
            let on_rule =
                || rules(clash).into_iter().find_map(|rule| self.model.rules[rule].greedy);
            let attribute = nonterminal
                .greedy
                .or_else(on_rule)
                .filter(|_| clash.kind == ConflictKind::FirstFollow);
            self.found.effective.extend(attribute);
            greedy |= attribute.is_some();
            attribute.is_none()
        });
        let (mut cases, mut settled) = (Vec::new(), TokenSet::default());
        let empty: Vec<&Start> = plain.iter().filter(|start| start.nullable).collect();
        for mut clash in clashes {
            let lookahead =
                rules(&clash).into_iter().filter_map(|rule| self.model.rules[rule].lookahead).max();
            if let Some((k, span)) =
                lookahead.filter(|_| clash.kind != ConflictKind::EmptyAlternatives)
            {
                self.found.effective.push(span);
                if !self.provable {
                    continue;
                }
                let empty = empty
                    .iter()
                    .filter(|start| !greedy || !start.first.and(&clash.tokens).is_empty());
                let mut rivals: Vec<usize> = empty
                    .map(|start| start.index)
                    .chain(clash.productions.iter().copied())
                    .collect();
                rivals.sort_unstable();
                rivals.dedup();
                let steps = &mut self.steps[nonterminal.rule];
                if self.found.lookahead_steps > limits::ALL_LOOKAHEAD_STEPS {
                    *steps = limits::LOOKAHEAD_STEPS;
                }
                let before = *steps;
                let proof = decide_ahead(
                    self.analysis,
                    &self.model.tokens,
                    (id, &rivals),
                    &clash.tokens,
                    k,
                    steps,
                );
                self.found.lookahead_steps += *steps - before;
                match proof {
                    Ok(more) => {
                        for (tokens, pick) in more {
                            cases.push((tokens.without(&settled), pick));
                            settled.add(&tokens);
                        }
                        continue;
                    }
                    Err(why) => clash.undecided = Some(why),
                }
            }
            self.found.conflicts.push(clash);
        }
        cases
    }

    /// Lets each soft keyword that starts no production go where its token goes.
    fn add_soft_keywords(
        &self,
        cases: &mut Vec<Case>,
        taken: &TokenSet,
        id: NonterminalId,
        can_skip: bool,
    ) {
        let mut soft_cases = Vec::new();
        for mut case in cases.drain(..) {
            let keywords: TokenSet = case
                .tokens
                .iter()
                .flat_map(|token| &self.model.tokens.list[token].soft)
                .copied()
                .collect();
            let keywords = keywords.without(taken).without(&case.tokens);
            let doubtful = if can_skip {
                keywords.and(&self.analysis.sets.follow[id])
            } else {
                TokenSet::default()
            };
            case.tokens.add(&keywords.without(&doubtful));
            let doubtful = (!doubtful.is_empty()).then(|| Case {
                tokens: doubtful,
                unless_follows: true,
                ..case.clone()
            });
            soft_cases.extend(std::iter::once(case).chain(doubtful));
        }
        *cases = soft_cases;
    }
}
