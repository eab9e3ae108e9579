//! Compares repairs by how far parsing goes after them.
//!
//! A race lasts no longer than its winner's run of good tokens, or [`SURE`] tokens. The next error
//! comes after that run, so all races together take linear time.

use alloc::vec;
use alloc::vec::Vec;

use super::state::{State, Taking};
use super::{Host, Machine};
use crate::feed::END;

/// How many tokens must parse for the parser to be back in step.
pub const IN_STEP: usize = 3;

/// How many tokens must parse for a repair to be beyond doubt.
pub const SURE: usize = 48;

/// The most steps in one race, a step being one runner taking one token.
const MAX_STEPS: usize = 20_000;

/// The most ways past `#[when]` conditions and lookahead that are followed for one candidate.
const MAX_READINGS: usize = 4;

/// One candidate, or several that have come to the same state.
struct Runner {
    state: State,
    candidates: Vec<usize>,
}

impl Machine {
    /// Feeds the tokens from `distance` on to each candidate's states. Gives the candidates that go
    /// furthest, in order, and the distance at which they fail: `usize::MAX` if they were not seen to.
    pub(super) fn race<'s>(
        &mut self,
        host: &mut dyn Host,
        candidates: impl Iterator<Item = &'s [State]>,
        distance: usize,
    ) -> (Vec<usize>, usize) {
        let start = |(index, states): (usize, &'s [State])| {
            states.iter().map(move |state| Runner { state: state.clone(), candidates: vec![index] })
        };
        let mut runners: Vec<Runner> = candidates.enumerate().flat_map(start).collect();
        let (mut leaders, mut reach) = (Vec::new(), usize::MAX);
        let mut steps = 0;
        for taken in 0.. {
            steps += runners.len();
            // Text that is no token will get an error of its own.
            let token = self.queue.meant(host, distance + taken);
            if let Some(token) = token {
                runners = self.advance(runners, token);
            }
            if runners.is_empty() {
                reach = distance + taken;
                break;
            }
            leaders.clear();
            runners.iter().for_each(|runner| leaders.extend(&runner.candidates));
            let is_decided =
                runners.iter().all(|runner| runner.candidates == runners[0].candidates);
            if token == Some(END) || is_decided && taken >= SURE || steps > MAX_STEPS {
                break;
            }
        }
        leaders.sort_unstable();
        leaders.dedup();
        (leaders, reach)
    }

    fn advance(&self, runners: Vec<Runner>, token: u16) -> Vec<Runner> {
        let mut next: Vec<Runner> = Vec::with_capacity(runners.len());
        for Runner { state, candidates } in runners {
            self.trial().feed(state, token, Taking::Anyhow, &mut |state| {
                next.push(Runner { state, candidates: candidates.clone() })
            });
        }
        next.sort_by(|a, b| a.state.cmp(&b.state));
        next.dedup_by(|later, kept| {
            let same = later.state == kept.state;
            if same {
                kept.candidates.append(&mut later.candidates);
                kept.candidates.sort_unstable();
                kept.candidates.dedup();
            }
            same
        });
        // The shallowest readings are kept, since they have least left to match.
        next.sort_by_key(|runner| runner.state.depth());
        let mut readings =
            vec![
                0;
                next.iter().flat_map(|runner| &runner.candidates).max().map_or(0, |last| last + 1)
            ];
        next.retain(|runner| {
            runner.candidates.iter().for_each(|&candidate| readings[candidate] += 1);
            runner.candidates.iter().any(|&candidate| readings[candidate] <= MAX_READINGS)
        });
        next
    }
}
