//! Chooses between contextual tokens and the others.

use super::automaton::{CHECKPOINT, Found};
use super::generated::{Features, Match};
use super::reader::{Cut, Piece, Reader};
use super::tables::NONE;
use crate::cursor::Cursor;
use crate::feed::CanCome;

impl Reader<'_> {
    /// The longest match at `cursor` among the contextual tokens that can come next, or that would
    /// be skipped there.
    pub(super) fn best_contextual(
        &mut self,
        cursor: &Cursor,
        can_come: CanCome<'_>,
    ) -> Option<Found> {
        let (tables, mode) = (self.automaton.tables, self.mode(cursor));
        let mut best: Option<Found> = None;
        for contextual in tables.contextual {
            let rule = tables.rule(contextual.rule);
            if rule.mode == mode
                && self.automaton.may_match(contextual.start, cursor.at)
                && (self.is_hidden(cursor, rule.token) || can_come(rule.token))
            {
                let found = self.automaton.attempt(contextual.start, cursor.at);
                best = found.filter(|found| best.is_none_or(|best| found.1 > best.1)).or(best);
            }
        }
        best
    }

    /// The piece at `cursor`, where the best contextual token is `rule` and matches up to `end`.
    pub(super) fn compare<F: Features>(
        &mut self,
        cursor: &mut Cursor,
        (rule, end): Found,
        can_come: CanCome<'_>,
    ) -> Cut {
        let (tables, at, mode) = (self.automaton.tables, cursor.at, self.mode(cursor));
        let end = self.lengthen(rule, at..end)?;
        // Generated code does not name the rule of a token that only matches.
        let (rival, token, matched, is_skip) = match self.find::<F>(cursor) {
            Match::Token(token, end) => (NONE, token, end, false),
            Match::Skip(token, end) => (NONE, token, end, true),
            found => {
                let found = match found {
                    Match::Rule(rival, end) => Some((rival, end)),
                    _ => self.automaton.attempt(mode, at),
                };
                let Some((rival, matched)) = found else {
                    return self.accept(cursor, rule, at..end);
                };
                (rival, self.token_of(rival, at..matched), matched, tables.rule(rival).skip)
            }
        };
        let is_skipped = is_skip || self.is_hidden(cursor, token);
        if is_skipped || can_come(token) {
            let rival_end =
                if rival == NONE { matched } else { self.lengthen(rival, at..matched)? };
            // The rules are in order of priority.
            let earlier = &tables.rules[..usize::from(rule)];
            let wins_tie =
                || !is_skipped && earlier.iter().any(|it| it.token == token && it.mode == mode);
            if rival_end > end || rival_end == end && wins_tie() {
                return match rival {
                    NONE => Ok(Piece::new(token, rival_end, is_skip)),
                    _ => self.accept(cursor, rival, at..rival_end),
                };
            }
        } else if matched > end + CHECKPOINT {
            self.automaton.remember_match(mode, at);
        }
        self.accept(cursor, rule, at..end)
    }
}
