//! Applies `#[level(n)]` to a use of an operator rule.

use super::{Expr, RuleId};
use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::{self, AttrKind, ItemKind};

/// Gives `level` to the call that `expr` is, makes optional or repeats. `item` is what was written,
/// and `declaration` finds that of a rule.
pub fn set_level<'g>(
    expr: &mut Expr,
    item: &syntax::Item,
    (level, span): (u32, Span),
    declaration: &dyn Fn(RuleId) -> &'g syntax::Rule,
) -> Result<(), Box<Diagnostic>> {
    let misplaced = || {
        let error = Diagnostic::error(span, "`#[level]` cannot stand here");
        Err(error
            .help("put it before the name of a rule that has operators, as in `#[level(3)] e`")
            .into())
    };
    match (&item.kind, &mut *expr) {
        (ItemKind::Optional(inner) | ItemKind::Repeat { item: inner, .. }, expr) => {
            let element = expr.choices_mut().next().and_then(|choice| choice.alts.first_mut());
            match element.and_then(|alt| alt.items.first_mut()) {
                Some(element) => set_level(&mut element.expr, inner, (level, span), declaration),
                None => misplaced(),
            }
        }
        (ItemKind::Symbol(..), Expr::Missing(_)) => Ok(()),
        (ItemKind::Symbol(..), Expr::Call(rule, arguments)) => {
            let callee = declaration(*rule);
            let mut below: Vec<u32> = Vec::new();
            let mut has_operators = false;
            for attr in callee.alts.iter().flat_map(|alt| &alt.attrs) {
                if let AttrKind::Operator(_, other) = attr.kind {
                    has_operators = true;
                    below.extend((other < level && !below.contains(&other)).then_some(other));
                }
            }
            if callee.broken.is_some() {
                return Ok(());
            } else if !has_operators {
                let message = format!(
                    "`#[level]` needs a rule with operators, and `{}` has none",
                    callee.name.text
                );
                let help = "levels are those of `#[left(n)]`, `#[right(n)]` and the other operator attributes";
                return Err(Diagnostic::error(span, message).help(help).into());
            }
            *expr = Expr::Operand(*rule, arguments.take(), below.len() as u32 + 1);
            Ok(())
        }
        _ => misplaced(),
    }
}
