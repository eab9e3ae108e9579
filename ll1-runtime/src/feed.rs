//! The contract between a parser and whatever supplies its tokens.
//!
//! A *token* is a small id from the grammar. A *code* is what decisions match on: for text it is
//! the lookahead's first byte wherever that byte alone tells which token must start there, so such
//! a token is not scanned until the parser takes it.

use alloc::boxed::Box;
use core::ops::Range;

/// The token at the end of input.
pub const END: u16 = 0;

/// The token for text that is no token.
pub const INVALID: u16 = u16::MAX;

/// A code and a token that no decision or terminal matches.
pub const NOTHING: u16 = u16::MAX - 1;

/// An error from the user's own code.
pub type BoxError = Box<dyn core::error::Error + Send + Sync>;

/// A supply of tokens with one token of lookahead.
pub trait Feed {
    /// What taking a token gives: its text, or an outside lexer's token.
    type Value;

    /// A second, independent position in the same input. Only errors and recovery use one.
    type Replay;

    /// The lookahead's code.
    fn look(&self) -> u16;

    /// Makes the lookahead [`NOTHING`] until the next [`seek`](Self::seek), so that no terminal
    /// takes it. Nothing is peeked at meanwhile.
    fn hide(&mut self);

    /// A code that stands for `token`.
    fn code_of(token: u16) -> u16;

    /// The token that the lookahead's code stands for: [`INVALID`] if there is none.
    fn token(&self) -> u16;

    /// Whether that token is [`END`].
    fn at_end(&self) -> bool;

    /// The token `distance` (1 to 3) places after the lookahead, as [`replay`](Self::replay) would
    /// give it.
    fn peek(&mut self, distance: usize) -> u16;

    /// The byte offset at which the lookahead starts.
    fn start(&self) -> usize;

    /// The byte offset at which the last token taken ends.
    fn last_end(&self) -> usize;

    /// The lookahead's [`Lexeme::place`].
    fn place(&self) -> usize;

    /// Drops tokens until the lookahead is the one at `place`, which may be the present one, and
    /// sets [`last_end`](Self::last_end).
    fn seek(&mut self, place: usize, last_end: usize);

    /// A position at the start of the input.
    fn rewind(&self) -> Self::Replay;

    /// Reads the lexeme at `replay`, skipped text included, and moves past it. At the end it gives
    /// [`END`] for ever. Reading all of an input takes linear time.
    fn replay(&mut self, replay: &mut Self::Replay) -> Lexeme;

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
#[derive(Debug)]
pub struct Lexeme {
    /// Its token, which may be a skipped one, [`END`] or [`INVALID`].
    pub token: u16,
    /// Its position among the lexemes. Places rise strictly, up to that of [`END`].
    pub place: usize,
    /// Its bytes. In text, the spans of all lexemes add up to the input.
    pub span: Range<usize>,
    /// Why it is [`INVALID`].
    pub fault: Option<Box<Fault>>,
}

/// Why text is no token.
#[derive(Debug)]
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
        cause: BoxError,
    },
    /// A `#[pop]` token came in the outer mode.
    NothingToPop,
    /// The input ended inside a mode. The lexeme is empty and comes just before [`END`].
    UnclosedMode {
        /// The token that entered the innermost mode.
        opener: Range<usize>,
    },
    /// Modes nest past the depth limit.
    TooDeep,
}
