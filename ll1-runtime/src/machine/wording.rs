//! Words the message of a syntax error.

use alloc::string::String;
use alloc::vec::Vec;

use super::change::{Best, Change, Edit};
use super::history::SURE;
use super::host::Host;
use super::mistake::Mistake;
use super::openers::indentation;
use super::program::Sort;
use super::spelling::is_word;
use super::steps::Machine;
use super::summary::{MAX_NAMES, summarise};
use crate::error::{excerpt, join};
use crate::feed::{Lexeme, NOTHING};

/// The length that a message is kept to where that is possible.
const WIDTH: usize = 80;

/// The room for a list of tokens in a message that says more than what was expected.
const SHORT_LIST: usize = 32;

/// What a message says of a repair.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wording {
    /// What was expected, since the parse ends here.
    Expected,
    /// What was assumed, if that is clear.
    Assumed,
}

impl Machine {
    /// Says what the fault is, or what the `best` edit is, or else what was expected.
    pub(super) fn message(
        &mut self,
        host: &mut Host<'_>,
        mistake: &Mistake,
        best: Option<&Best>,
        wording: Wording,
    ) -> String {
        let found = self.found(host, &mistake.lexeme);
        let special = match mistake.lexeme.fault.as_deref() {
            Some(fault) => self.fault_message(host, fault, &found),
            None if self.program.sort(mistake.lexeme.token) == Sort::Indent => {
                Some("unexpected indentation".into())
            }
            None => best.and_then(|best| {
                let assumed = (wording == Wording::Assumed).then_some(best);
                let assumption = assumed.and_then(|best| self.assumption(mistake, best, &found));
                assumption.or_else(|| self.adjacent_operands(host, mistake, best, &found))
            }),
        };
        if let Some(message) = special {
            return message;
        }
        let room = (WIDTH - "expected , found ".len()).saturating_sub(found.chars().count());
        let room = room.max(SHORT_LIST);
        match summarise(&mut self.interpreter, &mistake.states, &mistake.expected, room) {
            (_, 0) => unexpected(&found, &[]),
            (_, 3..)
                if mistake.expected.len() > MAX_NAMES
                    && self.interpreter.stacks.bracket(mistake.states[0].top).is_none()
                    && self.is_unmatched(mistake) =>
            {
                unexpected(&found, &[", which closes nothing"])
            }
            (expected, _) => join(&["expected ", &expected, ", found ", &found]),
        }
    }

    /// Names the keyword that `edit` puts in the place of a word.
    pub(super) fn misspelling(&self, host: &Host<'_>, mistake: &Mistake, edit: &Edit) -> String {
        let (typed, meant) =
            (excerpt(host.text(&edit.span)), excerpt(self.program.text(edit.token)));
        if edit.span.end <= mistake.lexeme.span.start {
            let found = self.found(host, &mistake.lexeme);
            unexpected(&found, &[" after ", &typed, "; did you mean ", &meant, "?"])
        } else {
            unexpected(&typed, &["; did you mean ", &meant, "?"])
        }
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

    /// Where any of several tokens could go before the mistake, as in `[1 2]` or `print "a"`, says
    /// so if one is a list's separator, or if parentheses would do as well.
    fn adjacent_operands(
        &mut self,
        host: &mut Host<'_>,
        mistake: &Mistake,
        best: &Best,
        found: &str,
    ) -> Option<String> {
        let previous = host.text(&mistake.previous);
        if best.edit.change != Change::Insert
            || best.tokens.len() < 2
            || best.reach < SURE
            || previous.is_empty()
        {
            return None;
        }
        // A word that begins its line may be a command, whose arguments lack their parentheses.
        let start = mistake.previous.start;
        let is_command = is_word(previous)
            && indentation(host.source(), start).is_some_and(|line| line.0 == start);
        let (previous, program) = (excerpt(previous), self.program);
        let is_separator = |token| matches!(program.text(token), b"," | b";" | b"\n");
        let mut others: Vec<u16> = best.tokens.clone();
        others.retain(|&token| !is_separator(token) && program.sort(token) != Sort::Other);
        let (others, count @ 1..) =
            summarise(&mut self.interpreter, &mistake.states, &others, SHORT_LIST)
        else {
            return None;
        };

        let bracket = self.interpreter.stacks.bracket(mistake.states[0].top);
        let is_in_list = bracket.is_some_and(|it| !is_word(program.text(it.closer)));
        let message = if is_in_list && best.tokens.iter().any(|&it| program.text(it) == b",") {
            let link = if count == 1 { " or " } else { ", " };
            join(&["expected `,`", link, &others, " after ", &previous, ", found ", found])
        } else if is_command {
            let span = self.parenthesised_from(host, mistake)?;
            let inside = excerpt(host.text(&span));
            join(&["expected `(` and `)` around ", &inside, ", or ", &others, " before it"])
        } else {
            return None;
        };
        (message.chars().count() <= WIDTH).then_some(message)
    }

    /// Says what the `best` edit assumes, if that can be said in a few words.
    fn assumption(&mut self, mistake: &Mistake, best: &Best, found: &str) -> Option<String> {
        let edit = &best.edit;
        if edit.change == Change::DeleteTrailing {
            let separator = excerpt(self.program.text(self.history.recent.back()?.token));
            return Some(join(&["trailing ", &separator, " before ", found]));
        } else if best.has_rival
            || edit.change <= Change::Shorten
            || edit.change == Change::CloseEarlier
            || !edit.change.inserts() && edit.span != mistake.lexeme.span
        {
            return None;
        } else if edit.token == NOTHING {
            return Some(unexpected(found, &[", assumed to be one too many"]));
        }
        let tokens =
            match summarise(&mut self.interpreter, &mistake.states, &best.tokens, SHORT_LIST) {
                _ if best.tokens.len() == 1 && self.program.sort(edit.token) != Sort::Other => {
                    self.program.phrase(edit.token).into()
                }
                (text, 1..=3) => text,
                _ => return None,
            };
        if edit.change.inserts() {
            Some(join(&["missing ", &tokens, " before ", found]))
        } else {
            best.stands_out().then(|| unexpected(found, &[", assumed to mean ", &tokens]))
        }
    }
}

/// Puts "unexpected" in the place of any article before `found`, and the `rest` after it.
fn unexpected(found: &str, rest: &[&str]) -> String {
    let found = found.strip_prefix("a ").or(found.strip_prefix("an ")).unwrap_or(found);
    join(&["unexpected ", found, &join(rest)])
}
