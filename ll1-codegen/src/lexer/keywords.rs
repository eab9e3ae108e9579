//! Lays out the hash table of a pattern's keywords.

use ll1_grammar::lexer::RuleId;
use ll1_grammar::tokens::TokenId;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::number;

/// About how many keywords may be placed in the search for a table without collisions.
const EFFORT: usize = 5_000;

/// The constant that holds the keywords of `rule`.
pub fn name(rule: RuleId) -> Ident {
    format_ident!("KEYWORDS_{rule}")
}

/// The definition of that constant.
pub fn table(rule: RuleId, keywords: &[(Vec<u8>, TokenId)], ignore_case: bool) -> TokenStream {
    let keys: Vec<u64> = keywords.iter().map(|(text, _)| key(text)).collect();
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
    let slots = slots.into_iter().map(|slot| match slot.checked_sub(1) {
        Some(index) => {
            let (text, token) =
                (Literal::byte_string(&keywords[index].0), number(keywords[index].1));
            quote!(Keyword::new(#text, #token))
        }
        None => quote!(Keyword::FREE),
    });
    let long = keywords.iter().any(|(text, _)| text.len() > 8);
    let (name, shift) = (name(rule), 64 - bits);
    quote! {
        const #name: &Keywords = &Keywords {
            slots: &[#(#slots),*],
            seed: #seed,
            shift: #shift,
            probes: #probes,
            long: #long,
            ignore_case: #ignore_case,
        };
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
    let pack =
        |bytes: &[u8]| bytes.iter().rfold(0_u64, |word, &byte| (word << 8) | u64::from(byte));
    match text.len() {
        ..=8 => pack(text),
        length => pack(&text[..8]) ^ pack(&text[length - 8..]).rotate_left(29),
    }
}
