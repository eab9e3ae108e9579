//! Writes `#[when]` conditions.

use ll1_grammar::code::Code;
use ll1_grammar::plan::AltId;
use proc_macro2::{Ident, TokenStream, TokenTree};

use super::writer::Writer;
use crate::blocks::leaves_directly;
use crate::context::{Context, number};
use crate::diagnostics;

impl Writer<'_> {
    /// An expression for whether the condition of an alternative holds.
    pub(super) fn condition(&self, alt: AltId) -> TokenStream {
        let (guard, condition) = self.cx.plan.guards[&alt];
        let next = if self.cx.lexer.is_some() {
            code!(__p.feed.next_text())
        } else {
            code!(__p.feed.next_token())
        };
        if self.tree {
            let (guard, names) = (number(guard), &self.cx.signature.names);
            return code!(Self::__guard(#guard, #next, #(#names),*));
        }
        let holds = condition_on(self.cx, condition, &next);
        code!({ let __holds = #holds; __p.guard(__holds) })
    }
}

/// The function through which tree builders run every condition.
pub(super) fn guard_function(cx: &Context<'_>) -> TokenStream {
    let (input, params) = (cx.input_type(), &cx.signature.params);
    // A condition that reads a binding has been reported, and would not compile here.
    let conditions = cx.plan.guards.values().filter(|_| !cx.verdict.has_errors());
    let arms = conditions.map(|&(guard, condition)| {
        let (guard, holds) = (number(guard), condition_on(cx, condition, &code!(__next)));
        code!(#guard => #holds,)
    });
    code! {
        // Each condition is linted in its own rule, under that rule's attributes.
        #[allow(warnings, unused, deprecated)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        fn __guard(__number: ::core::primitive::u32, __next: &'input #input, #params) -> bool {
            match __number { #(#arms)* _ => false }
        }
    }
}

/// The user's condition, with `next` bound to `lookahead`.
fn condition_on(cx: &Context<'_>, condition: &Code, lookahead: &TokenStream) -> TokenStream {
    let written =
        condition.flat().find(|tree| matches!(tree, TokenTree::Ident(name) if name == "next"));
    let next = Ident::new(
        "next",
        written.map_or(diagnostics::place(cx.places, condition.span.first), |tree| tree.span()),
    );
    let (span, tokens) = (cx.at(condition.span), &condition.tokens);
    let bind = condition.mentions("next").then(|| {
        // The import hides any constant of that name, which would turn the binding into a pattern.
        quote::quote_spanned! {span=>
            #[allow(unused_imports)]
            use ::core::mem::drop as #next;
            #[allow(unused_variables)]
            let #next = #lookahead;
        }
    });
    // A `return` leaves the condition, as it leaves a block.
    let value =
        if leaves_directly(condition) { code!(__ll1::run(|| #tokens)) } else { tokens.clone() };
    quote::quote_spanned!(span=> {
        #bind
        let __holds: bool = #value;
        __holds
    })
}
