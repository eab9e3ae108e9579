//! The macros behind `ll1::grammar!` and `ll1::rules!`. Depend on the crate `ll1` instead.

mod answers;
mod expand;
mod manual;
mod shared;

use proc_macro2::{TokenStream, TokenTree};

/// Expands `$crate [answers so far] grammar…`, which `ll1::grammar!` passes in.
#[doc(hidden)]
#[proc_macro]
pub fn grammar(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    split(input.into(), expand::expand).into()
}

/// Expands `$crate [answers so far] rules…`, which `ll1::rules!` passes in.
#[doc(hidden)]
#[proc_macro]
pub fn rules(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    split(input.into(), shared::expand).into()
}

/// Whether rust-analyzer is expanding the macro. It sets this variable for its macro server alone,
/// and `cfg(rust_analyzer)` is not set for crates from a registry.
fn is_in_editor() -> bool {
    std::env::var_os("RUST_ANALYZER_INTERNALS_DO_NOT_USE").is_some()
}

/// Calls `expand` with the three parts of a macro's input.
fn split(
    input: TokenStream,
    expand: fn(&TokenTree, TokenStream, &TokenStream) -> TokenStream,
) -> TokenStream {
    let mut input = input.into_iter();
    let (Some(facade), Some(TokenTree::Group(answers))) = (input.next(), input.next()) else {
        return quote::quote!(::core::compile_error!("call this macro through the crate `ll1`"););
    };
    expand(&facade, answers.stream(), &input.collect())
}

/// Gives the text of the named page of ll1's own manual, with links that work in rustdoc.
#[doc(hidden)]
#[proc_macro]
pub fn manual_page(name: proc_macro::TokenStream) -> proc_macro::TokenStream {
    manual::page(&name.to_string()).into()
}
