//! Walks a tree in the order of the text, with no stack.

use core::ops::Range;

use super::{Node, Tree};

/// The next end of a branch that a walk meets.
#[derive(Clone, Copy)]
enum Edge {
    Enter(u32),
    Leave(u32),
}

impl Edge {
    /// The edge that comes after entering the branch at `index`.
    fn inside<K, S: ?Sized>(tree: &Tree<'_, K, S>, index: u32) -> Self {
        let link = tree.branch(index).link;
        if link < index { Self::Enter(link) } else { Self::Leave(index) }
    }

    /// The edge that comes after leaving the branch at `index`, which is not the root. The branch
    /// stored next is either its parent or the first descendant of its next sibling.
    fn after<K, S: ?Sized>(tree: &Tree<'_, K, S>, index: u32) -> Self {
        let link = tree.branch(index + 1).link;
        if link <= index { Self::Leave(index + 1) } else { Self::Enter(link) }
    }

    /// How many leaves must have been passed before this edge.
    fn leaves_before<K, S: ?Sized>(self, tree: &Tree<'_, K, S>) -> u32 {
        match self {
            Self::Enter(index) => tree.branch(index).earliest_start(),
            Self::Leave(index) => tree.branch(index).end_leaf,
        }
    }
}

/// The children of one node.
pub(super) struct Children<'tree, 'input, K: 'static, S: ?Sized> {
    tree: &'tree Tree<'input, K, S>,
    leaf: u32,
    /// `None` for a token.
    edge: Option<Edge>,
}

impl<'tree, 'input, K, S: ?Sized> Children<'tree, 'input, K, S> {
    pub(super) fn new(Node { tree, branch, start }: Node<'tree, 'input, K, S>) -> Self {
        Self { tree, leaf: start, edge: branch.map(|index| Edge::inside(tree, index)) }
    }
}

impl<'tree, 'input, K, S: ?Sized> Iterator for Children<'tree, 'input, K, S> {
    type Item = Node<'tree, 'input, K, S>;

    fn next(&mut self) -> Option<Self::Item> {
        let child = match self.edge? {
            edge if self.leaf < edge.leaves_before(self.tree) => Node::leaf(self.tree, self.leaf),
            Edge::Enter(index) => {
                self.edge = Some(Edge::after(self.tree, index));
                Node::branch(self.tree, index, self.leaf)
            }
            Edge::Leave(_) => return None,
        };
        self.leaf = child.end();
        Some(child)
    }
}

/// A node and everything in it, each with its depth below that node.
pub(super) struct Descendants<'tree, 'input, K: 'static, S: ?Sized> {
    tree: &'tree Tree<'input, K, S>,
    leaves: Range<u32>,
    /// `None` once no branch is open or still to come.
    edge: Option<Edge>,
    depth: usize,
}

impl<'tree, 'input, K, S: ?Sized> Descendants<'tree, 'input, K, S> {
    pub(super) fn new(node: Node<'tree, 'input, K, S>) -> Self {
        let leaves = node.start..node.end();
        Self { tree: node.tree, leaves, edge: node.branch.map(Edge::Enter), depth: 0 }
    }
}

impl<'tree, 'input, K, S: ?Sized> Iterator for Descendants<'tree, 'input, K, S> {
    type Item = (Node<'tree, 'input, K, S>, usize);

    fn next(&mut self) -> Option<Self::Item> {
        let tree = self.tree;
        while let Some(edge) = self.edge.filter(|it| it.leaves_before(tree) <= self.leaves.start) {
            match edge {
                Edge::Enter(index) => {
                    self.edge = Some(Edge::inside(tree, index));
                    self.depth += 1;
                    return Some((Node::branch(tree, index, self.leaves.start), self.depth - 1));
                }
                Edge::Leave(index) => {
                    self.depth -= 1;
                    self.edge = (self.depth > 0).then(|| Edge::after(tree, index));
                }
            }
        }
        Some((Node::leaf(tree, self.leaves.next()?), self.depth))
    }
}
