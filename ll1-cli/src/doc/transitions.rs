//! Transition diagrams: automata whose edges are terminals and nonterminals.

use std::collections::{BTreeSet, HashMap};

use ll1_grammar::analysis::{Analysis, NonterminalId, Production, Role, Sym};
use ll1_grammar::graph;
use ll1_grammar::model::RuleId;

/// The most states of a reduced diagram, before equal ones are merged.
pub const MOST_STATES: usize = 500;

/// An automaton that starts in its first state.
#[derive(Default)]
pub struct Automaton {
    /// For each state, its edges: a symbol or ε, and the state that it leads to.
    pub edges: Vec<Vec<(Option<Sym>, usize)>>,
    pub accepts: Vec<bool>,
}

impl Automaton {
    fn add_state(&mut self, accepts: bool) -> usize {
        self.edges.push(Vec::new());
        self.accepts.push(accepts);
        self.edges.len() - 1
    }
}

/// Makes the diagrams of a grammar that has not been rewritten.
pub struct Diagrams<'a> {
    analysis: &'a Analysis,
    /// For each rule, its own nonterminal and those of its groups and loops.
    pub parts: Vec<Vec<NonterminalId>>,
    /// For each rule, the other rules that use it.
    pub users: Vec<BTreeSet<RuleId>>,
}

impl<'a> Diagrams<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        let count = analysis.nonterminals.iter().filter(|one| one.role == Role::Rule).count();
        let (mut parts, mut users) = (vec![Vec::new(); count], vec![BTreeSet::new(); count]);
        for (id, nonterminal) in analysis.nonterminals.iter().enumerate() {
            parts[nonterminal.rule].push(id);
            let used = nonterminal.productions.iter().flat_map(Production::nonterminals);
            for rule in used.filter(|&used| used < count && used != nonterminal.rule) {
                users[rule].insert(nonterminal.rule);
            }
        }
        Diagrams { analysis, parts, users }
    }

    /// One path from the start to the end for each production.
    pub fn plain(&self, id: NonterminalId) -> Automaton {
        let mut plain = Automaton::default();
        let (start, end) = (plain.add_state(false), plain.add_state(true));
        for production in &self.analysis.nonterminals[id].productions {
            let (last, most) = production
                .symbols
                .split_last()
                .map_or((None, &[][..]), |(last, most)| (Some(*last), most));
            let before = most.iter().fold(start, |from, &symbol| {
                let to = plain.add_state(false);
                plain.edges[from].push((Some(symbol), to));
                to
            });
            plain.edges[before].push((last, end));
        }
        plain
    }

    /// The smallest deterministic diagram in which tail recursion is a loop. Groups and loops are
    /// drawn in place, and so is a tail-recursive rule with which only this one ends.
    pub fn reduced(&self, rule: RuleId) -> Option<Automaton> {
        let mut loose = Automaton::default();
        let (start, end) = (loose.add_state(false), loose.add_state(true));
        // The state at which a nonterminal begins, if it is to end at a given one.
        let mut entries = HashMap::from([((rule, end), start)]);
        let mut todo = vec![(rule, start, end)];
        while let Some((id, from, to)) = todo.pop() {
            for production in &self.analysis.nonterminals[id].productions {
                let first = production.symbols.iter().rfold(to, |next, &symbol| match symbol {
                    Sym::Nonterminal(used) if self.is_drawn_in(rule, used, next == end) => {
                        *entries.entry((used, next)).or_insert_with(|| {
                            let entry = loose.add_state(false);
                            todo.push((used, entry, next));
                            entry
                        })
                    }
                    _ => {
                        let state = loose.add_state(false);
                        loose.edges[state].push((Some(symbol), next));
                        state
                    }
                });
                loose.edges[from].push((None, first));
            }
            if loose.edges.len() > 20 * MOST_STATES {
                return None;
            }
        }
        determinise(&loose).map(|automaton| minimise(&automaton))
    }

    fn is_drawn_in(&self, rule: RuleId, used: NonterminalId, is_tail: bool) -> bool {
        let Some(users) = self.users.get(used) else { return true };
        let ends_in_itself = |one: &Production| one.symbols.last() == Some(&Sym::Nonterminal(used));
        let is_own_tail = || {
            users.iter().eq([&rule])
                && !self.analysis.entries.contains(&used)
                && self.analysis.nonterminals[used].productions.iter().any(ends_in_itself)
        };
        is_tail && (used == rule || is_own_tail())
    }
}

/// The subset construction.
fn determinise(loose: &Automaton) -> Option<Automaton> {
    let silent = loose
        .edges
        .iter()
        .map(|edges| edges.iter().filter(|edge| edge.0.is_none()).map(|edge| edge.1).collect());
    let silent: Vec<Vec<usize>> = silent.collect();
    let closure = |states: Vec<usize>| -> Vec<usize> {
        let reached = graph::reachable(&silent, states);
        (0..reached.len()).filter(|&state| reached[state]).collect()
    };
    let (mut subsets, mut tight) = (vec![closure(vec![0])], Automaton::default());
    while let Some(subset) = subsets.get(tight.edges.len()).cloned() {
        let state = tight.add_state(subset.iter().any(|&member| loose.accepts[member]));
        let mut moves: Vec<(Option<Sym>, Vec<usize>)> = Vec::new();
        for &(symbol, to) in
            subset.iter().flat_map(|&member| &loose.edges[member]).filter(|edge| edge.0.is_some())
        {
            match moves.iter_mut().find(|known| known.0 == symbol) {
                Some((_, targets)) => targets.push(to),
                None => moves.push((symbol, vec![to])),
            }
        }
        for (symbol, targets) in moves {
            let next = closure(targets);
            let known = subsets.iter().position(|subset| *subset == next);
            tight.edges[state].push((symbol, known.unwrap_or(subsets.len())));
            subsets.extend(known.is_none().then_some(next));
            if subsets.len() > MOST_STATES {
                return None;
            }
        }
    }
    Some(tight)
}

/// Merges the states that no run of symbols tells apart.
fn minimise(automaton: &Automaton) -> Automaton {
    let mut classes = vec![0; automaton.edges.len()];
    loop {
        let mut known = HashMap::new();
        let finer = automaton.edges.iter().zip(&automaton.accepts).map(|(edges, accepts)| {
            let moves: BTreeSet<_> =
                edges.iter().map(|&(symbol, to)| (symbol, classes[to])).collect();
            let fresh = known.len();
            *known.entry((accepts, moves)).or_insert(fresh)
        });
        let finer: Vec<usize> = finer.collect();
        if finer == classes {
            break;
        }
        classes = finer;
    }
    let mut merged = Automaton::default();
    for (state, edges) in automaton.edges.iter().enumerate() {
        if classes[state] == merged.edges.len() {
            let class = merged.add_state(automaton.accepts[state]);
            merged.edges[class] = edges.iter().map(|&(symbol, to)| (symbol, classes[to])).collect();
        }
    }
    merged
}
