//! The ways to take a terminal from text.

use super::{Input, LEXED, Leaves, Lexer, Text};
use crate::feed::{END, Terminal};

/// A token of one byte, which no other token starts with.
#[inline(always)]
#[must_use]
pub const fn byte(byte: u8, token: u16) -> Byte {
    Byte { byte, token }
}

/// A literal whose first byte no other token starts with.
#[inline(always)]
#[must_use]
pub const fn literal<const N: usize>(text: &'static [u8; N], token: u16) -> Literal<N> {
    Literal { text, token }
}

/// A token whose first bytes no other token starts with.
pub trait Scan: Copy {
    /// The token.
    const TOKEN: u16;

    /// Its end, if the lookahead at `at` with this `code` is one and the tables need not decide.
    fn scan(input: &[u8], at: usize, code: u16) -> Option<usize>;
}

/// A token that is scanned only when it is taken.
#[inline(always)]
pub const fn scanned<T: Scan>(token: T) -> Scanned<T> {
    Scanned(token)
}

/// A token that is lexed as soon as it is the lookahead.
#[inline(always)]
#[must_use]
pub const fn lexed(token: u16) -> Lexed {
    Lexed(token)
}

/// The terminal of `token`, which is also stood for by `keywords`, all of which are lexed.
#[inline(always)]
pub const fn or_soft<T>(terminal: T, token: u16, keywords: &'static [u16]) -> Soft<T> {
    Soft { terminal, token, keywords }
}

/// The end of input.
#[inline(always)]
#[must_use]
pub const fn end() -> End {
    End
}

/// What [`byte`] gives.
#[derive(Clone, Copy)]
pub struct Byte {
    byte: u8,
    token: u16,
}

/// What [`literal`] gives.
#[derive(Clone, Copy)]
pub struct Literal<const N: usize> {
    text: &'static [u8; N],
    token: u16,
}

/// What [`scanned`] gives.
#[derive(Clone, Copy)]
pub struct Scanned<T>(T);

/// What [`lexed`] gives.
#[derive(Clone, Copy)]
pub struct Lexed(u16);

impl Lexed {
    /// The terminal of the lexed token whose code is `code`.
    #[inline]
    #[must_use]
    pub fn with_code(code: u16) -> Self {
        Lexed(code - LEXED)
    }
}

/// What [`or_soft`] gives.
#[derive(Clone, Copy)]
pub struct Soft<T> {
    terminal: T,
    token: u16,
    keywords: &'static [u16],
}

/// What [`end`] gives.
#[derive(Clone, Copy)]
pub struct End;

impl<'input, L: Lexer, S: Leaves> Terminal<Text<'input, L, S>> for Byte {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take(self, text: &mut Text<'input, L, S>) -> Option<&'input L::Input> {
        if text.look != u16::from(self.byte) {
            return None;
        }
        Some(text.take(self.token, text.start + 1))
    }
}

impl<'input, L: Lexer, S: Leaves, const N: usize> Terminal<Text<'input, L, S>> for Literal<N> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take(self, text: &mut Text<'input, L, S>) -> Option<&'input L::Input> {
        if self.text.first().map(|&first| first.into()) != Some(text.look)
            || crate::scan::chunk(text.input.bytes(), text.start) != Some(self.text)
        {
            return None;
        }
        Some(text.take(self.token, text.start + N))
    }
}

impl<'input, L: Lexer, S: Leaves, T: Scan> Terminal<Text<'input, L, S>> for Scanned<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take(self, text: &mut Text<'input, L, S>) -> Option<&'input L::Input> {
        let end = match T::scan(text.input.bytes(), text.start, text.look) {
            Some(end) => end,
            None => text.end_by_tables(T::TOKEN)?,
        };
        Some(text.take(T::TOKEN, end))
    }
}

impl<'input, L: Lexer, S: Leaves> Terminal<Text<'input, L, S>> for Lexed {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take(self, text: &mut Text<'input, L, S>) -> Option<&'input L::Input> {
        if text.look != LEXED + self.0 {
            return None;
        }
        Some(text.take(self.0, text.end))
    }
}

impl<'input, L: Lexer, S: Leaves, T> Terminal<Text<'input, L, S>> for Soft<T>
where
    T: Terminal<Text<'input, L, S>>,
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take(self, text: &mut Text<'input, L, S>) -> Option<&'input L::Input> {
        match self.terminal.take(text) {
            None => take_keyword(text, self.token, self.keywords),
            value => value,
        }
    }
}

#[inline(never)]
fn take_keyword<'input, L: Lexer, S: Leaves>(
    text: &mut Text<'input, L, S>,
    token: u16,
    keywords: &[u16],
) -> Option<&'input L::Input> {
    keywords.contains(&text.look.wrapping_sub(LEXED)).then(|| text.take(token, text.end))
}

impl<'input, L: Lexer, S: Leaves> Terminal<Text<'input, L, S>> for End {
    #[inline]
    fn take(self, text: &mut Text<'input, L, S>) -> Option<&'input L::Input> {
        (text.look == LEXED + END).then(|| text.text(text.start..text.start))
    }
}
