//! What the analysis finds out about each decision: how it is taken, or why it cannot be.

use super::{NonterminalId, ProductionId};
use crate::bits::TokenSet;
use crate::diagnostic::Span;
use crate::iter::VecExt;
use crate::tokens::TokenId;

/// The outcome for a whole grammar.
#[derive(Clone, Debug, Default)]
pub struct Decisions {
    /// For each nonterminal, how its production is chosen.
    pub predictions: Vec<Prediction>,
    /// The conflicts, one for each cause.
    pub conflicts: Vec<Conflict>,
    /// The attributes and conditions that settled something.
    pub effective: Vec<Span>,
    /// The `#[lookahead]` attributes under which a soft keyword passed the limit on steps.
    pub unproved: Vec<Span>,
    /// Each place where a soft keyword wins although it also fits as a name.
    pub ties: Vec<Tie>,
    /// The work that the proofs of `#[lookahead]` took.
    pub lookahead_steps: usize,
}

/// How one nonterminal's production is chosen.
#[derive(Clone, Debug, Default)]
pub struct Prediction {
    /// The first case that applies is taken.
    pub cases: Vec<Case>,
    /// The production that can match nothing, which is taken if no case applies.
    pub default: Option<usize>,
    /// The tokens that could follow the default, but that `#[greedy]` always takes here.
    pub greedy: TokenSet,
}

/// One line of a [`Prediction`].
#[derive(Clone, Debug)]
pub struct Case {
    /// The lookaheads that it applies to.
    pub tokens: TokenSet,
    /// The productions whose `#[when]` conditions must all hold too, in the order of testing. They
    /// may belong to the rules and groups with which the picked production begins.
    pub guards: Vec<ProductionId>,
    /// If it has guards, a number for their joint outcome that no other case has.
    pub condition: Option<usize>,
    /// Whether these are soft keywords, which count here only if they cannot follow as keywords.
    pub unless_follows: bool,
    /// The production.
    pub pick: Pick,
}

impl Case {
    pub(super) fn new(tokens: TokenSet, guards: Vec<ProductionId>, pick: Pick) -> Case {
        Case { tokens, guards, condition: None, unless_follows: false, pick }
    }
}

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

impl Pick {
    /// The productions that it can lead to, each once.
    pub fn productions(&self) -> Vec<usize> {
        let (mut found, mut todo) = (Vec::new(), vec![self]);
        while let Some(pick) = todo.pop() {
            let (Pick::Take(production) | Pick::Peek { otherwise: production, .. }) = pick;
            if !found.contains(production) {
                found.push(*production);
            }
            if let Pick::Peek { cases, .. } = pick {
                todo.push_all(cases.iter().map(|(_, inner)| inner));
            }
        }
        found
    }
}

/// Tokens under `#[lookahead]` that fit two productions, of which one reads a soft keyword as a name.
#[derive(Clone, Debug)]
pub struct Tie {
    /// The decision.
    pub nonterminal: NonterminalId,
    /// The tokens.
    pub tokens: Vec<TokenId>,
    /// The index of that soft keyword among them.
    pub keyword: usize,
    /// The production that reads it as the keyword, and is taken.
    pub winner: usize,
    /// The other production.
    pub loser: usize,
}

/// A decision that the lookahead does not settle.
#[derive(Clone, Debug)]
pub struct Conflict {
    /// Its kind.
    pub kind: ConflictKind,
    /// The decision.
    pub nonterminal: NonterminalId,
    /// The rival productions. In a FIRST/FOLLOW conflict the one that can match nothing is last.
    pub productions: Vec<usize>,
    /// The lookaheads on which at least two of them can be chosen.
    pub tokens: TokenSet,
    /// For left recursion, a shortest cycle from the nonterminal back to it.
    pub cycle: Vec<NonterminalId>,
    /// Why the rule's `#[lookahead]` did not settle it.
    pub undecided: Option<Undecided>,
    /// A condition in a called rule that might settle it, but reads a name that exists only there.
    pub local_condition: Option<Span>,
}

impl Conflict {
    pub(super) fn new(
        kind: ConflictKind,
        nonterminal: NonterminalId,
        productions: Vec<usize>,
        tokens: TokenSet,
    ) -> Conflict {
        let (cycle, undecided, local_condition) = (Vec::new(), None, None);
        Conflict { kind, nonterminal, productions, tokens, cycle, undecided, local_condition }
    }
}

/// The kinds of conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConflictKind {
    /// Two productions start with the same token.
    FirstFirst,
    /// A token starts one production and can follow another that matches nothing.
    FirstFollow,
    /// A nonterminal can start with itself.
    LeftRecursion,
    /// Two productions can match nothing, or a loop's element can.
    EmptyAlternatives,
}

impl ConflictKind {
    /// Its name in reports.
    pub fn name(self) -> &'static str {
        match self {
            ConflictKind::FirstFirst => "FIRST/FIRST",
            ConflictKind::FirstFollow => "FIRST/FOLLOW",
            ConflictKind::LeftRecursion => "left recursion",
            ConflictKind::EmptyAlternatives => "empty alternatives",
        }
    }
}

/// Why `k` tokens do not decide.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Undecided {
    /// Two productions can both begin with these tokens.
    Shared(Vec<TokenId>),
    /// The search passed [`crate::limits::LOOKAHEAD_STEPS`].
    TooLarge,
}
