//! Numbers the kinds of node and token in a grammar's trees.
//!
//! A token's kind is its id. Then comes the kind of errors, and then one for each rule as declared,
//! and then one for each name in a `#[node]`.

use crate::model::{Alt, AltNode, Model, RuleId};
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

/// The kind for the `#[node]` name with this index.
pub fn of_name(grammar: &Grammar, model: &Model, index: usize) -> usize {
    model.tokens.list.len() + 1 + grammar.rules.len() + index
}

/// The kind of the node that a whole alternative of a rule makes, unless it makes none.
pub fn of_alt(grammar: &Grammar, model: &Model, alt: &Alt) -> Option<usize> {
    match alt.node {
        AltNode::OfRule => of_node(grammar, model, alt.rule),
        AltNode::Named(index) => Some(of_name(grammar, model, index)),
        AltNode::Inline => None,
    }
}

/// Whether a rule may make no node, so that as an entry rule it needs a root around it.
pub fn lacks_root(grammar: &Grammar, model: &Model, rule: RuleId) -> bool {
    let mut attrs = grammar.rules[model.rules[rule].decl].alts.iter().map(|alt| &alt.attrs);
    of_node(grammar, model, rule).is_none()
        || attrs.any(|attrs| marked(attrs, |kind| matches!(kind, AttrKind::Inline)).is_some())
}
