//! Decides between productions on several tokens, and proves that they suffice.
//!
//! The sets are those of strong LL(k): after a nonterminal comes anything that follows any of its
//! uses. They are explored only along the prefixes that two productions share.

use std::collections::{HashMap, HashSet};
use std::hash::{Hash, Hasher};

use super::{Analysis, NonterminalId, Pick, Point, Sym, Tie, Undecided};
use crate::bits::TokenSet;
use crate::iter::{IteratorExt, VecExt};
use crate::limits;
use crate::sorted::Map;
use crate::tokens::{END, TokenId, Tokens};

/// The search for the tokens that take one decision.
pub struct Lookahead<'a> {
    analysis: &'a Analysis,
    tokens: &'a Tokens,
    id: NonterminalId,
    k: usize,
    /// Where to note ties, if a peeked soft keyword is tried as a name even where it fits as the keyword.
    ties: Option<&'a mut Vec<Tie>>,
    /// The points to return to, each with the frame below it.
    frames: Vec<(Point, Option<usize>)>,
    frame_ids: HashMap<(Point, Option<usize>), usize>,
    steps: &'a mut usize,
    /// The tokens read so far.
    path: Vec<TokenId>,
}

/// One way in which the input may go on.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Thread {
    /// The production that it began with.
    choice: usize,
    /// The lowest level of operator that may be taken where it began.
    level: u32,
    /// A bit for each soft keyword that it read as a name, the first token's highest. Of two threads
    /// that both fit, the one with the smaller number wins.
    names: u8,
    /// Where it is, unless it has passed the end of input.
    at: Option<Point>,
    /// The frame to return to. Without one it returns to every use.
    stack: Option<usize>,
}

impl Hash for Thread {
    /// Writes one word, since a write for each field is slow in the unoptimised build of a macro.
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Point { owner, production, index } =
            self.at.unwrap_or(Point { owner: 0, production: 0, index: 0 });
        let [owner, production, index] = [owner as u64, production as u64, index as u64];
        let origin =
            (self.choice as u64).rotate_left(56) ^ ((self.stack.unwrap_or(0) as u64) << 38);
        state.write_u64(origin ^ (owner << 24) ^ (production << 10) ^ index);
    }
}

impl<'a> Lookahead<'a> {
    /// A search of at most `k` tokens for the decision `id`. It adds its work to `steps`.
    pub fn new(
        analysis: &'a Analysis,
        tokens: &'a Tokens,
        id: NonterminalId,
        k: usize,
        steps: &'a mut usize,
    ) -> Self {
        let (frames, frame_ids, path) = Default::default();
        Lookahead { analysis, tokens, id, k, ties: None, frames, frame_ids, steps, path }
    }

    /// Makes it follow both readings of each soft keyword, until only one fits. Where both do, it adds to `ties`.
    pub(super) fn with_both_readings(self, ties: &'a mut Vec<Tie>) -> Self {
        Lookahead { ties: Some(ties), ..self }
    }

    /// For each token of `on`, how to choose among `productions`.
    pub fn decide(
        mut self,
        productions: &[usize],
        on: &TokenSet,
    ) -> Result<Vec<(TokenSet, Pick)>, Undecided> {
        let mut next = self.advance(self.begin(productions))?;
        next.retain(|&token, _| on.contains(token));
        Ok(gather(self.branches(next)?))
    }

    /// How to choose between the productions that read a soft keyword as itself and those that read
    /// it as a name. Each reading comes with its token.
    pub(super) fn decide_keyword(
        mut self,
        readings: [(TokenId, &[usize]); 2],
    ) -> Result<Option<Pick>, Undecided> {
        let mut threads = Vec::new();
        for (as_name, (token, productions)) in [false, true].into_iter().zip(readings) {
            let after = self.advance(self.begin(productions))?.remove(&token).unwrap_or_default();
            threads.push_all(if as_name { self.read_as_name(&after) } else { after });
        }
        self.path.push(readings[0].0);
        if threads.is_empty() { Ok(None) } else { self.pick(threads).map(Some) }
    }

    /// A thread at the start of each production, at each level at which it can be taken.
    fn begin(&self, productions: &[usize]) -> Vec<Thread> {
        let mut threads = Vec::new();
        for owner in self.analysis.with_copies(self.id) {
            let level = self.analysis.nonterminals[owner].level();
            for &choice in productions {
                if let Some(production) = self.analysis.production_in((self.id, choice), owner) {
                    let at = Some(Point { owner, production, index: 0 });
                    threads.push(Thread { choice, level, names: 0, at, stack: None });
                }
            }
        }
        threads
    }

    /// `threads`, marked as having read the token after [`path`](Self::path) as a name.
    fn read_as_name(&self, threads: &[Thread]) -> Vec<Thread> {
        let bit = 0x80 >> self.path.len();
        threads.iter().map(|thread| Thread { names: thread.names | bit, ..*thread }).collect_vec()
    }

    fn branches(
        &mut self,
        next: Map<TokenId, Vec<Thread>>,
    ) -> Result<Map<TokenId, Pick>, Undecided> {
        let mut picks = Map::new();
        for (token, threads) in next {
            self.path.push(token);
            picks.insert(token, self.pick(threads)?);
            self.path.pop();
        }
        Ok(picks)
    }

    /// The production that suits every one of `threads`, if there is one.
    fn agreed(&self, threads: &[Thread]) -> Option<usize> {
        let nonterminal = &self.analysis.nonterminals[self.id];
        let exits = |thread: &Thread| Some(thread.choice) == nonterminal.exit;
        let choice = threads.iter().find(|thread| !exits(thread)).unwrap_or(&threads[0]).choice;
        // Choosing an operator that binds too loosely ends the loop, just as the exit does.
        let is_taken = |thread: &Thread| nonterminal.productions[choice].is_taken_at(thread.level);
        let suits = |thread: &Thread| thread.choice == choice || exits(thread) && !is_taken(thread);
        threads.iter().all(suits).then_some(choice)
    }

    fn pick(&mut self, mut threads: Vec<Thread>) -> Result<Pick, Undecided> {
        let is_last = self.path.len() >= self.k;
        if is_last {
            self.keep_best_reading(&mut threads);
        }
        if let Some(production) = self.agreed(&threads) {
            return Ok(Pick::Take(production));
        } else if is_last {
            return Err(Undecided::Shared(self.path.clone()));
        }
        let first = threads[0].choice;
        let mut next = self.advance(threads)?;
        let tokens = &self.tokens.list;
        let names: Vec<TokenId> =
            next.keys().copied().filter(|&token| !tokens[token].soft.is_empty()).collect_vec();
        for &name in names.iter().filter(|_| self.ties.is_some()) {
            let as_name = self.read_as_name(&next[&name]);
            for keyword in &tokens[name].soft {
                if let Some(threads) = next.get_mut(keyword) {
                    threads.extend(&as_name);
                }
            }
        }
        let mut picks = self.branches(next)?;
        for name in names {
            let pick = picks[&name].clone();
            for &keyword in &tokens[name].soft {
                picks.get_or_insert(keyword, pick.clone());
            }
        }
        // Any text may follow a `#[partial]` rule, so an unknown token must act as the end does.
        let at_end = match picks.get(&END) {
            Some(&Pick::Take(production)) => Some(production),
            _ => None,
        };
        let mut cases = gather(picks);
        let taken = cases.iter().filter_map(|(tokens, pick)| match pick {
            Pick::Take(production) => Some((tokens.iter().count(), *production)),
            Pick::Peek { .. } => None,
        });
        let commonest = taken.max().map_or(first, |(_, production)| production);
        let otherwise = at_end.unwrap_or(commonest);
        cases.retain(|(_, pick)| *pick != Pick::Take(otherwise));
        Ok(if cases.is_empty() { Pick::Take(otherwise) } else { Pick::Peek { cases, otherwise } })
    }

    /// Of `threads`, which all fit the path, keeps those that read soft keywords as keywords soonest.
    fn keep_best_reading(&mut self, threads: &mut Vec<Thread>) {
        let Some(&best) = threads.iter().min_by_key(|thread| thread.names) else { return };
        if let Some(ties) = &mut self.ties {
            let mut seen = vec![best.choice];
            for other in threads.iter().filter(|other| other.names != best.names) {
                if !seen.contains(&other.choice) {
                    seen.push(other.choice);
                    ties.push(Tie {
                        nonterminal: self.id,
                        tokens: self.path.clone(),
                        keyword: (best.names ^ other.names).leading_zeros() as usize,
                        winner: best.choice,
                        loser: other.choice,
                    });
                }
            }
        }
        threads.retain(|thread| thread.names == best.names);
    }

    /// The threads after one more token, by that token.
    fn advance(&mut self, mut todo: Vec<Thread>) -> Result<Map<TokenId, Vec<Thread>>, Undecided> {
        let mut next: Map<TokenId, Vec<Thread>> = Map::new();
        let mut seen = HashSet::new();
        while let Some(thread) = todo.pop() {
            *self.steps += 1;
            if *self.steps + todo.len() > limits::LOOKAHEAD_STEPS {
                *self.steps += todo.len();
                return Err(Undecided::TooLarge);
            }
            if !seen.insert(thread) {
                continue;
            }
            let Some(at) = thread.at else {
                next.get_or_default(END).push(thread);
                continue;
            };
            let symbols = &self.analysis.nonterminals[at.owner].productions[at.production].symbols;
            let after = Point { index: at.index + 1, ..at };
            match (symbols.get(at.index), thread.stack) {
                (Some(&Sym::Token(token)), _) => {
                    next.get_or_default(token).push(Thread { at: Some(after), ..thread })
                }
                (Some(&Sym::Nonterminal(owner)), _) => {
                    let is_tail = after.index == symbols.len() && thread.stack.is_some();
                    let stack =
                        if is_tail { thread.stack } else { Some(self.frame(after, thread.stack)) };
                    let all = 0..self.analysis.nonterminals[owner].productions.len();
                    todo.push_all(all.map(|production| Thread {
                        at: Some(Point { owner, production, index: 0 }),
                        stack,
                        ..thread
                    }));
                }
                (None, Some(frame)) => {
                    let (point, stack) = self.frames[frame];
                    todo.push(Thread { at: Some(point), stack, ..thread });
                }
                (None, None) => {
                    let sets = &self.analysis.sets;
                    // Unused rules have no say in a decision that an entry rule leads to.
                    let sites = sets.sites[at.owner]
                        .iter()
                        .filter(|site| sets.live[site.owner] || !sets.live[self.id]);
                    todo.push_all(sites.map(|&site| Thread {
                        at: Some(Point { index: site.index + 1, ..site }),
                        ..thread
                    }));
                    todo.push_all(
                        self.analysis
                            .entries
                            .contains(&at.owner)
                            .then_some(Thread { at: None, ..thread }),
                    );
                }
            }
        }
        Ok(next)
    }

    fn frame(&mut self, point: Point, below: Option<usize>) -> usize {
        *self.frame_ids.entry((point, below)).or_insert_with(|| {
            self.frames.push((point, below));
            self.frames.len() - 1
        })
    }
}

/// Joins the tokens that lead to the same pick.
fn gather(picks: Map<TokenId, Pick>) -> Vec<(TokenSet, Pick)> {
    let mut cases: Vec<(TokenSet, Pick)> = Vec::new();
    for (token, pick) in picks {
        match cases.iter_mut().find(|(_, known)| *known == pick) {
            Some((tokens, _)) => tokens.insert(token),
            None => cases.push((TokenSet::from_iter([token]), pick)),
        }
    }
    cases
}
