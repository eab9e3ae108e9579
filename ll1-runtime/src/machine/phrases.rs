//! Finds mistakes that cover several tokens: a phrase of the wrong sort, and one that lacks parentheses.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::change::{Best, Change};
use super::history::{IN_STEP, SURE, Taken};
use super::host::Host;
use super::interpreter::{State, Taking};
use super::mistake::Mistake;
use super::program::Label;
use super::race::{Runner, race};
use super::steps::Machine;
use crate::cursor::Cursor;
use crate::feed::{END, Lexeme};

/// The most tokens in a phrase.
const MAX_PHRASE: usize = 24;

impl Machine {
    /// A labelled rule, and text in its place that is some other labelled rule, if the input goes on
    /// well after that text. In Python's `f() = 1`, an expression stands where a target must.
    pub(super) fn misplaced_phrase(
        &mut self,
        host: &mut Host<'_>,
        mistake: &Mistake,
        best: Option<&Best>,
    ) -> Option<(&'static str, Range<usize>)> {
        let is_likelier = |best: &&Best| {
            best.edit.change < if best.stands_out() { Change::Replace } else { Change::Insert }
        };
        if best.filter(is_likelier).is_some_and(|best| best.reach >= SURE)
            || host.source().is_empty()
        {
            return None;
        }
        let mut labels = Vec::from_iter(self.program.labels);
        labels.retain(|label| !label.is_rule_name);
        if labels.len() < 2 {
            return None;
        }
        // It must go as far as the best edit, and further than one that is likelier.
        let reach = best.map_or(0, |best| best.reach - usize::from(!is_likelier(&best)));
        let needed = reach.clamp(IN_STEP, SURE);
        let mut recent = (0..self.history.recent.len()).rev().take(MAX_PHRASE);
        let found =
            recent.find_map(|first| self.misplaced_from(host, mistake, &labels, first, needed))?;
        // If a labelled rule is expected at the mistake itself, the usual message says more.
        let mut starts = labels
            .iter()
            .flat_map(|label| mistake.expected.iter().map(|&token| (token, label.rule)));
        let state = mistake.states[0];
        starts
            .all(|(token, rule)| self.interpreter.after_rule(state, token, rule).is_empty())
            .then_some(found)
    }

    /// The same, for a phrase that begins at the recent token `first`, and after which `needed`
    /// tokens parse.
    fn misplaced_from(
        &mut self,
        host: &mut Host<'_>,
        mistake: &Mistake,
        labels: &[&'static Label],
        first: usize,
        needed: usize,
    ) -> Option<(&'static str, Range<usize>)> {
        let first = self.history.recent[first].clone();
        let mut readings = Vec::new();
        for &label in labels {
            let start = self.interpreter.start_alone(label.rule);
            if self.interpreter.takes(&[start], first.token, Taking::Validly) {
                let after =
                    self.interpreter.after_rule(first.before.state, first.token, label.rule);
                readings.push(Reading { label: label.text, inside: vec![start], after });
            }
        }
        if readings.iter().all(|reading| reading.after.is_empty()) {
            return None;
        }

        let mut cursor = first.before.cursor;
        for _ in 0..MAX_PHRASE {
            let can_come = &mut |token| {
                readings.iter().any(|it| self.interpreter.takes(&it.inside, token, Taking::Anyhow))
            };
            let lexeme = host.next(&mut cursor, can_come, None);
            let (mut complete, is_far_enough) =
                (Vec::new(), lexeme.span.end >= mistake.previous.end);
            for Reading { label, inside, .. } in &mut readings {
                *inside = self.interpreter.after(inside, lexeme.token, Taking::WithoutError);
                if is_far_enough && self.interpreter.takes(inside, END, Taking::Validly) {
                    complete.push(*label);
                }
            }
            if lexeme.span.is_empty() || readings.iter().all(|it| it.inside.is_empty()) {
                break;
            } else if complete.is_empty() {
                continue;
            }
            for Reading { label, after, .. } in &readings {
                if !complete.contains(label) && self.parses(host, after, cursor, needed) {
                    return Some((label, first.span.start..lexeme.span.end));
                }
            }
        }
        None
    }

    /// The longest text from the mistake on that parses if it is put in parentheses.
    pub(super) fn parenthesised_from(
        &mut self,
        host: &mut Host<'_>,
        mistake: &Mistake,
    ) -> Option<Range<usize>> {
        let ends = self.parenthesised(host, mistake, &mistake.states, mistake.before);
        Some(mistake.lexeme.span.start..*ends.last()?)
    }

    /// Text that begins before the mistake and parses if it is put in parentheses, such as `a, b` in
    /// Python's `[a, b for a in c]`. Of several it is the one that ends first, and then the shortest.
    pub(super) fn parenthesised_before(
        &mut self,
        host: &mut Host<'_>,
        mistake: &Mistake,
    ) -> Option<Range<usize>> {
        host.lexemes.source()?;
        let mut best: Option<Range<usize>> = None;
        for first in (0..self.history.recent.len()).rev().take(MAX_PHRASE) {
            let Taken { before, span, .. } = self.history.recent[first].clone();
            let ends = self.parenthesised(host, mistake, &[before.state], before.cursor);
            if let Some(&end) =
                ends.first().filter(|&&end| best.as_ref().is_none_or(|it| end < it.end))
            {
                best = Some(span.start..end);
            }
        }
        best
    }

    /// The offsets on the mistake's line at which a `)` would mend it, with a `(` at `cursor`, where
    /// the parser is in `states`.
    fn parenthesised(
        &mut self,
        host: &mut Host<'_>,
        mistake: &Mistake,
        states: &[State],
        mut cursor: Cursor,
    ) -> Vec<usize> {
        let literal =
            |text: &[u8]| self.program.terminals.iter().find(|&&it| self.program.text(it) == text);
        let (Some(&opener), Some(&closer)) = (literal(b"("), literal(b")")) else {
            return Vec::new();
        };
        let mut states = self.interpreter.after(states, opener, Taking::Validly);
        if states.is_empty() {
            return Vec::new();
        }
        let (mut ends, previous) = (Vec::new(), mistake.previous.end);
        for _ in 0..MAX_PHRASE {
            let Lexeme { token, span, .. } =
                host.next_for(&mut self.interpreter, &states, &mut cursor);
            states = self.interpreter.after(&states, token, Taking::WithoutError);
            if states.is_empty() || host.text(&(previous..span.end)).contains(&b'\n') {
                break;
            } else if span.end >= previous {
                let closed = self.interpreter.after(&states, closer, Taking::Validly);
                ends.extend(self.parses(host, &closed, cursor, SURE).then_some(span.end));
            }
        }
        ends
    }

    /// Whether `needed` tokens from `cursor`, or all that there are, parse from `states`.
    fn parses(
        &mut self,
        host: &mut Host<'_>,
        states: &[State],
        cursor: Cursor,
        needed: usize,
    ) -> bool {
        !states.is_empty() && {
            let runner = Runner { states: states.to_vec(), cursor, candidates: vec![0] };
            race(&mut self.interpreter, host, vec![runner]).tokens >= needed
        }
    }
}

/// A try at reading a phrase as one labelled rule.
struct Reading {
    label: &'static str,
    /// The states in a parse of that rule alone.
    inside: Vec<State>,
    /// The states of the real parse once that rule has ended, if the phrase begins it there.
    after: Vec<State>,
}
