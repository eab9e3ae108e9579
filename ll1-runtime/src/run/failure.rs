//! The cold half of a run: failing, recovering, and ending.
//!
//! Generated code and the machine take turns. At an error the machine catches up, reports, and
//! chooses a repair, and the parser adopts its view of the input. If a value cannot be built, the
//! parser unwinds to the nearest element, and the machine parses what is left of that alone.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::string::ToString;
use alloc::vec::Vec;
use core::ops::Range;

use super::{Fail, Follow, Run, Step};
use crate::cursor::Cursor;
use crate::error::{Cause, Error, ErrorKind, locate};
use crate::feed::{BoxError, Feed, Lexeme, Terminal};
use crate::machine::{Host, Machine, NOWHERE};

impl<F: Feed, const RECOVER: bool> Run<F, RECOVER> {
    /// Ends a parse that does not recover.
    #[inline]
    pub fn finish<T>(&mut self, value: Step<T>) -> Result<T, Error> {
        match value {
            Ok(value) if self.feed.at_end() && self.twin.is_none() => Ok(value),
            _ => Err(self.first_error()),
        }
    }

    /// Ends a parse that recovers.
    #[inline]
    pub fn finish_all<T>(&mut self, value: Step<T>) -> (Option<T>, Vec<Error>) {
        let is_clean = value.is_ok() && self.feed.at_end() && self.twin.is_none();
        (value.ok(), if is_clean { Vec::new() } else { self.all_errors().1 })
    }

    /// Ends a parse that only recognises, and leaves all recovery to the machine.
    #[inline]
    pub fn finish_alone(&mut self, value: Step<()>) -> (Option<()>, Vec<Error>) {
        if value.is_ok() && self.feed.at_end() { (Some(()), Vec::new()) } else { self.all_errors() }
    }

    /// Reports a failed block.
    #[cold]
    #[inline(never)]
    pub(super) fn block_failed(&mut self, cause: BoxError, span: Range<usize>) -> Fail {
        self.add(
            Error::new(ErrorKind::Action, span, cause.to_string()).with_source(Cause::new(cause)),
        );
        Fail
    }

    /// Reports an error production, which fails only a parse that does not recover.
    #[cold]
    #[inline(never)]
    pub fn report_production(&mut self, message: &str, span: Range<usize>) -> Step<()> {
        self.add(Error::new(ErrorKind::Action, span, message.into()));
        self.survive()
    }

    /// Checks that the lookahead is in `follow` before the decision `site`, which saw the code
    /// `seen`, takes its default. If the decision must be taken again, it gives the code for that.
    #[inline(always)]
    pub fn check_follow<const WORDS: usize>(
        &mut self,
        site: u32,
        seen: u16,
        follow: Follow<WORDS>,
    ) -> Option<u16> {
        let token = self.feed.token();
        if follow.has(token) {
            return None;
        }
        super::rare();
        if follow.has(self.program.soft(token)) { None } else { self.reconsider_at(site, seen) }
    }

    /// The code with which to take a decision again that had no way to go for the code `seen`.
    #[inline]
    pub fn reconsider(&mut self, seen: u16) -> Option<u16> {
        self.reconsider_at(NOWHERE, seen)
    }

    #[cold]
    #[inline(never)]
    fn reconsider_at(&mut self, site: u32, seen: u16) -> Option<u16> {
        match self.pretended {
            Some(token) => Some(F::code_of(token)).filter(|&code| code != seen),
            None => self.repair_at(site).then(|| self.feed.look()),
        }
    }

    /// Repairs the input at an operator that may not come, and says whether to decide again.
    #[inline]
    pub fn repair(&mut self) -> bool {
        self.repair_at(NOWHERE)
    }

    /// Gives up the rest of a broken element, and fails if the parse cannot go on.
    #[cold]
    #[inline(never)]
    pub fn abandon(&mut self, element: usize) -> Step<()> {
        self.survive()?;
        self.elements = self.caught_up(&mut |machine, host| {
            machine.finish_element(host, element);
            machine.entered
        });
        self.adopt();
        self.survive()
    }

    /// Fails if the parse cannot go on after an error.
    #[cold]
    pub fn survive(&mut self) -> Step<()> {
        if self.recovering && !self.twin.as_ref().is_some_and(|twin| twin.0.halted) {
            Ok(())
        } else {
            Err(Fail)
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn too_deep(&mut self, stack: bool) -> Fail {
        if !self.quiet {
            self.caught_up(&mut |machine, host| machine.too_deep(host, stack));
        }
        Fail
    }

    /// Recovers until `terminal` is taken. There is no value if a repair assumed it.
    #[cold]
    #[inline(never)]
    pub(super) fn mismatch(&mut self, terminal: impl Terminal<F>) -> Step<Option<F::Value>> {
        while self.repair_at(NOWHERE) {
            if let Some(value) = terminal.take(&mut self.feed) {
                return Ok(Some(value));
            }
        }
        self.take_assumed().map(|()| None)
    }

    /// Takes the token that a repair assumed. A guess at one breaks the element.
    #[inline(never)]
    fn take_assumed(&mut self) -> Step<()> {
        self.survive()?;
        let sure = self.consult(&mut |machine, host| {
            machine.assumed.is_some_and(|token| !token.is_guess) && machine.follow(host)
        });
        self.adopt();
        if sure { Ok(()) } else { Err(Fail) }
    }

    #[cold]
    #[inline(never)]
    fn repair_at(&mut self, site: u32) -> bool {
        if self.pretended.is_some() || self.survive().is_err() {
            return false;
        }
        self.caught_up(&mut |machine, host| machine.recover_at(host, site));
        self.guards.clear();
        self.adopt();
        true
    }

    fn add(&mut self, error: Error) {
        let mut error = Some(error);
        self.consult(&mut |machine, _| {
            error.take().into_iter().for_each(|error| machine.refuse(error))
        });
    }

    #[cold]
    #[inline(never)]
    fn first_error(&mut self) -> Error {
        if self.twin.as_ref().is_none_or(|twin| twin.0.errors.is_empty()) {
            self.caught_up(&mut |machine, host| machine.reject(host));
        }
        self.take_errors().swap_remove(0)
    }

    /// Recovers to the end. Gives `Some` if the machine saw the entry rule end unbroken.
    #[cold]
    #[inline(never)]
    fn all_errors(&mut self) -> (Option<()>, Vec<Error>) {
        let is_whole = self.caught_up(&mut |machine, host| {
            machine.finish_element(host, 0);
            if machine.errors.is_empty() {
                machine.halted = false;
                machine.lose_step(host);
            }
            machine.is_whole.unwrap_or(false)
        });
        (is_whole.then_some(()), self.take_errors())
    }

    fn take_errors(&mut self) -> Vec<Error> {
        let mut errors = self.twin.take().map(|twin| twin.0.errors).unwrap_or_default();
        if let Some(source) = self.feed.source() {
            locate(&mut errors, source);
        }
        errors
    }

    /// Makes the feed show what the machine sees.
    fn adopt(&mut self) {
        let (cursor, last_end, pretended) = self.consult(&mut |machine, host| {
            (machine.cursor(host), machine.last_end(), machine.pretended())
        });
        self.feed.resume(&cursor, last_end, &mut |_| true);
        self.pretended = pretended;
        if pretended.is_some() {
            self.feed.hide();
        }
    }

    /// Runs `task` once the machine has come to the lookahead.
    fn caught_up<T>(&mut self, task: &mut dyn FnMut(&mut Machine, &mut dyn Host) -> T) -> T {
        let place = self.feed.place();
        self.consult(&mut |machine, host| {
            machine.catch_up(host, place);
            task(machine, host)
        })
    }

    pub(super) fn consult<T>(
        &mut self,
        task: &mut dyn FnMut(&mut Machine, &mut dyn Host) -> T,
    ) -> T {
        let twin = self.twin.get_or_insert_with(|| {
            Box::new((Machine::new(self.program, self.entry, self.limits, None), Cursor::default()))
        });
        let guards: &mut VecDeque<bool> = &mut self.guards;
        let guard = &mut |_, _| guards.pop_front();
        task(&mut twin.0, &mut Replaying { feed: &mut self.feed, replay: &mut twin.1, guard })
    }
}

/// A feed as the machine's host.
pub(super) struct Replaying<'a, F: Feed> {
    pub feed: &'a mut F,
    pub replay: &'a mut Cursor,
    pub guard: &'a mut dyn FnMut(u32, Range<usize>) -> Option<bool>,
}

impl<F: Feed> Host for Replaying<'_, F> {
    fn lexeme(&mut self) -> (Cursor, Lexeme) {
        (*self.replay, self.feed.read(self.replay, &mut |_| true))
    }

    fn source(&self) -> Option<&[u8]> {
        self.feed.source()
    }

    fn guard(&mut self, guard: u32, next: Range<usize>) -> Option<bool> {
        (self.guard)(guard, next)
    }
}
