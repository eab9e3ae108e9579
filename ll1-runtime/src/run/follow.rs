//! The tokens that can follow a rule in the present input.

use super::Run;
use crate::text::{Leaves, Lexer, Text};

/// A set of tokens, which a parser passes down for recovery, soft keywords and contextual tokens.
#[derive(Clone, Copy)]
pub struct Follow<const WORDS: usize>(pub [u64; WORDS]);

impl<const WORDS: usize> Follow<WORDS> {
    /// This set and `more`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn and(mut self, more: Self) -> Self {
        let mut index = 0;
        while index < WORDS {
            self.0[index] |= more.0[index];
            index += 1;
        }
        self
    }

    /// This set without `barred`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn without(mut self, barred: Self) -> Self {
        let mut index = 0;
        while index < WORDS {
            self.0[index] &= !barred.0[index];
            index += 1;
        }
        self
    }

    #[inline(always)]
    pub(super) fn has(self, token: u16) -> bool {
        let word = usize::from(token / 64);
        word < WORDS && self.0[word] >> (token % 64) & 1 == 1
    }
}

impl<const WORDS: usize> From<Follow<WORDS>> for [u64; WORDS] {
    #[inline(always)]
    fn from(follow: Follow<WORDS>) -> Self {
        follow.0
    }
}

impl<L: Lexer, S: Leaves, const RECOVER: bool> Run<Text<'_, L, S>, RECOVER> {
    /// Says which tokens can come after the one that is taken next, or first in the input.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn followed_by(&mut self, tokens: impl Into<L::Context>) -> &mut Self {
        self.feed.set_context(tokens);
        self
    }
}
