//! Finds the calls that can run as jumps, so that flat input needs no stack.
//!
//! A rule that ends in itself becomes a loop. What it does after the call waits on the heap. Rules
//! that end in one another take turns under one driver, if they have no values and nothing waits.

use std::collections::BTreeMap;

use crate::analysis::Analysis;
use crate::code::Code;
use crate::graph;
use crate::model::{Alt, Choice, Expr, Model, Rule, RuleId};
use crate::syntax::Param;
use proc_macro2::TokenTree;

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
pub fn find(model: &Model, analysis: &Analysis) -> (BTreeMap<AltId, Tail>, Vec<Vec<RuleId>>) {
    let mut tails = BTreeMap::new();
    for (id, rule) in model
        .rules
        .iter()
        .enumerate()
        .filter(|&(id, rule)| rule.states.is_empty() && analysis.sets.checked[id])
    {
        collect((id, rule), &rule.start, &mut Vec::new(), &mut tails);
    }
    let mut takes_turns: Vec<bool> = model
        .rules
        .iter()
        .map(|rule| rule.ty.is_none() && rule.params.is_empty() && rule.fallback.is_none())
        .collect();
    tails
        .values()
        .filter(|tail| tail.waits && tail.from == tail.to)
        .for_each(|tail| takes_turns[tail.from] = false);
    let mut edges = vec![Vec::new(); model.rules.len()];
    tails.retain(|_, tail| {
        tail.from == tail.to || !tail.waits && takes_turns[tail.from] && takes_turns[tail.to]
    });
    tails.values().for_each(|tail| edges[tail.from].push(tail.to));
    let mut rings = graph::components(&edges);
    rings.retain(|ring| ring.len() > 1);
    tails.retain(|_, tail| {
        tail.from == tail.to
            || rings.iter().any(|ring| ring.contains(&tail.from) && ring.contains(&tail.to))
    });
    (tails, rings)
}

/// Adds the calls in which `choice` can end. `path` holds the alternatives around it, each with the
/// index of its last symbol.
fn collect<'a>(
    owner: (RuleId, &Rule),
    choice: &'a Choice,
    path: &mut Vec<(&'a Alt, usize)>,
    tails: &mut BTreeMap<AltId, Tail>,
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

/// Whether the rule's variables can outlive one turn of a loop.
fn can_loop(rule: &Rule, arguments: Option<&Code>, path: &[(&Alt, usize)]) -> bool {
    let waiting = |name: &str, levels: &[(&Alt, usize)]| {
        levels
            .iter()
            .flat_map(|&(alt, index)| blocks_after(alt, index))
            .any(|block| block.mentions(name))
    };

    // What waits is gathered at the call, where an inner binding would hide an outer one.
    let mut known: Vec<String> = rule.params.iter().map(|param| param.name.to_string()).collect();
    for (level, &(alt, index)) in path.iter().enumerate() {
        let names = alt.names(index);
        if names.iter().any(|name| known.contains(name) && waiting(name, &path[..level])) {
            return false;
        }
        known.extend(names);
    }

    // A borrow can go round the loop only if it is not of a local, and is not also kept waiting.
    let borrowed: Vec<String> = rule
        .params
        .iter()
        .filter(|param| borrows(param))
        .map(|param| param.name.to_string())
        .collect();
    let trees: Vec<TokenTree> =
        arguments.map(|code| code.tokens.clone()).unwrap_or_default().into_iter().collect();
    let mut arguments =
        trees.split(|tree| matches!(tree, TokenTree::Punct(p) if p.as_char() == ','));
    rule.params.iter().all(|param| {
        let argument = Code {
            tokens: arguments.next().unwrap_or_default().iter().cloned().collect(),
            ..Code::default()
        };
        let is_kept = param.ty.mentions("mut") && waiting(&param.name.to_string(), path);
        !is_kept
            && (!borrows(param)
                || argument.bound_names().all(|name| borrowed.contains(&name.to_string())))
    })
}

/// Whether a parameter's type has a borrow with no named lifetime.
fn borrows(param: &Param) -> bool {
    let text = param.ty.tokens.to_string();
    text.contains("'_") || text.split('&').skip(1).any(|rest| !rest.trim_start().starts_with('\''))
}
