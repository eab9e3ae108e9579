//! A tree under construction, with what has begun in it and ends only when a rule returns.

use alloc::vec::Vec;

use crate::feed::NOTHING;
use crate::tree::{Mark, TreeBuilder};

/// A tree, and its open nodes.
pub struct Nodes {
    pub(super) tree: TreeBuilder,
    pub(super) open: Vec<(Mark, Open)>,
}

/// What to do with the children since a mark.
#[derive(Clone, Copy)]
pub(super) enum Open {
    /// Make a node of this kind, unless that is [`NOTHING`].
    Node(u16),
    /// Nothing, unless the parse is given up: then make a node of this kind.
    Loop(u16),
    /// Give them this mask.
    Part(u32),
}

impl Nodes {
    /// An empty tree for an input of this length.
    pub(super) fn new(length: usize) -> Self {
        Nodes { tree: TreeBuilder::new(length), open: Vec::new() }
    }

    #[inline]
    pub(super) fn begin(&mut self, open: Open) {
        self.open.push((self.tree.mark(), open));
    }

    /// Changes the kind of the node that has just begun.
    #[inline]
    pub(super) fn set_kind(&mut self, kind: u16) {
        self.open.last_mut().into_iter().for_each(|last| last.1 = Open::Node(kind));
    }

    /// Ends all that is open but the first `keep`.
    #[inline]
    pub(super) fn end(&mut self, keep: usize) {
        for (mark, open) in self.open.drain(keep..).rev() {
            match open {
                Open::Node(NOTHING) | Open::Loop(_) => {}
                Open::Node(kind) => self.tree.close(mark, kind),
                Open::Part(mask) => self.tree.label(mark, self.tree.mark(), mask),
            }
        }
    }
}
