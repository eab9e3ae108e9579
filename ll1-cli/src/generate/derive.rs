//! Random derivations that steer towards the productions not yet shown.

use std::collections::VecDeque;

use fastrand::Rng;
use ll1_grammar::analysis::{NonterminalId, Production, Role, Sym, uses};
use ll1_grammar::graph;
use ll1_grammar::model::RuleId;
use ll1_grammar::tokens::TokenId;

use crate::console::{counted, listed};
use crate::view::View;

/// The most steps in the shortest derivation of a production that is used.
pub const MOST_STEPS: usize = 100_000;

/// The most choices in a sentence that are left to chance. The rest take the shortest way.
const MOST_FREE_CHOICES: usize = 60;

const NEVER: usize = usize::MAX;

/// A nonterminal and the index of one of its productions.
type Choice = (NonterminalId, usize);

pub struct Deriver<'a> {
    view: &'a View<'a>,
    entry: RuleId,
    /// For each production, the steps in its shortest derivation, or [`NEVER`].
    costs: Vec<Vec<usize>>,
    /// For each production, whether a sentence can use it and none has.
    wanted: Vec<Vec<bool>>,
    /// For each production, how many drafts have failed that set out to use it.
    failures: Vec<Vec<usize>>,
    /// For each nonterminal, those with a usable production that holds it.
    users: Vec<Vec<NonterminalId>>,
    /// For each nonterminal, how far down the nearest wanted production is, or [`NEVER`].
    distances: Vec<usize>,
    /// The productions that the entry leads to and no sentence can show.
    left_out: Vec<Choice>,
}

/// A sentence that has yet to be tried.
#[derive(Default)]
pub struct Draft {
    pub tokens: Vec<TokenId>,
    /// The wanted productions that it uses.
    covers: Vec<Choice>,
}

impl<'a> Deriver<'a> {
    /// A deriver of sentences of the tokens that `can_spell` likes, if `entry` has any.
    pub fn new(
        view: &'a View<'a>,
        entry: RuleId,
        can_spell: impl Fn(TokenId) -> bool,
    ) -> Option<Self> {
        let nonterminals = &view.analysis.nonterminals;
        let costs = costs(view, can_spell);
        let usable = |id: NonterminalId| {
            let all = nonterminals[id].productions.iter().zip(&costs[id]);
            all.filter(|&(_, &cost)| cost != NEVER)
                .flat_map(|(production, _)| production.nonterminals())
        };
        let edges: Vec<Vec<usize>> = (0..costs.len()).map(|id| usable(id).collect()).collect();
        let (reached, meant) =
            (graph::reachable(&edges, [entry]), graph::reachable(&uses(nonterminals), [entry]));
        let (mut users, mut wanted, mut left_out) =
            (vec![Vec::new(); costs.len()], Vec::new(), Vec::new());
        for (id, row) in costs.iter().enumerate() {
            edges[id].iter().for_each(|&used| users[used].push(id));
            wanted.push(row.iter().map(|&cost| reached[id] && cost != NEVER).collect::<Vec<_>>());
            let valid = (0..row.len()).filter(|&index| !view.is_error((id, index)));
            left_out.extend(
                valid.filter(|&index| meant[id] && !wanted[id][index]).map(|index| (id, index)),
            );
        }
        let failures = costs.iter().map(|row| vec![0; row.len()]).collect();
        let mut deriver = Deriver {
            view,
            entry,
            costs,
            wanted,
            failures,
            users,
            distances: Vec::new(),
            left_out,
        };
        deriver.measure();
        deriver.wanted[entry].contains(&true).then_some(deriver)
    }

    pub fn uncovered(&self) -> usize {
        self.wanted.iter().flatten().filter(|&&wanted| wanted).count()
    }

    /// A sentence that goes out of its way for up to `quota` wanted productions. Unless `wander` is
    /// set, it is otherwise as short as can be.
    pub fn derive(&mut self, quota: usize, wander: bool, rng: &mut Rng) -> Draft {
        let mut draft = Draft::default();
        let mut free = if wander { rng.usize(1..=MOST_FREE_CHOICES) } else { 0 };
        // Only a symbol marked `true` steers. What lies to the left of the way down does not, or
        // left recursion would steer for ever.
        let mut stack = vec![(Sym::Nonterminal(self.entry), true)];
        while let Some((symbol, steers)) = stack.pop() {
            let id = match symbol {
                Sym::Nonterminal(id) => id,
                Sym::Token(token) => {
                    draft.tokens.push(token);
                    continue;
                }
            };
            let steers = steers && draft.covers.len() < quota && draft.tokens.len() < MOST_STEPS;
            let (index, first_to_steer) = match self.steer(id, rng).filter(|_| steers) {
                Some(way) => way,
                None => (self.choose(id, &mut free, rng), NEVER),
            };
            if std::mem::take(&mut self.wanted[id][index]) {
                draft.covers.push((id, index));
                if !self.wanted[id].contains(&true) {
                    self.measure();
                }
            }
            let symbols = self.production((id, index)).symbols.iter().enumerate().rev();
            stack.extend(symbols.map(|(at, &symbol)| (symbol, at >= first_to_steer)));
        }
        draft
    }

    /// Wants the draft's productions again, but for one that has now failed `patience` times.
    pub fn discard(&mut self, draft: &Draft, patience: usize) {
        draft.covers.iter().for_each(|&(id, index)| self.wanted[id][index] = true);
        if let Some(&(id, index)) = draft.covers.last() {
            self.failures[id][index] += 1;
            if self.failures[id][index] >= patience {
                self.wanted[id][index] = false;
                self.left_out.push((id, index));
            }
        }
        self.measure();
    }

    /// What the sentences so far do not show.
    pub fn notes(&self) -> Vec<String> {
        let view = self.view;
        let mut notes = Vec::new();
        if !self.left_out.is_empty() {
            let rules = self.left_out.iter().map(|&(id, _)| view.analysis.nonterminals[id].rule);
            let rules: std::collections::BTreeSet<RuleId> = rules.collect();
            let names: Vec<String> =
                rules.into_iter().map(|rule| format!("`{}`", view.names[rule])).collect();
            notes.push(format!(
                "left out {} of {}, for which no sentence was found that needs no Rust code (`#[scan]`, `#[when]`, `*<{{n}}>`)",
                counted(self.left_out.len(), "alternative"),
                listed(&names, "and"),
            ));
        }
        if self.uncovered() > 0 {
            notes.push(format!(
                "a larger --count would show {} more",
                counted(self.uncovered(), "alternative")
            ));
        }
        notes
    }

    /// A production on the way to a wanted one, and the index of its symbol that leads there.
    fn steer(&self, id: NonterminalId, rng: &mut Rng) -> Option<(usize, usize)> {
        let distance = Some(self.distances[id]).filter(|&distance| distance != NEVER)?;
        let is_nearer = |symbol: &Sym| matches!(*symbol, Sym::Nonterminal(next) if self.distances[next] < distance);
        let ways = self.usable(id).filter_map(|index| match distance {
            0 => self.wanted[id][index].then_some((index, 0)),
            _ => Some((index, self.production((id, index)).symbols.iter().position(is_nearer)?)),
        });
        rng.choice(ways.collect::<Vec<_>>())
    }

    /// Any production while some choices are free, and then the cheapest.
    fn choose(&self, id: NonterminalId, free: &mut usize, rng: &mut Rng) -> usize {
        let nonterminal = &self.view.analysis.nonterminals[id];
        let mut usable: Vec<usize> = self.usable(id).collect();
        if *free == 0 {
            let least = self.costs[id].iter().min();
            usable.retain(|&index| Some(&self.costs[id][index]) == least);
        } else if usable.len() > 1 {
            *free -= 1;
            // However many operators there are, an expression ends as often as it goes on.
            let exit = nonterminal
                .exit
                .filter(|_| matches!(nonterminal.role, Role::State(_)) && rng.bool());
            usable.retain(|&index| exit.is_none_or(|exit| index == exit));
        }
        usable[rng.usize(..usable.len())]
    }

    fn usable(&self, id: NonterminalId) -> impl Iterator<Item = usize> {
        (0..self.costs[id].len()).filter(move |&index| self.costs[id][index] != NEVER)
    }

    fn production(&self, (id, index): Choice) -> &'a Production {
        &self.view.analysis.nonterminals[id].productions[index]
    }

    fn measure(&mut self) {
        let own = self.wanted.iter().map(|row| if row.contains(&true) { 0 } else { NEVER });
        self.distances = own.collect();
        let mut todo: VecDeque<usize> =
            (0..self.wanted.len()).filter(|&id| self.distances[id] == 0).collect();
        while let Some(id) = todo.pop_front() {
            for &user in &self.users[id] {
                if self.distances[user] == NEVER {
                    self.distances[user] = self.distances[id] + 1;
                    todo.push_back(user);
                }
            }
        }
    }
}

/// The steps in the shortest derivation of each production. One that needs Rust code, reports an
/// error or takes too many has [`NEVER`].
fn costs(view: &View<'_>, can_spell: impl Fn(TokenId) -> bool) -> Vec<Vec<usize>> {
    let nonterminals = &view.analysis.nonterminals;
    let mut costs: Vec<Vec<usize>> =
        nonterminals.iter().map(|one| vec![NEVER; one.productions.len()]).collect();
    let mut least = vec![NEVER; nonterminals.len()];
    let counts = view.model.counts().into_iter().filter(|counted| counted.block().is_some());
    let counted_by_code: Vec<NonterminalId> = counts.map(|counted| counted.id).collect();
    for component in graph::components(&uses(nonterminals)) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &id in component.iter().rev() {
                for (index, production) in nonterminals[id].productions.iter().enumerate() {
                    let parts = production.symbols.iter().map(|&symbol| match symbol {
                        Sym::Token(token) if can_spell(token) => 1,
                        Sym::Token(_) => NEVER,
                        Sym::Nonterminal(id) => least[id],
                    });
                    let cost = parts.fold(1, usize::saturating_add);
                    let is_valid = production.guard.is_none()
                        && !counted_by_code.contains(&id)
                        && !view.is_error((id, index));
                    if is_valid && cost <= MOST_STEPS && cost < costs[id][index] {
                        (costs[id][index], least[id], changed) = (cost, least[id].min(cost), true);
                    }
                }
            }
        }
    }
    costs
}
