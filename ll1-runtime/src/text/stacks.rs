//! Stacks that share their lower frames, so that a [`Cursor`](crate::cursor::Cursor) holds a whole
//! stack as one number.

use alloc::vec::Vec;
use core::ops::Range;

/// The empty stack. Any other is one more than the index of its top frame.
pub(super) const EMPTY: usize = 0;

/// The frames of any number of stacks, each frame with a value of type `T`.
pub(super) struct Stacks<T> {
    frames: Vec<Frame<T>>,
}

pub(super) struct Frame<T> {
    pub value: T,
    /// The text that it stands for: the token that entered a mode, or a level's indentation.
    pub span: Range<usize>,
    /// The stack under it.
    pub below: usize,
    /// The number of frames in its stack.
    depth: usize,
}

impl<T> Stacks<T> {
    #[inline]
    pub const fn new() -> Self {
        Self { frames: Vec::new() }
    }

    #[inline]
    pub fn top(&self, stack: usize) -> Option<&Frame<T>> {
        self.frames.get(stack.wrapping_sub(1))
    }

    #[inline]
    pub fn depth(&self, stack: usize) -> usize {
        self.top(stack).map_or(0, |frame| frame.depth)
    }

    /// The frames of `stack`, from its top.
    pub fn iter(&self, stack: usize) -> impl Iterator<Item = &Frame<T>> {
        core::iter::successors(self.top(stack), |frame| self.top(frame.below))
    }

    /// The stack `below` with one more frame. Unless other stacks are in use, as `is_shared` says,
    /// the frames that `below` has left are freed.
    #[inline]
    pub fn push(&mut self, below: usize, value: T, span: Range<usize>, is_shared: bool) -> usize {
        if !is_shared {
            self.frames.truncate(below);
        }
        self.frames.push(Frame { value, span, below, depth: self.depth(below) + 1 });
        self.frames.len()
    }
}
