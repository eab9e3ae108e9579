//! Words the machine's errors.

use alloc::format;
use alloc::string::String;

use super::edits::{Best, Change};
use super::host::Host;
use super::interpreter::{ANY_SITE, Step, Stop, Taking};
use super::mistake::Mistake;
use super::openers::is_outdented;
use super::program::Sort;
use super::spelling::is_word;
use super::stack::Bracket;
use super::steps::Machine;
use super::summary::{MAX_NAMES, summarise};
use crate::error::{Error, ErrorKind, excerpt};
use crate::feed::{END, Fault, Lexeme, NOTHING};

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
        let kind = kind(host, lexeme);
        let mut error = Error::new(kind, lexeme.span.clone(), String::new());
        let details = error.details_mut();
        for &token in &mistake.expected {
            // Tokens may share a label.
            if details.expected.last() != Some(&program.name(token)) {
                details.expected.push(program.name(token));
            }
        }
        details.is_incomplete = kind != ErrorKind::TooDeep && self.is_incomplete(host, mistake);

        let keyword = best.filter(|best| best.stands_out() && best.edit.change.respells());
        let keyword = keyword.map(|best| &best.edit).filter(|edit| is_word(host.text(&edit.span)));
        let malformed = if keyword.is_none() { self.malformed(host, mistake) } else { None };
        let mut can_suggest = malformed.is_none();
        if let Some(edit) =
            best.map(|best| &best.edit).filter(|edit| edit.change == Change::Shorten)
        {
            let quote = host.text(&edit.span).iter().position(|byte| b"\"'`".contains(byte));
            let opener = edit.span.start..edit.span.start + quote.unwrap_or(0) + 1;
            details.relate(opener, "this is not closed, and runs on to a later quote".into());
        } else if let Some(malformed) = &malformed {
            let next = malformed.next_character(host.source());
            if next.start != lexeme.span.start && !matches!(host.text(&next), b"" | b"\n" | b"\r") {
                details.relate(next.clone(), excerpt(host.text(&next)) + " cannot come here");
            } else if malformed.span.start < lexeme.span.start {
                details.relate(malformed.span.start..lexeme.span.start, "it begins here".into());
            }
        } else if let Some((open, culprit)) =
            self.unclosed(host, mistake, best).filter(|_| keyword.is_none())
        {
            details.relate(
                culprit.opener(),
                ["this is not closed by ", program.name(culprit.closer)].concat(),
            );
            // A closer belongs where the indentation says, which may be far before the mistake.
            let belongs_earlier = open.start != culprit.start
                || is_outdented(host.source(), open, mistake.previous.start);
            can_suggest = !(belongs_earlier && best.is_some_and(|best| best.edit.change.inserts()));
        }
        if let Some((span, text)) =
            best.filter(|_| can_suggest).and_then(|best| self.suggestion(host, mistake, best))
        {
            details.suggest(span, text);
        }
        match lexeme.fault.as_deref() {
            Some(Fault::Refused { cause, .. }) => details.source = Some(cause.clone()),
            Some(Fault::UnclosedMode { opener }) => {
                (details.main.span, details.related) = (opener.clone(), None)
            }
            _ => {}
        }
        details.main.text = match (keyword, malformed) {
            (Some(edit), _) => {
                let (typed, meant) =
                    (excerpt(host.text(&edit.span)), excerpt(program.text(edit.token)));
                let is_earlier = edit.span.end <= lexeme.span.start;
                let found =
                    if is_earlier { self.found(host, lexeme) + " after " } else { String::new() };
                [unexpected(&found).as_str(), &typed, "; did you mean ", &meant, "?"].concat()
            }
            (_, Some(malformed)) => malformed.message(host.source(), program.name(malformed.token)),
            _ => self.message(host, mistake, best.filter(|_| wording == Wording::Assumed)),
        };
        error
    }

    /// What a message calls `lexeme`.
    fn found(&self, host: &Host<'_>, lexeme: &Lexeme) -> String {
        let text = host.text(&lexeme.span);
        let is_blank = lexeme.fault.is_none() && text.trim_ascii().is_empty();
        if text.is_empty() || is_blank {
            self.program.phrase(lexeme.token).into()
        } else {
            excerpt(text)
        }
    }

    /// Says what the fault is, or what the `assumed` edit is, or else what was expected.
    fn message(&mut self, host: &Host<'_>, mistake: &Mistake, assumed: Option<&Best>) -> String {
        let found = self.found(host, &mistake.lexeme);
        let special = match mistake.lexeme.fault.as_deref() {
            Some(fault) => self.fault_message(host, fault, &found),
            None if self.program.sort(mistake.lexeme.token) == Sort::Indent => {
                Some("unexpected indentation".into())
            }
            None => assumed.and_then(|best| self.assumption(mistake, best, &found)),
        };
        if let Some(message) = special {
            return message;
        }
        let room =
            (WIDTH - "expected , found ".len()).saturating_sub(found.chars().count()).max(32);
        match summarise(&mut self.interpreter, &mistake.states, &mistake.expected, room) {
            (_, 0) => unexpected(&found),
            (_, 3..)
                if mistake.expected.len() > MAX_NAMES
                    && self.interpreter.stacks.bracket(mistake.states[0].top).is_none()
                    && self.is_unmatched(mistake) =>
            {
                unexpected(&found) + ", which closes nothing"
            }
            (expected, _) => ["expected ", &expected, ", found ", &found].concat(),
        }
    }

    /// Says what the `best` edit assumes, if that can be said in a few words.
    fn assumption(&mut self, mistake: &Mistake, best: &Best, found: &str) -> Option<String> {
        let edit = &best.edit;
        if edit.change == Change::DeleteTrailing {
            return Some(
                [
                    "trailing ",
                    &excerpt(self.program.text(self.history.recent.back()?.token)),
                    " before ",
                    found,
                ]
                .concat(),
            );
        } else if best.has_rival
            || edit.change <= Change::Shorten
            || !edit.change.inserts() && edit.span != mistake.lexeme.span
        {
            return None;
        } else if edit.token == NOTHING {
            return Some(unexpected(found) + ", assumed to be one too many");
        }
        let tokens = match summarise(&mut self.interpreter, &mistake.states, &best.tokens, 32) {
            _ if best.tokens.len() == 1 && self.program.sort(edit.token) != Sort::Other => {
                self.program.phrase(edit.token).into()
            }
            (text, 1..=3) => text,
            _ => return None,
        };
        if edit.change.inserts() {
            Some(["missing ", &tokens, " before ", found].concat())
        } else {
            best.stands_out().then(|| unexpected(found) + ", assumed to mean " + &tokens)
        }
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

/// Puts "unexpected" in the place of any article before `found`.
fn unexpected(found: &str) -> String {
    ["unexpected ", found.strip_prefix("a ").or(found.strip_prefix("an ")).unwrap_or(found)]
        .concat()
}

/// The kind of the error at `lexeme`.
fn kind(host: &Host<'_>, lexeme: &Lexeme) -> ErrorKind {
    let source = host.lexemes.source();
    match lexeme.fault.as_deref() {
        Some(Fault::TooDeep) => ErrorKind::TooDeep,
        // An outside lexer's token that the grammar does not name is a token all the same.
        Some(Fault::Unknown) if source.is_none() => ErrorKind::UnexpectedToken,
        Some(_) => ErrorKind::InvalidToken,
        None if lexeme.token == END || source.is_some_and(|it| lexeme.span.start == it.len()) => {
            ErrorKind::UnexpectedEnd
        }
        None => ErrorKind::UnexpectedToken,
    }
}
