//! Looks for a change that removes a conflict, by trying each likely one on a copy of the grammar.
//!
//! A change counts only if it draws no new error and leaves no new conflict. One that leaves a
//! conflict may be followed by another: `#[left_factor]` and then `#[greedy]`, say.

mod attributes;
mod edit;
mod empty;
mod greedy;
mod inline;
mod levels;
mod operators;
mod separators;

use ll1_grammar::analysis::{Conflict, ConflictKind, Lookahead, Undecided};
use ll1_grammar::bits::TokenSet;
use ll1_grammar::diagnostic::Span;
use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::sorted::{sort, sort_by_key};
use ll1_grammar::syntax::Grammar;
use ll1_grammar::{Checked, analyse, limits};

use self::edit::{Edit, Site, describe};
use crate::report::Fix;
use crate::report::clash::Clash;
use crate::report::paths::Paths;
use crate::report::usage::unused_operators;

/// The symbols that may be analysed in all the trials for one grammar.
const WORK: usize = 400_000;

/// The most trials for one conflict.
const TRIALS: usize = 24;

/// The most changes in one fix.
const EDITS: usize = 4;

/// The steps for the lookahead sets of one conflict, and of all of a grammar's conflicts.
const LOOKAHEAD_STEPS: [usize; 2] = [40_000, 400_000];

/// The least lookahead that settles a conflict or why none does, unless that was not looked into.
pub type Ahead = Option<Result<usize, Undecided>>;

/// What the search found for one conflict.
pub enum Outcome {
    Fixed {
        fix: Fix,
        help: String,
        looks_ahead: bool,
    },
    /// Nothing worked. It holds an input that `#[greedy]` would refuse, if that ruled it out.
    Unfixed(Option<String>),
    /// The work allowed was used up.
    Untried,
}

impl Outcome {
    pub fn into_fix(self) -> Option<Fix> {
        match self {
            Outcome::Fixed { fix, .. } => Some(fix),
            Outcome::Unfixed(_) | Outcome::Untried => None,
        }
    }
}

/// The search for the fixes of one grammar.
pub struct Search<'a> {
    grammar: &'a Grammar,
    checked: &'a Checked,
    /// The conflicts as they stand.
    signatures: Vec<Signature>,
    /// How many other errors the grammar has, once that is known.
    errors: Option<usize>,
    size: usize,
    work: usize,
    trials: usize,
    lookahead_steps: usize,
}

/// A changed grammar, and what is left to fix in it.
struct Trial {
    edits: Vec<Edit>,
    grammar: Grammar,
    checked: Checked,
    /// The conflicts that it did not have before, and the one being fixed if that is still there.
    left: Vec<usize>,
}

impl<'a> Search<'a> {
    pub fn new(grammar: &'a Grammar, checked: &'a Checked) -> Self {
        let conflicts = &checked.decisions.conflicts;
        let signatures = conflicts
            .iter()
            .take(limits::REPORTS)
            .map(|one| Signature::new(checked, one))
            .collect_vec();
        // A trial cannot tell a new conflict from an old one that has no signature.
        let work = if conflicts.len() > limits::REPORTS { WORK + 1 } else { 0 };
        let size = size(checked);
        Search {
            grammar,
            checked,
            signatures,
            errors: None,
            size,
            work,
            trials: 0,
            lookahead_steps: 0,
        }
    }

    /// How many tokens would settle `conflict`.
    pub fn lookahead(
        &mut self,
        checked: &Checked,
        conflict: &Conflict,
        clash: Option<&Clash>,
    ) -> Ahead {
        let ([one, all], id) = (LOOKAHEAD_STEPS, conflict.nonterminal);
        if !matches!(conflict.kind, ConflictKind::FirstFirst | ConflictKind::FirstFollow)
            || self.lookahead_steps > all
        {
            return None;
        }
        let Checked { model, analysis, .. } = checked;
        let productions = &analysis.nonterminals[id].productions;
        let competes = |&index: &usize| {
            let (first, nullable) = analysis.sets.first_of(&productions[index].symbols);
            productions[index].guard.is_none()
                && (nullable || !first.and(&conflict.tokens).is_empty())
        };
        let rivals: Vec<usize> = (0..productions.len()).filter(competes).collect_vec();
        // A search that runs into left recursion never ends, so it is given up sooner.
        let recursive = checked.decisions.conflicts[0].kind == ConflictKind::LeftRecursion;
        let start = limits::LOOKAHEAD_STEPS - if recursive { one / 20 } else { one };
        let (mut steps, mut found) = (start, Err(Undecided::TooLarge));
        for k in 2..=limits::LOOKAHEAD {
            let search = Lookahead::new(analysis, &model.tokens, id, k, &mut steps);
            found = search.decide(&rivals, &conflict.tokens).map(|_| k);
            if !matches!(found, Err(Undecided::Shared(_))) {
                break;
            }
        }
        // The run that is shown should begin with the example's own token.
        if let (Err(Undecided::Shared(_)), Some(clash)) = (&found, clash) {
            let (on, k) = (TokenSet::from_iter([clash.example.next]), limits::LOOKAHEAD);
            if let Err(run @ Undecided::Shared(_)) =
                Lookahead::new(analysis, &model.tokens, id, k, &mut steps).decide(&rivals, &on)
            {
                found = Err(run);
            }
        }
        self.lookahead_steps += steps - start + productions.len();
        (!recursive || found != Err(Undecided::TooLarge)).then_some(found)
    }

    /// A fix for the conflict at `target`.
    pub fn fix(
        &mut self,
        target: usize,
        paths: &Paths<'_>,
        clash: Option<&Clash>,
        ahead: &Ahead,
    ) -> Outcome {
        if self.work > WORK {
            return Outcome::Untried;
        }
        self.trials = 0;
        // Drafting the changes copies rules, even if none is worth a trial.
        self.work += self.size / 16;
        let (grammar, checked) = (self.grammar, self.checked);
        let site = Site { grammar, checked, conflict: &checked.decisions.conflicts[target] };
        let mut partial = None;
        let (edits, lost) = self.draft(&site, paths, clash, ahead);
        let found = self.extend(target, &[], &site, edits, &mut partial);
        let complete = found.is_some();
        let Some(edits) = found.or(partial) else {
            return if self.work > WORK { Outcome::Untried } else { Outcome::Unfixed(lost) };
        };
        let mut rules: Vec<_> =
            edits.iter().rev().concat_map(|edit| edit.rules.iter().cloned()).collect_vec();
        sort_by_key(&mut rules, |(decl, _)| *decl);
        rules.dedup_by_key(|(decl, _)| *decl);
        let mut caveats: Vec<String> =
            edits.iter().filter_map(|edit| edit.caveat.clone()).collect_vec();
        caveats.dedup();
        caveats.push_all(
            (!complete).then(|| "this uncovers a conflict that the recursion hides".to_owned()),
        );
        let fix = Fix { rules, complete, caveats };
        let help = describe(&edits, &fix);
        Outcome::Fixed { fix, help, looks_ahead: edits.iter().any(Edit::looks_ahead) }
    }

    /// The changes worth trying at `site`, and an input that `#[greedy]` would refuse there.
    fn draft(
        &mut self,
        site: &Site<'_>,
        paths: &Paths<'_>,
        clash: Option<&Clash>,
        ahead: &Ahead,
    ) -> (Vec<Edit>, Option<String>) {
        let Some(clash) = clash.filter(|_| site.conflict.kind == ConflictKind::FirstFollow) else {
            return (site.edits(ahead, Vec::new()), None);
        };
        let (greedy, cost) = site.greedy(paths, clash);
        self.work += self.size + cost.work;
        let lossy = match site.level(paths, clash) {
            Some((edit, true)) => vec![edit],
            level => greedy.into_iter().chain(level.map(|(edit, _)| edit)).collect_vec(),
        };
        (site.edits(ahead, lossy), cost.lost)
    }

    /// Tries each of `edits` after those `done`, and then goes on from the ones that made progress.
    /// `partial` gets the first that ends a left recursion but leaves something else.
    fn extend(
        &mut self,
        target: usize,
        done: &[Edit],
        site: &Site<'_>,
        edits: Vec<Edit>,
        partial: &mut Option<Vec<Edit>>,
    ) -> Option<Vec<Edit>> {
        let current = Signature::new(site.checked, site.conflict);
        let mut promising = Vec::new();
        for edit in edits {
            let rewrites = edit.rewrites();
            let Some(trial) = self.attempt(target, site.grammar, [done, &[edit]].concat()) else {
                continue;
            };
            if trial.left.is_empty() {
                return Some(trial.edits);
            }
            let conflicts = &trial.checked.decisions.conflicts;
            let left = || trial.left.iter().map(|&index| &conflicts[index]);
            if left().any(|one| one.kind == ConflictKind::LeftRecursion) {
                continue;
            }
            if current.kind == ConflictKind::LeftRecursion {
                partial.get_or_insert_with(|| trial.edits.clone());
            }
            if rewrites || left().all(|one| Signature::new(&trial.checked, one) != current) {
                promising.push(trial);
            }
        }
        promising.into_iter().filter(|trial| trial.edits.len() < EDITS).find_map(|trial| {
            let Trial { edits: done, grammar, checked, left } = &trial;
            if self.is_spent() {
                return None;
            }
            let site = Site { grammar, checked, conflict: &checked.decisions.conflicts[left[0]] };
            let paths = Paths::new(&checked.analysis);
            let clash = Clash::find(&paths, site.conflict);
            let ahead = self.lookahead(checked, site.conflict, None);
            let (edits, _) = self.draft(&site, &paths, clash.as_ref(), &ahead);
            self.extend(target, done, &site, edits, partial)
        })
    }

    fn is_spent(&self) -> bool {
        self.trials >= TRIALS || self.work > WORK
    }

    /// Analyses `grammar` with the last of `edits` made.
    fn attempt(&mut self, target: usize, grammar: &Grammar, edits: Vec<Edit>) -> Option<Trial> {
        if self.is_spent() {
            return None;
        }
        let grammar = Fix { rules: edits.last()?.rules.clone(), ..Fix::default() }.apply(grammar);
        let mut errors = Vec::new();
        let checked = analyse(&grammar, &mut errors);
        self.work += size(&checked) + checked.decisions.lookahead_steps;
        self.trials += 1;
        let known = || {
            let mut errors = Vec::new();
            analyse(self.grammar, &mut errors);
            errors.len()
        };
        if !errors.is_empty() && errors.len() > *self.errors.get_or_insert_with(known) {
            return None;
        }
        let unused = unused_operators(&grammar, &checked);
        if !unused.is_empty() && unused != unused_operators(self.grammar, self.checked) {
            return None;
        }
        let conflicts = checked.decisions.conflicts.iter().enumerate();
        let left =
            conflicts.filter(|(_, one)| !self.is_unrelated(target, &Signature::new(&checked, one)));
        let left = left.map(|(index, _)| index).take(EDITS).collect_vec();
        Some(Trial { edits, grammar, checked, left })
    }

    /// Whether `signature` is one of the grammar's other conflicts, perhaps moved by a rewrite.
    fn is_unrelated(&mut self, target: usize, signature: &Signature) -> bool {
        let wanted = &self.signatures[target];
        let mut others = self
            .signatures
            .iter()
            .enumerate()
            .filter(|(index, old)| old.rule == signature.rule && *index != target);
        self.work += self.signatures.len() / 64;
        !signature.is(wanted)
            && others.any(|(_, old)| {
                signature.is(old) || signature.shares_rival(old) && !signature.shares_rival(wanted)
            })
    }
}

/// What a conflict is known by in a changed grammar, where ids differ and spans do not.
#[derive(PartialEq)]
struct Signature {
    /// Where the rule is declared.
    rule: Span,
    kind: ConflictKind,
    place: Span,
    /// In rising order, as the tokens are.
    rivals: Vec<Span>,
    tokens: Vec<String>,
}

impl Signature {
    fn new(checked: &Checked, conflict: &Conflict) -> Signature {
        let decision = &checked.analysis.nonterminals[conflict.nonterminal];
        let mut rivals: Vec<Span> = conflict
            .productions
            .iter()
            .map(|&index| decision.productions[index].span)
            .collect_vec();
        let on_tokens =
            matches!(conflict.kind, ConflictKind::FirstFirst | ConflictKind::FirstFollow);
        let tokens = on_tokens.then(|| conflict.tokens.iter()).into_iter().flatten();
        let mut tokens: Vec<String> =
            tokens.map(|token| checked.model.tokens.symbol(token)).collect_vec();
        sort(&mut rivals);
        sort(&mut tokens);
        let rule = checked.model.rules[decision.rule].span;
        Signature { rule, kind: conflict.kind, place: decision.span, rivals, tokens }
    }

    fn is(&self, other: &Signature) -> bool {
        (self.rule, self.kind) == (other.rule, other.kind)
            && (self.place == other.place || self.shares_rival(other))
            && (self.tokens.is_empty() || overlap(&self.tokens, &other.tokens))
    }

    fn shares_rival(&self, other: &Signature) -> bool {
        overlap(&self.rivals, &other.rivals)
    }
}

/// The symbols and productions of a grammar.
fn size(checked: &Checked) -> usize {
    let productions = checked.analysis.nonterminals.iter().concat_map(|one| &one.productions);
    productions.map(|body| body.symbols.len() + 1).sum()
}

fn overlap<T: Ord>(some: &[T], sorted: &[T]) -> bool {
    some.iter().any(|one| sorted.binary_search(one).is_ok())
}
