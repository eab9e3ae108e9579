//! Nullable, FIRST and FOLLOW, in time linear in the grammar.

use super::{Nonterminal, NonterminalId, Point, Role, Sym, nonterminals_in, uses};
use crate::bits::TokenSet;
use crate::diagnostic::Span;
use crate::graph;
use crate::iter::{IteratorExt, VecExt};
use crate::model::RuleId;
use crate::tokens::END;

/// The most rules for which [`Sets::rival_follow`] makes its exception, at one more pass each.
const RULES_WITH_LEVELS: usize = 32;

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
    /// Whether it is live or part of an unused rule. A rewrite has copied the others elsewhere.
    pub checked: Vec<bool>,
    /// Its left corners: the nonterminals that it can start with directly.
    pub corners: Vec<Vec<NonterminalId>>,
    /// The point before each of its uses in a checked nonterminal.
    pub sites: Vec<Vec<Point>>,
    /// Its copies, one for each level at which `#[level]` uses it.
    pub copies: Vec<Vec<NonterminalId>>,
    /// For a copy of an operator loop, FOLLOW without what only a loop of the same rule puts there.
    follow_outside: Vec<Option<TokenSet>>,
}

impl Sets {
    pub(super) fn new(
        nonterminals: &[Nonterminal],
        entries: &[NonterminalId],
        unused: &[RuleId],
    ) -> Self {
        let (mut uses, mut copies) = (uses(nonterminals), vec![Vec::new(); nonterminals.len()]);
        for (id, nonterminal) in nonterminals.iter().enumerate() {
            if let Some((original, _)) = nonterminal.copy_of {
                // A parser runs the original, so all of that is in use.
                uses[id].push(original);
                copies[original].push(id);
            }
        }
        let mut sets = Sets {
            copies,
            nullable: deriving(nonterminals, false),
            productive: deriving(nonterminals, true),
            live: graph::reachable(&uses, entries.iter().copied()),
            checked: graph::reachable(&uses, entries.iter().chain(unused).copied()),
            ..Sets::default()
        };
        sets.find_sites(nonterminals);
        sets.find_corners(nonterminals);
        sets.first = sets.find_first(nonterminals, None);
        sets.follow = sets.find_follow(nonterminals, entries, &sets.first);
        sets.follow_outside = vec![None; nonterminals.len()];
        let is_copied_loop = |id: &usize| {
            !sets.copies[*id].is_empty() && matches!(nonterminals[*id].role, Role::State(_))
        };
        for id in (0..nonterminals.len()).filter(is_copied_loop).take(RULES_WITH_LEVELS) {
            let first = sets.find_first(nonterminals, Some(nonterminals[id].span));
            let follow = sets.find_follow(nonterminals, entries, &first);
            for &copy in &sets.copies[id] {
                sets.follow_outside[copy] = Some(follow[copy].clone());
            }
        }
        sets
    }

    /// The tokens after `id` that conflict with one of its productions if that begins with them.
    ///
    /// These are FOLLOW, with one exception. Where `#[level(n)] e` ends an alternative of `e`, it
    /// takes the operators of level `n` and up before the loop around it can, as any operand does.
    pub fn rival_follow(&self, id: NonterminalId) -> &TokenSet {
        self.follow_outside[id].as_ref().unwrap_or(&self.follow[id])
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
        let required = symbols.iter().position(|&symbol| !self.is_nullable(symbol));
        &symbols[..required.map_or(symbols.len(), |index| index + 1)]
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

    fn find_corners(&mut self, nonterminals: &[Nonterminal]) {
        for nonterminal in nonterminals {
            let corners = nonterminal
                .productions
                .iter()
                .concat_map(|one| nonterminals_in(self.leading(&one.symbols)));
            self.corners.push(corners.collect_vec());
        }
    }

    /// FIRST of each nonterminal, as if the operator loop of the rule named at `ignored` had no operators.
    fn find_first(&self, nonterminals: &[Nonterminal], ignored: Option<Span>) -> Vec<TokenSet> {
        let (mut first, mut corners) =
            (vec![TokenSet::default(); nonterminals.len()], self.corners.clone());
        for (id, nonterminal) in nonterminals.iter().enumerate() {
            if matches!(nonterminal.role, Role::State(_)) && Some(nonterminal.span) == ignored {
                corners[id].clear();
                continue;
            }
            for production in &nonterminal.productions {
                if let Some(&Sym::Token(token)) = self.leading(&production.symbols).last() {
                    first[id].insert(token);
                }
            }
        }
        propagate(&mut first, &corners);
        first
    }

    /// FOLLOW of each nonterminal, given FIRST.
    fn find_follow(
        &self,
        nonterminals: &[Nonterminal],
        entries: &[NonterminalId],
        first: &[TokenSet],
    ) -> Vec<TokenSet> {
        let mut follow = vec![TokenSet::default(); nonterminals.len()];
        let mut inherits = vec![Vec::new(); nonterminals.len()];
        for &entry in entries {
            follow[entry].insert(END);
        }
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
                            inherits[id].push_all(at_end.then_some(owner));
                        }
                    }
                    if !self.is_nullable(symbol) {
                        (after, at_end) = (TokenSet::default(), false);
                    }
                    match symbol {
                        Sym::Token(token) => after.insert(token),
                        Sym::Nonterminal(id) => after.add(&first[id]),
                    }
                }
            }
        }
        propagate(&mut follow, &inherits);
        follow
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
                for id in production.nonterminals() {
                    waiting_on[id].push(unproved.len());
                }
                unproved.push((owner, count));
                todo.push_all((count == 0).then_some(owner));
            }
        }
    }
    while let Some(id) = todo.pop() {
        if !std::mem::replace(&mut found[id], true) {
            for &production in &waiting_on[id] {
                let (owner, count) = &mut unproved[production];
                *count -= 1;
                todo.push_all((*count == 0).then_some(*owner));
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
            for &next in &edges[member] {
                union.add(&sets[next]);
            }
        }
        for &member in &component {
            sets[member].clone_from(&union);
        }
    }
}
