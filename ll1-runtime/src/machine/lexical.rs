//! Explains text that is no token.

use alloc::format;
use alloc::string::{String, ToString};
use core::ops::Range;

use super::host::Host;
use super::mistake::Mistake;
use super::spelling::is_word_byte;
use super::steps::Machine;
use crate::error::excerpt;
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
    /// example `1.` is cut as `1` and `.`, and an unclosed `/*` as `/` and `*`.
    pub(super) fn split_token(&mut self, host: &Host<'_>, mistake: &Mistake) -> Option<Malformed> {
        let (source, second) = (host.source(), &mistake.lexeme.span);
        let first = self.history.recent.back().filter(|it| it.span.end == second.start)?.clone();
        if first.span.is_empty() || second.is_empty() || source.is_empty() {
            return None;
        }
        let (mut cursor, mut token) = (first.before.cursor, first.token);
        cursor.at = first.span.start;
        if has_leading_zero(&source[cursor.at..])
            && first.span.len() == 1
            && self.program.text(token).is_empty()
        {
            return Some(Malformed::to_end_of_word(
                token,
                source,
                cursor.at..second.end,
                second.start,
            ));
        }
        // A binary search for the longest text that is the start of an acceptable pattern.
        let (mut stopped, mut too_far) = (second.start, source.len() + 1);
        while stopped + 1 < too_far {
            let end = stopped + (too_far - stopped) / 2;
            let is_wanted = &mut |other, _| {
                let is_wanted = self.program.text(other).is_empty()
                    && self.is_acceptable(&[first.before.state], other);
                token = if is_wanted { other } else { token };
                is_wanted
            };
            if host.lexemes.could_become(&cursor, end, &[], is_wanted) {
                stopped = end
            } else {
                too_far = end
            }
        }
        (stopped > second.start)
            .then(|| Malformed::to_end_of_word(token, source, cursor.at..second.end, stopped))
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
            Fault::NothingToPop => [found, " closes nothing"].concat(),
            Fault::UnclosedMode { opener } => excerpt(host.text(opener)) + " is never closed",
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
                [name, " cannot have a leading zero, as ", &all, " has"].concat()
            }
            (None, _) if has_delimiters => {
                [&all, " begins ", name, ", which is never closed"].concat()
            }
            (None, _) => [&all, " begins ", name, ", but the input ends too early"].concat(),
            (Some(b'\n' | b'\r'), _) if has_delimiters => {
                [&all, " begins ", name, ", which is not closed on its line"].concat()
            }
            (Some(b'\n' | b'\r'), _) => {
                [&all, " begins ", name, ", but the line ends too early"].concat()
            }
            (Some(_), Some(at)) if has_delimiters => {
                ["invalid escape ", &excerpt(&source[self.span.start + at..next.end]), " in ", name]
                    .concat()
            }
            (Some(_), _) if has_delimiters => [&quoted, " cannot come here in ", name].concat(),
            _ => [&shown, " begins ", name, ", but ", &quoted, " cannot come next"].concat(),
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
