//! What must hold for any tree.

use std::fmt::Display;
use std::ops::{Index, Range};

use ll1::Tree;

/// The name and span of each node, in the order of the text.
pub type Shape = Vec<(&'static str, Range<usize>)>;

/// Checks that `tree` holds all of `input`, and that its nodes nest.
pub fn check_tree<'input, K, S>(tree: &Tree<'input, K, S>, input: &'input S) -> Shape
where
    S: AsRef<[u8]> + Index<Range<usize>, Output = S> + ?Sized,
    Tree<'input, K, S>: Display,
{
    let mut text: Vec<u8> = Vec::new();
    for token in tree.tokens() {
        assert_eq!(token.span().start, text.len());
        assert!(tree.token_at(text.len()) == Some(token), "no leaf is found at {}", text.len());
        text.extend(token.text().as_ref());
    }
    assert_eq!(text, input.as_ref());

    let root = tree.root();
    assert!(root.parent().is_none());
    assert_eq!(root.span(), 0..text.len());
    assert!(root.descendants().filter(|node| node.is_token()).eq(tree.tokens()));
    for node in root.descendants() {
        let (span, name) = (node.span(), node.name());
        let mut end = span.start;
        for child in node.children() {
            assert!(child.parent() == Some(node), "a child of {name}@{span:?} has another parent");
            assert_eq!(child.span().start, end, "{name}@{span:?} has a gap or an overlap");
            end = child.span().end;
        }
        assert!(node.is_token() || end == span.end, "the children of {name}@{span:?} end at {end}");
    }

    let shape: Shape = root.descendants().map(|node| (node.name(), node.span())).collect();
    assert_eq!(tree.to_string().lines().count(), shape.len());
    shape
}
