//! Sets of characters of several bytes, tested without leaving generated code.

use crate::scan::{Class, block_at};

/// A set of characters from U+0080 upwards, as a bitmap for each block of 64.
pub trait Chars {
    /// The bitmaps. The first 32 are those of the first 32 blocks, whose characters have two bytes.
    const BITMAPS: &'static [u64];

    /// The bitmap of each block, as far as there are few enough to number, and at most to U+FFFF.
    const BLOCKS: &'static [u8];

    /// Whether a character past those blocks is in the set.
    fn has_rare(code: u32) -> bool;

    /// Whether the character with this code is in the set.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    fn has(code: u32) -> bool {
        match Self::BLOCKS.get(code as usize / 64) {
            Some(&bitmap) => Self::BITMAPS[usize::from(bitmap)] >> (code % 64) & 1 == 1,
            None => Self::has_rare(code),
        }
    }
}

/// The code and end of the character at `at`, which has several bytes.
#[cfg_attr(not(debug_assertions), inline(always))]
#[must_use]
pub fn decode(input: &[u8], at: usize) -> (u32, usize) {
    match block_at(input, at) {
        Some(&[a @ ..0xE0, b, _]) => (u32::from(a & 0x1F) << 6 | low(b), at + 2),
        Some(&[a @ ..0xF0, b, c]) => (u32::from(a & 0x0F) << 12 | low(b) << 6 | low(c), at + 3),
        _ => decode_any(input, at),
    }
}

#[cold]
#[inline(never)]
fn decode_any(input: &[u8], at: usize) -> (u32, usize) {
    let width = input[at].leading_ones() as usize;
    let first = u32::from(input[at] & (0x7F >> width));
    (input[at + 1..at + width].iter().fold(first, |code, &byte| code << 6 | low(byte)), at + width)
}

#[inline(always)]
fn low(byte: u8) -> u32 {
    u32::from(byte & 0x3F)
}

/// The first offset from `at` whose character is neither ASCII and in `A`, nor in `W`.
#[cfg_attr(not(debug_assertions), inline(always))]
#[must_use]
pub fn run_chars<A: Class, W: Chars>(input: &[u8], at: usize) -> usize {
    let at = crate::scan::run::<A>(input, at);
    match input.get(at) {
        Some(0x80..) => run_wide::<A, W>(input, at),
        _ => at,
    }
}

/// The end of a word at `at` that starts with a character of `FirstA` or `FirstW`, and goes on with
/// those of `A` and `W`. There is none if it meets a rare character or the end of the input.
#[cfg_attr(not(debug_assertions), inline(always))]
#[must_use]
pub fn word_of<FirstA: Class, FirstW: Chars, A: Class, W: Chars>(
    input: &[u8],
    at: usize,
) -> Option<usize> {
    let rest = input.get(at..)?;
    let second = after_first::<FirstA, FirstW>(rest)?;
    run_common::<A, W>(second).ok().map(|rest| input.len() - rest.len())
}

/// What follows the run of `A` and `W` that starts `rest`. The error is what is left at a rare
/// character, or near the end of the input.
#[cfg_attr(not(debug_assertions), inline(always))]
fn run_common<A: Class, W: Chars>(mut rest: &[u8]) -> Result<&[u8], &[u8]> {
    // Each width has its own branch, so that the next character need not wait for this look-up.
    while let &[a, b, c, ..] = rest {
        if a < 0x80 {
            if !A::TABLE[usize::from(a)] {
                return Ok(rest);
            }
            rest = &rest[1..];
        } else if a < 0xE0 {
            if !has_two::<W>(a, b) {
                return Ok(rest);
            }
            rest = &rest[2..];
        } else if has_three::<W>(a, b, c).ok_or(rest)? {
            rest = &rest[3..];
        } else {
            return Ok(rest);
        }
    }
    Err(rest)
}

/// What follows the first character of `text`, if that is in `A` or `W`, and is neither rare nor
/// near the end of the input.
#[cfg_attr(not(debug_assertions), inline(always))]
fn after_first<A: Class, W: Chars>(text: &[u8]) -> Option<&[u8]> {
    match *text {
        [a @ ..0x80, _, _, ..] => A::TABLE[usize::from(a)].then(|| &text[1..]),
        [a @ ..0xE0, b, _, ..] => has_two::<W>(a, b).then(|| &text[2..]),
        [a, b, c, ..] => has_three::<W>(a, b, c)?.then(|| &text[3..]),
        _ => None,
    }
}

/// Whether the character with these two bytes is in `W`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn has_two<W: Chars>(a: u8, b: u8) -> bool {
    W::BITMAPS[usize::from(a & 0x1F)] >> low(b) & 1 == 1
}

/// Whether the character that starts with these three bytes is in `W`, unless it is rare.
#[cfg_attr(not(debug_assertions), inline(always))]
fn has_three<W: Chars>(a: u8, b: u8, c: u8) -> Option<bool> {
    let bitmap = *W::BLOCKS.get(usize::from(a - 0xE0) << 6 | usize::from(b & 0x3F))?;
    Some(W::BITMAPS.get(usize::from(bitmap))? >> low(c) & 1 == 1)
}

/// As [`run_chars`], for text in which the next character probably has several bytes.
#[inline(never)]
fn run_wide<A: Class, W: Chars>(input: &[u8], at: usize) -> usize {
    match run_common::<A, W>(input.get(at..).unwrap_or_default()) {
        Ok(rest) => input.len() - rest.len(),
        Err(rest) => run_any::<A, W>(input, input.len() - rest.len()),
    }
}

#[cold]
#[inline(never)]
fn run_any<A: Class, W: Chars>(input: &[u8], mut at: usize) -> usize {
    while let Some(&byte) = input.get(at) {
        match if byte < 0x80 {
            (A::TABLE[usize::from(byte)], at + 1)
        } else {
            test_any::<W>(input, at)
        } {
            (true, end) => at = end,
            _ => break,
        }
    }
    at
}

/// Whether the character at `at`, which has several bytes, is in `W`, and its end.
fn test_any<W: Chars>(input: &[u8], at: usize) -> (bool, usize) {
    let (code, end) = decode_any(input, at);
    (W::has(code), end)
}
