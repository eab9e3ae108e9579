//! Checks the uses of `@end`, which is the one token that can be taken again and again.

use super::{Analysis, Sym};
use crate::diagnostic::{Diagnostic, Span};
use crate::graph;
use crate::iter::{IteratorExt, VecExt};
use crate::sorted::Map;
use crate::tokens::END;

/// An error for each loop or recursion that could go round for ever at the end of input, and a
/// warning for each `@end` after which more input is needed.
pub fn check_end(analysis: &Analysis) -> Vec<Diagnostic> {
    let mut productions = analysis.nonterminals.iter().concat_map(|one| &one.productions);
    if !productions.any(|production| production.symbols.contains(&Sym::Token(END))) {
        return Vec::new();
    }
    let matches = matches_at_end(analysis);
    let needs_no_text = |symbol: &Sym| match *symbol {
        Sym::Token(token) => token == END,
        Sym::Nonterminal(id) => matches[id],
    };
    let mut diagnostics = endless_repeats(analysis, &needs_no_text);
    diagnostics.push_all(never_last(analysis, &needs_no_text));
    diagnostics
}

/// For each nonterminal, whether it can match when no text is left.
fn matches_at_end(analysis: &Analysis) -> Vec<bool> {
    let mut matches = vec![false; analysis.nonterminals.len()];
    // For each production, its owner and how many of its symbols are not yet known to match.
    let (mut waiting, mut users) = (Vec::new(), vec![Vec::new(); matches.len()]);
    for (id, nonterminal) in analysis.nonterminals.iter().enumerate() {
        for production in &nonterminal.productions {
            for used in production.nonterminals() {
                users[used].push(waiting.len());
            }
            let others = production.symbols.iter().filter(|&&symbol| symbol != Sym::Token(END));
            waiting.push((id, others.count()));
        }
    }
    let mut found: Vec<usize> =
        waiting.iter().filter(|one| one.1 == 0).map(|one| one.0).collect_vec();
    while let Some(id) = found.pop() {
        if std::mem::replace(&mut matches[id], true) {
            continue;
        }
        for &production in &users[id] {
            let (owner, count) = &mut waiting[production];
            *count -= 1;
            found.push_all((*count == 0).then_some(*owner));
        }
    }
    matches
}

fn endless_repeats(analysis: &Analysis, needs_no_text: &dyn Fn(&Sym) -> bool) -> Vec<Diagnostic> {
    // What each nonterminal can reach without text, and the steps among those that take an `@end`.
    let (mut edges, mut past_end) = (vec![Vec::new(); analysis.nonterminals.len()], Vec::new());
    for (id, nonterminal) in analysis.nonterminals.iter().enumerate() {
        for production in &nonterminal.productions {
            let mut end: Option<Span> = None;
            for (symbol, &span) in production.symbols.iter().zip(&production.spans) {
                if let Sym::Nonterminal(next) = *symbol {
                    edges[id].push(next);
                    past_end.push_all(end.map(|span| (id, next, span)));
                }
                if !needs_no_text(symbol) {
                    break;
                }
                end = end.or((!analysis.sets.is_nullable(*symbol)).then_some(span));
            }
        }
    }
    let mut cycle_of = vec![None; edges.len()];
    for (cycle, members) in graph::cycles(&edges).into_iter().enumerate() {
        for id in members {
            cycle_of[id] = Some(cycle);
        }
    }
    let mut spans = Map::new();
    for (from, to, span) in past_end {
        if let Some(cycle) = cycle_of[from].filter(|&cycle| cycle_of[to] == Some(cycle)) {
            spans.get_or_insert(cycle, span);
        }
    }
    let errors = spans.into_values().map(|span| {
        Diagnostic::error(
            span,
            "this can repeat for ever at the end of input, since `@end` takes nothing",
        )
        .help("make each round take a token: write `(item (\";\" | @end))*`, or `item **? \";\"`")
    });
    errors.collect_vec()
}

fn never_last(analysis: &Analysis, needs_no_text: &dyn Fn(&Sym) -> bool) -> Vec<Diagnostic> {
    // The index from which a production needs no more text.
    let last_part = |symbols: &[Sym]| symbols.iter().rposition(|symbol| !needs_no_text(symbol));
    let edges = analysis.nonterminals.iter().map(|nonterminal| {
        let last = nonterminal.productions.iter().concat_map(|production| {
            super::nonterminals_in(
                &production.symbols[last_part(&production.symbols).unwrap_or(0)..],
            )
        });
        last.collect_vec()
    });
    let can_be_last = graph::reachable(&edges.collect_vec(), analysis.entries.iter().copied());
    // A template's `@end` is of use if it is in any one use of the template.
    let mut is_useful: Map<Span, bool> = Map::new();
    for (id, nonterminal) in analysis.nonterminals.iter().enumerate() {
        for production in nonterminal.productions.iter().filter(|_| analysis.sets.live[id]) {
            let from = last_part(&production.symbols).unwrap_or(0);
            for (index, &span) in production.spans.iter().enumerate() {
                if production.symbols[index] == Sym::Token(END) {
                    *is_useful.get_or_default(span) |= can_be_last[id] && index >= from;
                }
            }
        }
    }
    let warnings = is_useful.into_iter().filter(|(_, is_useful)| !is_useful).map(|(span, _)| {
        Diagnostic::warning(span, "no input can match this `@end`: more tokens must come after it")
            .help("remove it, or make what follows optional")
    });
    warnings.collect_vec()
}
