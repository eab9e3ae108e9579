//! The table-driven lexer: complete, exact about faults, and linear on any input.

use alloc::boxed::Box;
use alloc::collections::BTreeSet;
use alloc::format;
use alloc::vec::Vec;
use core::ops::Range;

use super::Piece;
use super::tables::{NONE, Scanner, Switch, Tables};
use crate::feed::{BoxError, END, Fault, INVALID, Lexeme};

const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// The distance in bytes between the places at which fruitless states are remembered.
const CHECKPOINT: usize = 64;

/// The input, also as text if it is text.
#[derive(Clone, Copy)]
pub(super) struct Source<'input> {
    pub bytes: &'input [u8],
    pub text: Option<&'input str>,
}

/// Reads lexemes at any place of one input.
pub(super) struct Reader<'input> {
    tables: &'static Tables,
    source: Source<'input>,
    max_depth: usize,
    /// The places and states from which the automaton is known to accept nothing more. Without
    /// them, each of many short tokens could send it over the same long stretch.
    /// It is boxed so that an absent one costs nothing to drop.
    #[allow(clippy::box_collection)]
    fruitless: Option<Box<BTreeSet<(usize, u16)>>>,
    /// How far `fruitless` reaches. Generated code knows nothing of it, so must not run before here.
    shadow: usize,
}

/// A position for replaying.
#[derive(Default)]
pub struct Cursor {
    at: usize,
    modes: Modes,
}

/// The modes that have been entered, each with the token that did so.
#[derive(Default)]
pub(super) struct Modes(Vec<Frame>);

type Frame = (u16, Range<usize>);

/// Modes that can change without touching the outer ones, which lets a peek go without copying them.
struct Stack<'m> {
    outer: &'m [Frame],
    inner: &'m mut Vec<Frame>,
}

/// A lexeme, without its start.
struct Found {
    token: u16,
    end: usize,
    skip: bool,
    fault: Option<Box<Fault>>,
}

/// Where the automaton stopped without having accepted.
#[derive(Clone, Copy)]
struct Stop {
    state: u16,
    at: usize,
}

impl<'input> Reader<'input> {
    #[inline]
    pub fn new(tables: &'static Tables, source: Source<'input>, max_depth: usize) -> Self {
        Self { tables, source, max_depth, fruitless: None, shadow: 0 }
    }

    #[inline(always)]
    pub fn in_shadow(&self, at: usize) -> bool {
        at < self.shadow
    }

    /// The length of the byte-order mark to skip, which may be 0.
    #[inline]
    pub fn byte_order_mark(&mut self) -> usize {
        let skip = self.source.bytes.starts_with(BYTE_ORDER_MARK) && self.longest(0, 0).is_err();
        if skip { BYTE_ORDER_MARK.len() } else { 0 }
    }

    /// The token and end of text at `at` that is skipped because the input starts with it.
    #[inline]
    pub fn preamble(&mut self, at: usize) -> Option<(u16, usize)> {
        let may_be_start = self.tables.has_preamble() && at <= BYTE_ORDER_MARK.len();
        if !may_be_start || at != self.byte_order_mark() {
            return None;
        }
        let (rule, end) = self.longest(self.tables.preamble, at).ok()?;
        Some((self.tables.rules[usize::from(rule)].token, end))
    }

    /// The token at `at`, its end and whether it is skipped. If it is invalid, it is empty and the
    /// modes stay as they are.
    #[cold]
    pub fn decide(&mut self, modes: &mut Modes, at: usize) -> Piece {
        if at >= self.source.bytes.len() {
            return Piece::new(if modes.0.is_empty() { END } else { INVALID }, at, false);
        }
        match self.longest(modes.current(), at) {
            Ok((rule, end)) => self.settle(modes, rule, at..end),
            Err(_) => Piece::new(INVALID, at, false),
        }
    }

    /// As [`decide`](Self::decide), where `rule` is known to have the longest match.
    pub fn settle(&self, modes: &mut Modes, rule: u16, span: Range<usize>) -> Piece {
        let start = span.start;
        let found = self.complete(&mut modes.stack(), rule, span);
        Piece::new(found.token, if found.token == INVALID { start } else { found.end }, found.skip)
    }

    /// The end of the longest match at `at` in the outer mode.
    pub fn end_of(&mut self, at: usize) -> Option<usize> {
        self.longest(0, at).ok().map(|(_, end)| end)
    }

    /// Moves past the lexeme at `at`, and gives its token and end.
    pub fn pass(&mut self, modes: &mut Modes, at: usize) -> (u16, usize) {
        let found = self.read(&mut modes.stack(), at);
        (found.token, found.end)
    }

    /// The last of the next `count` tokens from `at`.
    pub fn peek(&mut self, modes: &Modes, mut at: usize, mut count: usize) -> u16 {
        let mut stack = Stack { outer: &modes.0, inner: &mut Vec::new() };
        loop {
            let found = self.read(&mut stack, at);
            at = found.end;
            count = count.saturating_sub(usize::from(!found.skip));
            if count == 0 {
                return found.token;
            }
        }
    }

    pub fn replay(&mut self, cursor: &mut Cursor) -> Lexeme {
        let start = cursor.at;
        let Found { token, end, skip, fault } = self.read(&mut cursor.modes.stack(), start);
        cursor.at = end;
        Lexeme { token, place: start + usize::from(token == END && !skip), span: start..end, fault }
    }

    fn read(&mut self, stack: &mut Stack<'_>, at: usize) -> Found {
        if at >= self.source.bytes.len() {
            let Some((_, opener)) = stack.top().cloned() else {
                return Found { token: END, end: at, skip: false, fault: None };
            };
            stack.outer = &[];
            stack.inner.clear();
            return Found::invalid(at, Fault::UnclosedMode { opener });
        }
        if let Some((token, end)) = self.preamble(at) {
            return Found { token, end, skip: true, fault: None };
        }
        let mode = stack.top().map_or(0, |frame| frame.0);
        match self.longest(mode, at) {
            Ok((rule, end)) => self.complete(stack, rule, at..end),
            Err(_) if at == 0 && self.source.bytes.starts_with(BYTE_ORDER_MARK) => {
                Found { token: END, end: BYTE_ORDER_MARK.len(), skip: true, fault: None }
            }
            Err(stop) => {
                let fault = match self.tables.state(stop.state).meant {
                    token if token == NONE || stop.at == at => Fault::Unknown,
                    token => Fault::Malformed { token, stopped: stop.at },
                };
                Found::invalid(self.invalid_end(mode, at, stop), fault)
            }
        }
    }

    /// Finishes a match of `rule`: runs its scanner, changes the mode and looks for a keyword.
    fn complete(&self, stack: &mut Stack<'_>, rule: u16, span: Range<usize>) -> Found {
        let rule = &self.tables.rules[usize::from(rule)];
        let Range { start, mut end } = span;
        if let Some(scanner) = rule.scanner {
            end = match self.scan(scanner, start, end) {
                Ok(end) => end,
                Err(cause) => {
                    let fault = Fault::Refused { token: Some(rule.token), cause };
                    return Found::invalid(self.source.bytes.len(), fault);
                }
            };
        }
        match rule.switch {
            Some(Switch::Push(_)) if stack.outer.len() + stack.inner.len() >= self.max_depth => {
                return Found::invalid(end, Fault::TooDeep);
            }
            Some(Switch::Push(mode)) => stack.inner.push((mode, start..end)),
            Some(Switch::Pop) if stack.top().is_none() => {
                return Found::invalid(end, Fault::NothingToPop);
            }
            Some(Switch::Pop) => stack.pop(),
            None => {}
        }
        let token = match rule.keywords {
            Some(keywords) => keywords.find(self.source.bytes, start, end, rule.token),
            None => rule.token,
        };
        Found { token, end, skip: rule.skip, fault: None }
    }

    /// The end that a scanner function gives to the match `start..end`.
    fn scan(&self, scanner: Scanner, start: usize, end: usize) -> Result<usize, BoxError> {
        let Source { bytes, text } = self.source;
        let part = |range| text.and_then(|text| text.get(range)).unwrap_or_default();
        let more = match scanner {
            Scanner::Text(scan) => scan(part(start..end), part(end..bytes.len()))?,
            Scanner::Bytes(scan) => scan(&bytes[start..end], &bytes[end..])?,
        };
        let complaint = if more > bytes.len() - end {
            "past the end of the input"
        } else if text.is_some_and(|text| !text.is_char_boundary(end + more)) {
            "inside a character"
        } else {
            return Ok(end + more);
        };
        Err(format!("the scanner function gave the length {more}, which ends {complaint}").into())
    }

    /// The rule and end of the longest match at `start`.
    fn longest(&mut self, mode: u16, start: usize) -> Result<(u16, usize), Stop> {
        let tables = self.tables;
        let mut now = Stop { state: mode, at: start };
        let mut state = tables.state(mode);
        let mut best = None;
        while let Some((class, end)) = self.unit(now.at) {
            let next = tables.next(state, class);
            // Kept apart, so that a run in one state does not wait for each look-up in turn.
            if next != now.state {
                if next == NONE {
                    break;
                }
                now.state = next;
                state = tables.state(next);
            }
            let from = core::mem::replace(&mut now.at, end);
            if state.accept != NONE {
                best = Some(now);
            } else if self.in_shadow(from)
                && best.is_some()
                && from / CHECKPOINT != end / CHECKPOINT
                && self.fruitless.as_ref().is_some_and(|known| known.contains(&(end, next)))
            {
                break;
            }
        }
        let best = best.ok_or(now)?;
        if now.at - best.at > CHECKPOINT {
            self.remember_fruitless(best, now.at);
        }
        Ok((tables.state(best.state).accept, best.at))
    }

    #[cold]
    fn remember_fruitless(&mut self, Stop { mut state, mut at }: Stop, stop: usize) {
        self.shadow = self.shadow.max(stop);
        while let Some((class, end)) = self.unit(at).filter(|_| at < stop) {
            state = self.tables.next(self.tables.state(state), class);
            if at / CHECKPOINT != end / CHECKPOINT {
                self.fruitless.get_or_insert_default().insert((end, state));
            }
            at = end;
        }
    }

    /// The end of the invalid text at `start`, chosen so that one mistake is one lexeme. It covers
    /// all that the automaton read, which keeps a series of failures linear.
    fn invalid_end(&mut self, mode: u16, start: usize, stop: Stop) -> usize {
        if let Some(body) = self.last_loop(mode, start, stop.at) {
            return self.resume(body, stop.at);
        }
        let (mut start, mut stop) = (start, stop.at);
        loop {
            let end = stop.max(self.unit(start).map_or(start, |(_, end)| end));
            match self.longest(mode, end) {
                Err(next) if end > start && self.last_loop(mode, end, next.at).is_none() => {
                    (start, stop) = (end, next.at);
                }
                _ => return end,
            }
        }
    }

    /// The last state with an edge to itself on the way from `at` to `stop`: the body of a string.
    fn last_loop(&self, mut state: u16, mut at: usize, stop: usize) -> Option<u16> {
        let mut body = None;
        while let Some((class, end)) = self.unit(at).filter(|_| at < stop) {
            (state, at) = (self.tables.next(self.tables.state(state), class), end);
            if body != Some(state) && self.tables.loops(state) {
                body = Some(state);
            }
        }
        body
    }

    /// Goes on in `body` after a mistake at `at`, until the token closes or the line ends.
    fn resume(&self, body: u16, mut at: usize) -> usize {
        let mut state = body;
        while let Some((class, end)) = self.unit(at) {
            if matches!(self.source.bytes[at], b'\n' | b'\r') {
                break;
            }
            match self.tables.next(self.tables.state(state), class) {
                NONE if state != body => state = body,
                NONE => at = end,
                next if self.tables.state(next).accept != NONE => return end,
                next => (state, at) = (next, end),
            }
        }
        at
    }

    /// The class and end of the unit at `at`.
    #[inline]
    fn unit(&self, at: usize) -> Option<(u16, usize)> {
        let byte = *self.source.bytes.get(at)?;
        match self.source.text {
            Some(text) if !byte.is_ascii() => {
                let c = text.get(at..)?.chars().next()?;
                Some((self.tables.class(c.into()), at + c.len_utf8()))
            }
            _ => Some((self.tables.low[usize::from(byte)], at + 1)),
        }
    }
}

impl Modes {
    #[inline]
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    #[inline]
    pub fn current(&self) -> u16 {
        self.0.last().map_or(0, |frame| frame.0)
    }

    fn stack(&mut self) -> Stack<'_> {
        Stack { outer: &[], inner: &mut self.0 }
    }
}

impl Stack<'_> {
    fn top(&self) -> Option<&Frame> {
        self.inner.last().or(self.outer.last())
    }

    fn pop(&mut self) {
        if self.inner.pop().is_none() {
            self.outer = self.outer.split_last().map_or(&[], |(_, outer)| outer);
        }
    }
}

impl Found {
    fn invalid(end: usize, fault: Fault) -> Self {
        Self { token: INVALID, end, skip: false, fault: Some(Box::new(fault)) }
    }
}
