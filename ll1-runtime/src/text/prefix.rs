//! Finds the tokens that a text is the start of.

use alloc::vec;

use super::automaton::Automaton;
use super::reader::Reader;
use super::tables::NONE;
use crate::cursor::Cursor;
use crate::feed::Wanted;

impl Reader<'_> {
    /// As [`Lexemes::could_become`](crate::feed::Lexemes::could_become).
    pub fn could_become(
        &self,
        cursor: &Cursor,
        end: usize,
        more: &[u8],
        wanted: Wanted<'_>,
    ) -> bool {
        let (automaton, mode) = (&self.automaton, self.mode(cursor));
        let (tables, text) = (automaton.tables, &automaton.bytes[cursor.at..end]);
        let mut leads_to = |start: u16, is_contextual: bool| {
            let Some(state) = state_after(automaton, start, (cursor.at, end), more) else {
                return false;
            };
            any_rule(automaton, state, more.is_empty(), &mut |rule| {
                let rule = tables.rule(rule);
                let keywords = rule.keywords.filter(|_| more.is_empty());
                wanted(rule.token, is_contextual)
                    || keywords.is_some_and(|keywords| {
                        keywords.slots.iter().any(|keyword| {
                            let start = keyword
                                .text
                                .get(..text.len())
                                .filter(|it| it.len() < keyword.text.len());
                            start.is_some_and(|it| {
                                it == text || keywords.ignore_case && it.eq_ignore_ascii_case(text)
                            }) && wanted(keyword.token, false)
                        })
                    })
            })
        };
        leads_to(mode, false)
            || cursor.at == 0 && tables.has_preamble() && leads_to(tables.preamble, false)
            || tables
                .contextual
                .iter()
                .any(|it| tables.rule(it.rule).mode == mode && leads_to(it.start, true))
    }
}

/// The state that the input from `at` to `end` and then `more` lead to from `state`, if any.
fn state_after(
    automaton: &Automaton<'_>,
    mut state: u16,
    (mut at, end): (usize, usize),
    more: &[u8],
) -> Option<u16> {
    let step = |state, class| Some(automaton.next(state, class)).filter(|&next| next != NONE);
    while let Some((class, next)) = automaton.unit(at).filter(|_| at < end) {
        (state, at) = (step(state, class)?, next);
    }
    more.iter().try_fold(state, |state, &byte| step(state, automaton.tables.low[usize::from(byte)]))
}

/// Whether any rule is `wanted` that can match from `state`, after more text if it `must_grow`.
fn any_rule(
    automaton: &Automaton<'_>,
    state: u16,
    must_grow: bool,
    wanted: &mut dyn FnMut(u16) -> bool,
) -> bool {
    let tables = automaton.tables;
    let accept = tables.state(state).accept;
    if !must_grow && accept != NONE && wanted(accept) {
        return true;
    }
    let (mut is_seen, mut is_asked) =
        (vec![false; tables.states.len()], vec![false; tables.rules.len()]);
    let mut waiting = vec![state];
    while let Some(state) = waiting.pop() {
        let state = tables.state(state);
        for &next in &tables.rows[state.row as usize..][..usize::from(state.width)] {
            if next != NONE && !core::mem::replace(&mut is_seen[usize::from(next)], true) {
                let accept = tables.state(next).accept;
                if accept != NONE
                    && !core::mem::replace(&mut is_asked[usize::from(accept)], true)
                    && wanted(accept)
                {
                    return true;
                }
                waiting.push(next);
            }
        }
    }
    false
}
