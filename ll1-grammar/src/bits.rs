//! Sets of tokens.

use crate::tokens::TokenId;

/// A set of tokens, as a bitset of any width.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TokenSet {
    /// The last word is never zero, so equal sets compare equal.
    words: Vec<u64>,
}

impl TokenSet {
    /// Adds one token.
    pub fn insert(&mut self, token: TokenId) {
        if self.words.len() <= token / 64 {
            self.words.resize(token / 64 + 1, 0);
        }
        self.words[token / 64] |= 1 << (token % 64);
    }

    /// Adds every token of `other`.
    pub fn add(&mut self, other: &TokenSet) {
        if self.words.len() < other.words.len() {
            self.words.resize(other.words.len(), 0);
        }
        for (word, more) in self.words.iter_mut().zip(&other.words) {
            *word |= more;
        }
    }

    /// Whether it holds `token`.
    pub fn contains(&self, token: TokenId) -> bool {
        self.word(token / 64) >> (token % 64) & 1 == 1
    }

    /// Whether it holds nothing.
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// Whether some token is in both sets.
    pub fn overlaps(&self, other: &TokenSet) -> bool {
        (0..self.words.len()).any(|index| self.words[index] & other.word(index) != 0)
    }

    /// The tokens in either set.
    pub fn or(&self, other: &TokenSet) -> TokenSet {
        let mut both = self.clone();
        both.add(other);
        both
    }

    /// The tokens in both sets.
    pub fn and(&self, other: &TokenSet) -> TokenSet {
        self.masked(|index| other.word(index))
    }

    /// The tokens that are not in `other`.
    pub fn without(&self, other: &TokenSet) -> TokenSet {
        self.masked(|index| !other.word(index))
    }

    /// The bits of tokens `64 * index` and up.
    pub fn word(&self, index: usize) -> u64 {
        if index < self.words.len() { self.words[index] } else { 0 }
    }

    /// The tokens, in rising order.
    pub fn iter(&self) -> impl Iterator<Item = TokenId> + '_ {
        let (mut index, mut word) = (0, self.word(0));
        std::iter::from_fn(move || {
            while word == 0 {
                index += 1;
                word = *self.words.get(index)?;
            }
            let bit = word.trailing_zeros() as usize;
            word &= word - 1;
            Some(index * 64 + bit)
        })
    }

    fn masked(&self, mask: impl Fn(usize) -> u64) -> TokenSet {
        let mut words = self.words.clone();
        for (index, word) in words.iter_mut().enumerate() {
            *word &= mask(index);
        }
        while words.last() == Some(&0) {
            words.pop();
        }
        TokenSet { words }
    }
}

impl FromIterator<TokenId> for TokenSet {
    fn from_iter<I: IntoIterator<Item = TokenId>>(tokens: I) -> Self {
        let mut set = TokenSet::default();
        for token in tokens {
            set.insert(token);
        }
        set
    }
}
