//! Tokens from text, by way of a generated lexer.
//!
//! Generated code finds every token that needs no backtracking. Whenever it would have to go back,
//! or finds nothing, it defers to the [`Reader`] and its tables, which also serve errors and recovery.

mod advance;
mod at;
mod automaton;
mod chars;
mod contextual;
mod generated;
mod indent;
mod input;
mod invalid;
mod keywords;
mod lines;
mod peek;
mod prefix;
mod reader;
mod stacks;
mod tables;
mod terminals;

pub use at::At;
pub use chars::{Chars, decode, run_chars, word_of};
pub use generated::{AnyTables, Features, Lexer, Match, by_byte, holds, overlap};
pub use input::Input;
pub use keywords::{Keyword, Keywords};
pub use reader::Reader;
pub use tables::{Contextual, Indent, Role, Rule, Scanner, State, Switch, Tables};
pub use terminals::{
    Byte, End, Lexed, Literal, Scan, Scanned, Soft, byte, end, lexed, literal, or_soft, scanned,
};

use core::ops::Range;

use crate::cursor::Cursor;
use crate::feed::{CanCome, END, Feed, INVALID, Lexeme, Lexemes, NOTHING, Plain, Reopen, Wanted};
use generated::Of;
use peek::Peeked;

/// What is added to a token to make its code, unless it is byte-coded.
const LEXED: u16 = 256;

/// Told of every piece of the input in turn, by its token and its end.
pub trait Leaves {
    /// Whether the text reads a lookahead only when it is asked for.
    const LAZY: bool = false;

    /// A token with text was taken.
    fn token(&mut self, token: u16, end: usize);

    /// Skipped text was passed. A byte-order mark is [`END`].
    fn skipped(&mut self, token: u16, end: usize);

    /// As [`skipped`](Self::skipped), unless that would allocate. It says whether it kept the piece.
    #[inline(always)]
    fn try_skipped(&mut self, token: u16, end: usize) -> bool {
        self.skipped(token, end);
        true
    }
}

impl Leaves for () {
    #[inline(always)]
    fn token(&mut self, _: u16, _: usize) {}

    #[inline(always)]
    fn skipped(&mut self, _: u16, _: usize) {}
}

/// The sink of a grammar with a `#[partial]` rule. It keeps nothing, and makes the text lazy.
pub struct Lazy;

impl Leaves for Lazy {
    const LAZY: bool = true;

    #[inline(always)]
    fn token(&mut self, _: u16, _: usize) {}

    #[inline(always)]
    fn skipped(&mut self, _: u16, _: usize) {}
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
    /// The tokens that can come after the one that is being taken.
    context: L::Context,
    /// The modes and the indentation after the lookahead, or before it if it is invalid, and the
    /// brackets before it. Its offset is set only when the reader is called.
    cursor: Cursor,
    reader: Reader<'input>,
    peeked: Option<Peeked>,
    /// Nothing from here on has been peeked at.
    peeked_until: usize,
    sink: S,
}

impl<'input, L: Lexer, S: Leaves> Text<'input, L, S> {
    /// A text that has no lookahead until [`begin`](Self::begin). Modes and indentation may nest
    /// `max_depth` deep.
    #[inline(always)]
    pub fn new(input: &'input L::Input, max_depth: usize, sink: S) -> Self {
        Self {
            input,
            look: INVALID,
            start: 0,
            end: 0,
            last_end: 0,
            hidden: None,
            context: L::NO_CONTEXT,
            cursor: Cursor::default(),
            reader: Reader::new(L::tables(), input, max_depth),
            peeked: None,
            peeked_until: 0,
            sink,
        }
    }

    /// Says which tokens can come after the one that is taken next, or before
    /// [`begin`](Self::begin), which can come first. Only contextual tokens need it.
    #[inline(always)]
    pub fn set_context(&mut self, context: impl Into<L::Context>) {
        // A lookahead that is still unread belongs to the old context.
        if S::LAZY {
            self.advance_if_unread();
        }
        self.context = context.into();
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

    /// The lookahead's text, in a lexer whose byte-coded tokens are one byte long.
    #[inline]
    pub fn next_text(&self) -> &'input L::Input {
        self.at().text()
    }

    /// The lookahead's place, in a lexer whose byte-coded tokens are one byte long. A lookahead that
    /// is hidden or invalid has no text.
    #[inline]
    pub fn at(&self) -> At<'input, L::Input> {
        let end = match self.look {
            _ if self.hidden.is_some() => self.start,
            ..LEXED => self.start + usize::from(self.token() != INVALID),
            _ => self.end,
        };
        At::new(self.input, self.last_end, self.start..end)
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

    const CONTEXTUAL: bool = L::CONTEXTUAL && L::PEEKS;
    const STOPS_AT_MISTAKE: bool = !L::PEEKS && !Of::<L>::STATEFUL;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_lookahead(&mut self) {
        if S::LAZY {
            self.advance_if_unread();
        }
    }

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

    #[inline]
    fn peek(&mut self, distance: usize) -> u16 {
        self.peek_quickly(distance).unwrap_or_else(|| self.peek_by_reader(distance))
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
        self.start + self.cursor.empty_lexemes
    }

    fn resume(&mut self, cursor: &Cursor, last_end: usize, can_come: CanCome<'_>) {
        (self.hidden, self.last_end, self.cursor) = (None, last_end, *cursor);
        (self.start, self.look) = self.lex_by_reader(cursor.at, can_come);
    }

    #[inline]
    fn reopen() -> Option<Reopen> {
        Some(|bytes, max_depth, task| {
            if let Some(input) = L::Input::from_bytes(bytes) {
                task(&mut Text::<L>::new(input, max_depth, ()));
            }
        })
    }
}

impl<L: Lexer, S: Leaves> Lexemes for Text<'_, L, S> {
    #[inline]
    fn read(&mut self, cursor: &mut Cursor, can_come: CanCome<'_>) -> Lexeme {
        self.reader.read::<Of<L>>(cursor, can_come)
    }

    fn read_plain(&mut self, range: Range<usize>, tokens: &mut [Plain]) -> usize {
        // At the very start there may be a byte-order mark or an `#[at_start]` skip.
        if Of::<L>::STATEFUL || range.start <= 3 {
            return 0;
        }
        let (mut cursor, mut count) = (Cursor { at: range.start, ..Cursor::default() }, 0);
        while count < tokens.len() {
            let start = cursor.at;
            cursor.at = match self.reader.find::<Of<L>>(&cursor) {
                Match::Token(token, end) if end <= range.end => {
                    tokens[count] = Plain { token, start, end };
                    count += 1;
                    end
                }
                Match::Skip(_, end) => end,
                _ => break,
            };
        }
        count
    }

    fn insert(&mut self, cursor: &mut Cursor, token: u16) {
        self.reader.insert::<Of<L>>(cursor, token);
    }

    fn remove(&mut self, cursor: &mut Cursor, before: &Cursor, token: u16) {
        self.reader.remove::<Of<L>>(cursor, before, token);
    }

    fn condition(&self, number: u32, next: Range<usize>, last_end: usize) -> Option<bool> {
        L::condition(number, At::new(self.input, last_end, next))
    }

    fn may_be_cut_short(&self, offset: usize) -> bool {
        self.reader.automaton.may_have_scanned_to_end(offset)
    }

    fn could_become(&self, cursor: &Cursor, end: usize, more: &[u8], wanted: Wanted<'_>) -> bool {
        self.reader.could_become(cursor, end, more, wanted)
    }

    #[inline]
    fn source(&self) -> Option<&[u8]> {
        Some(self.input.bytes())
    }
}
