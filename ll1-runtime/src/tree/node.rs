//! Handles on the nodes and tokens of a tree.

use core::hash::{Hash, Hasher};
use core::ops::{Index, Range};
use core::ptr;

use super::walk::{Children, Descendants};
use super::{Fate, Leaf, Tree};

/// A node or a token of a [`Tree`]: a small handle, equal only to handles on the same one.
///
/// `Display` prints the outline of everything in it, and `Debug` its name and span.
pub struct Node<'tree, 'input, K: 'static, S: ?Sized = str> {
    pub(super) tree: &'tree Tree<'input, K, S>,
    /// Its index among the branches, unless it is a token.
    pub(super) branch: Option<u32>,
    /// How many leaves come before it. For an empty node this depends on the nodes around it.
    pub(super) start: u32,
}

impl<'tree, 'input, K, S: ?Sized> Node<'tree, 'input, K, S> {
    /// Which rule or token this is.
    pub fn kind(self) -> K
    where
        K: Copy,
    {
        self.kind_and_name().0
    }

    /// What a token that recovery passed over was lexed as. Its own kind is `Kind::Error`.
    ///
    /// It is `None` for text that is no token, and for all other tokens and nodes.
    pub fn lexed(self) -> Option<K>
    where
        K: Copy,
    {
        let leaf = self.is_token().then(|| self.tree.leaves[self.start as usize])?;
        let is_lexed = leaf.fate == Fate::Deleted && leaf.kind < self.tree.error_kind;
        is_lexed.then(|| self.tree.kinds[usize::from(leaf.kind)].0)
    }

    /// The name of its rule or token.
    pub fn name(self) -> &'static str {
        self.kind_and_name().1
    }

    /// Whether this is a leaf of the tree: a token, skipped text or text in error. The node of a
    /// rule that matched nothing is not.
    pub fn is_token(self) -> bool {
        self.branch.is_none()
    }

    /// Whether this is text that the grammar skips, such as white space or a comment.
    pub fn is_skipped(self) -> bool {
        self.is_token() && self.tree.leaves[self.start as usize].fate == Fate::Skipped
    }

    /// Its bytes in the input. Only the root has skipped text at either end, and a node that
    /// matched nothing has an empty span inside its parent's.
    pub fn span(self) -> Range<usize> {
        self.tree.offset(self.start)..self.tree.offset(self.end())
    }

    /// The input within its [`span`](Self::span).
    pub fn text(self) -> &'input S
    where
        S: Index<Range<usize>, Output = S>,
    {
        &self.tree.input[self.span()]
    }

    /// The nodes and tokens directly in it, in order, with the skipped text between them.
    pub fn children(self) -> impl Iterator<Item = Self> {
        Children::new(self)
    }

    /// This node and all nodes and tokens in it, in order, each node before its children.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        Descendants::new(self).map(|(node, _depth)| node)
    }

    /// The node that it is a child of, found in logarithmic time. The root has none.
    pub fn parent(self) -> Option<Self> {
        let Tree { ancestors, branches, .. } = self.tree;
        let index = match self.branch {
            Some(index) => ancestors.parent_of_branch(branches, index)?,
            None => ancestors.parent_of_leaf(branches, self.start)?,
        };
        let parent = self.tree.branch(index);
        let start = if parent.is_empty() { self.start } else { parent.first_leaf };
        Some(Self::branch(self.tree, index, start))
    }

    pub(super) fn leaf(tree: &'tree Tree<'input, K, S>, index: u32) -> Self {
        Self { tree, branch: None, start: index }
    }

    pub(super) fn branch(tree: &'tree Tree<'input, K, S>, index: u32, start: u32) -> Self {
        Self { tree, branch: Some(index), start }
    }

    /// The index after its last leaf.
    pub(super) fn end(self) -> u32 {
        match self.branch {
            Some(index) => self.tree.branch(index).end_leaf.max(self.start),
            None => self.start + 1,
        }
    }

    fn kind_and_name(self) -> &'static (K, &'static str) {
        &self.tree.kinds[usize::from(self.kind_number())]
    }

    pub(super) fn kind_number(self) -> u16 {
        match self.branch {
            Some(index) => self.tree.branch(index).kind,
            None => match self.tree.leaves[self.start as usize] {
                Leaf { fate: Fate::Deleted, .. } => self.tree.error_kind,
                leaf => leaf.kind,
            },
        }
    }
}

impl<K, S: ?Sized> Clone for Node<'_, '_, K, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K, S: ?Sized> Copy for Node<'_, '_, K, S> {}

impl<K, S: ?Sized> PartialEq for Node<'_, '_, K, S> {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self.tree, other.tree) && (self.branch, self.start) == (other.branch, other.start)
    }
}

impl<K, S: ?Sized> Eq for Node<'_, '_, K, S> {}

impl<K, S: ?Sized> Hash for Node<'_, '_, K, S> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.branch, self.start).hash(state);
    }
}
