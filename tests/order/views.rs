//! In random grammars, each part of a view is the text that its binding matches in the derivation.
//!
//! The test `order` shows that blocks see the spans of the same derivations.

#![allow(dead_code)]

mod grammar;
mod grow;
mod interpret;
mod log;
mod parts;
#[path = "../../ll1-check/tests/oracle/random.rs"]
mod random;

use std::ops::Range;

use grammar::{Alt, Grammar, Kind};
use interpret::Derivation;

/// For each node in order, its kind and its parts, sorted by name.
type Found = Vec<(String, Vec<(&'static str, Range<usize>)>)>;

/// Gives a token the method that views have.
trait IsNode: Sized {
    fn node(self) -> Self {
        self
    }
}

impl<K> IsNode for ll1::Node<'_, '_, K> {}

macro_rules! case {
    ($name:ident $seed:literal { $($grammar:tt)* } $($view:ident [$($part:ident)*])*) => {
        #[test]
        fn $name() {
            ll1::grammar! { $($grammar)* }
            check($seed, &|text| {
                let (tree, _) = parser::Parser::new(text).tree_r0();
                let nodes = tree.root().descendants().filter(|node| !node.is_token());
                let parts = |node: ll1::Node<'_, '_, parser::Kind>| {
                    #[allow(unused_mut)]
                    let mut parts = Vec::new();
                    $(if let Some(_view) = parser::ast::$view::cast(node) {
                        $(parts.extend(_view.$part().into_iter().map(|it| (stringify!($part), it.node().span())));)*
                    })*
                    (node.name().to_owned(), parts)
                };
                nodes.map(parts).collect()
            });
        }
    };
}

fn check(seed: u64, parse: &dyn Fn(&str) -> Found) {
    let (grammar, mut random) = (parts::without_code(grow::grow(seed)), random::Random(seed));
    for derivation in (0..100).filter_map(|_| Derivation::new(&grammar, &mut random)) {
        let text = derivation.tokens.iter().map(char::to_string).collect::<Vec<_>>().join(" ");
        let mut walk = Walk {
            grammar: &grammar,
            choices: derivation.choices.iter(),
            taken: 0,
            found: Vec::new(),
        };
        walk.rule(0);
        // After a stray character the machine builds the tree, and must find the same parts.
        for text in [text.clone(), text + "%"] {
            let mut found = parse(&text);
            let spans = found.iter_mut().flat_map(|node| &mut node.1);
            // An empty node at the end may hold the stray character.
            let is_empty = |span: &Range<usize>| span.is_empty() || &text[span.clone()] == "%";
            spans.filter(|part| is_empty(&part.1)).for_each(|part| part.1 = 0..0);
            // The stray character may be taken for a token that makes the text longer.
            let is_comparable = !text.ends_with('%') || found.len() == walk.found.len();
            let without_end = |nodes: &Found| -> Vec<_> {
                let starts = |parts: &[(&str, Range<usize>)]| {
                    parts.iter().map(|it| (it.0.to_owned(), it.1.start)).collect::<Vec<_>>()
                };
                nodes.iter().map(|(kind, parts)| (kind.clone(), starts(parts))).collect()
            };
            if text.ends_with('%') {
                assert!(
                    !is_comparable || without_end(&found) == without_end(&walk.found),
                    "on {text:?}: {found:?} in\n{}",
                    parts::text(&grammar)
                );
            } else {
                assert_eq!(found, walk.found, "on {text:?} in\n{}", parts::text(&grammar));
            }
        }
    }
}

struct Walk<'a> {
    grammar: &'a Grammar,
    choices: std::slice::Iter<'a, usize>,
    taken: usize,
    found: Found,
}

impl Walk<'_> {
    fn rule(&mut self, rule: usize) {
        let (alt, node) = (*self.choices.next().unwrap(), self.found.len());
        self.found.push((parts::kind(rule, alt), Vec::new()));
        self.alt(&self.grammar.rules[rule].alts[alt], node, &[]);
        self.found[node].1.sort_by_key(|part| part.0);
    }

    /// `outer` holds the bindings of the groups around it, to which its calls belong.
    fn alt(&mut self, alt: &Alt, node: usize, outer: &[&'static str]) {
        for item in &alt.items {
            let (first, mut names) = (self.taken, Vec::from_iter(item.binding));
            if !matches!(item.kind, Kind::Token(_)) {
                names.extend(outer.iter().filter(|name| item.binding != Some(name)));
            }
            match &item.kind {
                Kind::Call(rule, _) => self.rule(*rule),
                Kind::Group(alts, _) => {
                    for _ in 0..*self.choices.next().unwrap() {
                        let inner = *self.choices.next().unwrap();
                        self.alt(&alts[inner], node, &names);
                    }
                    continue;
                }
                _ => self.taken += 1,
            }
            let span = if self.taken == first { 0..0 } else { 2 * first..2 * self.taken - 1 };
            self.found[node].1.extend(names.into_iter().map(|name| (name, span.clone())));
        }
    }
}

include!(concat!(env!("OUT_DIR"), "/views.rs"));
