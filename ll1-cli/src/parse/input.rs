//! The text to parse, cut into the grammar's tokens.

use std::collections::HashSet;
use std::io::Read;

use ll1_grammar::bits::TokenSet;
use ll1_grammar::diagnostic::{Diagnostic, Span};
use ll1_grammar::tokens::{END, TokenId, Tokens};
use ll1_runtime::LineIndex;

use crate::args::Parse;
use crate::console::{Console, Failure, Outcome, listed};
use crate::encoding::decode;
use crate::excerpt::Excerpts;
use crate::source::Loaded;
use crate::view::in_order;

/// The id of text that is no token.
pub const INVALID: TokenId = TokenId::MAX;

/// The most characters of a token that a message shows.
const LONGEST_QUOTE: usize = 40;

/// One token of the input.
#[derive(Clone, Copy)]
pub struct Lexeme {
    pub token: TokenId,
    pub start: usize,
    pub end: usize,
}

impl Lexeme {
    /// A token that recovery supposes before this one.
    pub fn supposed(self, token: TokenId) -> Lexeme {
        Lexeme { token, start: self.start, end: self.start }
    }

    pub fn is_supposed(self) -> bool {
        self.start == self.end && self.token != END && self.token != INVALID
    }

    pub fn span(self) -> Span {
        Span { first: self.start, last: self.end.saturating_sub(1).max(self.start) }
    }
}

pub struct Input {
    name: String,
    bytes: Vec<u8>,
    /// The same offsets as `bytes`, in text that an excerpt can show.
    shown: String,
    /// Its tokens, of which the last is the end of input.
    pub lexemes: Vec<Lexeme>,
}

impl Input {
    pub fn read(call: &Parse, loaded: &Loaded) -> Outcome<Input> {
        let (name, bytes) = match &call.input {
            None => ("--text".to_owned(), Ok(call.text.clone().unwrap_or_default().into_bytes())),
            Some(path) if path.as_os_str() == "-" => {
                let mut bytes = Vec::new();
                let read = std::io::stdin().read_to_end(&mut bytes);
                ("standard input".to_owned(), read.map(|_| bytes))
            }
            Some(path) => (path.display().to_string(), std::fs::read(path)),
        };
        let unusable = |why: String| Failure::Unusable(format!("cannot read {name}: {why}"));
        let mut bytes = bytes.map_err(|error| unusable(error.to_string()))?;
        // The lexer knows what to do with a byte-order mark in UTF-8.
        let is_plain =
            std::str::from_utf8(&bytes).is_ok() && !bytes.iter().take(2).any(|&byte| byte == 0);
        if !loaded.checked.model.tokens.bytes && !is_plain {
            bytes = decode(bytes).map_err(unusable)?.into_bytes();
        }
        let mut input = Input { name, shown: showable(&bytes), bytes, lexemes: Vec::new() };
        input.cut(loaded)?;
        Ok(input)
    }

    fn cut(&mut self, loaded: &Loaded) -> Outcome {
        let tokens = &loaded.checked.model.tokens;
        for piece in loaded.automaton.cut(&self.bytes) {
            let (start, end) = (piece.span.start, piece.span.end);
            let lexeme = Lexeme { token: piece.token.unwrap_or(INVALID), start, end };
            let matchers = piece.token.map_or(&[][..], |token| &tokens.list[token].matchers);
            if let Some(scanner) = matchers.iter().find_map(|matcher| matcher.scan.as_ref()) {
                return Err(Failure::Unusable(format!(
                    "the token {} is finished by `#[scan({})]`, which is Rust code that this command cannot run",
                    self.position(lexeme),
                    scanner.to_string().replace(' ', ""),
                )));
            }
            self.lexemes.extend((!piece.skip).then_some(lexeme));
        }
        // Textbooks end their input with `$`.
        let is_end_mark = |last: &Lexeme| last.token == INVALID && self.text(*last) == "$";
        if loaded.source.is_bnf() && self.lexemes.last().is_some_and(is_end_mark) {
            self.lexemes.pop();
        }
        self.lexemes.push(Lexeme { token: END, start: self.bytes.len(), end: self.bytes.len() });
        Ok(())
    }

    /// A token's text, with control characters and stray bytes escaped.
    pub fn text(&self, lexeme: Lexeme) -> String {
        let mut text = String::new();
        for chunk in self.bytes[lexeme.start..lexeme.end].utf8_chunks() {
            for c in chunk.valid().chars() {
                if c.is_control() { text.extend(c.escape_default()) } else { text.push(c) }
            }
            text += &chunk.invalid().escape_ascii().to_string();
        }
        text
    }

    /// The text of some tokens in backticks, cut short if it is long.
    pub fn quote(&self, lexemes: &[Lexeme]) -> String {
        let words = lexemes.iter().take(LONGEST_QUOTE).map(|&lexeme| self.text(lexeme));
        let text = words.collect::<Vec<_>>().join(" ");
        match text.char_indices().nth(LONGEST_QUOTE) {
            Some((end, _)) => format!("`{}…`", &text[..end]),
            None if text.is_empty() => "end of input".to_owned(),
            None => format!("`{text}`"),
        }
    }

    pub fn position(&self, lexeme: Lexeme) -> String {
        let (line, column) = LineIndex::new(&self.bytes).line_column(lexeme.start);
        format!("at line {line}, column {column}")
    }

    /// The error for `found` where only `expected` could come.
    pub fn unexpected(&self, tokens: &Tokens, expected: &TokenSet, found: Lexeme) -> Diagnostic {
        let mut names: Vec<String> =
            in_order(expected).map(|token| tokens.describe(token)).collect();
        // Several tokens may share a label.
        let mut seen = HashSet::new();
        names.retain(|name| seen.insert(name.clone()));
        let wanted = if names.is_empty() { "nothing".to_owned() } else { listed(&names, "or") };
        let (text, position) = (self.quote(&[found]), self.position(found));
        let error =
            Diagnostic::error(found.span(), format!("expected {wanted}, found {text} {position}"));
        match found.token {
            INVALID if found.start == found.end => error.note("note", "a lexer mode is still open"),
            INVALID => error.note("note", "this text is no token of the grammar"),
            _ => error,
        }
    }

    /// Prints errors in the input on standard error.
    pub fn report(&self, errors: &[Diagnostic], console: &mut Console) {
        let excerpts = Excerpts { path: &self.name, text: &self.shown, places: None };
        for error in errors {
            console.remark(excerpts.render(error, console.error_colour));
        }
    }
}

/// Replaces each stray byte by `?`, and each carriage return that ends a line alone by a line feed.
fn showable(bytes: &[u8]) -> String {
    let mut shown = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        let lines: Vec<String> =
            chunk.valid().split("\r\n").map(|part| part.replace('\r', "\n")).collect();
        shown += &lines.join("\r\n");
        shown.extend(chunk.invalid().iter().map(|_| '?'));
    }
    shown
}
