//! Writes the automaton as the runtime's tables.

use ll1_grammar::iter::IteratorExt;
use ll1_grammar::lexer::Automaton;
use ll1_grammar::program::tables::{Scanner, Tables};
use ll1_grammar::tokens::Tokens;
use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote_spanned};

use crate::program::constant;

/// The static `TABLES`, and the same as the constant `AUTOMATON`. `codes` holds a code for each token.
pub fn tables(automaton: &Automaton, codes: impl Iterator<Item = usize>) -> TokenStream {
    let tables = Tables::new(automaton, codes.map(|code| code as u16).collect_vec());
    let tables = constant(&tables);
    tokens! {
        static TABLES: Tables = AUTOMATON;
        const AUTOMATON: Tables = #tables;
    }
}

/// A function of the runtime's signature around each of the user's scanner functions.
pub fn scanners(tokens: &Tokens, automaton: &Automaton) -> TokenStream {
    let scanners = automaton.rules.iter().enumerate().filter_map(|(id, rule)| {
        let path = rule.source(tokens).scan.as_ref()?;
        // A wrong signature is shown at the path, as one mismatch of two types of function.
        let span = Span::mixed_site().located_at(path.clone().into_iter().last()?.span());
        let input = if tokens.bytes {
            quote_spanned!(span=> &'input [::core::primitive::u8])
        } else {
            quote_spanned!(span=> &'input ::core::primitive::str)
        };
        let name = format_ident!("{}", Scanner::function(id));
        Some(quote_spanned! {span=>
            fn #name<'input>(__matched: #input, __rest: #input)
                -> ::core::result::Result<::core::primitive::usize, __ll1::BoxError>
            {
                let __scanner: fn(#input, #input) -> ::core::result::Result<::core::primitive::usize, _> = #path;
                __scanner(__matched, __rest).map_err(|__error| ::core::convert::Into::into(__error))
            }
        })
    });
    scanners.collect_tokens()
}
