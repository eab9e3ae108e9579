//! One move of the textbook's table-driven parser.

use ll1_grammar::analysis::{Pick, Sym};
use ll1_grammar::bits::TokenSet;
use ll1_grammar::diagnostic::Span;
use ll1_grammar::tokens::{END, TokenId};

use super::productions::{Productions, RowId};
use super::stack::{Stack, Stacks};

/// What the table says to do next.
pub enum Move {
    /// Expand the top by this production, which leaves this stack.
    Expand(RowId, usize, Stack),
    /// Take the next token, which leaves this stack.
    Match(Stack),
    Accept,
    /// The next token cannot come here.
    Stuck,
    /// More tokens must be known to decide.
    NeedsTokens,
    /// This `#[when]` condition decides.
    Condition(Span),
}

/// Gives the token so many places on, if that is known. It is also told which tokens are looked for.
pub type Ahead<'a> = &'a mut dyn FnMut(usize, Option<&TokenSet>) -> Option<TokenId>;

impl Productions<'_> {
    /// The next move from `stack`.
    pub(super) fn step(&self, stacks: &mut Stacks, stack: Stack, ahead: Ahead<'_>) -> Move {
        let Some(next) = ahead(0, None) else { return Move::NeedsTokens };
        let (id, below) = match stacks.pop(stack) {
            None if next == END => return Move::Accept,
            Some((Sym::Token(token), below)) if self.counts_as(next, token) => {
                return Move::Match(below);
            }
            Some((Sym::Nonterminal(id), below)) if !self.rows[id].barred.contains(next) => {
                (id, below)
            }
            _ => return Move::Stuck,
        };
        let (row, analysis) = (&self.rows[id], self.view.analysis);
        let predictions = &self.loaded.checked.decisions.predictions;
        // A required element is decided as its loop is, but cannot be left out.
        let (own, shared) =
            (&predictions[row.origin], &predictions[analysis.written_as((row.origin, 0)).0]);
        let mut chosen = own.default.filter(|_| self.follows(id, next));
        for case in shared.cases.iter().chain(&own.cases).filter(|case| case.tokens.contains(next))
        {
            let Some(index) = resolve(&case.pick, ahead) else { return Move::NeedsTokens };
            if case.unless_follows
                && own.default.is_some()
                && self.expected(stacks, below).contains(next)
            {
                continue;
            }
            match (row.bodies.get(index), case.guards.first()) {
                (None, _) => {}
                (Some(None), _) => chosen = own.default,
                (_, Some(&(owner, index))) => {
                    let guard = analysis.nonterminals[owner].productions[index].guard;
                    return Move::Condition(guard.unwrap_or_default());
                }
                _ => {
                    return Move::Expand(
                        id,
                        index,
                        stacks.push_all(self.symbols(id, index), below),
                    );
                }
            }
        }
        chosen.map_or(Move::Stuck, |index| {
            Move::Expand(id, index, stacks.push_all(self.symbols(id, index), below))
        })
    }

    /// The tokens that can come next.
    pub(super) fn expected(&self, stacks: &Stacks, stack: Stack) -> TokenSet {
        let (mut tokens, mut barred) = (TokenSet::default(), TokenSet::default());
        for symbol in stacks.symbols(stack).chain([Sym::Token(END)]) {
            match symbol {
                Sym::Token(token) => tokens.insert(token),
                Sym::Nonterminal(id) => {
                    barred.add(&self.rows[id].barred.without(&tokens));
                    tokens.add(&self.rows[id].first);
                }
            }
            if !self.is_nullable(symbol) {
                break;
            }
        }
        tokens.without(&barred)
    }

    /// Whether the token `found` will do for the terminal `wanted`.
    pub(super) fn counts_as(&self, found: TokenId, wanted: TokenId) -> bool {
        found == wanted || self.view.model.tokens.list[wanted].soft.contains(&found)
    }

    /// Whether `token` will do for one in FOLLOW of a nonterminal.
    pub(super) fn follows(&self, id: RowId, token: TokenId) -> bool {
        let analysis = self.view.analysis;
        let mut sets =
            analysis.with_copies(self.rows[id].origin).map(|id| &analysis.sets.follow[id]);
        sets.any(|set| {
            set.contains(token) || set.iter().any(|wanted| self.counts_as(token, wanted))
        })
    }
}

/// The production that `pick` comes to.
fn resolve(mut pick: &Pick, ahead: Ahead<'_>) -> Option<usize> {
    let mut distance = 0;
    loop {
        let (cases, otherwise) = match pick {
            Pick::Take(production) => return Some(*production),
            Pick::Peek { cases, otherwise } => (cases, otherwise),
        };
        distance += 1;
        let sought: TokenSet = cases.iter().flat_map(|(tokens, _)| tokens.iter()).collect();
        let token = ahead(distance, Some(&sought))?;
        match cases.iter().find(|(tokens, _)| tokens.contains(token)) {
            Some((_, next)) => pick = next,
            None => return Some(*otherwise),
        }
    }
}
