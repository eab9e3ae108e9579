//! Runs the tables over one input, in time that is linear however often a stretch is tried.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::tables::{NONE, Tables};

/// The distance in bytes between the offsets at which outcomes are remembered.
pub(super) const CHECKPOINT: usize = 64;

/// The automaton, an input, and what long scans of it have shown.
pub(super) struct Automaton<'input> {
    pub tables: &'static Tables,
    pub bytes: &'input [u8],
    /// The same input, if it is text.
    pub text: Option<&'input str>,
    /// Without it, each of many short tokens could send the automaton over the same long stretch.
    /// It is boxed so that an absent one costs nothing to drop.
    memo: Option<Box<Memo>>,
    /// How far the memo reaches. Generated code does not consult it, so must not run before here.
    memo_end: usize,
}

/// A rule and the end of its match.
pub(super) type Found = (u16, usize);

/// A state of the automaton at an offset.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub state: u16,
    pub at: usize,
}

/// For some states at each checkpoint, the longest match that ends there or later.
#[derive(Default)]
struct Memo {
    /// For each checkpoint, one more than the index of its latest entry, or 0.
    latest: Vec<usize>,
    entries: Vec<Entry>,
}

struct Entry {
    state: u16,
    outcome: Option<Found>,
    /// The entry before it at the same checkpoint, numbered as in [`Memo::latest`].
    previous: usize,
}

impl<'input> Automaton<'input> {
    #[inline]
    pub fn new(tables: &'static Tables, bytes: &'input [u8], text: Option<&'input str>) -> Self {
        Self { tables, bytes, text, memo: None, memo_end: 0 }
    }

    /// Whether only the tables may scan from `at`.
    #[inline(always)]
    pub fn is_memoized(&self, at: usize) -> bool {
        at < self.memo_end
    }

    /// Whether a scan whose match ends by `offset` may have gone on to the end of the input. One that
    /// goes far past its match is always remembered.
    pub fn may_have_scanned_to_end(&self, offset: usize) -> bool {
        self.bytes.len() <= self.memo_end.max(offset + CHECKPOINT)
    }

    /// The longest match from `state` at `start`, or else exactly where the automaton stopped. The
    /// caller must move past a failure, since it is not remembered.
    pub fn longest(&mut self, state: u16, start: usize) -> Result<Found, Stop> {
        self.run(Stop { state, at: start }, false)
    }

    /// The longest match from `state` at `start`, for a caller that may go on from near `start`
    /// if there is none.
    pub fn attempt(&mut self, state: u16, start: usize) -> Option<Found> {
        self.run(Stop { state, at: start }, true).ok()
    }

    /// Remembers the match from `state` at `start`, which is long and has lost to a short one.
    #[cold]
    pub fn remember_match(&mut self, state: u16, start: usize) {
        if let Some(found) = self.attempt(state, start) {
            self.remember(Stop { state, at: start }, found.1, Some(found));
        }
    }

    /// Whether a match from `state` at `start` is certain or, after a few bytes, still possible.
    pub fn may_match(&self, mut state: u16, start: usize) -> bool {
        let mut at = start;
        while let Some((class, end)) = self.unit(at) {
            (state, at) = (self.next(state, class), end);
            if state == NONE {
                return false;
            } else if self.tables.state(state).accept != NONE || at - start > CHECKPOINT / 2 {
                return true;
            }
        }
        false
    }

    #[inline]
    pub fn next(&self, state: u16, class: u16) -> u16 {
        self.tables.next(self.tables.state(state), class)
    }

    /// The class and end of the character or byte at `at`.
    #[inline(always)]
    pub fn unit(&self, at: usize) -> Option<(u16, usize)> {
        let byte = *self.bytes.get(at)?;
        match self.text {
            Some(text) if !byte.is_ascii() => self.wide_unit(text, at),
            _ => Some((self.tables.low[byte as usize], at + 1)),
        }
    }

    #[inline(never)]
    fn wide_unit(&self, text: &str, at: usize) -> Option<(u16, usize)> {
        let c = text.get(at..)?.chars().next()?;
        Some((self.tables.class(c.into()), at + c.len_utf8()))
    }

    fn run(&mut self, start: Stop, remembers_failure: bool) -> Result<Found, Stop> {
        let tables = self.tables;
        let (mut now, mut state, mut best) = (start, tables.state(start.state), None);
        while let Some((class, end)) = self.unit(now.at) {
            let next = tables.next(state, class);
            // With this test, a run in one state does not wait for each look-up in turn.
            if next != now.state {
                if next == NONE {
                    break;
                }
                now.state = next;
                state = tables.state(next);
            }
            let from = core::mem::replace(&mut now.at, end);
            if state.accept != NONE {
                best = Some(now);
            }
            if self.is_memoized(from) && from / CHECKPOINT != end / CHECKPOINT {
                match self.memo.as_ref().and_then(|memo| memo.get(now)) {
                    Some(Some(found)) => return Ok(found),
                    Some(None) if best.is_some() || remembers_failure => break,
                    _ => {}
                }
            }
        }
        let useful = best.or(remembers_failure.then_some(start));
        if let Some(useful) = useful.filter(|useful| now.at - useful.at > CHECKPOINT) {
            self.remember(useful, now.at, None);
        }
        best.map(|best| (tables.state(best.state).accept, best.at)).ok_or(now)
    }

    /// Notes `outcome` at each checkpoint on the way from `now` to the offset `stop`.
    #[cold]
    fn remember(&mut self, mut now: Stop, stop: usize, outcome: Option<Found>) {
        self.memo_end = self.memo_end.max(stop);
        while let Some((class, end)) = self.unit(now.at).filter(|_| now.at < stop) {
            let is_checkpoint = now.at / CHECKPOINT != end / CHECKPOINT;
            now = Stop { state: self.next(now.state, class), at: end };
            if is_checkpoint && !self.memo.get_or_insert_default().insert(now, outcome) {
                break;
            }
        }
    }
}

impl Memo {
    fn get(&self, place: Stop) -> Option<Option<Found>> {
        let mut number = *self.latest.get(place.at / CHECKPOINT)?;
        loop {
            let entry = self.entries.get(number.wrapping_sub(1))?;
            if entry.state == place.state {
                return Some(entry.outcome);
            }
            number = entry.previous;
        }
    }

    /// Adds an outcome, and says whether it is new.
    fn insert(&mut self, place: Stop, outcome: Option<Found>) -> bool {
        if self.get(place).is_some() {
            return false;
        }
        let checkpoint = place.at / CHECKPOINT;
        self.latest.resize(self.latest.len().max(checkpoint + 1), 0);
        self.entries.push(Entry { state: place.state, outcome, previous: self.latest[checkpoint] });
        self.latest[checkpoint] = self.entries.len();
        true
    }
}
