//! Finds the variables that must outlive a tail call.
//!
//! In the recursion as written, a parameter or binding lives until the call has returned. If the call
//! is a jump, the variable must be moved to the heap. That is possible only if no earlier code can
//! have moved or borrowed it, and since blocks are not parsed, any mention counts.

use ll1_grammar::code::{Code, Ownership};
use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::model::{Binding, Expr, Item, ownership};
use proc_macro2::Ident;

use super::writer::Writer;
use crate::blocks::may_hold_temporary;

/// A parameter or a binding.
pub(super) struct Variable<'a> {
    pub name: Ident,
    /// How many alternatives are around it: 0 for a parameter.
    pub level: usize,
    ownership: Ownership,
    /// What gives it its value, unless it is a parameter.
    source: Option<&'a Expr>,
    /// How many of the items before the call come before it.
    position: usize,
}

impl<'a> Writer<'a> {
    /// The variables to save at the call being written, in the order of their declaration.
    ///
    /// Gives `None` if there is one that cannot be moved, so that the whole frame has to stay.
    pub(super) fn variables_to_save(&self, arguments: Option<&Code>) -> Option<Vec<Variable<'a>>> {
        if arguments.is_some_and(may_hold_temporary) {
            return None;
        }
        let before: Vec<&Item> =
            self.path.iter().concat_map(|(scope, index)| &scope.alt.items[..*index]).collect_vec();
        let after = || self.path.iter().concat_map(|(scope, index)| &scope.alt.items[index + 1..]);
        let variables = self.variables();
        let names: Vec<String> = variables.iter().map(|it| it.name.to_string()).collect_vec();
        let fallback = &self.cx.model.rules[self.rule].fallback;
        let mut saved = Vec::new();
        for (index, variable) in variables.into_iter().enumerate() {
            let name = names[index].as_str();
            let is_hidden = names[index + 1..].iter().any(|later| later == name);
            let used_after = after().any(|item| item.expr.mentions(name))
                || variable.level == 0 && fallback.iter().any(|value| value.mentions(name));
            let is_handed_on = !is_hidden && arguments.is_some_and(|all| all.has_argument(name));
            if !used_after && (variable.ownership != Ownership::Unknown || is_handed_on) {
                continue;
            }
            let mut conditions = self.path.iter().filter_map(|(scope, _)| scope.alt.guard.as_ref());
            let used_before = before[variable.position..].iter().any(|it| it.expr.mentions(name))
                || arguments.into_iter().chain(&mut conditions).any(|code| code.mentions(name));
            // A rule's value can borrow only from the input and the grammar's arguments.
            let may_borrow = variable.source.is_some_and(|source| {
                !matches!(source, Expr::Call(..) | Expr::Operand(..))
                    && names[..index].iter().any(|it| source.mentions(it))
            });
            if is_hidden || may_borrow || used_before && variable.ownership != Ownership::Copy {
                return None;
            }
            saved.push(variable);
        }
        Some(saved)
    }

    /// Every variable that each call of the rule has for itself, at the call being written.
    fn variables(&self) -> Vec<Variable<'a>> {
        let param = |name: &Ident, ownership| Variable {
            name: name.clone(),
            level: 0,
            ownership,
            source: None,
            position: 0,
        };
        let own = self.cx.model.rules[self.rule].params.iter();
        let mut variables: Vec<Variable<'a>> =
            own.map(|it| param(&it.name, it.ty.ownership())).collect_vec();
        variables.push_all(self.copied_arguments().map(|it| param(&it.name, Ownership::Copy)));
        let mut position = 0;
        for (outer, (scope, index)) in self.path.iter().enumerate() {
            for item in &scope.alt.items[..*index] {
                position += 1;
                let Binding::Pattern(pattern) = &item.binding else { continue };
                let (source, ownership) = (self.source(&item.expr), self.ownership(&item.expr));
                variables.push_all(pattern.bound_names().map(|name| Variable {
                    name,
                    level: outer + 1,
                    ownership,
                    source: Some(source),
                    position,
                }));
            }
        }
        variables
    }

    /// What is known about the value of `expr`, which stands inside the alternatives being written.
    pub(super) fn ownership(&self, expr: &'a Expr) -> Ownership {
        ownership(self.cx.grammar, &self.cx.model.rules, self.source(expr))
    }

    /// `expr`, or the shared item whose value it holds.
    fn source(&self, expr: &'a Expr) -> &'a Expr {
        let &Expr::Held(held) = expr else { return expr };
        let mut items = self.path.iter().concat_map(|(scope, _)| &scope.alt.items);
        let shared = items.find(|item| matches!(item.binding, Binding::Slot(slot) if slot == held));
        shared.map_or(expr, |item| &item.expr)
    }
}
