use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Write;

use super::*;

const KINDS: &[(u8, &str)] = &[(0, "node"), (1, "token"), (2, "space")];

/// Builds a tree from a script: `(` takes a mark, `)` closes it, `|` closes it and keeps it open,
/// a space is skipped and anything else is a token.
fn build<'input>(script: &str, input: &'input mut String) -> Tree<'input, u8> {
    let mut builder = TreeBuilder::new(script.len());
    let mut marks = Vec::new();
    for step in script.chars() {
        if !"()|".contains(step) {
            input.push(step);
        }
        match step {
            '(' => marks.push(builder.mark()),
            ')' => builder.close(marks.pop().unwrap(), 0),
            '|' => builder.close(*marks.last().unwrap(), 0),
            ' ' => builder.skipped(2, input.len()),
            _ => builder.token(1, input.len()),
        }
    }
    builder.finish(input.as_str(), KINDS)
}

/// Checks that all ways of walking the tree agree, and gives it back with its nodes in brackets.
#[track_caller]
fn walk(script: &str) -> String {
    let mut input = String::new();
    let tree = build(script, &mut input);
    let (root, mut descendants) = (tree.root(), tree.root().descendants());
    assert_eq!((descendants.next(), root.parent()), (Some(root), None));
    assert_eq!(tree.tokens().map(Node::text).collect::<String>(), tree.input);

    let (mut shape, mut offset) = (String::from("("), 0);
    let mut open = Vec::from([(root, root.children())]);
    while let Some((parent, children)) = open.last_mut() {
        let Some(child) = children.next() else {
            assert_eq!(parent.span().end, offset);
            shape.push(')');
            open.pop();
            continue;
        };
        assert_eq!((descendants.next(), child.parent()), (Some(child), Some(*parent)));
        assert_eq!(child.span().start, offset);
        if child.is_token() {
            assert_eq!(tree.token_at(offset), Some(child));
            assert_eq!(child.is_skipped(), child.kind() == 2);
            shape.push_str(child.text());
            offset = child.span().end;
        } else {
            shape.push('(');
            open.push((child, child.children()));
        }
    }
    assert_eq!((descendants.next(), tree.token_at(offset)), (None, None));

    let held = tree.leaves.capacity() * size_of::<Leaf>()
        + tree.branches.capacity() * size_of::<Branch>()
        + tree.ancestors.bytes();
    assert!(held <= 16 * (tree.leaves.len() + tree.branches.len()));
    shape
}

#[track_caller]
fn check(script: &str, expected: &str) {
    assert_eq!(walk(script), expected);
}

#[test]
fn skipped_text_belongs_to_the_enclosing_node() {
    check("((a b )(é ))", "((a b) (é) )");
    check(" (((a  ))b)", "( ((a))  b)");
}

#[test]
fn empty_nodes_lie_inside_their_parents() {
    check("((a ())b)", "((a()) b)");
    check("(a (()b))", "(a (()b))");
    check("(a ((()())b))", "(a ((()())b))");
    check("(a (())b)", "(a(()) b)");
    check(" (())", "(() )");
}

#[test]
fn closing_a_mark_again_wraps() {
    check("(a |+ (b )|+(c))", "(((a) + (b)) +(c))");
    check("(x (|+|+))", "(x ((()+)+))");
}

#[test]
fn the_root_covers_everything() {
    check("", "()");
    check("ab", "(ab)");
    check("(a)(b)c", "((a)bc)");
    check("(a)(((b))(c))d ", "((a)((b))(c)d )");
}

#[test]
fn every_small_tree_keeps_its_shape() {
    let bare = |text: &str| text.replace(' ', "");
    for number in 0..4_usize.pow(8) {
        let (mut script, mut depth) = (String::from("("), 1);
        for place in 0..8 {
            let (step, change) = match (number >> (2 * place)) & 3 {
                0 => ("(", 1),
                1 if depth > 1 => (")", -1),
                2 => ("a ", 0),
                _ => ("b", 0),
            };
            script.push_str(step);
            depth += change;
        }
        script.push_str(&")".repeat(depth as usize));
        assert_eq!(bare(&walk(&script)), bare(&script));
    }
}

#[test]
fn deep_and_wide_trees_are_walked_in_linear_time() {
    let many = |text: &str| text.repeat(100_000);
    for script in
        [many("(a") + &many(")"), many("(") + &many(")"), ["(", &many("(a)"), ")"].concat()]
    {
        check(&script, &script);
    }
    let chain = ["(", &many("x"), "(", &many("a|"), "))"].concat();
    check(&chain, &["(", &many("x"), "(", &many("("), &many("a)"), "))"].concat());
}

#[test]
fn a_subtree_is_walked_alone() {
    let mut input = String::new();
    let tree = build("(a (b(c ))d)", &mut input);
    let texts =
        |node: Node<'_, '_, u8>| node.descendants().map(Node::text).collect::<Vec<_>>().join(",");
    let token = tree.token_at(2).unwrap();
    assert_eq!((texts(token), token.children().count()), ("b".into(), 0));
    assert_eq!(texts(token.parent().unwrap()), "bc,b,c,c");
}

#[test]
fn the_outline_is_indented_and_escaped() {
    let mut builder = TreeBuilder::new(4);
    let mark = builder.mark();
    builder.token(1, 3);
    builder.skipped(2, 4);
    builder.close(mark, 0);
    builder.close(mark, 0);
    let tree: Tree<'_, u8, [u8]> = builder.finish(&b"'\xff\"\n"[..], KINDS);
    let expected =
        ["node@0..4", "  node@0..3", r#"    token@0..3 "'\xff\"""#, r#"  space@3..4 "\n""#];
    assert_eq!(tree.to_string().lines().collect::<Vec<_>>(), expected);
    assert_eq!(tree.token_at(1).unwrap().text(), b"'\xff\"");
}

#[test]
fn the_outline_of_a_deep_tree_stays_narrow() {
    fn shareable<T: Send + Sync>(value: T) -> T {
        value
    }
    let (mut input, mut outline) = (String::new(), String::new());
    let tree = shareable(build(&["(a", &"|".repeat(10_000), ")"].concat(), &mut input));
    write!(outline, "{tree}").unwrap();
    assert!(outline.lines().all(|line| line.len() < 160));
    assert!(outline.ends_with(" [10001] token@0..1 \"a\"\n"));
}
