//! Removal of empty productions.

use ll1_grammar::analysis::{Sets, Sym};

use super::rules::{Body, Room, Rules, TooLarge, distinct};

/// Leaves no empty production, but in a new start rule for an entry that matched nothing.
pub fn remove(rules: &mut Rules) -> Result<(), TooLarge> {
    let (sets, mut room) = (rules.analysis().sets, rules.room());
    for (id, rule) in rules.list.iter_mut().enumerate() {
        let mut alts = Vec::new();
        for body in &rule.alts {
            room.free(body);
            alts.extend(variants(body, &sets, &mut room)?);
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
    // A rule that matched only the empty sequence now matches nothing.
    rules.drop_endless();
    rules.step(|_| "Remove the empty productions".to_owned());
    Ok(())
}

/// `body` with each choice of its nullable symbols left out, the longest first.
fn variants(body: &Body, sets: &Sets, room: &mut Room) -> Result<Vec<Body>, TooLarge> {
    let mut variants = vec![room.take(Vec::new())?];
    for run in body.chunk_by(|&a, &b| !sets.is_nullable(a) && !sets.is_nullable(b)) {
        let is_void = matches!(run[0], Sym::Nonterminal(id) if sets.first[id].is_empty());
        let mut longer = Vec::new();
        for variant in &variants {
            longer.extend((!is_void).then(|| [variant, run].concat()));
            longer.extend(sets.is_nullable(run[0]).then(|| variant.clone()));
            room.free(variant);
        }
        variants =
            distinct(longer).into_iter().map(|body| room.take(body)).collect::<Result<_, _>>()?;
    }
    Ok(variants)
}
