//! Nullable, FIRST and FOLLOW, in time linear in the grammar.

use super::{Nonterminal, NonterminalId, Point, Sym, nonterminals_in, uses};
use crate::bits::TokenSet;
use crate::graph;
use crate::model::RuleId;
use crate::tokens::END;

/// Facts about each nonterminal, by id.
#[derive(Clone, Debug, Default)]
pub struct Sets {
    /// Whether it can match nothing.
    pub nullable: Vec<bool>,
    /// The tokens that it can start with.
    pub first: Vec<TokenSet>,
    /// The tokens that can come after it, with [`END`] for the end of input.
    pub follow: Vec<TokenSet>,
    /// Whether it matches any finite input.
    pub productive: Vec<bool>,
    /// Whether an entry rule leads to it.
    pub live: Vec<bool>,
    /// Whether it is live or part of an unused rule. The rest was absorbed by a rewrite.
    pub checked: Vec<bool>,
    /// The nonterminals that it can start with directly.
    pub corners: Vec<Vec<NonterminalId>>,
    /// The point before each of its uses in a checked nonterminal.
    pub sites: Vec<Vec<Point>>,
}

impl Sets {
    pub(super) fn new(
        nonterminals: &[Nonterminal],
        entries: &[NonterminalId],
        unused: &[RuleId],
    ) -> Self {
        let uses = uses(nonterminals);
        let mut sets = Sets {
            nullable: deriving(nonterminals, false),
            productive: deriving(nonterminals, true),
            live: graph::reachable(&uses, entries.iter().copied()),
            checked: graph::reachable(&uses, entries.iter().chain(unused).copied()),
            ..Sets::default()
        };
        sets.find_sites(nonterminals);
        sets.find_first(nonterminals);
        sets.find_follow(nonterminals, entries);
        sets
    }

    /// FIRST of a run of symbols, and whether the run can match nothing.
    pub fn first_of(&self, symbols: &[Sym]) -> (TokenSet, bool) {
        let mut first = TokenSet::default();
        for symbol in self.leading(symbols) {
            match *symbol {
                Sym::Token(token) => first.insert(token),
                Sym::Nonterminal(id) => first.add(&self.first[id]),
            }
        }
        (first, symbols.iter().all(|&symbol| self.is_nullable(symbol)))
    }

    /// Whether a symbol can match nothing.
    pub fn is_nullable(&self, symbol: Sym) -> bool {
        matches!(symbol, Sym::Nonterminal(id) if self.nullable[id])
    }

    /// The symbols up to and including the first that cannot match nothing.
    pub fn leading<'a>(&self, symbols: &'a [Sym]) -> &'a [Sym] {
        let solid = symbols.iter().position(|&symbol| !self.is_nullable(symbol));
        &symbols[..solid.map_or(symbols.len(), |index| index + 1)]
    }

    fn find_sites(&mut self, nonterminals: &[Nonterminal]) {
        self.sites = vec![Vec::new(); nonterminals.len()];
        for (owner, nonterminal) in
            nonterminals.iter().enumerate().filter(|&(owner, _)| self.checked[owner])
        {
            for (production, body) in nonterminal.productions.iter().enumerate() {
                for (index, symbol) in body.symbols.iter().enumerate() {
                    if let Sym::Nonterminal(used) = *symbol {
                        self.sites[used].push(Point { owner, production, index });
                    }
                }
            }
        }
    }

    fn find_first(&mut self, nonterminals: &[Nonterminal]) {
        for nonterminal in nonterminals {
            let leading: Vec<Sym> = nonterminal
                .productions
                .iter()
                .flat_map(|one| self.leading(&one.symbols))
                .copied()
                .collect();
            let tokens = leading.iter().filter_map(|symbol| match symbol {
                Sym::Token(token) => Some(*token),
                Sym::Nonterminal(_) => None,
            });
            self.first.push(tokens.collect());
            self.corners.push(nonterminals_in(&leading).collect());
        }
        propagate(&mut self.first, &self.corners);
    }

    fn find_follow(&mut self, nonterminals: &[Nonterminal], entries: &[NonterminalId]) {
        let mut follow = vec![TokenSet::default(); nonterminals.len()];
        let mut inherits = vec![Vec::new(); nonterminals.len()];
        entries.iter().for_each(|&entry| follow[entry].insert(END));
        for (owner, nonterminal) in
            nonterminals.iter().enumerate().filter(|&(owner, _)| self.checked[owner])
        {
            for production in &nonterminal.productions {
                let (mut after, mut at_end) = (TokenSet::default(), true);
                for &symbol in production.symbols.iter().rev() {
                    // An unused rule cannot put a token after a rule that is used.
                    if let Sym::Nonterminal(id) = symbol {
                        if self.live[owner] || !self.live[id] {
                            follow[id].add(&after);
                            inherits[id].extend(at_end.then_some(owner));
                        }
                    }
                    if !self.is_nullable(symbol) {
                        (after, at_end) = (TokenSet::default(), false);
                    }
                    match symbol {
                        Sym::Token(token) => after.insert(token),
                        Sym::Nonterminal(id) => after.add(&self.first[id]),
                    }
                }
            }
        }
        propagate(&mut follow, &inherits);
        self.follow = follow;
    }
}

/// Which nonterminals derive some run of tokens, or if `tokens` is false, the empty one.
fn deriving(nonterminals: &[Nonterminal], tokens: bool) -> Vec<bool> {
    let mut found = vec![false; nonterminals.len()];
    let mut waiting_on = vec![Vec::new(); nonterminals.len()];
    let (mut unproved, mut todo) = (Vec::new(), Vec::new());
    for (owner, nonterminal) in nonterminals.iter().enumerate() {
        for production in &nonterminal.productions {
            let count = production.nonterminals().count();
            if tokens || count == production.symbols.len() {
                production.nonterminals().for_each(|id| waiting_on[id].push(unproved.len()));
                unproved.push((owner, count));
                todo.extend((count == 0).then_some(owner));
            }
        }
    }
    while let Some(id) = todo.pop() {
        if !std::mem::replace(&mut found[id], true) {
            for &production in &waiting_on[id] {
                let (owner, count) = &mut unproved[production];
                *count -= 1;
                todo.extend((*count == 0).then_some(*owner));
            }
        }
    }
    found
}

/// Adds to each set those of all the nodes that its node can reach.
pub(super) fn propagate(sets: &mut [TokenSet], edges: &[Vec<usize>]) {
    for component in graph::components(edges) {
        let mut union = TokenSet::default();
        for &member in &component {
            union.add(&sets[member]);
            edges[member].iter().for_each(|&next| union.add(&sets[next]));
        }
        component.iter().for_each(|&member| sets[member].clone_from(&union));
    }
}
