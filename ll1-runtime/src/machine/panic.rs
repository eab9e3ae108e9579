//! Panic mode: skips to a token that an open construct can take, and gives up whatever had to come
//! before that. The synchronising sets are those of the real stack, not of the whole grammar.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::event::Event;
use super::history::{IN_STEP, SURE};
use super::host::Host;
use super::interpreter::{Interpreter, State, Step, Stop, Taking};
use super::program::Sort;
use super::race::{Finish, Runner, meant, race};
use super::steps::{Machine, Until};
use crate::cursor::Cursor;
use crate::feed::{END, Lexeme, NOTHING};

/// How many of the open constructs that could take a token are tried, nearest first.
const MAX_TRIED: usize = 8;

/// How many modes, brackets and indented blocks are given up at most, short of the end of input.
const MAX_EFFECTS: usize = 6;

/// A state in which parsing could go on, after some symbols have been given up.
pub struct SyncPoint {
    pub state: State,
    /// How many of [`SyncPoints::effects`] are among those symbols.
    effects: usize,
}

/// Where a parser would be after giving up 0, 1, 2 … of the symbols that it must still match.
pub struct SyncPoints {
    pub all: Vec<SyncPoint>,
    /// The tokens given up that change how text is cut, such as the end of a mode.
    effects: Vec<u16>,
    /// For each token met so far, the points that can take it.
    by_token: Vec<Option<Vec<usize>>>,
}

impl SyncPoints {
    /// The points from `state`. If the entry rule `may_restart`, the last is at its start.
    pub fn new(
        interpreter: &mut Interpreter,
        mut state: State,
        mut may_restart: bool,
        mut has_effect: impl FnMut(u16) -> bool,
    ) -> Self {
        let (mut all, mut effects) = (Vec::new(), Vec::new());
        // A grammar's shortest input can be exponentially long.
        let limit = (interpreter.stacks.iter(state.top).count() + 64).saturating_mul(64);
        let mut is_last = false;
        loop {
            all.push(SyncPoint { state, effects: effects.len() });
            while let Stop::Reported(..) =
                interpreter.run(&mut state, &mut Step::new(NOTHING, Taking::Anyhow))
            {}
            let is_at_end = interpreter.is_at_end(&state);
            if is_last || all.len() > limit || is_at_end && !core::mem::take(&mut may_restart) {
                return SyncPoints {
                    all,
                    effects,
                    by_token: vec![None; interpreter.program.tokens.len()],
                };
            }
            is_last = is_at_end;
            let token = interpreter.give_up(&mut state);
            if token != NOTHING && has_effect(token) {
                effects.push(token);
            }
        }
    }

    /// The numbers of the points that can take `token`.
    pub fn fitting(&mut self, interpreter: &mut Interpreter, token: u16) -> &[usize] {
        let Some(known) = self.by_token.get_mut(usize::from(token)) else { return &[] };
        let takes =
            |&index: &usize| interpreter.takes(&[self.all[index].state], token, Taking::Anyhow);
        known.get_or_insert_with(|| (0..self.all.len()).filter(takes).collect())
    }

    /// The first few of those that come after so many `effects`.
    fn fitting_after(
        &mut self,
        interpreter: &mut Interpreter,
        token: u16,
        effects: usize,
    ) -> Vec<usize> {
        let first = self.all.partition_point(|point| point.effects < effects);
        let end = self.all.partition_point(|point| point.effects <= effects);
        let fitting = self.fitting(interpreter, token).iter().copied();
        fitting.filter(|index| (first..end).contains(index)).take(MAX_TRIED).collect()
    }

    /// Reads the next token from `cursor`, as it is cut for the points after so many `effects`.
    fn read(
        &mut self,
        interpreter: &mut Interpreter,
        host: &mut Host<'_>,
        (cursor, effects): (&mut Cursor, usize),
        log: Option<&mut Vec<Event>>,
    ) -> Lexeme {
        host.next(
            cursor,
            &mut |token| !self.fitting_after(interpreter, token, effects).is_empty(),
            log,
        )
    }
}

/// A way to go on.
#[derive(Clone, Copy)]
pub struct Resync {
    /// How many tokens are skipped.
    skipped: usize,
    /// How many symbols are given up.
    popped: usize,
    cursor: Cursor,
    /// How many tokens are skipped or taken before the next error.
    reach: usize,
    /// Whether that error is at a closer, which suggests that its opener has been given up.
    fails_at_closer: bool,
}

impl Machine {
    /// The points at which the machine could go on.
    pub(super) fn sync_points(&mut self, host: &mut Host<'_>) -> SyncPoints {
        let mut cursor = self.last.cursor;
        SyncPoints::new(&mut self.interpreter, self.state, true, |token| {
            let before = cursor;
            host.lexemes.insert(&mut cursor, token);
            cursor != before
        })
    }

    /// Skips tokens, at least one if `must_skip`, until parsing can go on for `needed` tokens.
    pub(super) fn panic(&mut self, host: &mut Host<'_>, mut must_skip: bool, needed: usize) {
        let points = &mut self.sync_points(host);
        loop {
            let first =
                self.resync_at(host, points, self.last.cursor, needed).filter(|_| !must_skip);
            if let Some(first) = first {
                let better = self.better_resync(host, points, first.reach, first.fails_at_closer);
                return self.resync(host, points, better.unwrap_or(first));
            } else if !self.skip_token(host, points) {
                self.is_halted = true;
                return;
            }
            must_skip = false;
        }
    }

    /// The way to go on that gets furthest past an error `reach` tokens on, if that is near.
    ///
    /// Skipping could hide a second mistake. So it skips no more than an edit would, unless that
    /// error is `doubtful` or repairs keep failing, and never past that error.
    pub(super) fn better_resync(
        &mut self,
        host: &mut Host<'_>,
        points: &mut SyncPoints,
        reach: usize,
        doubtful: bool,
    ) -> Option<Resync> {
        let most_skipped = match reach {
            SURE.. => return None,
            _ if doubtful => reach,
            _ if self.history.errors_are_cascading() => reach.saturating_sub(1),
            _ => 1,
        };
        let (mut best, mut cursor): (Option<Resync>, _) = (None, self.last.cursor);
        for skipped in 0..=most_skipped {
            if let Some(next) = self.resync_at(host, points, cursor, IN_STEP) {
                let next = Resync { skipped, reach: next.reach.saturating_add(skipped), ..next };
                if next.reach > best.map_or(reach + IN_STEP, |best| best.reach) {
                    best = Some(next);
                }
            }
            let is_settled = best.is_some_and(|best| best.reach >= SURE);
            if is_settled || self.pass_token(host, points, &mut cursor, None).is_none() {
                break;
            }
        }
        best
    }

    /// Skips the tokens and gives up the symbols that `resync` says.
    pub(super) fn resync(&mut self, host: &mut Host<'_>, points: &mut SyncPoints, resync: Resync) {
        for _ in 0..resync.skipped {
            self.skip_token(host, points);
        }
        (self.last.cursor, self.symbols_to_pop) = (resync.cursor, resync.popped);
        while self.symbols_to_pop > 0 && !self.is_halted {
            self.step(host, Until::FOLLOWING);
        }
        self.set_checkpoint();
    }

    /// The best way to go on with the first token from `cursor`, if `needed` tokens then parse.
    fn resync_at(
        &mut self,
        host: &mut Host<'_>,
        points: &mut SyncPoints,
        mut cursor: Cursor,
        mut needed: usize,
    ) -> Option<Resync> {
        let (mut runners, mut starts) = (Vec::new(), Vec::new());
        let mut most_effects = MAX_EFFECTS;
        for effects in 0..=points.effects.len() {
            if effects > most_effects {
                break;
            } else if effects > 0 {
                host.lexemes.insert(&mut cursor, points.effects[effects - 1]);
            }
            let lexeme =
                points.read(&mut self.interpreter, host, (&mut cursor.clone(), effects), None);
            let Some(token) = meant(self.program, &lexeme) else { continue };
            let fitting = points.fitting_after(&mut self.interpreter, token, effects);
            // These cannot be skipped: the end of input, and the end of an indented block.
            if effects == 0 && token == END {
                (most_effects, needed) = (usize::MAX, 0);
            } else if effects == 0 && is_virtual(host, &lexeme) && !fitting.is_empty() {
                needed = 0;
            }
            for index in fitting {
                runners.push(Runner {
                    states: vec![points.all[index].state],
                    cursor,
                    candidates: vec![starts.len()],
                });
                starts.push((index, cursor));
            }
        }
        let Finish { winners, tokens, obstacle } = race(&mut self.interpreter, host, runners);
        let (popped, cursor) = starts[winners.into_iter().min()?];
        let fails_at_closer =
            obstacle.is_some_and(|token| self.program.sort(token) == Sort::Closer);
        let is_enough = tokens >= needed || needed == IN_STEP && obstacle.is_none() && tokens > 0;
        is_enough.then_some(Resync { skipped: 0, popped, cursor, reach: tokens, fails_at_closer })
    }

    /// Deletes the next token, and says whether there was one.
    fn skip_token(&mut self, host: &mut Host<'_>, points: &mut SyncPoints) -> bool {
        let (mut cursor, mut events) = (self.last.cursor, self.events.take());
        let passed = self.pass_token(host, points, &mut cursor, events.as_mut());
        (self.last.cursor, self.events) = (cursor, events);
        passed.map(|(token, span)| self.delete(token, span)).is_some()
    }

    /// Moves `cursor` past its next token as if that were not there, unless it is the end of input.
    /// Of an unclosed token that covers the rest, only the first line is passed.
    fn pass_token(
        &mut self,
        host: &mut Host<'_>,
        points: &mut SyncPoints,
        cursor: &mut Cursor,
        log: Option<&mut Vec<Event>>,
    ) -> Option<(u16, Range<usize>)> {
        let before = *cursor;
        let mut lexeme = points.read(&mut self.interpreter, host, (cursor, 0), log);
        host.lexemes.remove(cursor, &before, lexeme.token);
        if self.covers_lines(host, &lexeme) {
            self.history.rescanned += lexeme.span.len();
            let line = host.text(&lexeme.span)[1..]
                .iter()
                .take_while(|byte| !matches!(byte, b'\n' | b'\r'));
            lexeme.span.end = lexeme.span.start + 1 + line.count();
            cursor.at = lexeme.span.end;
        }
        (lexeme.token != END).then_some((lexeme.token, lexeme.span))
    }
}

/// Whether `lexeme` is a token that has no text, such as `DEDENT`.
fn is_virtual(host: &Host<'_>, lexeme: &Lexeme) -> bool {
    lexeme.span.is_empty() && host.lexemes.source().is_some()
}
