//! Finds the change of one token after which parsing goes furthest.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::change::{Best, Change, Edit};
use super::history::{Checkpoint, IN_STEP, Injected, Patch};
use super::host::Host;
use super::interpreter::{State, Taking};
use super::lexical::Malformed;
use super::mistake::Mistake;
use super::program::{Op, Sort};
use super::race::{Finish, Runner, race};
use super::spelling::{
    Likeness, is_operator_byte, is_word, is_word_byte, likeness, quoted, synonyms,
};
use super::stack::Frame;
use super::steps::Machine;
use crate::cursor::Cursor;
use crate::feed::{END, Fault, NOTHING};

/// The most comparisons of a word with a token, in the search for a misspelt keyword.
const MAX_COMPARISONS: usize = 4096;

/// The most keywords that are tried as insertions. One of more than that could only be a guess.
const MAX_KEYWORDS: usize = 64;

/// The most tokens before a mistake at which a closer is tried.
const MAX_EARLIER: usize = 6;

/// The most places at which a string that was not closed is tried to end.
const MAX_CUTS: usize = 12;

/// How many tokens must parse after such a place, if the string covers the rest of the input.
const AFTER_CUT: usize = 6;

/// The edits to be compared.
struct Candidates<'a> {
    mistake: &'a Mistake,
    edits: Vec<Edit>,
    runners: Vec<Runner>,
    /// Whether some keywords were left out.
    is_sample: bool,
}

impl Machine {
    /// The likeliest of the edits after which parsing goes furthest, if that is far enough.
    pub(super) fn best_edit(&mut self, host: &mut Host<'_>, mistake: &Mistake) -> Option<Best> {
        let candidates =
            || Candidates { mistake, edits: Vec::new(), runners: Vec::new(), is_sample: false };
        let mut strings = candidates();
        self.add_split_token(host, &mut strings);
        self.add_shortened_strings(host, &mut strings);
        if let Some(best) = self.choose(host, strings, IN_STEP) {
            return Some(best);
        } else if let Some(token) = self.meant_pattern(mistake) {
            return self.complete(host, candidates(), token);
        }
        let mut all = candidates();
        self.add_single_tokens(host, &mut all);
        self.add_trailing_separator(host, &mut all);
        self.add_earlier_closers(host, &mut all);
        self.add_respellings(host, &mut all);
        self.choose(host, all, IN_STEP - 1)
    }

    /// A state before `edit`, and the tokens from there up to it.
    pub(super) fn way_to(&self, mistake: &Mistake, edit: &Edit) -> (State, Vec<u16>) {
        match (edit.recent, &mistake.origin) {
            (Some(index), _) => (self.history.recent[index].before.state, Vec::new()),
            (None, Some(origin)) => (origin.state, mistake.path.clone()),
            (None, None) => (mistake.states[0], Vec::new()),
        }
    }

    /// Where to go back to for `best`, and what to change then.
    pub(super) fn patch_for(&self, mistake: &Mistake, best: &Best) -> (Option<Checkpoint>, Patch) {
        let Edit { change, token, recent, to, .. } = best.edit;
        let earlier = recent.map(|index| self.history.recent[index].before.clone());
        let from = earlier.as_ref().map_or(mistake.before, |checkpoint| checkpoint.cursor);
        let is_guess = best.tokens.len() > 1
            || matches!(change, Change::Complete | Change::Shorten | Change::Quote);
        let injected = (token != NOTHING).then_some(Injected { token, is_guess });
        let patch = Patch { from, to, deletes: !change.inserts(), injected };
        (earlier.or_else(|| mistake.origin.clone()), patch)
    }

    /// The token that a malformed string, comment or the like is read as, or [`NOTHING`] if it is
    /// skipped. A malformed literal is a misspelling instead.
    fn meant_pattern(&mut self, mistake: &Mistake) -> Option<u16> {
        let (Fault::Malformed { token, .. } | Fault::Refused { token: Some(token), .. }) =
            *mistake.lexeme.fault.as_deref()?
        else {
            return None;
        };
        match self.program.sort(token) {
            Sort::Skipped => Some(NOTHING),
            Sort::Other => {
                self.interpreter.takes(&mistake.states, token, Taking::Anyhow).then_some(token)
            }
            _ => None,
        }
    }

    /// Chooses where a malformed `token` ends. If it covers many lines and no end on its first is
    /// good, that is left to panic mode.
    fn complete(
        &mut self,
        host: &mut Host<'_>,
        mut candidates: Candidates<'_>,
        token: u16,
    ) -> Option<Best> {
        let Mistake { lexeme, after, states, .. } = candidates.mistake;
        let span = lexeme.span.clone();
        let whole = Edit { change: Change::Complete, span, token, recent: None, to: *after };
        let covers_lines = self.covers_lines(host, lexeme);
        let is_open_comment =
            token == NOTHING && matches!(lexeme.fault.as_deref(), Some(Fault::Malformed { .. }));
        if !covers_lines {
            self.add(host, &mut candidates, states, whole.clone());
        }
        if !is_open_comment {
            self.add_cuts(host, &mut candidates, states, &whole);
        }
        let best = self.choose(host, candidates, if covers_lines { AFTER_CUT } else { IN_STEP });
        if best.is_none() && covers_lines && !is_open_comment {
            return None;
        }
        // Panic mode could do no better than take the token, so the reach is of no interest.
        let edit = best.map_or(whole, |best| best.edit);
        Some(Best { edit, tokens: vec![token], has_rival: false, reach: usize::MAX })
    }

    /// Adds the insertion of each expected token, the replacement by each, and the deletion.
    fn add_single_tokens(&mut self, host: &mut Host<'_>, candidates: &mut Candidates<'_>) {
        let mistake = candidates.mistake;
        let Mistake { lexeme, before, after, previous, states, expected, .. } = mistake;
        let (found, span, program) = (lexeme.token, &lexeme.span, self.program);
        // The end of input and of an indented block cannot be deleted. Panic mode sees to `INDENT`.
        let has_text = host.lexemes.source().is_none() && found != END || !span.is_empty();
        let is_deletable = (has_text || lexeme.fault.is_some()) && !self.covers_lines(host, lexeme);
        let mut without = *after;
        host.lexemes.remove(&mut without, before, found);
        let edit = |change, span, token, to| Edit { change, span, token, recent: None, to };
        let ends_line = host.text(&(previous.end..span.start)).contains(&b'\n');
        let quoted = lexeme.fault.as_ref().and_then(|_| quoted(host.text(span)));
        let at_start = Cursor { at: 0, ..*before };
        let mut keywords = 0;
        for &token in expected {
            keywords += usize::from(is_word(program.text(token)));
            if token == END
                || keywords > MAX_KEYWORDS
                    && is_word(program.text(token))
                    && program.sort(token) != Sort::Closer
            {
                continue;
            }
            let is_closer = program.sort(token) == Sort::Closer;
            let terminates = ends_line && (is_closer || matches!(program.text(token), b"," | b";"));
            let change = if terminates { Change::Terminate } else { Change::Insert };
            self.add(
                host,
                candidates,
                states,
                edit(change, previous.end..previous.end, token, *before),
            );
            if is_deletable && has_text {
                let swaps_closers = is_closer && program.sort(found) == Sort::Closer;
                let is_it = &mut |other, _| other == token;
                let quotes = quoted.as_ref().is_some_and(|text| {
                    host.lexemes.could_become(&at_start, 0, text.as_bytes(), is_it)
                });
                let change = match (swaps_closers, quotes) {
                    (true, _) => Change::ReplaceCloser,
                    (_, true) => Change::Quote,
                    _ => Change::Replace,
                };
                self.add(host, candidates, states, edit(change, span.clone(), token, without));
            }
        }
        candidates.is_sample = keywords > MAX_KEYWORDS;
        if is_deletable {
            let is_doubled = program.sort(found) != Sort::Other
                && self
                    .history
                    .recent
                    .back()
                    .is_some_and(|last| last.token == found && last.span == *previous);
            let change = if is_doubled {
                Change::DeleteDoubled
            } else if self.is_unmatched(mistake) {
                Change::DeleteUnmatched
            } else {
                Change::Delete
            };
            self.add(host, candidates, states, edit(change, span.clone(), NOTHING, without));
        }
    }

    /// Adds the deletion of the separator before the mistake, if that is at a closer.
    fn add_trailing_separator(&mut self, host: &mut Host<'_>, candidates: &mut Candidates<'_>) {
        let Mistake { lexeme, before, previous, .. } = candidates.mistake;
        let Some(last) = self.history.recent.back().filter(|last| last.span == *previous) else {
            return;
        };
        if self.program.sort(lexeme.token) == Sort::Closer
            && matches!(self.program.text(last.token), b"," | b";")
        {
            let (change, recent) = (Change::DeleteTrailing, Some(self.history.recent.len() - 1));
            let edit = Edit { change, span: previous.clone(), token: NOTHING, recent, to: *before };
            self.add(host, candidates, &[last.before.state], edit);
        }
    }

    /// Adds the insertion of the innermost bracket's closer before each of the last few tokens in it.
    fn add_earlier_closers(&mut self, host: &mut Host<'_>, candidates: &mut Candidates<'_>) {
        let Some(open) = self.interpreter.stacks.bracket(candidates.mistake.states[0].top) else {
            return;
        };
        if is_word(self.program.text(open.closer)) {
            return;
        }
        for index in (1..self.history.recent.len()).rev().take(MAX_EARLIER) {
            let Checkpoint { state, cursor, .. } = self.history.recent[index].before;
            let previous = self.history.recent[index - 1].span.clone();
            if previous.is_empty() || previous.start < open.start {
                break;
            }
            let (change, span) = (Change::CloseEarlier, previous.end..previous.end);
            let edit = Edit { change, span, token: open.closer, recent: Some(index), to: cursor };
            self.add(host, candidates, &[state], edit);
        }
    }

    /// Adds the reading of a malformed token that was cut in two as the token that it begins.
    fn add_split_token(&mut self, host: &mut Host<'_>, candidates: &mut Candidates<'_>) {
        let Some(Malformed { token, span, .. }) = self.split_token(host, candidates.mistake) else {
            return;
        };
        let index = self.history.recent.len() - 1;
        let token = if self.program.sort(token) == Sort::Skipped { NOTHING } else { token };
        let to = Cursor { at: span.end, ..candidates.mistake.before };
        let edit = Edit { change: Change::Complete, span, token, recent: Some(index), to };
        self.add(host, candidates, &[self.history.recent[index].before.state], edit);
    }

    /// Whether the mistake is at a closer that no open bracket waits for.
    pub(super) fn is_unmatched(&self, mistake: &Mistake) -> bool {
        let found = mistake.lexeme.token;
        let frames = self.interpreter.stacks.iter(mistake.states[0].top);
        // The token before may be the opener, or the closer, of a bracket that is not yet noted so.
        self.program.sort(found) == Sort::Closer
            && !matches!(self.program.op(mistake.states[0].pc), Op::Bracket(_))
            && !frames
                .skip(usize::from(matches!(self.program.op(mistake.states[0].pc), Op::Unbracket)))
                .any(|frame| matches!(frame, Frame::Bracket(open) if open.closer == found))
    }

    /// Adds the literals that look like the text of the mistake, and the keywords that look like a
    /// word before it.
    fn add_respellings(&mut self, host: &mut Host<'_>, candidates: &mut Candidates<'_>) {
        let Mistake { lexeme, before, states, .. } = candidates.mistake;
        if !lexeme.span.is_empty() {
            self.respell(host, candidates, (None, *before, states), lexeme.span.start);
        }
        let mut words_left = (MAX_COMPARISONS / self.program.tokens.len()).max(1);
        for index in (0..self.history.recent.len()).rev() {
            let taken = &self.history.recent[index];
            let is_name =
                self.program.sort(taken.token) == Sort::Other && is_word(host.text(&taken.span));
            // `&&` or `nulll` may have been cut in two, with the mistake in the second half.
            if is_name || taken.span.end == lexeme.span.start && !taken.span.is_empty() {
                let (start, Checkpoint { state, cursor, .. }) =
                    (taken.span.start, taken.before.clone());
                self.respell(host, candidates, (Some(index), cursor, &[state]), start);
                words_left -= usize::from(is_name);
                if words_left == 0 {
                    break;
                }
            }
        }
    }

    /// Adds the literals that look like the word or the operator at `start`, which is the first
    /// token from `cursor`.
    fn respell(
        &mut self,
        host: &mut Host<'_>,
        candidates: &mut Candidates<'_>,
        (recent, cursor, states): (Option<usize>, Cursor, &[State]),
        start: usize,
    ) {
        let rest = host.source().get(start..).unwrap_or_default();
        let class = if is_word(rest) { is_word_byte } else { is_operator_byte };
        let length = rest.iter().take(32).take_while(|&&byte| class(byte)).count().max(1);
        let Some(typed) = rest.get(..length).map(<[u8]>::to_vec) else { return };
        let span = start..start + length;
        if !is_word(&typed) && span.end <= candidates.mistake.lexeme.span.start {
            return;
        }
        let synonyms = synonyms(&typed);
        for &token in self.program.terminals {
            let literal = self.program.tokens[token as usize].text;
            let Some(likeness) = likeness(&typed, synonyms, literal) else { continue };
            let mut others = self.history.recent.iter().filter(|it| it.span.start != start);
            let change = match likeness {
                _ if is_word(&typed) && others.any(|it| host.text(&it.span) == typed) => {
                    Change::RespellName
                }
                Likeness::Close => Change::Respell,
                Likeness::Loose => Change::RespellLoosely,
            };
            let mut to = cursor;
            let lexeme = host.next_for(&mut self.interpreter, states, &mut to);
            host.lexemes.remove(&mut to, &cursor, lexeme.token);
            if lexeme.span.end <= span.end || lexeme.fault.is_some() {
                to.at = span.end;
                self.add(
                    host,
                    candidates,
                    states,
                    Edit { change, span: span.clone(), token, recent, to },
                );
            }
        }
    }

    /// Adds earlier ends for the last quoted token that may have run on to the next quote: one that
    /// covers several lines, or touches the mistake.
    fn add_shortened_strings(&mut self, host: &mut Host<'_>, candidates: &mut Candidates<'_>) {
        let mistake = candidates.mistake.lexeme.span.clone();
        let has_run_on = |span: &Range<usize>| match host.text(span) {
            [text @ .., quote @ (b'"' | b'\'' | b'`')]
                if text.iter().take(3).any(|it| it == quote) =>
            {
                span.end == mistake.start && !mistake.is_empty() || text.contains(&b'\n')
            }
            _ => false,
        };
        let Some(index) = self.history.recent.iter().rposition(|it| has_run_on(&it.span)) else {
            return;
        };
        let taken = self.history.recent[index].clone();
        let (states, mut to) = ([taken.before.state], taken.before.cursor);
        host.next_for(&mut self.interpreter, &states, &mut to);
        let whole = Edit {
            change: Change::Shorten,
            span: taken.span,
            token: taken.token,
            recent: Some(index),
            to,
        };
        self.add_cuts(host, candidates, &states, &whole);
    }

    /// Adds copies of `whole` that end at the end of its first line, or before punctuation on it.
    fn add_cuts(
        &mut self,
        host: &mut Host<'_>,
        candidates: &mut Candidates<'_>,
        states: &[State],
        whole: &Edit,
    ) {
        let text = host.text(&whole.span);
        let line = text.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
        let is_cut = |&at: &usize| {
            Some(at) == line || text[at].is_ascii_punctuation() && !b"\"'`\\".contains(&text[at])
        };
        let cuts: Vec<usize> =
            (1..line.map_or(text.len(), |at| at + 1)).rev().filter(is_cut).take(MAX_CUTS).collect();
        for cut in cuts {
            let mut edit = whole.clone();
            edit.span.end = edit.span.start + cut;
            edit.to.at = edit.span.end;
            self.add(host, candidates, states, edit);
        }
    }

    /// Adds an edit that meets the parser in `states`, if parsing then gets past the mistake.
    fn add(
        &mut self,
        host: &mut Host<'_>,
        candidates: &mut Candidates<'_>,
        states: &[State],
        mut edit: Edit,
    ) {
        let mistake = &candidates.mistake.lexeme;
        let mut states = match (edit.token, edit.change) {
            (NOTHING, _) => states.to_vec(),
            (token, Change::Complete | Change::Shorten) => {
                self.interpreter.after(states, token, Taking::Anyhow)
            }
            (token, _) => self.interpreter.after(states, token, Taking::Validly),
        };
        if edit.token != NOTHING && edit.change > Change::Shorten && !states.is_empty() {
            host.lexemes.insert(&mut edit.to, edit.token);
        }
        let mut cursor = edit.to;
        let mut is_past =
            edit.recent.is_none() && !edit.change.inserts() || edit.span.end > mistake.span.start;
        while !is_past && !states.is_empty() {
            let lexeme = host.next_for(&mut self.interpreter, &states, &mut cursor);
            states = self.interpreter.after(&states, lexeme.token, Taking::Anyhow);
            is_past = lexeme.token == END
                || lexeme.span.end >= mistake.span.end
                    && (!mistake.span.is_empty() || lexeme.span.start >= mistake.span.start);
        }
        if !states.is_empty() {
            candidates.runners.push(Runner {
                states,
                cursor,
                candidates: vec![candidates.edits.len()],
            });
            candidates.edits.push(edit);
        }
    }

    /// The likeliest of the candidates that go furthest, if they take `needed` tokens after the mistake.
    fn choose(
        &mut self,
        host: &mut Host<'_>,
        candidates: Candidates<'_>,
        needed: usize,
    ) -> Option<Best> {
        let Candidates { mistake, edits, runners, is_sample } = candidates;
        let Finish { winners, tokens: taken, obstacle } =
            race(&mut self.interpreter, host, runners);
        // With text that is no token in the way, only the smallest edits get the benefit of the doubt.
        if taken < needed && (obstacle.is_some() || needed >= IN_STEP && taken < IN_STEP) {
            return None;
        }
        let edit = edits
            [winners.iter().copied().min_by_key(|&index| (edits[index].change, index))?]
        .clone();
        let is_any_keyword =
            edit.change >= Change::Insert && is_word(self.program.text(edit.token));
        // Between two values, a comma is the shorter repair unless the second is as short.
        let is_shorter = self.program.text(edit.token) == b","
            && self.program.sort(mistake.lexeme.token) == Sort::Other
            && mistake.lexeme.span.len() > 1;
        let (mut tokens, mut has_rival) = (Vec::new(), is_sample && is_any_keyword);
        for other in winners.iter().map(|&index| &edits[index]) {
            if other.change == edit.change && other.recent == edit.recent {
                tokens.push(other.token);
            } else {
                has_rival |= other.change == edit.change
                    || (edit.change, other.change) == (Change::Insert, Change::Delete)
                        && !is_shorter;
            }
        }
        Some(Best { edit, tokens, has_rival, reach: taken.saturating_add(1) })
    }

    /// Whether `lexeme` is an unclosed or refused token that covers the rest of the input, and that
    /// is more than one line.
    pub(super) fn covers_lines(&self, host: &Host<'_>, lexeme: &crate::feed::Lexeme) -> bool {
        lexeme.fault.is_some()
            && lexeme.span.end == host.source().len()
            && self.history.may_rescan(host.source().len())
            && host.text(&lexeme.span).trim_ascii_end().contains(&b'\n')
    }
}
