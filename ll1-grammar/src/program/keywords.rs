//! Lays out the hash table of a pattern's keywords. The runtime's `text/keywords.rs` documents each
//! field.

#![allow(missing_docs)]

use super::mirror::mirror;
use crate::iter::IteratorExt;
use crate::tokens::TokenId;

/// About how many keywords may be placed in the search for a table without collisions.
const EFFORT: usize = 5_000;

mirror! {
    in lexer;

    /// A hash table with linear probing.
    struct Keywords {
        slots: Vec<Keyword>,
        seed: u64,
        shift: u32,
        probes: usize,
        long: bool,
        ignore_case: bool,
    }

    /// A slot of the table.
    struct Keyword {
        head: u64,
        text: Box<[u8]>,
        token: u16,
    }
}

impl Keywords {
    /// The table of `keywords`, of which there is at least one.
    pub(super) fn new(keywords: &[(Vec<u8>, TokenId)], ignore_case: bool) -> Self {
        let keys: Vec<u64> = keywords.iter().map(|(text, _)| key(text)).collect_vec();
        let bits = (keys.len() * 4).next_power_of_two().ilog2();
        let mut seed = 0x9E37_79B9_7F4A_7C15_u64;
        let mut best = Layout::new(&keys, bits, seed);
        for _ in 0..EFFORT / keys.len() {
            if best.probes == 1 {
                break;
            }
            seed = seed.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(0x1405_7B7E_F767_814E);
            let layout = Layout::new(&keys, bits, seed);
            if layout.probes < best.probes {
                best = layout;
            }
        }

        let Layout { mut slots, seed, probes } = best;
        slots.resize((1 << bits) + probes - 1, 0);
        let slots = slots.into_iter().map(|slot| {
            let (text, token) =
                slot.checked_sub(1).map(|index| keywords[index].clone()).unwrap_or_default();
            Keyword { head: pack(&text), text: text.into(), token: token as u16 }
        });
        let long = keywords.iter().any(|(text, _)| text.len() > 8);
        Keywords { slots: slots.collect_vec(), seed, shift: 64 - bits, probes, long, ignore_case }
    }
}

struct Layout {
    /// One more than the index of each slot's keyword, or 0.
    slots: Vec<usize>,
    seed: u64,
    probes: usize,
}

impl Layout {
    fn new(keys: &[u64], bits: u32, seed: u64) -> Self {
        let mut slots = vec![0; (1 << bits) + keys.len()];
        let mut probes = 1;
        for (index, key) in keys.iter().enumerate() {
            let home = (key.wrapping_mul(seed) >> (64 - bits)) as usize;
            let taken = slots[home..].iter().take_while(|&&slot| slot != 0).count();
            slots[home + taken] = index + 1;
            probes = probes.max(taken + 1);
        }
        Self { slots, seed, probes }
    }
}

/// What the runtime's `Keywords::find` hashes: the first eight bytes, and the last of a longer text.
fn key(text: &[u8]) -> u64 {
    match text.len() {
        ..=8 => pack(text),
        length => pack(text) ^ pack(&text[length - 8..]).rotate_left(29),
    }
}

/// The first eight bytes of `text`, padded with zeros.
fn pack(text: &[u8]) -> u64 {
    text.iter().take(8).rfold(0, |word, &byte| (word << 8) | u64::from(byte))
}
