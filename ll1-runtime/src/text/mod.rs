//! Tokens from text, by way of a generated lexer.
//!
//! Generated code finds every token that needs no going back. Whenever it would have to, or finds
//! nothing, it defers to the tables, which also serve errors and recovery.

mod keywords;
mod peek;
mod reader;
mod tables;
mod terminals;

pub use keywords::{Keyword, Keywords};
pub use tables::{Rule, Scanner, State, Switch, Tables};
pub use terminals::{Scan, byte, end, lexed, literal, or_soft, scanned};

use core::ops::Range;

use crate::feed::{END, Feed, INVALID, Lexeme, NOTHING};
use peek::Peeked;
use reader::{Cursor, Modes, Reader, Source};

/// What is added to a token to make its code, unless its first byte serves.
const LEXED: u16 = 256;

/// The generated part of a lexer.
pub trait Lexer {
    /// `str` or `[u8]`.
    type Input: Input + ?Sized;

    /// Whether each place that takes a token has its own copy of the quickest way to the next.
    const INLINE: bool;

    /// Whether every token has a byte as its code, so that lexing ahead is rare.
    const ALL_LATE: bool;

    /// Whether there are modes besides the outer one.
    const MODES: bool;

    /// Whether the parser ever asks where the last token ended.
    const SPANS: bool;

    /// Whether the parser peeks.
    const PEEKS: bool;

    /// The skipped token that [`blank`](Self::blank) finds.
    const BLANK: u16;

    /// The whole automaton.
    fn tables() -> &'static Tables;

    /// Whether a lookahead that starts with `byte` has it as its code.
    fn is_code(byte: u8) -> bool;

    /// The token that such a code stands for, or [`INVALID`].
    fn token_of(byte: u8) -> u16;

    /// The end of the [`BLANK`](Self::BLANK) at `at`, if one is there and is quick to find.
    fn blank(input: &[u8], at: usize) -> Option<usize>;

    /// The longest match at `at`, whose byte is not a code.
    fn lex(input: &[u8], at: usize, mode: u16) -> Match;
}

/// What generated code found, with where it ends.
#[derive(Clone, Copy)]
pub enum Match {
    /// This token.
    Token(u16, usize),
    /// This skipped token.
    Skip(u16, usize),
    /// The rule with this index, which has a scanner function or changes the mode.
    Rule(u16, usize),
    /// The tables must decide.
    Defer,
}

/// A token, its end, and whether it is skipped, as two fields so that it is returned in registers.
#[derive(Clone, Copy, Default)]
struct Piece(u32, usize);

impl Piece {
    #[inline(always)]
    fn new(token: u16, end: usize, skip: bool) -> Self {
        Self(u32::from(token) | u32::from(skip) << 16, end)
    }

    #[inline(always)]
    fn parts(self) -> (u16, usize, bool) {
        (self.0 as u16, self.1, self.0 >> 16 != 0)
    }
}

/// Told of every piece of the input in turn, by its token and its end.
pub trait Leaves {
    /// A token was taken, or was dropped by [`Feed::seek`], in which case it may be [`INVALID`].
    fn token(&mut self, token: u16, end: usize);

    /// Skipped text was passed. A byte-order mark is [`END`].
    fn skipped(&mut self, token: u16, end: usize);
}

impl Leaves for () {
    #[inline(always)]
    fn token(&mut self, _: u16, _: usize) {}

    #[inline(always)]
    fn skipped(&mut self, _: u16, _: usize) {}
}

/// What a lexer reads.
pub trait Input: 'static {
    /// Its bytes.
    fn bytes(&self) -> &[u8];

    /// A part of it, which is empty if `range` does not fit.
    fn part(&self, range: Range<usize>) -> &Self;

    /// Itself, if it is text.
    fn as_text(&self) -> Option<&str>;
}

impl Input for str {
    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        self.as_bytes()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn part(&self, range: Range<usize>) -> &Self {
        self.get(range).unwrap_or_default()
    }

    #[inline]
    fn as_text(&self) -> Option<&str> {
        Some(self)
    }
}

impl Input for [u8] {
    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        self
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn part(&self, range: Range<usize>) -> &Self {
        self.get(range).unwrap_or_default()
    }

    #[inline]
    fn as_text(&self) -> Option<&str> {
        None
    }
}

/// The tokens that the lexer `L` finds in an input, reported to `S` as they pass.
pub struct Text<'input, L: Lexer, S = ()> {
    input: &'input L::Input,
    look: u16,
    start: usize,
    /// The end of the lookahead, if its code is not a byte.
    end: usize,
    last_end: usize,
    /// The true code, while the lookahead is hidden.
    hidden: Option<u16>,
    /// The modes after the lookahead, or before it if it is invalid.
    modes: Modes,
    reader: Reader<'input>,
    peeked: Option<Peeked>,
    /// Nothing from here on has been peeked at.
    peeked_until: usize,
    sink: S,
}

impl<'input, L: Lexer, S: Leaves> Text<'input, L, S> {
    /// A text that has no lookahead until [`begin`](Self::begin). Modes may nest `max_depth` deep.
    #[inline(always)]
    pub fn new(input: &'input L::Input, max_depth: usize, sink: S) -> Self {
        let source = Source { bytes: input.bytes(), text: input.as_text() };
        Self {
            input,
            look: INVALID,
            start: 0,
            end: 0,
            last_end: 0,
            hidden: None,
            modes: Modes::new(),
            reader: Reader::new(L::tables(), source, max_depth),
            peeked: None,
            peeked_until: 0,
            sink,
        }
    }

    /// Finds the first token. This is a step of its own so that the text is never moved.
    #[inline]
    pub fn begin(&mut self) {
        match self.input.bytes().first() {
            Some(&byte) if byte.is_ascii() && L::is_code(byte) && !L::tables().has_preamble() => {
                self.look = byte.into();
            }
            _ => self.begin_by_lexing(),
        }
    }

    #[inline(never)]
    fn begin_by_lexing(&mut self) {
        let mut start = self.reader.byte_order_mark();
        if start > 0 {
            self.sink.skipped(END, start);
        }
        if let Some((token, end)) = self.reader.preamble(start) {
            self.sink.skipped(token, end);
            start = end;
        }
        self.advance_apart(start);
    }

    /// The sink.
    #[inline]
    pub fn sink(&mut self) -> &mut S {
        &mut self.sink
    }

    /// Gives the sink back.
    #[inline]
    pub fn into_sink(self) -> S {
        self.sink
    }

    /// A part of the input, which is empty if `range` does not fit.
    #[inline]
    pub fn text(&self, range: Range<usize>) -> &'input L::Input {
        self.input.part(range)
    }

    /// The lookahead's text, in a lexer that scans no token late. It is empty for a lookahead that
    /// is hidden or invalid.
    #[inline]
    pub fn next_text(&self) -> &'input L::Input {
        let end = match self.look {
            _ if self.hidden.is_some() => self.start,
            ..LEXED => self.start + usize::from(self.token() != INVALID),
            _ => self.end,
        };
        self.text(self.start..end)
    }

    /// Takes the lookahead, which is `token` and ends at `end`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take(&mut self, token: u16, end: usize) -> &'input L::Input {
        let (input, start) = (self.input, self.start);
        self.sink.token(token, end);
        if L::SPANS {
            self.last_end = end;
        }
        self.advance(end);
        input.part(start..end)
    }

    /// Finds the first lookahead from `at`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self, at: usize) {
        if L::INLINE { self.advance_here(at) } else { self.advance_apart(at) }
    }

    #[inline(never)]
    fn advance_apart(&mut self, at: usize) {
        self.advance_here(at);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance_here(&mut self, at: usize) {
        // All paths end in the same stores, so that the next decision need not load them.
        (self.start, self.look) = match self.glance(at) {
            Ok(found) => found,
            Err(at) if L::ALL_LATE => self.lex_rarely(at),
            Err(at) if L::INLINE => self.lex_apart(at),
            Err(at) => self.lex(at),
        };
    }

    /// Passes a blank and gives the start and code of a lookahead whose code is a byte, or else how
    /// far it came.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn glance(&mut self, at: usize) -> Result<(usize, u16), usize> {
        let input = self.input.bytes();
        let code_at = |at: usize| match input.get(at) {
            Some(&byte) if L::is_code(byte) => Ok((at, u16::from(byte))),
            _ => Err(at),
        };
        if let Ok(found) = code_at(at) {
            return Ok(found);
        }
        let end = L::blank(input, at).ok_or(at)?;
        self.sink.skipped(L::BLANK, end);
        code_at(end)
    }

    #[cold]
    #[inline(never)]
    fn lex_rarely(&mut self, at: usize) -> (usize, u16) {
        // The end comes once in every input, which is often if inputs are short.
        if !L::MODES && at == self.input.bytes().len() {
            self.end = at;
            return (at, LEXED + END);
        }
        self.lex_apart(at)
    }

    #[inline(never)]
    fn lex_apart(&mut self, at: usize) -> (usize, u16) {
        self.lex(at)
    }

    /// The start and code of the first lookahead from `at`, whose byte is not a code.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn lex(&mut self, mut at: usize) -> (usize, u16) {
        let input = self.input.bytes();
        loop {
            let piece = if L::PEEKS && at < self.peeked_until {
                self.lex_ahead(at)
            } else if self.reader.in_shadow(at) {
                self.reader.decide(&mut self.modes, at)
            } else {
                let mode = if L::MODES { self.modes.current() } else { 0 };
                self.settle(L::lex(input, at, mode), at)
            };
            let (token, end, skip) = piece.parts();
            if !skip {
                self.end = end;
                return (at, token.saturating_add(LEXED));
            }
            self.sink.skipped(token, end);
            match self.glance(end) {
                Ok(found) => return found,
                Err(further) => at = further,
            }
        }
    }

    /// Finishes what generated code has `found` at `at`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn settle(&mut self, found: Match, at: usize) -> Piece {
        match found {
            Match::Token(token, end) => Piece::new(token, end, false),
            Match::Skip(token, end) => Piece::new(token, end, true),
            Match::Rule(rule, end) => self.reader.settle(&mut self.modes, rule, at..end),
            Match::Defer if !L::MODES && at == self.input.bytes().len() => {
                Piece::new(END, at, false)
            }
            Match::Defer => self.reader.decide(&mut self.modes, at),
        }
    }

    /// The lookahead's end, if it is the late `token` and is well formed.
    #[cold]
    #[inline(never)]
    fn end_by_tables(&mut self, token: u16) -> Option<usize> {
        if self.token() == token { self.reader.end_of(self.start) } else { None }
    }

    /// The lookahead's own code.
    #[inline]
    fn true_look(&self) -> u16 {
        self.hidden.unwrap_or(self.look)
    }

    /// The lookahead's end, if it has been lexed and its change of mode made.
    #[inline]
    fn known_end(&self) -> Option<usize> {
        (LEXED..NOTHING).contains(&self.true_look()).then_some(self.end)
    }
}

impl<'input, L: Lexer, S: Leaves> Feed for Text<'input, L, S> {
    type Value = &'input L::Input;
    type Replay = Cursor;

    #[inline(always)]
    fn look(&self) -> u16 {
        self.look
    }

    fn hide(&mut self) {
        (self.hidden, self.look) = (Some(self.true_look()), NOTHING);
    }

    fn code_of(token: u16) -> u16 {
        L::tables().codes.get(usize::from(token)).copied().unwrap_or(NOTHING)
    }

    #[inline]
    fn token(&self) -> u16 {
        match self.look {
            ..LEXED => L::token_of(self.look as u8),
            NOTHING | INVALID => self.look,
            code => code - LEXED,
        }
    }

    #[inline]
    fn at_end(&self) -> bool {
        self.look == LEXED + END
    }

    fn peek(&mut self, distance: usize) -> u16 {
        if let Some(token) = self.peek_quickly(distance) {
            return token;
        }
        let (from, count) = match self.known_end() {
            Some(end) => (end, distance),
            None => (self.start, distance + 1),
        };
        self.reader.peek(&self.modes, from, count)
    }

    #[inline(always)]
    fn start(&self) -> usize {
        self.start
    }

    #[inline(always)]
    fn last_end(&self) -> usize {
        self.last_end
    }

    #[inline]
    fn place(&self) -> usize {
        self.start + usize::from(self.true_look() == LEXED + END)
    }

    fn seek(&mut self, place: usize, last_end: usize) {
        self.look = self.hidden.take().unwrap_or(self.look);
        while self.place() < place && self.look != LEXED + END {
            let (token, end) = match self.known_end() {
                Some(end) => (self.look - LEXED, end),
                None => self.reader.pass(&mut self.modes, self.start),
            };
            if end > self.start {
                self.sink.token(token, end);
            }
            self.advance_apart(end);
        }
        self.last_end = last_end;
    }

    fn rewind(&self) -> Cursor {
        Cursor::default()
    }

    fn replay(&mut self, replay: &mut Cursor) -> Lexeme {
        self.reader.replay(replay)
    }

    #[inline]
    fn source(&self) -> Option<&[u8]> {
        Some(self.input.bytes())
    }
}
