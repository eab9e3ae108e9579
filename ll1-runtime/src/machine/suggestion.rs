//! Turns an edit of tokens into an edit of text.

use alloc::string::String;
use core::ops::Range;

use super::change::{Best, Change, Edit};
use super::host::Host;
use super::interpreter::Taking;
use super::mistake::Mistake;
use super::openers::indentation;
use super::program::Sort;
use super::spelling::{is_operator_byte, is_word, is_word_byte, quoted};
use super::steps::Machine;
use crate::cursor::Cursor;
use crate::error::join;
use crate::feed::{Lexeme, NOTHING};
use crate::lines::characters;

impl Machine {
    /// The bytes to replace and the text to put there, if `best` is clearly the best edit and is
    /// certain to get past the mistake.
    pub(super) fn suggestion(
        &mut self,
        host: &mut Host<'_>,
        mistake: &Mistake,
        best: &Best,
    ) -> Option<(Range<usize>, String)> {
        let (mut span, token) = (best.edit.span.clone(), best.edit.token);
        let quoted = quoted(host.text(&span)).filter(|_| best.edit.change == Change::Quote);
        let text = quoted.as_deref().or(core::str::from_utf8(self.program.text(token)).ok())?;
        if best.edit.change == Change::Delete && !is_separate(host, &mistake.lexeme) {
            return None;
        }
        let has_text = if token == NOTHING { !span.is_empty() } else { !text.is_empty() };
        if !best.stands_out()
            || best.edit.change <= Change::Shorten
            || !has_text
            || !self.is_certain(host, mistake, &best.edit)
        {
            return None;
        }
        let Some(source) = host.lexemes.source() else {
            let is_spaced = best.edit.change.inserts() && is_word(text.as_bytes());
            return Some((span, join(&[if is_spaced { " " } else { "" }, text])));
        };
        // The indentation of a line must stay as it is.
        if span.is_empty() && (mistake.previous.is_empty() || source[..span.start].ends_with(b"\n"))
        {
            span = mistake.lexeme.span.start..mistake.lexeme.span.start;
        } else if token == NOTHING
            && indentation(source, span.start)
                .is_some_and(|line| line.0 == span.start && line.1 > 0)
        {
            span.end += source[span.end..].iter().take_while(|&&byte| byte == b' ').count();
        }
        let next = &source[span.end..source.len().min(span.end + 1)];
        let mut touching = self.history.recent.iter().map(|it| &it.span).chain([&mistake.previous]);
        let left = touching.rfind(|it| it.end == span.start && !it.is_empty());
        let right = if text.is_empty() { next } else { text.as_bytes() };
        let before = match left {
            Some(left) => self.gap(host, mistake.before, (left.clone(), b""), right)?,
            None => "",
        };
        let after = self.gap(host, best.edit.to, (0..0, text.as_bytes()), next)?;
        Some((span, join(&[before, text, after])))
    }

    /// Whether the parser is certain to take the tokens at `edit`. A race follows every way past a
    /// peek, and past a `#[when]` condition, which it cannot run.
    fn is_certain(&mut self, host: &mut Host<'_>, mistake: &Mistake, edit: &Edit) -> bool {
        let (state, mut tokens) = self.way_to(mistake, edit);
        let (conditions, mut cursor) = (self.interpreter.conditions_met, edit.to);
        tokens.extend((edit.token != NOTHING).then_some(edit.token));
        let states = self.interpreter.after_all(state, &tokens, (Taking::Anyhow, Taking::Anyhow));
        let next = host.next_for(&mut self.interpreter, &states, &mut cursor);
        tokens.extend(next.fault.is_none().then_some(next.token));
        self.interpreter.takes_all(state, &tokens) && self.interpreter.conditions_met == conditions
    }

    /// What must stand between a token and the text `right`, for the token to end where it does.
    /// The token is a span of the input or else a text. There is no gap that works if a space would
    /// not be skipped.
    fn gap(
        &self,
        host: &Host<'_>,
        mut cursor: Cursor,
        (span, text): (Range<usize>, &[u8]),
        right: &[u8],
    ) -> Option<&'static str> {
        let last = text.last().or(host.text(&span).last());
        let (Some(&last), Some(&first)) = (last, right.first()) else { return Some("") };
        cursor.at = span.start;
        let own = self.history.recent.iter().rfind(|it| it.span == span).map(|it| it.token);
        let joins = |byte: u8| {
            let is_rival = &mut |token, is_contextual: bool| !is_contextual || Some(token) == own;
            let byte = if byte.is_ascii() { byte } else { b'a' };
            host.lexemes.could_become(&cursor, span.end, &[text, &[byte]].concat(), is_rival)
        };
        let is_skipped = &mut |token, _| self.program.sort(token) == Sort::Skipped;
        let can_space =
            host.lexemes.could_become(&cursor, span.start, b" ", is_skipped) && !joins(b' ');
        // A keyword reads better with a space before it, whether or not it needs one.
        let looks_joined = is_word_byte(first)
            && (is_word_byte(last)
                || text.is_empty() && right.len() > 1 && b")]}\"'".contains(&last));
        if can_space && (looks_joined || joins(first)) {
            Some(" ")
        } else {
            (!joins(first)).then_some("")
        }
    }
}

/// Whether `lexeme` stands by itself. Deleting part of `+=` or `.5`, or a word that is no token,
/// would parse but hardly be what was meant.
fn is_separate(host: &Host<'_>, lexeme: &Lexeme) -> bool {
    let text = host.text(&lexeme.span);
    let next = host.source().get(lexeme.span.end);
    let is_joined = text.iter().all(|&byte| is_operator_byte(byte))
        && next.is_some_and(|&next| is_operator_byte(next) || next.is_ascii_digit());
    !is_joined && (lexeme.fault.is_none() || characters(text).count() == 1)
}
