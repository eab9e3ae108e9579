//! Ways to consume an iterator that compile to little code.
//!
//! Every user builds the macro's crates, without optimisation. Each call of `collect`, `extend` or
//! `flat_map` with a closure of its own makes the compiler write about a dozen functions of the
//! standard library, for size hints and folding. The methods here only call `next`, and take two or three.

use proc_macro2::TokenStream;

/// Replacements for `collect` and `flat_map`.
pub trait IteratorExt: Iterator + Sized {
    /// The items in a vector.
    fn collect_vec(self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        for item in self {
            items.push(item);
        }
        items
    }

    /// The streams or trees, one after another.
    fn collect_tokens(self) -> TokenStream
    where
        TokenStream: FromIterator<Self::Item>,
    {
        TokenStream::from_iter(self.collect_vec())
    }

    /// The items of all that `map` gives, as with `flat_map`.
    fn concat_map<U: IntoIterator, F: FnMut(Self::Item) -> U>(
        self,
        map: F,
    ) -> ConcatMap<Self, F, U::IntoIter> {
        ConcatMap { outer: self, map, inner: None }
    }
}

impl<I: Iterator> IteratorExt for I {}

/// A replacement for `extend`.
pub trait VecExt<T> {
    /// Appends `items`.
    fn push_all(&mut self, items: impl IntoIterator<Item = T>);
}

impl<T> VecExt<T> for Vec<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            self.push(item);
        }
    }
}

/// The iterator of [`IteratorExt::concat_map`].
#[derive(Clone)]
pub struct ConcatMap<I, F, J> {
    outer: I,
    map: F,
    inner: Option<J>,
}

impl<I: Iterator, F: FnMut(I::Item) -> U, U: IntoIterator> Iterator
    for ConcatMap<I, F, U::IntoIter>
{
    type Item = U::Item;

    fn next(&mut self) -> Option<U::Item> {
        loop {
            if let Some(inner) = &mut self.inner {
                if let item @ Some(_) = inner.next() {
                    return item;
                }
            }
            let next = self.outer.next()?;
            self.inner = Some((self.map)(next).into_iter());
        }
    }
}

#[cfg(test)]
mod tests {
    use quote::quote;

    use super::{IteratorExt, VecExt};

    #[test]
    fn they_agree_with_the_standard_library() {
        let counts = [0, 2, 0, 0, 3, 1, 0];
        let mut ours = counts.iter().concat_map(|&count| 0..count).collect_vec();
        let mut theirs: Vec<_> = counts.iter().flat_map(|&count| 0..count).collect();
        ours.push_all(7..9);
        theirs.extend(7..9);
        assert_eq!(ours, theirs);
        let streams = [quote!(a+), quote!(), quote!((b))];
        assert_eq!(streams.into_iter().collect_tokens().to_string(), "a + (b)");
    }
}
