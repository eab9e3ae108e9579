//! The subset construction.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::nfa::{Entry, Nfa, Node, NodeId};
use super::{ClassId, Draft, MAX_STATES, RuleId, StateId};

/// The most steps that the construction may take. It stops patterns whose states are few but vast.
const MAX_STEPS: usize = 600 * MAX_STATES;

/// The states of all patterns and the first state of each mode, or else the pattern most to blame
/// for there being too many. `members` holds the classes of each of the NFA's sets.
pub(super) fn determinise(
    nfa: &Nfa,
    members: &[Vec<ClassId>],
    classes: usize,
    modes: usize,
) -> Result<(Vec<Draft>, Vec<StateId>), RuleId> {
    let mut subsets = Subsets {
        nfa,
        list: Vec::new(),
        ids: HashMap::new(),
        visited: vec![0; nfa.nodes.len()],
        visit: 0,
        steps: 0,
    };
    let starts = (0..modes).map(|mode| {
        let entries = nfa.entries.iter().filter(|entry| entry.mode == mode);
        subsets.state(entries.map(|entry| entry.start).collect())
    });
    let starts = starts.collect();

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
        live.iter().for_each(|&class| targets[class].clear());
        drafts.push(draft);
    }
    Ok((drafts, starts))
}

/// The states found so far, each a sorted list of reading and accepting nodes.
struct Subsets<'n> {
    nfa: &'n Nfa,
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
        let mut finished = Vec::new();
        while let Some(node) = work.pop() {
            self.steps += 1;
            if std::mem::replace(&mut self.visited[node], self.visit) == self.visit {
                continue;
            }
            match &self.nfa.nodes[node] {
                Node::Fork(nodes) => work.extend_from_slice(nodes),
                Node::Accept if owner(self.nfa, node).lazy => finished.push(node),
                Node::Accept | Node::Read { .. } => subset.push(node),
            }
        }
        if !finished.is_empty() {
            subset.retain(|&node| !finished.contains(&owner(self.nfa, node).accept));
            subset.append(&mut finished);
        }
        subset.sort();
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
