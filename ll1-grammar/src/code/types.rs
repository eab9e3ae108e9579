//! What can be known of a Rust type from how it is spelt.

use proc_macro2::TokenTree;

use super::Code;
use crate::iter::IteratorExt;

/// What happens when a value is moved or dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ownership {
    /// It is `Copy`, as `u32` and `&str` are.
    Copy,
    /// It can be moved, but dropping it runs none of the user's code, as with `String`.
    Plain,
    /// It may have a destructor.
    Unknown,
}

const COPY: &str = "bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize str \
    Option core std primitive option";
const PLAIN: &str = "mut Box Cow Range String Vec borrow boxed ops string vec";

impl Code {
    /// The ownership of this type.
    pub fn ownership(&self) -> Ownership {
        if self.is_mutable_reference() {
            return Ownership::Plain;
        }
        if matches!(self.unwrapped().next(), Some(TokenTree::Punct(and)) if and.as_char() == '&') {
            return Ownership::Copy;
        }
        let mut in_lifetime = false;
        let of_part = |tree: TokenTree| {
            let is_tick = matches!(&tree, TokenTree::Punct(tick) if tick.as_char() == '\'');
            match (std::mem::replace(&mut in_lifetime, is_tick), tree) {
                (false, TokenTree::Ident(name)) => {
                    let is_in = |names: &str| names.split(' ').any(|known| name == known);
                    match (is_in(COPY), is_in(PLAIN)) {
                        (true, _) => Ownership::Copy,
                        (_, true) => Ownership::Plain,
                        _ => Ownership::Unknown,
                    }
                }
                _ => Ownership::Copy,
            }
        };
        self.flat().map(of_part).max().unwrap_or(Ownership::Copy)
    }

    /// Whether this type is spelt `&mut T` or `&'a mut T`.
    pub fn is_mutable_reference(&self) -> bool {
        let start: Vec<String> =
            self.unwrapped().take(4).map(|tree| tree.to_string()).collect_vec();
        let start: Vec<&str> = start.iter().map(String::as_str).collect_vec();
        matches!(start[..], ["&", "mut", ..] | ["&", "'", _, "mut"])
    }

    /// Whether a variable of this type is sure to be usable after it has been passed to a function.
    pub fn can_be_passed_again(&self) -> bool {
        self.is_mutable_reference() || self.ownership() == Ownership::Copy
    }

    /// Whether this type borrows with a lifetime that has no name.
    pub fn has_elided_lifetime(&self) -> bool {
        let text = self.tokens.to_string();
        text.contains("'_")
            || text.split('&').skip(1).any(|rest| !rest.trim_start().starts_with('\''))
    }

    /// The tokens, without the invisible groups that templates put around a type.
    fn unwrapped(&self) -> impl Iterator<Item = TokenTree> {
        self.flat().filter(|tree| {
            !matches!(tree, TokenTree::Group(it) if it.delimiter() == proc_macro2::Delimiter::None)
        })
    }
}
