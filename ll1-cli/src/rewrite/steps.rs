//! What each step of a rewrite changed, for `--steps`.

use ll1_grammar::analysis::Sym;

use crate::view::spaced;

/// The most symbols in the steps that are shown.
const MOST_SYMBOLS: usize = 20_000;

/// A rule's name and alternatives.
pub type Snapshot<'a> = (&'a str, &'a [Vec<Sym>]);

/// The lines that show the steps so far.
#[derive(Clone)]
pub struct Steps {
    tokens: Vec<String>,
    /// The alternatives of each rule after the latest step.
    latest: Vec<Vec<Vec<Sym>>>,
    count: usize,
    symbols: usize,
    pub lines: Vec<String>,
}

impl Steps {
    pub fn new(tokens: Vec<String>, rules: &[Snapshot<'_>]) -> Steps {
        let latest = rules.iter().map(|(_, alts)| alts.to_vec()).collect();
        Steps { tokens, latest, count: 0, symbols: 0, lines: Vec::new() }
    }

    /// Whether further steps are left out.
    pub fn is_full(&self) -> bool {
        self.symbols > MOST_SYMBOLS
    }

    /// Adds a step with the rules that differ from before, if any do.
    pub fn record(&mut self, title: &str, rules: &[Snapshot<'_>]) {
        self.latest.resize(rules.len(), Vec::new());
        let changed: Vec<usize> =
            (0..rules.len()).filter(|&id| self.latest[id] != rules[id].1).collect();
        self.show(title, &changed, rules);
    }

    /// Adds a step that shows the rules `ids`.
    pub fn show(&mut self, title: &str, ids: &[usize], rules: &[Snapshot<'_>]) {
        if ids.is_empty() {
            return;
        }
        self.count += 1;
        self.lines.push(format!("{}. {title}", self.count));
        for &id in ids {
            let (name, alts) = rules[id];
            self.symbols += alts.iter().map(|body| body.len() + 1).sum::<usize>();
            if self.is_full() {
                return self.lines.push("   (the rest is too long to show)".to_owned());
            }
            let symbol = |symbol: &Sym| match *symbol {
                Sym::Token(id) => self.tokens[id].as_str(),
                Sym::Nonterminal(id) => rules[id].0,
            };
            let bodies: Vec<String> = alts
                .iter()
                .map(|body| spaced(&body.iter().map(symbol).collect::<Vec<_>>()))
                .collect();
            self.lines.push(match bodies.len() {
                0 => format!("   {name} is removed"),
                _ => format!("   {name} → {}", bodies.join(" | ")),
            });
            self.latest[id] = alts.to_vec();
        }
    }
}
