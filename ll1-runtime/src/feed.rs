//! The contract between a parser and whatever supplies its tokens.
//!
//! A *token* is a small id from the grammar. A *code* is what decisions match on: for text it is
//! the lookahead's first byte wherever that byte alone tells which token must start there, so such
//! a token is not scanned until the parser takes it.

use alloc::boxed::Box;
use core::ops::Range;

use crate::cursor::Cursor;
use crate::error::Cause;

/// The token at the end of input.
pub const END: u16 = 0;

/// The token for text that is no token.
pub const INVALID: u16 = u16::MAX;

/// A code and a token that no decision or terminal matches.
pub const NOTHING: u16 = u16::MAX - 1;

/// What [`Feed::peek`] gives if the token depends on what the parser can take there.
pub const UNDECIDED: u16 = u16::MAX - 2;

/// The code of a lookahead that has not been read. See [`Feed::read_lookahead`].
pub(crate) const UNREAD: u16 = u16::MAX - 3;

/// Says whether a token can come next: as itself, or as a soft keyword.
pub type CanCome<'a> = &'a mut dyn FnMut(u16) -> bool;

/// Says whether a token is of interest, given also whether it is contextual.
pub type Wanted<'a> = &'a mut dyn FnMut(u16, bool) -> bool;

/// An error from the user's own code.
pub type BoxError = Box<dyn core::error::Error + Send + Sync>;

/// A supply of tokens with one token of lookahead.
pub trait Feed: Lexemes {
    /// Whether the parser peeks and has contextual tokens, so that [`peek`](Self::peek) may give [`UNDECIDED`].
    const CONTEXTUAL: bool = false;

    /// Whether a parser that fails always has the first wrong token as its lookahead, and the offset
    /// of that token is enough to read it again.
    const STOPS_AT_MISTAKE: bool = false;

    /// What taking a token gives: its text, or an outside lexer's token.
    type Value;

    /// Reads the lookahead, if that was put off. A feed for a grammar with a `#[partial]` rule puts
    /// it off after each token, so that it reads nothing after the rule's end. Call this before
    /// anything that concerns the lookahead.
    #[inline(always)]
    fn read_lookahead(&mut self) {}

    /// The lookahead's code.
    fn look(&self) -> u16;

    /// Makes the lookahead [`NOTHING`] until the next [`resume`](Self::resume), so that no terminal
    /// takes it. Nothing is peeked at meanwhile.
    fn hide(&mut self);

    /// A code that stands for `token`.
    fn code_of(token: u16) -> u16;

    /// The token that the lookahead's code stands for: [`INVALID`] if there is none.
    fn token(&self) -> u16;

    /// Whether that token is [`END`].
    fn at_end(&self) -> bool;

    /// The token `distance` (1 to 3) places after the lookahead, as [`read`](Lexemes::read) would
    /// give it, or [`UNDECIDED`].
    fn peek(&mut self, distance: usize) -> u16;

    /// The byte offset at which the lookahead starts.
    fn start(&self) -> usize;

    /// The byte offset at which the last token taken ends.
    fn last_end(&self) -> usize;

    /// The lookahead's [`Lexeme::place`].
    fn place(&self) -> usize;

    /// Makes the first token from `cursor` the lookahead, and sets [`last_end`](Self::last_end).
    /// The cursor is not before the end of the last token taken.
    fn resume(&mut self, cursor: &Cursor, last_end: usize, can_come: CanCome<'_>);

    /// How to read a copy of the source later, if the input is text or bytes.
    fn reopen() -> Option<Reopen> {
        None
    }
}

/// Runs a task on the lexemes of a source, in which modes may nest so deep.
pub type Reopen = fn(&[u8], usize, &mut dyn FnMut(&mut dyn Lexemes));

/// An input that can be read from any [`Cursor`], as the machine reads it.
pub trait Lexemes {
    /// Reads the lexeme at `cursor`, skipped text included, and moves past it. At the end it gives
    /// [`END`] for ever. Reading all of an input takes linear time.
    ///
    /// `can_come` is asked only where a contextual token matches, or still may after a few bytes.
    fn read(&mut self, cursor: &mut Cursor, can_come: CanCome<'_>) -> Lexeme;

    /// Reads as many of the first tokens within `range` as is quick into `tokens`, and gives their
    /// number. Each is cut alike whatever comes before it, and moves nothing in a cursor but its offset.
    fn read_plain(&mut self, _range: Range<usize>, _tokens: &mut [Plain]) -> usize {
        0
    }

    /// Applies the effect on modes, brackets and indentation of a `token` that a repair inserts.
    fn insert(&mut self, _cursor: &mut Cursor, _token: u16) {}

    /// Undoes the effect of a `token` that a repair deletes. It was read from `before` to `cursor`.
    fn remove(&mut self, _cursor: &mut Cursor, _before: &Cursor, _token: u16) {}

    /// Whether the input from `cursor` to `end`, followed by the bytes `more`, is the start of a
    /// token that is `wanted`. Without `more`, the token must be longer than that text. `wanted` is
    /// also told whether the token is contextual.
    fn could_become(
        &self,
        _cursor: &Cursor,
        _end: usize,
        _more: &[u8],
        _wanted: Wanted<'_>,
    ) -> bool {
        false
    }

    /// Whether a token that has been read, and that ends by `offset`, may be the start of a longer
    /// one that the end of input cuts short.
    fn may_be_cut_short(&self, _offset: usize) -> bool {
        true
    }

    /// The outcome of a `#[when]` condition, if the input alone decides it. It is given the
    /// condition's number, the lookahead's span, and the end of the token before.
    fn condition(&self, _number: u32, _next: Range<usize>, _last_end: usize) -> Option<bool> {
        None
    }

    /// The whole input, unless an outside lexer reads it.
    fn source(&self) -> Option<&[u8]>;
}

/// One terminal of a grammar, and the quickest way to take it from `F`.
pub trait Terminal<F: Feed>: Copy {
    /// Takes the lookahead if it is this terminal or one of its soft keywords, and is well formed.
    /// Otherwise nothing moves.
    fn take(self, feed: &mut F) -> Option<F::Value>;
}

/// A piece of the input.
#[derive(Clone, Debug)]
pub struct Lexeme {
    /// Its token, which may be a skipped one, [`END`] or [`INVALID`].
    pub token: u16,
    /// Its position among the lexemes. Places rise strictly, up to that of [`END`].
    pub place: usize,
    /// Its bytes. In text, the spans of all lexemes add up to the input. `INDENT`, `DEDENT` and
    /// the break of an unfinished last line are empty, and stand at the start of the next token.
    pub span: Range<usize>,
    /// Whether the parser never sees it.
    pub is_skipped: bool,
    /// Why it is [`INVALID`].
    pub fault: Option<Box<Fault>>,
}

/// A token that [`Lexemes::read_plain`] has read.
#[derive(Clone, Copy, Default)]
pub struct Plain {
    /// Its token.
    pub token: u16,
    /// Where it starts.
    pub start: usize,
    /// Where it ends.
    pub end: usize,
}

/// Why text is no token.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Fault {
    /// No token matches.
    Unknown,
    /// Only `token` starts this way, but the text does not finish it. A parser may already have
    /// taken a decision for that token on seeing the first byte.
    Malformed {
        /// The token that was begun, perhaps a skipped one.
        token: u16,
        /// Where the text stopped fitting it: the end of input if it never closed.
        stopped: usize,
    },
    /// A scanner function or an outside lexer refused the text.
    Refused {
        /// The token whose scanner ran, if any.
        token: Option<u16>,
        /// Its complaint.
        cause: Cause,
    },
    /// A `#[pop]` token came in the outer mode.
    NothingToPop,
    /// The input ended inside a mode. The lexeme is empty and comes just before [`END`].
    UnclosedMode {
        /// The token that entered the innermost mode.
        opener: Range<usize>,
    },
    /// Modes or levels of indentation nest past the depth limit.
    TooDeep,
    /// Neither this line's indentation nor that of the open level begins with the other. The lexeme
    /// is empty and stands before the line's first token.
    MixedIndentation,
    /// This line comes back to no open level. The lexeme is empty and stands before its first token.
    UnknownIndentation,
}
