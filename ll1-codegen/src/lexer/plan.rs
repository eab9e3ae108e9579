//! Decides which tokens are byte-coded, and which skipped text gets a function of its own.

use std::collections::{BTreeMap, BTreeSet};

use ll1_grammar::lexer::{Automaton, StateId};
use ll1_grammar::tokens::{TokenId, Tokens};

use super::byte_set::ByteSet;
use super::graph::{Edge, Graph, Reads, reachable, wide_classes};

pub struct Plan {
    /// How each token is taken.
    pub ways: Vec<Way>,
    /// The bytes that are their own codes: the first bytes of byte-coded tokens, and some of no token.
    pub codes: ByteSet,
    pub blank: Option<Blank>,
}

#[derive(Clone)]
pub enum Way {
    /// It is lexed as soon as it is the lookahead.
    Lexed,
    /// It is byte-coded, and has only this text.
    Literal(Vec<u8>),
    /// It is byte-coded, and is scanned when taken. It starts with one of these bytes.
    Scanned(ByteSet),
}

/// A skipped token that is one byte and a run of bytes, as white space is.
pub struct Blank {
    pub token: TokenId,
    pub first: ByteSet,
    pub rest: ByteSet,
    /// The bytes after which it may go on in some other way.
    pub exits: ByteSet,
}

impl Plan {
    pub fn new(tokens: &Tokens, automaton: &Automaton, graph: &Graph, eager: bool) -> Self {
        let mut ways = vec![Way::Lexed; tokens.list.len()];
        // A byte means different tokens in different modes.
        let [start] = automaton.starts[..] else {
            return Self { ways, codes: ByteSet::default(), blank: None };
        };
        let root = &graph.nodes[start];

        let mut lexed = lexed_tokens(tokens, automaton, start);
        let mut openings: BTreeMap<TokenId, Vec<Edge>> = BTreeMap::new();
        for edge in &root.edges {
            if let Some(token) = automaton.states[edge.target].meant {
                openings.entry(token).or_default().push(*edge);
            }
        }
        for (&token, edges) in &openings {
            let is_one_byte = edges.iter().all(|edge| graph.nodes[edge.target].is_last());
            let states = reachable(automaton, edges.iter().map(|edge| edge.target));
            if eager && !is_one_byte || can_backtrack_far(automaton, &states) {
                lexed.insert(token);
            }
        }

        let mut coded = ByteSet::default();
        for (token, edges) in openings.into_iter().filter(|(token, _)| !lexed.contains(token)) {
            let first = edges.iter().fold(ByteSet::default(), |all, edge| all.union(&edge.bytes));
            coded = coded.union(&first);
            ways[token] =
                only_text(automaton, graph, &edges).map_or(Way::Scanned(first), Way::Literal);
        }

        // Bytes that start no token may go either way, which can leave one range to test for.
        let others = root.exits().intersection(&coded.complement());
        let mut above = ByteSet::default();
        (0..=u8::MAX)
            .rev()
            .take_while(|&byte| !others.contains(byte))
            .for_each(|b| above.insert(b));
        let fits = !coded.is_empty() && above.intersection(&coded) == coded;
        let codes = if fits { above } else { coded };
        Self { ways, codes, blank: blank(automaton, graph, start) }
    }
}

impl Way {
    /// The codes of a byte-coded token.
    pub fn first_bytes(&self) -> Option<ByteSet> {
        match self {
            Self::Lexed => None,
            Self::Literal(text) => Some(ByteSet::of(text[0])),
            Self::Scanned(first) => Some(*first),
        }
    }
}

/// The tokens that do more than match, or that their first byte does not always give away.
fn lexed_tokens(tokens: &Tokens, automaton: &Automaton, start: StateId) -> BTreeSet<TokenId> {
    let mut lexed: BTreeSet<TokenId> = BTreeSet::new();
    let special =
        automaton.rules.iter().filter(|r| r.skip || !r.is_plain() || !r.keywords.is_empty());
    lexed.extend(special.map(|rule| rule.token));
    lexed.extend(tokens.list.iter().flat_map(|token| &token.soft));
    lexed.extend((0..tokens.list.len()).filter(|&token| tokens.layout.may_skip(token)));

    let wide = wide_classes(automaton);
    let unclear = automaton.states[start].edges.iter().filter_map(|&(class, target)| {
        (wide.contains(&class) || automaton.states[target].meant.is_none()).then_some(target)
    });
    let accepted =
        reachable(automaton, unclear).into_iter().filter_map(|s| automaton.states[s].accept);
    lexed.extend(accepted.map(|rule| automaton.rules[rule].token));
    lexed
}

/// Whether the automaton can run on without bound after accepting in one of `states`, and still
/// have to go back. Only the runtime's own loop keeps that linear.
fn can_backtrack_far(automaton: &Automaton, states: &[StateId]) -> bool {
    let accepts = |state: &StateId| automaton.states[*state].accept.is_some();
    let mut after = reachable(automaton, states.iter().copied().filter(accepts));
    after.retain(|state| !accepts(state));
    let next = |state: StateId| {
        automaton.states[state].edges.iter().map(|edge| edge.1).filter(|target| !accepts(target))
    };
    let mut entering = vec![0_usize; automaton.states.len()];
    after.iter().flat_map(|&state| next(state)).for_each(|target| entering[target] += 1);
    let mut free: Vec<StateId> = after.iter().copied().filter(|&s| entering[s] == 0).collect();
    let mut left = after.len();
    while let Some(state) = free.pop() {
        left -= 1;
        for target in next(state) {
            entering[target] -= 1;
            if entering[target] == 0 {
                free.push(target);
            }
        }
    }
    left > 0
}

/// The one text that starts with `edges`, if there is just one.
fn only_text<'g>(
    automaton: &Automaton,
    graph: &'g Graph,
    mut edges: &'g [Edge],
) -> Option<Vec<u8>> {
    let mut text = Vec::new();
    loop {
        let [edge] = edges else { return None };
        text.push(edge.bytes.only().filter(|_| edge.reads == Reads::Byte)?);
        let node = &graph.nodes[edge.target];
        if automaton.states[edge.target].accept.is_some() {
            return node.is_last().then_some(text);
        }
        if node.loops() {
            return None;
        }
        edges = &node.edges;
    }
}

/// The skipped token that one byte is enough for, with spaces before any other.
fn blank(automaton: &Automaton, graph: &Graph, start: StateId) -> Option<Blank> {
    let blanks =
        graph.nodes[start].edges.iter().filter(|edge| edge.reads == Reads::Byte).filter_map(
            |edge| {
                let rule = &automaton.rules[automaton.states[edge.target].accept?];
                let node = &graph.nodes[edge.target];
                let blank = Blank {
                    token: rule.token,
                    first: edge.bytes,
                    rest: node.stay,
                    exits: node.exits(),
                };
                (rule.skip && rule.is_plain()).then_some(blank)
            },
        );
    blanks.max_by_key(|blank| (blank.first.contains(b' '), blank.first.iter().count()))
}
