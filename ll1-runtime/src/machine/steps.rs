//! The machine, and its real steps. A step takes one token, or else changes nothing.

use alloc::vec::Vec;
use core::mem::take;

use super::event::{Event, Observer};
use super::history::{Checkpoint, History, Injected, Patch, Taken};
use super::host::Host;
use super::interpreter::{Interpreter, State, Step, Stop, Taking};
use super::limits::Limits;
use super::openers::Openers;
use super::program::{Address, Case, NOWHERE, Op, Program};
use crate::cursor::Cursor;
use crate::error::{Error, ErrorKind};
use crate::feed::{Lexeme, NOTHING};

/// The most tokens that a decision can look at.
pub const MAX_LOOKAHEAD: usize = 4;

/// How many stack entries and events may pile up before those not needed are freed.
const SLACK: usize = 4096;

/// A parse by the machine, with all the errors so far.
pub struct Machine {
    pub(super) program: &'static Program,
    pub(super) interpreter: Interpreter,
    pub(super) limits: Limits,
    /// The position after the last token. Every repair starts from here, however far generated
    /// code has gone since, so the errors are the same with it and without.
    pub(super) last: Checkpoint,
    /// The present state. It is ahead of `last` where generated code has taken over.
    pub(super) state: State,
    /// The next token of the input once it has been read, and the cursor after it.
    pub(super) lookahead: Option<(Lexeme, Cursor)>,
    pub(super) injected: Option<Injected>,
    /// A repair that the machine has gone back for, and has yet to come to.
    pub(super) patch: Option<Patch>,
    /// How many symbols are given up before the input is looked at again.
    pub(super) symbols_to_pop: usize,
    /// The end of the last token that was taken or deleted.
    pub(super) last_end: usize,
    pub(super) history: History,
    pub(super) openers: Openers,
    /// The events that the observer, if there is one, has not been told.
    pub(super) events: Option<Vec<Event>>,
    /// Whether that observer builds a tree.
    pub(super) logs_for_tree: bool,
    /// Whether the present step has peeked.
    has_peeked: bool,
    /// The errors of the error productions that have ended in the present step.
    pub(super) productions: Vec<Error>,
    /// How large the stacks and the events may grow before [`tidy`](Self::tidy) frees some.
    tidy_at: usize,
    /// Whether panic mode has called the entry rule again.
    pub(super) has_restarted: bool,
    /// Whether the entry rule ended with nothing broken outside an element, once that is known.
    pub(super) is_whole: Option<bool>,
    pub(super) errors: Vec<Error>,
    /// Whether parsing has been given up.
    pub(super) is_halted: bool,
}

/// Where a step stops besides at its token.
#[derive(Clone, Copy)]
pub struct Until {
    /// As [`Step::site`].
    pub site: u32,
    /// As [`Step::element`].
    pub element: usize,
    /// Whether the limit on depth applies. Generated code has checked the steps that it took.
    pub checks_depth: bool,
}

impl Until {
    /// For a step that generated code has taken.
    pub const FOLLOWING: Until = Until { site: NOWHERE, element: 0, checks_depth: false };
    /// For a step of the machine's own.
    pub const ALONE: Until = Until { checks_depth: true, ..Until::FOLLOWING };
}

impl Machine {
    /// Prepares to parse the entry rule at `entry`.
    pub fn new(program: &'static Program, entry: Address, limits: Limits) -> Self {
        Machine {
            program,
            interpreter: Interpreter::new(program),
            limits,
            last: Checkpoint { state: State::at(entry), ..Checkpoint::default() },
            state: State::at(entry),
            lookahead: None,
            injected: None,
            patch: None,
            symbols_to_pop: 0,
            last_end: 0,
            history: History::default(),
            openers: Openers::default(),
            events: None,
            logs_for_tree: false,
            has_peeked: false,
            productions: Vec::new(),
            tidy_at: SLACK,
            has_restarted: false,
            is_whole: None,
            errors: Vec::new(),
            is_halted: false,
        }
    }

    /// Takes the counts that generated code has worked out since the last call.
    pub fn add_counts(&mut self, counts: &[(u32, usize)]) {
        self.interpreter.counts.extend_from_slice(counts);
    }

    /// Passes over the counts that a repair has left unused, before generated code goes on.
    pub fn skip_counts(&mut self) {
        self.state.counts_used = self.interpreter.counts.len() as u32;
        self.last.state.counts_used = self.state.counts_used;
    }

    /// What decisions see, if that is not the input's own token.
    pub fn injected_token(&self) -> Option<u16> {
        if self.symbols_to_pop > 0 || self.is_halted {
            Some(NOTHING)
        } else {
            self.injected.map(|injected| injected.token)
        }
    }

    /// What decisions see.
    pub(super) fn look(&mut self, host: &mut Host<'_>) -> u16 {
        if self.patch.as_ref().is_some_and(|patch| patch.from == self.last.cursor) {
            self.apply_patch(host);
        }
        self.injected_token().unwrap_or_else(|| self.next_lexeme(host).token)
    }

    /// The next token of the input. No token may be injected before it.
    pub(super) fn next_lexeme(&mut self, host: &mut Host<'_>) -> &Lexeme {
        let Machine { lookahead, interpreter, last, events, .. } = self;
        let read = || {
            let mut cursor = last.cursor;
            let can_come = &mut |token| interpreter.takes(&[last.state], token, Taking::Anyhow);
            (host.next(&mut cursor, can_come, events.as_mut()), cursor)
        };
        &lookahead.get_or_insert_with(read).0
    }

    /// The token `distance` places after what decisions see.
    pub fn peek(&mut self, host: &mut Host<'_>, distance: usize) -> u16 {
        let mut tokens = [self.look(host); MAX_LOOKAHEAD];
        let mut cursor = self.lookahead.as_ref().map_or(self.last.cursor, |next| next.1);
        let mut patch = self.patch.as_ref();
        for count in 1..=distance {
            let injected = patch.take_if(|patch| patch.from == cursor).and_then(|patch| {
                cursor = patch.to;
                patch.injected
            });
            let can_come = &mut |token| {
                let mut tokens = tokens;
                tokens[count] = token;
                self.interpreter.takes_all(self.last.state, &tokens[..=count])
            };
            tokens[count] = match injected {
                Some(injected) => injected.token,
                None => host.next(&mut cursor, can_come, None).token,
            };
        }
        tokens[distance]
    }

    /// Takes one token or gives up one symbol, unless something stops it first.
    pub(super) fn step(&mut self, host: &mut Host<'_>, until: Until) -> Stop {
        let token = self.look(host);
        let mut state = self.state;
        let stop = self.run(host, &mut state, token, until);
        match stop {
            Stop::Stuck if self.symbols_to_pop == 0 => return stop,
            Stop::TooDeep => return stop,
            _ => self.state = state,
        }
        self.report_productions(host);
        match stop {
            Stop::Stuck => self.pop_symbol(),
            Stop::Took => self.take_token(),
            _ => return stop,
        }
        Stop::Took
    }

    /// Runs the interpreter from `state`, with the real outcomes of conditions and peeks.
    pub(super) fn run(
        &mut self,
        host: &mut Host<'_>,
        state: &mut State,
        token: u16,
        until: Until,
    ) -> Stop {
        self.productions.clear();
        let previous = self.last.previous.clone();
        let start = self.lookahead.as_ref().map_or(self.last_end, |next| next.0.span.start);
        let watches_brackets = Openers::may_begin_line(host.source(), &previous);
        loop {
            let step = &mut Step {
                token,
                taking: Taking::Anyhow,
                ahead: &[],
                start,
                previous: previous.clone(),
                site: until.site,
                rule: NOWHERE,
                element: until.element,
                max_depth: if until.checks_depth { self.limits.depth } else { usize::MAX },
                watches_brackets,
                log: self.events.as_mut(),
                logs_for_tree: self.logs_for_tree,
            };
            match self.interpreter.run(state, step) {
                Stop::Condition(number, target) => {
                    if self.holds(host, number, *state, target) {
                        *state = state.going_to(target);
                    }
                }
                Stop::Peek(distance, cases, otherwise) => {
                    self.has_peeked = true;
                    let ahead = self.peek(host, distance.into());
                    state.pc = Case::choose(cases, ahead, otherwise);
                }
                Stop::Reported(message, start) => {
                    let span = start..start.max(self.last_end);
                    self.productions.push(Error::new(ErrorKind::Action, span, message.into()));
                }
                Stop::Closed(bracket) => {
                    let outer = self.interpreter.stacks.bracket(state.top);
                    self.openers.closed(host.source(), bracket, previous.start, outer);
                }
                stop => return stop,
            }
        }
    }

    /// Whether the condition at which `state` has stopped holds. Inside a broken element it may be
    /// impossible to run. It then counts as true if the next tokens fit `target` as well as anything else.
    fn holds(&mut self, host: &mut Host<'_>, number: u32, state: State, target: Address) -> bool {
        let next = match self.injected {
            Some(_) => {
                let start = host.next(&mut { self.last.cursor }, &mut |_| false, None).span.start;
                start..start
            }
            None => self.next_lexeme(host).span.clone(),
        };
        let known = (host.conditions)(number, next.clone(), self.last_end);
        known.or_else(|| host.lexemes.condition(number, next, self.last_end)).unwrap_or_else(|| {
            self.injected.is_some()
                || self.reach(host, state.going_to(target)) >= self.reach(host, state)
        })
    }

    /// How many of the next few tokens can be taken from `state`.
    fn reach(&mut self, host: &mut Host<'_>, state: State) -> usize {
        let tokens: [u16; MAX_LOOKAHEAD] =
            core::array::from_fn(|distance| self.peek(host, distance));
        (1..=MAX_LOOKAHEAD)
            .take_while(|&count| self.interpreter.takes_all(state, &tokens[..count]))
            .count()
    }

    /// Moves past the token that the interpreter has just taken.
    fn take_token(&mut self) {
        let Op::Take(wanted) = self.program.op(self.state.pc - 1) else { return };
        let has_peeked = take(&mut self.has_peeked);
        if let Some(injected) = self.injected.take() {
            if injected.is_guess {
                self.break_element();
            }
            self.log(Event::Inserted(wanted));
            self.last.previous = self.last_end..self.last_end;
        } else if let Some((Lexeme { token, span, .. }, cursor)) = self.lookahead.take() {
            self.log(Event::Taken(wanted, span.clone()));
            if !span.is_empty() {
                self.last_end = span.end;
            }
            let before = self.last.clone();
            (self.last.cursor, self.last.previous) = (cursor, span.clone());
            self.history.took(Taken { before, token, span, has_peeked });
        }
        self.set_checkpoint();
    }

    /// Gives up the token or the decision at which the machine is stuck.
    fn pop_symbol(&mut self) {
        if self.interpreter.is_at_end(&self.state) {
            self.is_whole.get_or_insert(true);
            self.has_restarted = true;
        }
        self.break_element();
        self.log(Event::GivenUp(self.state.pc));
        self.interpreter.give_up(&mut self.state);
        self.last.previous = self.last_end..self.last_end;
        self.symbols_to_pop -= 1;
    }

    fn break_element(&mut self) {
        if self.interpreter.stacks.element(self.state.top).is_none() {
            self.is_whole.get_or_insert(false);
        }
    }

    /// Deletes and injects what the pending repair says.
    fn apply_patch(&mut self, host: &mut Host<'_>) {
        let Some(patch) = self.patch.take() else { return };
        if patch.deletes {
            let Lexeme { token, ref span, .. } = *self.next_lexeme(host);
            // An outside lexer's cursor counts tokens.
            let end = if host.lexemes.source().is_some() { patch.to.at } else { span.end };
            let span = span.start..end;
            self.delete(token, span);
        }
        (self.last.cursor, self.injected, self.lookahead) = (patch.to, patch.injected, None);
        self.set_checkpoint();
    }

    /// Notes that a repair deletes text.
    pub(super) fn delete(&mut self, token: u16, span: core::ops::Range<usize>) {
        if !span.is_empty() {
            self.last_end = span.end;
            self.log(Event::Deleted(token, span));
        }
    }

    fn log(&mut self, event: Event) {
        if let Some(events) = &mut self.events {
            events.push(event);
        }
    }

    /// Makes the present state the one that a repair starts from.
    pub(super) fn set_checkpoint(&mut self) {
        self.last.state = self.state;
        self.last.events = self.events.as_ref().map_or(0, Vec::len);
    }

    /// Undoes all that has happened since `checkpoint`.
    pub(super) fn go_back(&mut self, checkpoint: Checkpoint) {
        self.events.iter_mut().for_each(|events| events.truncate(checkpoint.events));
        if checkpoint.cursor.at < self.last.cursor.at {
            self.last_end = checkpoint.previous.end;
        }
        (self.state, self.last) = (checkpoint.state, checkpoint);
        (self.lookahead, self.injected, self.patch) = (None, None, None);
    }

    /// Now and then, frees the stack entries and hands over the events that no repair can go back
    /// to. Only the machine's own states stay valid.
    #[inline]
    pub(super) fn tidy(&mut self, observer: Observer<'_>) {
        if self.size() >= self.tidy_at {
            self.tidy_now(observer);
            self.tidy_at = 2 * self.size() + SLACK;
        }
    }

    fn size(&self) -> usize {
        self.interpreter.stacks.len() + self.events.as_ref().map_or(0, Vec::len)
    }

    fn tidy_now(&mut self, observer: Observer<'_>) {
        let settled = self.history.recent.front().map_or(&self.last, |it| &it.before).events;
        if let Some(events) = &mut self.events {
            observer(events.drain(..settled).as_slice());
        }
        let mut live = alloc::vec![&mut self.state.top];
        let earlier = self.history.recent.iter_mut().map(|taken| &mut taken.before);
        for checkpoint in earlier.chain([&mut self.last]) {
            checkpoint.events -= settled;
            live.push(&mut checkpoint.state.top);
        }
        self.interpreter.stacks.compact(&mut live);
    }
}
