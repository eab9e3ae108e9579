//! Works out how each decision is taken, and finds those that cannot be.

use super::{Analysis, Nonterminal, NonterminalId, Pick, Role, Undecided, decide_ahead};
use crate::bits::TokenSet;
use crate::diagnostic::Span;
use crate::graph;
use crate::model::{Model, RuleId};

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
    Decisions { lookahead_steps: predictor.steps.iter().sum(), ..predictor.found }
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
    for id in loops {
        let inside = graph::reachable(&analysis.sets.corners, [id]);
        conflicts.retain(|conflict| {
            let echoes = inside[conflict.nonterminal]
                && conflict.tokens.without(&analysis.sets.first[id]).is_empty();
            !(echoes
                && (conflict.kind == ConflictKind::FirstFollow
                    || conflict.nonterminal == id && conflict.kind == ConflictKind::FirstFirst))
        });
    }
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

/// What one production looks like from its decision.
struct Start {
    index: usize,
    first: TokenSet,
    nullable: bool,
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
        for start in &guarded {
            let tokens = predicts(start);
            if guarded
                .iter()
                .chain(&plain)
                .any(|other| other.index != start.index && !predicts(other).and(&tokens).is_empty())
            {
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
        let mut cases: Vec<(TokenSet, Pick)> = Vec::new();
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
                let rivals = plain.iter().filter(|start| {
                    start.nullable && !greedy || !start.first.and(&clash.tokens).is_empty()
                });
                let rivals: Vec<usize> = rivals.map(|start| start.index).collect();
                let steps = &mut self.steps[nonterminal.rule];
                match decide_ahead(
                    self.analysis,
                    &self.model.tokens,
                    (id, &rivals),
                    &clash.tokens,
                    k,
                    steps,
                ) {
                    Ok(more) => {
                        for (tokens, pick) in more {
                            cases.push((
                                cases.iter().fold(tokens, |tokens, known| tokens.without(&known.0)),
                                pick,
                            ));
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

/// The LL(1) conflicts among the productions that have no condition.
fn clashes(
    id: NonterminalId,
    nonterminal: &Nonterminal,
    plain: &[Start],
    guarded: &[Start],
    follow: &TokenSet,
) -> Vec<Conflict> {
    let conflict = |kind, productions, tokens| Conflict {
        kind,
        nonterminal: id,
        productions,
        tokens,
        cycle: Vec::new(),
        undecided: None,
    };
    let mut found = Vec::new();

    // No condition can make it safe to loop over something empty.
    let looping = guarded.iter().filter(|_| nonterminal.role == Role::Loop);
    let empty: Vec<usize> =
        looping.chain(plain).filter(|start| start.nullable).map(|start| start.index).collect();
    if empty.len() > 1 {
        found.push(conflict(ConflictKind::EmptyAlternatives, empty.clone(), follow.clone()));
    }

    let (mut seen, mut shared) = (TokenSet::default(), TokenSet::default());
    for start in plain {
        shared.add(&seen.and(&start.first));
        seen.add(&start.first);
    }
    let starting = |tokens: &TokenSet| -> Vec<&Start> {
        plain.iter().filter(|start| !start.first.and(tokens).is_empty()).collect()
    };
    while let Some(token) = { shared.iter().next() } {
        // Rivals that are linked through any shared token make one report.
        let mut tokens = TokenSet::from_iter([token]);
        loop {
            let before = tokens.clone();
            starting(&before).iter().for_each(|start| tokens.add(&start.first.and(&shared)));
            if tokens == before {
                break;
            }
        }
        shared = shared.without(&tokens);
        found.push(conflict(
            ConflictKind::FirstFirst,
            starting(&tokens).iter().map(|start| start.index).collect(),
            tokens,
        ));
    }

    if let Some(&skip) = empty.last() {
        let mut tokens = TokenSet::default();
        plain
            .iter()
            .filter(|start| !start.nullable)
            .for_each(|start| tokens.add(&start.first.and(follow)));
        if !tokens.is_empty() {
            let rivals = starting(&tokens)
                .into_iter()
                .filter(|start| !start.nullable)
                .map(|start| start.index);
            found.push(conflict(ConflictKind::FirstFollow, rivals.chain([skip]).collect(), tokens));
        }
    }
    found
}
