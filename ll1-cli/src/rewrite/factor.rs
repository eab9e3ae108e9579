//! Left factoring.

use std::collections::HashMap;

use ll1_grammar::analysis::Sym;
use ll1_grammar::bits::TokenSet;
use ll1_grammar::graph;

use super::rules::{Body, Rules, TooLarge, distinct};

/// Turns `A → α β | α γ` into `A → α A'` and `A' → β | γ`, until no two alternatives begin alike.
pub fn factor(rules: &mut Rules) -> Result<(), TooLarge> {
    let mut rule = 0;
    while rule < rules.list.len() {
        for mut group in by_first_symbol(distinct(std::mem::take(&mut rules.list[rule].alts))) {
            if group.len() > 1 {
                let shared =
                    |body: &Body| body.iter().zip(&group[0]).take_while(|(a, b)| a == b).count();
                let length = group.iter().map(shared).min().unwrap_or(0);
                let rest = rules.add(rule)?;
                rules.list[rest].alts =
                    group.iter_mut().map(|body| body.split_off(length)).collect();
                rules.list[rest].alts.sort_by_key(Vec::is_empty);
                group[0].push(Sym::Nonterminal(rest));
            }
            rules.list[rule].alts.push(group.swap_remove(0));
        }
        rules.step(|rules| format!("Factor out the common prefixes of {}", rules[rule].name));
        rule += 1;
    }
    Ok(())
}

/// The bodies by their first symbol, in order.
fn by_first_symbol(bodies: Vec<Body>) -> Vec<Vec<Body>> {
    let mut groups: Vec<Vec<Body>> = Vec::new();
    let mut by_start = HashMap::new();
    for body in bodies {
        let index = *by_start.entry(body.first().copied()).or_insert(groups.len());
        groups.resize_with(groups.len().max(index + 1), Vec::new);
        groups[index].push(body);
    }
    groups
}

/// Where alternatives can begin with the same token, substitutes the outermost of the rules that they
/// begin with, in case that gives them a common prefix. Says whether it substituted any.
pub fn substitute_leading_rules(rules: &mut Rules) -> Result<bool, TooLarge> {
    let (analysis, mut budget) = (rules.analysis(), rules.budget());
    let sets = &analysis.sets;
    // A rule is higher than all that it can begin with.
    let mut heights = vec![0; rules.list.len()];
    for (height, component) in graph::components(&sets.corners).iter().enumerate() {
        component.iter().for_each(|&id| heights[id] = height);
    }
    let mut changed = false;
    for rule in rules.in_order(&analysis) {
        let (mut seen, mut shared) = (TokenSet::default(), TokenSet::default());
        for body in &rules.list[rule].alts {
            let first = sets.first_of(body).0;
            shared.add(&seen.and(&first));
            seen.add(&first);
        }
        let leader = |body: &Body| match body.first() {
            Some(&Sym::Nonterminal(id)) if !sets.first_of(body).0.and(&shared).is_empty() => {
                Some(id)
            }
            _ => None,
        };
        if let Some(highest) =
            rules.list[rule].alts.iter().filter_map(leader).max_by_key(|&id| heights[id])
        {
            rules.substitute(rule, &mut budget, |body| leader(body) == Some(highest))?;
            rules.step(|rules| {
                format!(
                    "Substitute {} in {}, to look for a common prefix",
                    rules[highest].name, rules[rule].name
                )
            });
            changed = true;
        }
    }
    Ok(changed)
}
