//! Adds errors to the machine's list.

use alloc::format;

use super::host::Host;
use super::interpreter::Taking;
use super::steps::Machine;
use crate::error::{Error, ErrorKind};

impl Machine {
    /// Reports nesting past the limit on depth, or else on the `stack`, and gives up.
    pub fn too_deep(&mut self, host: &mut Host<'_>, stack: bool) {
        // An alternative with no rival is entered unseen. If it cannot begin here, that comes first.
        let token = self.look(host);
        if self.injected_token().is_none()
            && self.history.is_in_step()
            && !self.interpreter.takes(&[self.last.state], token, Taking::Anyhow)
        {
            self.report_mistake(host);
        }
        let message = if stack {
            format!("nesting needs more than {} bytes of stack", self.limits.stack)
        } else {
            self.depth_message()
        };
        let span = host
            .next_for(&mut self.interpreter, &[self.last.state], &mut self.last.cursor.clone())
            .span;
        self.report(Error::new(ErrorKind::TooDeep, span, message));
        self.is_halted = true;
    }

    /// Reports a failed block or an error production, unless a repair may be what it objects to.
    pub fn report_action(&mut self, host: &mut Host<'_>, mut error: Error) {
        if !self.history.has_repair_in(&error.span()) {
            error.details_mut().is_incomplete = self.could_change(host, error.span());
            self.report(error);
        }
    }

    /// Reports the error productions that have ended in the present step.
    #[inline]
    pub(super) fn report_productions(&mut self, host: &mut Host<'_>) {
        while !self.productions.is_empty() {
            let error = self.productions.remove(0);
            // After a repair has gone back, the machine passes the same productions again.
            let mut since =
                self.errors.iter().rev().take_while(|it| it.span().end >= error.span().end);
            if !since.any(|it| it.span() == error.span() && it.message() == error.message()) {
                self.report_action(host, error);
            }
        }
    }

    /// Adds an error, or gives up if there are too many.
    pub(super) fn report(&mut self, mut error: Error) {
        if self.is_halted {
            return;
        }
        let limit = self.limits.errors.max(1);
        if self.errors.len() == limit {
            let message = format!("too many errors: stopped after {limit}");
            (error, self.is_halted) =
                (Error::new(ErrorKind::TooManyErrors, error.span(), message), true);
        }
        self.errors.push(error);
    }
}
