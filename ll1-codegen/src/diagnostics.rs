//! Diagnostics as tokens, on stable Rust.
//!
//! Notes go into the message, a second place gets a second error, and a warning is the use of a
//! deprecated constant.

use ll1_grammar::diagnostic::{Diagnostic, Span};
use proc_macro2::{Delimiter, Group, TokenStream};
use quote::{ToTokens, quote_spanned};

/// Items that make the compiler print `diagnostics`.
pub fn emit(diagnostics: &[Diagnostic], places: &[proc_macro2::Span]) -> TokenStream {
    let mut items = TokenStream::new();
    for diagnostic in diagnostics {
        if diagnostic.is_error() {
            items.extend(error(diagnostic.span, &diagnostic.text(), places));
            for (span, text) in &diagnostic.related {
                items.extend(error(*span, text, places));
            }
        } else {
            let note = diagnostic.text();
            let used = quote_spanned!(place(places, diagnostic.span.first)=> ll1_warning);
            items.extend(tokens! {
                const _: () = {
                    #[deprecated(note = #note)]
                    #[allow(non_upper_case_globals)]
                    const #used: () = ();
                    #used
                };
            });
        }
    }
    items
}

/// A call of `compile_error!` that underlines `span`, as an item or an expression.
pub fn error(span: Span, message: &str, places: &[proc_macro2::Span]) -> TokenStream {
    let (first, last) = (place(places, span.first), place(places, span.last));
    let mut message =
        Group::new(Delimiter::Brace, syn::LitStr::new(message, last).into_token_stream());
    message.set_span(last);
    quote_spanned!(first=> ::core::compile_error! #message)
}

/// The Rust span of a place.
pub fn place(places: &[proc_macro2::Span], index: usize) -> proc_macro2::Span {
    places.get(index).copied().unwrap_or_else(proc_macro2::Span::call_site)
}
