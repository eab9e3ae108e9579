//! Turns a lexer's automaton into Rust.
//!
//! A token that its first byte identifies is *byte-coded*: decisions match on that byte, and the
//! token is scanned when the parser takes it. Any other is lexed as soon as it is the lookahead.

mod byte_set;
mod chars;
mod complete;
mod contextual;
mod flow;
mod graph;
mod items;
mod keywords;
mod plan;
mod short;
mod tables;

use ll1_grammar::Verdict;
use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::lexer::Automaton;
use ll1_grammar::tokens::{END, TokenId, Tokens};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::format_ident;

use graph::Graph;
use plan::{Plan, Way};

/// What is added to a token to make its code, unless it is byte-coded.
const LEXED: usize = 256;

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
    graph: Graph,
    plan: Plan,
    options: Options,
    names: Vec<String>,
    soft: Vec<Vec<TokenId>>,
}

impl Lexer {
    /// Plans the lexer for `automaton`, which was built from `tokens`.
    pub fn new(tokens: &Tokens, automaton: &Automaton, options: Options) -> Self {
        let graph = Graph::new(automaton);
        let plan = Plan::new(tokens, automaton, &graph, options.eager);
        let names = (0..tokens.list.len()).map(|token| tokens.symbol(token)).collect_vec();
        let soft = tokens.list.iter().map(|token| token.soft.clone()).collect_vec();
        Self { graph, plan, options, names, soft }
    }

    /// The type `__Lexer` and all that it needs, for a module in which `__ll1` is the runtime's
    /// `private`. `methods` are more of its methods.
    pub fn items(&self, verdict: &Verdict, methods: &TokenStream) -> TokenStream {
        items::items(verdict, &self.graph, &self.plan, self.options, methods)
    }

    /// A pattern for the codes of exactly these tokens.
    pub fn pattern(&self, tokens: &[TokenId]) -> TokenStream {
        let mut codes: Vec<usize> = Vec::new();
        for &token in tokens {
            match self.plan.ways[token].first_bytes() {
                Some(bytes) => codes.push_all(bytes.iter().map(usize::from)),
                None => codes.push(LEXED + token),
            }
        }
        codes.sort_unstable();
        codes.dedup();
        let ranges = codes.chunk_by(|a, b| a + 1 == *b).map(|run| {
            let (first, last) = (number(run[0]), number(run[run.len() - 1]));
            if run.len() == 1 { tokens!(#first) } else { tokens!(#first..=#last) }
        });
        tokens!(#(#ranges)|*)
    }

    /// Whether `token` is lexed as soon as it is the lookahead, and no other token can stand for it.
    pub fn is_lexed_ahead(&self, token: TokenId) -> bool {
        token != END && matches!(self.plan.ways[token], Way::Lexed) && self.soft[token].is_empty()
    }

    /// The type and the value of the terminal that takes `token` or one of its soft keywords, for a
    /// module beside the lexer's.
    pub fn terminal(&self, token: TokenId) -> (TokenStream, TokenStream) {
        let id = number(token);
        let (ty, value) = match &self.plan.ways[token] {
            _ if token == END => (tokens!(End), tokens!(end())),
            Way::Lexed => (tokens!(Lexed), tokens!(lexed(#id))),
            Way::Literal(text) if text.len() == 1 => {
                let byte = Literal::byte_character(text[0]);
                (tokens!(Byte), tokens!(byte(#byte, #id)))
            }
            Way::Literal(text) => {
                let (length, text) = (number(text.len()), Literal::byte_string(text));
                (tokens!(Literal<#length>), tokens!(literal(#text, #id)))
            }
            Way::Scanned(_) => {
                let scan = scan_name(token, &self.names[token]);
                (tokens!(Scanned<super::__lexer::#scan>), tokens!(scanned(super::__lexer::#scan)))
            }
        };
        let (ty, value) = (tokens!(__ll1::lexer::#ty), tokens!(__ll1::lexer::#value));
        if self.soft[token].is_empty() {
            return (ty, value);
        }
        let keywords = self.soft[token].iter().copied().map(number);
        (
            tokens!(__ll1::lexer::Soft<#ty>),
            tokens!(__ll1::lexer::or_soft(#value, #id, &[#(#keywords),*])),
        )
    }
}

fn scan_name(token: TokenId, symbol: &str) -> Ident {
    let letters: String = symbol.chars().filter(char::is_ascii_alphanumeric).collect();
    format_ident!("__Ll1Token{token}{letters}")
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}
