//! Writes one function for each rule.
//!
//! One writer serves both sets of functions: those that compute values, with or without recovery,
//! and those that build a tree. They are associated functions, so that their names cannot hide the
//! user's own, and all share the grammar's generics.
//!
//! In generated code `__p` is the run, `__depth` the levels of nesting left, `__follow` what can
//! come after the rule, and `__level` the lowest level of operator that it takes.

mod body;
mod call;
mod climb;
mod conditions;
mod count;
mod decide;
mod heap;
mod items;
mod live;
mod next_tokens;
mod nodes;
mod repeat;
mod rule;
mod sequence;
mod shared_arms;
mod slots;
mod tail;
mod writer;

pub use call::Call;

use proc_macro2::TokenStream;

use crate::context::Context;
use crate::outside;
use crate::signature::Generics;

/// The type that holds the functions that build trees, or else values.
pub fn owner(tree: bool) -> TokenStream {
    if tree { code!(__Trees) } else { code!(__Rules) }
}

/// That type and its functions.
pub fn functions(cx: &Context<'_>, tree: bool) -> TokenStream {
    let (owner, bounds) = (owner(tree), &cx.signature.bounds);
    let Generics { declared, used, marker } = cx.signature.generics(&[], &[]);
    let rules = cx.rules().filter(|&rule| cx.plan.cycle_of[rule].is_none());
    let rules = rules.map(|rule| rule::function(cx, rule, tree));
    let cycles = (0..cx.plan.cycles.len()).map(|cycle| rule::cycle(cx, cycle, tree));
    let support = if tree {
        Some(conditions::guard_function(cx))
    } else {
        cx.grammar.outside.as_ref().map(|lexer| outside::functions(cx, lexer))
    };
    let called = (!tree).then(|| conditions::called_conditions(cx));
    // A binding may be there only to name a part.
    let parts = cx.has_views().then(|| code!(#[allow(unused_variables)]));
    code! {
        struct #owner #declared(#marker) where #bounds;

        #[allow(dead_code, non_snake_case, clippy::too_many_arguments)]
        #parts
        impl #declared #owner #used where #bounds {
            #(#rules)*
            #(#cycles)*
            #called
            #support
        }
    }
}

/// The type that names the rule to run next, if some rules end in one another.
pub fn next_rule_type(cx: &Context<'_>) -> Option<TokenStream> {
    let rules = cx.plan.cycles.iter().flatten().map(|&rule| cx.function("parse", rule));
    (!cx.plan.cycles.is_empty()).then(|| {
        code! {
            /// The rule in which a rule ends, which its caller runs next.
            #[allow(dead_code, non_camel_case_types)]
            enum __Next { #(#rules,)* Done }
        }
    })
}
