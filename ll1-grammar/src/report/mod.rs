//! Puts what the analysis found into words.

mod usage;

pub use usage::{endless_rules, unused};

use crate::Checked;
use crate::analysis::Conflict;
use crate::diagnostic::Diagnostic;
use crate::syntax::Grammar;

/// An error for each conflict of `checked`, which is the outcome for `grammar`.
pub fn conflicts(_grammar: &Grammar, checked: &Checked) -> Vec<Diagnostic> {
    checked.decisions.conflicts.iter().map(|conflict| report(checked, conflict)).collect()
}

fn report(checked: &Checked, conflict: &Conflict) -> Diagnostic {
    let nonterminal = &checked.analysis.nonterminals[conflict.nonterminal];
    let (kind, rule) = (conflict.kind.name(), &checked.model.rules[nonterminal.rule].name);
    let tokens: Vec<String> =
        conflict.tokens.iter().map(|token| checked.model.tokens.describe(token)).collect();
    let span = nonterminal.productions[conflict.productions[0]].span;
    Diagnostic::error(
        span,
        format!("LL(1) conflict ({kind}) in rule `{rule}`: on {}", tokens.join(", ")),
    )
}
