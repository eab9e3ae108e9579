//! Finds the lexers whose generated code never needs the tables for valid text.

use ll1_grammar::lexer::Automaton;
use proc_macro2::TokenStream;

use super::flow::MAX_STATES;
use super::graph::reachable;

/// The constants of the runtime's `Lexer` that let it leave out code which this lexer cannot need.
pub fn constants(automaton: &Automaton, has_contextual: bool) -> TokenStream {
    let is_plain = automaton.rules.iter().all(|rule| rule.is_plain());
    let may_be_complete =
        !has_contextual && automaton.preamble.is_none() && automaton.states.len() < MAX_STATES;
    let skips_mark = skips_mark(automaton).filter(|_| may_be_complete && !backtracks(automaton));
    let (is_plain, skips_mark) = (is_plain.then_some(true).into_iter(), skips_mark.into_iter());
    tokens! {
        #(const PLAIN_RULES: bool = #is_plain;)*
        #(const COMPLETE: bool = true; const SKIPS_MARK: bool = #skips_mark;)*
    }
}

/// Whether the automaton can read past a match without having another, and so may have to go back.
fn backtracks(automaton: &Automaton) -> bool {
    let accepts = |&state: &usize| automaton.states[state].accept.is_some();
    !reachable(automaton, (0..automaton.states.len()).filter(accepts)).iter().all(accepts)
}

/// Whether no token matches at a leading byte-order mark, unless that depends on what follows it.
fn skips_mark(automaton: &Automaton) -> Option<bool> {
    let units: &[u32] = if automaton.bytes { &[0xEF, 0xBB, 0xBF] } else { &[0xFEFF] };
    let mut state = &automaton.states[*automaton.starts.first()?];
    for &unit in units {
        let class = automaton.alphabet.class(unit);
        let Some(edge) = state.edges.iter().find(|edge| edge.0 == class) else { return Some(true) };
        state = &automaton.states[edge.1];
        if state.accept.is_some() {
            return Some(false);
        }
    }
    None
}
