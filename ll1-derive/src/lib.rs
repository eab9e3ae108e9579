//! The macro behind `ll1::grammar!`. Depend on the crate `ll1` instead.

mod expand;
mod manual;

/// Expands `$crate [outcomes of cfg so far] grammar…`, which `ll1::grammar!` passes in.
#[doc(hidden)]
#[proc_macro]
pub fn grammar(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand::expand(input.into()).into()
}

/// Gives the text of the named page of ll1's own manual, with links that work in rustdoc.
#[doc(hidden)]
#[proc_macro]
pub fn manual_page(name: proc_macro::TokenStream) -> proc_macro::TokenStream {
    manual::page(&name.to_string()).into()
}
