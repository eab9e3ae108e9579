//! Directed graphs as lists of successors. Nothing here recurses.

use std::collections::{HashMap, VecDeque};

use crate::iter::{IteratorExt, VecExt};

/// The strongly connected components, each after every component that it can reach, and each in
/// rising order.
pub fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const UNSEEN: usize = 0;
    const DONE: usize = usize::MAX;
    let mut low = vec![UNSEEN; edges.len()];
    let (mut found, mut open, mut path) = (Vec::new(), Vec::new(), Vec::new());
    for root in 0..edges.len() {
        if low[root] != UNSEEN {
            continue;
        }
        open.push(root);
        low[root] = open.len();
        path.push((root, open.len(), 0));
        while let Some((node, height, edge)) = path.pop() {
            if let Some(&next) = edges[node].get(edge) {
                if low[next] == UNSEEN {
                    open.push(next);
                    low[next] = open.len();
                    path.push_all([(node, height, edge), (next, open.len(), 0)]);
                } else {
                    low[node] = low[node].min(low[next]);
                    path.push((node, height, edge + 1));
                }
            } else if low[node] == height {
                let mut component = open.split_off(height - 1);
                for &member in &component {
                    low[member] = DONE;
                }
                component.sort_unstable();
                found.push(component);
            }
        }
    }
    found
}

/// The components that hold a cycle.
pub fn cycles(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut found = components(edges);
    found.retain(|members| members.len() > 1 || edges[members[0]].contains(&members[0]));
    found
}

/// For each node, whether it is one of `roots` or can be reached from one.
pub fn reachable(edges: &[Vec<usize>], roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut seen = vec![false; edges.len()];
    let mut todo: Vec<usize> = roots.into_iter().collect_vec();
    while let Some(node) = todo.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            todo.extend(&edges[node]);
        }
    }
    seen
}

/// A shortest path of at least one edge, with both its ends.
pub fn path(edges: &[Vec<usize>], from: usize, to: usize) -> Option<Vec<usize>> {
    let mut before = HashMap::new();
    let mut todo = VecDeque::from([from]);
    while let Some(mut node) = todo.pop_front() {
        if edges[node].contains(&to) {
            let mut path = vec![to, node];
            while node != from {
                node = before[&node];
                path.push(node);
            }
            path.reverse();
            return Some(path);
        }
        for &next in &edges[node] {
            before.entry(next).or_insert_with(|| {
                todo.push_back(next);
                node
            });
        }
    }
    None
}
