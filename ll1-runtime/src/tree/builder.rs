//! Collects a tree while a parser runs.

use alloc::vec::Vec;

use super::parts::{self, Masks};
use super::{Ancestors, Branch, Fate, Leaf, Tree};

/// The most memory that a finished tree keeps for each node or token.
const BYTES_PER_ELEMENT: usize = 16;

/// How much of the input room is made for at the start. It may all be one comment.
const RESERVED_INPUT: usize = 4 << 20;

/// Builds a [`Tree`] from leaves in the order of the text and nodes in the order in which they end.
///
/// Skipped leaves must be pushed before the next [`mark`](Self::mark) is taken. Those at the end
/// of a node are left to the node around it.
#[derive(Default)]
pub struct TreeBuilder {
    leaves: Vec<Leaf>,
    branches: Vec<Branch>,
    /// The index after the last leaf that was not skipped.
    end_leaf: u32,
    input_len: usize,
    error_kind: u16,
    masks: Masks,
}

/// A place at which nodes may start. It need never be closed.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    leaf: u32,
    branch: u32,
}

impl TreeBuilder {
    /// The longest input that can be cut into leaves.
    ///
    /// The last leaf may end anywhere, so a longer input still has a lossless tree: take a
    /// [`mark`](Self::mark), push one error [`token`](Self::token) that ends at `input.len()`,
    /// [`close`](Self::close) the root and [`finish`](Self::finish).
    pub const MAX_INPUT: usize = u32::MAX as usize - 1;

    /// A builder with room for a typical input of this length.
    pub fn new(input_len: usize) -> Self {
        let bytes = input_len.min(RESERVED_INPUT);
        Self {
            leaves: Vec::with_capacity(bytes / 3 + 4),
            branches: Vec::with_capacity(bytes / 6 + 4),
            end_leaf: 0,
            input_len,
            error_kind: 0,
            masks: Masks::default(),
        }
    }

    /// Adds a leaf that the grammar took, or an error leaf, from the last leaf's end to `end`.
    #[inline]
    pub fn token(&mut self, kind: u16, end: usize) {
        self.push_leaf(Leaf { end: end as u32, kind, fate: Fate::Taken });
        self.end_leaf = self.leaves.len() as u32;
    }

    /// Adds a leaf of the kind `error` for text that a repair deleted, and that was `lexed` as this.
    pub fn deleted(&mut self, error: u16, lexed: u16, end: usize) {
        self.push_leaf(Leaf { end: end as u32, kind: lexed, fate: Fate::Deleted });
        (self.end_leaf, self.error_kind) = (self.leaves.len() as u32, error);
    }

    /// Adds a leaf of skipped text, from the last leaf's end to `end`.
    #[inline]
    pub fn skipped(&mut self, kind: u16, end: usize) {
        self.push_leaf(Leaf { end: end as u32, kind, fate: Fate::Skipped });
    }

    /// As [`skipped`](Self::skipped), unless that would allocate. It says whether it added the leaf.
    #[inline(always)]
    pub fn try_skipped(&mut self, kind: u16, end: usize) -> bool {
        let has_room = self.leaves.len() != self.leaves.capacity();
        if has_room {
            self.leaves.push(Leaf { end: end as u32, kind, fate: Fate::Skipped });
        }
        has_room
    }

    /// The present place.
    #[inline]
    pub fn mark(&self) -> Mark {
        Mark { leaf: self.leaves.len() as u32, branch: self.branches.len() as u32 }
    }

    /// Makes a node of everything since `mark`, which must not lie inside a node already closed.
    /// Closing the same mark again wraps that node.
    #[inline]
    pub fn close(&mut self, mark: Mark, kind: u16) {
        let index = self.branches.len() as u32;
        // The first branch since the mark links to the outermost one that starts there, which is
        // the new branch's first child. With no child, the new branch links to itself.
        let first = self.branches.get_mut(mark.branch as usize);
        let link = first.map_or(index, |first| {
            let first_child = first.link;
            first.link = index;
            first_child
        });
        while self.branches.len() == self.branches.capacity() {
            self.make_room();
        }
        self.branches.push(Branch { first_leaf: mark.leaf, end_leaf: self.end_leaf, link, kind });
    }

    /// Adds `mask` to the children between two marks, which no closed node is around. The mask 0
    /// clears theirs.
    #[inline]
    pub fn label(&mut self, mut from: Mark, to: Mark, mask: u32) {
        while from.branch < to.branch {
            // The first branch links to the outermost one that starts with it.
            let child = self.branches[from.branch as usize].link;
            let Branch { first_leaf, end_leaf, .. } = self.branches[child as usize];
            parts::add(&mut self.masks.leaves, from.leaf..first_leaf, mask);
            parts::add(&mut self.masks.branches, child..child + 1, mask);
            from = Mark { leaf: first_leaf.max(end_leaf), branch: child + 1 };
        }
        parts::add(&mut self.masks.leaves, from.leaf..to.leaf, mask);
    }

    /// Makes the last node closed the root, and stretches it over every leaf and node.
    ///
    /// The leaves must reach the end of `input`. `kinds` holds the value and name of each kind
    /// used; if no node was closed, the root has the first.
    pub fn finish<'input, K: Copy, S: AsRef<[u8]> + ?Sized>(
        mut self,
        input: &'input S,
        kinds: &'static [(K, &'static str)],
    ) -> Tree<'input, K, S> {
        let input_len = input.as_ref().len();
        debug_assert_eq!(self.leaves.last().map_or(0, |leaf| leaf.end), input_len as u32);
        let kind = self.reopen().unwrap_or(0);
        self.end_leaf = self.leaves.len() as u32;
        self.close(Mark { leaf: 0, branch: 0 }, kind);

        let Self { mut leaves, mut branches, .. } = self;
        assert!(u32::try_from(branches.len()).is_ok(), "a tree holds fewer than 2^32 nodes");
        let ancestors = Ancestors::new(&branches);
        let held = leaves.capacity() * size_of::<Leaf>()
            + branches.capacity() * size_of::<Branch>()
            + ancestors.bytes();
        if held / BYTES_PER_ELEMENT >= leaves.len() + branches.len() {
            leaves.shrink_to_fit();
            branches.shrink_to_fit();
        }
        Tree {
            input,
            input_len,
            kinds,
            error_kind: self.error_kind,
            leaves,
            branches,
            ancestors,
            masks: self.masks,
        }
    }

    #[inline(always)]
    fn push_leaf(&mut self, leaf: Leaf) {
        while self.leaves.len() == self.leaves.capacity() {
            self.make_room();
        }
        self.leaves.push(leaf);
    }

    /// Grows a full vector to what the input so far predicts for the whole, which doubling could
    /// overshoot by as much again. Each step adds at least a quarter.
    #[cold]
    #[inline(never)]
    fn make_room(&mut self) {
        fn grow<T>(items: &mut Vec<T>, factor: f32) {
            if items.len() == items.capacity() {
                items.reserve_exact((items.len() as f32 * factor) as usize + 4);
            }
        }
        let done = self.leaves.last().map_or(1, |leaf| leaf.end.max(1));
        let factor = (1.05 * self.input_len as f32 / done as f32 - 1.0).clamp(0.25, 64.0);
        grow(&mut self.leaves, factor);
        grow(&mut self.branches, factor);
    }

    /// Undoes the last [`close`](Self::close) and gives its kind.
    fn reopen(&mut self) -> Option<u16> {
        let last = self.branches.pop()?;
        let mut descendant = last.link as usize;
        while let Some(branch) = self.branches.get_mut(descendant) {
            if branch.link as usize >= descendant {
                branch.link = last.link;
                break;
            }
            descendant = branch.link as usize;
        }
        Some(last.kind)
    }
}
