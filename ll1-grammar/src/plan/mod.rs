//! What the generated functions and the runtime's program must agree on: which calls are loops,
//! where nesting is counted, and where the conditions are.

mod depth;
mod nodes;
mod tails;

pub use nodes::{HERE, NODE_START, NodeStep, NodeSteps, Place};
pub use tails::Tail;

use crate::analysis::{Analysis, NonterminalId};
use crate::code::Code;
use crate::iter::IteratorExt;
use crate::model::{Alt, Choice, Model, Rule, RuleId};
use crate::sorted::{Map, Set};
use crate::syntax::{Fixity, Grammar};
use crate::views::Views;

/// An alternative, by its choice and its position there.
pub type AltId = (NonterminalId, usize);

/// The calls, nesting levels and conditions of a grammar.
pub struct Plan<'a> {
    /// The alternatives whose last symbol is a call that runs as a jump.
    pub tails: Map<AltId, Tail>,
    /// The sets of rules that end in one another.
    pub cycles: Vec<Vec<RuleId>>,
    /// For each rule, its index in `cycles`.
    pub cycle_of: Vec<Option<usize>>,
    /// The alternatives that cost a level of nesting.
    pub nests: Set<AltId>,
    /// The code of each `#[when]` condition.
    pub guards: Map<AltId, &'a Code>,
    /// What tree parsers do for `#[node]` and for views, once [`add_nodes`](Self::add_nodes) has run.
    pub nodes: NodeSteps,
}

impl<'a> Plan<'a> {
    /// Plans `model`, of which `analysis` is the analysis.
    pub fn new(model: &'a Model, analysis: &Analysis) -> Self {
        let (tails, cycles) = tails::find(model, analysis);
        let mut cycle_of = vec![None; model.rules.len()];
        for (index, cycle) in cycles.iter().enumerate() {
            for &rule in cycle {
                cycle_of[rule] = Some(index);
            }
        }
        let mut plan = Plan {
            tails,
            cycles,
            cycle_of,
            nests: Set::new(),
            guards: Map::new(),
            nodes: Map::new(),
        };
        plan.nests = depth::nests(model, &plan);
        for (id, alt) in model.rules.iter().concat_map(outer_alts) {
            walk(id, alt, &mut |id, alt| {
                plan.guards.extend(alt.guard.as_ref().map(|guard| (id, guard)));
            });
        }
        plan
    }

    /// Plans the nodes of the same `model`, which was made from `grammar` and has these `views`.
    pub fn add_nodes(&mut self, grammar: &Grammar, model: &Model, views: &Views) {
        self.nodes = nodes::steps((grammar, model), &views.masks, &self.tails);
    }

    /// The jump that the item at `index` of an alternative is, if it is one.
    pub fn tail_at(&self, id: AltId, index: usize) -> Option<&Tail> {
        self.tails.get(&id).filter(|tail| tail.index == index)
    }
}

/// The level of the operators that may not follow this alternative, or 0.
pub fn barred_level(alt: &Alt) -> usize {
    alt.operator
        .filter(|operator| operator.fixity == Fixity::Nonassoc)
        .map_or(0, |operator| operator.level as usize)
}

/// Whether a rule has operators that do not associate.
pub fn bars(rule: &Rule) -> bool {
    rule.alts().any(|alt| barred_level(alt) > 0)
}

/// A choice's alternatives with their ids.
pub fn alts(choice: &Choice) -> impl Iterator<Item = (AltId, &Alt)> {
    choice.alts.iter().enumerate().map(|(index, alt)| ((choice.id, index), alt))
}

/// A rule's alternatives that are inside no other.
pub fn outer_alts(rule: &Rule) -> impl Iterator<Item = (AltId, &Alt)> {
    alts(&rule.start).chain(rule.states.iter().concat_map(|state| alts(&state.next)))
}

/// Calls `visit` on an alternative and on every one inside it.
pub fn walk<'a>(id: AltId, alt: &'a Alt, visit: &mut impl FnMut(AltId, &'a Alt)) {
    visit(id, alt);
    for (id, inner) in alt.items.iter().concat_map(|item| item.expr.choices()).concat_map(alts) {
        walk(id, inner, visit);
    }
}
