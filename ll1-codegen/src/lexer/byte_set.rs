//! Sets of bytes, and the code that tests for them.

use ll1_grammar::iter::IteratorExt;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::format_ident;

/// A set of bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ByteSet([u128; 2]);

impl ByteSet {
    /// The bytes from 0x80 upwards.
    pub const NON_ASCII: Self = Self([0, u128::MAX]);

    pub fn of(byte: u8) -> Self {
        let mut set = Self::default();
        set.insert(byte);
        set
    }

    pub fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte / 128)] |= 1 << (byte % 128);
    }

    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 128)] & (1 << (byte % 128)) != 0
    }

    pub fn union(&self, other: &Self) -> Self {
        Self([self.0[0] | other.0[0], self.0[1] | other.0[1]])
    }

    pub fn intersection(&self, other: &Self) -> Self {
        Self([self.0[0] & other.0[0], self.0[1] & other.0[1]])
    }

    pub fn complement(&self) -> Self {
        Self([!self.0[0], !self.0[1]])
    }

    pub fn is_empty(&self) -> bool {
        self.0 == [0, 0]
    }

    /// Its byte, if it has just one.
    pub fn only(&self) -> Option<u8> {
        self.iter().next().filter(|&byte| *self == Self::of(byte))
    }

    pub fn iter(&self) -> impl Iterator<Item = u8> + use<> {
        let mut halves = self.0;
        std::iter::from_fn(move || {
            let half = halves.iter().position(|&bits| bits != 0)?;
            let bit = halves[half].trailing_zeros();
            halves[half] &= halves[half] - 1;
            Some(half as u8 * 128 + bit as u8)
        })
    }

    /// A pattern for its bytes: as `u8`s, or as plain numbers that fit any type.
    pub fn pattern(&self, as_bytes: bool) -> TokenStream {
        let literal = if as_bytes { Literal::byte_character } else { Literal::u8_unsuffixed };
        let ranges = self.ranges().into_iter().map(|(first, last)| {
            let (low, high) = (literal(first), literal(last));
            if first == last { tokens!(#low) } else { tokens!(#low..=#high) }
        });
        tokens!(#(#ranges)|*)
    }

    fn ranges(&self) -> Vec<(u8, u8)> {
        let bytes: Vec<u8> = self.iter().collect_vec();
        bytes.chunk_by(|a, b| b - a == 1).map(|run| (run[0], run[run.len() - 1])).collect_vec()
    }
}

/// The sets that generated code names as types, for the runtime's scanning functions.
#[derive(Default)]
pub struct Classes {
    sets: Vec<ByteSet>,
}

impl Classes {
    pub fn name(&mut self, set: &ByteSet) -> Ident {
        let index = self.sets.iter().position(|known| known == set).unwrap_or_else(|| {
            self.sets.push(*set);
            self.sets.len() - 1
        });
        format_ident!("Class{index}")
    }

    /// An expression for whether `byte` is in `set`.
    pub fn test(&mut self, set: &ByteSet, byte: &TokenStream) -> TokenStream {
        let class = self.name(set);
        tokens!(has::<#class>(#byte))
    }

    /// The types' definitions. Each lists the set or its complement, whichever compares faster.
    pub fn items(&self) -> TokenStream {
        let cost = |ranges: &[(u8, u8)]| -> usize {
            ranges.iter().map(|(first, last)| if first == last { 2 } else { 3 }).sum()
        };
        let items = self.sets.iter().enumerate().map(|(index, set)| {
            let name = format_ident!("Class{index}");
            let (inside, outside) = (set.ranges(), set.complement().ranges());
            let negated = cost(&outside) <= cost(&inside);
            let ranges = if negated { outside } else { inside };
            let firsts = ranges.iter().map(|range| Literal::byte_character(range.0));
            let lasts = ranges.iter().map(|range| Literal::byte_character(range.1));
            tokens! {
                struct #name;
                impl Class for #name {
                    const RANGES: &'static [(u8, u8)] = &[#((#firsts, #lasts)),*];
                    const NEGATED: bool = #negated;
                }
            }
        });
        items.collect_tokens()
    }
}
