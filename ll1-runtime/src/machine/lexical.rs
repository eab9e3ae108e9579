//! Explains text that is no token.

use alloc::format;
use alloc::string::{String, ToString};
use core::ops::Range;

use super::host::Host;
use super::interpreter::State;
use super::mistake::Mistake;
use super::program::Sort;
use super::spelling::{is_word, is_word_byte};
use super::steps::Machine;
use crate::cursor::Cursor;
use crate::error::{excerpt, join};
use crate::feed::Fault;
use crate::lines::characters;

/// Text that begins as a token and does not end as one.
pub struct Malformed {
    pub token: u16,
    /// All of the text.
    pub span: Range<usize>,
    /// Where it stops fitting the token's pattern.
    pub stopped: usize,
}

impl Machine {
    /// The malformed token that the lexer has cut in two, with the mistake in the second part. For
    /// example `1.` is cut as `1` and `.`, an unclosed `/*` as `/` and `*`, and `1979-05-27 07`
    /// as a date and a number.
    pub(super) fn split_token(&mut self, host: &Host<'_>, mistake: &Mistake) -> Option<Malformed> {
        let (source, second) = (host.source(), &mistake.lexeme.span);
        let first = self.history.recent.back().filter(|it| it.span == mistake.previous)?.clone();
        let is_apart =
            first.span.end < second.start && self.program.sort(first.token) != Sort::Other;
        if is_apart || first.span.is_empty() || second.is_empty() || source.is_empty() {
            return None;
        }
        let (mut cursor, token) = (first.before.cursor, first.token);
        cursor.at = first.span.start;
        if has_leading_zero(&source[cursor.at..])
            && second.start == cursor.at + 1
            && self.program.text(token).is_empty()
        {
            return Some(Malformed::to_end_of_word(
                token,
                source,
                cursor.at..second.end,
                second.start,
            ));
        }
        let (token, stopped) =
            self.longest_start(host, &[first.before.state], &cursor, second.start)?;
        Some(Malformed::to_end_of_word(token, source, cursor.at..second.end, stopped))
    }

    /// A pattern that is acceptable in `states`, and the end of the longest text from `cursor` that is
    /// the start of one, if that end is after `least`.
    fn longest_start(
        &mut self,
        host: &Host<'_>,
        states: &[State],
        cursor: &Cursor,
        least: usize,
    ) -> Option<(u16, usize)> {
        let length = host.source().len();
        let (mut found, mut too_far) = (None, length + 1);
        // A binary search, which first tries all the rest, as an unclosed comment covers that.
        while self.history.may_rescan(length) {
            let stopped = found.map_or(least, |(_, end)| end);
            if stopped + 1 >= too_far {
                return found;
            }
            let end = if too_far > length { length } else { stopped + (too_far - stopped) / 2 };
            let is_wanted = &mut |token, _| {
                let is_wanted =
                    self.program.text(token).is_empty() && self.is_acceptable(states, token);
                found = if is_wanted { Some((token, end)) } else { found };
                is_wanted
            };
            if host.lexemes.could_become(cursor, end, &[], is_wanted) {
                self.history.rescanned += end - cursor.at;
            } else {
                too_far = end;
            }
        }
        None
    }

    /// The malformed token of `mistake`, unless it is a literal, which counts as misspelt.
    pub(super) fn malformed(&mut self, host: &Host<'_>, mistake: &Mistake) -> Option<Malformed> {
        self.split_token(host, mistake).or_else(|| match *mistake.lexeme.fault.as_deref()? {
            Fault::Malformed { token, stopped } if self.program.text(token).is_empty() => {
                Some(Malformed { token, span: mistake.lexeme.span.clone(), stopped })
            }
            _ => None,
        })
    }

    /// What may be a malformed token, if no repair is clear: a number with letters after it, as in
    /// `12px`, or text that is the start of several tokens and the whole of none.
    pub(super) fn perhaps_malformed(
        &mut self,
        host: &Host<'_>,
        mistake: &Mistake,
    ) -> Option<Malformed> {
        let span = mistake.lexeme.span.clone();
        if let Some(Fault::Unknown) = mistake.lexeme.fault.as_deref() {
            let cursor = Cursor { at: span.start, ..mistake.before };
            let (token, stopped) =
                self.longest_start(host, &mistake.states, &cursor, span.start)?;
            let span = span.start..span.end.max(stopped);
            return (self.program.sort(token) == Sort::Other).then_some(Malformed {
                token,
                span,
                stopped,
            });
        }
        let number = self.history.recent.back().filter(|it| it.span.end == span.start)?;
        let is_number = self.program.sort(number.token) == Sort::Other
            && host.text(&number.span).first()?.is_ascii_digit();
        let malformed = Malformed {
            token: number.token,
            span: number.span.start..span.end,
            stopped: span.start,
        };
        (is_number && is_word(host.text(&span))).then_some(malformed)
    }

    /// The message for any other fault, unless it is best to say what was expected.
    pub(super) fn fault_message(
        &self,
        host: &Host<'_>,
        fault: &Fault,
        found: &str,
    ) -> Option<String> {
        Some(match fault {
            Fault::Unknown | Fault::Malformed { .. } => return None,
            Fault::Refused { cause, .. } => cause.get().to_string(),
            Fault::NothingToPop => join(&[found, " closes nothing"]),
            Fault::UnclosedMode { opener } => {
                join(&[&excerpt(host.text(opener)), " is never closed"])
            }
            Fault::TooDeep => self.depth_message(),
            Fault::MixedIndentation => {
                "this line's indentation mixes tabs and spaces unlike the lines above".into()
            }
            Fault::UnknownIndentation => "this line's indentation matches no outer level".into(),
        })
    }

    pub(super) fn depth_message(&self) -> String {
        format!("nesting is deeper than the limit of {} levels", self.limits.depth)
    }
}

impl Malformed {
    /// One that covers `span`, and the rest of any word or number in which it has `stopped`.
    fn to_end_of_word(token: u16, source: &[u8], span: Range<usize>, stopped: usize) -> Self {
        let rest = source[stopped..].iter().take_while(|&&byte| is_word_byte(byte) || byte == b'.');
        Malformed { token, span: span.start..span.end.max(stopped + rest.count()), stopped }
    }

    /// What is wrong with it, if its token is called `name`.
    pub fn message(&self, source: &[u8], name: &str) -> String {
        let (good, all) =
            (&source[self.span.start..self.stopped], excerpt(&source[self.span.clone()]));
        let has_delimiters =
            good.iter().take(3).any(|byte| b"\"'`([{<".contains(byte)) || good.starts_with(b"/");
        let name = if name == "skipped text" && has_delimiters { "a comment" } else { name };
        let next = self.next_character(source);
        let (quoted, shown) = (excerpt(&source[next.clone()]), excerpt(good));
        match (source.get(self.stopped), escape_start(good)) {
            _ if good == b"0" && has_leading_zero(&source[self.span.start..]) => {
                join(&[name, " cannot have a leading zero, as ", &all, " has"])
            }
            (None, _) if has_delimiters => {
                join(&[&all, " begins ", name, ", which is never closed"])
            }
            (None, _) => join(&[&all, " begins ", name, ", but the input ends too early"]),
            (Some(b'\n' | b'\r'), _) if has_delimiters => {
                join(&[&all, " begins ", name, ", which is not closed on its line"])
            }
            (Some(b'\n' | b'\r'), _) => {
                join(&[&all, " begins ", name, ", but the line ends too early"])
            }
            (Some(_), Some(at)) if has_delimiters => join(&[
                "invalid escape ",
                &excerpt(&source[self.span.start + at..next.end]),
                " in ",
                name,
            ]),
            (Some(_), _) if has_delimiters => join(&[&quoted, " cannot come here in ", name]),
            _ => join(&[&shown, " begins ", name, ", but ", &quoted, " cannot come next"]),
        }
    }

    /// The character that does not fit, which is empty at the end of `source`.
    pub fn next_character(&self, source: &[u8]) -> Range<usize> {
        let next = characters(&source[self.stopped..]).next();
        self.stopped..self.stopped + next.map_or(0, |character| character.len())
    }
}

/// Whether `text` starts with a zero and more digits, which are not part of a time or a date.
fn has_leading_zero(text: &[u8]) -> bool {
    let digits = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    digits > 1 && text[0] == b'0' && !matches!(text.get(digits), Some(b':' | b'-'))
}

/// The offset of the backslash, if `text` ends inside an escape.
fn escape_start(text: &[u8]) -> Option<usize> {
    let at = text.iter().rposition(|&byte| byte == b'\\')?;
    let is_first = text[..at].iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 0;
    let is_open = match &text[at + 1..] {
        [] => true,
        [b'u' | b'U' | b'x', digits @ ..] => {
            digits.len() < 9 && digits.iter().all(|&it| it.is_ascii_hexdigit() || it == b'{')
        }
        _ => false,
    };
    (is_first && is_open).then_some(at)
}
