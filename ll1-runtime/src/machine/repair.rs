//! Gets the machine going again after an error: by one edit if one will do, else in panic mode.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::race::{IN_STEP, SURE};
use super::report::Reading;
use super::state::{State, Taking};
use super::{Assumed, Event, Host, Lead, Machine, Op, Sort};
use crate::error::ErrorKind;
use crate::feed::END;

/// What earlier repairs did.
#[derive(Default)]
pub struct History {
    /// How many more tokens must be taken before a syntax error is reported again.
    quiet: usize,
    /// How often recovery has run since a token of the input was taken.
    attempts: usize,
    /// How many tokens have been taken since the last repair.
    since: usize,
    /// How many repairs in a row were soon followed by another.
    streak: usize,
    /// Where each repair began, in order.
    starts: Vec<usize>,
    /// The token last taken.
    previous: u16,
}

impl History {
    pub fn took(&mut self, token: u16, is_real: bool) {
        if is_real {
            self.since += 1;
            (self.quiet, self.attempts, self.previous) = (self.quiet.saturating_sub(1), 0, token);
        }
    }

    fn repaired(&mut self, start: usize) {
        self.streak =
            if self.since < SURE && !self.starts.is_empty() { self.streak + 1 } else { 0 };
        self.starts.push(start);
        (self.quiet, self.since, self.attempts) = (IN_STEP - 1, 0, self.attempts + 1);
    }

    /// Whether a syntax error here would be a new one, rather than follow from the last.
    pub fn is_in_step(&self) -> bool {
        self.quiet == 0
    }

    /// Whether errors come so thick that the parser is probably in the wrong construct.
    pub fn is_floundering(&self) -> bool {
        self.streak > 0 && self.since < SURE
    }

    /// Whether something in `span` was repaired.
    pub fn touches(&self, span: &Range<usize>) -> bool {
        let first = self.starts.partition_point(|&start| start < span.start);
        self.starts.get(first).is_some_and(|&start| start < span.end)
    }
}

/// A change of one token.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Edit {
    Insert(u16),
    Delete,
    Replace(u16),
}

/// The best edit.
struct Phrase {
    edit: Edit,
    /// Every token that does as well in the same kind of edit.
    tokens: Vec<u16>,
    /// How far ahead the next error is, if it is near.
    fails_at: Option<usize>,
}

impl Machine {
    /// Reports that the lookahead cannot come here, and repairs the input.
    ///
    /// If generated code found the error, `site` is the decision that it has come to, or
    /// [`NOWHERE`](super::NOWHERE) if it could go no further. The repair must then start there too.
    pub fn recover(&mut self, host: &mut dyn Host, site: Option<u32>) {
        let finding = self.finding(host);
        let lexeme = self.queue.get(host, 0);
        let (is_invalid, start, is_first_try) =
            (lexeme.fault.is_some(), lexeme.span.start, self.history.attempts == 0);
        // Generated code may already have decided for a malformed token, on its first byte. It
        // does so straight after another repair too.
        let meant = self.queue.meant(host, 0).filter(|_| is_invalid);
        let meant = meant.filter(|&token| self.takes_at(self.state.pc, token, Taking::Anyhow));
        if let Some(site) = site.filter(|_| meant.is_none()) {
            self.go_to(host, site);
        }
        (self.assumed, self.vetted) = (None, false);
        let mut phrase = match meant {
            Some(token) => {
                Some(Phrase { edit: Edit::Replace(token), tokens: vec![token], fails_at: None })
            }
            None if is_first_try => self.best_edit(host),
            None => None,
        };
        let rival = phrase
            .as_ref()
            .and_then(|phrase| phrase.fails_at)
            .and_then(|limit| self.outrun(host, limit));
        phrase = phrase.filter(|_| rival.is_none());

        if self.history.is_in_step() || is_invalid && is_first_try {
            let reading = phrase.as_ref().map_or(Reading::Unknown, |phrase| match phrase.edit {
                Edit::Insert(_) => Reading::Missing(&phrase.tokens),
                Edit::Delete => Reading::Extra,
                Edit::Replace(_) => Reading::Instead(&phrase.tokens),
            });
            let error = self.describe(host, finding, reading);
            let is_fatal = error.kind() == ErrorKind::TooDeep;
            self.report(error);
            self.halted |= is_fatal;
        }
        match (phrase, rival) {
            _ if self.halted => return,
            (Some(phrase), _) => {
                self.apply(host, phrase.edit, is_invalid || phrase.tokens.len() > 1)
            }
            (None, Some(rival)) => self.resume(host, rival),
            // Trials cannot run conditions, so a repair can fail. In the end a token has to go.
            (None, None) => self.panic(host, self.history.attempts > 1),
        }
        self.history.repaired(start);
    }

    /// Makes the moves that generated code has made since the last token.
    fn go_to(&mut self, host: &mut dyn Host, wanted: u32) {
        while !matches!(self.program.op(self.state.pc), Op::Decide { site, .. } if site == wanted) {
            match self.step(host, Lead::Parser) {
                Event::Moved => {}
                Event::Stuck => return,
                Event::Took | Event::Ended => return self.lose_step(host),
            }
        }
    }

    fn apply(&mut self, host: &mut dyn Host, edit: Edit, is_guess: bool) {
        if !matches!(edit, Edit::Insert(_)) {
            self.queue.pop(host, false);
        }
        if let Edit::Insert(token) | Edit::Replace(token) = edit {
            self.assumed = Some(Assumed { token, is_guess });
        }
    }

    /// The edit after which parsing goes furthest, if that is far enough.
    fn best_edit(&mut self, host: &mut dyn Host) -> Option<Phrase> {
        let found = self.queue.get(host, 0).token;
        let here = [self.state.fork()];
        let mut edits: Vec<(Edit, Vec<State>)> = Vec::new();
        for token in
            self.trial().expected(&here).into_iter().filter(|&token| token != END && token != found)
        {
            let after = self.trial().after(&here, token);
            edits.push((Edit::Insert(token), self.trial().after(&after, found)));
            edits.extend((found != END).then_some((Edit::Replace(token), after)));
        }
        edits.extend((found != END).then(|| (Edit::Delete, here.to_vec())));
        let (winners, reach) = if found == END {
            ((0..edits.len()).filter(|&index| !edits[index].1.is_empty()).collect(), usize::MAX)
        } else {
            self.race(host, edits.iter().map(|(_, states)| &states[..]), 1)
        };
        if reach < IN_STEP {
            return None;
        }
        let (mut inserted, mut deletes, mut replacing) = (Vec::new(), false, Vec::new());
        for winner in winners {
            match edits[winner].0 {
                Edit::Insert(token) => inserted.push(token),
                Edit::Delete => deletes = true,
                Edit::Replace(token) => replacing.push(token),
            }
        }
        // An insertion loses nothing, so it wins a tie, unless the token is doubled.
        let is_doubled = found == self.history.previous && self.program.sort(found) != Sort::Other;
        let (edit, tokens) = match inserted.first() {
            Some(&token) if !(deletes && is_doubled) => (Edit::Insert(token), inserted),
            _ if deletes => (Edit::Delete, Vec::new()),
            _ => (Edit::Replace(*replacing.first()?), replacing),
        };
        Some(Phrase { edit, tokens, fails_at: (reach < SURE).then_some(reach) })
    }
}
