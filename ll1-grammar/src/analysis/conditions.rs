//! Finds the `#[when]` conditions that stand at the start of a production, inside the rules and
//! groups with which it begins, so that the decision above them can test them.
//!
//! In `s = ty | ID; ty = "int" | #[when(c)] ID`, the production `ty` begins with `ID` only if `c`.

use super::{Analysis, NonterminalId, ProductionId, Sym};
use crate::diagnostic::Span;
use crate::graph;
use crate::iter::{IteratorExt, VecExt};
use crate::model::{Alt, Binding, Model};
use crate::tokens::TokenId;

/// The most ways in which conditions can let one production begin with one token.
const WAYS: usize = 64;

/// The productions that may be visited for a whole grammar.
const STEPS: usize = 1_000_000;

/// When something is possible: if all the conditions of any one way hold.
#[derive(Clone, Default, PartialEq)]
pub struct Condition {
    /// No way means never, and an empty way means always.
    pub ways: Vec<Vec<ProductionId>>,
    /// A condition that was left out, since it reads a parameter or a binding.
    pub local: Option<Span>,
}

impl Condition {
    fn constant(holds: bool) -> Self {
        Condition { ways: vec![Vec::new(); usize::from(holds)], local: None }
    }

    /// Whether it holds whatever the conditions say.
    pub fn is_always(&self) -> bool {
        self.ways.iter().any(Vec::is_empty)
    }

    fn or(mut self, other: Condition) -> Condition {
        for way in other.ways {
            if !self.ways.contains(&way) {
                self.ways.push(way);
            }
        }
        if self.is_always() || self.ways.len() > WAYS {
            self.ways = vec![Vec::new()];
        }
        Condition { local: self.local.or(other.local), ..self }
    }

    fn and(&self, other: &Condition) -> Condition {
        let mut both = Condition::default();
        for first in &self.ways {
            for second in &other.ways {
                let mut way = first.clone();
                way.extend(second.iter().filter(|guard| !first.contains(guard)));
                way.truncate(WAYS);
                both = both.or(Condition { ways: vec![way], local: self.local.or(other.local) });
            }
        }
        both
    }
}

/// The conditions at the start of each nonterminal of one grammar.
pub struct Conditions<'a> {
    analysis: &'a Analysis,
    /// The conditions that read a parameter or a binding, and so cannot be tested elsewhere.
    local: Vec<Span>,
    /// The nonterminals that can begin with a condition, each after those that it begins with.
    order: Vec<NonterminalId>,
    /// For each nonterminal, its index in `order`.
    position: Vec<Option<usize>>,
    /// For each of `order`, when it can match nothing.
    empty: Vec<Condition>,
    /// For each token that was asked about, and each of `order`, when it can begin with the token.
    begins: Vec<Vec<Condition>>,
    steps: usize,
}

impl<'a> Conditions<'a> {
    /// The conditions of a grammar that has no left recursion.
    pub fn new(model: &Model, analysis: &'a Analysis) -> Self {
        let mut found = Conditions {
            analysis,
            local: Vec::new(),
            order: Vec::new(),
            position: vec![None; analysis.nonterminals.len()],
            empty: Vec::new(),
            begins: vec![Vec::new(); model.tokens.list.len()],
            steps: 0,
        };
        for rule in &model.rules {
            let mut scope = rule.params.iter().map(|param| param.name.to_string()).collect_vec();
            for alt in rule.alts() {
                find_local(alt, &mut scope, &mut found.local);
            }
        }
        let corners = &analysis.sets.corners;
        for id in graph::components(corners).concat() {
            let productions = &analysis.nonterminals[id].productions;
            if productions.iter().any(|one| one.guard.is_some())
                || corners[id].iter().any(|&corner| found.position[corner].is_some())
            {
                let empty = found.any_production(id, &|symbols| found.matches_nothing(symbols));
                found.position[id] = Some(found.order.len());
                found.order.push(id);
                found.empty.push(empty);
            }
        }
        found
    }

    /// Whether some condition can be tested before the first token of `symbols` is taken.
    pub fn stand_before(&self, symbols: &[Sym]) -> bool {
        self.analysis.sets.leading(symbols).iter().any(|&symbol| self.position_of(symbol).is_some())
    }

    /// When `symbols` can match nothing.
    pub fn matches_nothing(&self, symbols: &[Sym]) -> Condition {
        if !symbols.iter().all(|&symbol| self.analysis.sets.is_nullable(symbol)) {
            return Condition::constant(false);
        }
        symbols.iter().fold(Condition::constant(true), |all, &one| all.and(&self.is_empty(one)))
    }

    /// When `symbols` can begin with `token`.
    pub fn begins_with(&mut self, symbols: &[Sym], token: TokenId) -> Condition {
        while let Some(&id) =
            self.order.get(self.begins[token].len()).filter(|_| self.steps < STEPS)
        {
            self.steps += self.analysis.nonterminals[id].productions.len();
            let begins = self.any_production(id, &|symbols| self.known_start(symbols, token));
            self.begins[token].push(begins);
        }
        self.known_start(symbols, token)
    }

    /// The same, taking each nonterminal that is not yet worked out to need no condition.
    fn known_start(&self, symbols: &[Sym], token: TokenId) -> Condition {
        let sets = &self.analysis.sets;
        let (mut found, mut skipped) = (Condition::default(), Condition::constant(true));
        for &symbol in sets.leading(symbols) {
            let begins = match symbol {
                Sym::Token(other) => other == token,
                Sym::Nonterminal(id) => sets.first[id].contains(token),
            };
            if begins {
                let known = self.position_of(symbol).and_then(|at| self.begins[token].get(at));
                found = found.or(known.map_or_else(|| skipped.clone(), |when| skipped.and(when)));
            }
            skipped = skipped.and(&self.is_empty(symbol));
        }
        found
    }

    fn is_empty(&self, symbol: Sym) -> Condition {
        match self.position_of(symbol) {
            Some(at) => self.empty[at].clone(),
            None => Condition::constant(self.analysis.sets.is_nullable(symbol)),
        }
    }

    fn position_of(&self, symbol: Sym) -> Option<usize> {
        if let Sym::Nonterminal(id) = symbol { self.position[id] } else { None }
    }

    /// When some production of `id` passes both its own condition and `test`.
    fn any_production(&self, id: NonterminalId, test: &dyn Fn(&[Sym]) -> Condition) -> Condition {
        let mut any = Condition::default();
        for (index, production) in self.analysis.nonterminals[id].productions.iter().enumerate() {
            let own = match production.guard {
                Some(span) if !self.local.contains(&span) => Condition {
                    ways: vec![vec![self.analysis.written_as((id, index))]],
                    local: None,
                },
                local => Condition { local, ..Condition::constant(true) },
            };
            any = any.or(own.and(&test(&production.symbols)));
        }
        any
    }
}

/// Adds to `local` each condition in `alt` that reads one of the names in `scope` or bound on the way.
fn find_local(alt: &Alt, scope: &mut Vec<String>, local: &mut Vec<Span>) {
    if let Some(guard) = &alt.guard {
        if scope.iter().any(|name| name != "next" && guard.mentions(name)) {
            local.push(guard.span);
        }
    }
    let outer = scope.len();
    for item in &alt.items {
        for choice in item.expr.choices() {
            for inner in &choice.alts {
                find_local(inner, scope, local);
            }
        }
        if let Binding::Pattern(pattern) = &item.binding {
            scope.push_all(pattern.bound_names().map(|name| name.to_string()));
        }
    }
    scope.truncate(outer);
}
