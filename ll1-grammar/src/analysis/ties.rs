//! Finds the uses of a rule at which `#[lookahead]` refuses a soft keyword as a name.
//!
//! A decision cannot tell the uses of its rule apart. So a keyword that fits at one use wins at all of
//! them, even where only the name would fit.

use super::{Analysis, Decisions, NonterminalId, Point, Sym, Tie};
use crate::bits::TokenSet;
use crate::iter::IteratorExt;
use crate::sorted::{Map, Set};
use crate::tokens::{END, Tokens};

/// The most symbols that are tried for one grammar, and the most that are open at once.
const STEPS: usize = 2_000_000;
const DEPTH: usize = 200;

/// Where a rule is used.
#[derive(Clone, Copy)]
pub enum UseSite {
    /// At this symbol.
    At(Point),
    /// As an entry rule.
    Entry(NonterminalId),
}

/// For each decision that has one, a tie and a use at which only the tie's loser fits.
pub fn lost_names<'a>(
    tokens: &Tokens,
    analysis: &Analysis,
    decisions: &'a Decisions,
) -> Vec<(&'a Tie, UseSite)> {
    if decisions.ties.is_empty() {
        return Vec::new();
    }
    let (mut found, mut steps): (Vec<(&Tie, UseSite)>, _) = (Vec::new(), 0);
    let mut readings = vec![TokenSet::default(); tokens.list.len()];
    for (id, token) in tokens.list.iter().enumerate() {
        readings[id].insert(id);
        for &keyword in &token.soft {
            readings[keyword].insert(id);
        }
    }
    for tie in &decisions.ties {
        if found.last().is_some_and(|last| last.0.nonterminal == tie.nonterminal) {
            continue;
        }
        // Where the keyword cannot even come next, the parser has found that out before it peeks.
        let cases = &decisions.predictions[tie.nonterminal].cases;
        let is_tested =
            cases.iter().any(|it| it.unless_follows && it.tokens.contains(tie.tokens[0]));
        let mut search = Search {
            analysis,
            tie,
            readings: tie.tokens.iter().map(|&token| &readings[token]).collect_vec(),
            is_tested: is_tested && tie.keyword == 0,
            known: Map::new(),
            steps: steps + cases.len(),
        };
        let site = search.losing_use();
        steps = search.steps;
        if steps > STEPS {
            break;
        } else if let Some(site) = site {
            found.push((tie, site));
        }
    }
    found
}

/// Bit `n` says that some way has matched exactly `n` of the tie's tokens.
type Counts = u8;

struct Search<'a> {
    analysis: &'a Analysis,
    tie: &'a Tie,
    /// What each of the tie's tokens can be read as.
    readings: Vec<&'a TokenSet>,
    /// Whether the winner is taken only at a use that the first token can follow.
    is_tested: bool,
    /// For a nonterminal and the count before it, the counts after it.
    known: Map<(NonterminalId, usize), Counts>,
    steps: usize,
}

impl Search<'_> {
    /// Follows both productions outwards through the same uses, until only the loser fits.
    fn losing_use(&mut self) -> Option<UseSite> {
        let (analysis, tie) = (self.analysis, self.tie);
        let (all, sets) = (1 << tie.tokens.len(), &analysis.sets);
        // The nonterminal that has ended, the counts of the winner and of the loser, whether the
        // winner can be taken, and the use at which it stopped fitting.
        let mut todo = Vec::new();
        for owner in analysis.with_copies(tie.nonterminal).filter(|&owner| sets.live[owner]) {
            let [winner, loser] = [tie.winner, tie.loser].map(|choice| {
                let index = analysis.production_in((tie.nonterminal, choice), owner)?;
                Some(self.after(&analysis.nonterminals[owner].productions[index].symbols, 1, 0))
            });
            if let (Some(winner), Some(loser)) = (winner, loser) {
                todo.push((owner, winner, loser, !self.is_tested, None));
            }
        }
        let mut seen = Set::new();
        while let Some((ended, winner, loser, is_taken, stopped)) = todo.pop() {
            if winner >= all || loser == 0 || !seen.insert((ended, winner, loser, is_taken)) {
                continue;
            } else if winner == 0 && loser >= all && is_taken {
                return stopped;
            }
            let ends = |counts: Counts| {
                counts >= all
                    || (0..tie.tokens.len()).any(|n| counts >> n & 1 == 1 && tie.tokens[n] == END)
            };
            if analysis.entries.contains(&ended) && is_taken && ends(loser) && !ends(winner) {
                return stopped.or(Some(UseSite::Entry(ended)));
            }
            for &site in sets.sites[ended].iter().filter(|site| sets.live[site.owner]) {
                self.steps += 1;
                let production = &analysis.nonterminals[site.owner].productions[site.production];
                let rest = &production.symbols[site.index + 1..];
                let is_taken =
                    is_taken || winner & 1 == 1 && sets.first_of(rest).0.contains(tie.tokens[0]);
                let (winner, loser) = (self.after(rest, winner, 0), self.after(rest, loser, 0));
                let stopped = stopped.or((winner == 0).then_some(UseSite::At(site)));
                todo.push((site.owner, winner, loser, is_taken, stopped));
            }
        }
        None
    }

    /// The counts after `symbols`, given those before them.
    fn after(&mut self, symbols: &[Sym], mut counts: Counts, depth: usize) -> Counts {
        let length = self.readings.len();
        for &symbol in symbols {
            self.steps += if depth > DEPTH { STEPS } else { 1 };
            if counts == 0 || counts >> length == 1 || self.steps > STEPS {
                break;
            }
            let before = std::mem::take(&mut counts);
            for count in (0..length).filter(|count| before >> count & 1 == 1) {
                counts |= match symbol {
                    Sym::Token(token) => {
                        Counts::from(self.readings[count].contains(token)) << (count + 1)
                    }
                    Sym::Nonterminal(id) => self.after_nonterminal(id, count, depth + 1),
                };
            }
        }
        counts
    }

    fn after_nonterminal(&mut self, id: NonterminalId, count: usize, depth: usize) -> Counts {
        let analysis = self.analysis;
        if !analysis.sets.first[id].overlaps(self.readings[count]) {
            return Counts::from(analysis.sets.nullable[id]) << count;
        } else if let Some(&known) = self.known.get(&(id, count)) {
            return known;
        }
        let mut counts = 0;
        for production in &analysis.nonterminals[id].productions {
            counts |= self.after(&production.symbols, 1 << count, depth);
        }
        *self.known.get_or_insert((id, count), counts)
    }
}
