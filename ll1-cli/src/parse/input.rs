//! The text to parse, cut into the grammar's tokens.

use std::collections::HashSet;
use std::ops::Range;

use ll1_grammar::bits::TokenSet;
use ll1_grammar::diagnostic::{Diagnostic, Span};
use ll1_grammar::tokens::{END, TokenId, Tokens};
use ll1_runtime::{Error, ErrorKind, LineIndex};

use super::lexeme::{INVALID, Lexeme};
use super::machine::Lexer;

use crate::args::Parse;
use crate::console::{Console, Failure, Outcome, listed};
use crate::encoding::{decode, read_bytes};
use crate::excerpt::Excerpts;
use crate::source::Loaded;
use crate::view::in_order;

/// The most characters of a token that a message shows.
const LONGEST_QUOTE: usize = 40;

pub struct Input {
    name: String,
    bytes: Vec<u8>,
    /// The same offsets as `bytes`, in text that an excerpt can show.
    shown: String,
    /// How many bytes come before any end mark.
    length: usize,
    /// Each token that needs a scanner function, with its start.
    unscanned: Vec<(TokenId, usize)>,
    /// Its tokens, of which the last is the end of input.
    pub lexemes: Vec<Lexeme>,
}

impl Input {
    pub fn read(call: &Parse, loaded: &Loaded, lexer: Lexer) -> Outcome<Input> {
        let (name, bytes) = match &call.input {
            None => ("--text".to_owned(), Ok(call.text.clone().unwrap_or_default().into_bytes())),
            Some(path) if path.as_os_str() == "-" => {
                ("standard input".to_owned(), read_bytes(path))
            }
            Some(path) => (path.display().to_string(), read_bytes(path)),
        };
        let unusable = |why: String| Failure::Unusable(format!("cannot read {name}: {why}"));
        let mut bytes = bytes.map_err(unusable)?;
        // The lexer knows what to do with a byte-order mark in UTF-8.
        let is_plain =
            std::str::from_utf8(&bytes).is_ok() && !bytes.iter().take(2).any(|&byte| byte == 0);
        if !loaded.checked.model.tokens.bytes && !is_plain {
            bytes = decode(bytes).map_err(unusable)?.into_bytes();
        }
        let (shown, length) = (showable(&bytes), bytes.len());
        let mut input =
            Input { name, shown, bytes, length, lexemes: Vec::new(), unscanned: Vec::new() };
        let (mut lexemes, unscanned) = lexer.cut(&input.bytes, |_, _| false);
        // Textbooks end their input with `$`.
        let is_end_mark = |last: &mut Lexeme| last.token == INVALID && input.text(*last) == "$";
        if let Some(mark) = lexemes.pop_if(|last| loaded.source.is_bnf() && is_end_mark(last)) {
            input.length = mark.start;
        }
        input.set_tokens(lexemes, unscanned);
        Ok(input)
    }

    /// Its bytes, without any end mark.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.length]
    }

    /// Says how it is cut, and which of those tokens need a scanner function.
    pub fn set_tokens(&mut self, lexemes: Vec<Lexeme>, unscanned: Vec<(TokenId, usize)>) {
        let end = Lexeme { token: END, start: self.length, end: self.length, is_inserted: false };
        (self.lexemes, self.unscanned) = ([lexemes, vec![end]].concat(), unscanned);
    }

    /// Fails if a token that starts at or before `offset` needs a scanner function.
    pub fn require_no_scanner(&self, tokens: &Tokens, offset: usize) -> Outcome {
        let Some(&(token, start)) = self.unscanned.iter().find(|one| one.1 <= offset) else {
            return Ok(());
        };
        let scanner = tokens.list[token].matchers.iter().find_map(|matcher| matcher.scan.as_ref());
        Err(Failure::Unusable(format!(
            "the token {} is finished by `#[scan({})]`, which is Rust code that this command cannot run",
            self.position_of(start),
            scanner.map(ToString::to_string).unwrap_or_default().replace(' ', ""),
        )))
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
        self.position_of(lexeme.start)
    }

    fn position_of(&self, offset: usize) -> String {
        let (line, column) = LineIndex::new(&self.bytes).line_column(offset);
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
        let is_named = found.start == found.end && found.token != INVALID;
        let text = if is_named { tokens.describe(found.token) } else { self.quote(&[found]) };
        let position = self.position(found);
        let error =
            Diagnostic::error(found.span(), format!("expected {wanted}, found {text} {position}"));
        match found.token {
            INVALID if found.start == found.end => error.note("note", "a lexer mode is still open"),
            INVALID => error.note("note", "this text is no token of the grammar"),
            _ => error,
        }
    }

    /// The machine's error. Where a generated parser would sum up the expected tokens or guess at
    /// the mistake, this lists them all and adds that message as a note.
    pub fn machine_error(&self, tokens: &Tokens, error: &Error) -> Diagnostic {
        let at = |span: Range<usize>| Span {
            first: span.start,
            last: span.end.saturating_sub(1).max(span.start),
        };
        let (span, message) = (error.span(), error.message());
        let lists_tokens = match error.kind() {
            ErrorKind::UnexpectedToken | ErrorKind::UnexpectedEnd => true,
            ErrorKind::InvalidToken => message.starts_with("expected "),
            _ => false,
        };
        let mut diagnostic = if lists_tokens {
            let is_expected =
                |&id: &TokenId| error.expected().contains(&tokens.describe(id).as_str());
            let expected = (0..tokens.list.len()).filter(is_expected).collect();
            let cut = self.lexemes.iter().find(|one| (one.start..one.end) == span);
            let token = match error.kind() {
                ErrorKind::InvalidToken => INVALID,
                _ => cut.map_or(END, |one| one.token),
            };
            let found = Lexeme { token, start: span.start, end: span.end, is_inserted: false };
            let full = self.unexpected(tokens, &expected, found);
            let says_more = !error.expected().iter().all(|name| message.contains(name));
            if says_more && !message.contains("did you mean") {
                full.note("note", format!("in short: {message}"))
            } else {
                full
            }
        } else {
            Diagnostic::error(
                at(span.clone()),
                format!("{message} {}", self.position_of(span.start)),
            )
        };
        if let Some((span, remark)) = error.related() {
            diagnostic = diagnostic.related(at(span), remark);
        }
        match error.suggestion().map(|(span, text)| {
            (self.text(Lexeme { start: span.start, end: span.end, ..self.lexemes[0] }), text)
        }) {
            _ if error.kind() == ErrorKind::TooDeep => diagnostic.help("raise --max-depth"),
            Some((old, new)) if message.contains("did you mean") => {
                diagnostic.help(format!("did you mean `{new}` for `{old}`?"))
            }
            _ => diagnostic,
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
