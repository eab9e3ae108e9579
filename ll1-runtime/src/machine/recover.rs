//! Gets the machine going again after an error: by one edit if one will do, else in panic mode.

use alloc::vec::Vec;

use super::change::{Best, Change};
use super::event::{Event, Observer, Purpose};
use super::history::{IN_STEP, SURE};
use super::host::Host;
use super::interpreter::{ANY_SITE, Stop};
use super::mistake::Mistake;
use super::panic::{Resync, SyncPoints};
use super::steps::{Machine, Until};
use super::wording::Wording;
use crate::error::{Error, ErrorKind, Stage, locate};
use crate::feed::{END, NOTHING};

/// How many tokens must parse for text inside an unclosed token to count as being after its end.
const AFTER_UNCLOSED: usize = 12;

/// How the machine goes on after an error.
pub enum Repair {
    Edit(Best),
    /// A way found by panic mode that does better than the best edit.
    Resync(SyncPoints, Resync),
    Panic,
}

impl Repair {
    pub fn edit(&self) -> Option<&Best> {
        if let Repair::Edit(best) = self { Some(best) } else { None }
    }
}

impl Machine {
    /// Parses the whole input without generated code, and gives the errors. The observer hears of
    /// all the input: what is left when the machine stops counts as deleted.
    pub fn parse(
        mut self,
        host: &mut Host<'_>,
        purpose: Purpose,
        observer: Observer<'_>,
    ) -> Vec<Error> {
        let recovers = purpose == Purpose::Tree;
        (self.events, self.logs_for_tree) = (Some(Vec::new()), recovers);
        while !self.is_halted {
            match self.step(host, Until::ALONE) {
                Stop::Accepted => break,
                Stop::Stuck if !recovers => self.reject(host),
                stop => self.handle(host, stop),
            }
            self.is_halted |= !recovers && !self.errors.is_empty();
            self.tidy(observer);
        }
        if self.is_halted {
            self.go_back(self.last.clone());
            let mut events = self.events.take().unwrap_or_default();
            events.push(Event::Halted);
            loop {
                let lexeme = host.next(&mut self.last.cursor, &mut |_| false, Some(&mut events));
                if lexeme.token == END {
                    break;
                }
                events.push(Event::Deleted(lexeme.token, lexeme.span));
                observer(&events);
                events.clear();
            }
            self.events = Some(events);
        }
        observer(self.events.as_deref().unwrap_or_default());
        self.errors.truncate(if recovers { usize::MAX } else { 1 });
        self.take_errors(host)
    }

    /// Gives the errors, with their lines and columns.
    pub fn take_errors(&mut self, host: &Host<'_>) -> Vec<Error> {
        let mut errors = core::mem::take(&mut self.errors);
        if let Some(source) = host.lexemes.source() {
            locate(&mut errors, source);
        }
        errors
    }

    /// Deals with the error, if any, at which a step has stopped.
    pub(super) fn handle(&mut self, host: &mut Host<'_>, stop: Stop) {
        match stop {
            Stop::Stuck => self.recover(host),
            Stop::TooDeep => self.too_deep(host, false),
            _ => {}
        }
    }

    /// Reports that the lookahead cannot come here, and gives up.
    pub fn reject(&mut self, host: &mut Host<'_>) {
        self.report_mistake(host);
        self.is_halted = true;
    }

    /// As [`reject`](Self::reject), without the parts of the error that need a search for a repair.
    pub fn reject_briefly(&mut self, host: &mut Host<'_>) {
        let mistake = self.settle_on_mistake(host);
        let mut error = self.describe_briefly(host, &mistake);
        error.details_mut().stage = Stage::Expected;
        self.report(error);
        self.is_halted = true;
    }

    /// Reports that the lookahead cannot come here, with the repair only as a suggestion.
    pub(super) fn report_mistake(&mut self, host: &mut Host<'_>) {
        let mistake = self.settle_on_mistake(host);
        let repair = self.choose_repair(host, &mistake);
        let error = self.describe(host, &mistake, repair.edit(), Wording::Expected);
        self.report(error);
    }

    /// Reports that the lookahead cannot come here, and repairs the input.
    pub(super) fn recover(&mut self, host: &mut Host<'_>) {
        let mistake = self.settle_on_mistake(host);
        let repair = self.choose_repair(host, &mistake);
        let (lexeme, attempts) = (&mistake.lexeme, self.history.attempts);
        // An error production may have reported the start of this very token.
        let is_reported =
            self.errors.last().is_some_and(|last| last.span().end == lexeme.span.start)
                && self.split_token(host, &mistake).is_some();
        if !is_reported && (self.history.is_in_step() || lexeme.fault.is_some() && attempts == 0) {
            let error = self.describe(host, &mistake, repair.edit(), Wording::Assumed);
            let is_fatal = error.kind() == ErrorKind::TooDeep;
            self.report(error);
            self.is_halted |= is_fatal;
        }
        let covers_lines = self.covers_lines(host, lexeme);
        match repair {
            _ if self.is_halted => {}
            Repair::Edit(best) => {
                if covers_lines && best.edit.change == Change::Complete {
                    self.history.rescanned += lexeme.span.len();
                }
                let (checkpoint, patch) = self.patch_for(&mistake, &best);
                checkpoint.into_iter().for_each(|checkpoint| self.go_back(checkpoint));
                self.patch = Some(patch);
                self.history.repaired(lexeme.span.start);
            }
            Repair::Resync(mut points, resync) => {
                self.history.repaired(lexeme.span.start);
                self.resync(host, &mut points, resync);
            }
            Repair::Panic => {
                self.history.repaired(lexeme.span.start);
                // Trials cannot run conditions, so a repair can fail. In the end a token has to go.
                self.panic(host, attempts > 1, if covers_lines { AFTER_UNCLOSED } else { IN_STEP });
            }
        }
    }

    /// Goes back to the last token, finds the mistake, and then does all that does not depend on
    /// the next token, such as ending the rules that are complete.
    fn settle_on_mistake(&mut self, host: &mut Host<'_>) -> Mistake {
        self.go_back(self.last.clone());
        self.symbols_to_pop = 0;
        let mistake = self.mistake(host);
        let mut state = self.state;
        self.run(host, &mut state, NOTHING, Until { site: ANY_SITE, ..Until::FOLLOWING });
        self.state = state;
        self.report_productions(host);
        self.set_checkpoint();
        mistake
    }

    fn choose_repair(&mut self, host: &mut Host<'_>, mistake: &Mistake) -> Repair {
        let best = if self.history.attempts == 0 { self.best_edit(host, mistake) } else { None };
        let Some(best) = best else { return Repair::Panic };
        if best.reach < SURE {
            let mut points = self.sync_points(host);
            if let Some(resync) = self.better_resync(host, &mut points, best.reach, false) {
                return Repair::Resync(points, resync);
            }
        }
        Repair::Edit(best)
    }
}
