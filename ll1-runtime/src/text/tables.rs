//! A lexer's automaton as data.

use super::Keywords;
use crate::feed::BoxError;

/// A state or rule that does not exist.
pub(super) const NONE: u16 = u16::MAX;

/// An automaton over classes of units, which are characters in text and else bytes.
pub struct Tables {
    /// The class of each unit below 256.
    pub low: &'static [u16; 256],
    /// The first unit of each stretch of one class, from 256 upwards.
    pub stretches: &'static [u32],
    /// The class of each stretch.
    pub classes: &'static [u16],
    /// The states. Each mode starts in the state of its own number.
    pub states: &'static [State],
    /// The rows of all states: the next state for each class, or `u16::MAX`.
    pub rows: &'static [u16],
    /// What a match can be.
    pub rules: &'static [Rule],
    /// A code for each token.
    pub codes: &'static [u16],
    /// The first state of the patterns that are skipped only at the start, or `u16::MAX`.
    pub preamble: u16,
}

/// A state of [`Tables`].
pub struct State {
    row: u32,
    first_class: u16,
    width: u16,
    pub(super) accept: u16,
    pub(super) meant: u16,
}

/// One token in one mode.
pub struct Rule {
    pub(super) token: u16,
    pub(super) skip: bool,
    pub(super) switch: Option<Switch>,
    pub(super) scanner: Option<Scanner>,
    pub(super) keywords: Option<&'static Keywords>,
}

/// A change of mode.
#[derive(Clone, Copy)]
pub enum Switch {
    /// Enter this mode.
    Push(u16),
    /// Go back to the mode before.
    Pop,
}

/// A function that is given a match and the rest of the input, and says how much more belongs to it.
#[derive(Clone, Copy)]
pub enum Scanner {
    /// For text.
    Text(fn(&str, &str) -> Result<usize, BoxError>),
    /// For bytes.
    Bytes(fn(&[u8], &[u8]) -> Result<usize, BoxError>),
}

impl Tables {
    #[inline(always)]
    pub(super) fn has_preamble(&self) -> bool {
        self.preamble != NONE
    }

    /// The class of a character or byte.
    #[inline]
    pub(super) fn class(&self, unit: u32) -> u16 {
        match self.low.get(unit as usize) {
            Some(&class) => class,
            None => self.classes[self.stretches.partition_point(|&first| first <= unit) - 1],
        }
    }

    #[inline]
    pub(super) fn state(&self, state: u16) -> &State {
        &self.states[usize::from(state)]
    }

    /// The state that `class` leads to, or [`NONE`].
    #[inline]
    pub(super) fn next(&self, state: &State, class: u16) -> u16 {
        let column = class.wrapping_sub(state.first_class);
        if column < state.width {
            self.rows[state.row as usize + usize::from(column)]
        } else {
            NONE
        }
    }

    /// Whether any class leads from `state` back to it.
    pub(super) fn loops(&self, state: u16) -> bool {
        let State { row, width, .. } = *self.state(state);
        self.rows[row as usize..][..usize::from(width)].contains(&state)
    }
}

impl State {
    /// A state whose row starts at `row` and covers `width` classes from `first_class`. It accepts
    /// the rule `accept` and can only become the token `meant`, either of which may be `u16::MAX`.
    #[must_use]
    pub const fn new(row: u32, first_class: u16, width: u16, accept: u16, meant: u16) -> Self {
        Self { row, first_class, width, accept, meant }
    }
}

impl Rule {
    /// A rule that gives `token`.
    #[must_use]
    pub const fn new(token: u16) -> Self {
        Self { token, skip: false, switch: None, scanner: None, keywords: None }
    }

    /// The same rule, hidden from the parser.
    #[must_use]
    pub const fn skip(self) -> Self {
        Self { skip: true, ..self }
    }

    /// The same rule, changing the mode.
    #[must_use]
    pub const fn switch(self, switch: Switch) -> Self {
        Self { switch: Some(switch), ..self }
    }

    /// The same rule, lengthened by a function.
    #[must_use]
    pub const fn scanner(self, scanner: Scanner) -> Self {
        Self { scanner: Some(scanner), ..self }
    }

    /// The same rule, with some of its texts being other tokens.
    #[must_use]
    pub const fn keywords(self, keywords: &'static Keywords) -> Self {
        Self { keywords: Some(keywords), ..self }
    }
}
