//! Panic mode: skips to a token that an open construct can take, and gives up whatever had to come
//! before that. The synchronising sets are those of the real stack, not of the whole grammar.

use alloc::vec;
use alloc::vec::Vec;

use super::race::{IN_STEP, SURE};
use super::state::State;
use super::{Address, Host, Machine, NOWHERE, Op};
use crate::feed::END;

/// How many of the open constructs that could take a token are tried, nearest first.
const MAX_FOOTHOLDS: usize = 8;

/// A point at which parsing could go on: a state, and the instructions that read a token from it.
struct Foothold {
    state: State,
    readers: Vec<Op>,
}

/// Every foothold, and for each token met so far, those that can take it.
struct Footholds {
    all: Vec<Foothold>,
    by_token: Vec<Option<Vec<usize>>>,
}

/// A way to go on.
#[derive(Clone, Copy)]
pub struct Resumption {
    /// How many tokens are skipped.
    skipped: usize,
    /// How many symbols are given up.
    owed: usize,
    /// The distance of the next error.
    reach: usize,
}

impl Machine {
    /// Skips tokens, at least one if `must_skip`, until parsing can go on for a while.
    pub(super) fn panic(&mut self, host: &mut dyn Host, mut must_skip: bool) {
        let mut footholds = self.footholds();
        loop {
            if let Some(first) = self.resumption(host, &mut footholds, 0).filter(|_| !must_skip) {
                let best = self.improve(host, &mut footholds, first.reach).unwrap_or(first);
                return self.resume(host, best);
            }
            if self.queue.get(host, 0).token == END {
                self.halted = true;
                return;
            }
            self.queue.pop(host, false);
            must_skip = false;
        }
    }

    /// A way to go on that does better than an edit which leads to an error at `reach`.
    pub(super) fn outrun(&mut self, host: &mut dyn Host, reach: usize) -> Option<Resumption> {
        self.improve(host, &mut self.footholds(), reach)
    }

    pub(super) fn resume(&mut self, host: &mut dyn Host, resumption: Resumption) {
        (0..resumption.skipped).for_each(|_| self.queue.pop(host, false));
        self.owed = resumption.owed;
    }

    /// The way to go on that gets furthest past an error at `reach`, if that is near.
    ///
    /// Skipping could hide a second mistake. So it skips no more than an edit would, unless repairs
    /// keep failing, and never as far as that error.
    fn improve(
        &mut self,
        host: &mut dyn Host,
        footholds: &mut Footholds,
        reach: usize,
    ) -> Option<Resumption> {
        let choices = if reach >= SURE {
            0
        } else if self.history.is_floundering() {
            reach
        } else {
            2
        };
        let mut best: Option<Resumption> = None;
        for skipped in 0..choices {
            let to_beat = best.map_or(reach + IN_STEP, |best| best.reach);
            best = self
                .resumption(host, footholds, skipped)
                .filter(|next| next.reach > to_beat)
                .or(best);
            if best.is_some_and(|best| best.reach >= SURE) {
                break;
            }
        }
        best
    }

    /// The best way to go on after skipping so many tokens, if any gets the parser back in step.
    fn resumption(
        &mut self,
        host: &mut dyn Host,
        footholds: &mut Footholds,
        skipped: usize,
    ) -> Option<Resumption> {
        let token = self.queue.get(host, skipped).token;
        let (Footholds { all, by_token }, soft) = (footholds, self.program.soft(token));
        let reads = |op: &Op| match *op {
            Op::Decide { cases, .. } => cases.iter().any(|case| case.has(token)),
            Op::Take(wanted) => wanted == token || wanted == soft,
            _ => false,
        };
        let fitting = by_token.get_mut(usize::from(token))?.get_or_insert_with(|| {
            (0..all.len())
                .filter(|&index| all[index].readers.iter().any(reads))
                .take(MAX_FOOTHOLDS)
                .collect()
        });
        let states = fitting.iter().map(|&index| core::slice::from_ref(&all[index].state));
        let (winners, reach) = self.race(host, states, skipped);
        let owed = fitting[*winners.first()?];
        (reach >= skipped + IN_STEP).then_some(Resumption { skipped, owed, reach })
    }

    /// Where the machine would be after giving up 0, 1, 2 … of the symbols that it must still match.
    fn footholds(&self) -> Footholds {
        let mut state = self.state.fork();
        let mut footholds = vec![Foothold { state: state.clone(), readers: Vec::new() }];
        let mut restarted = false;
        // A grammar's shortest input can be exponentially long.
        for _ in 0..(self.state.frames.len() + 64).saturating_mul(256) {
            let op = self.program.op(state.pc);
            let (next, gives_up) = match op {
                Op::Take(token) => (after_missing(state.pc, token), true),
                Op::Decide { default: NOWHERE, end, .. } => (end, true),
                Op::Decide { default, .. } => (default, false),
                _ => {
                    state.pass(op, &self.state.frames);
                    continue;
                }
            };
            footholds.last_mut().into_iter().for_each(|foothold| foothold.readers.push(op));
            if gives_up && restarted {
                break;
            }
            restarted |= matches!(op, Op::Take(END));
            state.pc = next;
            footholds
                .extend(gives_up.then(|| Foothold { state: state.clone(), readers: Vec::new() }));
        }
        Footholds { all: footholds, by_token: vec![None; self.program.tokens.len()] }
    }
}

/// Where to go if the `token` wanted at `pc` is given up. If that is the end of input, the entry rule
/// has ended too early, and the call before it is made again.
pub fn after_missing(pc: Address, token: u16) -> Address {
    if token == END { pc - 1 } else { pc + 1 }
}
