//! Chooses the alternatives that count towards the depth limit.
//!
//! Every cycle of calls must pass through one, and as few others as can be, so that a level is what
//! a user would call one. Alternatives that open with a literal, such as a bracket, are preferred.

use crate::graph;
use crate::iter::{IteratorExt, VecExt};
use crate::model::{Alt, Expr, Model, RuleId};
use crate::sorted::{Set, sort_by_key};

use super::{AltId, Plan, outer_alts, walk};

pub fn nests(model: &Model, plan: &Plan<'_>) -> Set<AltId> {
    // The rules of a cycle of tail calls run in one stack frame.
    let frame = |rule: RuleId| plan.cycle_of[rule].map_or(rule, |cycle| plan.cycles[cycle][0]);
    let mut callers = Vec::new();
    let mut edges = vec![Vec::new(); model.rules.len()];
    for (rule, body) in model.rules.iter().enumerate() {
        for (id, alt) in outer_alts(body) {
            let callees: Vec<RuleId> = calls(id, alt, plan).into_iter().map(frame).collect_vec();
            edges[frame(rule)].extend(&callees);
            let opens = matches!(alt.items.iter().find(|item| item.expr.symbol().is_some()).map(|item| &item.expr),
                Some(&Expr::Token(token)) if model.tokens.list[token].literal.is_some());
            callers.push((opens, id, frame(rule), callees));
        }
    }
    let mut component = vec![0; edges.len()];
    for (index, members) in graph::components(&edges).iter().enumerate() {
        for &member in members {
            component[member] = index;
        }
    }

    sort_by_key(&mut callers, |&(opens, ..)| opens);
    let mut free: Vec<Vec<RuleId>> = vec![Vec::new(); edges.len()];
    let mut nests = Set::new();
    for (_, id, rule, mut callees) in callers {
        callees.retain(|&callee| {
            component[callee] == component[rule] && !free[rule].contains(&callee)
        });
        if !callees.is_empty() && graph::reachable(&free, callees.iter().copied())[rule] {
            nests.insert(id);
        } else {
            free[rule].push_all(callees);
        }
    }
    nests
}

/// The rules whose frames can pile up on the one that parses `alt`.
fn calls(id: AltId, alt: &Alt, plan: &Plan<'_>) -> Set<RuleId> {
    let mut callees = Set::new();
    walk(id, alt, &mut |id, alt| {
        // Operands that bind tighter than their operator nest no deeper than there are levels.
        let rises =
            |rule, level| rule == alt.rule && alt.gate().is_some_and(|own| level > own.level);
        callees.extend(alt.items.iter().enumerate().filter_map(|(index, item)| match item.expr {
            Expr::Call(rule, _) if plan.tail_at(id, index).is_none() => Some(rule),
            Expr::Operand(rule, _, level) if !rises(rule, level) => Some(rule),
            _ => None,
        }));
    });
    callees
}
