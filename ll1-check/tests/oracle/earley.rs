//! Earley's parser, which takes any context-free grammar.

use std::collections::BTreeSet;

/// A terminal, by its text, or a nonterminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Symbol {
    Token(String),
    Rule(usize),
}

/// The alternatives of each nonterminal.
pub type Rules = Vec<Vec<Vec<Symbol>>>;

/// A grammar without the alternatives that can never finish, so that no prefix is a dead end.
pub struct Cfg {
    rules: Rules,
    nullable: Vec<bool>,
}

impl Cfg {
    pub fn new(mut rules: Rules) -> Cfg {
        let finishes = deriving(&rules, true);
        rules.iter_mut().for_each(|alts| alts.retain(|alt| derives(alt, &finishes, true)));
        Cfg { nullable: deriving(&rules, false), rules }
    }

    /// A parser for the nonterminal `start` that has read nothing.
    pub fn parser(&self, start: usize) -> Parser<'_> {
        let mut parser = Parser { cfg: self, start, chart: Vec::new() };
        parser.close(
            (0..self.rules[start].len())
                .map(|alt| Item { rule: start, alt, dot: 0, origin: 0 })
                .collect(),
        );
        parser
    }

    /// Whether `input` is a sentence. If not, gives how many of its tokens some sentence begins with.
    pub fn parse(&self, start: usize, input: &[String]) -> Result<(), usize> {
        let mut parser = self.parser(start);
        match input.iter().position(|token| !parser.push(token)) {
            Some(index) => Err(index),
            None if parser.accepts() => Ok(()),
            None => Err(input.len()),
        }
    }
}

fn derives(alt: &[Symbol], known: &[bool], tokens: bool) -> bool {
    alt.iter().all(|symbol| if let Symbol::Rule(rule) = symbol { known[*rule] } else { tokens })
}

/// Which nonterminals derive any sentence, or without `tokens`, the empty one.
fn deriving(rules: &Rules, tokens: bool) -> Vec<bool> {
    let mut known = vec![false; rules.len()];
    loop {
        let next: Vec<bool> =
            rules.iter().map(|alts| alts.iter().any(|alt| derives(alt, &known, tokens))).collect();
        if next == known {
            return known;
        }
        known = next;
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Item {
    rule: usize,
    alt: usize,
    dot: usize,
    origin: usize,
}

/// A parse that is fed one token at a time.
pub struct Parser<'a> {
    cfg: &'a Cfg,
    start: usize,
    chart: Vec<Vec<Item>>,
}

impl<'a> Parser<'a> {
    /// Reads a token if some sentence goes on with it, and says whether one does.
    pub fn push(&mut self, token: &str) -> bool {
        let reads =
            |item: &&Item| matches!(self.next(item), Some(Symbol::Token(text)) if text == token);
        let moved: Vec<Item> = self.last().iter().filter(reads).map(advanced).collect();
        let viable = !moved.is_empty();
        if viable {
            self.close(moved);
        }
        viable
    }

    /// Takes back the last token that was read.
    pub fn pop(&mut self) {
        self.chart.pop();
    }

    /// Whether what has been read is a sentence.
    pub fn accepts(&self) -> bool {
        self.last()
            .iter()
            .any(|item| item.rule == self.start && item.origin == 0 && self.next(item).is_none())
    }

    /// Exactly the tokens that can come next.
    pub fn expected(&self) -> BTreeSet<&'a str> {
        let token = |item| {
            if let Symbol::Token(text) = self.next(item)? { Some(text.as_str()) } else { None }
        };
        self.last().iter().filter_map(token).collect()
    }

    fn last(&self) -> &[Item] {
        &self.chart[self.chart.len() - 1]
    }

    fn next(&self, item: &Item) -> Option<&'a Symbol> {
        self.cfg.rules[item.rule][item.alt].get(item.dot)
    }

    /// Adds a set to the chart. A nullable nonterminal is stepped over as soon as it is predicted.
    fn close(&mut self, mut todo: Vec<Item>) {
        let (origin, mut set) = (self.chart.len(), BTreeSet::new());
        while let Some(item) = todo.pop() {
            if !set.insert(item) {
                continue;
            }
            match self.next(&item) {
                Some(&Symbol::Rule(rule)) => {
                    todo.extend((0..self.cfg.rules[rule].len()).map(|alt| Item {
                        rule,
                        alt,
                        dot: 0,
                        origin,
                    }));
                    todo.extend(self.cfg.nullable[rule].then(|| advanced(&item)));
                }
                None if item.origin < origin => {
                    let waits = |outer: &&Item| self.next(outer) == Some(&Symbol::Rule(item.rule));
                    todo.extend(self.chart[item.origin].iter().filter(waits).map(advanced));
                }
                _ => {}
            }
        }
        self.chart.push(set.into_iter().collect());
    }
}

fn advanced(item: &Item) -> Item {
    Item { dot: item.dot + 1, ..*item }
}
