//! What can be known of the user's variables without parsing any code.

use super::{Alt, Binding, Expr, Item, LEFT, Rule, value_type};
use crate::code::{Code, Ownership};
use crate::iter::IteratorExt;
use crate::syntax::Grammar;

/// What happens when the value of `expr` is moved or dropped. `rules` need only their signatures.
pub fn ownership(grammar: &Grammar, rules: &[Rule], expr: &Expr) -> Ownership {
    let of_alt = |alt: &Alt| match alt.value {
        Some(index) => ownership(grammar, rules, &alt.items[index].expr),
        None => Ownership::Copy,
    };
    match expr {
        Expr::Token(token) => {
            Code { tokens: value_type(grammar, *token), ..Code::default() }.ownership()
        }
        Expr::Call(rule, _) | Expr::Operand(rule, ..) => {
            rules[*rule].ty.as_ref().map_or(Ownership::Copy, Code::ownership)
        }
        Expr::Group(choice)
        | Expr::Optional(choice)
        | Expr::Present(choice)
        | Expr::Absent(choice) => choice.alts.iter().map(of_alt).max().unwrap_or(Ownership::Copy),
        Expr::Repeat(_) | Expr::Counted(_) => {
            let elements = expr.choices().take(1).concat_map(|choice| &choice.alts);
            elements.map(of_alt).fold(Ownership::Plain, Ord::max)
        }
        Expr::Block(code) if code.is_empty_block() => Ownership::Copy,
        Expr::Span { text: true, .. } | Expr::Missing(_) => Ownership::Copy,
        Expr::Span { .. } => Ownership::Plain,
        _ => Ownership::Unknown,
    }
}

impl Expr {
    /// Whether any code in it may use the variable `name`.
    pub fn mentions(&self, name: &str) -> bool {
        self.code().is_some_and(|code| code.mentions(name))
            || self.choices().concat_map(|choice| &choice.alts).any(|alt| alt.mentions(name))
    }
}

impl Alt {
    /// Whether its condition or any code in it may use the variable `name`.
    pub fn mentions(&self, name: &str) -> bool {
        self.guard.iter().any(|guard| guard.mentions(name))
            || self.items.iter().any(|item| item.expr.mentions(name))
    }
}

impl Item {
    /// Whether it is the left operand in a rule's loop.
    pub fn is_left_operand(&self) -> bool {
        matches!(self.expr, Expr::Held(LEFT))
    }

    /// The names that it binds.
    pub fn names(&self) -> Vec<String> {
        match &self.binding {
            Binding::Pattern(pattern) => {
                pattern.bound_names().map(|name| name.to_string()).collect_vec()
            }
            _ => Vec::new(),
        }
    }

    /// Whether its pattern passes over some of its value with `_` or `..`.
    pub fn binds_only_part(&self) -> bool {
        let passes_over = |tree: proc_macro2::TokenTree| matches!(&*tree.to_string(), "_" | ".");
        matches!(&self.binding, Binding::Pattern(pattern) if pattern.flat().any(passes_over))
    }
}
