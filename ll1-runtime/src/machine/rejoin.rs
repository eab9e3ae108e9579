//! Keeps the machine in step with generated code.
//!
//! Generated code runs first, and the machine follows it as far as an error. A repair may then
//! leave the machine elsewhere than generated code is: it may have gone back, or given up symbols.
//! The machine parses on alone until generated code can get to the same state, by giving up some
//! symbols of its own and skipping the tokens in between.

use alloc::vec::Vec;

use super::host::Host;
use super::interpreter::{State, Stop, Taking};
use super::panic::SyncPoints;
use super::skim::empty_batch;
use super::steps::{Machine, Until};
use crate::cursor::Cursor;
use crate::feed::{END, NOTHING};

/// Where generated code goes on reading.
pub struct Resumption {
    pub cursor: Cursor,
    /// The end of the last token.
    pub last_end: usize,
    /// What the machine has cut the next token as, or [`NOTHING`].
    pub token: u16,
}

impl Machine {
    /// Follows generated code until the lookahead is at `place`.
    pub fn catch_up(&mut self, host: &mut Host<'_>, place: usize) {
        let mut batch = None;
        while self.injected_token().is_none() && self.next_lexeme(host).place < place {
            if !matches!(self.step(host, Until::FOLLOWING), Stop::Took) {
                self.lose_step(host);
            }
            self.tidy(&mut |_| {});
            self.skim(host, place, batch.get_or_insert_with(empty_batch));
        }
    }

    /// Follows generated code over the token that a repair injected, unless that is a guess.
    pub fn take_injected(&mut self, host: &mut Host<'_>) -> bool {
        self.symbols_to_pop == 0
            && self.injected.is_some_and(|injected| !injected.is_guess)
            && matches!(self.step(host, Until::FOLLOWING), Stop::Took)
    }

    /// The state of generated code, which has gone on from the machine's state on seeing `token`,
    /// and has stopped at the decision `site` or where the token does not fit.
    pub fn parser_state(&mut self, host: &mut Host<'_>, token: u16, site: u32) -> State {
        let mut state = self.state;
        // It decides for a malformed token on its first byte, and fails only when it takes it.
        if let Stop::Took = self.run(host, &mut state, token, Until { site, ..Until::FOLLOWING }) {
            state.pc -= 1;
        }
        state
    }

    /// Recovers from an error at which generated code waits in the state `parser`. Gives whether
    /// that can go straight on with the repaired input, and misses none of its tokens.
    pub fn recover_with(&mut self, host: &mut Host<'_>, parser: State) -> bool {
        let (reached, last_end) = (self.last.cursor.at, self.last_end);
        self.has_restarted = false;
        self.recover(host);
        // An element that has taken a token in a sense that the repair changes should not go on.
        let is_changed = self.patch.as_ref().is_some_and(|patch| patch.from.at < reached);
        let changed = self.interpreter.stacks.element(parser.top).filter(|_| is_changed);
        let mut is_direct = true;
        let mut points = SyncPoints::new(&mut self.interpreter, parser, false, |_| false);
        while !self.is_halted {
            let token = self.look(host);
            if self.patch.is_none() && self.last.cursor.at >= reached {
                if let Some(popped) = self.meeting_point(&mut points, token, changed) {
                    (self.state, self.symbols_to_pop) = (parser, popped);
                    if self.has_restarted {
                        self.last_end = last_end;
                    }
                    return is_direct;
                }
            }
            is_direct = false;
            match self.step(host, Until::ALONE) {
                Stop::Accepted => self.is_halted = true,
                stop => self.handle(host, stop),
            }
        }
        false
    }

    /// The first of `points` that is in the machine's state once both have taken `token`. The
    /// element that is `changed` must have ended or been broken by then.
    fn meeting_point(
        &mut self,
        points: &mut SyncPoints,
        token: u16,
        changed: Option<usize>,
    ) -> Option<usize> {
        let interpreter = &mut self.interpreter;
        let fitting = points.fitting(interpreter, token).to_vec();
        let mut own = if fitting.is_empty() {
            Vec::new()
        } else {
            interpreter.after(&[self.state], token, Taking::Anyhow)
        };
        // Text after the end of the entry rule adds to the value only as an element of its lists.
        own.retain(|state| {
            !self.has_restarted || token == END || interpreter.stacks.element(state.top).is_some()
        });
        fitting.into_iter().find(|&index| {
            !own.is_empty() && {
                let mut theirs =
                    interpreter.after(&[points.all[index].state], token, Taking::Anyhow);
                theirs.retain(|state| {
                    index > 0
                        || changed.is_none()
                        || interpreter.stacks.element(state.top) != changed
                });
                own.iter().all(|own| theirs.iter().any(|theirs| interpreter.are_alike(own, theirs)))
            }
        })
    }

    /// Parses and recovers alone until the element with this number has ended, and gives the
    /// number of elements entered by then.
    pub fn finish_element(&mut self, host: &mut Host<'_>, element: usize) -> usize {
        let innermost = self.interpreter.stacks.element(self.state.top);
        if !self.is_halted && self.state.entered >= element && innermost < Some(element) {
            self.lose_step(host);
        }
        while !self.is_halted {
            match self.step(host, Until { element, ..Until::ALONE }) {
                Stop::Paused => break,
                Stop::Accepted => self.lose_step(host),
                Stop::Stuck => drop(self.recover_with(host, self.state)),
                stop => self.handle(host, stop),
            }
            self.tidy(&mut |_| {});
        }
        self.state.entered
    }

    /// Parses and recovers alone to the end. Gives whether the entry rule ended with nothing
    /// broken outside an element.
    pub fn finish(&mut self, host: &mut Host<'_>) -> bool {
        while !self.is_halted {
            match self.step(host, Until::ALONE) {
                Stop::Accepted => {
                    self.is_whole.get_or_insert(true);
                    break;
                }
                stop => self.handle(host, stop),
            }
            self.tidy(&mut |_| {});
        }
        self.is_whole == Some(true)
    }

    /// Where generated code goes on reading.
    pub fn resumption(&mut self, host: &mut Host<'_>) -> Resumption {
        let token = if self.injected_token().is_none() { self.look(host) } else { NOTHING };
        Resumption { cursor: self.last.cursor, last_end: self.last_end, token }
    }

    /// Whether parsing has been given up.
    pub fn is_halted(&self) -> bool {
        self.is_halted
    }

    /// Whether there has been an error.
    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// Gives up because the machine and generated code have decided differently, which no input
    /// should bring about.
    #[track_caller]
    pub fn lose_step(&mut self, host: &mut Host<'_>) {
        if cfg!(feature = "assert-in-step") {
            panic!("the generated parser and the machine are out of step");
        }
        self.is_halted = false;
        self.reject(host);
    }
}
