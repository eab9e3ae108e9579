//! Works out how each decision is taken, and finds those that cannot be.

use super::clashes::{Start, clashes, repeated};
use super::conditions::{Condition, Conditions};
use super::recursion::{drop_repeated_conflicts, find_left_recursion};
use super::soft::{SoftLookahead, add_keywords, keywords_of};
use super::{
    Analysis, Case, Conflict, ConflictKind, Decisions, Lookahead, NonterminalId, Pick, Prediction,
    Role, Undecided,
};
use crate::bits::TokenSet;
use crate::diagnostic::Span;
use crate::iter::{IteratorExt, VecExt};
use crate::limits;
use crate::model::{Model, Rule};

/// Takes every decision of `analysis`, which must be that of `model`.
pub fn predict(model: &Model, analysis: &Analysis) -> Decisions {
    let mut found = Decisions::default();
    let recursive = find_left_recursion(analysis, &mut found.conflicts);
    let has_left_recursion = !found.conflicts.is_empty();
    let mut productions = analysis.nonterminals.iter().concat_map(|one| &one.productions);
    let conditions =
        productions.any(|one| one.guard.is_some()).then(|| Conditions::new(model, analysis));
    let mut predictor = Predictor {
        model,
        analysis,
        found,
        conditions,
        has_left_recursion,
        has_soft_keywords: model.tokens.list.iter().any(|token| !token.soft.is_empty()),
        steps: vec![0; model.rules.len()],
        soft_steps: 0,
    };
    for (id, nonterminal) in analysis.nonterminals.iter().enumerate() {
        // In a left-recursive rule, the recursion causes any other conflict that it seems to have.
        let checked = analysis.sets.checked[id]
            && nonterminal.role != Role::Required
            && nonterminal.productions.len() > 1
            && !recursive[nonterminal.rule];
        let prediction = match nonterminal.copy_of {
            Some((original, _)) => {
                analysis.predict_copy(id, original, predictor.found.predictions[original].clone())
            }
            None => predictor.decide(id, checked),
        };
        predictor.found.predictions.push(prediction);
    }
    drop_repeated_conflicts(analysis, &mut predictor.found.conflicts);
    let cases =
        predictor.found.predictions.iter_mut().concat_map(|prediction| &mut prediction.cases);
    for (number, case) in cases.filter(|case| !case.guards.is_empty()).enumerate() {
        case.condition = Some(number);
    }
    predictor.found
}

struct Predictor<'a> {
    model: &'a Model,
    analysis: &'a Analysis,
    found: Decisions,
    /// `None` if the grammar has no `#[when]`.
    conditions: Option<Conditions<'a>>,
    /// If so, a search for lookahead might never end, and none is made.
    has_left_recursion: bool,
    has_soft_keywords: bool,
    /// The work spent on each rule's lookahead sets.
    steps: Vec<usize>,
    /// The work spent on the two readings of soft keywords.
    soft_steps: usize,
}

/// What the attributes make of the conflicts of one decision.
#[derive(Default)]
struct Resolution {
    /// The cases that need more than one token.
    peeks: Vec<Case>,
    /// The tokens that `#[greedy]` takes.
    greedy: TokenSet,
    /// The attributes that were used.
    effective: Vec<Span>,
    unresolved: Vec<Conflict>,
}

impl<'a> Predictor<'a> {
    fn decide(&mut self, id: NonterminalId, checked: bool) -> Prediction {
        let nonterminal = &self.analysis.nonterminals[id];
        let (guarded, mut plain): (Vec<Start>, Vec<Start>) = (0..nonterminal.productions.len())
            .map(|index| self.start(id, index))
            .partition(|start| nonterminal.productions[start.index].guard.is_some());
        let mut cases = self.guarded_cases(id, &guarded, &plain);
        let mut resolution = Resolution::default();
        if checked {
            resolution = self.resolve(id, &plain, &guarded);
            // Only now, so that an attribute which settles the conflict keeps its meaning.
            let (called, local) =
                self.test_called_conditions(id, &mut plain, &resolution.unresolved);
            if !called.is_empty() {
                cases.push_all(called);
                resolution = self.resolve(id, &plain, &guarded);
            }
            for conflict in resolution.unresolved {
                let conflict = Conflict { local_condition: local, ..self.at_its_level(conflict) };
                self.found.conflicts.push(conflict);
            }
        }
        self.found.effective.push_all(resolution.effective);

        let mut taken = TokenSet::default();
        let firsts =
            plain.iter().map(|one| Case::new(one.first.clone(), Vec::new(), Pick::Take(one.index)));
        for mut case in resolution.peeks.into_iter().chain(firsts) {
            case.tokens = case.tokens.without(&taken);
            taken.add(&case.tokens);
            cases.push(case);
        }
        let default = plain.iter().rfind(|start| start.nullable);
        let mut greedy = resolution.greedy;
        if self.has_soft_keywords {
            let follow = default.map(|start| start.follow.clone()).unwrap_or_default();
            greedy.add(&keywords_of(&self.model.tokens, &greedy).without(&follow));
            let mut last = Vec::new();
            if let Some(refined) =
                checked.then(|| self.peek_after_keywords(id, &cases, default)).flatten()
            {
                [cases, last] = refined;
            }
            cases = add_keywords(&self.model.tokens, cases, &taken, &follow);
            cases.push_all(last);
        }
        cases.retain(|case| !case.tokens.is_empty());
        let default = default.map(|start| start.index);
        for case in cases.iter().filter(|case| case.tokens.overlaps(&greedy)).collect_vec() {
            if default.is_some_and(|default| case.pick.productions().contains(&default)) {
                greedy = greedy.without(&case.tokens);
            }
        }
        Prediction { cases, default, greedy }
    }

    fn start(&self, id: NonterminalId, index: usize) -> Start {
        let Analysis { nonterminals, sets, .. } = self.analysis;
        let production = &nonterminals[id].productions[index];
        let (first, nullable) = sets.first_of(&production.symbols);
        let mut follow = TokenSet::default();
        for owner in self.analysis.with_copies(id) {
            if production.is_taken_at(nonterminals[owner].level()) {
                follow.add(if nullable { &sets.follow[owner] } else { sets.rival_follow(owner) });
            }
        }
        Start { index, first, nullable, follow }
    }

    /// The cases of the productions that have a condition of their own.
    fn guarded_cases(
        &mut self,
        id: NonterminalId,
        guarded: &[Start],
        plain: &[Start],
    ) -> Vec<Case> {
        let mut cases = Vec::new();
        if guarded.is_empty() {
            return cases;
        }
        let with_keywords = |start: &Start| {
            let tokens = start.lookaheads();
            tokens.or(&keywords_of(&self.model.tokens, &tokens))
        };
        let shared = repeated(guarded.iter().chain(plain).map(with_keywords));
        for start in guarded {
            if with_keywords(start).overlaps(&shared) {
                let production = &self.analysis.nonterminals[id].productions[start.index];
                self.found.effective.push_all(production.guard);
            }
            let guards = vec![self.analysis.written_as((id, start.index))];
            cases.push(Case::new(start.lookaheads(), guards, Pick::Take(start.index)));
        }
        cases
    }

    /// The rules in which some productions of `id` are written. They differ in a loop that stands
    /// for a cycle of left recursion.
    fn rules(&self, id: NonterminalId, productions: &[usize]) -> Vec<&'a Rule> {
        let (all, model) = (&self.analysis.nonterminals[id].productions, self.model);
        productions.iter().map(|&index| &model.rules[all[index].rule]).collect_vec()
    }

    /// Finds the conflicts among `plain`, and applies `#[greedy]` and `#[lookahead]` to them.
    fn resolve(&mut self, id: NonterminalId, plain: &[Start], guarded: &[Start]) -> Resolution {
        let nonterminal = &self.analysis.nonterminals[id];
        let mut conflicts = clashes(id, nonterminal.role, plain, guarded);
        let mut found = Resolution::default();
        conflicts.retain(|conflict| {
            let on_rule = self.rules(id, &conflict.productions).iter().find_map(|rule| rule.greedy);
            let applies = conflict.kind == ConflictKind::FirstFollow;
            let Some(span) = nonterminal.greedy.or(on_rule).filter(|_| applies) else {
                return true;
            };
            found.effective.push(span);
            found.greedy.add(&conflict.tokens);
            false
        });
        for mut conflict in conflicts {
            let lookahead = self
                .rules(id, &conflict.productions)
                .iter()
                .filter_map(|rule| rule.lookahead)
                .max();
            let applies = conflict.kind != ConflictKind::EmptyAlternatives;
            if let Some((k, span)) = lookahead.filter(|_| applies) {
                found.effective.push(span);
                if self.has_left_recursion {
                    continue;
                }
                // What can match nothing is a rival too, unless `#[greedy]` rules it out.
                let mut rivals = conflict.productions.clone();
                for start in plain.iter().filter(|start| start.nullable) {
                    let competes =
                        found.greedy.is_empty() || start.first.overlaps(&conflict.tokens);
                    if let (Err(at), true) = (rivals.binary_search(&start.index), competes) {
                        rivals.insert(at, start.index);
                    }
                }
                match self.prove(id, k, &rivals, &conflict.tokens) {
                    Ok(picks) => {
                        let case = |(tokens, pick)| Case::new(tokens, Vec::new(), pick);
                        found.peeks.push_all(picks.into_iter().map(case));
                        continue;
                    }
                    Err(why) => conflict.undecided = Some(why),
                }
            }
            found.unresolved.push(conflict);
        }
        found
    }

    /// How `k` tokens choose among `rivals` when the first is one of `on`.
    fn prove(
        &mut self,
        id: NonterminalId,
        k: usize,
        rivals: &[usize],
        on: &TokenSet,
    ) -> Result<Vec<(TokenSet, Pick)>, Undecided> {
        let steps = &mut self.steps[self.analysis.nonterminals[id].rule];
        if self.found.lookahead_steps > limits::ALL_LOOKAHEAD_STEPS {
            *steps = limits::LOOKAHEAD_STEPS;
        }
        let before = *steps;
        let proof =
            Lookahead::new(self.analysis, &self.model.tokens, id, k, steps).decide(rivals, on);
        self.found.lookahead_steps += *steps - before;
        proof
    }

    /// Where a production of `plain` is in a conflict only if some conditions inside it hold, makes
    /// cases that test them, and takes those lookaheads from the production. Also gives a condition
    /// that cannot be tested here.
    fn test_called_conditions(
        &mut self,
        id: NonterminalId,
        plain: &mut [Start],
        conflicts: &[Conflict],
    ) -> (Vec<Case>, Option<Span>) {
        let (mut cases, mut local) = (Vec::new(), None);
        let Some(conditions) = &mut self.conditions else { return (cases, local) };
        let nonterminal = &self.analysis.nonterminals[id];
        let mut lookaheads = TokenSet::default();
        for start in plain.iter() {
            lookaheads.add(&start.lookaheads());
        }
        // No condition can make it safe to loop over something empty.
        let may_be_empty = matches!(nonterminal.role, Role::Rule | Role::Group | Role::Optional);
        for start in plain {
            let symbols = &nonterminal.productions[start.index].symbols;
            if !conditions.stand_before(symbols) {
                continue;
            }
            // A soft keyword also competes with the productions that take it as a name.
            let mut contested = keywords_of(&self.model.tokens, &lookaheads.without(&start.first));
            let mut tests: Vec<(TokenSet, Condition)> = Vec::new();
            let mut empty_is_contested = false;
            for conflict in conflicts.iter().filter(|one| one.productions.contains(&start.index)) {
                contested.add(&conflict.tokens);
                empty_is_contested |= conflict.kind != ConflictKind::FirstFirst;
            }
            for token in contested.and(&start.first).iter() {
                let when = conditions.begins_with(symbols, token);
                match tests.iter_mut().find(|(_, known)| *known == when) {
                    Some((tokens, _)) => tokens.insert(token),
                    None => tests.push((TokenSet::from_iter([token]), when)),
                }
            }
            for (tokens, _) in tests.iter().filter(|(_, when)| !when.is_always()) {
                start.first = start.first.without(tokens);
            }
            if start.nullable && may_be_empty && empty_is_contested {
                let when = conditions.matches_nothing(symbols);
                start.nullable = when.is_always();
                tests.push((start.follow.clone(), when));
            }
            for (tokens, when) in tests {
                local = local.or(when.local);
                if !when.is_always() {
                    let case = |way| Case::new(tokens.clone(), way, Pick::Take(start.index));
                    cases.push_all(when.ways.into_iter().map(case));
                }
            }
        }
        for &(owner, index) in cases.iter().concat_map(|case: &Case| &case.guards) {
            self.found
                .effective
                .push_all(self.analysis.nonterminals[owner].productions[index].guard);
        }
        (cases, local)
    }

    /// `cases` as [`SoftLookahead::refine`] gives them, if the decision is under `#[lookahead]`.
    fn peek_after_keywords(
        &mut self,
        id: NonterminalId,
        cases: &[Case],
        default: Option<&Start>,
    ) -> Option<[Vec<Case>; 2]> {
        let (analysis, model) = (self.analysis, self.model);
        let productions = analysis.nonterminals[id].productions.iter();
        let lookahead = productions.filter_map(|one| model.rules[one.rule].lookahead).max();
        let (k, span) = lookahead.filter(|_| !self.has_left_recursion)?;
        let is_spent = self.soft_steps > limits::ALL_LOOKAHEAD_STEPS;
        let start = if is_spent { limits::LOOKAHEAD_STEPS } else { 0 };
        let (mut steps, default) = (start, default.map(|start| (start.index, &start.follow)));
        let (tokens, ties) = (&model.tokens, &mut self.found.ties);
        let refined = SoftLookahead { analysis, tokens, id, k, default, steps: &mut steps, ties }
            .refine(cases);
        self.soft_steps += steps - start;
        self.found.lookahead_steps += steps - start;
        let peeks = |case: &Case| matches!(case.pick, Pick::Peek { .. });
        match &refined {
            Ok(lists) if !lists.iter().flatten().any(peeks) => return None,
            Ok(_) => {}
            Err(Undecided::TooLarge) => self.found.unproved.push(span),
            // A conflict, which is reported in its own right.
            Err(Undecided::Shared(_)) => {}
        }
        self.found.effective.push(span);
        refined.ok()
    }

    /// `conflict`, moved to the copy for a `#[level]` if that is where it arises.
    fn at_its_level(&self, conflict: Conflict) -> Conflict {
        let (analysis, id) = (self.analysis, conflict.nonterminal);
        for owner in analysis.with_copies(id).filter(|_| !analysis.sets.copies[id].is_empty()) {
            let (all, follow) =
                (&analysis.nonterminals[owner].productions, analysis.sets.rival_follow(owner));
            let kept = conflict
                .productions
                .iter()
                .filter_map(|&one| analysis.production_in((id, one), owner));
            let (mut productions, mut tokens) = (kept.collect_vec(), conflict.tokens.clone());
            if conflict.kind == ConflictKind::FirstFollow {
                let (skip, mut first) = (productions.pop(), TokenSet::default());
                tokens = tokens.and(follow);
                productions.retain(|&one| {
                    let own = analysis.sets.first_of(&all[one].symbols).0;
                    first.add(&own);
                    own.overlaps(&tokens)
                });
                productions.push_all(skip);
                tokens = tokens.and(&first);
            }
            if productions.len() > 1 && !follow.is_empty() {
                return Conflict { nonterminal: owner, productions, tokens, ..conflict };
            }
        }
        conflict
    }
}
