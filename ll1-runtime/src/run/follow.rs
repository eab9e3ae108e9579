//! The tokens that can follow a rule in the present input.

/// A set of tokens, which a parser passes down if it recovers or has soft keywords that need it.
#[derive(Clone, Copy)]
pub struct Follow<const WORDS: usize>(pub [u64; WORDS]);

impl<const WORDS: usize> Follow<WORDS> {
    /// This set and `more`.
    #[inline(always)]
    #[must_use]
    pub fn and(mut self, more: Self) -> Self {
        let mut index = 0;
        while index < WORDS {
            self.0[index] |= more.0[index];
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
