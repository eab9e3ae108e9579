//! What the runtime needs of a generated lexer.

use super::at::At;
use super::automaton::CHECKPOINT;
use super::input::Input;
use super::tables::{Role, Tables};
use crate::feed::{END, NOTHING};
use crate::scan::BLOCK;

/// The generated part of a lexer.
///
/// A token that its first byte identifies is *byte-coded*: that byte is its code, and it is not
/// scanned until the parser takes it. Any other is lexed as soon as it is the lookahead.
pub trait Lexer {
    /// `str` or `[u8]`.
    type Input: Input + ?Sized;

    /// The tokens that can come next, as words of bits. It has none unless a token is contextual.
    type Context: Copy;

    /// The context that holds no token.
    const NO_CONTEXT: Self::Context;

    /// Whether each place that takes a token has its own copy of the quickest way to the next.
    const INLINE: bool;

    /// Whether every token is byte-coded, so that [`lex`](Self::lex) is rarely called.
    const ALL_BYTE_CODED: bool;

    /// Whether any token changes the mode.
    const MODES: bool;

    /// Whether the parser ever asks where the last token ended.
    const SPANS: bool;

    /// Whether the parser peeks.
    const PEEKS: bool;

    /// Whether [`word`](Self::word) finds anything.
    const WORDS: bool = false;

    /// Whether [`wide_word`](Self::wide_word) finds anything.
    const WIDE_WORDS: bool = false;

    /// Whether any token is `#[contextual]`.
    const CONTEXTUAL: bool = false;

    /// Whether no token has a scanner function or changes the mode.
    const PLAIN_RULES: bool = false;

    /// Whether generated code finds every token, so that text which it defers is invalid. Only errors
    /// then need the tables.
    const COMPLETE: bool = false;

    /// Whether a leading byte-order mark is skipped, if the lexer is [`COMPLETE`](Self::COMPLETE).
    const SKIPS_MARK: bool = false;

    /// [`Tables::roles`], as a constant.
    const ROLES: &'static [Role] = &[];

    /// The token with `#[indent]`, or [`NOTHING`].
    const LINE_BREAK: u16 = NOTHING;

    /// The skipped token that [`blank`](Self::blank) finds.
    const BLANK: u16 = END;

    /// The whole automaton.
    fn tables() -> &'static Tables;

    /// Whether a lookahead that starts with `byte` has it as its code.
    fn is_code(byte: u8) -> bool;

    /// The token that such a code stands for, or [`INVALID`](crate::feed::INVALID).
    fn token_of(byte: u8) -> u16;

    /// The end of the byte-coded token at `at`, unless the tables must decide.
    fn scan(input: &[u8], at: usize, code: u8) -> Option<usize>;

    /// The end of the [`BLANK`](Self::BLANK) at `at`, if one is there and is quick to find.
    fn blank(input: &[u8], at: usize) -> Option<usize>;

    /// The token and length of a name or keyword at the start of `block`, if the block holds all of
    /// it and shows where it ends. Contextual tokens are not tried.
    #[inline(always)]
    fn word(_block: &[u8; BLOCK]) -> Option<(u16, usize)> {
        None
    }

    /// The same for a token of a few fixed bytes that is not byte-coded, such as `=` beside `==`.
    #[inline(always)]
    fn operator(_block: &[u8; BLOCK]) -> Option<(u16, usize)> {
        None
    }

    /// The token and end of a name or keyword at `at` that may hold characters of several bytes,
    /// unless one of them is rare. Contextual tokens are not tried.
    #[inline(always)]
    fn wide_word(_input: &[u8], _at: usize) -> Option<(u16, usize)> {
        None
    }

    /// Whether a skip, a line break or a token that brackets hide may start with `byte`.
    #[inline(always)]
    fn starts_skipped(_byte: u8) -> bool {
        true
    }

    /// The longest match at `at`, whose byte is not a code. Contextual tokens are not tried.
    fn lex(input: &[u8], at: usize, mode: u16) -> Match;

    /// The outcome of the `#[when]` condition with this number, if the input alone decides it.
    #[inline]
    fn condition(_number: u32, _at: At<'_, Self::Input>) -> Option<bool> {
        None
    }

    /// Whether `context` holds `token`, or the token that it is a soft keyword of.
    #[inline(always)]
    fn can_come(_context: &Self::Context, _token: u16) -> bool {
        false
    }

    /// Whether a contextual token that `context` allows may start with `byte`.
    #[inline(always)]
    fn starts_contextual(_context: &Self::Context, _byte: u8) -> bool {
        false
    }

    /// Whether a skip, or an ordinary token that `context` allows, may start with `byte`.
    #[inline(always)]
    fn starts_rival(_context: &Self::Context, _byte: u8) -> bool {
        true
    }

    /// The longest match at `at` among the contextual tokens that `context` allows, as a
    /// [`Match::Rule`].
    #[inline(always)]
    fn lex_contextual(_input: &[u8], _at: usize, _mode: u16, _context: &Self::Context) -> Match {
        Match::Nothing
    }

    /// Whether the contextual `token` can come straight after `previous` in any input.
    #[inline(always)]
    fn may_follow(_previous: u16, _token: u16) -> bool {
        true
    }
}

/// What generated code found, with where it ends.
#[derive(Clone, Copy)]
pub enum Match {
    /// This token.
    Token(u16, usize),
    /// This skipped token.
    Skip(u16, usize),
    /// The rule with this index, which is contextual, has a scanner function or changes the mode.
    Rule(u16, usize),
    /// No contextual token matches.
    Nothing,
    /// The tables must decide.
    Defer,
}

impl Match {
    /// The result for a contextual token that failed after reading `start..at`. A long failure is
    /// left to the tables, which remember it.
    #[inline(always)]
    #[must_use]
    pub fn failed(start: usize, at: usize) -> Self {
        if at - start > CHECKPOINT { Self::Defer } else { Self::Nothing }
    }

    /// The longer of two results for contextual tokens. `self` wins a tie.
    #[inline(always)]
    #[must_use]
    pub fn or_longer(self, other: Self) -> Self {
        match (self, other) {
            (Self::Defer, _) | (_, Self::Nothing) => self,
            (Self::Rule(_, end), Self::Rule(_, other_end)) if end >= other_end => self,
            _ => other,
        }
    }
}

/// Whether two sets of tokens have one in common.
#[inline(always)]
#[must_use]
pub fn overlap<const WORDS: usize>(a: &[u64; WORDS], b: &[u64; WORDS]) -> bool {
    let (mut common, mut index) = (0, 0);
    while index < WORDS {
        common |= a[index] & b[index];
        index += 1;
    }
    common != 0
}

/// A set of tokens for each byte, from the distinct `sets` and the index of each byte's.
#[must_use]
pub const fn by_byte<const WORDS: usize, const SETS: usize>(
    sets: [[u64; WORDS]; SETS],
    indexes: &[u8; 256],
) -> [[u64; WORDS]; 256] {
    let (mut table, mut byte) = ([[0; WORDS]; 256], 0);
    while byte < 256 {
        table[byte] = sets[indexes[byte] as usize];
        byte += 1;
    }
    table
}

/// Whether a set holds `token`.
#[inline(always)]
#[must_use]
pub fn holds(set: &[u64], token: u16) -> bool {
    set.get(usize::from(token / 64)).is_some_and(|word| word >> (token % 64) & 1 == 1)
}

/// What the reader may leave out for one grammar, and a quicker way to a match than its tables.
pub trait Features {
    /// Whether tokens may change the mode.
    const MODES: bool;

    /// Whether tokens may be contextual.
    const CONTEXTUAL: bool;

    /// Whether there may be `#[brackets]`.
    const BRACKETS: bool;

    /// Whether there may be `#[indent]`.
    const INDENT: bool;
    /// Whether a token may be cut differently because of the tokens before it.
    const STATEFUL: bool = Self::MODES || Self::CONTEXTUAL || Self::BRACKETS || Self::INDENT;

    /// The longest match at `at` among the tokens that are not contextual.
    fn find(input: &[u8], at: usize, mode: u16) -> Match;
}

/// The features of tables that are known only at run time.
pub struct AnyTables;

impl Features for AnyTables {
    const MODES: bool = true;
    const CONTEXTUAL: bool = true;
    const BRACKETS: bool = true;
    const INDENT: bool = true;

    #[inline(always)]
    fn find(_: &[u8], _: usize, _: u16) -> Match {
        Match::Defer
    }
}

/// The features of the generated lexer `L`.
pub(super) struct Of<L>(core::marker::PhantomData<L>);

impl<L: Lexer> Features for Of<L> {
    const MODES: bool = L::MODES;
    const CONTEXTUAL: bool = L::CONTEXTUAL;
    const BRACKETS: bool = !L::ROLES.is_empty();
    const INDENT: bool = L::LINE_BREAK != NOTHING;

    #[inline]
    fn find(input: &[u8], at: usize, mode: u16) -> Match {
        match input.get(at) {
            Some(&byte) if L::is_code(byte) => L::scan(input, at, byte)
                .map_or(Match::Defer, |end| Match::Token(L::token_of(byte), end)),
            _ => lex_outlined::<L>(input, at, mode),
        }
    }
}

/// One copy of [`Lexer::lex`] for all but the parser's own way to the next token.
#[inline(never)]
pub(super) fn lex_outlined<L: Lexer>(input: &[u8], at: usize, mode: u16) -> Match {
    L::lex(input, at, mode)
}
