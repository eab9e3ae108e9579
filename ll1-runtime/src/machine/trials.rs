//! Tries tokens out on copies of a state, following every way past a condition or a peek.

use alloc::vec;
use alloc::vec::Vec;

use super::interpreter::{Interpreter, State, Step, Stop, Taking};
use super::program::{Address, Case, NOWHERE, Op};
use super::stack::Frame;
use crate::feed::END;

/// The most ways of reading one token that a trial follows.
const MAX_FORKS: usize = 64;

impl Interpreter {
    /// Tries a step from `state`. It follows every way past a condition or an undecided peek.
    /// Each state after the token, or at the step's rule if it has one, goes to `found`, until that
    /// says that it has seen enough, which is the result. The step's log then holds the instructions
    /// on that way.
    pub fn try_step(
        &mut self,
        mut state: State,
        step: &mut Step<'_>,
        found: &mut dyn FnMut(&Self, State) -> bool,
    ) -> bool {
        let mut forks: Vec<(State, usize)> = Vec::new();
        let mut forks_left = MAX_FORKS;
        loop {
            let stop = self.run(&mut state, step);
            let logged = step.log.as_ref().map_or(0, |log| log.len());
            let mut fork = |pc| {
                if forks_left > 0 {
                    forks_left -= 1;
                    forks.push((state.going_to(pc), logged));
                }
            };
            match stop {
                Stop::Condition(_, target) => {
                    self.conditions_met += 1;
                    fork(target);
                }
                Stop::Peek(distance, cases, otherwise) => {
                    self.peeks_met += 1;
                    let known = step.ahead.get(usize::from(distance) - 1);
                    if known.is_none() {
                        cases.iter().for_each(|case| fork(case.target));
                    }
                    state.pc =
                        known.map_or(otherwise, |&token| Case::choose(cases, token, otherwise));
                }
                Stop::Reported(..) => {}
                Stop::Took if step.rule == NOWHERE && found(self, state) => return true,
                Stop::Paused if found(self, state) => return true,
                Stop::Accepted if step.token == END && found(self, state) => return true,
                _ => {
                    let Some((next, logged)) = forks.pop() else { return false };
                    state = next;
                    step.log.iter_mut().for_each(|log| log.truncate(logged));
                }
            }
        }
    }

    /// Whether `token` can come next from any of `states`.
    pub fn takes(&mut self, states: &[State], token: u16, taking: Taking) -> bool {
        let step = &mut Step::new(token, taking);
        for &state in states {
            // Most trials meet no fork, and this way to find that out is the quickest.
            match self.run(&mut { state }, step) {
                Stop::Took => return true,
                Stop::Stuck => {}
                _ if self.try_step(state, step, &mut |_, _| true) => return true,
                _ => {}
            }
        }
        false
    }

    /// Sets `next` to the distinct states that `states` are in after `step`.
    pub fn advance(&mut self, states: &[State], step: &mut Step<'_>, next: &mut Vec<State>) {
        next.clear();
        for &state in states {
            self.try_step(state, step, &mut |interpreter, state| {
                if next.len() < MAX_FORKS
                    && !next.iter().any(|it| interpreter.are_alike(it, &state))
                {
                    next.push(state);
                }
                false
            });
        }
    }

    /// The distinct states that `states` are in after `token`.
    pub fn after(&mut self, states: &[State], token: u16, taking: Taking) -> Vec<State> {
        let mut next = Vec::new();
        self.advance(states, &mut Step::new(token, taking), &mut next);
        next
    }

    /// The distinct states that `state` is in after all of `tokens`, which decide the peeks that see
    /// them. The last token is taken in the second way, and the others in the first.
    pub fn after_all(
        &mut self,
        state: State,
        tokens: &[u16],
        taking: (Taking, Taking),
    ) -> Vec<State> {
        let (mut states, mut next) = (vec![state], Vec::new());
        let mut rest = tokens;
        while let [token, ahead @ ..] = rest {
            let taking = if ahead.is_empty() { taking.1 } else { taking.0 };
            self.advance(&states, &mut Step { ahead, ..Step::new(*token, taking) }, &mut next);
            (states, next, rest) = (next, states, ahead);
        }
        states
    }

    /// Whether all of `tokens` can come next from `state`.
    pub fn takes_all(&mut self, state: State, tokens: &[u16]) -> bool {
        !self.after_all(state, tokens, (Taking::Anyhow, Taking::Anyhow)).is_empty()
    }

    /// The start of a parse in which the whole input is the rule at `rule`.
    pub fn start_alone(&mut self, rule: Address) -> State {
        let mut state = State::at(rule);
        // Each entry point ends in `Take(END)` and `Accept`.
        let end = self.program.find(|op| matches!(op, Op::Accept)) - 1;
        self.stacks.push(&mut state.top, Frame::Call(end, 0));
        state
    }

    /// The states after the rule at `rule`, for each way in which `token` begins it from `state`.
    pub fn after_rule(&mut self, state: State, token: u16, rule: Address) -> Vec<State> {
        let (step, mut states) =
            (&mut Step { rule, ..Step::new(token, Taking::WithoutError) }, Vec::new());
        self.advance(&[state], step, &mut states);
        let end = self.program.find(|op| matches!(op, Op::Return));
        states.iter_mut().for_each(|state| *state = state.going_to(end));
        states
    }
}
