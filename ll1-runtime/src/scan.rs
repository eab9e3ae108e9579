//! Finds the end of a run of bytes of one class, many bytes at a time.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
use sse2 as native;
#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
use word as native;

/// A set of bytes.
pub trait Class {
    /// Inclusive ranges of bytes.
    const RANGES: &'static [(u8, u8)];

    /// Whether the set is the bytes outside the ranges.
    const NEGATED: bool;

    /// Whether each byte is in the set.
    const TABLE: &'static [bool; 256] = &table(Self::RANGES, Self::NEGATED);
}

/// Past this many ranges, one table look-up a byte is quicker than comparing blocks with each.
/// The vector code is written out for this many.
const MAX_RANGES: usize = 8;

/// The number of bytes that [`short_run`] looks at.
pub const BLOCK: usize = 16;

/// The number of bytes that this processor compares at once.
const NATIVE_BLOCK: usize = size_of::<native::Block>();

const SPACES: u64 = u64::from_le_bytes([b' '; 8]);

/// The first offset from `at` whose byte is not in `C`, or else the end of `input`.
#[cfg_attr(not(debug_assertions), inline(always))]
#[must_use]
pub fn run<C: Class>(input: &[u8], mut at: usize) -> usize {
    if C::RANGES.len() > MAX_RANGES {
        return run_bytes(C::TABLE, input, at);
    }
    // Runs of one range, such as digits, are often very short. A branch that is predicted lets
    // the next token start at once, where the length from a block has to be waited for.
    if C::RANGES.len() == 1 && !C::NEGATED {
        for _ in 0..2 {
            match byte_at(input, at) {
                Some(&byte) if has::<C>(byte) => at += 1,
                _ => return at,
            }
        }
    }
    // Most runs end in their first block, so only that one is read in line.
    if let Some(block) = chunk(input, at) {
        if let Some(length) = native::prefix::<C>(block, 0) {
            return at + length;
        }
        at += block.len();
    }
    run_rest::<C>(input, at)
}

#[inline(never)]
fn run_rest<C: Class>(input: &[u8], at: usize) -> usize {
    run_blocks::<C, NATIVE_BLOCK>(input, at, native::prefix::<C>)
}

/// Tells the compiler that the path which calls it is rare.
#[inline(always)]
pub(crate) fn rare() {
    // An inlined call would be gone before it gives the hint. Being generic, this one is compiled
    // in the caller's crate, where the optimiser sees that it is empty and drops it afterwards.
    #[cold]
    #[inline(never)]
    fn hint<const N: usize>() {}
    hint::<0>();
}

/// The byte at `at`. Unlike `get`, it tells the compiler that the end of input is rare, so that the
/// usual way through a scanner has no jumps.
#[cfg_attr(not(debug_assertions), inline(always))]
#[must_use]
pub fn byte_at(input: &[u8], at: usize) -> Option<&u8> {
    if at < input.len() {
        return Some(&input[at]);
    }
    rare();
    None
}

/// The `N` bytes at `at`, if there are so many.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn block_at<const N: usize>(input: &[u8], at: usize) -> Option<&[u8; N]> {
    input.get(at..at.wrapping_add(N))?.first_chunk()
}

/// The length of the run of `C` that starts `block`, unless it reaches the block's end.
#[cfg_attr(not(debug_assertions), inline(always))]
#[must_use]
pub fn short_run<C: Class>(block: &[u8; BLOCK]) -> Option<usize> {
    if C::RANGES.len() > MAX_RANGES || NATIVE_BLOCK < BLOCK {
        return (0..BLOCK).find(|&at| !has::<C>(block[at]));
    }
    native::prefix::<C>(block.first_chunk()?, 0)
}

/// The first offset from `at` whose byte is no space, unless that is near the end of `input`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn run_spaces(input: &[u8], mut at: usize) -> Option<usize> {
    loop {
        let others = u64::from_le_bytes(*block_at(input, at)?) ^ SPACES;
        if others != 0 {
            return Some(at + others.trailing_zeros() as usize / 8);
        }
        at += 8;
    }
}

/// As [`run`], for a class that holds the space and whose runs are mostly spaces. With `NO_CALL` the
/// last bytes of the input are read in line too, so that a small caller need save no registers.
#[cfg_attr(not(debug_assertions), inline(always))]
#[must_use]
pub fn run_indented<C: Class, const NO_CALL: bool>(input: &[u8], mut at: usize) -> usize {
    // The next token waits for the answer, and a word gives it in half the time of a vector.
    while let Some(block) = if NO_CALL { block_at(input, at) } else { chunk(input, at) } {
        let others = u64::from_le_bytes(*block) ^ SPACES;
        if others == 0 {
            at += 8;
            continue;
        }
        at += others.trailing_zeros() as usize / 8;
        match byte_at(input, at) {
            Some(&byte) if has::<C>(byte) => at += 1,
            _ => return at,
        }
    }
    if NO_CALL { run_bytes(C::TABLE, input, at) } else { run_tail(C::TABLE, input, at) }
}

/// Whether `byte` is in `C`.
#[cfg_attr(not(debug_assertions), inline(always))]
#[must_use]
pub fn has<C: Class>(byte: u8) -> bool {
    match *C::RANGES {
        [] => C::NEGATED,
        [(first, last)] => (first <= byte && byte <= last) != C::NEGATED,
        _ => C::TABLE[usize::from(byte)],
    }
}

/// `prefix` counts the bytes of the class from an offset in a block, unless they reach its end.
#[cfg_attr(not(debug_assertions), inline(always))]
fn run_blocks<C: Class, const N: usize>(
    input: &[u8],
    mut at: usize,
    prefix: impl Fn(&[u8; N], usize) -> Option<usize>,
) -> usize {
    while let Some(block) = chunk(input, at) {
        if let Some(length) = prefix(block, 0) {
            return at + length;
        }
        at += N;
    }
    // Short inputs are mostly tail. It is read as the end of the last block.
    match input.last_chunk().filter(|_| at < input.len()) {
        Some(block) => {
            prefix(block, at + N - input.len()).map_or(input.len(), |length| at + length)
        }
        None => run_bytes(C::TABLE, input, at),
    }
}

/// As [`block_at`], in fewer instructions, but with a call on its rare path.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn chunk<const N: usize>(input: &[u8], at: usize) -> Option<&[u8; N]> {
    // It is not generic, so the optimiser cannot see from a user's crate that it is empty.
    #[cold]
    #[inline(never)]
    fn opaque() {}
    if at > input.len() {
        // Without the call, this test is merged with the next into several slower instructions.
        opaque();
        return None;
    }
    input[at..].first_chunk()
}

#[cold]
#[inline(never)]
fn run_tail(table: &[bool; 256], input: &[u8], at: usize) -> usize {
    run_bytes(table, input, at)
}

#[inline]
fn run_bytes(table: &[bool; 256], input: &[u8], mut at: usize) -> usize {
    while at < input.len() && table[usize::from(input[at])] {
        at += 1;
    }
    at
}

const fn table(ranges: &[(u8, u8)], negated: bool) -> [bool; 256] {
    let mut table = [negated; 256];
    let mut index = 0;
    while index < ranges.len() {
        let mut byte = ranges[index].0 as usize;
        while byte <= ranges[index].1 as usize {
            table[byte] = !negated;
            byte += 1;
        }
        index += 1;
    }
    table
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2 {
    use core::arch::x86_64::{
        __m128i, _mm_add_epi8, _mm_cmpeq_epi8, _mm_cmplt_epi8, _mm_loadu_si128, _mm_min_epu8,
        _mm_movemask_epi8, _mm_or_si128, _mm_set1_epi8, _mm_setzero_si128,
    };

    use super::Class;

    pub type Block = [u8; 16];

    #[cfg_attr(not(debug_assertions), inline(always))]
    #[allow(unsafe_code)]
    pub fn prefix<C: Class>(block: &Block, from: usize) -> Option<usize> {
        // SAFETY: this module is compiled only where SSE2 is enabled, and the one load, which needs
        // no alignment, reads exactly the 16 bytes of `block`.
        let in_ranges = unsafe {
            let bytes = _mm_loadu_si128(block.as_ptr().cast());
            let mut found = _mm_setzero_si128();
            // A loop would be unrolled only while its body is small.
            macro_rules! compare {
                ($($index:literal)*) => {$(
                    if let Some((first, last, fold)) = const { comparison::<C>($index) } {
                        let bytes = _mm_or_si128(bytes, _mm_set1_epi8(fold as i8));
                        found = _mm_or_si128(found, within(bytes, first, last));
                    }
                )*};
            }
            compare!(0 1 2 3 4 5 6 7);
            _mm_movemask_epi8(found)
        };
        let stops = if C::NEGATED { in_ranges } else { in_ranges ^ 0xFFFF } >> from;
        (stops != 0).then(|| stops.trailing_zeros() as usize)
    }

    /// The range of `C` at `index`, if it needs a comparison, and the bits to set in a byte before.
    /// Setting 0x20 lets one comparison test letters in both cases.
    const fn comparison<C: Class>(index: usize) -> Option<(u8, u8, u8)> {
        if index >= C::RANGES.len() {
            return None;
        }
        let any_case = has_range(C::RANGES, b'A', b'Z') && has_range(C::RANGES, b'a', b'z');
        match C::RANGES[index] {
            (b'A', _) if any_case => None,
            (b'a', last) if any_case => Some((b'a', last, 0x20)),
            (first, last) => Some((first, last, 0)),
        }
    }

    const fn has_range(ranges: &[(u8, u8)], first: u8, last: u8) -> bool {
        match ranges {
            [] => false,
            [range, rest @ ..] => {
                range.0 == first && range.1 == last || has_range(rest, first, last)
            }
        }
    }

    /// All ones for each of `bytes` that is in `first..=last`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[allow(unsafe_code, unused_unsafe)]
    fn within(bytes: __m128i, first: u8, last: u8) -> __m128i {
        // SAFETY: this module is compiled only where SSE2 is enabled.
        unsafe {
            if first == last {
                _mm_cmpeq_epi8(bytes, _mm_set1_epi8(first as i8))
            } else if first == 0 {
                _mm_cmpeq_epi8(bytes, _mm_min_epu8(bytes, _mm_set1_epi8(last as i8)))
            } else {
                // Moves the range to the bottom of the signed bytes.
                let shift = 0x80_u8.wrapping_sub(first);
                let bound = last.wrapping_add(shift).wrapping_add(1);
                let shifted = _mm_add_epi8(bytes, _mm_set1_epi8(shift as i8));
                _mm_cmplt_epi8(shifted, _mm_set1_epi8(bound as i8))
            }
        }
    }
}

#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
mod word {
    use super::Class;

    pub type Block = [u8; 8];

    const ONES: u64 = u64::MAX / 0xFF;
    const TOPS: u64 = ONES * 0x80;

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn prefix<C: Class>(block: &Block, from: usize) -> Option<usize> {
        let word = u64::from_le_bytes(*block);
        let mut in_ranges = 0;
        for &(first, last) in C::RANGES {
            in_ranges |= at_least(word, first.into()) & !at_least(word, u64::from(last) + 1);
        }
        let stops = (if C::NEGATED { in_ranges } else { !in_ranges } & TOPS) >> (8 * from);
        (stops != 0).then(|| stops.trailing_zeros() as usize / 8)
    }

    /// Sets the top bit of each byte that is at least `bound`. No sum carries into the next byte.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn at_least(word: u64, bound: u64) -> u64 {
        if bound <= 0x80 {
            ((word & !TOPS) + ONES * (0x80 - bound)) | word
        } else {
            ((word & !TOPS) + ONES * (0x100 - bound)) & word
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;

    fn check<C: Class>() {
        let member = |byte: &u8| C::RANGES.iter().any(|r| (r.0..=r.1).contains(byte)) != C::NEGATED;
        let agree = |input: &[u8], at: usize| {
            let expected = at + input[at..].iter().take_while(|byte| member(byte)).count();
            assert_eq!(run::<C>(input, at), expected, "{input:?} from {at}");
            if member(&b' ') {
                assert_eq!(run_indented::<C, false>(input, at), expected, "{input:?} from {at}");
            }
            if let Some(block) = block_at(input, at) {
                assert_eq!(short_run::<C>(block), Some(expected - at).filter(|&it| it < BLOCK));
            }
            assert_eq!(run_blocks::<C, 8>(input, at, word::prefix::<C>), expected, "{input:?}");
        };
        let members: Vec<u8> = (0..=u8::MAX).filter(member).collect();
        let mut members = members.iter().copied().cycle();
        let outsider = (0..=u8::MAX).find(|byte| !member(byte));
        for at in 0..16 {
            for length in 0..50 {
                let mut input = [0; 96].map(|_| members.next().unwrap_or(0));
                agree(&input[..at + length], at);
                input[at + length] = outsider.unwrap_or(0);
                agree(&input[..=at + length], at);
                agree(&input, at);
            }
        }
        for byte in 0..=u8::MAX {
            assert_eq!(has::<C>(byte), member(&byte));
            for place in 0..17 {
                let mut input = [0; 32].map(|_| members.next().unwrap_or(0));
                input[place] = byte;
                agree(&input, 0);
            }
        }
    }

    macro_rules! cases {
        ($($name:ident: $ranges:expr;)*) => {$(
            #[test]
            fn $name() {
                struct Set<const NEGATED: bool>;
                impl<const NEGATED: bool> Class for Set<NEGATED> {
                    const RANGES: &'static [(u8, u8)] = &$ranges;
                    const NEGATED: bool = NEGATED;
                }
                check::<Set<false>>();
                check::<Set<true>>();
            }
        )*};
    }

    cases! {
        nothing: [];
        everything: [(0, 255)];
        spaces: [(b' ', b' ')];
        white_space: [(b'\t', b'\n'), (b' ', b' ')];
        digits: [(b'0', b'9')];
        name: [(b'0', b'9'), (b'A', b'Z'), (b'_', b'_'), (b'a', b'z')];
        string_stops: [(0, 0x1F), (b'"', b'"'), (b'\\', b'\\')];
        across_the_sign: [(0x7F, 0x80), (0xFF, 0xFF)];
        high: [(0x80, 0xFF)];
        nearly_all: [(1, 0xFF)];
        scattered: [(1, 1), (3, 3), (5, 5), (7, 7), (9, 9), (11, 20), (99, 130), (200, 200), (254, 254)];
    }
}
