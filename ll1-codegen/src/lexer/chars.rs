//! Sets of characters of several bytes, and the code that tests for them.

use std::collections::HashMap;

use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::lexer::{Alphabet, ClassId};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::format_ident;

use super::byte_set::ByteSet;

/// The most ranges of a set that is tested with a `match` pattern.
const MAX_RANGES: usize = 12;

/// The most sets that get bitmaps, which take about 2 KB each.
const MAX_BITMAP_SETS: usize = 16;

/// The blocks of 64 characters up to U+FFFF, and how many of them are two bytes long in UTF-8.
const BLOCKS: usize = 1024;
const TWO_BYTE_BLOCKS: usize = 32;

/// An index into [`CharSets`].
pub type CharSetId = usize;

/// The distinct sets on the edges of one automaton.
#[derive(Default)]
pub struct CharSets {
    sets: Vec<CharSet>,
    ids: HashMap<Vec<ClassId>, CharSetId>,
}

/// Some of the characters from U+0080 upwards.
pub struct CharSet {
    classes: Vec<ClassId>,
    ranges: Vec<(u32, u32)>,
    /// The first bytes of its characters.
    pub first_bytes: ByteSet,
}

impl CharSets {
    /// The set of the characters in `classes`, which are sorted.
    pub fn add(&mut self, classes: Vec<ClassId>, alphabet: &Alphabet) -> CharSetId {
        *self.ids.entry(classes).or_insert_with_key(|classes| {
            self.sets.push(CharSet::new(classes.clone(), alphabet));
            self.sets.len() - 1
        })
    }

    pub fn get(&self, id: CharSetId) -> &CharSet {
        &self.sets[id]
    }
}

impl CharSet {
    fn new(classes: Vec<ClassId>, alphabet: &Alphabet) -> Self {
        let ends = alphabet.stretches[1..].iter().map(|next| next.0 - 1).chain([char::MAX.into()]);
        let mut ranges: Vec<(u32, u32)> = Vec::new();
        for (&(first, class), last) in alphabet.stretches.iter().zip(ends) {
            if last >= 0x80 && classes.binary_search(&class).is_ok() {
                match ranges.last_mut() {
                    Some(range) if range.1 + 1 == first => range.1 = last,
                    _ => ranges.push((first.max(0x80), last)),
                }
            }
        }
        let mut first_bytes = ByteSet::default();
        for &(first, last) in &ranges {
            for byte in first_byte(first)..=first_byte(last) {
                first_bytes.insert(byte);
            }
        }
        Self { classes, ranges, first_bytes }
    }

    /// A pattern for the codes of its characters, unless that would be long.
    pub fn pattern(&self) -> Option<TokenStream> {
        let ranges = self.ranges.iter().map(|&(first, last)| {
            let (low, high) = (Literal::u32_unsuffixed(first), Literal::u32_unsuffixed(last));
            if first == last { tokens!(#low) } else { tokens!(#low..=#high) }
        });
        (self.ranges.len() <= MAX_RANGES).then(|| tokens!(#(#ranges)|*))
    }

    /// The type `name`, which implements the runtime's `Chars`.
    fn item(&self, name: &Ident) -> TokenStream {
        let mut words = vec![0_u64; BLOCKS];
        for &(first, last) in &self.ranges {
            for block in first / 64..=last.min(0xFFFF) / 64 {
                let (low, high) = (first.max(block * 64) % 64, last.min(block * 64 + 63) % 64);
                words[block as usize] |= u64::MAX >> (63 - high) & u64::MAX << low;
            }
        }
        let mut bitmaps = words[..TWO_BYTE_BLOCKS].to_vec();
        let mut blocks: Vec<u8> = (0..TWO_BYTE_BLOCKS as u8).collect_vec();
        for word in &words[TWO_BYTE_BLOCKS..] {
            let index = bitmaps.iter().position(|known| known == word).unwrap_or(bitmaps.len());
            let Ok(number) = u8::try_from(index) else { break };
            bitmaps.push_all((index == bitmaps.len()).then_some(*word));
            blocks.push(number);
        }
        let (bitmaps, blocks) =
            (bitmaps.into_iter().map(Literal::u64_unsuffixed), Literal::byte_string(&blocks));
        let classes = self.classes.iter().copied().map(Literal::usize_unsuffixed);
        tokens! {
            struct #name;
            impl Chars for #name {
                const BITMAPS: &'static [u64] = &[#(#bitmaps),*];
                const BLOCKS: &'static [u8] = #blocks;
                #[inline(never)]
                fn has_rare(code: u32) -> bool {
                    match TABLES.class(code) { #(#classes)|* => true, _ => false }
                }
            }
        }
    }
}

/// The sets that generated code names as types.
#[derive(Default)]
pub struct Bitmaps(Vec<CharSetId>);

impl Bitmaps {
    /// The type for `set`, unless there are too many already.
    pub fn name(&mut self, set: CharSetId) -> Option<Ident> {
        if !self.0.contains(&set) {
            if self.0.len() == MAX_BITMAP_SETS {
                return None;
            }
            self.0.push(set);
        }
        Some(name(set))
    }

    /// The types' definitions.
    pub fn items(&self, sets: &CharSets) -> TokenStream {
        self.0.iter().map(|&set| sets.get(set).item(&name(set))).collect_tokens()
    }
}

fn name(set: CharSetId) -> Ident {
    format_ident!("Chars{set}")
}

/// The first byte of a character from U+0080 upwards, in UTF-8.
fn first_byte(code: u32) -> u8 {
    match code {
        ..0x800 => 0xC0 | (code >> 6) as u8,
        0x800..0x10000 => 0xE0 | (code >> 12) as u8,
        _ => 0xF0 | (code >> 18) as u8,
    }
}
