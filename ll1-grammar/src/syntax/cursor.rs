//! Numbered Rust tokens, and a position among them.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

use super::Name;
use crate::code::Code;
use crate::diagnostic::{Diagnostic, Span};
use crate::iter::IteratorExt;
use crate::limits;
use crate::tokens::Pattern;

/// A value, or the syntax error in its place.
pub type Read<T> = Result<T, Box<Diagnostic>>;

/// A Rust token or group. Its places are indexes into the list of Rust spans.
pub struct Tree {
    pub token: TokenTree,
    pub span: Span,
    /// A group's contents, unless it is a block or nests too deeply to be read.
    pub inner: Option<Vec<Tree>>,
    /// An identifier's text, kept since the compiler is slow to give it.
    word: String,
}

/// Gives each token a place. Any invisible groups among them must have been [`ungrouped`].
pub fn number(tokens: Vec<TokenTree>, places: &mut Vec<proc_macro2::Span>) -> Vec<Tree> {
    number_at(tokens, places, 0)
}

/// The tokens, with the contents of each invisible group that `macro_rules!` made in its place.
pub fn ungrouped(tokens: TokenStream) -> Vec<TokenTree> {
    let (mut flat, mut open) = (Vec::new(), vec![tokens.into_iter()]);
    while let Some(tokens) = open.last_mut() {
        match tokens.next() {
            None => drop(open.pop()),
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::None => {
                open.push(group.stream().into_iter());
            }
            Some(token) => flat.push(token),
        }
    }
    flat
}

fn number_at(
    tokens: Vec<TokenTree>,
    places: &mut Vec<proc_macro2::Span>,
    depth: usize,
) -> Vec<Tree> {
    let mut trees: Vec<Tree> = Vec::new();
    for token in tokens {
        let (first, mut inner, mut word) = (places.len(), None, String::new());
        match &token {
            TokenTree::Group(group) => {
                places.push(group.span_open());
                let readable = match group.delimiter() {
                    Delimiter::Brace => depth == 0 && opens_declarations(&trees),
                    _ => depth <= limits::NESTING,
                };
                inner = readable.then(|| number_at(ungrouped(group.stream()), places, depth + 1));
                places.push(group.span_close());
            }
            TokenTree::Ident(ident) => {
                word = ident.to_string();
                places.push(ident.span());
            }
            other => places.push(other.span()),
        }
        trees.push(Tree { token, span: Span { first, last: places.len() - 1 }, inner, word });
    }
    trees
}

/// Whether a brace after `before` may be the body of `mode` or `extern`, and not a block.
fn opens_declarations(before: &[Tree]) -> bool {
    let mut line =
        before.iter().rev().take_while(|tree| !tree.is(';') && !tree.is_group(Delimiter::Brace));
    line.any(|tree| tree.word == "mode" || tree.word == "extern")
}

impl Tree {
    pub fn is(&self, punct: char) -> bool {
        matches!(&self.token, TokenTree::Punct(p) if p.as_char() == punct)
    }

    pub fn is_word(&self, word: &str) -> bool {
        self.word == word
    }

    pub fn is_ident(&self) -> bool {
        !self.word.is_empty()
    }

    pub fn is_group(&self, delimiter: Delimiter) -> bool {
        matches!(&self.token, TokenTree::Group(group) if group.delimiter() == delimiter)
    }

    /// What a string literal matches: a raw one is a pattern.
    pub fn pattern(&self) -> Option<Pattern> {
        let TokenTree::Literal(literal) = &self.token else { return None };
        let text = literal.to_string();
        let bytes = match syn::Lit::new(literal.clone()) {
            syn::Lit::Str(string) if string.suffix().is_empty() => string.value().into_bytes(),
            syn::Lit::ByteStr(string) if string.suffix().is_empty() => string.value(),
            _ => return None,
        };
        Some(if text.starts_with('r') || text.starts_with("br") {
            Pattern::Regex(String::from_utf8_lossy(&bytes).into_owned())
        } else {
            Pattern::Literal(bytes)
        })
    }

    /// What stands between a group's brackets.
    pub fn contents(&self) -> Code {
        let tokens = match &self.token {
            TokenTree::Group(group) => group.stream(),
            _ => TokenStream::new(),
        };
        Code { tokens, span: self.span }
    }

    /// A cursor over a group's contents.
    pub fn enter(&self) -> Read<Cursor<'_>> {
        let end = Span { first: self.span.last, last: self.span.last };
        self.inner
            .as_deref()
            .map(|trees| Cursor::new(trees, end))
            .ok_or_else(|| too_nested(self.span))
    }
}

/// The error for passing [`limits::NESTING`].
pub fn too_nested(span: Span) -> Box<Diagnostic> {
    let message = format!("this nests past the limit of {} levels", limits::NESTING);
    Diagnostic::error(span, message).help("move the inner part to a rule of its own").into()
}

/// The tokens of `trees` as code, with `empty` for a span if there are none.
pub fn code(trees: &[Tree], empty: Span) -> Code {
    let span =
        trees.first().zip(trees.last()).map_or(empty, |(first, last)| first.span.to(last.span));
    Code { tokens: trees.iter().map(|tree| tree.token.clone()).collect_tokens(), span }
}

/// A position in a run of trees.
#[derive(Clone)]
pub struct Cursor<'a> {
    rest: &'a [Tree],
    /// The last tree taken.
    pub last: Span,
    /// Where an error is shown when no tree is left.
    end: Span,
}

impl<'a> Cursor<'a> {
    pub fn new(trees: &'a [Tree], end: Span) -> Self {
        Cursor { rest: trees, last: trees.first().map_or(end, |tree| tree.span), end }
    }

    pub fn rest(&self) -> &'a [Tree] {
        self.rest
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    /// The next tree's span.
    pub fn span(&self) -> Span {
        self.rest.first().map_or(self.end, |tree| tree.span)
    }

    /// Whether there is a tree `ahead` places on, and `test` holds for it.
    pub fn sees(&self, ahead: usize, test: impl FnOnce(&Tree) -> bool) -> bool {
        self.rest.get(ahead).is_some_and(test)
    }

    /// Whether the two characters of `pair` stand `ahead` places on with no space between them.
    pub fn sees_pair(&self, ahead: usize, pair: [char; 2]) -> bool {
        let joined = |tree: &Tree| matches!(&tree.token, TokenTree::Punct(p) if p.spacing() == Spacing::Joint);
        self.sees(ahead, |tree| tree.is(pair[0]) && joined(tree))
            && self.sees(ahead + 1, |tree| tree.is(pair[1]))
    }

    /// Takes up to `count` trees.
    pub fn take(&mut self, count: usize) -> &'a [Tree] {
        let (taken, rest) = self.rest.split_at(count.min(self.rest.len()));
        self.rest = rest;
        self.last = taken.last().map_or(self.last, |tree| tree.span);
        taken
    }

    pub fn take_if(&mut self, test: impl FnOnce(&Tree) -> bool) -> Option<&'a Tree> {
        self.sees(0, test).then(|| &self.take(1)[0])
    }

    pub fn eat(&mut self, punct: char) -> bool {
        self.take_if(|tree| tree.is(punct)).is_some()
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.take_if(|tree| tree.is_word(word)).is_some()
    }

    pub fn eat_pair(&mut self, pair: [char; 2]) -> bool {
        self.sees_pair(0, pair) && !self.take(2).is_empty()
    }

    pub fn expect(&mut self, punct: char) -> Read<()> {
        if self.eat(punct) { Ok(()) } else { Err(self.expected(&format!("`{punct}`"))) }
    }

    /// Fails if anything is left, saying that `what` should have come.
    pub fn finish(&self, what: &str) -> Read<()> {
        if self.is_empty() { Ok(()) } else { Err(self.expected(what)) }
    }

    pub fn expected(&self, what: &str) -> Box<Diagnostic> {
        Diagnostic::error(self.span(), format!("expected {what}")).into()
    }

    /// Takes `pub` or `pub(…)` if one comes next.
    pub fn visibility(&mut self) -> &'a [Tree] {
        let public = self.sees(0, |tree| tree.is_word("pub"));
        let restricted = public && self.sees(1, |tree| tree.is_group(Delimiter::Parenthesis));
        self.take(usize::from(public) + usize::from(restricted))
    }

    /// Takes any identifier or keyword.
    pub fn name(&mut self, what: &str) -> Read<Name> {
        let tree = self.take_if(Tree::is_ident).ok_or_else(|| self.expected(what))?;
        Ok(Name { text: tree.word.trim_start_matches("r#").to_owned(), span: tree.span })
    }

    /// Takes the Rust before the first of `stops` that is outside angle brackets, or all of it.
    pub fn rust_until(&mut self, stops: &[char], what: &str) -> Read<Code> {
        let (mut length, mut depth) = (0, 0_usize);
        while let Some(tree) = self.rest.get(length) {
            if self.sees_pair(length, ['-', '>']) {
                length += 1;
            } else if depth == 0 && stops.iter().any(|&stop| tree.is(stop)) {
                break;
            } else if tree.is('<') {
                depth += 1;
            } else if tree.is('>') {
                depth = depth.saturating_sub(1);
            }
            length += 1;
        }
        if length == 0 {
            return Err(self.expected(what));
        }
        if depth > 0 {
            return Err(self.expected(&format!("{what}, but a `<` in this one is not closed")));
        }
        Ok(code(self.take(length), self.end))
    }

    /// Reads a list with commas up to `close`, which it takes, or else to the end.
    pub fn list<T>(
        &mut self,
        close: Option<char>,
        mut one: impl FnMut(&mut Self) -> Read<T>,
    ) -> Read<Vec<T>> {
        let closed = |cursor: &mut Self| match close {
            Some(close) => cursor.eat(close),
            None => cursor.is_empty(),
        };
        let mut list = Vec::new();
        while !closed(self) {
            list.push(one(self)?);
            if closed(self) {
                break;
            }
            if !self.eat(',') {
                return Err(self.expected(&format!("`,` or `{}`", close.unwrap_or(')'))));
            }
        }
        Ok(list)
    }
}
