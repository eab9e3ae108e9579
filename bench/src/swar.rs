//! Reads eight bytes at a time, for the hand-written parsers.

/// The offset of the first byte from `at` on in which `stops` sets a bit. It must stop at zero.
#[inline(always)]
pub fn run_end(text: &[u8], mut at: usize, stops: impl Fn(u64) -> u64) -> usize {
    loop {
        match stops(word(text, at)) {
            0 => at += 8,
            bits => return at + bits.trailing_zeros() as usize / 8,
        }
    }
}

/// The eight bytes from `at` on, padded with zeros.
#[inline(always)]
pub fn word(text: &[u8], at: usize) -> u64 {
    match text.get(at..at.wrapping_add(8)) {
        Some(bytes) => u64::from_le_bytes(bytes.try_into().expect("there are eight")),
        None => last_word(text, at),
    }
}

/// The fewer than eight bytes from `at` on, padded with zeros.
#[cold]
fn last_word(text: &[u8], at: usize) -> u64 {
    text[at..].iter().rfold(0, |word, &byte| word << 8 | u64::from(byte))
}

/// The byte at `at`. Past the end it is zero.
#[inline(always)]
pub fn byte(text: &[u8], at: usize) -> u8 {
    text.get(at).copied().unwrap_or(0)
}

/// A word that holds `byte` eight times.
pub const fn each(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}
