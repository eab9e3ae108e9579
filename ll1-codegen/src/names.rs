//! Gives names to tokens, sets of tokens and kinds of node, so that functions hold no bare numbers.
//!
//! | Module | Holds | Used as |
//! |---|---|---|
//! | `__token` | terminals | `p.match_tok(token::PLUS)` |
//! | `__next` | patterns for the lookahead | `match p.look() { next::PLUS => … }` |
//! | `__ahead` | patterns for a later token | `match p.peek(1) { ahead::PLUS => … }` |
//! | `__set` | sets of tokens that can follow | `follow.and(set::PLUS_OR_STAR)` |
//! | `__node` | kinds of node | `p.close(mark, node::sum)` |
//!
//! A pattern of several values, such as the first bytes of a name, is a macro: `next::NAME!()`.
//! Only what the functions ask for is declared.

use std::cell::RefCell;

use ll1_grammar::bits::TokenSet;
use ll1_grammar::iter::IteratorExt;
use ll1_grammar::sorted::{Map, Set};
use ll1_grammar::tokens::{END, TokenId, Tokens};
use proc_macro2::{Ident, Literal, Span, TokenStream};

/// The most tokens that an arm lists one by one.
const MAX_LISTED: usize = 6;

/// The most tokens whose names make up that of their set.
const MAX_JOINED: usize = 3;

/// The most tokens that the doc comment of a set lists.
const MAX_DESCRIBED: usize = 40;

/// The names that have been asked for.
pub struct Names {
    tokens: Vec<String>,
    descriptions: Vec<String>,
    /// The name of a rule with this FIRST set.
    firsts: Map<TokenSet, String>,
    /// Whether each token has one code, so that its pattern can be a constant.
    has_one_code: Vec<bool>,
    used: RefCell<Used>,
}

#[derive(Default)]
struct Used {
    terminals: Set<TokenId>,
    /// The name of each set, in whichever modules it is used.
    sets: Map<TokenSet, String>,
    taken: Set<String>,
    next: Set<TokenSet>,
    ahead: Set<TokenSet>,
    follow: Set<TokenSet>,
    nodes: Map<usize, Ident>,
}

/// How the lexer writes what the names stand for.
pub trait Definitions {
    /// A pattern for the lookahead's code if it is one of `tokens`.
    fn codes(&self, tokens: &TokenSet) -> TokenStream;

    /// The type and the value of the terminal that takes `token`.
    fn terminal(&self, token: TokenId) -> (TokenStream, TokenStream);
}

impl Names {
    /// `firsts` holds each rule's name and FIRST set.
    pub fn new<'r>(
        tokens: &Tokens,
        firsts: impl DoubleEndedIterator<Item = (&'r str, &'r TokenSet)>,
        lexer: &dyn Definitions,
    ) -> Self {
        let (ids, mut used) = (0..tokens.list.len(), Used::default());
        let mut names = vec![String::new(); ids.len()];
        // Declared names go first, so that they are the ones to stay as they are.
        let (named, others): (Vec<_>, Vec<_>) =
            ids.clone().partition(|&id| tokens.list[id].name.is_some());
        for id in named.into_iter().chain(others) {
            names[id] = used.unique(token_name(tokens, id));
        }
        let has_one_code = |id| lexer.codes(&TokenSet::from_iter([id])).into_iter().count() == 1;
        Names {
            tokens: names,
            descriptions: ids.clone().map(|id| tokens.describe(id)).collect_vec(),
            firsts: firsts.rev().map(|(name, first)| (first.clone(), upper_case(name))).collect(),
            has_one_code: ids.map(has_one_code).collect_vec(),
            used: RefCell::new(used),
        }
    }

    /// The terminal that takes a token.
    pub fn terminal(&self, token: TokenId) -> TokenStream {
        self.used.borrow_mut().terminals.insert(token);
        let name = ident(&self.tokens[token]);
        code!(__token::#name)
    }

    /// A pattern for a lookahead that is one of `tokens`.
    pub fn pattern(&self, tokens: &TokenSet) -> TokenStream {
        let parts = parts(tokens).into_iter().map(|part| {
            let is_constant = only(&part).is_some_and(|token| self.has_one_code[token]);
            let name = self.name(&part);
            self.used.borrow_mut().next.insert(part);
            if is_constant { code!(__next::#name) } else { code!(__next::#name!()) }
        });
        code!(#(#parts)|*)
    }

    /// A pattern for a token after the lookahead that is one of `tokens`.
    pub fn peeked(&self, tokens: &TokenSet) -> TokenStream {
        let parts = parts(tokens).into_iter().map(|part| {
            let (name, is_constant) = (self.name(&part), only(&part).is_some());
            self.used.borrow_mut().ahead.insert(part);
            if is_constant { code!(__ahead::#name) } else { code!(__ahead::#name!()) }
        });
        code!(#(#parts)|*)
    }

    /// `tokens` as a `Follow`.
    pub fn set(&self, tokens: &TokenSet) -> TokenStream {
        let name = self.name(tokens);
        self.used.borrow_mut().follow.insert(tokens.clone());
        code!(__set::#name)
    }

    /// The number of a kind of node, which is declared as `name`.
    pub fn node(&self, kind: usize, name: impl FnOnce() -> Ident) -> TokenStream {
        let nodes = &mut self.used.borrow_mut().nodes;
        if !nodes.contains_key(&kind) {
            let mut name = name();
            while nodes.values().any(|other| *other == name) {
                name = quote::format_ident!("{name}_");
            }
            nodes.insert(kind, name);
        }
        let name = &nodes[&kind];
        code!(__node::#name)
    }

    fn name(&self, tokens: &TokenSet) -> Ident {
        if let Some(token) = only(tokens) {
            return ident(&self.tokens[token]);
        }
        let used = &mut *self.used.borrow_mut();
        if !used.sets.contains_key(tokens) {
            let members: Vec<&str> = tokens.iter().map(|token| &*self.tokens[token]).collect_vec();
            let name = used.unique(match self.firsts.get(tokens) {
                _ if members.is_empty() => "EMPTY".to_owned(),
                _ if members.len() <= MAX_JOINED => members.join("_OR_"),
                Some(rule) => format!("FIRST_OF_{rule}"),
                None => format!("{}_OR_{}_OTHERS", members[0], members.len() - 1),
            });
            used.sets.insert(tokens.clone(), name);
        }
        ident(&used.sets[tokens])
    }

    /// The modules that declare all the names asked for so far. A `Follow` has this many `words`.
    pub fn items(&self, lexer: &dyn Definitions, words: usize) -> TokenStream {
        let (terminals, next, ahead, follow, nodes) = {
            let used = self.used.borrow();
            let Used { terminals, next, ahead, follow, nodes, .. } = &*used;
            (terminals.clone(), next.clone(), ahead.clone(), follow.clone(), nodes.clone())
        };
        let terminals = terminals.into_iter().map(|token| {
            let (name, (ty, value)) = (ident(&self.tokens[token]), lexer.terminal(token));
            code!(pub(super) const #name: #ty = #value;)
        });
        let next = next.iter().map(|tokens| self.declare_pattern(tokens, &lexer.codes(tokens)));
        let ahead = ahead.iter().map(|tokens| self.declare_pattern(tokens, &ids(tokens)));
        let follow = follow.iter().map(|tokens| {
            let (doc, name) = (self.doc(tokens), self.name(tokens));
            let words = (0..words).map(|index| Literal::u64_unsuffixed(tokens.word(index)));
            code!(#doc pub(super) const #name: super::__Follow = super::__ll1::Follow([#(#words),*]);)
        });
        let nodes = nodes.into_iter().map(|(kind, name)| {
            let kind = Literal::usize_unsuffixed(kind);
            code!(pub(super) const #name: u16 = #kind;)
        });
        let modules = [
            ("__token", " What `match_tok` takes.", terminals.collect_tokens()),
            (
                "__next",
                " The values of the lookahead: a token's first byte if that tells the token.",
                next.collect_tokens(),
            ),
            ("__ahead", " The values of the tokens after the lookahead.", ahead.collect_tokens()),
            ("__set", " Sets of tokens that can come next, as bits.", follow.collect_tokens()),
            ("__node", " The kinds of node.", nodes.collect_tokens()),
        ];
        let modules = modules.into_iter().filter(|(.., items)| !items.is_empty());
        let modules = modules.map(|(name, doc, items)| {
            let imports = (name == "__token").then(|| code!(use super::__ll1;));
            let name = ident(name);
            code! {
                #[doc = #doc]
                #[allow(unused, non_upper_case_globals, clippy::all, clippy::pedantic, clippy::nursery)]
                mod #name { #imports #items }
            }
        });
        modules.collect_tokens()
    }

    fn declare_pattern(&self, tokens: &TokenSet, pattern: &TokenStream) -> TokenStream {
        let (doc, name) = (self.doc(tokens), self.name(tokens));
        if only(tokens).is_some() && pattern.clone().into_iter().count() == 1 {
            return code!(pub(super) const #name: u16 = #pattern;);
        }
        code!(#doc macro_rules! #name { () => { #pattern }; } pub(super) use #name;)
    }

    /// A doc comment with the members of a set whose name does not give them all.
    fn doc(&self, tokens: &TokenSet) -> Option<TokenStream> {
        let members: Vec<&str> =
            tokens.iter().map(|token| &*self.descriptions[token]).collect_vec();
        (MAX_JOINED + 1..=MAX_DESCRIBED).contains(&members.len()).then(|| {
            let doc = format!(" {}", members.join(", "));
            code!(#[doc = #doc])
        })
    }
}

impl Used {
    fn unique(&mut self, name: String) -> String {
        let mut numbered = (2..).map(|number| format!("{name}_{number}"));
        let free =
            std::iter::once(name.clone()).chain(&mut numbered).find(|it| !self.taken.contains(it));
        let free = free.unwrap_or_default();
        self.taken.insert(free.clone());
        free
    }
}

/// A pattern for the ids of these tokens.
pub fn ids(tokens: &TokenSet) -> TokenStream {
    let ids = tokens.iter().map(Literal::usize_unsuffixed);
    code!(#(#ids)|*)
}

/// Each token alone, or else all as one set.
fn parts(tokens: &TokenSet) -> Vec<TokenSet> {
    if tokens.iter().nth(MAX_LISTED).is_some() {
        return vec![tokens.clone()];
    }
    tokens.iter().map(|token| TokenSet::from_iter([token])).collect_vec()
}

fn only(tokens: &TokenSet) -> Option<TokenId> {
    let mut all = tokens.iter();
    all.next().filter(|_| all.next().is_none())
}

fn ident(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}

/// A token's declared name in upper case, or one made from its text: `IF`, `PLUS`, `MINUS_GREATER`.
fn token_name(tokens: &Tokens, id: TokenId) -> String {
    match (&tokens.list[id].name, &tokens.list[id].literal) {
        _ if id == END => "END_OF_INPUT".to_owned(),
        (Some(name), _) => upper_case(name),
        (None, Some(text)) => upper_case(&String::from_utf8_lossy(&text[..text.len().min(24)])),
        (None, None) => "SKIPPED".to_owned(),
    }
}

/// An identifier of ASCII capitals that stands for `text`.
fn upper_case(text: &str) -> String {
    let mut words: Vec<String> = Vec::new();
    let mut in_word = false;
    for c in text.chars() {
        let is_letter = c.is_ascii_alphanumeric() || c == '_' && in_word;
        match words.last_mut() {
            Some(word) if is_letter && in_word => word.push(c.to_ascii_uppercase()),
            _ if is_letter => words.push(c.to_ascii_uppercase().into()),
            _ => {
                words.push(mark_name(c).map_or_else(|| format!("U{:04X}", c as u32), String::from))
            }
        }
        in_word = is_letter;
    }
    let name = words.join("_");
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name } else { format!("TEXT_{name}") }
}

fn mark_name(mark: char) -> Option<&'static str> {
    const MARKS: &str = "\t\n\r !\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~";
    const NAMES: &str = "TAB LF CR SPACE BANG QUOTE HASH DOLLAR PERCENT AMPERSAND APOSTROPHE L_PAREN \
        R_PAREN STAR PLUS COMMA MINUS DOT SLASH COLON SEMICOLON LESS EQUALS GREATER QUESTION AT \
        L_BRACKET BACKSLASH R_BRACKET CARET UNDERSCORE BACKTICK L_BRACE BAR R_BRACE TILDE";
    NAMES.split(' ').nth(MARKS.find(mark)?)
}
