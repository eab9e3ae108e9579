//! Checks operator alternatives, and gives each last operand the level at which it is parsed.

use crate::diagnostic::Diagnostic;
use crate::iter::{IteratorExt, VecExt};
use crate::model::{Alt, Expr, Operator, Rule, RuleId};
use crate::sorted::{Map, sort};
use crate::syntax::Fixity;

/// Renumbers the rule's levels from 1 and marks its operands. The left ones are left recursion,
/// which is eliminated like any other.
pub fn prepare(id: RuleId, rule: &mut Rule, errors: &mut Vec<Diagnostic>) {
    let operators: Vec<Operator> = rule.alts().filter_map(|alt| alt.operator).collect_vec();
    errors.push_all(mixed_associativity(&operators));
    let mut levels: Vec<u32> = operators.iter().map(|operator| operator.level).collect_vec();
    sort(&mut levels);
    levels.dedup();
    for alt in &mut rule.start.alts {
        let Some(Operator { fixity, level, span }) = alt.operator else { continue };
        let level = levels.partition_point(|&other| other <= level) as u32;
        alt.operator = Some(Operator { fixity, level, span });
        let first = alt.items.iter_mut().find(|item| item.expr.symbol().is_some());
        if let Some(item) = first.filter(|_| fixity != Fixity::Prefix) {
            if let Expr::Operand(rule, arguments, _) = &mut item.expr {
                let error =
                    Diagnostic::error(item.span, "`#[level]` cannot stand on a left operand");
                errors.push(error.help("the operator's own level says what may stand on its left"));
                item.expr = Expr::Call(*rule, arguments.take());
            }
        }
        let Some(last) = fits(id, alt, fixity) else {
            let name = &rule.name;
            let shape = match fixity {
                Fixity::Prefix => format!("… {name}"),
                Fixity::Postfix => format!("{name} …"),
                _ => format!("{name} … {name}"),
            };
            let message =
                format!("an alternative under `#[{}]` must have the form `{shape}`", fixity.name());
            let help = format!(
                "`{name}` at both ends is `left`, `right` or `nonassoc`; at the end alone, `prefix`; at the start alone, `postfix`"
            );
            errors.push(Diagnostic::error(alt.span, message).help(help));
            // As a postfix operator its left recursion, if any, draws no second error.
            alt.operator = Some(Operator { fixity: Fixity::Postfix, level, span });
            continue;
        };
        if let (Expr::Call(_, arguments), false) =
            (&mut alt.items[last].expr, fixity == Fixity::Postfix)
        {
            let lowest = if fixity == Fixity::Right { level } else { level + 1 };
            alt.items[last].expr = Expr::Operand(id, arguments.take(), lowest);
        }
    }
}

/// The index of the alternative's last symbol, if the rule stands where `fixity` wants operands.
fn fits(id: RuleId, alt: &Alt, fixity: Fixity) -> Option<usize> {
    let first = alt.items.iter().position(|item| item.expr.symbol().is_some())?;
    let last = alt.items.iter().rposition(|item| item.expr.symbol().is_some())?;
    let is_operand = |index: usize| match alt.items[index].expr {
        Expr::Call(rule, _) => rule == id,
        // A use with a level of its own may be of a copy of the rule, and may end a postfix operator.
        Expr::Operand(..) => fixity != Fixity::Postfix,
        _ => false,
    };
    let wanted = (fixity != Fixity::Prefix, fixity != Fixity::Postfix);
    (first < last && (is_operand(first), is_operand(last)) == wanted).then_some(last)
}

/// An error for each infix operator that associates unlike the first of its level.
fn mixed_associativity(operators: &[Operator]) -> impl Iterator<Item = Diagnostic> {
    let infix = operators
        .iter()
        .filter(|operator| !matches!(operator.fixity, Fixity::Prefix | Fixity::Postfix));
    let mut firsts = Map::new();
    infix.filter_map(move |operator| {
        let first = Some(*firsts.get_or_insert(operator.level, operator))
            .filter(|first| first.fixity != operator.fixity)?;
        let (level, one, other) = (operator.level, first.fixity.name(), operator.fixity.name());
        let error = Diagnostic::error(
            operator.span,
            format!("level {level} has both `{one}` and `{other}` operators"),
        );
        Some(
            error
                .related(first.span, format!("level {level} is `{one}` here"))
                .help("give one of them a level of its own"),
        )
    })
}
