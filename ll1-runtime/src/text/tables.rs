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
    /// The rules of contextual tokens, in order of priority.
    pub contextual: &'static [Contextual],
    /// The modes inside which the input may end.
    pub may_end: &'static [u16],
    /// What each token has to do with `#[brackets]`. The tokens past its end have nothing.
    pub roles: &'static [Role],
    /// The tokens of `#[indent]`, if the grammar has it.
    pub indent: Option<Indent>,
}

/// A rule that is tried only where its token can come next.
pub struct Contextual {
    /// The rule.
    pub rule: u16,
    /// The first state of its own automaton.
    pub start: u16,
}

/// A token's part in the `#[brackets]` lists, which are numbered from 0.
#[derive(Clone, Copy)]
pub struct Role {
    /// A bit for each list in which it opens a bracket.
    pub opens: u8,
    /// A bit for each list in which it closes one.
    pub closes: u8,
    /// The list between whose brackets it is skipped, or `u8::MAX`.
    pub skipped_in: u8,
}

/// The tokens of `#[indent]`. The first three have consecutive ids.
#[derive(Clone, Copy)]
pub struct Indent {
    /// The token that ends a line.
    pub line_break: u16,
    /// The token that opens a level.
    pub indent: u16,
    /// The token that closes one.
    pub dedent: u16,
    /// The skipped token that indentation counts as in a tree.
    pub blank: u16,
}

/// A state of [`Tables`].
pub struct State {
    /// Where its row starts in [`Tables::rows`].
    pub row: u32,
    /// The class of the row's first entry.
    pub first_class: u16,
    /// The number of entries in the row.
    pub width: u16,
    /// The rule that the text so far matches, or `u16::MAX`.
    pub accept: u16,
    /// The only token that the text can still become, or `u16::MAX`.
    pub meant: u16,
}

/// One token in one mode.
pub struct Rule {
    /// The token.
    pub token: u16,
    /// The mode in which it is tried.
    pub mode: u16,
    /// Whether the parser never sees it.
    pub skip: bool,
    /// How a match changes the mode.
    pub switch: Option<Switch>,
    /// The function that lengthens a match.
    pub scanner: Option<Scanner>,
    /// The matches that are other tokens instead.
    pub keywords: Option<&'static Keywords>,
}

/// A change of mode.
#[derive(Clone, Copy)]
pub enum Switch {
    /// Enter this mode.
    Push(u16),
    /// Go back to the mode before.
    Pop,
    /// Leave the present mode for this one.
    Replace(u16),
}

/// A function that is given a match and the rest of the input, and says how much more belongs to it.
#[derive(Clone, Copy)]
pub enum Scanner {
    /// For text.
    Text(fn(&str, &str) -> Result<usize, BoxError>),
    /// For bytes.
    Bytes(fn(&[u8], &[u8]) -> Result<usize, BoxError>),
}

impl Role {
    pub(super) const NONE: Self = Self { opens: 0, closes: 0, skipped_in: u8::MAX };
}

impl Rule {
    /// Whether a match is its token, with nothing more to do.
    #[inline(always)]
    pub(super) fn is_plain(&self) -> bool {
        self.switch.is_none() && self.scanner.is_none()
    }
}

impl Tables {
    /// Whether a token can be cut differently because of the tokens before it.
    #[must_use]
    pub fn is_stateful(&self) -> bool {
        !self.contextual.is_empty()
            || !self.roles.is_empty()
            || self.indent.is_some()
            || self.rules.iter().any(|rule| rule.switch.is_some())
    }

    #[inline]
    pub(super) fn rule(&self, rule: u16) -> &Rule {
        &self.rules[usize::from(rule)]
    }

    #[inline]
    pub(super) fn role(&self, token: u16) -> Role {
        self.roles.get(usize::from(token)).copied().unwrap_or(Role::NONE)
    }

    #[inline(always)]
    pub(super) fn has_preamble(&self) -> bool {
        self.preamble != NONE
    }

    /// The class of a character or byte.
    #[inline]
    #[must_use]
    pub fn class(&self, unit: u32) -> u16 {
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
