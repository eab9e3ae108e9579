//! Decides which tokens are byte-coded, and which skipped text gets a function of its own.

use ll1_grammar::iter::IteratorExt;
use ll1_grammar::lexer::{Automaton, RuleId, StateId};
use ll1_grammar::sorted::{Map, Set};
use ll1_grammar::tokens::{TokenId, Tokens};

use super::byte_set::ByteSet;
use super::graph::{Edge, Graph, Reads, reachable, wide_classes};

pub struct Plan {
    /// How each token is taken.
    pub ways: Vec<Way>,
    /// The bytes that are their own codes: the first bytes of byte-coded tokens, and some of no token.
    pub codes: ByteSet,
    pub blank: Option<Blank>,
    pub word: Option<Word>,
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

/// A token that is a run of bytes, as a name is. It may have keywords.
pub struct Word {
    pub rule: RuleId,
    /// The bytes of `rest` that can start it.
    pub first: ByteSet,
    pub rest: ByteSet,
    /// The bytes after which it may go on in some other way, as a string does after its prefix.
    pub exits: ByteSet,
}

impl Plan {
    pub fn new(tokens: &Tokens, automaton: &Automaton, graph: &Graph, eager: bool) -> Self {
        let mut ways = vec![Way::Lexed; tokens.list.len()];
        // A byte means different tokens in different modes.
        let [start] = automaton.starts[..] else {
            return Self { ways, codes: ByteSet::default(), blank: None, word: None };
        };
        let root = &graph.nodes[start];

        let mut lexed = lexed_tokens(tokens, automaton, start);
        let mut openings: Map<TokenId, Vec<Edge>> = Map::new();
        for edge in &root.edges {
            if let Some(token) = automaton.states[edge.target].meant {
                openings.get_or_default(token).push(*edge);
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
        for b in (0..=u8::MAX).rev().take_while(|&byte| !others.contains(byte)) {
            above.insert(b);
        }
        let fits = !coded.is_empty() && above.intersection(&coded) == coded;
        let codes = if fits { above } else { coded };
        let word = word(automaton, graph, start, &codes);
        Self { ways, codes, blank: blank(automaton, graph, start), word }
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
fn lexed_tokens(tokens: &Tokens, automaton: &Automaton, start: StateId) -> Set<TokenId> {
    let mut lexed: Set<TokenId> = Set::new();
    let special =
        automaton.rules.iter().filter(|r| r.skip || !r.is_plain() || !r.keywords.is_empty());
    lexed.extend(special.map(|rule| rule.token));
    lexed.extend(tokens.list.iter().concat_map(|token| &token.soft));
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
    for target in after.iter().concat_map(|&state| next(state)) {
        entering[target] += 1;
    }
    let mut free: Vec<StateId> = after.iter().copied().filter(|&s| entering[s] == 0).collect_vec();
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

/// The fewest first bytes of a word. A rarer token is not worth a test before every other.
const MIN_WORD_STARTS: usize = 20;

/// The most states that one word may pass through.
const MAX_WORD_STATES: usize = 200;

/// The word that the most bytes start, among those that are not `codes`.
fn word(automaton: &Automaton, graph: &Graph, start: StateId, codes: &ByteSet) -> Option<Word> {
    let edges = || {
        let edges = graph.nodes[start].edges.iter();
        edges.filter(|edge| edge.reads == Reads::Byte && edge.bytes.intersection(codes).is_empty())
    };
    let main = edges().max_by_key(|edge| edge.bytes.iter().count())?;
    let (id, rest) = (automaton.states[main.target].accept?, graph.nodes[main.target].stay);
    let rule = &automaton.rules[id];
    let mut tokens = rule.keywords.iter().map(|keyword| keyword.1).chain([rule.token]);
    if rule.skip
        || !rule.is_plain()
        || rest.is_empty()
        || tokens.any(|it| automaton.layout.may_skip(it))
    {
        return None;
    }
    let mut word = Word { rule: id, first: ByteSet::default(), rest, exits: ByteSet::default() };
    for edge in edges().filter(|edge| edge.bytes.intersection(&rest) == edge.bytes) {
        if let Some(exits) = word_exits(automaton, graph, edge.target, &word) {
            (word.first, word.exits) = (word.first.union(&edge.bytes), word.exits.union(&exits));
        }
    }
    (word.first.iter().count() >= MIN_WORD_STARTS).then_some(word)
}

/// The other bytes that can be read after a run of `word.rest` from `state`, provided that every
/// such run matches the word's rule.
fn word_exits(
    automaton: &Automaton,
    graph: &Graph,
    state: StateId,
    word: &Word,
) -> Option<ByteSet> {
    let (mut states, mut exits, mut done) = (vec![state], ByteSet::default(), 0);
    while let Some(&state) = states.get(done) {
        let node = &graph.nodes[state];
        let mut inside = node.stay;
        for edge in node.edges.iter().filter(|edge| !edge.bytes.intersection(&word.rest).is_empty())
        {
            inside = inside.union(&edge.bytes.intersection(&word.rest));
            if edge.reads != Reads::Byte {
                return None;
            } else if !states.contains(&edge.target) {
                states.push(edge.target);
            }
        }
        let is_word = automaton.states[state].accept == Some(word.rule);
        if !is_word
            || inside.intersection(&word.rest) != word.rest
            || states.len() > MAX_WORD_STATES
        {
            return None;
        }
        exits = exits.union(&node.exits().union(&node.stay).intersection(&word.rest.complement()));
        done += 1;
    }
    Some(exits)
}
