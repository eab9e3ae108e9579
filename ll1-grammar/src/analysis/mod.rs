//! What can be known about a grammar without any input: its sets, its conflicts, and how each
//! decision is taken.
//!
//! Everything here works on plain productions. [`lower`] gives each rule, group, option and loop of
//! a model a nonterminal.

mod clashes;
mod conditions;
mod decisions;
mod end;
mod levels;
mod lookahead;
mod lower;
mod matchable;
mod predict;
mod recursion;
mod sets;
mod soft;
mod ties;

pub use crate::model::{NonterminalId, Sym};
pub use decisions::{Case, Conflict, ConflictKind, Decisions, Pick, Prediction, Tie, Undecided};
pub use end::check_end;
pub use lookahead::Lookahead;
pub use lower::lower;
pub use matchable::{Overruled, Unmatchable, overruled, overruling, unmatchable};
pub use predict::predict;
pub use sets::Sets;
pub use ties::{UseSite, lost_names};

use crate::diagnostic::Span;
use crate::graph;
use crate::iter::IteratorExt;
use crate::model::RuleId;

/// A grammar in plain productions, with its sets.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// The rules, then the nonterminals for what is inside them.
    pub nonterminals: Vec<Nonterminal>,
    /// The entry rules.
    pub entries: Vec<NonterminalId>,
    /// Nullable, FIRST and FOLLOW.
    pub sets: Sets,
}

/// One decision of the parser.
#[derive(Clone, Debug)]
pub struct Nonterminal {
    /// What it stands for.
    pub role: Role,
    /// The rule whose function holds it.
    pub rule: RuleId,
    /// The item, or the rule's name.
    pub span: Span,
    /// Where its item says `#[greedy]`.
    pub greedy: Option<Span>,
    /// One for each alternative in order, then an empty one if it [can be left out](Self::exit).
    pub productions: Vec<Production>,
    /// The production that skips an option or ends a loop.
    pub exit: Option<usize>,
    /// If it is the copy that `#[level]` needs, the original and the level.
    pub copy_of: Option<(NonterminalId, u32)>,
}

/// What a nonterminal stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A rule.
    Rule,
    /// A group, or an element that is always required.
    Group,
    /// `x?`
    Optional,
    /// One more element of a loop, or none.
    Loop,
    /// The required element of a loop. The [`Role::Loop`] just before it takes the decision for both.
    Required,
    /// A separator and what follows it, or the end of the list.
    Separator,
    /// What may follow one of this rule, in the loop that stands for left recursion.
    State(RuleId),
}

/// One way to derive a nonterminal.
#[derive(Clone, Debug, Default)]
pub struct Production {
    /// Its symbols.
    pub symbols: Vec<Sym>,
    /// Where each symbol is written.
    pub spans: Vec<Span>,
    /// Where the alternative is written.
    pub span: Span,
    /// The rule in which the alternative is written.
    pub rule: RuleId,
    /// Where its `#[when]` condition is.
    pub guard: Option<Span>,
    /// Its level if it is an infix or postfix operator, or else 0.
    pub gate: u32,
    /// The index and the level of each symbol that is a use with `#[level]`.
    pub levels: Vec<(usize, u32)>,
    /// Set if its last symbol goes on with the operators of its rule: the level of that symbol if it
    /// is an operand, or `u32::MAX` if it is the rule's loop or leads to that.
    pub continues_from: Option<u32>,
}

/// A production, by its nonterminal and its index there.
pub type ProductionId = (NonterminalId, usize);

/// A position in a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point {
    /// The nonterminal.
    pub owner: NonterminalId,
    /// Which of its productions.
    pub production: usize,
    /// How many symbols stand before it.
    pub index: usize,
}

impl Nonterminal {
    /// Whether it has only one way to go, and so takes no decision.
    pub fn is_forced(&self) -> bool {
        matches!(&self.productions[..], [only] if only.guard.is_none())
    }

    /// The lowest level of operator that it takes, or 0 if it takes all.
    pub fn level(&self) -> u32 {
        self.copy_of.map_or(0, |(_, level)| level)
    }

    /// Whether its productions are whole alternatives of rules, rather than parts of one.
    pub fn is_whole_rule(&self) -> bool {
        matches!(self.role, Role::Rule | Role::State(_))
            || self.copy_of.is_some_and(|(original, _)| original == self.rule)
    }
}

impl Production {
    /// Whether a use that takes operators of `level` and up can take it.
    pub fn is_taken_at(&self, level: u32) -> bool {
        self.gate == 0 || self.gate >= level
    }

    /// The nonterminals among its symbols.
    pub fn nonterminals(&self) -> impl Iterator<Item = NonterminalId> + '_ {
        nonterminals_in(&self.symbols)
    }
}

fn nonterminals_in(symbols: &[Sym]) -> impl Iterator<Item = NonterminalId> + '_ {
    symbols.iter().filter_map(|symbol| match symbol {
        Sym::Nonterminal(id) => Some(*id),
        Sym::Token(_) => None,
    })
}

/// For each nonterminal, those in its productions.
pub fn uses(nonterminals: &[Nonterminal]) -> Vec<Vec<NonterminalId>> {
    nonterminals
        .iter()
        .map(|one| one.productions.iter().concat_map(Production::nonterminals).collect_vec())
        .collect_vec()
}

impl Analysis {
    /// Analyses productions. `unused` are the rules to check although no entry rule leads to them.
    pub fn new(
        nonterminals: Vec<Nonterminal>,
        entries: Vec<NonterminalId>,
        unused: &[RuleId],
    ) -> Self {
        let sets = Sets::new(&nonterminals, &entries, unused);
        Analysis { nonterminals, entries, sets }
    }

    /// Whether some phrase of `rule` may either end or go on, so that only the next token can tell.
    pub fn may_end_or_go_on(&self, rule: NonterminalId) -> bool {
        let ends_in = |production: &Production| {
            let required = production.symbols.iter().rposition(|&it| !self.sets.is_nullable(it));
            nonterminals_in(&production.symbols[required.unwrap_or(0)..]).collect_vec()
        };
        let edges: Vec<Vec<NonterminalId>> = (self.nonterminals.iter())
            .map(|one| one.productions.iter().concat_map(ends_in).collect_vec())
            .collect_vec();
        let is_last = graph::reachable(&edges, [rule]);
        (0..edges.len())
            .any(|id| is_last[id] && self.sets.nullable[id] && !self.sets.first[id].is_empty())
    }

    /// The nonterminals of each cycle of left recursion. A loop over something empty is none.
    pub fn left_recursion(&self) -> Vec<Vec<NonterminalId>> {
        let mut cycles = graph::cycles(&self.sets.corners);
        cycles.retain(|cycle| cycle.iter().any(|&id| self.nonterminals[id].is_whole_rule()));
        cycles
    }

    /// The rules of each cycle of left recursion, in a grammar that has not been rewritten.
    pub fn left_recursive_rules(&self) -> Vec<Vec<RuleId>> {
        let mut cycles = self.left_recursion();
        for cycle in &mut cycles {
            cycle.retain(|&id| self.nonterminals[id].role == Role::Rule);
        }
        cycles
    }
}
