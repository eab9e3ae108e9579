//! Finds the productions of one decision that a single token does not tell apart.

use super::{Conflict, ConflictKind, NonterminalId, Role};
use crate::bits::TokenSet;
use crate::iter::{IteratorExt, VecExt};
use crate::sorted::Map;
use crate::tokens::TokenId;

/// What the decision knows about one of its productions.
#[derive(Clone)]
pub struct Start {
    pub index: usize,
    pub first: TokenSet,
    pub nullable: bool,
    /// The tokens that can follow the nonterminal wherever this production can be taken.
    pub follow: TokenSet,
}

impl Start {
    /// The lookaheads on which the production can be chosen.
    pub fn lookaheads(&self) -> TokenSet {
        if self.nullable { self.first.or(&self.follow) } else { self.first.clone() }
    }
}

/// The LL(1) conflicts among `plain`, the productions that have no condition.
pub fn clashes(id: NonterminalId, role: Role, plain: &[Start], guarded: &[Start]) -> Vec<Conflict> {
    let conflict = |kind, productions, tokens| Conflict::new(kind, id, productions, tokens);
    let mut found = Vec::new();

    // No condition can make it safe to loop over something empty.
    let looping = guarded.iter().filter(|_| role == Role::Loop);
    let empty: Vec<&Start> = looping.chain(plain).filter(|start| start.nullable).collect_vec();
    if let [_, .., last] = empty[..] {
        let productions = empty.iter().map(|start| start.index).collect_vec();
        found.push(conflict(ConflictKind::EmptyAlternatives, productions, last.follow.clone()));
    }

    for (productions, tokens) in families(plain) {
        found.push(conflict(ConflictKind::FirstFirst, productions, tokens));
    }

    if let Some(skip) = empty.last() {
        let (mut rivals, mut tokens) = (Vec::new(), TokenSet::default());
        for start in plain.iter().filter(|start| !start.nullable) {
            if start.first.overlaps(&start.follow) {
                rivals.push(start.index);
                tokens.add(&start.first.and(&start.follow));
            }
        }
        if !rivals.is_empty() {
            rivals.push(skip.index);
            found.push(conflict(ConflictKind::FirstFollow, rivals, tokens));
        }
    }
    found
}

/// The tokens that are in more than one of `sets`.
pub fn repeated(sets: impl Iterator<Item = TokenSet>) -> TokenSet {
    let (mut seen, mut shared) = (TokenSet::default(), TokenSet::default());
    for set in sets {
        shared.add(&seen.and(&set));
        seen.add(&set);
    }
    shared
}

/// Each group of productions that are linked through shared first tokens, and those tokens.
fn families(starts: &[Start]) -> Vec<(Vec<usize>, TokenSet)> {
    let shared = repeated(starts.iter().map(|start| start.first.clone()));
    let mut families: Vec<(Vec<usize>, TokenSet)> = Vec::new();
    let mut family_of: Map<TokenId, usize> = Map::new();
    for start in starts {
        let mut tokens = start.first.and(&shared);
        let Some(first) = tokens.iter().next() else { continue };
        let home = family_of.get(&first).copied().unwrap_or(families.len());
        families.resize_with(families.len().max(home + 1), Default::default);
        families[home].0.push(start.index);
        tokens = tokens.without(&families[home].1);
        for token in tokens.iter() {
            let (members, more) = match family_of.get(&token) {
                Some(&other) if other == home => continue,
                Some(&other) => std::mem::take(&mut families[other]),
                None => (Vec::new(), TokenSet::from_iter([token])),
            };
            family_of.extend(more.iter().map(|token| (token, home)));
            families[home].0.push_all(members);
            families[home].1.add(&more);
        }
    }
    families.retain(|(members, _)| !members.is_empty());
    for (members, _) in &mut families {
        members.sort_unstable();
    }
    families
}
