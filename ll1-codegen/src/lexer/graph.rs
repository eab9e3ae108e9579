//! The automaton as generated code sees it: a byte at a time, with no decoding.

use std::collections::BTreeSet;

use ll1_grammar::lexer::{Automaton, ClassId, State, StateId};

use super::byte_set::ByteSet;
use super::group_bytes;

/// One node for each state.
pub struct Graph(pub Vec<Node>);

#[derive(Clone, Default)]
pub struct Node {
    /// The bytes that stay in this state.
    pub stay: ByteSet,
    /// The bytes that lead to other states.
    pub edges: Vec<Edge>,
    /// The bytes that start characters which only the tables can tell apart.
    pub unsure: ByteSet,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub bytes: ByteSet,
    pub target: StateId,
    /// Whether the byte starts a character of several bytes.
    pub wide: bool,
}

impl Graph {
    pub fn new(automaton: &Automaton) -> Self {
        let alphabet = &automaton.alphabet;
        let last_narrow = if automaton.bytes { 0xFF } else { 0x7F };
        let narrow = group_bytes((0..=last_narrow).map(|byte| (byte, alphabet.class(byte.into()))));
        let wide = wide_classes(automaton);
        let node = |(id, state): (StateId, &State)| {
            let mut node = Node::default();
            let mut wide_targets = Vec::new();
            for &(class, target) in &state.edges {
                if let Some(bytes) = narrow.get(&class) {
                    node.add(id, Edge { bytes: *bytes, target, wide: false });
                }
                if wide.contains(&class) {
                    wide_targets.push(target);
                }
            }
            if let Some(&target) = wide_targets.first() {
                if wide_targets.iter().filter(|&&other| other == target).count() == wide.len() {
                    node.add(id, Edge { bytes: ByteSet::NON_ASCII, target, wide: true });
                } else {
                    node.unsure = ByteSet::NON_ASCII;
                }
            }
            node
        };
        Self(automaton.states.iter().enumerate().map(node).collect())
    }
}

impl Node {
    /// Whether nothing more can be read.
    pub fn is_last(&self) -> bool {
        self.stay.is_empty() && self.edges.is_empty() && self.unsure.is_empty()
    }

    /// The bytes that leave this state, or may do.
    pub fn exits(&self) -> ByteSet {
        self.edges.iter().fold(self.unsure, |all, edge| all.union(&edge.bytes))
    }

    fn add(&mut self, id: StateId, edge: Edge) {
        let same = |other: &&mut Edge| other.target == edge.target && other.wide == edge.wide;
        if edge.target == id {
            self.stay = self.stay.union(&edge.bytes);
        } else if let Some(known) = self.edges.iter_mut().find(same) {
            known.bytes = known.bytes.union(&edge.bytes);
        } else {
            self.edges.push(edge);
        }
    }
}

/// The classes that hold characters of several bytes.
pub fn wide_classes(automaton: &Automaton) -> BTreeSet<ClassId> {
    if automaton.bytes {
        return BTreeSet::new();
    }
    let alphabet = &automaton.alphabet;
    let later = alphabet.stretches.iter().filter(|stretch| stretch.0 > 0x80);
    later.map(|stretch| stretch.1).chain([alphabet.class(0x80)]).collect()
}
