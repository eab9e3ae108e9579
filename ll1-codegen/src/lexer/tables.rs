//! Writes the automaton as the runtime's tables.

use std::collections::HashMap;

use ll1_grammar::lexer::{Automaton, Rule, RuleId};
use ll1_grammar::tokens::{Switch, Tokens};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::{keywords, number};

/// The runtime's mark for no state, rule or token.
const NONE: usize = u16::MAX as usize;

/// The static `TABLES`. `codes` holds a code for each token.
pub fn tables(automaton: &Automaton, codes: impl Iterator<Item = usize>) -> TokenStream {
    let alphabet = &automaton.alphabet;
    let low = numbers((0..256).map(|unit| alphabet.class(unit)));
    let mut high = vec![(256, alphabet.class(256))];
    high.extend(alphabet.stretches.iter().filter(|stretch| stretch.0 > 256));
    let stretches = numbers(high.iter().map(|stretch| stretch.0 as usize));
    let classes = numbers(high.iter().map(|stretch| stretch.1));

    let mut rows = Vec::new();
    let mut offsets = HashMap::new();
    let mut states = Vec::new();
    for state in &automaton.states {
        let first = state.edges.first().map_or(0, |edge| edge.0);
        let width = state.edges.last().map_or(0, |edge| edge.0 + 1 - first);
        let row = *offsets.entry(&state.edges).or_insert_with(|| {
            let row = rows.len();
            rows.resize(row + width, NONE);
            state.edges.iter().for_each(|&(class, target)| rows[row + class - first] = target);
            row
        });
        let fields = [row, first, width, state.accept.unwrap_or(NONE), state.meant.unwrap_or(NONE)];
        let fields = fields.map(number);
        states.push(quote!(State::new(#(#fields),*)));
    }
    let (rows, codes) = (numbers(rows.into_iter()), numbers(codes));
    let rules = automaton.rules.iter().enumerate().map(|(id, r)| rule(id, r, automaton.bytes));
    let preamble = number(automaton.preamble.unwrap_or(NONE));
    quote! {
        static TABLES: Tables = Tables {
            low: #low,
            stretches: #stretches,
            classes: #classes,
            states: &[#(#states),*],
            rows: #rows,
            rules: &[#(#rules),*],
            codes: #codes,
            preamble: #preamble,
        };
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
        let name = scanner_name(id);
        Some(quote_spanned! {span=>
            fn #name<'input>(__matched: #input, __rest: #input)
                -> ::core::result::Result<::core::primitive::usize, __ll1::BoxError>
            {
                let __scanner: fn(#input, #input) -> ::core::result::Result<::core::primitive::usize, _> = #path;
                __scanner(__matched, __rest).map_err(|__error| ::core::convert::Into::into(__error))
            }
        })
    });
    scanners.collect()
}

fn rule(id: RuleId, rule: &Rule, bytes: bool) -> TokenStream {
    let token = number(rule.token);
    let mut code = quote!(Rule::new(#token));
    if rule.skip {
        code.extend(quote!(.skip()));
    }
    match rule.switch {
        Some(Switch::Push(mode)) => {
            let mode = number(mode);
            code.extend(quote!(.switch(Switch::Push(#mode))));
        }
        Some(Switch::Pop) => code.extend(quote!(.switch(Switch::Pop))),
        None => {}
    }
    if rule.scans {
        let (kind, name) = (if bytes { quote!(Bytes) } else { quote!(Text) }, scanner_name(id));
        code.extend(quote!(.scanner(Scanner::#kind(super::#name))));
    }
    if !rule.keywords.is_empty() {
        let name = keywords::name(id);
        code.extend(quote!(.keywords(#name)));
    }
    code
}

fn scanner_name(rule: RuleId) -> Ident {
    format_ident!("__scanner_{rule}")
}

fn numbers(values: impl Iterator<Item = usize>) -> TokenStream {
    let values = values.map(number);
    quote!(&[#(#values),*])
}
