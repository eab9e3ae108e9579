//! One run of a generated parser: what its functions call.
//!
//! The hot path carries no error. A failure is the empty [`Fail`], and what went wrong is worked out
//! afterwards by the [`Machine`].

mod blocks;
mod calls;
mod explain;
mod failure;
mod follow;
mod lists;
mod nodes;
mod rebuild;
mod requests;
mod slot;
mod trees;

pub use blocks::{BlockError, discard, run};
pub use calls::{Frame, HeapCalls, Stack};
pub use follow::Follow;
pub use lists::push;
pub use nodes::Nodes;
pub use trees::tree;

pub use crate::machine::Limits;

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::ops::Range;

use crate::error::Error;
use crate::feed::{Feed, Terminal, UNDECIDED};
use crate::machine::{Address, Machine, Program};
use crate::scan::rare;
use requests::Handler;
use slot::Slot;

/// A parse function did not get its value.
#[derive(Clone, Copy, Debug)]
pub struct Fail;

/// What a parse function returns.
pub type Step<T> = Result<T, Fail>;

/// A parse in progress. `RECOVER` is whether the grammar has `#[recover]`; without it, no trace of
/// recovery is left in the hot path.
pub struct Run<F: Feed, const RECOVER: bool> {
    /// The tokens.
    pub feed: F,
    /// What recovery has put in the lookahead's place. The feed is then hidden, so that the hot
    /// path need not ask: no terminal or case matches, and the cold path that follows looks here.
    injected_token: Option<u16>,
    /// How many elements have been entered.
    elements: usize,
    /// The lowest address that the stack may have, and how far above that it may be.
    stack: (usize, usize),
    limits: Limits,
    program: &'static Program,
    entry: Address,
    /// Whether this call goes on after an error.
    recovering: bool,
    /// What the functions call when they need the machine.
    handler: Handler<Self>,
    /// What only errors, conditions and counts need. It is made when it is first needed.
    notes: Slot<Notes>,
}

/// What a run keeps for the machine, and the machine itself.
#[derive(Default)]
struct Notes {
    /// The outcomes of `#[when]` conditions, for the machine to follow.
    guards: VecDeque<bool>,
    /// The site and the value of each count that is a block, likewise.
    counts: Vec<(u32, usize)>,
    /// The error of the block or the error production that ended a parse that does not recover.
    action: Option<Error>,
    /// The machine, once something has gone wrong or a peek has needed it.
    machine: Option<Box<Machine>>,
}

impl<F: Feed, const RECOVER: bool> Run<F, RECOVER> {
    /// Prepares a parse of the entry rule at `entry` in `program`.
    #[inline(always)]
    pub fn new(
        feed: F,
        program: &'static Program,
        entry: Address,
        limits: Limits,
        recovering: bool,
    ) -> Self {
        Self::prepare::<true>(feed, program, entry, limits, recovering)
    }

    /// Prepares a parse whose failure needs no error. It refers to none of the code for errors.
    #[inline(always)]
    pub fn quiet(feed: F, program: &'static Program, entry: Address, limits: Limits) -> Self {
        let program = if F::CONTEXTUAL {
            program
        } else {
            &Program { ops: &[], tokens: &[], terminals: &[], labels: &[] }
        };
        Self::prepare::<false>(feed, program, entry, limits, false)
    }

    #[inline(always)]
    fn prepare<const ERRORS: bool>(
        feed: F,
        program: &'static Program,
        entry: Address,
        mut limits: Limits,
        recovering: bool,
    ) -> Self {
        let here = stack_address();
        if cfg!(target_family = "wasm") {
            // This stack grows towards address 0, so at most `here` bytes are left. A quarter of
            // them is kept for the frames between two checks, and for making the error.
            limits.stack = limits.stack.min(here - here / 4);
        }
        // A stack may grow either way.
        let lowest = here.saturating_sub(limits.stack);
        let stack = (lowest, here.saturating_add(limits.stack) - lowest);
        Run {
            feed,
            injected_token: None,
            elements: 0,
            stack,
            limits,
            program,
            entry,
            recovering,
            handler: if ERRORS { Self::handle } else { Self::handle_quietly },
            notes: if F::CONTEXTUAL { Slot::new::<true>() } else { Slot::new::<ERRORS>() },
        }
    }

    /// The lookahead's code.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn look(&mut self) -> u16 {
        self.feed.read_lookahead();
        self.feed.look()
    }

    /// Takes a token whose value is not used.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn match_tok(&mut self, terminal: impl Terminal<F>) -> Step<()> {
        self.feed.read_lookahead();
        if terminal.take(&mut self.feed).is_some() {
            return Ok(());
        }
        if RECOVER { self.mismatch(terminal).map(drop) } else { Err(unexpected()) }
    }

    /// Takes a token and gives its value, which recovery never makes up.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn match_tok_value(&mut self, terminal: impl Terminal<F>) -> Step<F::Value> {
        self.feed.read_lookahead();
        if let Some(value) = terminal.take(&mut self.feed) {
            return Ok(value);
        }
        if RECOVER { self.mismatch(terminal)?.ok_or(Fail) } else { Err(unexpected()) }
    }

    /// Goes one level deeper, and gives the number of levels left.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn nest(&mut self, levels: usize) -> Step<usize> {
        if levels == 0 || stack_address().wrapping_sub(self.stack.0) > self.stack.1 {
            return Err(self.too_deep(levels > 0));
        }
        Ok(levels - 1)
    }

    /// Runs `parse` as a function of its own, while the rule around it is copied into its callers.
    #[inline(never)]
    pub fn call_outlined<W, T>(
        &mut self,
        levels: usize,
        follow: W,
        parse: impl FnOnce(&mut Self, usize, W) -> Step<T>,
    ) -> Step<T> {
        parse(self, levels, follow)
    }

    /// Where the lookahead starts.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn start(&mut self) -> usize {
        self.feed.read_lookahead();
        self.feed.start()
    }

    /// Where the last token ends.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end(&self) -> usize {
        self.feed.last_end()
    }

    /// The text from `start` to the end of the last token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn span_from(&self, start: usize) -> Range<usize> {
        span(start, self.end())
    }

    /// Notes the value of the count at `site`.
    #[inline]
    pub fn note_count(&mut self, site: u32, count: usize) {
        if let Some(notes) = self.notes.get_or_make() {
            notes.counts.push((site, count));
        }
    }

    /// Notes and returns the outcome of a `#[when]` condition.
    #[inline]
    pub fn guard(&mut self, holds: bool) -> bool {
        if let Some(notes) = self.notes.get_or_make() {
            notes.guards.push_back(holds);
        }
        holds
    }

    /// The token this far after the lookahead.
    #[inline]
    pub fn peek(&mut self, distance: usize) -> u16 {
        let is_injected = RECOVER && self.injected_token.is_some();
        match if is_injected { UNDECIDED } else { self.feed.peek(distance) } {
            UNDECIDED if RECOVER || F::CONTEXTUAL => self.peek_by_machine(distance),
            token => token,
        }
    }

    /// Whether the lookahead is, as itself, in `follow`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn follows<const WORDS: usize>(&self, follow: Follow<WORDS>) -> bool {
        follow.has(self.injected_token.filter(|_| RECOVER).unwrap_or(self.feed.token()))
    }

    /// Begins an element, and gives its number.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn enter(&mut self) -> usize {
        self.elements += 1;
        self.elements
    }
}

/// The span from `start` to `end`, which is empty if nothing was matched in between.
#[inline(always)]
#[must_use]
pub fn span(start: usize, end: usize) -> Range<usize> {
    start..if end < start { start } else { end }
}

/// A value of any type, for code that is there only to give a type and never runs.
#[must_use]
pub fn phantom<T>() -> T {
    unreachable!("this code only gives a type")
}

#[inline(always)]
fn stack_address() -> usize {
    // Miri scatters locals over the address space, so there only levels are counted.
    if cfg!(miri) {
        return usize::MAX / 2;
    }
    let local = core::mem::MaybeUninit::<u8>::uninit();
    local.as_ptr().addr()
}

/// The failure at a lookahead that cannot come here.
#[inline(always)]
#[must_use]
pub fn unexpected() -> Fail {
    rare();
    Fail
}
