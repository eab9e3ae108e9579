//! Which item gives an alternative its value, and the checks on what Rust code may see.

use proc_macro2::TokenStream;
use quote::quote;

use super::counts::count_in_braces;
use super::{Alt, Binding, Expr, Item, Model};
use crate::diagnostic::Diagnostic;
use crate::iter::{IteratorExt, VecExt};
use crate::syntax::{self, AttrKind, Grammar, ItemKind, Name, Symbol, marked};
use crate::tokens::{END, TokenId, Tokens};

/// The Rust type of a token's value.
pub fn value_type(grammar: &Grammar, token: TokenId) -> TokenStream {
    match &grammar.outside {
        Some(outside) => {
            let own = token.checked_sub(1).and_then(|index| outside.tokens.get(index)?.ty.as_ref());
            own.unwrap_or(&outside.ty).tokens.clone()
        }
        None if marked(grammar.attrs(), |kind| matches!(kind, AttrKind::Bytes)).is_some() => {
            quote!(&'input [::core::primitive::u8])
        }
        None => quote!(&'input ::core::primitive::str),
    }
}

/// The closing block, or else the only item, or else the only one that is not a literal.
pub fn value_item(items: &[Item], tokens: &Tokens) -> Option<usize> {
    if items.len() == 1 || matches!(items.last()?.expr, Expr::Block(_)) {
        return Some(items.len() - 1);
    }

    let mut others = (0..items.len()).filter(|&index| !is_literal(&items[index], tokens));
    let only = others.next().filter(|_| others.next().is_none());
    only.or_else(|| items.iter().position(|item| matches!(item.expr, Expr::Missing(_))))
}

/// The value of `"(" X ")"` when the argument for `X: T` is a literal too: that argument.
pub fn only_parameter(
    alt: &syntax::Alt,
    params: &[(Name, Option<Name>)],
    items: &[Item],
    tokens: &Tokens,
) -> Option<usize> {
    let is_typed =
        |name: &Name| params.iter().any(|(param, ty)| param.text == name.text && ty.is_some());
    let mut given = (0..items.len()).filter(|&index| matches!(&alt.items[index].kind, ItemKind::Symbol(Symbol::Named(name, _), _) if is_typed(name)));
    given
        .next()
        .filter(|_| given.next().is_none() && items.iter().all(|item| is_literal(item, tokens)))
}

fn is_literal(item: &Item, tokens: &Tokens) -> bool {
    matches!(item.expr, Expr::Token(id) if id == END || tokens.list[id].literal.is_some())
}

impl Item {
    /// Whether the user's pattern keeps some of its value.
    pub fn is_bound(&self) -> bool {
        matches!(&self.binding, Binding::Pattern(pattern) if pattern.bound_names().next().is_some())
    }
}

/// Reports values that are needed and not there, and attributes or code that cannot work.
pub fn check(grammar: &Grammar, model: &Model, errors: &mut Vec<Diagnostic>) {
    let tree = marked(grammar.attrs(), |kind| matches!(kind, AttrKind::Tree));
    if let (Some(span), Some(_)) = (tree, &grammar.outside) {
        let error = Diagnostic::error(
            span,
            "`#[tree]` needs the text, which an outside lexer does not give",
        );
        errors.push(
            error.help("declare the tokens in the grammar, or build a tree in blocks with `@span`"),
        );
    }
    let arguments = grammar.header.iter().concat_map(|header| &header.params);
    let arguments = arguments.map(|param| param.name.to_string()).collect_vec();
    let mut checker =
        Checker { grammar, model, tree: tree.is_some(), arguments, scope: Vec::new(), errors };
    for rule in model.rules.iter().filter(|rule| grammar.rules[rule.decl].broken.is_none()) {
        checker.scope.clear();
        for param in &rule.params {
            checker.bind(param.name.to_string(), param.ty.span);
        }
        for alt in &rule.start.alts {
            checker.alt(alt, rule.ty.is_some());
        }
    }
}

struct Checker<'a> {
    grammar: &'a Grammar,
    model: &'a Model,
    tree: bool,
    /// The names of the grammar's arguments.
    arguments: Vec<String>,
    /// The parameters and bindings in scope.
    scope: Vec<String>,
    errors: &'a mut Vec<Diagnostic>,
}

impl Checker<'_> {
    fn bind(&mut self, name: String, span: crate::diagnostic::Span) {
        if self.arguments.contains(&name) {
            let error = Diagnostic::error(
                span,
                format!("`{name}` hides the grammar's argument of that name"),
            );
            self.errors.push(error.help("give it another name"));
        }
        self.scope.push(name);
    }

    fn alt(&mut self, alt: &Alt, used: bool) {
        if let Some(guard) = alt.guard.as_ref().filter(|_| self.tree) {
            if let Some(name) =
                self.scope.iter().find(|name| *name != "next" && guard.mentions(name))
            {
                let message = format!(
                    "this condition reads `{name}`, but a `#[tree]` parser computes no values"
                );
                let error = Diagnostic::error(guard.span, message);
                self.errors.push(error.help("use only `next` and the grammar's arguments"));
            }
        }
        let is_destructured = alt.value.is_some_and(|index| match &alt.items[index].binding {
            Binding::Pattern(pattern) => pattern.is_tuple(),
            _ => false,
        });
        if used && !alt.items.is_empty() && (alt.value.is_none() || is_destructured) {
            let error = Diagnostic::error(
                alt.span,
                "this alternative's value is needed, but no single item gives it",
            );
            self.errors.push(
                error.help("bind the items that matter and end with a block: `a:x b:y { (a, b) }`"),
            );
        }
        let outer = self.scope.len();
        for (index, item) in alt.items.iter().enumerate() {
            if matches!(item.expr, Expr::Span { text: true, .. }) && self.grammar.outside.is_some()
            {
                let error = Diagnostic::error(
                    item.span,
                    "`@text` needs the text, which an outside lexer does not give",
                );
                self.errors.push(error.help("use `@span`"));
            }
            let used = item.is_bound() || used && alt.value == Some(index);
            if !used {
                self.errors.push_all(count_in_braces(self.model, alt, index));
            }
            if let (Expr::Counted(_), Some(block), true) = (&item.expr, item.expr.code(), self.tree)
            {
                let message = "this count is a value, but a `#[tree]` parser computes none";
                let error = Diagnostic::error(block.span, message);
                self.errors
                    .push(error.help("write the count as a number, or take the items with `*`"));
            }
            if used && matches!(item.expr, Expr::Token(END)) && self.grammar.outside.is_some() {
                let error =
                    Diagnostic::error(item.span, "with an outside lexer, `@end` has no value");
                self.errors.push(error.help("end the alternative with a block: `@end { … }`"));
            }
            for (position, choice) in item.expr.choices().enumerate() {
                for inner in &choice.alts {
                    if let Some(operator) = inner.operator {
                        let error = Diagnostic::error(
                            operator.span,
                            "an operator cannot be inside a group",
                        );
                        self.errors.push(
                            error.help("put the attribute on a whole alternative of the rule"),
                        );
                    }
                    // The second choice is a separator, whose value is dropped.
                    self.alt(inner, used && position == 0);
                }
            }
            if let Binding::Pattern(pattern) = &item.binding {
                for name in pattern.bound_names() {
                    self.bind(name.to_string(), pattern.span);
                }
            }
        }
        self.scope.truncate(outer);
    }
}
