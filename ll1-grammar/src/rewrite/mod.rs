//! Rewrites the rules that ask for it, keeping their language, bindings and blocks.
//!
//! No rewrite copies or edits a block. An item that must be parsed before its alternative is chosen
//! goes to a slot, and the alternative holds an [`Expr::Held`] in its place.

mod factor;
mod operators;
mod order;
mod recursion;

use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, Span};
use crate::iter::IteratorExt;
use crate::model::{Alt, Expr, Model, Slot};
use crate::syntax::Grammar;
use order::Effects;

/// Whether any rule asks to be rewritten.
pub fn is_wanted(model: &Model) -> bool {
    model.rules.iter().any(|rule| {
        rule.left_recursive.is_some()
            || rule.left_factor.is_some()
            || rule.alts().any(|alt| alt.operator.is_some())
    })
}

/// Rewrites `model`, of which `written` is the analysis. Adds each attribute that had an effect to
/// `effective`. Where the written order of code or of drops cannot be kept, it adds a warning to `errors`.
///
/// # Errors
///
/// Gives the span of the rule at which the model passes [`crate::limits::ITEMS`], and leaves it half done.
pub fn rewrite(
    grammar: &Grammar,
    model: &mut Model,
    written: &Analysis,
    effective: &mut Vec<Span>,
    errors: &mut Vec<Diagnostic>,
) -> Result<(), Span> {
    let effects = Effects::new(grammar, model);
    for (id, rule) in model.rules.iter_mut().enumerate() {
        operators::prepare(id, rule, errors);
    }
    recursion::eliminate(model, written, effective, errors)?;
    for state in model.rules.iter().concat_map(|rule| &rule.states) {
        for alt in &state.next.alts {
            effects.before_left_operand(alt, errors);
            effects.shared_parameters(alt.rule, errors);
        }
    }
    factor::factor(model, &effects, effective, errors);
    Ok(())
}

/// Replaces an item by the value in `slot`, and returns what it matched.
fn hold(alt: &mut Alt, index: usize, slot: Slot) -> Expr {
    starts_early(alt, index, slot);
    std::mem::replace(&mut alt.items[index].expr, Expr::Held(slot))
}

/// Notes that the text of the item at `index` starts with what is in `slot`.
fn starts_early(alt: &mut Alt, index: usize, slot: Slot) {
    alt.from.get_or_insert(slot);
    // What stands before an item that is already held has been seen to.
    for item in
        alt.items[..index].iter_mut().rev().take_while(|item| !matches!(item.expr, Expr::Held(_)))
    {
        if let Expr::Span { until, .. } = &mut item.expr {
            until.get_or_insert(slot);
        }
    }
}
