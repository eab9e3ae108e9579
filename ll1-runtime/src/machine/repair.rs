//! Gets the machine going again after an error: by one edit if one will do, else in panic mode.
//!
//! Candidates are raced over the tokens that follow. A race lasts no longer than its winner's run
//! of good tokens, and the next error comes after that, so all races together take linear time.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::report::Reading;
use super::state::{State, Taking};
use super::{Assumed, Event, Host, Lead, Machine, NOWHERE, Op, Sort};
use crate::error::ErrorKind;
use crate::feed::END;

/// How many tokens must parse for the parser to be back in step.
const IN_STEP: usize = 3;

/// The most tokens over which candidates are compared.
const WINDOW: usize = 8192;

/// The most ways of reading the input that a race follows at a time.
const MAX_RUNNERS: usize = 1024;

/// How many of the open constructs that could take a token panic mode tries, nearest first.
const MAX_FOOTHOLDS: usize = 8;

/// What earlier repairs did.
#[derive(Default)]
pub struct History {
    /// How many more tokens must be taken before a syntax error is reported again.
    quiet: usize,
    /// How often recovery has run since a token of the input was taken.
    attempts: usize,
    /// Where each repair began, in order.
    starts: Vec<usize>,
    /// The token last taken.
    previous: u16,
}

impl History {
    pub fn took(&mut self, token: u16, is_real: bool) {
        if is_real {
            (self.quiet, self.attempts, self.previous) = (self.quiet.saturating_sub(1), 0, token);
        }
    }

    /// Whether something in `span` was repaired.
    pub fn touches(&self, span: &Range<usize>) -> bool {
        let first = self.starts.partition_point(|&start| start < span.start);
        self.starts.get(first).is_some_and(|&start| start < span.end)
    }
}

/// One candidate in a race, or several that have come to the same state.
struct Runner {
    state: State,
    candidates: Vec<usize>,
}

/// A change of one token.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Edit {
    Insert(u16),
    Delete,
    Replace(u16),
}

/// A point at which panic mode could go on: a state, and the instructions that read a token from it.
struct Foothold {
    state: State,
    readers: Vec<Op>,
}

impl Machine {
    /// Reports that the lookahead cannot come here, and repairs the input.
    ///
    /// If generated code found the error, `site` is the decision that it has come to, or
    /// [`NOWHERE`] if it could go no further. The repair must then start there too.
    pub fn recover(&mut self, host: &mut dyn Host, site: Option<u32>) {
        let finding = self.finding(host);
        let lexeme = self.queue.get(host, 0);
        let (is_invalid, start) = (lexeme.fault.is_some(), lexeme.span.start);
        let meant = self.queue.meant(host, 0).filter(|_| is_invalid && self.history.attempts == 0);
        let meant = meant.filter(|&token| self.takes_at(self.state.pc, token, Taking::Anyhow));
        if let Some(site) = site.filter(|_| meant.is_none()) {
            self.go_to(host, site);
        }
        (self.assumed, self.vetted) = (None, false);
        let (edit, tokens) = match meant {
            Some(token) => (Some(Edit::Replace(token)), vec![token]),
            None if self.history.attempts == 0 => self.best_edit(host),
            None => (None, Vec::new()),
        };
        if self.history.quiet == 0 || is_invalid && self.history.attempts == 0 {
            let reading = match edit {
                Some(Edit::Insert(_)) => Reading::Missing(&tokens),
                Some(Edit::Delete) => Reading::Extra,
                Some(Edit::Replace(_)) => Reading::Instead(&tokens),
                None => Reading::Unknown,
            };
            let error = self.describe(host, finding, reading);
            let is_fatal = error.kind() == ErrorKind::TooDeep;
            self.report(error);
            self.halted |= is_fatal;
        }
        if self.halted {
            return;
        }
        match edit {
            Some(edit) => self.apply(host, edit, is_invalid || tokens.len() > 1),
            None => self.panic(host),
        }
        self.history.starts.push(start);
        (self.history.quiet, self.history.attempts) = (IN_STEP - 1, self.history.attempts + 1);
    }

    /// Makes the moves that generated code has made since the last token.
    fn go_to(&mut self, host: &mut dyn Host, wanted: u32) {
        while !matches!(self.program.op(self.state.pc), Op::Decide { site, .. } if site == wanted) {
            match self.step(host, Lead::Parser) {
                Event::Moved => {}
                Event::Stuck => return,
                Event::Took | Event::Ended => return self.halt_with_error(host),
            }
        }
    }

    fn apply(&mut self, host: &mut dyn Host, edit: Edit, is_guess: bool) {
        if !matches!(edit, Edit::Insert(_)) {
            self.queue.pop(host, false);
        }
        if let Edit::Insert(token) | Edit::Replace(token) = edit {
            self.assumed = Some(Assumed { token, is_guess });
        }
    }

    /// The edit after which parsing goes furthest, if that is far enough, and every token that does
    /// as well in the same kind of edit.
    fn best_edit(&mut self, host: &mut dyn Host) -> (Option<Edit>, Vec<u16>) {
        let found = self.queue.get(host, 0).token;
        let here = [self.state.fork()];
        let mut edits: Vec<(Edit, Vec<State>)> = Vec::new();
        for token in
            self.trial().expected(&here).into_iter().filter(|&token| token != END && token != found)
        {
            let after = self.trial().after(&here, token);
            edits.push((Edit::Insert(token), self.trial().after(&after, found)));
            edits.extend((found != END).then_some((Edit::Replace(token), after)));
        }
        edits.extend((found != END).then(|| (Edit::Delete, here.to_vec())));
        let winners = if found == END {
            (0..edits.len()).filter(|&index| !edits[index].1.is_empty()).collect()
        } else {
            self.race(host, edits.iter().map(|(_, states)| &states[..]), 1, IN_STEP - 1)
        };
        let winners: Vec<Edit> = winners.into_iter().map(|index| edits[index].0).collect();
        let tokens = |inserted: bool| -> Vec<u16> {
            let pick = |edit: &Edit| match *edit {
                Edit::Insert(token) => inserted.then_some(token),
                Edit::Replace(token) => (!inserted).then_some(token),
                Edit::Delete => None,
            };
            winners.iter().filter_map(pick).collect()
        };
        let (inserted, replacing) = (tokens(true), tokens(false));
        // An insertion loses nothing, so it wins a tie, unless the token is doubled.
        let is_doubled = found == self.history.previous && self.program.sort(found) != Sort::Other;
        if winners.contains(&Edit::Delete) && (inserted.is_empty() || is_doubled) {
            (Some(Edit::Delete), Vec::new())
        } else if let Some(&token) = inserted.first() {
            (Some(Edit::Insert(token)), inserted)
        } else {
            (replacing.first().copied().map(Edit::Replace), replacing)
        }
    }

    /// Feeds the tokens from `distance` on to each candidate's states. Gives the candidates that go
    /// furthest, in order, if they take `needed` tokens or reach the end.
    fn race<'s>(
        &mut self,
        host: &mut dyn Host,
        candidates: impl Iterator<Item = &'s [State]>,
        distance: usize,
        needed: usize,
    ) -> Vec<usize> {
        let start = |(index, states): (usize, &'s [State])| {
            states.iter().map(move |state| Runner { state: state.clone(), candidates: vec![index] })
        };
        let mut runners: Vec<Runner> = candidates.enumerate().flat_map(start).collect();
        let mut leaders = Vec::new();
        for taken in 0..WINDOW {
            let token = self.queue.meant(host, distance + taken);
            if let Some(token) = token {
                runners = self.advance(runners, token);
            }
            if runners.is_empty() {
                break;
            }
            if taken + 1 >= needed || token == Some(END) {
                leaders.clear();
                runners.iter().for_each(|runner| leaders.extend(&runner.candidates));
                if token == Some(END)
                    || runners.iter().all(|runner| runner.candidates == runners[0].candidates)
                {
                    break;
                }
            }
        }
        leaders.sort_unstable();
        leaders.dedup();
        leaders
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
        next.truncate(MAX_RUNNERS);
        next
    }

    /// Skips to a token that an open construct can take, and from which parsing goes on for a while.
    /// Whatever comes before that construct is given up.
    fn panic(&mut self, host: &mut dyn Host) {
        let footholds = self.footholds();
        let mut by_token: Vec<Option<Vec<usize>>> = vec![None; self.program.tokens.len()];
        // Trials cannot run conditions, so a repair can fail. In the end a token has to go.
        let mut must_skip = self.history.attempts > 1;
        loop {
            let token = self.queue.get(host, 0).token;
            if let Some(known) = by_token.get_mut(usize::from(token)).filter(|_| !must_skip) {
                let soft = self.program.soft(token);
                let reads = |op: &Op| match *op {
                    Op::Decide { cases, .. } => cases.iter().any(|case| case.has(token)),
                    Op::Take(wanted) => wanted == token || wanted == soft,
                    _ => false,
                };
                let fitting = (0..footholds.len())
                    .filter(|&index| footholds[index].readers.iter().any(reads));
                let fitting = known.get_or_insert_with(|| fitting.take(MAX_FOOTHOLDS).collect());
                let states =
                    fitting.iter().map(|&index| core::slice::from_ref(&footholds[index].state));
                if let Some(&winner) = self.race(host, states, 0, IN_STEP).first() {
                    self.owed = fitting[winner];
                    return;
                }
            }
            if token == END {
                self.halted = true;
                return;
            }
            self.queue.pop(host, false);
            must_skip = false;
        }
    }

    /// Where the machine would be after giving up 0, 1, 2 … of the symbols that it must still match.
    fn footholds(&self) -> Vec<Foothold> {
        let mut state = self.state.fork();
        let mut footholds = vec![Foothold { state: state.clone(), readers: Vec::new() }];
        // A grammar's shortest input can be exponentially long.
        for _ in 0..(self.state.frames.len() + 64).saturating_mul(256) {
            let op = self.program.op(state.pc);
            let (next, gives_up) = match op {
                Op::Take(_) => (state.pc + 1, true),
                Op::Decide { default: NOWHERE, end, .. } => (end, true),
                Op::Decide { default, .. } => (default, false),
                _ => {
                    state.pass(op, &self.state.frames);
                    continue;
                }
            };
            footholds.last_mut().into_iter().for_each(|foothold| foothold.readers.push(op));
            if matches!(op, Op::Take(END)) {
                break;
            }
            state.pc = next;
            footholds
                .extend(gives_up.then(|| Foothold { state: state.clone(), readers: Vec::new() }));
        }
        footholds
    }
}
