//! The one way from generated functions into the code for errors.
//!
//! The same functions serve every kind of call, so they reach that code only through a pointer that
//! the call sets. A program that only calls `accept_x` never sets it to the real handler, and the
//! linker then leaves out the machine and all messages.

use core::ops::Range;

use super::{Fail, Run, Step};
use crate::feed::{BoxError, Feed, Terminal};
use crate::machine::NOWHERE;

/// What a function needs done.
pub(super) enum Request<'a> {
    /// Report that the block of the alternative at this span failed.
    BlockFailed(BoxError, Range<usize>),
    /// Report an error production.
    Production(&'a str, Range<usize>),
    /// Report nesting past the limit on the stack, or else on depth.
    TooDeep { stack: bool },
    /// Repair the input at this decision.
    Repair { site: u32 },
    /// Give up the rest of the element with this number.
    Abandon { element: usize },
    /// Take the token that a repair injected.
    TakeInjected,
    /// Find the token this far after the lookahead.
    Peek { distance: usize },
}

/// Carries out a request, and fails if the function cannot go on. The number is the token for a peek.
/// For a repair it is 1 if `Machine::recover_with` gave `true`.
pub(super) type Handler<R> = fn(&mut R, Request<'_>) -> Step<u16>;

impl<F: Feed, const RECOVER: bool> Run<F, RECOVER> {
    /// Reports a failed block.
    #[cold]
    #[inline(never)]
    pub(super) fn block_failed(&mut self, cause: BoxError, span: Range<usize>) -> Fail {
        let _ = (self.handler)(self, Request::BlockFailed(cause, span));
        Fail
    }

    /// Reports an error production, which fails only a parse that does not recover.
    #[cold]
    #[inline(never)]
    pub fn report_production(&mut self, message: &str, span: Range<usize>) -> Step<()> {
        (self.handler)(self, Request::Production(message, span)).map(drop)
    }

    #[cold]
    #[inline(never)]
    pub(super) fn too_deep(&mut self, stack: bool) -> Fail {
        let _ = (self.handler)(self, Request::TooDeep { stack });
        Fail
    }

    /// Gives up the rest of a broken element, and fails if the parse cannot go on.
    #[cold]
    #[inline(never)]
    pub fn abandon(&mut self, element: usize) -> Step<()> {
        (self.handler)(self, Request::Abandon { element }).map(drop)
    }

    /// The token this far after the lookahead, where that depends on a repair or on what the parser
    /// can take.
    #[cold]
    #[inline(never)]
    pub(super) fn peek_by_machine(&mut self, distance: usize) -> u16 {
        (self.handler)(self, Request::Peek { distance }).unwrap_or_default()
    }

    /// Recovers until `terminal` is taken. There is no value if a repair injected it.
    #[cold]
    #[inline(never)]
    pub(super) fn mismatch(&mut self, terminal: impl Terminal<F>) -> Step<Option<F::Value>> {
        while self.repair_at(NOWHERE).is_some() {
            if let Some(value) = terminal.take(&mut self.feed) {
                return Ok(Some(value));
            }
        }
        (self.handler)(self, Request::TakeInjected).map(|_| None)
    }

    /// Repairs the input at the decision `site`, or else where the lookahead does not fit, unless
    /// it is being repaired or may not be. Gives what `Machine::recover_with` gives.
    #[cold]
    #[inline(never)]
    pub(super) fn repair_at(&mut self, site: u32) -> Option<bool> {
        (self.handler)(self, Request::Repair { site }).ok().map(|reply| reply == 1)
    }

    /// The handler of a run that works out its errors.
    pub(super) fn handle(&mut self, request: Request<'_>) -> Step<u16> {
        self.feed.read_lookahead();
        match request {
            Request::BlockFailed(cause, span) => Err(self.record_block_error(cause, span)),
            Request::Production(message, span) => self.record_production(message, span).map(|()| 0),
            Request::TooDeep { stack } => Err(self.record_too_deep(stack)),
            Request::Repair { site } if RECOVER => self.make_repair(site).map(u16::from),
            Request::Abandon { element } if RECOVER => self.finish_element(element).map(|()| 0),
            Request::TakeInjected if RECOVER => self.take_injected().map(|()| 0),
            Request::Peek { distance } if RECOVER || F::CONTEXTUAL => {
                Ok(self.peek_in_machine(distance))
            }
            _ => Err(Fail),
        }
    }

    /// The handler of a run that needs no error. Only a peek past a contextual token needs the machine.
    pub(super) fn handle_quietly(&mut self, request: Request<'_>) -> Step<u16> {
        match request {
            Request::Peek { distance } if F::CONTEXTUAL => Ok(self.peek_in_machine(distance)),
            _ => Err(Fail),
        }
    }
}
