//! Looks for an input that the rules describe, but that `#[greedy]` makes the parser refuse.

use std::cell::Cell;
use std::collections::VecDeque;

use ll1_grammar::analysis::{NonterminalId, Overruled, Sym, overruling};
use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::tokens::{END, TokenId, Tokens};

use super::paths::{Paths, Route};

/// The most inputs that are tried for one question.
const INPUTS: usize = 64;

/// The most symbols that are expanded to make one input, or to parse it.
const STEPS: usize = 2_000;

/// The same for all inputs together.
const ALL_STEPS: usize = 40_000;

/// An input and the rule that should match it.
pub struct Input {
    pub start: NonterminalId,
    pub tokens: Vec<TokenId>,
}

/// Makes and parses inputs of one grammar.
pub struct Inputs<'a> {
    tokens: &'a Tokens,
    paths: &'a Paths<'a>,
    steps: Cell<usize>,
}

impl<'a> Inputs<'a> {
    pub fn new(tokens: &'a Tokens, paths: &'a Paths<'a>) -> Self {
        Inputs { tokens, paths, steps: Cell::new(0) }
    }

    /// The symbols that have been expanded so far.
    pub fn steps(&self) -> usize {
        self.steps.get()
    }

    /// The input as words in backticks.
    pub fn show(&self, input: &Input) -> String {
        let words: Vec<String> =
            input.tokens.iter().map(|&token| self.tokens.symbol(token)).collect_vec();
        if words.is_empty() {
            "the empty input".to_owned()
        } else {
            format!("`{}`", words.join(" "))
        }
    }

    /// A short input that passes `test`, in which `rest` is all that follows the place of `route`.
    /// `id` is the nonterminal at that place.
    pub fn find(
        &self,
        (route, id): (&Route, NonterminalId),
        rest: &[Sym],
        test: &dyn Fn(&Input) -> bool,
    ) -> Option<Input> {
        let (paths, start) = (self.paths, route.frames.first().map_or(id, |frame| frame.owner));
        let before =
            paths.tokens(&paths.before_all(&route.frames)).into_iter().collect::<Option<_>>()?;
        // Each input is completed in the shortest way. Every other production on the way waits its turn.
        let mut waiting = VecDeque::from([(before, Vec::from_iter(rest.iter().rev().copied()))]);
        let mut count = 1;
        while let Some((tokens, mut stack)) =
            waiting.pop_front().filter(|_| self.steps() < ALL_STEPS)
        {
            let (mut input, limit) = (Input { start, tokens }, self.steps() + STEPS);
            while let Some(symbol) = stack.pop() {
                let id = match symbol {
                    _ if !self.step(limit) => return None,
                    Sym::Token(token) => {
                        input.tokens.push(token);
                        continue;
                    }
                    Sym::Nonterminal(id) => id,
                };
                let shortest = paths.shortest_production(id)?;
                for other in paths
                    .finite_productions(id)
                    .filter(|&other| other != shortest)
                    .take(INPUTS - count)
                {
                    let mut stack = stack.clone();
                    stack.extend(paths.body(id, other).iter().rev());
                    waiting.push_back((input.tokens.clone(), stack));
                    count += 1;
                }
                stack.extend(paths.body(id, shortest).iter().rev());
            }
            // `@end` takes nothing, and nothing can come after it.
            while input.tokens.last() == Some(&END) {
                input.tokens.pop();
            }
            if !input.tokens.contains(&END) && test(&input) {
                return Some(input);
            }
        }
        None
    }

    /// Counts a step, and says whether it is within `limit`.
    fn step(&self, limit: usize) -> bool {
        // Left recursion makes every input run into the limit, so the first to do so ends the search.
        self.steps.set(if self.steps() < limit {
            self.steps() + 1
        } else {
            self.steps().max(ALL_STEPS)
        });
        self.steps() < limit
    }

    /// Whether the parser is sure to refuse `input`. This tries every production that is not
    /// `overruled`, whatever conditions and further lookahead would say.
    pub fn is_refused(&self, input: &Input, overruled: &[Overruled]) -> bool {
        !self.may_parse(input, overruled, false)
    }

    /// Whether some input that fits the rules may begin with `input`.
    pub fn can_begin(&self, input: &Input) -> bool {
        self.may_parse(input, &[], true)
    }

    fn may_parse(&self, input: &Input, overruled: &[Overruled], is_prefix: bool) -> bool {
        let (analysis, limit) = (self.paths.analysis, self.steps() + STEPS);
        let name_of =
            |keyword| self.tokens.list.iter().position(|name| name.soft.contains(&keyword));
        let tokens: Vec<[TokenId; 2]> = input
            .tokens
            .iter()
            .chain(&[END])
            .map(|&one| [one, name_of(one).unwrap_or(one)])
            .collect_vec();
        // Stacks share their lower parts: each cell is a symbol and the index of the cell below it.
        let mut cells = vec![(Sym::Nonterminal(input.start), None)];
        let mut todo = vec![(0, Some(0))];
        while let Some((at, top)) = todo.pop() {
            if is_prefix && at == input.tokens.len() {
                return true;
            }
            let next = tokens[at.min(input.tokens.len())];
            let Some((symbol, below)) = top.map(|top: usize| cells[top]) else {
                if next[0] == END {
                    return true;
                }
                continue;
            };
            let id = match symbol {
                _ if !self.step(limit) => return true,
                Sym::Token(token) => {
                    todo.push_all(next.contains(&token).then_some((at + 1, below)));
                    continue;
                }
                Sym::Nonterminal(id) => id,
            };
            if !analysis.sets.nullable[id]
                && !next.iter().any(|&one| analysis.sets.first[id].contains(one))
            {
                continue;
            }
            for (index, production) in analysis.nonterminals[id].productions.iter().enumerate() {
                let fits = !matches!(production.symbols[..], [Sym::Token(first), ..] if !next.contains(&first));
                if fits
                    && !overruling(overruled, (id, index)).any(|one| one.tokens.contains(next[0]))
                {
                    let top = production.symbols.iter().rev().fold(below, |below, &symbol| {
                        cells.push((symbol, below));
                        Some(cells.len() - 1)
                    });
                    todo.push((at, top));
                }
            }
        }
        false
    }
}
