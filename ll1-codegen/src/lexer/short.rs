//! Writes the functions that find the commonest tokens without entering the full lexer.

use ll1_grammar::lexer::{Automaton, StateId};
use proc_macro2::{Literal, TokenStream};

use super::byte_set::{ByteSet, Classes};
use super::flow::Emitter;
use super::graph::{Graph, Reads};
use super::plan::{Plan, Word};
use super::{keywords, number};

/// The most bytes of an operator.
const MAX_LENGTH: usize = 3;

/// The most states that the function for operators covers.
const MAX_STATES: usize = 100;

/// The body of `Lexer::word`.
pub fn word(word: &Word, automaton: &Automaton, classes: &mut Classes) -> TokenStream {
    let (opens, rest) = (classes.test(&word.first, &tokens!(block[0])), classes.name(&word.rest));
    let exits = (!word.exits.is_empty()).then(|| {
        let goes_on = classes.test(&word.exits, &tokens!(block[length % BLOCK]));
        tokens!(if #goes_on { return None; })
    });
    let token = token(word, automaton, &tokens!(block, 0, length));
    tokens! {
        if !#opens { return None; }
        let length = short_run::<#rest>(block)?;
        #exits
        Some((#token, length))
    }
}

/// `Lexer::wide_word`, if a word can start and go on with characters of several bytes.
pub fn wide_word(word: &Word, emitter: &mut Emitter<'_>) -> Option<TokenStream> {
    let (automaton, graph) = (emitter.automaton, emitter.graph);
    let edges = &graph.nodes[automaton.starts[0]].edges;
    let (target, first, rest) = edges.iter().find_map(|edge| {
        let node = &graph.nodes[edge.target];
        let (Reads::Char(first), Reads::Char(rest)) = (edge.reads, node.stay_chars?.reads) else {
            return None;
        };
        let is_word = automaton.states[edge.target].accept == Some(word.rule);
        (is_word && node.edges.is_empty()).then_some((edge.target, first, rest))
    })?;
    let ascii = edges.iter().find(|edge| edge.target == target && edge.reads == Reads::Byte);
    let first_ascii = emitter.classes.name(&ascii.map(|edge| edge.bytes).unwrap_or_default());
    let rest_ascii = emitter.classes.name(&graph.nodes[target].stay);
    let (first, rest) = (emitter.bitmaps.name(first)?, emitter.bitmaps.name(rest)?);
    let token = token(word, automaton, &tokens!(input, at, end));
    Some(tokens! {
        const WIDE_WORDS: bool = true;

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn wide_word(input: &[u8], at: usize) -> Option<(u16, usize)> {
            let end = word_of::<#first_ascii, #first, #rest_ascii, #rest>(input, at)?;
            Some((#token, end))
        }
    })
}

/// An expression for the token of a word, given its bytes, start and end as `arguments`.
fn token(word: &Word, automaton: &Automaton, arguments: &TokenStream) -> TokenStream {
    let rule = &automaton.rules[word.rule];
    let (token, keywords) = (number(rule.token), keywords::name(word.rule));
    if rule.keywords.is_empty() {
        tokens!(#token)
    } else {
        tokens!(#keywords.find(#arguments, #token))
    }
}

/// The body of `Lexer::operator`.
pub fn operator(automaton: &Automaton, graph: &Graph, plan: &Plan) -> TokenStream {
    let mut operators = Operators { automaton, graph, states_left: MAX_STATES };
    operators.state(automaton.starts[0], 0, &plan.codes).unwrap_or(tokens!(None))
}

struct Operators<'a> {
    automaton: &'a Automaton,
    graph: &'a Graph,
    states_left: usize,
}

impl Operators<'_> {
    /// An expression for the token and its length, once `length` bytes have led to `state`. There is
    /// none if no operator lies that way. The bytes in `ignored` cannot come next.
    fn state(&mut self, state: StateId, length: usize, ignored: &ByteSet) -> Option<TokenStream> {
        let node = &self.graph.nodes[state];
        self.states_left = self.states_left.checked_sub(1).filter(|_| !node.loops())?;
        let (mut arms, mut longer) = (TokenStream::new(), ByteSet::default());
        for edge in &node.edges {
            let is_wanted = |byte: &u8| {
                edge.reads == Reads::Byte && length < MAX_LENGTH && !ignored.contains(*byte)
            };
            let arm = edge.bytes.only().filter(is_wanted).and_then(|byte| {
                let next = self.state(edge.target, length + 1, &ByteSet::default())?;
                let byte = Literal::byte_character(byte);
                Some(tokens!(#byte => #next,))
            });
            match arm {
                Some(arm) => arms.extend(arm),
                None => longer = longer.union(&edge.bytes),
            }
        }
        let rule = self.automaton.states[state].accept.map(|rule| &self.automaton.rules[rule]);
        let length = number(length);
        let Some(rule) = rule.filter(|it| it.is_plain() && !it.skip && it.keywords.is_empty())
        else {
            return (!arms.is_empty()).then(|| tokens!(match block[#length] { #arms _ => None }));
        };
        let (token, longer) =
            (number(rule.token), (!longer.is_empty()).then(|| longer.pattern(true)).into_iter());
        Some(
            tokens!(match block[#length] { #arms #(#longer => None,)* _ => Some((#token, #length)) }),
        )
    }
}
