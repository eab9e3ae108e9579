//! Earley's parser, which takes any grammar. It finds a second parse of an input that has one.
//!
//! Each item keeps the first two ways in which it was reached. The first ways make one tree. If the
//! input is ambiguous, some part of that tree has a second way, and taking it once makes another.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use ll1_grammar::analysis::Sym;
use ll1_grammar::bits::TokenSet;
use ll1_grammar::tokens::END;

use super::input::Input;
use super::lexeme::Lexeme;
use super::productions::{Productions, RowId};
use super::{Halt, Run, Step, backtrack};

/// The row of the entry rule.
const ENTRY: RowId = 0;

/// A production, how much of it has been matched, and the index of the token at which it began.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    id: RowId,
    production: usize,
    dot: usize,
    origin: usize,
}

/// An index into one of the chart's lists.
#[derive(Clone, Copy)]
enum Part {
    Item(usize),
    Token(usize),
    Node(usize),
}

#[derive(Default)]
struct Chart {
    /// Each item, with up to two pairs of the item before it and what was matched since.
    items: Vec<(Item, Vec<(usize, Part)>)>,
    /// For each nonterminal that matched a stretch of input, up to two of its complete items.
    nodes: Vec<Vec<usize>>,
    /// The items that wait for a nonterminal at a position.
    waiting: HashMap<(usize, RowId), Vec<usize>>,
    /// The items that end at the present position.
    present_items: HashMap<Item, usize>,
    /// The nodes that end there, by nonterminal and origin.
    present_nodes: HashMap<(RowId, usize), usize>,
    steps: usize,
}

pub fn parse(grammar: &Productions<'_>, input: &Input, most_steps: usize) -> Run {
    let gave_up = || {
        let message = format!(
            "Earley's parser gave up at its limit of {most_steps} steps; raise --max-steps"
        );
        Run { halt: Some(Halt::Limit(message)), ..Run::default() }
    };
    let mut chart = Chart::default();
    chart.predict(grammar, ENTRY, 0, input.lexemes[0]);
    let mut next = 0;
    for (at, &lexeme) in input.lexemes.iter().enumerate() {
        let (mut scanned, mut expected) = (Vec::new(), TokenSet::default());
        while let Some(&(item, _)) = chart.items.get(next) {
            if chart.steps > most_steps {
                return gave_up();
            }
            match grammar.symbols(item.id, item.production).get(item.dot) {
                // `@end` takes no token.
                Some(&Sym::Token(END)) if lexeme.token == END => {
                    chart.advance(next, Part::Token(at))
                }
                Some(&Sym::Token(token)) => {
                    expected.insert(token);
                    scanned.extend(grammar.counts_as(lexeme.token, token).then_some(next));
                }
                Some(&Sym::Nonterminal(id)) => {
                    chart.predict(grammar, id, at, lexeme);
                    chart.wait(next, id, at);
                }
                None => chart.complete(next),
            }
            next += 1;
        }
        let root = chart.present_nodes.get(&(ENTRY, 0)).copied();
        if let Some(root) = root.filter(|_| lexeme.token == END) {
            let both = [false, true].map(|turn| chart.derivation(root, turn, input, most_steps));
            let [Some((steps, _)), Some((other, differs))] = both else { return gave_up() };
            return accepted(grammar, input, steps, differs.then_some(other));
        }
        if scanned.is_empty() {
            root.iter().for_each(|_| expected.insert(END));
            let error = input.unexpected(&grammar.view.model.tokens, &expected, lexeme);
            return Run { errors: vec![error], ..Run::default() };
        }
        (chart.present_items, chart.present_nodes) = Default::default();
        scanned.into_iter().for_each(|item| chart.advance(item, Part::Token(at)));
    }
    unreachable!("no item takes the end of input as a token")
}

/// The run for these derivations, unless one rests on a `#[when]` condition.
fn accepted(
    grammar: &Productions<'_>,
    input: &Input,
    steps: Vec<Step>,
    other: Option<Vec<Step>>,
) -> Run {
    for steps in [&steps].into_iter().chain(&other) {
        let mut at = 0;
        for step in steps {
            let &Step::Expand(id, index) = step else {
                at += usize::from(input.lexemes[at].token != END);
                continue;
            };
            let origin = &grammar.view.analysis.nonterminals[grammar.rows[id].origin];
            if let Some(span) = origin.productions[index].guard {
                return Run {
                    halt: Some(Halt::Condition(input.lexemes[at], span)),
                    ..Run::default()
                };
            }
        }
    }
    let errors = backtrack::error_productions(grammar, input, &steps);
    Run { steps, other, errors, finished: true, halt: None }
}

impl Chart {
    /// Adds the productions of `id` at the position `at`, unless they are there.
    fn predict(&mut self, grammar: &Productions<'_>, id: RowId, at: usize, next: Lexeme) {
        let Entry::Vacant(waiting) = self.waiting.entry((at, id)) else { return };
        waiting.insert(Vec::new());
        let all = 0..grammar.rows[id].bodies.len();
        self.steps += all.len();
        let open = all.filter(|&index| backtrack::may_try(grammar, (id, index), next.token));
        self.items.extend(
            open.map(|production| (Item { id, production, dot: 0, origin: at }, Vec::new())),
        );
    }

    fn wait(&mut self, item: usize, id: RowId, at: usize) {
        self.waiting.entry((at, id)).or_default().push(item);
        // The nonterminal may have matched nothing here already.
        if let Some(&node) = self.present_nodes.get(&(id, at)) {
            self.advance(item, Part::Node(node));
        }
    }

    fn complete(&mut self, item: usize) {
        let Item { id, origin, .. } = self.items[item].0;
        if let Some(&node) = self.present_nodes.get(&(id, origin)) {
            return keep_two(&mut self.nodes[node], item);
        }
        let node = self.nodes.len();
        self.nodes.push(vec![item]);
        self.present_nodes.insert((id, origin), node);
        for waiting in self.waiting[&(origin, id)].clone() {
            self.advance(waiting, Part::Node(node));
        }
    }

    /// Moves the dot of an item over `matched`.
    fn advance(&mut self, before: usize, matched: Part) {
        self.steps += 1;
        let item = Item { dot: self.items[before].0.dot + 1, ..self.items[before].0 };
        let index = *self.present_items.entry(item).or_insert_with(|| {
            self.items.push((item, Vec::new()));
            self.items.len() - 1
        });
        keep_two(&mut self.items[index].1, (before, matched));
    }

    /// The derivation by the first ways. If it may `turn`, it takes the first second way that it
    /// meets, and says whether there was one.
    fn derivation(
        &self,
        root: usize,
        turn: bool,
        input: &Input,
        most_steps: usize,
    ) -> Option<(Vec<Step>, bool)> {
        let (mut steps, mut todo, mut turned) = (Vec::new(), vec![Part::Node(root)], false);
        let mut choose =
            |ways: usize| usize::from(turn && ways > 1 && !std::mem::replace(&mut turned, true));
        while let Some(part) = todo.pop() {
            match part {
                _ if steps.len() > most_steps => return None,
                Part::Token(at) => steps.push(Step::Match(input.lexemes[at])),
                Part::Node(node) => {
                    let item = self.nodes[node][choose(self.nodes[node].len())];
                    steps.push(Step::Expand(self.items[item].0.id, self.items[item].0.production));
                    todo.push(Part::Item(item));
                }
                Part::Item(item) => {
                    let ways = &self.items[item].1;
                    if let Some(&(before, matched)) = ways.get(choose(ways.len())) {
                        todo.extend([matched, Part::Item(before)]);
                    }
                }
            }
        }
        Some((steps, turned))
    }
}

fn keep_two<T>(ways: &mut Vec<T>, way: T) {
    if ways.len() < 2 {
        ways.push(way);
    }
}
