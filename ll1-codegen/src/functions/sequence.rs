//! Writes an alternative: its items in order, their bindings, and its value.

use ll1_grammar::analysis::Sym;
use ll1_grammar::model::{Alt, Binding, Expr, Slot};
use proc_macro2::{Ident, TokenStream};

use super::{After, Want, Writer};
use crate::context::local;
use ll1_grammar::plan::AltId;

/// An alternative that is being written.
#[derive(Clone)]
pub(super) struct Scope<'a> {
    pub id: AltId,
    pub alt: &'a Alt,
    want: Want,
    /// The variable that holds where its text starts.
    pub start: Ident,
    /// The variable that holds its value, if that is known before its end.
    value: Ident,
}

impl<'a> Writer<'a> {
    /// A block that parses `alt`.
    pub(super) fn alt(
        &mut self,
        id: AltId,
        alt: &'a Alt,
        want: Want,
        after: &After,
    ) -> TokenStream {
        if !self.cx.inlined[self.rule] || !self.cx.plan.nests.contains(&id) || self.phantom {
            return self.alt_in_place(id, alt, want, after);
        }
        let outer = self.catch.take();
        let body = self.alt_in_place(id, alt, want, after);
        self.catch = outer;
        let follow = if self.cx.passes_follow(self.tree) { code!(__follow) } else { code!(()) };
        let body = super::ok(&body);
        self.check(code!(__p.apart(__depth, #follow, |__p, __depth, #follow| #body)))
    }

    fn alt_in_place(&mut self, id: AltId, alt: &'a Alt, want: Want, after: &After) -> TokenStream {
        let number = self.fresh();
        let start = alt.from.map_or(local("start", number), |slot| local("slot_start", slot));
        let scope =
            Scope { id, alt, want: self.want_in(alt, want), start, value: local("value", number) };
        let mut head = TokenStream::new();
        if self.cx.plan.nests.contains(&id) && !self.phantom {
            let nest = self.check(code!(__p.nest(__depth)));
            head.extend(code!(let __depth = #nest;));
        }
        if alt.from.is_none()
            && !self.tree
            && alt.items.iter().any(|item| super::items::needs_start(&item.expr))
        {
            let start = &scope.start;
            head.extend(code!(let #start = __p.start();));
        }
        let mut body = self.rest(&scope, 0, after);
        if let Some(message) = &alt.error {
            let complain =
                self.check(code!(__p.complain(#message, __ll1::span(__start, __p.end()))));

            body = if self.tree {
                code!(__ll1::Step::<()>::Err(__ll1::Fail)?)
            } else {
                code!(let __start = __p.start(); let __value = { #body }; #complain; __value)
            };
        }
        match alt.then.filter(|_| !self.phantom) {
            Some(state) => self.complete(alt, state, &code!({ #head #body })),
            None => code!({ #head #body }),
        }
    }

    /// Statements for the items from `from` on, then the alternative's value.
    pub(super) fn rest(&mut self, scope: &Scope<'a>, from: usize, after: &After) -> TokenStream {
        let mut code = TokenStream::new();
        // A list is bound only after the tokens that close it, which spares a copy.
        let mut unbound = TokenStream::new();
        let mut symbols =
            scope.alt.items[..from].iter().filter(|item| item.expr.symbol().is_some()).count();
        for (index, item) in scope.alt.items.iter().enumerate().skip(from) {
            symbols += usize::from(item.expr.symbol().is_some());
            let (want, after) =
                (self.want_at(scope, index), self.after(scope, symbols, &item.expr, after));
            self.path.push((scope.clone(), index));
            if want.is_value() || !matches!(item.expr, Expr::Token(_)) {
                code.extend(std::mem::take(&mut unbound));
            }
            match &item.expr {
                Expr::Repeat(repeat)
                    if want.is_value() && !matches!(item.binding, Binding::Slot(_)) =>
                {
                    let (statements, list) = self.repeat(repeat, Want::Any, &after);
                    code.extend(statements);
                    unbound = self.bind(scope, index, code!(#list));
                }
                _ => {
                    let value = self.item(scope, index, want, &after);
                    code.extend(self.bind(scope, index, value));
                }
            }
            self.path.pop();
        }
        let value = self.value(scope);
        code!(#code #unbound #value)
    }

    /// A statement that puts an item's value where it belongs.
    pub(super) fn bind(&self, scope: &Scope<'a>, index: usize, value: TokenStream) -> TokenStream {
        let item = &scope.alt.items[index];
        match &item.binding {
            _ if value.is_empty() => value,
            Binding::Slot(slot) if !self.tree => {
                let (name, start, before) =
                    (local("slot", *slot), local("slot_start", *slot), local("slot_before", *slot));
                code!(let (#start, #before) = (__p.start(), __p.end()); let #name = #value;)
            }
            _ if !self.want_at(scope, index).is_value() => code!(let _ = #value;),
            Binding::Pattern(pattern) if item.is_bound() => {
                let pattern = &pattern.tokens;
                code!(let #pattern = #value;)
            }
            _ => {
                let name = &scope.value;
                code!(let #name = #value;)
            }
        }
    }

    /// The alternative's value, once its items are bound. A wrong type is shown at the user's item.
    fn value(&self, scope: &Scope<'a>) -> TokenStream {
        let alt = scope.alt;
        let value = match alt.value.map(|index| &alt.items[index]) {
            _ if !scope.want.is_value() => return TokenStream::new(),
            None if alt.items.is_empty() => quote::quote_spanned!(self.cx.at(alt.span)=> ()),
            None => return self.cx.hole(),
            Some(item) => {
                let name = match &item.binding {
                    Binding::Pattern(pattern) if item.is_bound() => pattern.bound_names().next(),
                    _ => Some(Ident::new(&scope.value.to_string(), self.cx.at(item.span))),
                };
                code!(#name)
            }
        };
        match scope.want {
            Want::ValueOf(rule) => {
                let ty = self.value_type(rule);
                code!(let __value: #ty = #value; __value)
            }
            _ => value,
        }
    }

    /// What becomes of an alternative's value, if `want` is what becomes of its choice's.
    fn want_in(&self, alt: &Alt, want: Want) -> Want {
        if alt.then.is_some() { self.want_of(alt.rule) } else { want }
    }

    pub(super) fn want_at(&self, scope: &Scope<'a>, index: usize) -> Want {
        self.item_want(scope.alt, scope.want, index)
    }

    fn item_want(&self, alt: &Alt, want: Want, index: usize) -> Want {
        let item = &alt.items[index];
        match item.binding {
            Binding::Slot(slot) if self.reads(alt, want, slot, index + 1) => Want::Any,
            _ if alt.value == Some(index) && want.is_value() => want,
            _ if item.is_bound() && !self.tree => Want::Any,
            _ => Want::Nothing,
        }
    }

    /// Whether the items of `alt` from `from` on use the value in `slot`.
    fn reads(&self, alt: &Alt, want: Want, slot: Slot, from: usize) -> bool {
        alt.items.iter().enumerate().skip(from).any(|(index, item)| match &item.expr {
            _ if matches!(item.binding, Binding::Slot(_)) => false,
            Expr::Held(held) => *held == slot && self.item_want(alt, want, index).is_value(),
            Expr::Group(choice) => {
                let want = self.item_want(alt, want, index);
                choice
                    .alts
                    .iter()
                    .any(|inner| self.reads(inner, self.want_in(inner, want), slot, 0))
            }
            _ => false,
        })
    }

    /// What can come after the first `symbols` symbols of an alternative, the last being `expr`.
    fn after(&self, scope: &Scope<'a>, symbols: usize, expr: &Expr, outer: &After) -> After {
        if !self.cx.passes_follow(self.tree)
            || self.phantom
            || !matches!(expr.symbol(), Some(Sym::Nonterminal(_)))
        {
            return After::end_of_rule();
        }
        let analysis = self.cx.analysis;
        let production = &analysis.nonterminals[scope.id.0].productions[scope.id.1];
        let (mut tokens, nullable) = analysis.sets.first_of(&production.symbols[symbols..]);
        if let (Expr::Operand(..), Some(state)) =
            (expr, self.cx.model.rules[self.rule].states.first())
        {
            tokens.add(&analysis.sets.first[state.next.id]);
        }
        if nullable {
            tokens.add(&outer.tokens);
        }
        After { tokens, open: nullable && outer.open }
    }
}
