//! Writes `#[when]` conditions.

use ll1_grammar::analysis::{Case, NonterminalId};
use ll1_grammar::code::Code;
use ll1_grammar::iter::IteratorExt;
use ll1_grammar::plan::AltId;
use proc_macro2::{Ident, TokenStream, TokenTree};

use super::writer::Writer;
use crate::blocks::leaves_directly;
use crate::context::{Context, local, number};
use crate::diagnostics;

impl Writer<'_> {
    /// An expression for whether the conditions of `case`, in the decision `id`, hold.
    pub(super) fn condition(&self, id: NonterminalId, case: &Case) -> Option<TokenStream> {
        let (condition, next) = (number(case.condition?), lookahead(self.cx));
        let names = &self.cx.signature.names;
        if self.tree {
            let holds = code!(Self::__guard(#condition, #next, #(#names),*));
            // The machine may have to follow this parser, to cut a token that is peeked at.
            let logged = code!({ let __holds = #holds; __p.guard(__holds) });
            return Some(if self.cx.contextual { logged } else { holds });
        }
        let all = case.guards.iter().map(|&alt| {
            if alt.0 == id {
                return condition_on(self.cx, self.cx.plan.guards[&alt], &next);
            }
            let function = called_name(alt);
            code!(Self::#function(__p, #(#names),*))
        });
        Some(code!({ let __holds = #(#all)&&*; __p.guard(__holds) }))
    }
}

/// An expression for the place of the lookahead, or for the token of an outside lexer.
fn lookahead(cx: &Context<'_>) -> TokenStream {
    if cx.lexer.is_some() { code!(__p.feed.at()) } else { code!(__p.feed.next_token()) }
}

fn called_name((id, index): AltId) -> Ident {
    local(&format!("condition_{id}_"), index)
}

/// A function for each condition that decides for a caller, where its names could mean something else.
pub(super) fn called_conditions(cx: &Context<'_>) -> TokenStream {
    let mut called: Vec<AltId> = Vec::new();
    for (id, prediction) in cx.predictions.iter().enumerate() {
        for &alt in prediction.cases.iter().concat_map(|case| &case.guards) {
            if alt.0 != cx.analysis.written_as((id, 0)).0 && !called.contains(&alt) {
                called.push(alt);
            }
        }
    }
    let (run, params) = (cx.run_type(false), &cx.signature.params);
    let functions = called.into_iter().map(|alt| {
        let (name, holds) =
            (called_name(alt), condition_on(cx, cx.plan.guards[&alt], &lookahead(cx)));
        code! {
            // The condition is linted in its own rule, under that rule's attributes.
            #[allow(warnings, unused, deprecated)]
            #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
            #[inline]
            fn #name(__p: &mut #run, #params) -> bool #holds
        }
    });
    functions.collect_tokens()
}

/// The function through which tree builders run every condition.
pub(super) fn guard_function(cx: &Context<'_>) -> TokenStream {
    let (input, params) = (cx.input_type(), &cx.signature.params);
    // A condition that reads a binding has been reported, and would not compile here.
    let cases = cx.predictions.iter().concat_map(|prediction| &prediction.cases);
    let arms = cases.filter(|_| !cx.verdict.has_errors()).filter_map(|case| {
        let condition = number(case.condition?);
        let all = case.guards.iter().map(|alt| condition_on(cx, cx.plan.guards[alt], &code!(__at)));
        Some(code!(#condition => true #(&& #all)*,))
    });
    code! {
        // Each condition is linted in its own rule, under that rule's attributes.
        #[allow(warnings, unused, deprecated)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        fn __guard(__number: ::core::primitive::u32, __at: __ll1::At<'input, #input>, #params) -> bool {
            match __number { #(#arms)* _ => false }
        }
    }
}

/// The user's condition, given the value of [`lookahead`].
fn condition_on(cx: &Context<'_>, condition: &Code, lookahead: &TokenStream) -> TokenStream {
    let written =
        condition.flat().find(|tree| matches!(tree, TokenTree::Ident(name) if name == "next"));
    let next = Ident::new(
        "next",
        written.map_or(diagnostics::place(cx.places, condition.span.first), |tree| tree.span()),
    );
    let (span, tokens) = (cx.at(condition.span), &condition.tokens);
    let text = cx.lexer.is_some().then(|| code!(.text()));
    let bind = condition.mentions("next").then(|| {
        // The import hides any constant of that name, which would turn the binding into a pattern.
        quote::quote_spanned! {span=>
            #[allow(unused_imports)]
            use ::core::mem::drop as #next;
            #[allow(unused_variables)]
            let #next = #lookahead #text;
        }
    });
    // A `return` leaves the condition, as it leaves a block.
    let value = if condition.is_closure() {
        if cx.lexer.is_some() {
            quote::quote_spanned!(span=> #lookahead.test(#tokens))
        } else {
            cx.hole()
        }
    } else if leaves_directly(condition) {
        code!(__ll1::run(|| #tokens))
    } else {
        tokens.clone()
    };
    quote::quote_spanned!(span=> {
        #bind
        let __holds: bool = #value;
        __holds
    })
}
