//! Cuts an input into lexemes from any [`Cursor`], with every feature and exact faults.

use alloc::boxed::Box;
use alloc::format;
use core::ops::Range;

use super::automaton::{Automaton, Stop};
use super::generated::{Features, Match};
use super::input::Input;
use super::stacks::{EMPTY, Stacks};
use super::tables::{NONE, Role, Scanner, Switch, Tables};
use crate::cursor::{Cursor, Line};
use crate::error::Cause;
use crate::feed::{BoxError, CanCome, END, Fault, INVALID, Lexeme};

pub(super) const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// Reads the lexemes of one input. Each method takes the [`Features`] of the tables as `F`.
pub struct Reader<'input> {
    pub(super) automaton: Automaton<'input>,
    pub(super) max_depth: usize,
    /// The modes that have been entered.
    pub(super) modes: Stacks<u16>,
    /// The levels of indentation, each with whether it ends in a `DEDENT`.
    pub(super) levels: Stacks<bool>,
    /// Whether any level may have a tab in its indentation.
    pub(super) has_tabs: bool,
    /// Whether more than one cursor is in use.
    pub(super) is_shared: bool,
}

/// A token, its end, and whether it is skipped, as two fields so that it is returned in registers.
#[derive(Clone, Copy, Default)]
pub(super) struct Piece(u32, usize);

/// Why there is no piece at a cursor. Cutting there again fails in the same way.
pub(super) enum Failure {
    /// No token matches, and the automaton stopped here.
    NoMatch(Stop),
    /// The text up to this offset has this fault.
    Fault(usize, Box<Fault>),
}

pub(super) type Cut = Result<Piece, Failure>;

impl<'input> Reader<'input> {
    /// A reader of `input`, in which modes and indentation may nest `max_depth` deep.
    #[inline]
    pub fn new<S: Input + ?Sized>(
        tables: &'static Tables,
        input: &'input S,
        max_depth: usize,
    ) -> Self {
        let automaton = Automaton::new(tables, input.bytes(), input.as_text());
        Self {
            automaton,
            max_depth,
            modes: Stacks::new(),
            levels: Stacks::new(),
            has_tabs: false,
            is_shared: false,
        }
    }

    /// As [`Lexemes::read`](crate::feed::Lexemes::read).
    #[inline]
    pub fn read<F: Features>(&mut self, cursor: &mut Cursor, can_come: CanCome<'_>) -> Lexeme {
        self.is_shared = true;
        let start = cursor.at;
        let place = start + cursor.empty_lexemes;
        let ((token, end, is_skipped), fault) = match self.cut::<F>(cursor, can_come) {
            Ok(piece) => (piece.parts(), None),
            Err(failure) => {
                let (end, fault) = self.pass_failure(cursor, failure, can_come);
                ((INVALID, end, false), Some(fault))
            }
        };
        cursor.at = end;
        cursor.empty_lexemes += usize::from(end == start && token != END);
        if F::BRACKETS && !is_skipped {
            count_bracket(cursor, self.automaton.tables.role(token));
        }
        Lexeme { token, place, span: start..end, is_skipped, fault }
    }

    /// As [`Lexemes::insert`](crate::feed::Lexemes::insert).
    pub fn insert<F: Features>(&mut self, cursor: &mut Cursor, token: u16) {
        self.is_shared = true;
        if F::MODES {
            if let Some(switch) = self.switch_of(cursor, token) {
                // Where the change is impossible, the token has no effect.
                let _ = self.switch(cursor, switch, cursor.at..cursor.at);
            }
        }
        if F::BRACKETS {
            count_bracket(cursor, self.automaton.tables.role(token));
        }
        if F::INDENT {
            self.insert_level(cursor, token);
        }
    }

    /// As [`Lexemes::remove`](crate::feed::Lexemes::remove).
    pub fn remove<F: Features>(&mut self, cursor: &mut Cursor, before: &Cursor, token: u16) {
        self.is_shared = true;
        // A line break also ends a line, and an invalid lexeme has no effect to undo.
        if token != INVALID && self.automaton.tables.indent.is_none_or(|it| it.line_break != token)
        {
            (cursor.modes, cursor.brackets) = (before.modes, before.brackets);
        }
        if F::INDENT {
            self.remove_level(cursor, token);
        }
    }

    /// The piece at `cursor`. Its effect on the modes and the indentation is applied, but the
    /// cursor does not move and brackets are not counted.
    #[inline]
    pub(super) fn cut<F: Features>(&mut self, cursor: &mut Cursor, can_come: CanCome<'_>) -> Cut {
        let at = cursor.at;
        if at <= BYTE_ORDER_MARK.len() {
            if let Some(piece) = self.preamble(at) {
                return Ok(piece);
            }
        }
        if at >= self.automaton.bytes.len() {
            return self.cut_end::<F>(cursor);
        }
        match &self.automaton.tables.indent {
            Some(indent) if F::INDENT && cursor.line != Line::Inside => {
                self.cut_line_start::<F>(indent, cursor, can_come)
            }
            _ => self.cut_text::<F>(cursor, can_come),
        }
    }

    /// As [`cut`](Self::cut), where the piece has text and is no indentation.
    #[inline]
    pub(super) fn cut_text<F: Features>(
        &mut self,
        cursor: &mut Cursor,
        can_come: CanCome<'_>,
    ) -> Cut {
        let tables = self.automaton.tables;
        let best = if F::CONTEXTUAL { self.best_contextual(cursor, can_come) } else { None };
        let piece = match best {
            Some(found) => self.compare::<F>(cursor, found, can_come)?,
            None => self.cut_ordinary::<F>(cursor)?,
        };
        if !F::BRACKETS && !F::INDENT {
            return Ok(piece);
        }
        let (token, end, skip) = piece.parts();
        let skip = skip || self.is_hidden(cursor, token);
        if let Some(indent) = tables.indent.filter(|_| F::INDENT) {
            if token == indent.line_break && !in_brackets(cursor, tables.role(token)) {
                (cursor.line, cursor.indentation) = (Line::Start, (0, 0));
            } else if !skip {
                (cursor.line, cursor.indentation) = (Line::Inside, (0, 0));
            }
        }
        Ok(Piece::new(token, end, skip))
    }

    /// Whether `token` is skipped at `cursor`, being in brackets or the break of a blank line.
    #[inline]
    pub(super) fn is_hidden(&self, cursor: &Cursor, token: u16) -> bool {
        let tables = self.automaton.tables;
        in_brackets(cursor, tables.role(token))
            || cursor.line != Line::Inside && tables.indent.is_some_and(|it| it.line_break == token)
    }

    /// The longest match at `cursor` among the tokens that are not contextual.
    #[inline]
    fn cut_ordinary<F: Features>(&mut self, cursor: &mut Cursor) -> Cut {
        let at = cursor.at;
        match self.find::<F>(cursor) {
            Match::Token(token, end) => Ok(Piece::new(token, end, false)),
            Match::Skip(token, end) => Ok(Piece::new(token, end, true)),
            Match::Rule(rule, end) => self.complete(cursor, rule, at..end),
            Match::Nothing | Match::Defer => self.cut_by_tables(cursor, at),
        }
    }

    /// What generated code finds at `cursor`, if it may run there.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn find<F: Features>(&self, cursor: &Cursor) -> Match {
        if self.automaton.is_memoized(cursor.at) {
            return Match::Defer;
        }
        F::find(self.automaton.bytes, cursor.at, if F::MODES { self.mode(cursor) } else { 0 })
    }

    /// As [`cut_ordinary`](Self::cut_ordinary), at `at` and with no help from generated code.
    pub(super) fn cut_by_tables(&mut self, cursor: &mut Cursor, at: usize) -> Cut {
        let (rule, end) =
            self.automaton.longest(self.mode(cursor), at).map_err(Failure::NoMatch)?;
        self.complete(cursor, rule, at..end)
    }

    /// The piece at the end of the input.
    pub(super) fn cut_end<F: Features>(&mut self, cursor: &mut Cursor) -> Cut {
        let (tables, at) = (self.automaton.tables, self.automaton.bytes.len());
        let indent = tables
            .indent
            .filter(|indent| F::INDENT && !in_brackets(cursor, tables.role(indent.line_break)));
        if let Some(indent) = indent.filter(|_| cursor.line == Line::Inside) {
            let switch = self.switch_of(cursor, indent.line_break);
            if let (Some(Switch::Pop), Some(frame)) = (switch, self.modes.top(cursor.modes)) {
                cursor.modes = frame.below;
            } else {
                self.check_modes_closed(cursor, at)?;
            }
            cursor.line = Line::Start;
            return Ok(Piece::new(indent.line_break, at, false));
        }
        if F::MODES {
            self.check_modes_closed(cursor, at)?;
        }
        let dedent = indent.filter(|_| self.close_last_level(cursor)).map(|indent| indent.dedent);
        Ok(Piece::new(dedent.unwrap_or(END), at, false))
    }

    fn check_modes_closed(&self, cursor: &mut Cursor, at: usize) -> Result<(), Failure> {
        let may_end = self.automaton.tables.may_end;
        if let Some(open) = self.modes.iter(cursor.modes).find(|it| !may_end.contains(&it.value)) {
            return Err(Failure::of(at, Fault::UnclosedMode { opener: open.span.clone() }));
        }
        cursor.modes = EMPTY;
        Ok(())
    }

    /// The byte-order mark or the `#[at_start]` skip at `at`, if there is one.
    #[cold]
    pub(super) fn preamble(&mut self, at: usize) -> Option<Piece> {
        let Automaton { tables, bytes, .. } = self.automaton;
        let has_mark = bytes.starts_with(BYTE_ORDER_MARK) && self.automaton.longest(0, 0).is_err();
        let start = if has_mark { BYTE_ORDER_MARK.len() } else { 0 };
        if at == 0 && has_mark {
            return Some(Piece::new(END, start, true));
        } else if at != start || !tables.has_preamble() {
            return None;
        }
        let (rule, end) = self.automaton.longest(tables.preamble, at).ok()?;
        Some(Piece::new(tables.rule(rule).token, end, true))
    }

    /// The end and fault of the invalid lexeme at `cursor`, which is made ready to go on after it.
    #[cold]
    fn pass_failure(
        &mut self,
        cursor: &mut Cursor,
        failure: Failure,
        can_come: CanCome<'_>,
    ) -> (usize, Box<Fault>) {
        let (end, fault) = match failure {
            Failure::Fault(end, fault) => (end, fault),
            Failure::NoMatch(stop) => {
                let (at, mode) = (cursor.at, self.mode(cursor));
                let fault = match self.automaton.tables.state(stop.state).meant {
                    token if token == NONE || stop.at == at => Fault::Unknown,
                    token => Fault::Malformed { token, stopped: stop.at },
                };
                let contextual = self.automaton.tables.contextual;
                let joins = &mut |automaton: &Automaton<'_>, at| {
                    !contextual.iter().any(|it| {
                        let rule = automaton.tables.rule(it.rule);
                        rule.mode == mode
                            && automaton.may_match(it.start, at)
                            && can_come(rule.token)
                    })
                };
                (self.automaton.invalid_end(mode, at, stop, joins), Box::new(fault))
            }
        };
        if let Fault::UnclosedMode { .. } = *fault {
            cursor.modes = EMPTY;
        } else if self.automaton.tables.indent.is_some() {
            if end == cursor.at {
                cursor.bad_indentation = cursor.indentation.1 - cursor.indentation.0;
            }
            (cursor.line, cursor.indentation) = (Line::Inside, (0, 0));
        }
        (end, fault)
    }

    /// Finishes a match of `rule`: runs its scanner, changes the mode and looks for a keyword.
    #[inline]
    pub(super) fn complete(&mut self, cursor: &mut Cursor, rule: u16, span: Range<usize>) -> Cut {
        let end = self.lengthen(rule, span.clone())?;
        self.accept(cursor, rule, span.start..end)
    }

    /// As [`complete`](Self::complete), once the scanner has run.
    #[inline]
    pub(super) fn accept(&mut self, cursor: &mut Cursor, rule: u16, span: Range<usize>) -> Cut {
        let (token, end) = (self.token_of(rule, span.clone()), span.end);
        let rule = self.automaton.tables.rule(rule);
        if let Some(switch) = rule.switch {
            self.switch(cursor, switch, span)?;
        }
        Ok(Piece::new(token, end, rule.skip))
    }

    /// The token that a match of `rule` is, which may be one of its keywords.
    #[inline]
    pub(super) fn token_of(&self, rule: u16, span: Range<usize>) -> u16 {
        let rule = self.automaton.tables.rule(rule);
        rule.keywords.map_or(rule.token, |keywords| {
            keywords.find(self.automaton.bytes, span.start, span.end, rule.token)
        })
    }

    /// The end of a match of `rule` once its scanner, if it has one, has run.
    #[inline]
    pub(super) fn lengthen(&self, rule: u16, span: Range<usize>) -> Result<usize, Failure> {
        let rule = self.automaton.tables.rule(rule);
        let Some(scanner) = rule.scanner else { return Ok(span.end) };
        let Automaton { bytes, text, .. } = self.automaton;
        let Range { start, end } = span;
        let part = |range| text.and_then(|text| text.get(range)).unwrap_or_default();
        let more = match scanner {
            Scanner::Text(scan) => scan(part(start..end), part(end..bytes.len())),
            Scanner::Bytes(scan) => scan(&bytes[start..end], &bytes[end..]),
        };
        let cause: BoxError = match more {
            Ok(more) if more > bytes.len() - end => {
                let fault = Fault::Malformed { token: rule.token, stopped: bytes.len() };
                return Err(Failure::of(bytes.len(), fault));
            }
            Ok(more) if text.is_none_or(|text| text.is_char_boundary(end + more)) => {
                return Ok(end + more);
            }
            Ok(more) => format!(
                "the scanner function gave the length {more}, which ends inside a character"
            )
            .into(),
            Err(cause) => cause,
        };
        Err(Failure::of(
            bytes.len(),
            Fault::Refused { token: Some(rule.token), cause: Cause::new(cause) },
        ))
    }

    /// The mode at `cursor`.
    #[inline]
    pub(super) fn mode(&self, cursor: &Cursor) -> u16 {
        self.modes.top(cursor.modes).map_or(0, |frame| frame.value)
    }

    /// How `token` would change the mode at `cursor`.
    fn switch_of(&self, cursor: &Cursor, token: u16) -> Option<Switch> {
        let (rules, mode) = (self.automaton.tables.rules, self.mode(cursor));
        rules.iter().find(|rule| rule.token == token && rule.mode == mode)?.switch
    }

    /// Changes the mode for the token at `span`.
    #[inline]
    fn switch(
        &mut self,
        cursor: &mut Cursor,
        switch: Switch,
        span: Range<usize>,
    ) -> Result<(), Failure> {
        let below = match (switch, self.modes.top(cursor.modes)) {
            (Switch::Push(_), _) if self.modes.depth(cursor.modes) >= self.max_depth => {
                return Err(Failure::of(span.end, Fault::TooDeep));
            }
            (Switch::Push(_), _) => cursor.modes,
            (Switch::Pop | Switch::Replace(_), Some(frame)) => frame.below,
            (_, None) => return Err(Failure::of(span.end, Fault::NothingToPop)),
        };
        cursor.modes = match switch {
            Switch::Pop => below,
            Switch::Push(mode) | Switch::Replace(mode) => {
                self.modes.push(below, mode, span, self.is_shared)
            }
        };
        Ok(())
    }
}

/// Counts a token with `role` if it opens or closes brackets. A closer with no opener is ignored.
#[inline(always)]
pub(super) fn count_bracket(cursor: &mut Cursor, role: Role) {
    if role.opens | role.closes == 0 {
        return;
    }
    for (list, open) in cursor.brackets.iter_mut().enumerate() {
        if role.opens >> list & 1 == 1 {
            *open = open.saturating_add(1);
        } else if role.closes >> list & 1 == 1 {
            *open = open.saturating_sub(1);
        }
    }
}

/// Whether a token with `role` is between brackets that make it skipped.
#[inline(always)]
pub(super) fn in_brackets(cursor: &Cursor, role: Role) -> bool {
    cursor.brackets.get(usize::from(role.skipped_in)).is_some_and(|&open| open > 0)
}

impl Piece {
    #[inline(always)]
    pub fn new(token: u16, end: usize, skip: bool) -> Self {
        Self(u32::from(token) | u32::from(skip) << 16, end)
    }

    /// The piece that was cut at `at`. If there is none, it is [`INVALID`] and empty.
    #[inline(always)]
    pub fn or_invalid(cut: Cut, at: usize) -> Self {
        cut.unwrap_or(Self::new(INVALID, at, false))
    }

    #[inline(always)]
    pub fn parts(self) -> (u16, usize, bool) {
        (self.0 as u16, self.1, self.0 >> 16 != 0)
    }
}

impl Failure {
    #[cold]
    pub fn of(end: usize, fault: Fault) -> Self {
        Self::Fault(end, Box::new(fault))
    }
}
