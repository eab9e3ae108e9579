//! Tells whether an error is only that the input is cut short.

use alloc::vec;
use core::ops::Range;

use super::history::{Checkpoint, Taken};
use super::host::Host;
use super::interpreter::{State, Taking};
use super::mistake::Mistake;
use super::program::Sort;
use super::steps::Machine;
use crate::cursor::Cursor;
use crate::feed::{END, Fault, Lexeme};

/// Whether a block that fails at the offset `at` may owe that to where `source` ends.
pub fn is_near_end(source: &[u8], at: usize) -> bool {
    source.len().saturating_sub(at) <= 64
}

impl Machine {
    /// Whether some longer input would get past `mistake`.
    pub(super) fn is_incomplete(&mut self, host: &mut Host<'_>, mistake: &Mistake) -> bool {
        let (lexeme, length) = (&mistake.lexeme, host.source().len());
        let is_cut_short = match lexeme.fault.as_deref() {
            None => lexeme.token == END || length > 0 && lexeme.span.start == length,
            Some(Fault::UnclosedMode { .. }) => true,
            Some(&Fault::Malformed { token, stopped }) => {
                stopped == length && self.is_acceptable(&mistake.states, token)
            }
            Some(_) => false,
        };
        let origin = mistake
            .origin
            .clone()
            .unwrap_or_else(|| Checkpoint { state: mistake.states[0], ..self.last.clone() });
        is_cut_short && !mistake.expected.is_empty()
            || self.could_be_recut(host, &origin, lexeme.place)
    }

    /// Whether more input could change the tokens in `span`, where an error production has just
    /// ended or a block has just failed, or the token on which it was chosen.
    pub(super) fn could_change(&mut self, host: &mut Host<'_>, span: Range<usize>) -> bool {
        if !is_near_end(host.source(), span.end) {
            return false;
        }
        let depends_on_next =
            span.is_empty() || self.history.recent.back().is_some_and(|it| it.has_peeked);
        let (states, mut cursor) = ([self.last.state], self.last.cursor);
        depends_on_next
            && self.could_grow_from(host, &states, &mut cursor).is_none_or(|next| next.token == END)
            || self.could_recent_grow(host, span.start)
    }

    /// Whether more input could make something acceptable of a recent token after the offset `from`.
    fn could_recent_grow(&mut self, host: &mut Host<'_>, from: usize) -> bool {
        (0..self.history.recent.len()).rev().any(|index| {
            let Taken { before, span, .. } = self.history.recent[index].clone();
            span.end > from
                && self.could_grow_from(host, &[before.state], &mut { before.cursor }).is_none()
        })
    }

    /// Whether more input could make an acceptable token out of text that starts at or before
    /// `place`: `1.` is cut as `1` and `.`, but may become `1.5`.
    fn could_be_recut(&mut self, host: &mut Host<'_>, origin: &Checkpoint, place: usize) -> bool {
        let (mut states, mut cursor) = (vec![origin.state], origin.cursor);
        loop {
            let Some(lexeme) = self.could_grow_from(host, &states, &mut cursor) else {
                return true;
            };
            states = self.interpreter.after(&states, lexeme.token, Taking::Anyhow);
            if lexeme.place >= place || states.is_empty() {
                return host.lexemes.may_be_cut_short(lexeme.span.start)
                    && self.could_recent_grow(host, 0);
            }
        }
    }

    /// Reads up to the next token from `cursor`. Gives `None` if the rest of the input, from that
    /// token or from skipped text before it, is the start of something acceptable in `states`.
    fn could_grow_from(
        &mut self,
        host: &mut Host<'_>,
        states: &[State],
        cursor: &mut Cursor,
    ) -> Option<Lexeme> {
        let length = host.source().len();
        loop {
            let before = *cursor;
            let lexeme = host
                .lexemes
                .read(cursor, &mut |token| self.interpreter.takes(states, token, Taking::Anyhow));
            let is_acceptable = &mut |token, _| self.is_acceptable(states, token);
            if !lexeme.span.is_empty()
                && host.lexemes.could_become(&before, length, &[], is_acceptable)
            {
                return None;
            } else if !lexeme.is_skipped {
                return Some(lexeme);
            }
        }
    }

    pub(super) fn is_acceptable(&mut self, states: &[State], token: u16) -> bool {
        self.program.sort(token) == Sort::Skipped
            || self.interpreter.takes(states, token, Taking::WithoutError)
    }
}
