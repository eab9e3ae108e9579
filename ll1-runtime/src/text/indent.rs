//! Turns the indentation of lines into `INDENT` and `DEDENT` tokens.

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::Range;

use super::automaton::CHECKPOINT;
use super::generated::{Features, Match};
use super::reader::{Cut, Failure, Piece, Reader};
use super::tables::Indent;
use crate::cursor::{Cursor, Line};
use crate::feed::{CanCome, Fault};

const FORM_FEED: u8 = 0x0C;

impl Reader<'_> {
    /// The piece at `cursor`, on a line that has had no token yet.
    pub(super) fn cut_line_start<F: Features>(
        &mut self,
        indent: &Indent,
        cursor: &mut Cursor,
        can_come: CanCome<'_>,
    ) -> Cut {
        let at = cursor.at;
        if cursor.line == Line::Start {
            let Range { start, end } = self.indentation_at(at);
            (cursor.line, cursor.indentation) = (Line::Indented, (start, end));
            if end > at {
                return Ok(Piece::new(indent.blank, end, true));
            }
        }
        if cursor.line == Line::Indented {
            self.has_tabs = self.has_tabs || self.indentation(cursor).contains(&b'\t');
            if self.continues_level(cursor) {
                return self.cut_text::<F>(cursor, can_come);
            }
            if let Some(piece) = self.cut_skipped::<F>(cursor) {
                return Ok(piece);
            }
            let (own, level) = (self.indentation(cursor), self.level(cursor.levels));
            if !own.starts_with(level) && !level.starts_with(own) {
                return Err(Failure::of(at, Fault::MixedIndentation));
            }
            cursor.line = Line::Dedenting;
        }
        match self.change_level(indent, cursor)? {
            Some(token) => Ok(Piece::new(token, at, false)),
            None => self.cut_text::<F>(cursor, can_come),
        }
    }

    /// The indentation of the line that starts at `at`, or a little before if the line break has
    /// taken some of it. As in Python, only what follows the last form feed counts.
    #[inline]
    pub(super) fn indentation_at(&self, at: usize) -> Range<usize> {
        let bytes = self.automaton.bytes;
        let is_blank = |at: usize| matches!(bytes.get(at), Some(b' ' | b'\t'));
        let (mut start, mut end) = (at, at);
        while is_blank(start.wrapping_sub(1)) {
            start -= 1;
        }
        loop {
            while is_blank(end) {
                end += 1;
            }
            if bytes.get(end) != Some(&FORM_FEED) {
                return start..end;
            }
            (start, end) = (end + 1, end + 1);
        }
    }

    /// Whether the line at `cursor` needs neither token nor error for its indentation.
    #[inline]
    pub(super) fn continues_level(&self, cursor: &Cursor) -> bool {
        let own = self.indentation(cursor);
        own == self.level(cursor.levels) || !own.is_empty() && own.len() == cursor.bad_indentation
    }

    /// The piece at `cursor` if it is skipped, where only `INDENT` or `DEDENT` can come next.
    fn cut_skipped<F: Features>(&mut self, cursor: &mut Cursor) -> Option<Piece> {
        if self.is_token::<F>(cursor)
            && (!F::CONTEXTUAL || self.best_contextual(cursor, &mut |_| false).is_none())
        {
            return None;
        }
        let (mut fork, was_shared) = (*cursor, core::mem::replace(&mut self.is_shared, true));
        let cut = self.cut_text::<F>(&mut fork, &mut |_| false);
        self.is_shared = was_shared;
        let piece = cut.ok().filter(|piece| piece.parts().2)?;
        *cursor = fork;
        Some(piece)
    }

    /// Whether the ordinary tokens give anything but skipped text at `cursor`.
    fn is_token<F: Features>(&mut self, cursor: &Cursor) -> bool {
        let (tables, at, mode) = (self.automaton.tables, cursor.at, self.mode(cursor));
        let found = match self.find::<F>(cursor) {
            Match::Skip(..) => return false,
            Match::Token(token, end) => Some((token, end, false)),
            _ => self
                .automaton
                .attempt(mode, at)
                .map(|(rule, end)| (self.token_of(rule, at..end), end, tables.rule(rule).skip)),
        };
        let Some((token, end, is_skip)) = found else { return true };
        let is_token = !is_skip && !self.is_hidden(cursor, token);
        // A short contextual token may be cut here instead, and so again on each line.
        if F::CONTEXTUAL && is_token && end - at > CHECKPOINT && !tables.contextual.is_empty() {
            self.automaton.remember_match(mode, at);
        }
        is_token
    }

    /// The next `INDENT` or `DEDENT` before the first token of a line, if one is due.
    #[inline(always)]
    pub(super) fn change_level(
        &mut self,
        indent: &Indent,
        cursor: &mut Cursor,
    ) -> Result<Option<u16>, Failure> {
        let (start, end) = cursor.indentation;
        loop {
            match (end - start).cmp(&self.width(cursor.levels)) {
                Ordering::Equal => return Ok(None),
                Ordering::Greater if self.levels.depth(cursor.levels) >= self.max_depth => {
                    return Err(Failure::of(cursor.at, Fault::TooDeep));
                }
                Ordering::Greater => {
                    cursor.levels =
                        self.levels.push(cursor.levels, true, start..end, self.is_shared);
                    cursor.bad_indentation = 0;
                    return Ok(Some(indent.indent));
                }
                Ordering::Less => {
                    let Some(level) = self.levels.top(cursor.levels) else { return Ok(None) };
                    if self.width(level.below) < end - start {
                        return Err(Failure::of(cursor.at, Fault::UnknownIndentation));
                    }
                    (cursor.levels, cursor.bad_indentation) = (level.below, 0);
                    if level.value {
                        return Ok(Some(indent.dedent));
                    }
                }
            }
        }
    }

    /// At the end of the input, closes levels up to one that ends in a `DEDENT`, if there is one.
    pub(super) fn close_last_level(&self, cursor: &mut Cursor) -> bool {
        for level in self.levels.iter(cursor.levels) {
            cursor.levels = level.below;
            if level.value {
                return true;
            }
        }
        false
    }

    /// Keeps the `DEDENT`s to come in balance, after a repair has inserted `token`.
    pub(super) fn insert_level(&mut self, cursor: &mut Cursor, token: u16) {
        let Some(indent) = self.automaton.tables.indent else { return };
        if token == indent.indent {
            let span = self.levels.top(cursor.levels).map_or(0..0, |level| level.span.clone());
            cursor.levels = self.levels.push(cursor.levels, true, span, true);
        } else if token == indent.dedent {
            self.drop_dedent(cursor);
        }
    }

    /// The same, after a repair has deleted `token`.
    pub(super) fn remove_level(&mut self, cursor: &mut Cursor, token: u16) {
        if self.automaton.tables.indent.is_some_and(|indent| indent.indent == token) {
            self.drop_dedent(cursor);
        }
    }

    /// Makes the innermost level that would end in a `DEDENT` end without one.
    fn drop_dedent(&mut self, cursor: &mut Cursor) {
        let (mut spans, mut stack) = (Vec::<Range<usize>>::new(), None);
        for level in self.levels.iter(cursor.levels) {
            // A level that a repair opened has the indentation of the one under it.
            if level.span.len() > self.width(level.below) {
                spans.push(level.span.clone());
            }
            if level.value {
                stack = Some(level.below);
                break;
            }
        }
        if let Some(stack) = stack {
            let push = |stack, span| self.levels.push(stack, false, span, true);
            cursor.levels = spans.into_iter().rev().fold(stack, push);
        }
    }

    #[inline]
    fn indentation(&self, cursor: &Cursor) -> &[u8] {
        &self.automaton.bytes[cursor.indentation.0..cursor.indentation.1]
    }

    /// The length of the indentation of the top level of `stack`.
    #[inline]
    fn width(&self, stack: usize) -> usize {
        self.levels.top(stack).map_or(0, |level| level.span.end - level.span.start)
    }

    /// The indentation of the top level of `stack`.
    #[inline]
    fn level(&self, stack: usize) -> &[u8] {
        self.levels.top(stack).map_or(&[], |level| &self.automaton.bytes[level.span.clone()])
    }
}
