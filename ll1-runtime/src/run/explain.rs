//! Works out the error of a parse that failed and does not recover.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::Vec;

use crate::error::{Error, Stage};
use crate::feed::{Lexemes, Reopen};
use crate::machine::{Address, Host, Limits, Machine, Program, is_near_end};

/// What generated code knows of that parse.
pub struct Failure {
    pub program: &'static Program,
    pub entry: Address,
    pub limits: Limits,
    /// The place of the lookahead.
    pub place: usize,
    /// As [`Feed::STOPS_AT_MISTAKE`](crate::feed::Feed::STOPS_AT_MISTAKE).
    #[cfg_attr(not(target_has_atomic = "ptr"), expect(dead_code))]
    pub is_at_mistake: bool,
    /// The outcomes of the conditions that the machine has not seen.
    pub guards: VecDeque<bool>,
    /// The counts that it has not seen.
    pub counts: Vec<(u32, usize)>,
    /// The error of the block or the error production that ended the parse.
    pub action: Option<Error>,
}

impl Failure {
    /// The error. Where that is cheaper, it is worked out from a copy of the input when it is first read.
    #[cfg_attr(not(target_has_atomic = "ptr"), expect(unused_variables))]
    pub fn into_error(
        mut self,
        machine: Option<Box<Machine>>,
        lexemes: &mut dyn Lexemes,
        reopen: Option<Reopen>,
    ) -> Error {
        let source = lexemes.source();
        if let Some(error) =
            self.action.take_if(|it| source.is_none_or(|text| !is_near_end(text, it.span().end)))
        {
            return error.located(source);
        }
        // Without atomic pointers, threads could not share an error that is worked out later.
        #[cfg(target_has_atomic = "ptr")]
        if let (Some(source), Some(reopen), None) = (source, reopen, &machine) {
            if let Some(copy) = crate::error::InputCopy::new(source, self.place) {
                return Error::deferred(move |stage| {
                    let mut error = None;
                    reopen(copy.bytes(), self.limits.depth, &mut |lexemes| {
                        error = Some(self.explain_to(stage, lexemes));
                    });
                    error.expect("the copy is text if the input was")
                });
            }
        }
        self.explain(machine, lexemes, Stage::Message)
    }

    /// Works out the error at least as far as `stage`.
    #[cfg(target_has_atomic = "ptr")]
    fn explain_to(&self, stage: Stage, lexemes: &mut dyn Lexemes) -> Error {
        /// Reading this many bytes again costs much more than the message, so it is done only once.
        const LONG: usize = 4096;

        if stage == Stage::Place && self.is_at_mistake && self.action.is_none() {
            let cursor = &mut crate::cursor::Cursor { at: self.place, ..Default::default() };
            let lexeme = lexemes.read(cursor, &mut |_| false);
            let mut error = crate::machine::error_at(lexemes.source(), &lexeme);
            error.details_mut().stage = Stage::Place;
            return error.located(lexemes.source());
        }
        self.explain(None, lexemes, if self.place < LONG { stage } else { Stage::Message })
    }

    /// Has the machine work out the error at least as far as `stage`.
    fn explain(
        &self,
        machine: Option<Box<Machine>>,
        lexemes: &mut dyn Lexemes,
        stage: Stage,
    ) -> Error {
        let mut machine = machine
            .unwrap_or_else(|| Box::new(Machine::new(self.program, self.entry, self.limits)));
        let mut guards = self.guards.iter().copied();
        let host = &mut Host { lexemes, conditions: &mut |_, _, _| guards.next() };
        machine.add_counts(&self.counts);
        machine.catch_up(host, self.place);
        match &self.action {
            _ if machine.has_errors() => {}
            Some(error) => machine.report_action(host, error.clone()),
            None if stage == Stage::Message => machine.reject(host),
            None => machine.reject_briefly(host),
        }
        machine.take_errors(host).swap_remove(0)
    }
}
