//! Turns a lexer's automaton into Rust.
//!
//! A token that its first byte gives away is *late*: decisions match on that byte, and the token is
//! scanned when the parser takes it. Every other token is lexed as soon as it is the lookahead.

mod byte_set;
mod flow;
mod graph;
mod keywords;
mod plan;
mod tables;

use std::collections::BTreeMap;

use ll1_grammar::lexer::Automaton;
use ll1_grammar::tokens::{END, TokenId, Tokens};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use byte_set::{ByteSet, Classes};
use flow::{Flow, Goal};
use graph::Graph;
use plan::{Blank, Plan, Way};

/// What is added to a token to make its code, unless its first byte serves.
const LEXED: usize = 256;

/// The most places that take a token for which each gets its own copy of the way to the next.
const MAX_INLINE_SITES: usize = 40;

/// What the parser needs of its lexer.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Whether the lookahead's end must always be known, as guards and peeks need.
    pub eager: bool,
    /// Whether the parser peeks.
    pub peeks: bool,
    /// Whether the parser ever asks where the last token ended.
    pub spans: bool,
    /// The number of places that take a token.
    pub sites: usize,
}

/// The generated lexer of one grammar.
pub struct Lexer {
    items: TokenStream,
    ways: Vec<Way>,
    names: Vec<String>,
    soft: Vec<Vec<TokenId>>,
}

impl Lexer {
    /// Generates the lexer for `automaton`, which was built from `tokens`.
    pub fn new(tokens: &Tokens, automaton: &Automaton, options: Options) -> Self {
        let graph = Graph::new(automaton);
        let plan = Plan::new(tokens, automaton, &graph, options.eager);
        let items = items(tokens, automaton, &graph, &plan, options);
        let names = (0..tokens.list.len()).map(|token| tokens.symbol(token)).collect();
        let soft = tokens.list.iter().map(|token| token.soft.clone()).collect();
        Self { items, ways: plan.ways, names, soft }
    }

    /// The type `__Lexer` and all that it needs, for a module in which `__ll1` is the runtime's
    /// `private`.
    pub fn items(&self) -> TokenStream {
        self.items.clone()
    }

    /// A pattern for the codes of exactly these tokens.
    pub fn pattern(&self, tokens: &[TokenId]) -> TokenStream {
        let mut codes: Vec<usize> = Vec::new();
        for &token in tokens {
            match self.ways[token].first_bytes() {
                Some(bytes) => codes.extend(bytes.iter().map(usize::from)),
                None => codes.push(LEXED + token),
            }
        }
        codes.sort_unstable();
        codes.dedup();
        let ranges = codes.chunk_by(|a, b| a + 1 == *b).map(|run| {
            let (first, last) = (number(run[0]), number(run[run.len() - 1]));
            if run.len() == 1 { quote!(#first) } else { quote!(#first..=#last) }
        });
        quote!(#(#ranges)|*)
    }

    /// The type and the value of the terminal that takes `token` or one of its soft keywords, for a
    /// module beside the lexer's.
    pub fn terminal(&self, token: TokenId) -> (TokenStream, TokenStream) {
        let id = number(token);
        let (ty, value) = match &self.ways[token] {
            _ if token == END => (quote!(End), quote!(end())),
            Way::Lexed => (quote!(Lexed), quote!(lexed(#id))),
            Way::Literal(text) if text.len() == 1 => {
                let byte = Literal::byte_character(text[0]);
                (quote!(Byte), quote!(byte(#byte, #id)))
            }
            Way::Literal(text) => {
                let (length, text) = (number(text.len()), Literal::byte_string(text));
                (quote!(Literal<#length>), quote!(literal(#text, #id)))
            }
            Way::Scanned(_) => {
                let scan = scan_name(token, &self.names[token]);
                (quote!(Scanned<super::__lexer::#scan>), quote!(scanned(super::__lexer::#scan)))
            }
        };
        let (ty, value) = (quote!(__ll1::lexer::#ty), quote!(__ll1::lexer::#value));
        if self.soft[token].is_empty() {
            return (ty, value);
        }
        let keywords = self.soft[token].iter().copied().map(number);
        (
            quote!(__ll1::lexer::Soft<#ty>),
            quote!(__ll1::lexer::or_soft(#value, #id, &[#(#keywords),*])),
        )
    }
}

/// The user's scanner functions are wrapped in the grammar's own module, where their paths resolve.
/// All else is in a module of its own, where no item of the user's can clash with a local.
fn items(
    tokens: &Tokens,
    automaton: &Automaton,
    graph: &Graph,
    plan: &Plan,
    Options { peeks, spans, sites, .. }: Options,
) -> TokenStream {
    let inline = sites <= MAX_INLINE_SITES;
    let mut classes = Classes::default();
    let hot = quote!(#[cfg_attr(not(debug_assertions), inline(always))]);
    let scan_hint = if inline { hot.clone() } else { quote!(#[inline]) };

    let mut scans = Vec::new();
    for (token, way) in plan.ways.iter().enumerate() {
        if let Way::Scanned(first) = way {
            let name = scan_name(token, &tokens.symbol(token));
            let body = Flow::emit(automaton, graph, &mut classes, Goal::End, 0, first);
            let id = number(token);
            scans.push(quote! {
                #[derive(::core::clone::Clone, ::core::marker::Copy)]
                pub(super) struct #name;
                impl Scan for #name {
                    const TOKEN: u16 = #id;
                    #scan_hint
                    fn scan(input: &[u8], mut at: usize, code: u16) -> Option<usize> { #body }
                }
            });
        }
    }

    let scan_arms = plan.ways.iter().enumerate().filter_map(|(token, way)| {
        let pattern = way.first_bytes()?.pattern(true);
        let end = match way {
            Way::Literal(text) if text.len() == 1 => quote!(Some(at + 1)),
            Way::Literal(text) => {
                let (length, text) = (number(text.len()), Literal::byte_string(text));
                quote!(input[at..].starts_with(#text).then_some(at + #length))
            }
            _ => {
                let name = scan_name(token, &tokens.symbol(token));
                quote!(<#name as Scan>::scan(input, at, code as u16))
            }
        };
        Some(quote!(#pattern => #end,))
    });

    let first = plan.codes.complement();
    let modes = automaton.starts.iter().enumerate().map(|(mode, &start)| {
        let body = Flow::emit(automaton, graph, &mut classes, Goal::Match, start, &first);
        let mode = number(mode);
        quote!(#mode => { #body })
    });
    let modes: Vec<TokenStream> = modes.collect();
    let has_modes = automaton.rules.iter().any(|rule| rule.switch.is_some());
    let mut seen = automaton.rules.iter().filter(|rule| !rule.skip);
    let all_late = seen.all(|rule| plan.ways[rule.token].first_bytes().is_some());
    let is_code = classes.test(&plan.codes, &quote!(byte));
    let late = plan.ways.iter().enumerate().flat_map(|(token, way)| {
        let bytes = way.first_bytes().unwrap_or_default().iter();
        bytes.map(move |byte| (number(byte.into()), number(token)))
    });
    let (late_bytes, late_tokens): (Vec<Literal>, Vec<Literal>) = late.unzip();
    let blank_token = number(plan.blank.as_ref().map_or(END, |blank| blank.token));
    let blank = plan.blank.as_ref().map_or(quote!(None), |b| blank(b, &mut classes));

    let codes = plan.ways.iter().enumerate().map(|(token, way)| {
        way.first_bytes().and_then(|bytes| bytes.iter().next()).map_or(LEXED + token, usize::from)
    });
    let tables = tables::tables(automaton, codes);
    let keywords = keywords::constants(automaton);
    let scanners = tables::scanners(tokens, automaton);
    let classes = classes.items();
    let input = if tokens.bytes { quote!([u8]) } else { quote!(str) };
    quote! {
        use self::__lexer::__Lexer;

        #scanners

        #[allow(
            dead_code, unreachable_code, unreachable_patterns, unused_assignments, unused_imports,
            unused_labels, unused_mut, unused_variables,
            clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction
        )]
        mod __lexer {
            use ::core::option::Option::{self, None, Some};
            use super::__ll1::lexer::{self, *};

            pub(super) struct __Lexer;

            impl lexer::Lexer for __Lexer {
                type Input = #input;
                type Context = [u64; 0];
                const NO_CONTEXT: [u64; 0] = [];
                const INLINE: bool = #inline;
                const ALL_BYTE_CODED: bool = #all_late;
                const MODES: bool = #has_modes;
                const SPANS: bool = #spans;
                const PEEKS: bool = #peeks;
                const BLANK: u16 = #blank_token;

                #[inline]
                fn tables() -> &'static Tables { &TABLES }

                #hot
                fn is_code(byte: u8) -> bool { #is_code }

                #hot
                fn token_of(byte: u8) -> u16 {
                    const TOKENS: &[u16; 256] = &{
                        let mut tokens = [u16::MAX; 256];
                        #(tokens[#late_bytes] = #late_tokens;)*
                        tokens
                    };
                    TOKENS[byte as usize]
                }

                fn scan(input: &[u8], at: usize, code: u8) -> Option<usize> {
                    match code { #(#scan_arms)* _ => None }
                }

                #hot
                fn blank(input: &[u8], mut at: usize) -> Option<usize> { #blank }

                #hot
                fn lex(input: &[u8], mut at: usize, mode: u16) -> Match {
                    let start = at;
                    match mode { #(#modes)* _ => Match::Defer }
                }
            }

            #(#scans)*
            #classes
            #keywords
            #tables
        }
    }
}

fn blank(blank: &Blank, classes: &mut Classes) -> TokenStream {
    let opens = classes.test(&blank.first, &quote!(*input.get(at)?));
    // A lone space is common enough to be worth sparing the block scan.
    let rest = (!blank.rest.is_empty()).then(|| {
        let class = classes.name(&blank.rest);
        let run = if blank.rest.contains(b' ') { quote!(run_indented) } else { quote!(run) };
        quote!(if has::<#class>(*input.get(at)?) { at = #run::<#class>(input, at + 1); })
    });
    let unsure = (!blank.unsure.is_empty()).then(|| {
        let goes_on = classes.test(&blank.unsure, &quote!(*input.get(at)?));
        quote!(if #goes_on { return None; })
    });
    quote! {
        if !#opens { return None; }
        at += 1;
        #rest
        #unsure
        Some(at)
    }
}

fn scan_name(token: TokenId, symbol: &str) -> Ident {
    let letters: String = symbol.chars().filter(char::is_ascii_alphanumeric).collect();
    format_ident!("__Ll1Token{token}{letters}")
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// Gathers bytes by their keys.
fn group_bytes<K: Ord>(pairs: impl Iterator<Item = (u8, K)>) -> BTreeMap<K, ByteSet> {
    let mut groups: BTreeMap<K, ByteSet> = BTreeMap::new();
    for (byte, key) in pairs {
        groups.entry(key).or_default().insert(byte);
    }
    groups
}
