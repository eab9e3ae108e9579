//! Removal of empty productions.

use ll1_grammar::analysis::{Sets, Sym};

use super::rules::{Body, Budget, Rules, TooLarge, distinct};

/// Removes every empty production. An entry that was nullable gets a new start rule, which keeps one.
pub fn remove(rules: &mut Rules) -> Result<(), TooLarge> {
    let (sets, mut budget) = (rules.analysis().sets, rules.budget());
    for (id, rule) in rules.list.iter_mut().enumerate() {
        let mut alts = Vec::new();
        for body in &rule.alts {
            budget.free(body);
            alts.extend(variants(body, &sets, &mut budget)?);
        }
        alts.retain(|body| !body.is_empty() && body[..] != [Sym::Nonterminal(id)]);
        rule.alts = distinct(alts);
    }
    for index in 0..rules.entries.len() {
        let old = rules.entries[index];
        if sets.nullable[old] {
            let new = rules.add(old)?;
            rules.list[new].alts = vec![vec![Sym::Nonterminal(old)], Vec::new()];
            rules.entries[index] = new;
        }
    }
    // A rule that matched only the empty sequence now derives no sentence.
    rules.drop_endless();
    rules.step(|_| "Remove the empty productions".to_owned());
    Ok(())
}

/// `body` with each choice of its nullable symbols left out, the longest first.
fn variants(body: &Body, sets: &Sets, budget: &mut Budget) -> Result<Vec<Body>, TooLarge> {
    let mut variants = vec![budget.take(Vec::new())?];
    for run in body.chunk_by(|&a, &b| !sets.is_nullable(a) && !sets.is_nullable(b)) {
        let is_void = matches!(run[0], Sym::Nonterminal(id) if sets.first[id].is_empty());
        let mut longer = Vec::new();
        for variant in &variants {
            longer.extend((!is_void).then(|| [variant, run].concat()));
            longer.extend(sets.is_nullable(run[0]).then(|| variant.clone()));
            budget.free(variant);
        }
        variants =
            distinct(longer).into_iter().map(|body| budget.take(body)).collect::<Result<_, _>>()?;
    }
    Ok(variants)
}
