//! Tells keywords from the other texts of a pattern.

use crate::scan::{BLOCK, block_at};

/// For each length of text, the bits of its first eight bytes.
const MASKS: &[u64; BLOCK + 1] = &{
    let (mut masks, mut length) = ([u64::MAX; BLOCK + 1], 0);
    while length < 8 {
        masks[length] = (1 << (8 * length)) - 1;
        length += 1;
    }
    masks
};

/// A hash table with linear probing, laid out by the generator, which hashes as [`Self::find`] does.
pub struct Keywords {
    /// A power of two of them, and room to probe past the last. A free one has no text.
    pub slots: &'static [Keyword],
    /// The hash's multiplier.
    pub seed: u64,
    /// The number of low bits that the hash drops.
    pub shift: u32,
    /// The most slots that a search must try.
    pub probes: usize,
    /// Whether any keyword is longer than eight bytes.
    pub long: bool,
    /// Whether upper-case ASCII counts as lower-case.
    pub ignore_case: bool,
}

/// An entry of [`Keywords`].
pub struct Keyword {
    /// The first eight bytes of its text, padded with zeros.
    pub head: u64,
    /// Its text, in lower case if case is ignored.
    pub text: &'static [u8],
    /// Its token.
    pub token: u16,
}

impl Keywords {
    /// The keyword that fills `input[start..end]`, which is not empty, or else the token `otherwise`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn find(&self, input: &[u8], start: usize, end: usize, otherwise: u16) -> u16 {
        let length = end - start;
        let head = self.fold(match block_at(input, start) {
            Some(bytes) => u64::from_le_bytes(*bytes) & MASKS[length.min(BLOCK)],
            None => pack(input.get(start..end).unwrap_or_default()),
        });
        let long = self.long && length > 8;
        let tail = if long { block_at(input, end - 8) } else { None };
        let tail = tail.map_or(0, |bytes| self.fold(u64::from_le_bytes(*bytes)));
        let slot = ((head ^ tail.rotate_left(29)).wrapping_mul(self.seed) >> self.shift) as usize;
        let mut found = otherwise;
        for entry in &self.slots[slot..slot + self.probes] {
            let same = (entry.head == head) & (entry.text.len() == length);
            if same && (!long || self.same_text(entry.text, &input[start..end])) {
                found = entry.token;
            }
            if entry.text.is_empty() {
                break;
            }
        }
        found
    }

    #[inline]
    fn same_text(&self, keyword: &[u8], text: &[u8]) -> bool {
        if self.ignore_case { keyword.eq_ignore_ascii_case(text) } else { keyword == text }
    }

    /// Eight bytes in lower case, if case is ignored.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fold(&self, word: u64) -> u64 {
        const ONES: u64 = u64::MAX / 0xFF;
        if !self.ignore_case {
            return word;
        }
        let at_least = |bound: u8| (word & (ONES * 0x7F)) + ONES * u64::from(0x80 - bound);
        let upper = at_least(b'A') & !at_least(b'Z' + 1) & !word & (ONES * 0x80);
        word | (upper >> 2)
    }
}

/// The first eight bytes of `text`, padded with zeros.
#[cold]
#[inline(never)]
fn pack(text: &[u8]) -> u64 {
    text.iter().take(8).rfold(0, |word, &byte| (word << 8) | u64::from(byte))
}
