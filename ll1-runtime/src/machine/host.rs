//! How the machine reads its input. It keeps no queue of tokens, because the way that text is cut
//! can depend on the parser's state, and so on which repair is being tried.

use alloc::vec::Vec;
use core::ops::Range;

use super::event::Event;
use super::interpreter::{Interpreter, State, Taking};
use crate::cursor::Cursor;
use crate::feed::{CanCome, Lexeme, Lexemes};

/// Gives the outcome of a `#[when]` condition, if that can be known. It is given the condition's
/// number, the lookahead's span, and the end of the token before.
pub type Conditions<'a> = &'a mut dyn FnMut(u32, Range<usize>, usize) -> Option<bool>;

/// What the machine needs from outside. Both are trait objects, so the machine is compiled once.
pub struct Host<'a> {
    /// The input.
    pub lexemes: &'a mut dyn Lexemes,
    /// The grammar's conditions.
    pub conditions: Conditions<'a>,
}

impl Host<'_> {
    /// The input, which is empty if an outside lexer reads it.
    pub(super) fn source(&self) -> &[u8] {
        self.lexemes.source().unwrap_or_default()
    }

    /// The input within `span`, or nothing if an outside lexer reads it.
    pub(super) fn text(&self, span: &Range<usize>) -> &[u8] {
        self.source().get(span.clone()).unwrap_or_default()
    }

    /// Reads the next token from `cursor`, and notes the skipped text before it in `log`.
    pub(super) fn next(
        &mut self,
        cursor: &mut Cursor,
        can_come: CanCome<'_>,
        mut log: Option<&mut Vec<Event>>,
    ) -> Lexeme {
        loop {
            let lexeme = self.lexemes.read(cursor, can_come);
            if !lexeme.is_skipped {
                return lexeme;
            } else if let Some(log) = &mut log {
                log.push(Event::Skipped(lexeme.token, lexeme.span));
            }
        }
    }

    /// Reads the next token from `cursor`, as it is cut for a parser in any of `states`.
    pub(super) fn next_for(
        &mut self,
        interpreter: &mut Interpreter,
        states: &[State],
        cursor: &mut Cursor,
    ) -> Lexeme {
        self.next(cursor, &mut |token| interpreter.takes(states, token, Taking::Anyhow), None)
    }
}
