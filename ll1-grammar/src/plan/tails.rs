//! Finds the calls that can run as jumps, so that flat input needs no stack.
//!
//! A rule that ends in itself becomes a loop. What it does after the call waits on the heap. Rules
//! that end in one another form a *cycle*, which one function runs in a loop, if they have no values and
//! nothing is left to do after the calls. A `#[recursive]` rule makes no jumps.

use crate::analysis::Analysis;
use crate::code::Code;
use crate::graph;
use crate::iter::IteratorExt;
use crate::model::{Alt, Choice, Expr, Model, Rule, RuleId};
use crate::sorted::Map;

use super::{AltId, alts};

/// A call that runs as a jump.
pub struct Tail {
    /// The item.
    pub index: usize,
    /// The rule that holds it.
    pub from: RuleId,
    /// The rule that it calls.
    pub to: RuleId,
    /// Whether something is left to do with its value.
    pub waits: bool,
}

/// The jumps, and the sets of two or more rules that jump to one another.
pub fn find(model: &Model, analysis: &Analysis) -> (Map<AltId, Tail>, Vec<Vec<RuleId>>) {
    let mut tails = Map::new();
    for (id, rule) in model.rules.iter().enumerate().filter(|&(id, rule)| {
        rule.states.is_empty() && !rule.recursive && analysis.sets.checked[id]
    }) {
        collect((id, rule), &rule.start, &mut Vec::new(), &mut tails);
    }
    let mut can_join_cycle: Vec<bool> = model
        .rules
        .iter()
        .map(|rule| rule.ty.is_none() && rule.params.is_empty() && rule.fallback.is_none())
        .collect_vec();
    for tail in tails.values().filter(|tail| tail.waits && tail.from == tail.to) {
        can_join_cycle[tail.from] = false;
    }
    let mut edges = vec![Vec::new(); model.rules.len()];
    tails.retain(|_, tail| {
        tail.from == tail.to || !tail.waits && can_join_cycle[tail.from] && can_join_cycle[tail.to]
    });
    for tail in tails.values() {
        edges[tail.from].push(tail.to);
    }
    let mut cycles = graph::components(&edges);
    cycles.retain(|cycle| cycle.len() > 1);
    tails.retain(|_, tail| {
        tail.from == tail.to
            || cycles.iter().any(|cycle| cycle.contains(&tail.from) && cycle.contains(&tail.to))
    });
    (tails, cycles)
}

/// Adds the calls in which `choice` can end. `path` holds the alternatives around it, each with the
/// index of its last symbol.
fn collect<'a>(
    owner: (RuleId, &Rule),
    choice: &'a Choice,
    path: &mut Vec<(&'a Alt, usize)>,
    tails: &mut Map<AltId, Tail>,
) {
    for (id, alt) in alts(choice).filter(|(_, alt)| alt.error.is_none()) {
        let Some(index) = alt.items.iter().rposition(|item| item.expr.symbol().is_some()) else {
            continue;
        };
        path.push((alt, index));
        match &alt.items[index].expr {
            Expr::Group(inner) | Expr::Optional(inner) => collect(owner, inner, path, tails),
            Expr::Call(to, arguments)
                if *to != owner.0 || can_loop(owner.1, arguments.as_ref(), path) =>
            {
                let waits = path.iter().any(|&(alt, index)| {
                    let changes_value = alt.value != Some(index)
                        || matches!(alt.items[index].expr, Expr::Optional(_));
                    blocks_after(alt, index).next().is_some()
                        || owner.1.ty.is_some() && changes_value
                });
                tails.insert(id, Tail { index, from: owner.0, to: *to, waits });
            }
            _ => {}
        }
        path.pop();
    }
}

fn blocks_after(alt: &Alt, index: usize) -> impl Iterator<Item = &Code> {
    alt.items[index + 1..].iter().filter_map(|item| match &item.expr {
        Expr::Block(code) => Some(code),
        _ => None,
    })
}

/// Whether the call can be a jump. It cannot if it lends a local variable, or if a `&mut` parameter is
/// used after it, since what is lent must last for all the turns of the loop.
fn can_loop(rule: &Rule, arguments: Option<&Code>, path: &[(&Alt, usize)]) -> bool {
    let used_after = |name: &str| {
        path.iter().concat_map(|&(alt, index)| blocks_after(alt, index)).any(|it| it.mentions(name))
    };
    let borrowed = rule.params.iter().filter(|param| param.ty.has_elided_lifetime());
    let borrowed: Vec<String> = borrowed.map(|param| param.name.to_string()).collect_vec();
    let mut arguments = arguments.map(Code::arguments).unwrap_or_default().into_iter();
    rule.params.iter().all(|param| {
        let mut names = arguments.next().unwrap_or_default().bound_names();
        let may_lend_local = param.ty.has_elided_lifetime()
            && names.any(|name| !borrowed.contains(&name.to_string()));
        !(may_lend_local || param.ty.mentions("mut") && used_after(&param.name.to_string()))
    })
}
