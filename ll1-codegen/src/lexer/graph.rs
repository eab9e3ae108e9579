//! The automaton as generated code sees it: edges on bytes, and on sets of longer characters.

use ll1_grammar::lexer::{Automaton, ClassId, StateId};
use ll1_grammar::sorted::{Map, Set};

use super::byte_set::ByteSet;
use super::chars::{CharSetId, CharSets};

pub struct Graph {
    /// One node for each state.
    pub nodes: Vec<Node>,
    pub char_sets: CharSets,
}

#[derive(Clone, Default)]
pub struct Node {
    /// The bytes that stay in this state.
    pub stay: ByteSet,
    /// The characters of several bytes that stay in it, if only some do.
    pub stay_chars: Option<Edge>,
    /// What leads to other states.
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy)]
pub struct Edge {
    /// The bytes that it reads, or the first bytes of the characters.
    pub bytes: ByteSet,
    pub target: StateId,
    pub reads: Reads,
}

/// What an edge reads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reads {
    Byte,
    /// Any character of several bytes.
    AnyChar,
    /// One of these characters of several bytes.
    Char(CharSetId),
}

impl Graph {
    pub fn new(automaton: &Automaton) -> Self {
        let alphabet = &automaton.alphabet;
        let mut narrow: Map<ClassId, ByteSet> = Map::new();
        for byte in 0..=if automaton.bytes { 0xFF } else { 0x7F } {
            narrow.get_or_default(alphabet.class(u32::from(byte))).insert(byte);
        }
        let wide = wide_classes(automaton);
        let mut graph = Graph { nodes: Vec::new(), char_sets: CharSets::default() };
        for (id, state) in automaton.states.iter().enumerate() {
            let mut node = Node::default();
            let mut wide_edges: Map<StateId, Vec<ClassId>> = Map::new();
            for &(class, target) in &state.edges {
                if let Some(&bytes) = narrow.get(&class) {
                    node.add(id, Edge { bytes, target, reads: Reads::Byte });
                }
                if wide.contains(&class) {
                    wide_edges.get_or_default(target).push(class);
                }
            }
            for (target, classes) in wide_edges {
                let (bytes, reads) = if classes.len() == wide.len() {
                    (ByteSet::NON_ASCII, Reads::AnyChar)
                } else {
                    let set = graph.char_sets.add(classes, alphabet);
                    (graph.char_sets.get(set).first_bytes, Reads::Char(set))
                };
                node.add(id, Edge { bytes, target, reads });
            }
            graph.nodes.push(node);
        }
        graph
    }
}

impl Node {
    /// Whether nothing more can be read.
    pub fn is_last(&self) -> bool {
        !self.loops() && self.edges.is_empty()
    }

    /// Whether anything stays in this state.
    pub fn loops(&self) -> bool {
        !self.stay.is_empty() || self.stay_chars.is_some()
    }

    /// The bytes, apart from those in `stay`, from which more may be read.
    pub fn exits(&self) -> ByteSet {
        let edges = self.edges.iter().chain(&self.stay_chars);
        edges.fold(ByteSet::default(), |all, edge| all.union(&edge.bytes))
    }

    fn add(&mut self, id: StateId, edge: Edge) {
        let same = |other: &&mut Edge| other.target == edge.target && other.reads == edge.reads;
        if edge.target == id && matches!(edge.reads, Reads::Char(_)) {
            self.stay_chars = Some(edge);
        } else if edge.target == id {
            self.stay = self.stay.union(&edge.bytes);
        } else if let Some(known) = self.edges.iter_mut().find(same) {
            known.bytes = known.bytes.union(&edge.bytes);
        } else {
            self.edges.push(edge);
        }
    }
}

/// The classes that hold characters of several bytes.
pub fn wide_classes(automaton: &Automaton) -> Set<ClassId> {
    if automaton.bytes {
        return Set::new();
    }
    let alphabet = &automaton.alphabet;
    let later = alphabet.stretches.iter().filter(|stretch| stretch.0 > 0x80);
    later.map(|stretch| stretch.1).chain([alphabet.class(0x80)]).collect()
}

/// The states that `from` leads to, and those themselves.
pub fn reachable(automaton: &Automaton, from: impl Iterator<Item = StateId>) -> Vec<StateId> {
    let (mut seen, mut states) = (vec![false; automaton.states.len()], Vec::new());
    let mut add_if_new = |states: &mut Vec<StateId>, state: StateId| {
        if !std::mem::replace(&mut seen[state], true) {
            states.push(state);
        }
    };
    for state in from {
        add_if_new(&mut states, state);
    }
    let mut done = 0;
    while let Some(&state) = states.get(done) {
        for &(_, target) in &automaton.states[state].edges {
            add_if_new(&mut states, target);
        }
        done += 1;
    }
    states
}
