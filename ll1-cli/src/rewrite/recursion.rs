//! Elimination of left recursion, by substitution in order.

use ll1_grammar::analysis::Sym;
use ll1_grammar::graph;

use super::epsilon;
use super::rules::{Body, Budget, Rules, TooLarge, distinct};

/// Leaves no left recursion. The rules in `order` come first, and the rest as they are listed.
///
/// Substitution is only sure to work without empty productions and cycles. It often works with them
/// and then gives a smaller grammar, so they are removed only after it has failed.
pub fn eliminate(rules: &mut Rules, order: &[usize]) -> Result<(), TooLarge> {
    let mut attempt = rules.clone();
    if substitute_in_order(&mut attempt, order).is_ok()
        && attempt.analysis().left_recursion().is_empty()
    {
        *rules = attempt;
        return Ok(());
    }
    epsilon::remove(rules)?;
    merge_cycles(rules);
    rules.step(|_| "Merge the rules that derive one another alone".to_owned());
    substitute_in_order(rules, order)
}

fn substitute_in_order(rules: &mut Rules, order: &[usize]) -> Result<(), TooLarge> {
    let mut budget = rules.budget();
    for mut cycle in rules.analysis().left_recursion() {
        cycle.sort_by_cached_key(|id| {
            order.iter().position(|first| first == id).unwrap_or(order.len())
        });
        for (index, &rule) in cycle.iter().enumerate() {
            for &earlier in &cycle[..index] {
                let begins_so = |body: &Body| body.first() == Some(&Sym::Nonterminal(earlier));
                if rules.list[rule].alts.iter().any(begins_so) {
                    rules.substitute(rule, &mut budget, begins_so)?;
                    rules.step(|rules| {
                        format!("Substitute {} in {}", rules[earlier].name, rules[rule].name)
                    });
                }
            }
            eliminate_immediate(rules, rule, &mut budget)?;
            rules.step(|rules| {
                format!("Eliminate the immediate left recursion of {}", rules[rule].name)
            });
        }
    }
    Ok(())
}

/// Turns `A → A α | β` into `A → β A'` and `A' → α A' | ε`.
fn eliminate_immediate(
    rules: &mut Rules,
    rule: usize,
    budget: &mut Budget,
) -> Result<(), TooLarge> {
    let itself = Sym::Nonterminal(rule);
    let alts = std::mem::take(&mut rules.list[rule].alts).into_iter();
    let (recursive, plain): (Vec<Body>, Vec<Body>) =
        alts.filter(|body| body[..] != [itself]).partition(|body| body.first() == Some(&itself));
    if recursive.is_empty() {
        rules.list[rule].alts = plain;
        return Ok(());
    }
    let tail = rules.add(rule)?;
    let then_tail = |start: &[Sym]| [start, &[Sym::Nonterminal(tail)]].concat();
    for body in &plain {
        budget.free(body);
        rules.list[rule].alts.push(budget.take(then_tail(body))?);
    }
    let rounds = recursive.iter().map(|body| then_tail(&body[1..]));
    rules.list[tail].alts = rounds.chain([Vec::new()]).collect();
    Ok(())
}

/// Rules that derive one another alone have one language. The first of each such cycle takes the
/// alternatives and the uses of all.
fn merge_cycles(rules: &mut Rules) {
    let unit = |body: &Body| match body[..] {
        [Sym::Nonterminal(id)] => Some(id),
        _ => None,
    };
    let units: Vec<Vec<usize>> =
        rules.list.iter().map(|rule| rule.alts.iter().filter_map(unit).collect()).collect();
    let mut leaders: Vec<usize> = (0..rules.list.len()).collect();
    for cycle in graph::cycles(&units) {
        for &member in &cycle[1..] {
            leaders[member] = cycle[0];
            let alts = std::mem::replace(
                &mut rules.list[member].alts,
                vec![vec![Sym::Nonterminal(member)]],
            );
            rules.list[cycle[0]].alts.extend(alts);
        }
    }
    for (id, rule) in rules.list.iter_mut().enumerate() {
        for symbol in rule.alts.iter_mut().flatten() {
            if let Sym::Nonterminal(used) = symbol {
                *used = leaders[*used];
            }
        }
        rule.alts.retain(|body| unit(body) != Some(id));
        rule.alts = distinct(std::mem::take(&mut rule.alts));
    }
}
