//! Words the machine's errors.

use alloc::format;
use alloc::string::{String, ToString};
use core::ops::Range;

use super::edits::{Best, Change};
use super::host::Host;
use super::interpreter::{ANY_SITE, Step, Stop, Taking};
use super::mistake::Mistake;
use super::openers::is_outdented;
use super::program::Sort;
use super::spelling::is_word;
use super::stack::Bracket;
use super::steps::Machine;
use super::summary::{in_order, summarise};
use crate::error::{Error, ErrorKind, excerpt};
use crate::feed::{END, Fault, NOTHING};

/// The length that a message is kept to where that is possible.
const WIDTH: usize = 80;

/// What a message says of a repair.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wording {
    /// What was expected, since the parse ends here.
    Expected,
    /// What was assumed, if that is clear.
    Assumed,
}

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

    /// The error for `mistake`, which the `best` edit would repair.
    pub(super) fn describe(
        &mut self,
        host: &mut Host<'_>,
        mistake: &Mistake,
        best: Option<&Best>,
        wording: Wording,
    ) -> Error {
        let (lexeme, program) = (&mistake.lexeme, self.program);
        let text = host.text(&lexeme.span);
        let is_line_break = lexeme.fault.is_none()
            && program.sort(lexeme.token) == Sort::Other
            && text.trim_ascii().is_empty();
        let found = if text.is_empty() || is_line_break {
            program.name(lexeme.token).into()
        } else {
            excerpt(text)
        };
        let mut unclosed = self.unclosed(host, mistake, best);
        // A closer belongs where the indentation says, which may be far before the mistake.
        let is_misplaced = unclosed.is_some_and(|(open, culprit)| {
            open.start != culprit.start || is_outdented(host.source(), open, mistake.previous.start)
        });
        let suggestion = best.filter(|best| !(is_misplaced && best.edit.change.inserts()));
        let suggestion = suggestion.and_then(|best| self.suggestion(host, mistake, best));
        let keyword = best
            .filter(|best| best.stands_out() && best.edit.change.respells())
            .map(|best| &best.edit);
        let keyword = keyword.filter(|edit| is_word(host.text(&edit.span)));

        let is_text = host.lexemes.source().is_some();
        let fault =
            lexeme.fault.as_deref().filter(|fault| is_text || !matches!(fault, Fault::Unknown));
        let kind = match fault {
            Some(Fault::TooDeep) => ErrorKind::TooDeep,
            Some(_) => ErrorKind::InvalidToken,
            None if lexeme.token == END || is_text && lexeme.span.start == host.source().len() => {
                ErrorKind::UnexpectedEnd
            }
            None => ErrorKind::UnexpectedToken,
        };
        let assumed = best.filter(|_| wording == Wording::Assumed && fault.is_none());
        let message = if let Some(edit) = keyword {
            let (typed, meant) =
                (excerpt(host.text(&edit.span)), excerpt(program.text(edit.token)));
            if edit.span.end > lexeme.span.start {
                format!("unexpected {typed}; did you mean {meant}?")
            } else {
                format!("unexpected {found} after {typed}; did you mean {meant}?")
            }
        } else if let Some(message) =
            fault.and_then(|fault| self.fault_message(host, fault, &lexeme.span, &found))
        {
            message
        } else if let Some(message) =
            assumed.and_then(|best| self.assumption(mistake, best, &found))
        {
            message
        } else if mistake.expected.is_empty() {
            format!("unexpected {found}")
        } else {
            let room =
                (WIDTH - "expected , found ".len()).saturating_sub(found.chars().count()).max(32);
            let (expected, _) =
                summarise(&mut self.interpreter, &mistake.states, &mistake.expected, room);
            format!("expected {expected}, found {found}")
        };

        let mut error = Error::new(kind, lexeme.span.clone(), message);
        let details = error.details_mut();
        details.expected =
            in_order(program, mistake.expected.iter().map(|&token| program.name(token)));
        details.is_incomplete = kind != ErrorKind::TooDeep && self.is_incomplete(host, mistake);
        match fault {
            Some(Fault::Refused { cause, .. }) => details.source = Some(cause.clone()),
            Some(Fault::UnclosedMode { opener }) => {
                (details.main.span, unclosed) = (opener.clone(), None)
            }
            Some(&Fault::Malformed { token, stopped })
                if program.sort(token) != Sort::Literal && program.sort(token) != Sort::Closer =>
            {
                let character = character_at(host.source(), stopped);
                if !character.is_empty() {
                    let remark = format!("{} cannot come here", excerpt(host.text(&character)));
                    details.relate(character, remark);
                }
                unclosed = None;
            }
            _ => {}
        }
        if let Some(edit) =
            best.map(|best| &best.edit).filter(|edit| edit.change == Change::Shorten)
        {
            let quote =
                host.text(&edit.span).iter().position(|byte| b"\"'`".contains(byte)).unwrap_or(0);
            details.relate(
                edit.span.start..edit.span.start + quote + 1,
                "this is not closed, and runs on to a later quote".into(),
            );
        } else if let Some((_, culprit)) = unclosed.filter(|_| keyword.is_none()) {
            details.relate(
                culprit.opener(),
                format!("this is not closed by {}", program.name(culprit.closer)),
            );
        }
        if let Some((span, text)) = suggestion {
            details.suggest(span, text);
        }
        error
    }

    /// Says what the `best` edit assumes, if that can be said in a few words.
    fn assumption(&mut self, mistake: &Mistake, best: &Best, found: &str) -> Option<String> {
        let edit = &best.edit;
        if best.has_rival
            || edit.change <= Change::Shorten
            || !edit.change.inserts() && edit.span != mistake.lexeme.span
        {
            return None;
        } else if edit.token == NOTHING {
            return Some(format!("unexpected {found}, assumed to be one too many"));
        }
        let tokens = match summarise(&mut self.interpreter, &mistake.states, &best.tokens, 32) {
            _ if best.tokens.len() == 1 && self.program.sort(edit.token) != Sort::Other => {
                self.program.name(edit.token).into()
            }
            (text, 1..=3) => text,
            _ => return None,
        };
        if edit.change.inserts() {
            Some(format!("missing {tokens} before {found}"))
        } else {
            best.stands_out().then(|| format!("unexpected {found}, assumed to mean {tokens}"))
        }
    }

    /// The message for text that is no token, unless it is best to say what was expected.
    fn fault_message(
        &self,
        host: &Host<'_>,
        fault: &Fault,
        span: &Range<usize>,
        found: &str,
    ) -> Option<String> {
        Some(match fault {
            &Fault::Malformed { token, stopped }
                if matches!(self.program.sort(token), Sort::Other | Sort::Skipped) =>
            {
                malformed_message(
                    host.source(),
                    span.start..stopped,
                    self.program.name(token),
                    found,
                )
            }
            Fault::Unknown | Fault::Malformed { .. } => return None,
            Fault::Refused { cause, .. } => cause.get().to_string(),
            Fault::NothingToPop => format!("{found} closes nothing"),
            Fault::UnclosedMode { opener } => {
                format!("{} is never closed", excerpt(host.text(opener)))
            }
            Fault::TooDeep => self.depth_message(),
            Fault::MixedIndentation => {
                "this line's indentation mixes tabs and spaces unlike the lines above".into()
            }
            Fault::UnknownIndentation => "this line's indentation matches no outer level".into(),
        })
    }

    fn depth_message(&self) -> String {
        format!("nesting is deeper than the limit of {} levels", self.limits.depth)
    }

    /// If it looks as if the innermost bracket was left open: that, and the opener to blame.
    fn unclosed(
        &mut self,
        host: &Host<'_>,
        mistake: &Mistake,
        best: Option<&Best>,
    ) -> Option<(Bracket, Bracket)> {
        // Brackets begin and end only after their tokens have been taken.
        let mut state = mistake.states[0];
        let step = &mut Step {
            site: ANY_SITE,
            previous: mistake.previous.clone(),
            ..Step::new(NOTHING, Taking::Anyhow)
        };
        while let Stop::Reported(..) = self.interpreter.run(&mut state, step) {}
        let open = self.interpreter.stacks.bracket(state.top).filter(|open| open.length > 0)?;
        let (culprit, found) = (self.openers.culprit(open), &mistake.lexeme);
        let is_open = match best {
            _ if found.token == END
                || found.span.start == host.source().len() && found.span.start > 0 =>
            {
                true
            }
            Some(best) if best.tokens.contains(&open.closer) => true,
            Some(best) if best.stands_out() && best.reach == usize::MAX => false,
            _ if mistake.expected.contains(&open.closer) => {
                self.program.sort(found.token) == Sort::Closer
                    || culprit.start != open.start
                    || is_outdented(host.source(), open, found.span.start)
            }
            _ => false,
        };
        is_open.then_some((open, culprit))
    }
}

/// The message for a token called `name`, whose text `found` fits its pattern only within `good`.
fn malformed_message(source: &[u8], good: Range<usize>, name: &str, found: &str) -> String {
    let text = source.get(good.clone()).unwrap_or_default();
    let has_delimiters =
        text.iter().take(3).any(|byte| b"\"'`([{<".contains(byte)) || text.starts_with(b"/");
    let character = character_at(source, good.end);
    // The last backslash, unless it is the second of two or too far back to begin an escape.
    let escape = text.iter().rposition(|&byte| byte == b'\\').filter(|&at| {
        let is_first = text[..at].iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 0;
        let begun = &text[at + 1..];
        is_first
            && (begun.is_empty()
                || b"uUx".contains(&begun[0])
                    && begun.len() < 10
                    && begun[1..].iter().all(|it| it.is_ascii_hexdigit() || *it == b'{'))
    });
    match (source.get(good.end), escape) {
        (None, _) if has_delimiters => format!("{found} begins {name}, which is never closed"),
        (None, _) => format!("{found} begins {name}, but the input ends too early"),
        (Some(b'\n' | b'\r'), _) if has_delimiters => {
            format!("{found} begins {name}, which is not closed on its line")
        }
        (Some(_), Some(at)) if has_delimiters => {
            format!("invalid escape {} in {name}", excerpt(&source[good.start + at..character.end]))
        }
        (Some(_), _) if has_delimiters => {
            format!("{} cannot come here in {name}", excerpt(&source[character]))
        }
        _ => format!(
            "{} begins {name}, but {} cannot come next",
            excerpt(text),
            excerpt(&source[character])
        ),
    }
}

/// The bytes of the character at `at`, which are none at the end of `source`.
fn character_at(source: &[u8], at: usize) -> Range<usize> {
    let rest = source.get(at..).unwrap_or_default();
    at..at + crate::lines::characters(rest).next().map_or(0, |character| character.len())
}
