//! Template arguments that are more than a name, such as `("+" | "-")` or `number(16)`.
//!
//! Such an item is resolved where it is written, and a copy goes wherever the template names its
//! parameter. Each use of a template is still a rule of its own, unless the item reads the caller's
//! variables or its type cannot be spelt. Then the template is expanded in place, as a group.

use proc_macro2::{Span as RustSpan, TokenStream};
use quote::{quote, quote_spanned};

use super::{Resolver, Use};
use crate::code::Code;
use crate::diagnostic::{Diagnostic, Span};
use crate::iter::{IteratorExt, VecExt};
use crate::limits;
use crate::model::{Alt, Binding, Choice, Expr, Item, Sym};
use crate::syntax::{self, AttrKind, ItemKind, Name, marked};

/// What a name in a rule stands for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Argument {
    Symbol(Sym),
    /// An index into [`Resolver::given`].
    Item(usize),
}

/// An item that was given to a template.
pub struct Given {
    pub text: String,
    expr: Expr,
    /// The type of its value, unless a block hides that.
    pub ty: Option<TokenStream>,
    /// A variable that it reads from the rule in which it is written.
    variable: Option<String>,
}

impl Resolver<'_> {
    /// Resolves what stands between a template's angle brackets.
    pub(super) fn argument(&mut self, item: &syntax::Item, scope: &Use) -> Option<Argument> {
        if let ItemKind::Symbol(symbol, None) = &item.kind {
            return self.symbol(symbol, scope);
        }
        // One text is one argument throughout a rule, so that `#[left_factor]` sees equal uses.
        let text = item.to_string();
        let mut expr = self.item(item, scope).expr;
        let variable = self.variables.iter().find(|name| reads(&expr, name)).cloned();
        let is_shared = variable.is_none() && !text.contains("#[");
        let key = (self.rules.len(), scope.decl, scope.arguments.clone(), text.clone());
        if let Some(&index) = self.given_ids.get(&key).filter(|_| is_shared) {
            return Some(Argument::Item(index));
        }
        if is_shared {
            self.given_ids.insert(key, self.given.len());
        }
        add_unit_values(&mut expr);
        let ty = self.type_of_expr(&expr);
        self.given.push(Given { text, expr, ty, variable });
        Some(Argument::Item(self.given.len() - 1))
    }

    /// A copy of a given item, for the parameter at `span`.
    pub(super) fn substitute(&mut self, index: usize, span: Span, scope: &Use) -> Option<Expr> {
        let expr = &self.given[index].expr;
        let own_variables = &self.variables[scope.outer_variables..];
        // What was expanded in place in this very rule may read its variables.
        let is_parameter = scope.arguments.contains(&Argument::Item(index));
        if let Some(name) = own_variables.iter().find(|name| is_parameter && reads(expr, name)) {
            let message = format!(
                "the argument `{}` uses `{name}`, which this template also binds",
                self.given[index].text
            );
            self.report(Diagnostic::error(span, message).help("rename one of the two"), scope);
            return None;
        }
        if height(expr) > limits::NESTING {
            let message =
                format!("template arguments nest past the limit of {} levels", limits::NESTING);
            return self.stop_at_limit(
                Diagnostic::error(span, message).help("give one a rule of its own"),
            );
        }
        let size = expr.choices().concat_map(|choice| &choice.alts).map(Alt::size).sum();
        self.count(size, span);
        (!self.stopped).then(|| self.given[index].expr.clone())
    }

    /// Why this use of a template cannot be a function of its own, if it cannot.
    pub(super) fn needs_expansion(&self, decl: usize, arguments: &[Argument]) -> Option<String> {
        self.grammar.rules[decl].templates.iter().zip(arguments).find_map(|((_, ty), argument)| {
            let &Argument::Item(index) = argument else { return None };
            match &self.given[index] {
                Given { variable: Some(name), .. } => Some(format!("its argument uses `{name}`")),
                Given { ty: None, .. } if ty.is_some() => {
                    Some("a block hides the type of its argument".to_owned())
                }
                _ => None,
            }
        })
    }

    /// The template's alternatives as a group in the rule that uses it. `why` says what made that needed.
    pub(super) fn expand_in_place(
        &mut self,
        (decl, name): (usize, &Name),
        arguments: Vec<Argument>,
        why: &str,
        scope: &Use,
    ) -> Option<Argument> {
        if let Some(obstacle) = self.obstacle(decl) {
            let message =
                format!("`{}` cannot be used so: {why}, and the template {obstacle}", name.text);
            let help = "make the argument a rule of its own, which takes no values";
            self.report(Diagnostic::error(name.span, message).help(help), scope);
            return None;
        }
        let (template, span) = (&self.grammar.rules[decl], name.span);
        let inner = self.new_use(decl, arguments, scope.depth + 1, span)?;
        let inner = Use { outer_variables: self.variables.len(), ..inner };
        self.expanding.push(decl);
        let group = Expr::Group(self.choice(&template.alts, span, &inner));
        self.expanding.pop();
        self.expanded_in_place.push(decl);

        // A closing block holds the value to the template's type, as its function would have.
        let ty = template.ty.as_ref().map(|ty| ty.with_types(&inner.types).tokens);
        let (pattern, block) = match &ty {
            Some(ty) => (
                Binding::Pattern(Code {
                    tokens: quote_spanned!(RustSpan::mixed_site()=> __item),
                    span,
                }),
                quote_spanned!(RustSpan::mixed_site()=> { ::core::convert::identity::<#ty>(__item) }),
            ),
            None => (Binding::None, quote!({})),
        };
        let items = vec![Item { expr: group, binding: pattern, span }, block_item(block, span)];
        let alt = Alt { items, value: Some(1), span, rule: self.rules.len(), ..Alt::default() };
        let expr = Expr::Group(Choice { alts: vec![alt], span, ..Choice::default() });
        let variable = self.variables.iter().find(|name| reads(&expr, name)).cloned();
        self.given.push(Given { text: inner.name, expr, ty: None, variable });
        Some(Argument::Item(self.given.len() - 1))
    }

    /// What keeps a template from being a group in another rule, as the end of a sentence.
    fn obstacle(&self, decl: usize) -> Option<String> {
        let template = &self.grammar.rules[decl];
        let is_tree = marked(self.grammar.attrs(), |kind| matches!(kind, AttrKind::Tree)).is_some();
        let has_node =
            is_tree && marked(&template.attrs, |kind| matches!(kind, AttrKind::Inline)).is_none();
        let attr = template.attrs.iter().find(|attr| {
            !matches!(attr.kind, AttrKind::Doc(..) | AttrKind::Lint(_) | AttrKind::Inline)
        });
        let (mut bound, mut code) = (Vec::new(), Vec::new());
        for item in template.alts.iter().concat_map(|alt| &alt.items) {
            item.walk(&mut |item| {
                bound.push_all(item.binding.iter().concat_map(Code::bound_names));
                if let ItemKind::Block(rust) | ItemKind::Symbol(_, Some(rust)) = &item.kind {
                    code.push(rust);
                }
            });
        }
        let hidden = self.variables.iter().find(|name| {
            !bound.iter().any(|bound| bound == name) && code.iter().any(|code| code.mentions(name))
        });
        Some(match (attr, hidden) {
            _ if self.expanding.contains(&decl) => "uses itself".to_owned(),
            _ if !template.params.is_empty() => "takes values of its own".to_owned(),
            _ if has_node => "has a node in the tree".to_owned(),
            (Some(attr), _) => format!("has `{}`", attr.kind),
            (_, Some(name)) => format!("means something else by `{name}`"),
            (None, None) => return None,
        })
    }

    fn type_of_expr(&self, expr: &Expr) -> Option<TokenStream> {
        let of_choice = |choice: &Choice| {
            choice.alts.iter().find_map(|alt| match alt.value {
                Some(index) => self.type_of_expr(&alt.items[index].expr),
                None => Some(quote!(())),
            })
        };
        match expr {
            Expr::Token(_) | Expr::Call(..) | Expr::Missing(_) => {
                expr.symbol().map(|symbol| self.type_of(symbol))
            }
            Expr::Group(choice) => of_choice(choice),
            Expr::Optional(choice) => {
                of_choice(choice).map(|ty| quote!(::core::option::Option<#ty>))
            }
            Expr::Repeat(repeat) => of_choice(&repeat.choice).map(|ty| quote!(__ll1::Vec<#ty>)),
            Expr::Counted(counted) => of_choice(&counted.choice).map(|ty| quote!(__ll1::Vec<#ty>)),
            Expr::Span { text: false, .. } => {
                Some(quote!(::core::ops::Range<::core::primitive::usize>))
            }
            Expr::Span { .. } => Some(self.type_of(Sym::Token(crate::tokens::END))),
            Expr::Block(code) if code.is_empty_block() => Some(quote!(())),
            _ => None,
        }
    }
}

/// Ends each alternative that has no value of its own with `{}`, so that `list<(a b)>` is a list of `()`.
fn add_unit_values(expr: &mut Expr) {
    for alt in expr.choices_mut().take(1).concat_map(|choice| &mut choice.alts) {
        match alt.value {
            Some(index) => add_unit_values(&mut alt.items[index].expr),
            None if alt.items.is_empty() => {}
            None => {
                alt.value = Some(alt.items.len());
                alt.items.push(block_item(quote!({}), alt.span));
            }
        }
    }
}

fn block_item(tokens: TokenStream, span: Span) -> Item {
    Item { expr: Expr::Block(Code { tokens, span }), binding: Binding::None, span }
}

/// Whether code in `expr` may use a variable `name` that is bound outside it.
fn reads(expr: &Expr, name: &str) -> bool {
    let in_alt = |alt: &Alt| {
        let binder =
            alt.items.iter().position(|item| item.names().iter().any(|bound| bound == name));
        let exposed = &alt.items[..binder.map_or(alt.items.len(), |index| index + 1)];
        alt.guard.iter().any(|guard| guard.mentions(name))
            || exposed.iter().any(|item| reads(&item.expr, name))
    };
    match expr.choices().next() {
        Some(_) => expr.choices().concat_map(|choice| &choice.alts).any(in_alt),
        None => expr.mentions(name),
    }
}

/// How many choices stand inside one another in `expr`.
fn height(expr: &Expr) -> usize {
    let items = expr.choices().concat_map(|choice| &choice.alts).concat_map(|alt| &alt.items);
    items.map(|item| 1 + height(&item.expr)).max().unwrap_or(0)
}
