//! Decides how much text one invalid lexeme covers.

use super::automaton::{Automaton, Stop};
use super::tables::NONE;

impl Automaton<'_> {
    /// The end of the invalid text at `start`, chosen so that one mistake is one lexeme. It covers
    /// all that the automaton read, which keeps a series of failures linear. It goes on over
    /// further text that is no token, from each offset at which `joins` holds.
    pub fn invalid_end(
        &mut self,
        mode: u16,
        start: usize,
        stop: Stop,
        joins: &mut dyn FnMut(&Self, usize) -> bool,
    ) -> usize {
        if let Some(body) = self.last_loop(mode, start, stop.at) {
            return self.end_after_mistake(body, stop.at);
        }
        let (mut start, mut stop) = (start, stop.at);
        loop {
            let end = stop.max(self.unit(start).map_or(start, |(_, end)| end));
            if end == start || !joins(self, end) {
                return end;
            }
            match self.longest(mode, end) {
                Err(next) if self.last_loop(mode, end, next.at).is_none() => {
                    (start, stop) = (end, next.at);
                }
                _ => return end,
            }
        }
    }

    /// The last state with an edge to itself on the way from `at` to `stop`: the body of a string.
    fn last_loop(&self, mut state: u16, mut at: usize, stop: usize) -> Option<u16> {
        // The answer for each of some states, as finding it takes a search of the state's row.
        let (mut body, mut known) = (None, [(NONE, false); 16]);
        while let Some((class, end)) = self.unit(at).filter(|_| at < stop) {
            (state, at) = (self.next(state, class), end);
            let entry = &mut known[usize::from(state) % 16];
            if entry.0 != state {
                *entry = (state, self.tables.loops(state));
            }
            if entry.1 {
                body = Some(state);
            }
        }
        body
    }

    /// Goes on in `body` after a mistake at `at`, until the token closes or the line ends.
    fn end_after_mistake(&self, body: u16, mut at: usize) -> usize {
        let mut state = body;
        while let Some((class, end)) = self.unit(at) {
            if matches!(self.bytes[at], b'\n' | b'\r') {
                break;
            }
            match self.next(state, class) {
                NONE if state != body => state = body,
                NONE => at = end,
                next if self.tables.state(next).accept != NONE => return end,
                next => (state, at) = (next, end),
            }
        }
        at
    }
}
