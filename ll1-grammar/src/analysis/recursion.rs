//! Finds left recursion, and drops the conflicts that only repeat another.

use super::sets::propagate;
use super::{Analysis, Conflict, ConflictKind, NonterminalId, Role, Sym};
use crate::bits::TokenSet;
use crate::graph;
use crate::iter::IteratorExt;

/// Adds a conflict for each cycle of left recursion. Says for each rule whether it is in one.
pub fn find_left_recursion(analysis: &Analysis, conflicts: &mut Vec<Conflict>) -> Vec<bool> {
    let Analysis { nonterminals, sets, .. } = analysis;
    let mut recursive = vec![false; nonterminals.len()];
    for members in analysis.left_recursion() {
        let id = members
            .iter()
            .copied()
            .find(|&id| nonterminals[id].is_whole_rule())
            .unwrap_or(members[0]);
        let Some(cycle) = graph::path(&sets.corners, id, id).filter(|_| sets.checked[id]) else {
            continue;
        };
        for &member in &members {
            recursive[nonterminals[member].rule] = true;
        }
        let all = &nonterminals[id].productions;
        let next = Sym::Nonterminal(cycle[1]);
        let productions =
            (0..all.len()).filter(|&one| sets.leading(&all[one].symbols).contains(&next));
        let (kind, tokens) = (ConflictKind::LeftRecursion, sets.first[id].clone());
        let conflict = Conflict::new(kind, id, productions.collect_vec(), tokens);
        conflicts.push(Conflict { cycle, ..conflict });
    }
    recursive
}

/// Drops the conflicts that a loop over something empty causes.
///
/// In `("a"?)*` the loop makes `a` follow `"a"?`, which would be a second report of one mistake.
pub fn drop_repeated_conflicts(analysis: &Analysis, conflicts: &mut Vec<Conflict>) {
    let is_loop =
        |id: NonterminalId| matches!(analysis.nonterminals[id].role, Role::Loop | Role::Separator);
    let empty =
        conflicts.iter().filter(|conflict| conflict.kind == ConflictKind::EmptyAlternatives);
    let loops: Vec<NonterminalId> =
        empty.map(|conflict| conflict.nonterminal).filter(|&id| is_loop(id)).collect_vec();
    if loops.is_empty() {
        return;
    }
    // For each nonterminal, the first tokens of the empty loops that can begin with it.
    let mut from_loops = vec![TokenSet::default(); analysis.nonterminals.len()];
    let mut begins = vec![Vec::new(); from_loops.len()];
    for (id, corners) in analysis.sets.corners.iter().enumerate() {
        for &corner in corners {
            begins[corner].push(id);
        }
    }
    for &id in &loops {
        from_loops[id].clone_from(&analysis.sets.first[id]);
    }
    propagate(&mut from_loops, &begins);
    conflicts.retain(|conflict| {
        let may_repeat = match conflict.kind {
            ConflictKind::FirstFollow => true,
            ConflictKind::FirstFirst => loops.binary_search(&conflict.nonterminal).is_ok(),
            _ => false,
        };
        !(may_repeat && conflict.tokens.without(&from_loops[conflict.nonterminal]).is_empty())
    });
}
