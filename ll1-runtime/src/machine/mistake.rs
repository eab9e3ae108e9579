//! Finds the first token that no valid input could have, and what could have come there.

use alloc::vec;
use alloc::vec::Vec;

use super::history::Checkpoint;
use super::host::Host;
use super::interpreter::{State, Taking};
use super::steps::{MAX_LOOKAHEAD, Machine};
use crate::cursor::Cursor;
use crate::feed::{END, Lexeme};

/// A token that cannot come where it is.
pub struct Mistake {
    pub lexeme: Lexeme,
    /// The cursors after the token before it, and after itself.
    pub before: Cursor,
    pub after: Cursor,
    /// The token before it.
    pub previous: core::ops::Range<usize>,
    /// The states in which it meets the parser. There are several only within reach of a peek.
    pub states: Vec<State>,
    /// The position before that peek. A repair must go back there, since it may change the decision.
    pub origin: Option<Checkpoint>,
    /// The tokens from there up to it.
    pub path: Vec<u16>,
    /// The tokens that could have come instead.
    pub expected: Vec<u16>,
}

impl Machine {
    /// The mistake at which the machine is stuck.
    pub(super) fn mistake(&mut self, host: &mut Host<'_>) -> Mistake {
        let (last, mut after) = (self.last.clone(), self.last.cursor);
        let states = vec![last.state];
        let lexeme = host.next_for(&mut self.interpreter, &states, &mut after);
        self.history.forget_distant(lexeme.span.start, MAX_LOOKAHEAD - 1);
        self.mistake_after_peek(host, &lexeme).unwrap_or_else(|| {
            let expected = self.expected(&states, lexeme.token);
            let (before, previous, path) = (last.cursor, last.previous, Vec::new());
            Mistake { lexeme, before, after, previous, states, origin: None, path, expected }
        })
    }

    /// A decision on several tokens picks some alternative even if none fits them, and the parser
    /// then gets `stuck` in that one. This finds the mistake from all of the alternatives.
    fn mistake_after_peek(&mut self, host: &mut Host<'_>, stuck: &Lexeme) -> Option<Mistake> {
        let count = self.history.recent.len();
        for index in count.saturating_sub(MAX_LOOKAHEAD - 1)..=count {
            let origin = match self.history.recent.get(index) {
                Some(taken) if taken.has_peeked => taken.before.clone(),
                Some(_) => continue,
                None => {
                    let peeks = self.interpreter.peeks_met;
                    self.interpreter.takes(&[self.last.state], stuck.token, Taking::Anyhow);
                    (self.interpreter.peeks_met > peeks).then(|| self.last.clone())?
                }
            };
            let found = self.mistake_within_lookahead(host, origin);
            if found.as_ref().is_some_and(|mistake| mistake.lexeme.place >= stuck.place) {
                return found;
            }
        }
        None
    }

    /// The mistake among the tokens that a decision at `origin` can see, if there is one.
    fn mistake_within_lookahead(
        &mut self,
        host: &mut Host<'_>,
        origin: Checkpoint,
    ) -> Option<Mistake> {
        let (mut states, mut before) = (vec![origin.state], origin.cursor);
        let (mut previous, mut path) = (origin.previous.clone(), Vec::new());
        while path.len() < MAX_LOOKAHEAD && path.last() != Some(&END) {
            let mut after = before;
            let lexeme = host.next_for(&mut self.interpreter, &states, &mut after);
            path.push(lexeme.token);
            let next =
                self.interpreter.after_all(origin.state, &path, (Taking::Anyhow, Taking::Anyhow));
            if next.is_empty() {
                path.pop();
                let valid = self.interpreter.after_all(
                    origin.state,
                    &path,
                    (Taking::WithoutError, Taking::WithoutError),
                );
                let (states, taking) = if valid.is_empty() {
                    (states, Taking::Anyhow)
                } else {
                    (valid, Taking::WithoutError)
                };
                let mut expected = self.expected(&states, lexeme.token);
                expected.retain(|&token| {
                    let tokens = [&path[..], &[token]].concat();
                    !self
                        .interpreter
                        .after_all(origin.state, &tokens, (taking, Taking::Validly))
                        .is_empty()
                });
                return Some(Mistake {
                    lexeme,
                    before,
                    after,
                    previous,
                    states,
                    origin: Some(origin),
                    path,
                    expected,
                });
            }
            (states, before, previous) = (next, after, lexeme.span);
        }
        None
    }

    /// The tokens but `found` that can come next from any of `states`. Trials would let `found`
    /// pass if only a `#[when]` condition has turned it down.
    pub(super) fn expected(&mut self, states: &[State], found: u16) -> Vec<u16> {
        let mut expected = Vec::new();
        for &token in self.program.terminals {
            if token != found && self.interpreter.takes(states, token, Taking::Validly) {
                expected.push(token);
            }
        }
        expected
    }
}
