//! Writes a part of the automaton as control flow.
//!
//! Each state's code sits inside that of the state which dominates it. A state with one way in is
//! written at that edge, one with several follows a labelled block, and a cycle is a labelled loop.
//! A graph that cannot be nested so becomes a loop over a `match` on the states with several ways
//! in, which tokens that pass none of those never enter.

use std::collections::HashMap;

use ll1_grammar::iter::IteratorExt;
use ll1_grammar::lexer::{Automaton, StateId};
use proc_macro2::{Literal, Span, TokenStream};
use syn::Lifetime;

use super::byte_set::{ByteSet, Classes};
use super::chars::Bitmaps;
use super::graph::{Edge, Graph, Node, Reads, reachable};
use super::{keywords, number};

/// The most states written as code. Those further from the start are left to the tables.
pub const MAX_STATES: usize = 500;

/// The deepest nesting of states, which keeps the compiler's own recursion shallow.
const MAX_NESTING: usize = 48;

/// A token that this many bytes can start, as a name, is tested for before the jump on the rest.
const COMMON: usize = 26;

/// What the generated function returns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// A `Match`.
    Match,
    /// The end of a byte-coded token, whose first byte is in `code`.
    End,
    /// A `Match` for one contextual rule.
    Contextual,
}

/// Writes the functions of one automaton, and collects the sets that they name.
pub struct Emitter<'a> {
    pub automaton: &'a Automaton,
    pub graph: &'a Graph,
    pub classes: Classes,
    pub bitmaps: Bitmaps,
    /// For each state, whether a shorter match may have been passed on the way to it.
    after_match: Vec<bool>,
}

impl<'a> Emitter<'a> {
    pub fn new(automaton: &'a Automaton, graph: &'a Graph) -> Self {
        let states = &automaton.states;
        let mut after_match = vec![false; states.len()];
        let accepting = (0..states.len()).filter(|&state| states[state].accept.is_some());
        for state in reachable(automaton, accepting) {
            after_match[state] = true;
        }
        Self {
            automaton,
            graph,
            classes: Classes::default(),
            bitmaps: Bitmaps::default(),
            after_match,
        }
    }

    /// The body of a function that runs from `start`, given that its first byte is in `first`.
    pub fn body(&mut self, goal: Goal, start: StateId, first: &ByteSet) -> TokenStream {
        Flow::emit(self, goal, start, first)
    }

    /// The definitions of the sets that have been named.
    pub fn sets(&self) -> TokenStream {
        let (classes, bitmaps) = (self.classes.items(), self.bitmaps.items(&self.graph.char_sets));
        tokens!(#classes #bitmaps)
    }
}

struct Flow<'a> {
    automaton: &'a Automaton,
    graph: &'a Graph,
    classes: &'a mut Classes,
    bitmaps: &'a mut Bitmaps,
    after_match: &'a [bool],
    goal: Goal,
    /// The states that get code, in reverse postorder. A *step* is an index into these.
    steps: Vec<Step>,
    step_of: HashMap<StateId, usize>,
    flat: bool,
}

struct Step {
    state: StateId,
    node: Node,
    /// The number of edges that come here from earlier steps.
    entries: usize,
    /// Whether an edge comes back here from a later step.
    repeats: bool,
    /// The steps with several entries that this one immediately dominates, in order.
    joins: Vec<usize>,
    /// Whether it is an arm of the `match` on the state, if there is one.
    is_arm: bool,
}

impl<'a> Flow<'a> {
    fn emit(
        emitter: &'a mut Emitter<'_>,
        goal: Goal,
        start: StateId,
        first: &ByteSet,
    ) -> TokenStream {
        let Emitter { automaton, graph, classes, bitmaps, after_match } = emitter;
        let mut root = graph.nodes[start].clone();
        for edge in &mut root.edges {
            edge.bytes = edge.bytes.intersection(first);
        }
        root.edges.retain(|edge| !edge.bytes.is_empty());
        let steps = order(graph, start, root);
        let step_of = steps.iter().enumerate().map(|(index, step)| (step.state, index)).collect();
        let mut flow = Self {
            automaton,
            graph,
            classes,
            bitmaps,
            after_match,
            goal,
            steps,
            step_of,
            flat: false,
        };
        flow.flat = !flow.nest();
        if !flow.flat {
            return flow.nested(0);
        }
        let first = flow.body(0);
        let arms: Vec<usize> =
            (0..flow.steps.len()).filter(|&step| flow.steps[step].is_arm).collect_vec();
        let arms = arms.into_iter().map(|step| {
            let (id, body) = (number(step), flow.body(step));
            tokens!(#id => { #body })
        });
        let arms: TokenStream = arms.collect_tokens();
        let defer = flow.defer();
        tokens! {
            let mut state = 0_u16;
            { #first };
            loop { match state { #arms _ => #defer } }
        }
    }

    /// Works out how the steps nest, and says whether they can.
    fn nest(&mut self) -> bool {
        let mut dominators = vec![0; self.steps.len()];
        let mut back_edges = Vec::new();
        for from in 0..self.steps.len() {
            let edges = self.steps[from].node.edges.iter();
            let targets: Vec<usize> =
                edges.filter_map(|edge| self.step_of.get(&edge.target).copied()).collect_vec();
            for to in targets {
                if to <= from {
                    self.steps[to].repeats = true;
                    back_edges.push((from, to));
                    continue;
                }
                let (mut a, mut b) =
                    (from, if self.steps[to].entries == 0 { from } else { dominators[to] });
                while a != b {
                    (a, b) = (dominators[a.max(b)], a.min(b));
                }
                dominators[to] = a;
                self.steps[to].entries += 1;
            }
        }
        for (step, &dominator) in dominators.iter().enumerate() {
            if self.steps[step].entries > 1 {
                self.steps[dominator].joins.push(step);
            }
        }
        let mut depths = vec![0; self.steps.len()];
        for (step, &dominator) in dominators.iter().enumerate() {
            depths[step] = depths[dominator] + 1 + self.steps[step].joins.len();
        }
        let mut in_arm = vec![0; self.steps.len()];
        for (index, step) in self.steps.iter_mut().enumerate() {
            let depth = in_arm[dominators[index]] + 1;
            step.is_arm = step.entries > 1 || step.repeats || depth > MAX_NESTING;
            in_arm[index] = if step.is_arm { 0 } else { depth };
        }
        let is_loop = |&(mut from, to): &(usize, usize)| {
            while from > to {
                from = dominators[from];
            }
            from == to
        };
        back_edges.iter().all(is_loop) && depths.iter().all(|&depth| depth <= MAX_NESTING)
    }

    /// A step and all that it dominates.
    fn nested(&mut self, step: usize) -> TokenStream {
        let mut code = self.body(step);
        for join in self.steps[step].joins.clone() {
            let (label, after) = (label("to", join), self.nested(join));
            code = tokens!(#label: { #code } #after);
        }
        if self.steps[step].repeats {
            let label = label("again", step);
            code = tokens!(#label: loop { #code });
        }
        code
    }

    /// One step's own code, which never falls off its end.
    fn body(&mut self, step: usize) -> TokenStream {
        let Step { state, ref node, .. } = self.steps[step];
        let node = node.clone();
        let stay = self.stay(&node);
        let stop = self.stop(state);
        if node.edges.is_empty() {
            return tokens!(#stay #stop;);
        }
        if let Some((text, last, target)) = self.chain(step) {
            let (length, text) = (number(text.len()), Literal::byte_string(&text));
            let next = self.go(last, target);
            return tokens! {
                #stay
                if input.get(at..at + #length) != Some(#text) { #stop; }
                at += #length;
                #next
            };
        }

        let on_code = step == 0 && self.goal == Goal::End;
        let mut arms = TokenStream::new();
        for &Edge { bytes, target, reads } in &node.edges {
            let width = match reads {
                Reads::Byte => tokens!(1),
                Reads::AnyChar => tokens!(input[at].leading_ones() as usize),
                Reads::Char(_) => continue,
            };
            let pattern = bytes.pattern(!on_code);
            let pattern = if on_code { pattern } else { tokens!(Some(#pattern)) };
            let next = self.go(step, target);
            let arm = tokens!({ at += #width; #next });
            if step == 0 && !on_code && bytes.iter().count() >= COMMON {
                let test = self.classes.test(&bytes, &tokens!(byte));
                arms = tokens!(Some(&byte) if #test => #arm #arms);
            } else {
                arms.extend(tokens!(#pattern => #arm));
            }
        }
        let chars = self.char_arms(step, &node);
        if !chars.is_empty() {
            arms.extend(tokens!(Some(128..) => match decode(input, at) { #chars _ => #stop },));
        }
        let subject = if on_code { tokens!(code) } else { tokens!(byte_at(input, at)) };
        tokens!(#stay match #subject { #arms _ => #stop })
    }

    /// Statements that pass all that stays in `node`.
    fn stay(&mut self, node: &Node) -> TokenStream {
        if !node.loops() {
            return TokenStream::new();
        }
        let class = self.classes.name(&node.stay);
        let Some(Edge { reads: Reads::Char(set), .. }) = node.stay_chars else {
            return tokens!(at = run::<#class>(input, at););
        };
        match self.bitmaps.name(set) {
            Some(chars) => tokens!(at = run_chars::<#class, #chars>(input, at);),
            None => {
                let defer = self.defer();
                tokens!(at = run::<#class>(input, at); if let Some(128..) = input.get(at) { #defer; })
            }
        }
    }

    /// The arms, for a decoded character, of the edges from `step` that read some characters.
    fn char_arms(&mut self, step: usize, node: &Node) -> TokenStream {
        let (mut small, mut large, mut rest) = (TokenStream::new(), TokenStream::new(), None);
        for edge in &node.edges {
            let Reads::Char(set) = edge.reads else { continue };
            if let Some(pattern) = self.graph.char_sets.get(set).pattern() {
                let next = self.go(step, edge.target);
                small.extend(tokens!((#pattern, end) => { at = end; #next }));
            } else if let Some(chars) = self.bitmaps.name(set) {
                let next = self.go(step, edge.target);
                large.extend(tokens!((code, end) if #chars::has(code) => { at = end; #next }));
            } else {
                let defer = self.defer();
                rest = Some(tokens!(_ => #defer,));
            }
        }
        tokens!(#small #large #rest)
    }

    /// The text that must follow `step` if it is several bytes, the step that reads its last byte,
    /// and the state after it.
    fn chain(&self, first: usize) -> Option<(Vec<u8>, usize, StateId)> {
        let forced = |step: usize| {
            let Step { state, node, .. } = &self.steps[step];
            let [edge] = node.edges[..] else { return None };
            let open = step > 0 && self.automaton.states[*state].accept.is_none();
            Some((
                edge.bytes.only().filter(|_| open && !self.flat && edge.reads == Reads::Byte)?,
                edge.target,
            ))
        };
        let (byte, mut target) = forced(first)?;
        let (mut text, mut last) = (vec![byte], first);
        while let Some(&step) = self.step_of.get(&target) {
            let Step { entries, repeats, node, .. } = &self.steps[step];
            let inner = *entries == 1 && !repeats && !node.loops();
            let Some((byte, next)) = forced(step).filter(|_| inner) else { break };
            text.push(byte);
            (last, target) = (step, next);
        }
        (text.len() > 1).then_some((text, last, target))
    }

    /// Statements that go from the step `from` to the state `target`.
    fn go(&mut self, from: usize, target: StateId) -> TokenStream {
        let jump = match self.step_of.get(&target).copied() {
            None if self.graph.nodes[target].is_last() => self.stop(target),
            None => self.defer(),
            Some(to) if self.flat && !self.steps[to].is_arm => return self.body(to),
            Some(to) if self.flat => {
                let to = number(to);
                tokens!(state = #to)
            }
            Some(to) if to <= from => {
                let label = label("again", to);
                tokens!(continue #label)
            }
            Some(to) if self.steps[to].entries > 1 => {
                let label = label("to", to);
                tokens!(break #label)
            }
            Some(to) => return self.nested(to),
        };
        tokens!(#jump;)
    }

    /// What to do when `state` can read no further.
    fn stop(&self, state: StateId) -> TokenStream {
        let Some(id) = self.automaton.states[state].accept else {
            let is_failure = self.goal == Goal::Contextual && !self.after_match[state];
            return if is_failure {
                tokens!(return Match::failed(start, at))
            } else {
                self.defer()
            };
        };
        let rule = &self.automaton.rules[id];
        let token = number(rule.token);
        if self.goal == Goal::End {
            tokens!(return Some(at))
        } else if !rule.is_plain() || self.goal == Goal::Contextual {
            let id = number(id);
            tokens!(return Match::Rule(#id, at))
        } else if rule.skip {
            tokens!(return Match::Skip(#token, at))
        } else if rule.keywords.is_empty() {
            tokens!(return Match::Token(#token, at))
        } else {
            let keywords = keywords::name(id);
            tokens!(return Match::Token(#keywords.find(input, start, at, #token), at))
        }
    }

    fn defer(&self) -> TokenStream {
        match self.goal {
            Goal::Match | Goal::Contextual => tokens!(return Match::Defer),
            Goal::End => tokens!(return None),
        }
    }
}

/// The states nearest to `start` from which more can be read, in reverse postorder.
fn order(graph: &Graph, start: StateId, root: Node) -> Vec<Step> {
    let node = |state: StateId| if state == start { &root } else { &graph.nodes[state] };
    let mut waiting = vec![false; graph.nodes.len()];
    let mut nearest = vec![start];
    let mut done = 0;
    while let Some(&state) = nearest.get(done) {
        for edge in &node(state).edges {
            if !waiting[edge.target] && !node(edge.target).is_last() && nearest.len() < MAX_STATES {
                waiting[edge.target] = true;
                nearest.push(edge.target);
            }
        }
        done += 1;
    }

    let mut steps = Vec::new();
    let mut path = vec![(start, root.edges.iter())];
    while let Some((state, edges)) = path.last_mut() {
        if let Some(edge) = edges.find(|edge| std::mem::take(&mut waiting[edge.target])) {
            path.push((edge.target, node(edge.target).edges.iter()));
        } else {
            let node = node(*state).clone();
            steps.push(Step {
                state: *state,
                node,
                entries: 0,
                repeats: false,
                joins: Vec::new(),
                is_arm: false,
            });
            path.pop();
        }
    }
    steps.reverse();
    steps
}

fn label(kind: &str, step: usize) -> Lifetime {
    Lifetime::new(&format!("'{kind}_{step}"), Span::call_site())
}
