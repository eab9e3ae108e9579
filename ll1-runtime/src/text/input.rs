//! The two types of input: text and bytes.

use core::ops::Range;

/// What a lexer reads.
pub trait Input: 'static {
    /// Its bytes.
    fn bytes(&self) -> &[u8];

    /// A part of it, which is empty if `range` does not fit.
    fn part(&self, range: Range<usize>) -> &Self;

    /// Itself, if it is text.
    fn as_text(&self) -> Option<&str>;

    /// The input with these bytes, if there is one.
    fn from_bytes(bytes: &[u8]) -> Option<&Self>;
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

    fn from_bytes(bytes: &[u8]) -> Option<&Self> {
        core::str::from_utf8(bytes).ok()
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

    fn from_bytes(bytes: &[u8]) -> Option<&Self> {
        Some(bytes)
    }
}
