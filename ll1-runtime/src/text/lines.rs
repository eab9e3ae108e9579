//! The parser's way over the start of a line, in a grammar with `#[indent]`.
//!
//! It covers lines that are indented with spaces. At anything else it hands over to the reader.

use super::generated::{Lexer, Match, lex_outlined};
use super::input::Input;
use super::{LEXED, Leaves, Text};
use crate::cursor::Line;
use crate::scan::run_spaces;

impl<L: Lexer, S: Leaves> Text<'_, L, S> {
    /// Finds the first lookahead from `at`, on a line that has had no token yet.
    #[inline]
    pub(super) fn advance_to_line(&mut self, mut at: usize) {
        if self.cursor.line == Line::Start {
            at = self.pass_line_start(at);
        }
        if let (Line::Dedenting, Some(indent)) = (self.cursor.line, &L::tables().indent) {
            match self.reader.change_level(indent, &mut self.cursor) {
                Ok(Some(token)) => {
                    return (self.start, self.end, self.look) = (at, at, LEXED + token);
                }
                Ok(None) => {
                    self.cursor.line = Line::Inside;
                    return self.advance_outlined(at);
                }
                Err(_) => {}
            }
        }
        self.advance_by_reader(at);
    }

    #[inline(never)]
    fn advance_by_reader(&mut self, at: usize) {
        let context = self.context;
        (self.start, self.look) = self.lex_by_reader(at, &mut |token| L::can_come(&context, token));
    }

    /// Passes blank lines and indentation from `at`, and gives how far it came. If the line's first
    /// token is there, and only the length of its indentation matters, the line is `Dedenting`.
    #[inline(always)]
    fn pass_line_start(&mut self, mut at: usize) -> usize {
        let input = self.input.bytes();
        let Some(indent) = &L::tables().indent else { return at };
        while let Some(end) = run_spaces(input, at) {
            let first = input[end];
            if matches!(first, b'\t' | b'\x0C')
                || matches!(input.get(at.wrapping_sub(1)), Some(b' ' | b'\t'))
            {
                break;
            }
            if end > at {
                self.sink.skipped(indent.blank, end);
            }
            (self.cursor.line, self.cursor.indentation) = (Line::Indented, (at, end));
            if !L::starts_skipped(first) {
                if !self.reader.has_tabs && self.cursor.bad_indentation == 0 {
                    self.cursor.line = Line::Dedenting;
                }
                return end;
            }
            at = self.pass_skipped(end);
            if self.cursor.line != Line::Start {
                break;
            }
        }
        at
    }

    /// Passes skips from `at`, and then the line break if the line is blank.
    #[inline]
    fn pass_skipped(&mut self, mut at: usize) -> usize {
        while !L::CONTEXTUAL && !self.reader.automaton.is_memoized(at) {
            match lex_outlined::<L>(self.input.bytes(), at, self.mode()) {
                Match::Skip(token, end) => {
                    self.sink.skipped(token, end);
                    at = end;
                }
                Match::Token(token, end) if token == L::LINE_BREAK => {
                    self.sink.skipped(token, end);
                    self.cursor.line = Line::Start;
                    return end;
                }
                _ => break,
            }
        }
        at
    }
}
