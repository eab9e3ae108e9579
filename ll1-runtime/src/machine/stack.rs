//! The stacks of the machine and of its trials, which share one arena.
//!
//! A stack is the index of its top entry, and each entry links to the one below. Nothing is changed
//! in place, so copying the index copies the stack.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::program::Address;

/// A stack, as one more than the index of its top entry. The empty stack is 0.
pub type Top = u32;

/// Something that has begun and not yet ended.
#[derive(Clone, Copy)]
pub enum Frame {
    /// A call, with the address and the operator level to return to.
    Call(Address, u16),
    /// An element, with its number.
    Element(usize),
    /// A counted repetition, with how many more elements are due and how many more are optional.
    Count(usize, u32),
    /// A bracket.
    Bracket(Bracket),
    /// An error production, with the offset at which it starts.
    ErrorProduction(usize),
}

/// A pair of tokens such as `( … )` or `do … end`, of which the first has been passed.
#[derive(Clone, Copy)]
pub struct Bracket {
    /// The token that closes it.
    pub closer: u16,
    /// Where the opener starts.
    pub start: usize,
    /// The opener's length, which is 0 if the opener is not in the input.
    pub length: u16,
}

impl Bracket {
    pub fn opener(self) -> Range<usize> {
        self.start..self.start + usize::from(self.length)
    }
}

/// The entries of all stacks.
#[derive(Default)]
pub struct Stacks(Vec<(Top, Frame)>);

impl Stacks {
    /// The number of entries, in use or not.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn push(&mut self, top: &mut Top, frame: Frame) {
        self.0.push((*top, frame));
        *top = self.0.len() as Top;
    }

    #[inline]
    pub fn pop(&self, top: &mut Top) -> Option<Frame> {
        let &(below, frame) = self.0.get((*top as usize).wrapping_sub(1))?;
        *top = below;
        Some(frame)
    }

    /// The frames of a stack, from the top down.
    pub fn iter(&self, mut top: Top) -> impl Iterator<Item = Frame> {
        core::iter::from_fn(move || self.pop(&mut top))
    }

    /// The innermost bracket on a stack.
    pub fn bracket(&self, top: Top) -> Option<Bracket> {
        self.iter(top).find_map(|frame| match frame {
            Frame::Bracket(bracket) => Some(bracket),
            _ => None,
        })
    }

    /// The number of the innermost element on a stack.
    pub fn element(&self, top: Top) -> Option<usize> {
        self.iter(top).find_map(|frame| match frame {
            Frame::Element(number) => Some(number),
            _ => None,
        })
    }

    /// Whether two stacks accept the same input. Offsets and element numbers may differ.
    pub fn are_alike(&self, mut a: Top, mut b: Top) -> bool {
        while a != b {
            match (self.pop(&mut a), self.pop(&mut b)) {
                (Some(Frame::Call(a, a_level)), Some(Frame::Call(b, b_level)))
                    if (a, a_level) == (b, b_level) => {}
                (Some(Frame::Count(a, a_optional)), Some(Frame::Count(b, b_optional)))
                    if (a, a_optional) == (b, b_optional) => {}
                (Some(Frame::Call(..) | Frame::Count(..)) | None, _)
                | (_, Some(Frame::Call(..) | Frame::Count(..)) | None) => {
                    return false;
                }
                _ => {}
            }
        }
        true
    }

    /// Frees every entry that is on none of the stacks in `live`, and updates those.
    pub fn compact(&mut self, live: &mut [&mut Top]) {
        // First nonzero for each entry that is kept, and then its new number.
        let mut moved: Vec<Top> = vec![0; self.0.len() + 1];
        for top in live.iter() {
            let mut top = **top;
            while top != 0 && moved[top as usize] == 0 {
                moved[top as usize] = 1;
                self.pop(&mut top);
            }
        }
        let mut kept = 0;
        for index in 0..self.0.len() {
            if moved[index + 1] != 0 {
                let (below, frame) = self.0[index];
                self.0[kept] = (moved[below as usize], frame);
                kept += 1;
                moved[index + 1] = kept as Top;
            }
        }
        self.0.truncate(kept);
        for top in live {
            **top = moved[**top as usize];
        }
    }
}
