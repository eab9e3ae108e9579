//! The macro behind `ll1::grammar!`: turns a checked grammar into Rust, and its diagnostics into
//! compile errors. Depend on the crate `ll1` instead.

/// `quote!` with hygiene: the user's code can neither see nor shadow the locals and labels in it.
macro_rules! code {
    ($($tokens:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*) };
}

mod api;
mod context;
mod diagnostics;
mod expand;
mod functions;
mod kinds;
mod lexer;
mod module;
mod outside;
mod plan;
mod program;
mod signature;

/// Expands `$crate [outcomes of cfg so far] grammar…`, which `ll1::grammar!` passes in.
#[doc(hidden)]
#[proc_macro]
pub fn grammar(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand::expand(input.into()).into()
}
