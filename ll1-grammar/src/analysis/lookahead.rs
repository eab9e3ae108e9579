//! Decides between productions on several tokens, and proves that they suffice.
//!
//! The sets are those of strong LL(k): after a nonterminal comes anything that follows any of its
//! uses. They are explored only along the prefixes that two productions share.

use std::collections::{BTreeMap, BTreeSet};

use super::{Analysis, NonterminalId, Point, Sym};
use crate::bits::TokenSet;
use crate::limits;
use crate::tokens::{END, TokenId, Tokens};

/// Which production to take, once the lookahead is known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pick {
    /// This one.
    Take(usize),
    /// It depends on the next token not yet looked at.
    Peek {
        /// What to do on these tokens.
        cases: Vec<(TokenSet, Pick)>,
        /// The production for every other token.
        otherwise: usize,
    },
}

/// Why `k` tokens do not decide.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Undecided {
    /// Two productions can both be followed by these tokens.
    Shared(Vec<TokenId>),
    /// The search passed [`limits::LOOKAHEAD_STEPS`].
    TooLarge,
}

/// For each token of `on`, how to choose among `productions` of `id` with at most `k` tokens.
///
/// `steps` counts the work done, across calls.
pub fn decide_ahead(
    analysis: &Analysis,
    tokens: &Tokens,
    (id, productions): (NonterminalId, &[usize]),
    on: &TokenSet,
    k: usize,
    steps: &mut usize,
) -> Result<Vec<(TokenSet, Pick)>, Undecided> {
    let mut search = Search {
        analysis,
        tokens,
        live: analysis.sets.live[id],
        frames: Vec::new(),
        ids: BTreeMap::new(),
        steps,
        path: Vec::new(),
        k,
    };
    let begin = |&production| Thread {
        choice: production,
        at: Some(Point { owner: id, production, index: 0 }),
        stack: None,
    };
    let mut next = search.advance(productions.iter().map(begin).collect())?;
    next.retain(|&token, _| on.contains(token));
    Ok(gather(search.branches(next)?))
}

/// One way in which the input may go on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Thread {
    /// The production that it began with.
    choice: usize,
    /// Where it is, unless it has passed the end of input.
    at: Option<Point>,
    /// The frame to return to. Without one it returns to every use.
    stack: Option<usize>,
}

struct Search<'a> {
    analysis: &'a Analysis,
    tokens: &'a Tokens,
    /// Whether an entry rule leads to the decision, so that unused rules have no say in it.
    live: bool,
    frames: Vec<(Point, Option<usize>)>,
    ids: BTreeMap<(Point, Option<usize>), usize>,
    steps: &'a mut usize,
    /// The tokens read so far.
    path: Vec<TokenId>,
    k: usize,
}

impl Search<'_> {
    fn branches(
        &mut self,
        next: BTreeMap<TokenId, Vec<Thread>>,
    ) -> Result<BTreeMap<TokenId, Pick>, Undecided> {
        let mut picks = BTreeMap::new();
        for (token, threads) in next {
            self.path.push(token);
            picks.insert(token, self.pick(threads)?);
            self.path.pop();
        }
        Ok(picks)
    }

    fn pick(&mut self, threads: Vec<Thread>) -> Result<Pick, Undecided> {
        let first = threads[0].choice;
        if threads.iter().all(|thread| thread.choice == first) {
            return Ok(Pick::Take(first));
        }
        if self.path.len() >= self.k {
            return Err(Undecided::Shared(self.path.clone()));
        }
        let next = self.advance(threads)?;
        let mut picks = self.branches(next)?;
        for (token, pick) in picks.clone() {
            for &keyword in &self.tokens.list[token].soft {
                picks.entry(keyword).or_insert_with(|| pick.clone());
            }
        }
        let mut cases = gather(picks);
        let taken = cases.iter().filter_map(|(tokens, pick)| match pick {
            Pick::Take(production) => Some((tokens.iter().count(), *production)),
            Pick::Peek { .. } => None,
        });
        let otherwise = taken.max().map_or(first, |(_, production)| production);
        cases.retain(|(_, pick)| *pick != Pick::Take(otherwise));
        Ok(Pick::Peek { cases, otherwise })
    }

    /// The threads after one more token, by that token.
    fn advance(
        &mut self,
        mut todo: Vec<Thread>,
    ) -> Result<BTreeMap<TokenId, Vec<Thread>>, Undecided> {
        let mut next: BTreeMap<TokenId, Vec<Thread>> = BTreeMap::new();
        let mut seen = BTreeSet::new();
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
                next.entry(END).or_default().push(thread);
                continue;
            };
            let symbols = &self.analysis.nonterminals[at.owner].productions[at.production].symbols;
            let after = Point { index: at.index + 1, ..at };
            match (symbols.get(at.index), thread.stack) {
                (Some(&Sym::Token(token)), _) => {
                    next.entry(token).or_default().push(Thread { at: Some(after), ..thread })
                }
                (Some(&Sym::Nonterminal(owner)), _) => {
                    let is_tail = after.index == symbols.len() && thread.stack.is_some();
                    let stack =
                        if is_tail { thread.stack } else { Some(self.frame(after, thread.stack)) };
                    let all = 0..self.analysis.nonterminals[owner].productions.len();
                    todo.extend(all.map(|production| Thread {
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
                    let sites = sets.sites[at.owner]
                        .iter()
                        .filter(|site| sets.live[site.owner] || !self.live);
                    todo.extend(sites.map(|&site| Thread {
                        at: Some(Point { index: site.index + 1, ..site }),
                        ..thread
                    }));
                    todo.extend(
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
        *self.ids.entry((point, below)).or_insert_with(|| {
            self.frames.push((point, below));
            self.frames.len() - 1
        })
    }
}

/// Joins the tokens that lead to the same pick.
fn gather(picks: BTreeMap<TokenId, Pick>) -> Vec<(TokenSet, Pick)> {
    let mut cases: Vec<(TokenSet, Pick)> = Vec::new();
    for (token, pick) in picks {
        match cases.iter_mut().find(|(_, known)| *known == pick) {
            Some((tokens, _)) => tokens.insert(token),
            None => cases.push((TokenSet::from_iter([token]), pick)),
        }
    }
    cases
}
