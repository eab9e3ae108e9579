//! What the machine remembers of the last tokens and repairs.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::ops::Range;

use super::interpreter::State;
use crate::cursor::Cursor;

/// How many tokens must parse for the parser to be back in step.
pub const IN_STEP: usize = 3;

/// How many tokens must parse for a repair to be beyond doubt.
pub const SURE: usize = 48;

/// The most tokens that a repair can go back.
const MAX_RECENT: usize = 256;

/// The most bytes that a repair can go back, unless that is to a peek.
pub const MAX_DISTANCE: usize = 2048;

/// The machine's position straight after a token. It can go back to one.
#[derive(Clone, Default)]
pub struct Checkpoint {
    pub state: State,
    pub cursor: Cursor,
    /// That token, which is empty if it was not in the input.
    pub previous: Range<usize>,
    /// How many events came before.
    pub events: usize,
}

/// A token that was taken.
#[derive(Clone)]
pub struct Taken {
    pub before: Checkpoint,
    pub token: u16,
    pub span: Range<usize>,
    /// Whether a decision on the way to it looked at later tokens.
    pub has_peeked: bool,
}

/// A token that a repair puts before the lookahead.
#[derive(Clone, Copy)]
pub struct Injected {
    pub token: u16,
    /// Whether others would have done as well, or it stands for text that could not be read.
    pub is_guess: bool,
}

/// A change to the input, which is made when the machine's cursor comes to `from`.
#[derive(Clone)]
pub struct Patch {
    pub from: Cursor,
    /// The cursor after the change.
    pub to: Cursor,
    /// Whether it deletes the text from the next token up to `to`.
    pub deletes: bool,
    pub injected: Option<Injected>,
}

#[derive(Default)]
pub struct History {
    /// The last tokens since the last repair, oldest first.
    pub recent: VecDeque<Taken>,
    /// How many repairs there have been since a new token of the input was taken.
    pub attempts: usize,
    /// How many new tokens have been taken since the last repair.
    tokens_since: usize,
    /// Whether the last repair came soon after the one before.
    came_soon: bool,
    /// Where each repair began, in order.
    starts: Vec<usize>,
    /// How many bytes were read in tokens that recovery then ended early, or in looking for a malformed one.
    pub rescanned: usize,
}

impl History {
    #[inline]
    pub fn took(&mut self, taken: Taken) {
        // Tokens before the last error are being read again after a repair went back.
        if self.starts.last().is_some_and(|&start| taken.span.start < start) {
            return;
        }
        (self.tokens_since, self.attempts) = (self.tokens_since + 1, 0);
        if self.recent.len() == MAX_RECENT {
            self.recent.pop_front();
        }
        self.recent.push_back(taken);
    }

    /// Notes tokens that are too far before any error to be remembered.
    pub fn skimmed(&mut self, tokens: usize) {
        if tokens > 0 {
            (self.tokens_since, self.attempts) = (self.tokens_since + tokens, 0);
        }
    }

    /// Forgets the tokens that may have been skimmed on the way to a mistake at the offset `at`, so
    /// that its repair does not depend on whether they were. The last `keep` never are.
    pub fn forget_distant(&mut self, at: usize, keep: usize) {
        while self.recent.len() > keep && self.recent[0].span.end + MAX_DISTANCE <= at {
            self.recent.pop_front();
        }
    }

    pub fn repaired(&mut self, start: usize) {
        self.came_soon = self.tokens_since < SURE && !self.starts.is_empty();
        self.starts.push(start.max(self.starts.last().copied().unwrap_or(0)));
        (self.tokens_since, self.attempts) = (0, self.attempts + 1);
        self.recent.clear();
    }

    /// Whether a syntax error here would be a new one, rather than follow from the last.
    pub fn is_in_step(&self) -> bool {
        self.starts.is_empty() || self.tokens_since >= IN_STEP - 1
    }

    /// Whether errors come so close together that the parser is probably in the wrong construct.
    pub fn errors_are_cascading(&self) -> bool {
        self.came_soon && self.tokens_since < SURE
    }

    /// Whether recovery may still end an unclosed token early, in an input of this length. Each may
    /// have been read to the end of the input, so without a bound the time would be quadratic.
    pub fn may_rescan(&self, length: usize) -> bool {
        self.rescanned / 128 < length.max(1 << 20)
    }

    /// Whether something in `span` was repaired.
    pub fn has_repair_in(&self, span: &Range<usize>) -> bool {
        let first = self.starts.partition_point(|&start| start < span.start);
        self.starts.get(first).is_some_and(|&start| start < span.end)
    }
}
