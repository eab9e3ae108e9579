//! Puts together the error for a mistake: its kind, message, related place and suggestion.

use alloc::string::String;
use core::ops::Range;

use super::change::{Best, Change, Edit};
use super::history::SURE;
use super::host::Host;
use super::interpreter::{ANY_SITE, Step, Stop, Taking};
use super::lexical::Malformed;
use super::mistake::Mistake;
use super::openers::is_outdented;
use super::program::Sort;
use super::spelling::is_word;
use super::stack::Bracket;
use super::steps::Machine;
use super::wording::Wording;
use crate::error::{Details, Error, ErrorKind, excerpt, join};
use crate::feed::{END, Fault, Lexeme, NOTHING};

/// What a mistake is taken to be.
enum Diagnosis<'a> {
    /// A word is a misspelt keyword, which this edit puts right.
    Misspelt(&'a Edit),
    /// Some text begins as a token and does not end as one.
    Malformed(Malformed),
    /// The rule with this label must stand at this span, and another does.
    Misplaced(&'static str, Range<usize>),
    /// The text at this span parses in parentheses.
    LacksParentheses(Range<usize>),
    /// None of those.
    WrongToken,
}

/// The error at `lexeme`, with only its kind, its span and its cause. There is no `source` if an
/// outside lexer read the text.
pub fn error_at(source: Option<&[u8]>, lexeme: &Lexeme) -> Error {
    let fault = lexeme.fault.as_deref();
    let kind = match fault {
        Some(Fault::TooDeep) => ErrorKind::TooDeep,
        // An outside lexer's token that the grammar does not name is a token all the same.
        Some(Fault::Unknown) if source.is_none() => ErrorKind::UnexpectedToken,
        Some(_) => ErrorKind::InvalidToken,
        None if lexeme.token == END || source.is_some_and(|it| lexeme.span.start == it.len()) => {
            ErrorKind::UnexpectedEnd
        }
        None => ErrorKind::UnexpectedToken,
    };
    let span = if let Some(Fault::UnclosedMode { opener }) = fault { opener } else { &lexeme.span };
    let mut error = Error::new(kind, span.clone(), String::new());
    if let Some(Fault::Refused { cause, .. }) = fault {
        error.details_mut().source = Some(cause.clone());
    }
    error
}

impl Machine {
    /// The error for `mistake`, without the parts that need a search for a repair.
    pub(super) fn describe_briefly(&mut self, host: &mut Host<'_>, mistake: &Mistake) -> Error {
        let mut error = error_at(host.lexemes.source(), &mistake.lexeme);
        let details = error.details_mut();
        for &token in &mistake.expected {
            // Tokens may share a label.
            let name = self.program.name(token);
            if details.expected.last() != Some(&name) {
                details.expected.push(name);
            }
        }
        details.is_incomplete =
            details.kind != ErrorKind::TooDeep && self.is_incomplete(host, mistake);
        error
    }

    /// The error for `mistake`, which the `best` edit would repair.
    pub(super) fn describe(
        &mut self,
        host: &mut Host<'_>,
        mistake: &Mistake,
        best: Option<&Best>,
        wording: Wording,
    ) -> Error {
        let mut error = self.describe_briefly(host, mistake);
        let details = error.details_mut();
        let can_suggest = match self.diagnose(host, mistake, best) {
            Diagnosis::Misspelt(edit) => {
                details.main.text = self.misspelling(host, mistake, edit);
                true
            }
            Diagnosis::Malformed(malformed) => {
                details.main.text =
                    malformed.message(host.source(), self.program.name(malformed.token));
                relate_malformed(host, &mistake.lexeme, &malformed, details);
                false
            }
            Diagnosis::Misplaced(label, span) => {
                details.main.text =
                    join(&["expected ", label, ", found ", &excerpt(host.text(&span))]);
                details.relate(span, &[label, " must stand here"]);
                false
            }
            Diagnosis::LacksParentheses(span) => {
                details.main.text = self.message(host, mistake, None, wording);
                details.relate(span, &["this may need `(` and `)` around it"]);
                false
            }
            Diagnosis::WrongToken => {
                details.main.text = self.message(host, mistake, best, wording);
                details.closes_nothing = self.is_unmatched(mistake);
                self.relate_opener(host, mistake, best, details)
            }
        };
        if let Some(best) = best {
            if best.edit.change == Change::Shorten {
                relate_quote(host, &best.edit, details);
            } else if can_suggest {
                details.suggestion = self.suggestion(host, mistake, best).map(Into::into);
                details.reason = best.edit.change.reason();
            }
        }
        if let Some(Fault::UnclosedMode { .. }) = mistake.lexeme.fault.as_deref() {
            details.related = None;
        }
        error
    }

    fn diagnose<'a>(
        &mut self,
        host: &mut Host<'_>,
        mistake: &Mistake,
        best: Option<&'a Best>,
    ) -> Diagnosis<'a> {
        let sort = self.program.sort(mistake.lexeme.token);
        let clear = best.filter(|best| best.stands_out()).map(|best| &best.edit);
        if let Some(edit) = clear.filter(|it| it.change.respells() && is_word(host.text(&it.span)))
        {
            // A keyword in the wrong place is likelier to lack parentheses than to be a misspelt other one.
            let is_keyword = sort == Sort::Literal && edit.span == mistake.lexeme.span;
            let span = if is_keyword { self.parenthesised_before(host, mistake) } else { None };
            return span.map_or(Diagnosis::Misspelt(edit), Diagnosis::LacksParentheses);
        }
        let malformed = self.malformed(host, mistake);
        if let Some(malformed) =
            malformed.or_else(|| clear.is_none().then(|| self.perhaps_malformed(host, mistake))?)
        {
            return Diagnosis::Malformed(malformed);
        } else if let Some((label, span)) = self.misplaced_phrase(host, mistake, best) {
            return Diagnosis::Misplaced(label, span);
        }
        let is_doubtful = best.is_none_or(|best| {
            best.reach < SURE || best.edit.change >= Change::Replace && clear.is_none()
        });
        let span = if is_doubtful && sort != Sort::Closer {
            self.parenthesised_before(host, mistake)
        } else {
            None
        };
        span.map_or(Diagnosis::WrongToken, Diagnosis::LacksParentheses)
    }

    /// Points at the opener that lost its closer, if there is one. Gives whether the `best` edit
    /// may still be suggested.
    fn relate_opener(
        &mut self,
        host: &Host<'_>,
        mistake: &Mistake,
        best: Option<&Best>,
        details: &mut Details,
    ) -> bool {
        let Some((open, culprit)) = self.unclosed(host, mistake, best) else { return true };
        let closer = self.program.name(culprit.closer);
        details.relate(culprit.opener(), &["this is not closed by ", closer]);
        // A closer belongs where the indentation says, which may be far before the mistake.
        let belongs_earlier = open.start != culprit.start
            || is_outdented(host.source(), open, mistake.previous.start);
        !(belongs_earlier && best.is_some_and(|best| best.edit.change.inserts()))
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
        let is_left_at_line_end = || {
            !is_word(self.program.text(open.closer))
                && host.text(&(mistake.previous.end..found.span.start)).contains(&b'\n')
        };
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
                    || best.is_none() && is_left_at_line_end()
                    || is_outdented(host.source(), open, found.span.start)
            }
            _ => false,
        };
        is_open.then_some((open, culprit))
    }
}

/// Points at the opening quote of the string that `edit` ends early.
fn relate_quote(host: &Host<'_>, edit: &Edit, details: &mut Details) {
    let quote = host.text(&edit.span).iter().position(|byte| matches!(byte, b'"' | b'\'' | b'`'));
    let opener = edit.span.start..edit.span.start + quote.unwrap_or(0) + 1;
    details.relate(opener, &["this is not closed, and runs on to a later quote"]);
}

/// Points at the character that does not fit `malformed`, or else at its start, unless `lexeme` shows that.
fn relate_malformed(
    host: &Host<'_>,
    lexeme: &Lexeme,
    malformed: &Malformed,
    details: &mut Details,
) {
    let next = malformed.next_character(host.source());
    if next.start != lexeme.span.start && !matches!(host.text(&next), b"" | b"\n" | b"\r") {
        details.relate(next.clone(), &[&excerpt(host.text(&next)), " cannot come here"]);
    } else if malformed.span.start < lexeme.span.start {
        details.relate(malformed.span.start..lexeme.span.start, &["it begins here"]);
    }
}
