//! Which children of a node belong to which of its bindings, for the views of `#[ast]`.

use alloc::vec::Vec;
use core::ops::Range;

use super::Node;

/// A mask for each leaf and branch, with a bit for each binding that it belongs to. Those past the
/// end have none, so a tree without views keeps nothing here.
#[derive(Clone, Default)]
pub(super) struct Masks {
    pub leaves: Vec<u32>,
    pub branches: Vec<u32>,
}

/// Adds `mask` to a range of `masks`, or clears them if it is 0.
#[inline]
pub(super) fn add(masks: &mut Vec<u32>, range: Range<u32>, mask: u32) {
    if range.is_empty() {
        return;
    }
    let range = range.start as usize..range.end as usize;
    if masks.len() < range.end {
        // Growing in steps keeps this off the usual path.
        masks.resize(range.end + range.end / 4 + 64, 0);
    }
    masks[range].iter_mut().for_each(|old| *old = if mask == 0 { 0 } else { *old | mask });
}

/// Whether the number of the node's kind is one of `kinds`, which are in order.
#[inline]
#[must_use]
pub fn has_kind<K, S: ?Sized>(node: Node<'_, '_, K, S>, kinds: &[u16]) -> bool {
    kinds.binary_search(&node.kind_number()).is_ok()
}

/// The children of `node` that have a bit of `mask` and one of `kinds`, if it is of the kind `own`.
pub fn parts<'tree, 'input, K, S: ?Sized>(
    node: Node<'tree, 'input, K, S>,
    own: u16,
    mask: u32,
    kinds: &'static [u16],
) -> impl Iterator<Item = Node<'tree, 'input, K, S>> {
    let Masks { leaves, branches } = &node.tree.masks;
    let children = (node.kind_number() == own).then(|| node.children()).into_iter().flatten();
    children.filter(move |&child| {
        let found = match child.branch {
            Some(index) => branches.get(index as usize),
            None => leaves.get(child.start as usize),
        };
        found.is_some_and(|found| found & mask != 0) && has_kind(child, kinds)
    })
}

/// `node` and the number of its kind. While that is one of `wrappers`, its only child node instead.
#[must_use]
pub fn unwrapped<'tree, 'input, K, S: ?Sized>(
    mut node: Node<'tree, 'input, K, S>,
    wrappers: &[u16],
) -> Option<(u16, Node<'tree, 'input, K, S>)> {
    while has_kind(node, wrappers) {
        let mut inner = node.children().filter(|child| !child.is_token());
        node = inner.next().filter(|_| inner.next().is_none())?;
    }
    Some((node.kind_number(), node))
}
