//! The cold half of a run: failing, recovering, and ending.
//!
//! Generated code and the machine take turns. At an error the machine catches up, reports, and
//! chooses a repair, and generated code goes on with the repaired input. If a value cannot be built,
//! generated code unwinds to the nearest element, and the machine parses what is left of that alone.

use alloc::boxed::Box;
use alloc::string::ToString;
use alloc::vec::Vec;
use core::mem::take;
use core::ops::Range;

use super::explain::Failure;
use super::{Fail, Follow, Notes, Run, Step};
use crate::error::{Cause, Error, ErrorKind};
use crate::feed::{BoxError, Feed};
use crate::machine::{Host, Machine, NOWHERE};
use crate::scan::rare;

impl<F: Feed, const RECOVER: bool> Run<F, RECOVER> {
    /// Ends a parse that does not recover.
    #[inline]
    pub fn finish<T>(&mut self, value: Step<T>) -> Result<T, Error> {
        self.feed.read_lookahead();
        match value {
            Ok(value) if self.feed.at_end() => Ok(value),
            _ => Err(self.first_error()),
        }
    }

    /// Ends a parse that needs no error.
    #[inline]
    pub fn finish_quietly<T>(&mut self, value: Step<T>) -> Option<T> {
        self.feed.read_lookahead();
        value.ok().filter(|_| self.feed.at_end())
    }

    /// Ends a parse of the start of the input, and also gives the end of its last token.
    #[inline]
    pub fn finish_partial<T>(&mut self, value: Step<T>) -> Result<(T, usize), Error> {
        match value {
            Ok(value) => Ok((value, self.feed.last_end())),
            Err(Fail) => Err(self.first_error()),
        }
    }

    /// Ends a parse that recovers.
    #[inline]
    pub fn finish_all<T>(&mut self, value: Step<T>) -> (Option<T>, Vec<Error>) {
        self.feed.read_lookahead();
        let is_parsed = value.is_ok() && self.feed.at_end();
        (
            value.ok(),
            if is_parsed && self.machine().is_none() {
                Vec::new()
            } else {
                self.all_errors(is_parsed).1
            },
        )
    }

    /// Ends a parse that only recognises, and leaves all recovery to the machine.
    #[inline]
    pub fn finish_alone(&mut self, value: Step<()>) -> (Option<()>, Vec<Error>) {
        self.feed.read_lookahead();
        let is_parsed = value.is_ok() && self.feed.at_end();
        if is_parsed && self.machine().is_none() {
            (Some(()), Vec::new())
        } else {
            self.all_errors(is_parsed)
        }
    }

    /// Reports a failed block.
    pub(super) fn record_block_error(&mut self, cause: BoxError, span: Range<usize>) -> Fail {
        let mut error = Error::new(ErrorKind::Action, span, cause.to_string());
        error.details_mut().source = Some(Cause::new(cause));
        self.refuse(error)
    }

    /// Reports an error production, which fails only a parse that does not recover.
    pub(super) fn record_production(&mut self, message: &str, span: Range<usize>) -> Step<()> {
        if !self.recovering {
            return Err(self.refuse(Error::new(ErrorKind::Action, span, message.into())));
        }
        // The machine reports it on passing it, so that it does so once whichever parser is ahead.
        self.caught_up(&mut |_, _| {});
        self.survive()
    }

    /// Checks that the lookahead is in `follow` before the decision `site`, which saw the code
    /// `seen`, takes its default. If the decision must be taken again, it gives the code for that.
    #[cfg_attr(not(debug_assertions), inline(always))]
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
        rare();
        if !self.recovering || follow.has(self.program.soft(token)) {
            None
        } else {
            self.reconsider_at(site, seen)
        }
    }

    /// The code with which to take a decision again that had no way to go for the code `seen`.
    #[inline]
    pub fn reconsider(&mut self, seen: u16) -> Option<u16> {
        self.reconsider_at(NOWHERE, seen)
    }

    #[cold]
    #[inline(never)]
    fn reconsider_at(&mut self, site: u32, seen: u16) -> Option<u16> {
        match self.injected_token {
            Some(token) => Some(F::code_of(token)).filter(|&code| code != seen),
            None => self.repair_at(site).map(|_| self.feed.look()),
        }
    }

    /// Repairs the input at an operator that may not come, and says whether to decide again.
    #[inline]
    pub fn repair(&mut self) -> bool {
        self.repair_at(NOWHERE) == Some(true)
    }

    /// Matches `@end` where an outside lexer gives the tokens, so that there is none to take.
    pub fn match_end(&mut self) -> Step<()> {
        self.feed.read_lookahead();
        while !self.feed.at_end() {
            if !RECOVER || self.repair_at(NOWHERE).is_none() {
                return Err(Fail);
            }
        }
        Ok(())
    }

    /// Gives up the rest of a broken element, and fails if the parse cannot go on.
    pub(super) fn finish_element(&mut self, element: usize) -> Step<()> {
        self.survive()?;
        let mut entered = 0;
        self.caught_up(&mut |machine, host| {
            entered = machine.finish_element(host, element);
            machine.skip_counts();
        });
        self.elements = entered;
        self.resume();
        self.survive()
    }

    /// Fails if the parse cannot go on after an error.
    #[cold]
    pub fn survive(&mut self) -> Step<()> {
        if self.recovering && !self.machine().is_some_and(|machine| machine.is_halted()) {
            Ok(())
        } else {
            Err(Fail)
        }
    }

    pub(super) fn record_too_deep(&mut self, stack: bool) -> Fail {
        self.caught_up(&mut |machine, host| machine.too_deep(host, stack));
        Fail
    }

    /// The token this far after the lookahead, where that depends on a repair or on what the parser
    /// can take.
    pub(super) fn peek_in_machine(&mut self, distance: usize) -> u16 {
        let mut token = 0;
        self.caught_up(&mut |machine, host| token = machine.peek(host, distance));
        token
    }

    /// Takes the token that a repair injected. A guess at one breaks the element.
    pub(super) fn take_injected(&mut self) -> Step<()> {
        self.survive()?;
        let mut is_taken = false;
        self.caught_up(&mut |machine, host| is_taken = machine.take_injected(host));
        self.resume();
        if is_taken { Ok(()) } else { Err(Fail) }
    }

    /// Repairs the input at the decision `site`, or else where the lookahead does not fit, unless
    /// it is being repaired or may not be. Gives what [`Machine::recover_with`] gives.
    pub(super) fn make_repair(&mut self, site: u32) -> Step<bool> {
        self.survive()?;
        if self.injected_token.is_some() {
            return Err(Fail);
        }
        let (token, mut parser) = (self.feed.token(), Default::default());
        self.caught_up(&mut |machine, host| parser = machine.parser_state(host, token, site));
        self.notes.get().into_iter().for_each(|notes| notes.guards.clear());
        let mut is_direct = false;
        self.caught_up(&mut |machine, host| is_direct = machine.recover_with(host, parser));
        self.resume();
        Ok(is_direct)
    }

    /// Reports the error of a block or an error production.
    fn refuse(&mut self, error: Error) -> Fail {
        let mut error = Some(error);
        if self.recovering {
            self.caught_up(&mut |machine, host| {
                error.take().into_iter().for_each(|error| machine.report_action(host, error))
            });
        } else if let Some(notes) = self.notes.get_or_make() {
            notes.action = error;
        }
        Fail
    }

    #[cold]
    #[inline(never)]
    fn first_error(&mut self) -> Error {
        self.feed.read_lookahead();
        let Notes { guards, counts, action, machine } =
            self.notes.get().map(take).unwrap_or_default();
        let (program, entry, limits, place) =
            (self.program, self.entry, self.limits, self.feed.place());
        let is_at_mistake = F::STOPS_AT_MISTAKE;
        let failure =
            Failure { program, entry, limits, place, is_at_mistake, guards, counts, action };
        failure.into_error(machine, &mut self.feed, F::reopen())
    }

    /// Recovers to the end. Gives `Some` if the machine saw the entry rule end unbroken.
    #[cold]
    #[inline(never)]
    fn all_errors(&mut self, is_parsed: bool) -> (Option<()>, Vec<Error>) {
        let (mut is_whole, mut errors) = (false, Vec::new());
        self.caught_up(&mut |machine, host| {
            is_whole = machine.finish(host);
            if !is_parsed && !machine.has_errors() {
                machine.lose_step(host);
            }
            errors = machine.take_errors(host);
        });
        (is_whole.then_some(()), errors)
    }

    /// The machine, if it has been needed.
    #[inline(always)]
    fn machine(&mut self) -> Option<&Machine> {
        self.notes.get()?.machine.as_deref()
    }

    /// Makes the feed show what the machine sees.
    fn resume(&mut self) {
        let Some(Notes { machine: Some(machine), .. }) = self.notes.get() else { return };
        let next = machine
            .resumption(&mut Host { lexemes: &mut self.feed, conditions: &mut |_, _, _| None });
        self.feed.resume(&next.cursor, next.last_end, &mut |token| token == next.token);
        self.injected_token = machine.injected_token();
        if self.injected_token.is_some() {
            self.feed.hide();
        }
    }

    /// Runs `task` once the machine has come to the lookahead. Every way from generated code into
    /// the machine but [`first_error`](Self::first_error) starts here.
    fn caught_up(&mut self, task: &mut dyn FnMut(&mut Machine, &mut Host<'_>)) {
        let place = self.feed.place();
        let Some(Notes { guards, counts, machine, .. }) = self.notes.get_or_make() else { return };
        let machine = machine
            .get_or_insert_with(|| Box::new(Machine::new(self.program, self.entry, self.limits)));
        let host =
            &mut Host { lexemes: &mut self.feed, conditions: &mut |_, _, _| guards.pop_front() };
        machine.add_counts(counts);
        counts.clear();
        machine.catch_up(host, place);
        task(machine, host);
    }
}
