//! The subset construction.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use ll1_grammar::iter::IteratorExt;
use ll1_grammar::lexer::{ClassId, RuleId, StateId};
use ll1_grammar::sorted::sort_by_key;

use super::nfa::{Entry, Nfa, Node, NodeId};
use super::{Draft, MAX_STATES};

/// The most steps that the construction may take. It stops patterns whose states are few but vast.
const MAX_STEPS: usize = 600 * MAX_STATES;

/// The states of all patterns and the `starts` first states, or else the pattern most to blame
/// for there being too many. `members` holds the classes of each of the NFA's sets.
pub(super) fn determinise(
    nfa: &Nfa,
    members: &[Vec<ClassId>],
    classes: usize,
    starts: usize,
) -> Result<(Vec<Draft>, Vec<StateId>), RuleId> {
    let mut subsets = Subsets {
        nfa,
        has_lazy: nfa.entries.iter().any(|entry| entry.lazy),
        list: Vec::new(),
        ids: HashMap::new(),
        visited: vec![0; nfa.nodes.len()],
        visit: 0,
        steps: 0,
    };
    let starts = (0..starts).map(|state| {
        let entries = nfa.entries.iter().filter(|entry| entry.state == state);
        subsets.state(entries.map(|entry| entry.start).collect_vec())
    });
    let starts = starts.collect_vec();

    let mut drafts = Vec::new();
    let mut targets: Vec<Vec<NodeId>> = vec![Vec::new(); classes];
    while let Some(subset) = subsets.list.get(drafts.len()).cloned() {
        let mut draft = Draft::default();
        let mut live = Vec::new();
        for &node in subset.iter() {
            if let Node::Read { set, next } = nfa.nodes[node] {
                subsets.steps += members[set].len();
                for &class in &members[set] {
                    if targets[class].is_empty() {
                        live.push(class);
                    }
                    targets[class].push(next);
                }
            } else {
                draft.accepts.push(owner(nfa, node).rule);
            }
        }
        live.sort_unstable();
        let mut known: Vec<(ClassId, StateId)> = Vec::new();
        for &class in &live {
            // Most classes go the same way as one of the last few.
            let same = known.iter().rev().take(8).find(|edge| targets[edge.0] == targets[class]);
            let target = same.map(|edge| edge.1).unwrap_or_else(|| {
                let target = subsets.state(targets[class].clone());
                known.push((class, target));
                target
            });
            draft.edges.push((class, target));
            subsets.steps += 4;
            if subsets.list.len() > MAX_STATES || subsets.steps > MAX_STEPS {
                return Err(subsets.culprit());
            }
        }
        for &class in &live {
            targets[class].clear();
        }
        drafts.push(draft);
    }
    Ok((drafts, starts))
}

/// The states found so far, each a list of reading and accepting nodes. They are sorted, except
/// that those of a lazy pattern are in order of preference.
struct Subsets<'n> {
    nfa: &'n Nfa,
    has_lazy: bool,
    list: Vec<Rc<[NodeId]>>,
    ids: HashMap<Rc<[NodeId]>, StateId>,
    /// The last visit that reached each node.
    visited: Vec<usize>,
    visit: usize,
    steps: usize,
}

impl Subsets<'_> {
    /// The state for all that `work` reaches without reading.
    fn state(&mut self, mut work: Vec<NodeId>) -> StateId {
        self.visit += 1;
        let mut subset = Vec::new();
        // The accepting node of the lazy pattern that a node belongs to.
        let (nfa, has_lazy) = (self.nfa, self.has_lazy);
        let lazy =
            |node| has_lazy.then(|| owner(nfa, node)).filter(|it| it.lazy).map(|it| it.accept);
        work.reverse();
        while let Some(node) = work.pop() {
            self.steps += 1;
            // Once a lazy pattern accepts, its less preferred ways are dropped.
            if self.visited[node] == self.visit
                || lazy(node).is_some_and(|accept| self.visited[accept] == self.visit)
            {
                continue;
            }
            self.visited[node] = self.visit;
            match &nfa.nodes[node] {
                Node::Fork(nodes) => work.extend(nodes.iter().rev()),
                Node::Accept | Node::Read { .. } => subset.push(node),
            }
        }
        if has_lazy {
            sort_by_key(&mut subset, |&node| lazy(node).unwrap_or(node));
        } else {
            subset.sort_unstable();
        }
        *self.ids.entry(subset.into()).or_insert_with_key(|subset| {
            self.list.push(subset.clone());
            self.list.len() - 1
        })
    }

    /// The pattern whose own share of the latest states is largest.
    fn culprit(&self) -> RuleId {
        let mut seen = HashSet::new();
        let mut weights: HashMap<RuleId, usize> = HashMap::new();
        for subset in self.list.iter().rev().take(200) {
            let rule = |node: NodeId| owner(self.nfa, node).rule;
            for part in subset.chunk_by(|&a, &b| rule(a) == rule(b)) {
                if seen.insert(part) {
                    *weights.entry(rule(part[0])).or_default() += part.len();
                }
            }
        }
        let rules = self.nfa.entries.iter().map(|entry| entry.rule);
        rules.max_by_key(|rule| weights.get(rule)).unwrap_or_default()
    }
}

fn owner(nfa: &Nfa, node: NodeId) -> &Entry {
    &nfa.entries[nfa.entries.partition_point(|entry| entry.accept <= node) - 1]
}
