//! Lossless syntax trees.
//!
//! A tree is two vectors that the parser only appends to: leaves in the order of the text, and
//! branches in the order in which they end, so each comes right after its last child branch and
//! the root comes last. Nothing is rearranged afterwards.

mod ancestors;
mod builder;
mod node;
mod outline;
mod parts;
#[cfg(test)]
mod tests;
mod walk;

use alloc::vec::Vec;

use ancestors::Ancestors;
pub use builder::{Mark, TreeBuilder};
pub use node::Node;
use parts::Masks;
pub use parts::{has_kind, parts, unwrapped};

/// A syntax tree that holds every byte of its input, valid or not.
///
/// `K` is the grammar's `Kind`, and `S` is `str`, or `[u8]` for a `#[bytes]` grammar. A tree takes
/// at most 16 bytes for each node or token, or 21 with `#[ast]`, and is walked, printed and dropped without recursion.
///
/// `Display` prints an outline, a node or token to a line:
///
/// ```text
/// sum@0..4
///   NUM@0..1 "1"
///   PLUS@1..2 "+"
///   NUM@2..4 "23"
/// ```
///
/// Past 64 levels the lines are indented no further, and start with their depth instead.
pub struct Tree<'input, K: 'static, S: ?Sized = str> {
    input: &'input S,
    input_len: usize,
    kinds: &'static [(K, &'static str)],
    /// The kind of a leaf that a repair deleted.
    error_kind: u16,
    leaves: Vec<Leaf>,
    /// Never empty.
    branches: Vec<Branch>,
    ancestors: Ancestors,
    masks: Masks,
}

/// A token. It starts where the one before it ends.
#[derive(Clone, Copy)]
struct Leaf {
    end: u32,
    /// Its token. For deleted text that is what it was lexed as, which may be no token.
    kind: u16,
    fate: Fate,
}

/// What the parser did with a leaf.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Taken,
    Skipped,
    /// A repair passed over it.
    Deleted,
}

/// A node that a rule made.
#[derive(Clone, Copy)]
#[repr(C, packed(2))]
struct Branch {
    /// The index of its first leaf, if it has any.
    first_leaf: u32,
    /// The index after the last leaf that was not skipped when it ended. This never falls from one
    /// branch to the next, and is at most `first_leaf` exactly if the branch has no leaves.
    end_leaf: u32,
    /// Its first child branch, which has a lower index. If it has none: the outermost branch that
    /// it is the first descendant of, or else itself.
    link: u32,
    kind: u16,
}

impl Branch {
    fn is_empty(self) -> bool {
        self.end_leaf <= self.first_leaf
    }

    /// How many leaves come before it, unless it is empty and its parent starts later than that.
    fn earliest_start(self) -> u32 {
        self.first_leaf.min(self.end_leaf)
    }
}

impl<'input, K, S: ?Sized> Tree<'input, K, S> {
    /// The node of the entry rule. It spans the whole input.
    pub fn root(&self) -> Node<'_, 'input, K, S> {
        Node::branch(self, self.branches.len() as u32 - 1, 0)
    }

    /// Every token in order, skipped text and errors included. Their texts add up to the input.
    pub fn tokens(
        &self,
    ) -> impl DoubleEndedIterator<Item = Node<'_, 'input, K, S>> + ExactSizeIterator {
        (0..self.leaves.len() as u32).map(|index| Node::leaf(self, index))
    }

    /// The token that holds the byte at `offset`, found by binary search. There is none at the end
    /// of the input or past it.
    pub fn token_at(&self, offset: usize) -> Option<Node<'_, 'input, K, S>> {
        let (_, others) = self.leaves.split_last()?;
        let index = others.partition_point(|leaf| leaf.end as usize <= offset);
        (offset < self.input_len).then(|| Node::leaf(self, index as u32))
    }

    /// The byte offset after the first `count` leaves.
    fn offset(&self, count: u32) -> usize {
        match count as usize {
            0 => 0,
            // The last leaf alone may end past what 32 bits hold.
            count if count == self.leaves.len() => self.input_len,
            count => self.leaves[count - 1].end as usize,
        }
    }

    fn branch(&self, index: u32) -> Branch {
        self.branches[index as usize]
    }
}

impl<K, S: ?Sized> Clone for Tree<'_, K, S> {
    fn clone(&self) -> Self {
        Self {
            leaves: self.leaves.clone(),
            branches: self.branches.clone(),
            ancestors: self.ancestors.clone(),
            masks: self.masks.clone(),
            ..*self
        }
    }
}
