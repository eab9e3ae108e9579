//! The whole analysis, from syntax to decisions.

use std::collections::{HashMap, HashSet};

use crate::analysis::{Analysis, Conflict, ConflictKind, Decisions, check_end, lower, predict};
use crate::diagnostic::{Diagnostic, Span};
use crate::iter::{IteratorExt, VecExt};
use crate::lexer::Automaton;
use crate::model::{Model, RuleId, resolve};
use crate::sorted::sort_by_key;
use crate::syntax::Grammar;
use crate::tokens::{END, Token};
use crate::{limits, rewrite};

/// A grammar's rules after every stage, usable even if it has errors.
#[derive(Clone, Debug)]
pub struct Checked {
    /// The grammar, rewritten where it asks to be.
    pub model: Model,
    /// The productions and sets of the grammar as it was written.
    pub written: Analysis,
    /// The productions and sets of [`model`](Self::model).
    pub analysis: Analysis,
    /// How each decision is taken, and the conflicts.
    pub decisions: Decisions,
}

/// Everything that the macro and the command need to know about a grammar.
#[derive(Debug)]
pub struct Verdict {
    /// The rules and their analysis.
    pub checked: Checked,
    /// The lexer.
    pub automaton: Automaton,
    /// Every error and warning, in the order of the source.
    pub diagnostics: Vec<Diagnostic>,
}

impl Verdict {
    /// Whether the grammar is refused.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Resolves, rewrites and analyses the rules, adding to `errors` all but the conflicts.
pub fn analyse(grammar: &Grammar, errors: &mut Vec<Diagnostic>) -> Checked {
    let mut model = resolve(grammar, errors);
    // A token with no declaration and no matcher only stands in for an error.
    let is_real = |token: &&Token| !token.matchers.is_empty() || grammar.outside.is_some();
    let excess = model.tokens.list[1..].iter().filter(is_real).nth(limits::TOKENS);
    errors.push_all(excess.map(|token| too_large(token.span, limits::TOKENS, "tokens")));
    if excess.is_some() || model.tokens.list.len() > 2 * limits::TOKENS && !errors.is_empty() {
        model.clear_rule_bodies();
    }
    if let Err(span) = model.copy_rules_for_levels() {
        errors.push(too_large(
            span,
            limits::ITEMS,
            "items once its rules are copied for `#[level]`",
        ));
        model.clear_rule_bodies();
    }
    let entries: Vec<RuleId> =
        (0..model.rules.len()).filter(|&id| model.rules[id].public).collect_vec();
    let all: Vec<RuleId> = (0..model.rules.len()).collect_vec();
    let mut written = Analysis::new(lower(&model), entries.clone(), &all);
    let mut effective = Vec::new();
    let rewritten = rewrite::is_wanted(&model);
    let analysis = if rewritten {
        if let Err(span) = rewrite::rewrite(grammar, &mut model, &written, &mut effective, errors) {
            errors.push(too_large(
                span,
                limits::ITEMS,
                "items once its left recursion is eliminated",
            ));
            model.clear_rule_bodies();
            written = Analysis::new(lower(&model), entries.clone(), &all);
        }
        model.number_choices();
        let unused: Vec<RuleId> =
            all.into_iter().filter(|&id| !written.sets.live[id]).collect_vec();
        Analysis::new(lower(&model), entries, &unused)
    } else {
        written.clone()
    };
    let mut decisions = predict(&model, &analysis);
    decisions.effective.push_all(effective);
    decisions.conflicts.retain(|conflict| {
        let rule = &model.rules[analysis.nonterminals[conflict.nonterminal].rule];
        grammar.rules[rule.decl].broken.is_none()
    });
    // A rule's copies for `#[level]` have its conflicts again.
    let mut seen = HashSet::new();
    decisions.conflicts.retain(|conflict| {
        let decision = &analysis.nonterminals[conflict.nonterminal];
        let original = model.rules[decision.rule].copy_of;
        let first = decision.productions.get(conflict.productions[0]).map(|one| one.span);
        seen.insert((original.unwrap_or(decision.rule), conflict.kind.name(), first))
            || original.is_none()
    });
    check_counts(&model, &analysis, &mut decisions.conflicts, errors);
    let misused_ends = check_end(&written);
    // A loop that can take `@end` for ever also cannot tell whether to stop there.
    if misused_ends.iter().any(Diagnostic::is_error) {
        decisions.conflicts.retain(|conflict| !conflict.tokens.iter().eq([END]));
    }
    errors.push_all(misused_ends);
    if rewritten {
        keep_one_for_each_cycle(&mut decisions.conflicts, &written, &analysis);
    }
    Checked { model, written, analysis, decisions }
}

/// Each rule of a rewritten cycle has a copy of the others' alternatives. While the cycle is still
/// left recursive, that is the one cause of whatever is wrong in any copy.
fn keep_one_for_each_cycle(conflicts: &mut Vec<Conflict>, written: &Analysis, analysis: &Analysis) {
    let cycles = written.left_recursive_rules().into_iter().enumerate();
    let cycle_of: HashMap<RuleId, usize> = cycles
        .concat_map(|(cycle, rules)| rules.into_iter().map(move |rule| (rule, cycle)))
        .collect();
    let cycle =
        |conflict: &Conflict| cycle_of.get(&analysis.nonterminals[conflict.nonterminal].rule);
    // Left recursion goes first, and of its copies one that some input can pass through.
    sort_by_key(conflicts, |conflict| match conflict.kind {
        ConflictKind::LeftRecursion => usize::from(!analysis.sets.productive[conflict.nonterminal]),
        _ => 2,
    });
    let mut reported = HashSet::new();
    conflicts.retain(|conflict| match (cycle(conflict), conflict.kind) {
        (Some(cycle), ConflictKind::LeftRecursion) => reported.insert(cycle),
        (cycle, _) => cycle.is_none_or(|cycle| !reported.contains(cycle)),
    });
}

/// Refuses a count of something that can match nothing. A count that is a value takes no decision, and
/// so has no conflict.
fn check_counts(
    model: &Model,
    analysis: &Analysis,
    conflicts: &mut Vec<Conflict>,
    errors: &mut Vec<Diagnostic>,
) {
    for counted in model.counts() {
        let is_empty = analysis.sets.nullable[counted.choice.id];
        if is_empty {
            let error = Diagnostic::error(
                counted.choice.span,
                "this counts something that can match nothing",
            );
            errors.push(
                error.help("make each element take a token; for up to 4 of them, write `x*<0,4>`"),
            );
        }
        if is_empty || counted.block().is_some() {
            conflicts.retain(|conflict| Some(conflict.nonterminal) != counted.more());
        }
    }
}

fn too_large(span: Span, limit: usize, what: &str) -> Diagnostic {
    Diagnostic::error(span, format!("the grammar passes the limit of {limit} {what}"))
        .help("split it into several grammars")
}
