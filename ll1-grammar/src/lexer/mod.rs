//! The deterministic automaton of a grammar's tokens, which `ll1-check` builds.
//!
//! It reads *units*, which are characters, or bytes in a grammar that reads bytes, and only tells
//! apart the classes of units that some token does.

mod longest;

pub use longest::Cut;

use crate::tokens::{END, Layout, MAIN, Matcher, ModeId, Switch, TokenId, Tokens};

/// The number of a class of units.
pub type ClassId = usize;

/// An index into [`Automaton::states`].
pub type StateId = usize;

/// An index into [`Automaton::rules`].
pub type RuleId = usize;

/// Finds the longest token at any place in a text.
#[derive(Clone, Debug)]
pub struct Automaton {
    /// The classes of units.
    pub alphabet: Alphabet,
    /// The states. Every edge leads to one from which a token can be finished.
    pub states: Vec<State>,
    /// The first state of each mode. It accepts nothing and no edge leads to it.
    pub starts: Vec<StateId>,
    /// The first state of the `#[at_start]` patterns, if there are any.
    pub preamble: Option<StateId>,
    /// Each contextual rule, in order of priority, with its first state.
    pub contextual: Vec<(RuleId, StateId)>,
    /// The modes inside which the input may end.
    pub may_end: Vec<ModeId>,
    /// What `#[indent]` and `#[brackets]` say.
    pub layout: Layout,
    /// What a match can be. Of two that tie, the earlier wins.
    pub rules: Vec<Rule>,
    /// Whether units are bytes rather than characters.
    pub bytes: bool,
    /// Whether keywords match in any ASCII case.
    pub ignore_case: bool,
}

/// A partition of all units into classes.
#[derive(Clone, Debug)]
pub struct Alphabet {
    /// The first unit of each stretch of one class, in order from 0, with that class.
    pub stretches: Vec<(u32, ClassId)>,
    /// How many classes there are.
    pub classes: usize,
}

/// A state of the [`Automaton`].
#[derive(Clone, Debug)]
pub struct State {
    /// Where each class leads, in order of class.
    pub edges: Vec<(ClassId, StateId)>,
    /// What the text so far matches.
    pub accept: Option<RuleId>,
    /// The token that can be finished from here, if there is just one, keywords aside.
    pub meant: Option<TokenId>,
}

/// One token in one mode.
#[derive(Clone, Debug)]
pub struct Rule {
    /// The token.
    pub token: TokenId,
    /// An index into the token's matchers.
    pub matcher: usize,
    /// The mode in which it is tried.
    pub mode: ModeId,
    /// The number of its first state: its mode, unless it is contextual and has its own.
    pub start: StateId,
    /// Whether the parser never sees it.
    pub skip: bool,
    /// Whether a scanner function lengthens it.
    pub scans: bool,
    /// What it does to the stack of modes.
    pub switch: Option<Switch>,
    /// The texts that are other tokens instead, in lower case if case is ignored.
    pub keywords: Vec<(Vec<u8>, TokenId)>,
}

impl Automaton {
    /// The skipped token that indentation counts as: that of a space, or else [`END`].
    pub fn indentation_token(&self) -> TokenId {
        let space = self.longest(b" ", self.starts[MAIN]);
        space.filter(|cut| cut.rule.skip).map_or(END, |cut| cut.token)
    }
}

impl Alphabet {
    /// The class of a character or byte.
    pub fn class(&self, unit: u32) -> ClassId {
        self.stretches[self.stretches.partition_point(|stretch| stretch.0 <= unit) - 1].1
    }
}

impl State {
    /// The state after a unit of `class`.
    pub fn next(&self, class: ClassId) -> Option<StateId> {
        follow(&self.edges, class)
    }
}

impl Rule {
    /// Its declaration.
    pub fn source<'t>(&self, tokens: &'t Tokens) -> &'t Matcher {
        &tokens.list[self.token].matchers[self.matcher]
    }

    /// Whether a match has no scanner function to run and no mode to change.
    pub fn is_plain(&self) -> bool {
        !self.scans && self.switch.is_none()
    }
}

/// Where `edges`, which are in order of class, lead on `class`.
pub fn follow(edges: &[(ClassId, StateId)], class: ClassId) -> Option<StateId> {
    edges.binary_search_by_key(&class, |edge| edge.0).ok().map(|index| edges[index].1)
}
