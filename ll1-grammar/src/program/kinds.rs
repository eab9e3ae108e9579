//! Numbers the kinds of node and token in a grammar's trees.
//!
//! A token's kind is its id. Then comes the kind of errors, and then one for each rule as declared.

use crate::model::{Model, RuleId};
use crate::syntax::{AttrKind, Grammar, marked};

/// The kind of a rule's nodes, as if it were not `#[inline]`.
pub fn of_rule(model: &Model, rule: RuleId) -> usize {
    model.tokens.list.len() + 1 + model.rules[rule].decl
}

/// The kind of a rule's nodes, unless it is `#[inline]` and has none.
pub fn of_node(grammar: &Grammar, model: &Model, rule: RuleId) -> Option<usize> {
    let attrs = &grammar.rules[model.rules[rule].decl].attrs;
    marked(attrs, |kind| matches!(kind, AttrKind::Inline)).is_none().then(|| of_rule(model, rule))
}
