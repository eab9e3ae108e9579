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
    let second = step::<FirstA, FirstW>(input, at).filter(|&end| end > at)?;
    run_common::<A, W>(input, second).ok()
}

/// As [`run_chars`], or else the offset of a rare character or one of the last in the input.
#[cfg_attr(not(debug_assertions), inline(always))]
fn run_common<A: Class, W: Chars>(input: &[u8], mut at: usize) -> Result<usize, usize> {
    loop {
        match step::<A, W>(input, at).ok_or(at)? {
            end if end == at => return Ok(at),
            end => at = end,
        }
    }
}

/// The end of the character at `at` if it is in `A` or `W`, or else `at`. There is none for a rare
/// character, or near the end of the input.
#[cfg_attr(not(debug_assertions), inline(always))]
fn step<A: Class, W: Chars>(input: &[u8], at: usize) -> Option<usize> {
    if at >= input.len().saturating_sub(2) {
        return None;
    }
    let (a, b) = (input[at], *input.get(at + 1)?);
    // Each way has its own branch, so that the next character need not wait for this look-up.
    if a < 0x80 {
        if A::TABLE[usize::from(a)] {
            return Some(at + 1);
        }
    } else if a < 0xE0 {
        if W::BITMAPS[usize::from(a & 0x1F)] >> low(b) & 1 == 1 {
            return Some(at + 2);
        }
    } else {
        let bitmap = *W::BLOCKS.get(usize::from(a - 0xE0) << 6 | usize::from(b & 0x3F))?;
        if W::BITMAPS.get(usize::from(bitmap))? >> low(*input.get(at + 2)?) & 1 == 1 {
            return Some(at + 3);
        }
    }
    Some(at)
}

/// As [`run_chars`], for text in which the next character probably has several bytes.
#[inline(never)]
fn run_wide<A: Class, W: Chars>(input: &[u8], at: usize) -> usize {
    run_common::<A, W>(input, at).unwrap_or_else(|at| run_any::<A, W>(input, at))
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
