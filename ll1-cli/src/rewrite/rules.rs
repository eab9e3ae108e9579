//! Productions that can be changed.

use std::collections::HashSet;

use ll1_grammar::analysis::{Analysis, Nonterminal, Production, Role, Sym, uses};
use ll1_grammar::model::RuleId;
use ll1_grammar::{graph, limits};

use super::steps::{Snapshot, Steps};
use crate::console::{Failure, Outcome};
use crate::view::View;

/// The most symbols in a result, counting one more for each alternative.
pub const MOST_SYMBOLS: usize = 100_000;

/// The most rules in a result.
pub const MOST_RULES: usize = limits::RULES;

/// A result would pass a limit.
pub struct TooLarge;

pub type Body = Vec<Sym>;

#[derive(Clone)]
pub struct Rules {
    /// The grammar's nonterminals under their own ids, then the new ones.
    pub list: Vec<Rule>,
    pub entries: Vec<usize>,
    /// The written rules that no entry leads to. A rewrite keeps them.
    unreached: Vec<usize>,
    /// The names of rules and terminals.
    taken: HashSet<String>,
    /// What has been done to them, if that is wanted.
    pub steps: Option<Steps>,
}

#[derive(Clone)]
pub struct Rule {
    pub name: String,
    /// Its alternatives. A rule that derives no sentence has none, and is no longer used.
    pub alts: Vec<Body>,
    /// The written rule that it comes from.
    pub owner: RuleId,
    pub greedy: bool,
    /// Its `#[lookahead(k)]`.
    pub lookahead: Option<usize>,
}

impl Rules {
    /// The productions of a grammar, without those that report an error or can never finish.
    pub fn new(view: &View<'_>) -> Outcome<Rules> {
        let (analysis, sets) = (view.analysis, &view.analysis.sets);
        let list = analysis.nonterminals.iter().enumerate().map(|(id, nonterminal)| {
            let all = nonterminal.productions.iter().zip(0..);
            let valid = all.filter(|&(_, index)| !view.is_error((id, index)));
            Rule {
                name: view.names[id].clone(),
                alts: valid.map(|(production, _)| production.symbols.clone()).collect(),
                owner: nonterminal.rule,
                greedy: view.is_greedy(id),
                lookahead: nonterminal
                    .productions
                    .iter()
                    .filter_map(|one| Some(view.model.rules[one.rule].lookahead?.0))
                    .max(),
            }
        });
        let mut rules = Rules {
            list: list.collect(),
            entries: analysis.entries.clone(),
            unreached: (0..view.model.rules.len())
                .filter(|&id| sets.checked[id] && !sets.live[id])
                .collect(),
            taken: view.names.iter().chain(&view.tokens).cloned().collect(),
            steps: None,
        };
        rules.drop_endless();
        match rules.entries.iter().find(|&&id| rules.list[id].alts.is_empty()) {
            Some(&id) => Err(Failure::Rejected(format!(
                "rule `{}` can never finish, so there is no language to keep",
                view.names[id]
            ))),
            None => Ok(rules),
        }
    }

    /// From now on, keeps what each step changes. With `ebnf`, making rules of parts is the first.
    pub fn keep_steps(&mut self, view: &View<'_>, ebnf: bool) {
        let snapshot = snapshot(&self.list);
        let mut steps = Steps::new(view.tokens.clone(), &snapshot);
        let is_part = |id: usize| id >= view.model.rules.len();
        let has_part = |body: &Body| {
            body.iter().any(|symbol| matches!(*symbol, Sym::Nonterminal(id) if is_part(id)))
        };
        let mut shown = self.in_order(&self.analysis());
        shown.retain(|&id| is_part(id) || self.list[id].alts.iter().any(has_part));
        let title = if ebnf {
            "Turn each group, option and loop into a rule"
        } else {
            "Name each group, option and loop"
        };
        steps.show(title, &shown, &snapshot);
        self.steps = Some(steps);
    }

    /// Ends a step, whose title `title` makes from the rules.
    pub fn step(&mut self, title: impl FnOnce(&[Rule]) -> String) {
        if let Some(steps) = self.steps.as_mut().filter(|steps| !steps.is_full()) {
            steps.record(&title(&self.list), &snapshot(&self.list));
        }
    }

    /// The sets of the productions as they are now.
    pub fn analysis(&self) -> Analysis {
        let nonterminals = self.list.iter().map(|rule| {
            let production =
                |body: &Body| Production { symbols: body.clone(), ..Production::default() };
            Nonterminal {
                role: Role::Rule,
                rule: rule.owner,
                span: Default::default(),
                greedy: None,
                productions: rule.alts.iter().map(production).collect(),
                exit: None,
                copy_of: None,
            }
        });
        Analysis::new(nonterminals.collect(), self.entries.clone(), &self.unreached)
    }

    /// Removes each alternative that needs a rule which derives no sentence.
    pub fn drop_endless(&mut self) {
        let productive = self.analysis().sets.productive;
        let finishes = |symbol: &Sym| !matches!(*symbol, Sym::Nonterminal(id) if !productive[id]);
        self.list.iter_mut().for_each(|rule| rule.alts.retain(|body| body.iter().all(finishes)));
    }

    /// Adds a rule without alternatives, named after the rule `from`.
    pub fn add(&mut self, from: usize) -> Result<usize, TooLarge> {
        if self.list.len() >= MOST_RULES {
            return Err(TooLarge);
        }
        let Rule { ref name, owner, greedy, lookahead, .. } = self.list[from];
        let (stem, close) = match name.strip_suffix('>').filter(|_| name.starts_with('<')) {
            Some(stem) => (stem.trim_end_matches('\''), ">"),
            None => (name.trim_end_matches('\''), ""),
        };
        let primed = (1..=3).map(|primes| format!("{stem}{}{close}", "'".repeat(primes)));
        let mut names = primed.chain((4..).map(|number| format!("{stem}_{number}{close}")));
        let name = names.find(|name| !self.taken.contains(name)).unwrap_or_default();
        self.taken.insert(name.clone());
        self.list.push(Rule { name, alts: Vec::new(), owner, greedy, lookahead });
        Ok(self.list.len() - 1)
    }

    /// How many more symbols there may be.
    pub fn budget(&self) -> Budget {
        let bodies = self.list.iter().flat_map(|rule| &rule.alts);
        Budget(MOST_SYMBOLS.saturating_sub(bodies.map(|body| body.len() + 1).sum()))
    }

    /// In the alternatives of `rule` that `wanted` picks, replaces a leading nonterminal by each of
    /// its own alternatives.
    pub fn substitute(
        &mut self,
        rule: usize,
        budget: &mut Budget,
        wanted: impl Fn(&Body) -> bool,
    ) -> Result<(), TooLarge> {
        let mut alts = Vec::new();
        for body in &self.list[rule].alts {
            match body.first() {
                Some(&Sym::Nonterminal(leader)) if wanted(body) => {
                    budget.free(body);
                    for start in &self.list[leader].alts {
                        alts.push(budget.take([start, &body[1..]].concat())?);
                    }
                }
                _ => alts.push(body.clone()),
            }
        }
        self.list[rule].alts = distinct(alts);
        Ok(())
    }

    /// The rules in use, each new one after the rule that it comes from.
    pub fn in_order(&self, analysis: &Analysis) -> Vec<usize> {
        let roots = self.entries.iter().chain(&self.unreached).copied();
        let used = graph::reachable(&uses(&analysis.nonterminals), roots);
        let mut order: Vec<usize> =
            (0..self.list.len()).filter(|&id| used[id] && !self.list[id].alts.is_empty()).collect();
        order.sort_by_key(|id| (self.list[*id].owner, !self.entries.contains(id)));
        order
    }
}

fn snapshot(rules: &[Rule]) -> Vec<Snapshot<'_>> {
    rules.iter().map(|rule| (rule.name.as_str(), &rule.alts[..])).collect()
}

/// What is left of [`MOST_SYMBOLS`].
pub struct Budget(usize);

impl Budget {
    pub fn take(&mut self, body: Body) -> Result<Body, TooLarge> {
        self.0 = self.0.checked_sub(body.len() + 1).ok_or(TooLarge)?;
        Ok(body)
    }

    pub fn free(&mut self, body: &Body) {
        self.0 += body.len() + 1;
    }
}

/// The bodies in order, without repeats.
pub fn distinct(mut bodies: Vec<Body>) -> Vec<Body> {
    let mut seen = HashSet::new();
    bodies.retain(|body| seen.insert(body.clone()));
    bodies
}
