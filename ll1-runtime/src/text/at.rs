//! What a `#[when(|at| …)]` condition sees.

use core::ops::Range;

use super::input::Input;

/// The place of the lookahead in an input of type `S`, which is `str` or `[u8]`.
#[derive(Debug)]
pub struct At<'input, S: ?Sized> {
    input: &'input S,
    last_end: usize,
    start: usize,
    end: usize,
}

impl<'input, S: Input + ?Sized> At<'input, S> {
    /// The place of a lookahead at `span`, after a token that ends at `last_end`.
    #[doc(hidden)]
    #[inline]
    pub fn new(input: &'input S, last_end: usize, span: Range<usize>) -> Self {
        At { input, last_end, start: span.start, end: span.end }
    }

    /// Runs `condition`, whose parameter gets its type from here.
    #[doc(hidden)]
    #[inline(always)]
    pub fn test(self, condition: impl FnOnce(Self) -> bool) -> bool {
        condition(self)
    }

    /// The lookahead's text.
    #[inline]
    #[must_use]
    pub fn text(&self) -> &'input S {
        self.input.part(self.span())
    }

    /// The lookahead's bytes in the input.
    #[inline]
    #[must_use]
    pub fn span(&self) -> Range<usize> {
        self.start..self.end
    }

    /// The input from the start of the lookahead.
    #[inline]
    #[must_use]
    pub fn rest(&self) -> &'input S {
        self.input.part(self.start..self.input.bytes().len())
    }

    /// The text between the last token and the lookahead.
    #[inline]
    #[must_use]
    pub fn skipped(&self) -> &'input S {
        self.input.part(self.last_end..self.start)
    }
}

impl<S: ?Sized> Clone for At<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S: ?Sized> Copy for At<'_, S> {}
