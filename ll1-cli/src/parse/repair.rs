//! Searches for token edits that let the table-driven parser go on.

use std::collections::HashSet;

use ll1_grammar::tokens::{END, TokenId};

use super::productions::{Productions, START};
use super::stack::{Stack, Stacks};
use super::table::Move;
use crate::console::counted;

/// How many tokens of the input a phrase-level repair is tried on.
pub const WINDOW: usize = 8;

/// A change at one token.
#[derive(Clone, Copy)]
pub enum Edit {
    /// Put this token before it.
    Insert(TokenId),
    Delete,
    Replace(TokenId),
}

impl Edit {
    pub fn inserted(self) -> Option<TokenId> {
        match self {
            Edit::Insert(token) | Edit::Replace(token) => Some(token),
            Edit::Delete => None,
        }
    }

    pub fn deletes(self) -> bool {
        !matches!(self, Edit::Insert(_))
    }
}

/// The parser between two tokens.
#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    stack: Stack,
    /// The tokens that wait for a `#[lookahead]` decision to see more.
    waiting: Vec<TokenId>,
}

/// The parser, given one token at a time.
struct Feeder<'a> {
    grammar: &'a Productions<'a>,
    stacks: &'a mut Stacks,
    steps: usize,
    /// Whether some way on was closed only because it rests on a `#[when]` condition.
    met_condition: bool,
}

impl<'a> Feeder<'a> {
    fn new(grammar: &'a Productions<'a>, stacks: &'a mut Stacks) -> Self {
        Feeder { grammar, stacks, steps: 0, met_condition: false }
    }

    /// The state after `token`, unless it cannot come next. Error productions match nothing.
    fn feed(&mut self, state: &State, token: TokenId) -> Option<State> {
        let State { mut stack, mut waiting } = state.clone();
        waiting.push(token);
        loop {
            self.steps += 1;
            let mut ahead = |at: usize, _: Option<&_>| {
                waiting.get(at).copied().or((token == END).then_some(END))
            };
            match self.grammar.step(self.stacks, stack, &mut ahead) {
                Move::Expand(id, index, _) if self.grammar.error(id, index).is_some() => {
                    return None;
                }
                Move::Expand(_, _, next) => stack = next,
                Move::Match(next) => {
                    stack = next;
                    waiting.remove(0);
                }
                Move::Accept | Move::NeedsTokens => return Some(State { stack, waiting }),
                Move::Stuck => return None,
                Move::Condition(_) => {
                    self.met_condition = true;
                    return None;
                }
            }
        }
    }

    /// How many of `tokens` can be fed in a row.
    fn reach(&mut self, mut state: State, tokens: impl IntoIterator<Item = TokenId>) -> usize {
        let fed = |token| self.feed(&state, token).map(|next| state = next);
        tokens.into_iter().map_while(fed).count()
    }

    /// The edits worth trying when `next` comes in `state`.
    fn edits(&self, state: &State, next: TokenId) -> Vec<Edit> {
        let mut tokens: Vec<TokenId> = match state.waiting.len() {
            0 => self.grammar.expected(self.stacks, state.stack).iter().collect(),
            _ => (0..self.grammar.view.tokens.len()).collect(),
        };
        tokens.retain(|&token| token != END);
        let mut edits: Vec<Edit> = tokens.iter().copied().map(Edit::Insert).collect();
        if next != END {
            edits.push(Edit::Delete);
            edits.extend(tokens.into_iter().filter(|&token| token != next).map(Edit::Replace));
        }
        edits
    }

    fn apply(&mut self, state: &State, edit: Edit) -> Option<State> {
        match edit.inserted() {
            Some(token) => self.feed(state, token),
            None => Some(state.clone()),
        }
    }
}

/// The edit at the start of `window` after which the parser gets furthest through it. It must take
/// at least one token of the input after the edit.
pub fn best_edit(
    grammar: &Productions<'_>,
    stacks: &mut Stacks,
    stack: Stack,
    window: &[TokenId],
) -> Option<Edit> {
    let mut feeder = Feeder::new(grammar, stacks);
    let state = State { stack, waiting: Vec::new() };
    let scored = feeder.edits(&state, window[0]).into_iter().filter_map(|edit| {
        let (edited, gone) = (feeder.apply(&state, edit)?, usize::from(edit.deletes()));
        // A token is only sure to be taken once no decision waits on it.
        let settled = feeder.feed(&edited, window[gone])?;
        let reach = feeder.reach(edited, window[gone..].iter().copied());
        (reach > settled.waiting.len() || window[gone + reach - 1] == END)
            .then_some((gone + reach, edit))
    });
    scored.min_by_key(|&(reach, _)| std::cmp::Reverse(reach)).map(|(_, edit)| edit)
}

/// The latest edit on the way to a state: the index of its token, and the edit before it.
type Link = (usize, Edit, Option<usize>);

/// The fewest edits that make `tokens`, which end in [`END`], a sentence; each with the index of
/// its token. The error is the limit that was reached, or nothing if a condition is in the way.
///
/// The search visits all that no edit reaches, then all that one more edit reaches, and so on.
/// Among equals it prefers edits far on in the input, which is where a parser would notice them.
pub fn fewest_edits(
    grammar: &Productions<'_>,
    tokens: &[TokenId],
    most_edits: usize,
    most_steps: usize,
) -> Result<Vec<(usize, Edit)>, Option<String>> {
    let mut stacks = Stacks::default();
    let start = State { stack: stacks.push_all(&[START], Stack::EMPTY), waiting: Vec::new() };
    let feeder = Feeder::new(grammar, &mut stacks);
    let mut search =
        Search { feeder, tokens, seen: HashSet::new(), reached: Vec::new(), links: Vec::new() };
    if search.run_on(start, 0, None) {
        return Ok(Vec::new());
    }
    if search.feeder.met_condition {
        return Err(None);
    }
    search.feeder.steps = 0;
    for count in 1..=most_edits {
        let mut frontier = std::mem::take(&mut search.reached);
        if frontier.is_empty() {
            break;
        }
        frontier.sort_by_key(|&(_, at, _)| std::cmp::Reverse(at));
        for (state, at, link) in frontier {
            for edit in search.feeder.edits(&state, tokens[at]) {
                let Some(edited) = search.feeder.apply(&state, edit) else { continue };
                search.links.push((at, edit, link));
                if search.run_on(
                    edited,
                    at + usize::from(edit.deletes()),
                    Some(search.links.len() - 1),
                ) {
                    return Ok(search.latest_edits());
                }
                if search.feeder.steps > most_steps {
                    return Err(Some(format!(
                        "a repair needs at least {}, and the search passed its limit of {most_steps} steps; raise --max-steps, or use --recover phrase",
                        counted(count, "edit")
                    )));
                }
            }
        }
    }
    Err(Some(format!(
        "no repair is within the limit of {}; raise --max-edits",
        counted(most_edits, "edit")
    )))
}

struct Search<'a> {
    feeder: Feeder<'a>,
    tokens: &'a [TokenId],
    seen: HashSet<(State, usize)>,
    /// The states found with the present number of edits, each with its next token and latest edit.
    reached: Vec<(State, usize, Option<usize>)>,
    links: Vec<Link>,
}

impl Search<'_> {
    /// Parses on without edits for as long as that finds new states. Says whether it got to the end.
    fn run_on(&mut self, mut state: State, from: usize, link: Option<usize>) -> bool {
        for at in from..self.tokens.len() {
            if !self.seen.insert((state.clone(), at)) {
                return false;
            }
            let next = self.feeder.feed(&state, self.tokens[at]);
            self.reached.push((state, at, link));
            let Some(next) = next else { return false };
            state = next;
        }
        true
    }

    fn latest_edits(&self) -> Vec<(usize, Edit)> {
        let chain = std::iter::successors(self.links.last(), |link| Some(&self.links[link.2?]));
        let mut edits: Vec<_> = chain.map(|&(at, edit, _)| (at, edit)).collect();
        edits.reverse();
        edits
    }
}
