//! The macro behind `ll1::grammar!`. Depend on the crate `ll1` instead.

mod expand;

/// Expands `$crate [outcomes of cfg so far] grammar…`, which `ll1::grammar!` passes in.
#[doc(hidden)]
#[proc_macro]
pub fn grammar(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand::expand(input.into()).into()
}
