//! Decides where a soft keyword is the keyword, and where it counts as a name.
//!
//! With one token of lookahead it is the keyword wherever the keyword can come next. Under
//! `#[lookahead(k)]` the next `k` tokens must fit that reading, or else it is the name.

use super::{Analysis, Case, Lookahead, NonterminalId, Pick, ProductionId, Tie, Undecided};
use crate::bits::TokenSet;
use crate::iter::{IteratorExt, VecExt};
use crate::tokens::{TokenId, Tokens};

/// The soft keywords that count as one of `names`.
pub fn keywords_of(tokens: &Tokens, names: &TokenSet) -> TokenSet {
    names.iter().concat_map(|name| &tokens.list[name].soft).copied().collect()
}

/// Lets each soft keyword that is not in `taken` go where its name goes. One that is in `follow`,
/// the tokens that can come after the default, does so only if it cannot follow in the present input.
pub fn add_keywords(
    tokens: &Tokens,
    cases: Vec<Case>,
    taken: &TokenSet,
    follow: &TokenSet,
) -> Vec<Case> {
    let mut all = Vec::new();
    for mut case in cases {
        let keywords = keywords_of(tokens, &case.tokens).without(taken).without(&case.tokens);
        let may_follow = keywords.and(follow);
        case.tokens.add(&keywords.without(follow));
        let unless_follows = (!may_follow.is_empty()).then(|| Case {
            tokens: may_follow,
            unless_follows: true,
            ..case.clone()
        });
        all.push(case);
        all.push_all(unless_follows);
    }
    all
}

/// One decision under `#[lookahead(k)]`.
pub struct SoftLookahead<'a> {
    pub analysis: &'a Analysis,
    pub tokens: &'a Tokens,
    pub id: NonterminalId,
    pub k: usize,
    /// The production that matches nothing, and the tokens that can follow it.
    pub default: Option<(usize, &'a TokenSet)>,
    pub steps: &'a mut usize,
    pub ties: &'a mut Vec<Tie>,
}

/// One way to read a token in a decision.
struct Reading {
    /// The index of its case, or the number of cases for the default.
    case: usize,
    guards: Vec<ProductionId>,
    pick: Pick,
}

impl SoftLookahead<'_> {
    /// `cases`, to which [`add_keywords`] has not been applied, with both readings of each soft
    /// keyword followed for `k` tokens. The second list holds the cases for keywords that follow the
    /// default, which must be tested after all others.
    pub fn refine(&mut self, cases: &[Case]) -> Result<[Vec<Case>; 2], Undecided> {
        let mut cases = self.refine_peeks(cases)?;
        // The new cases that go in front of each old one, and those that go last.
        let mut added = vec![Vec::new(); cases.len() + 1];
        for (name, token) in self.tokens.list.iter().enumerate() {
            let names =
                if token.soft.is_empty() { Vec::new() } else { self.readings(&cases, name) };
            for &keyword in token.soft.iter().filter(|_| !names.is_empty()) {
                let only = TokenSet::from_iter([keyword]);
                for as_keyword in self.readings(&cases, keyword) {
                    let mut both = Vec::new();
                    for as_name in &names {
                        let pick = self.choose((keyword, &as_keyword), (name, as_name))?;
                        let mut guards = as_keyword.guards.clone();
                        guards.extend(
                            as_name.guards.iter().filter(|one| !as_keyword.guards.contains(one)),
                        );
                        both.push(Case::new(only.clone(), guards, pick));
                    }
                    if both.iter().all(|case| case.pick == as_keyword.pick) {
                        continue;
                    }
                    let is_covered = names.iter().any(|as_name| as_name.guards.is_empty());
                    if let Some(old) = cases.get_mut(as_keyword.case).filter(|_| is_covered) {
                        old.tokens = old.tokens.without(&only);
                    }
                    for case in both {
                        join(&mut added[as_keyword.case], case);
                    }
                }
            }
        }
        let last = added.pop().unwrap_or_default();
        let mut all = Vec::new();
        for (before, case) in added.into_iter().zip(cases) {
            all.push_all(before);
            all.push(case);
        }
        Ok([all, last])
    }

    fn search(&mut self) -> Lookahead<'_> {
        Lookahead::new(self.analysis, self.tokens, self.id, self.k, self.steps)
            .with_both_readings(self.ties)
    }

    /// Works out each case that peeks again, for the soft keywords among the peeked tokens.
    fn refine_peeks(&mut self, cases: &[Case]) -> Result<Vec<Case>, Undecided> {
        let mut refined = Vec::new();
        for case in cases {
            if matches!(case.pick, Pick::Take(_)) || case.tokens.is_empty() {
                refined.push(case.clone());
                continue;
            }
            for (tokens, pick) in self.search().decide(&case.pick.productions(), &case.tokens)? {
                refined.push(Case::new(tokens, Vec::new(), pick));
            }
        }
        Ok(refined)
    }

    /// The ways in which the decision can go on `token`, in the order in which they are tried.
    fn readings(&self, cases: &[Case], token: TokenId) -> Vec<Reading> {
        let mut found = Vec::new();
        for (index, case) in cases.iter().enumerate().filter(|(_, one)| one.tokens.contains(token))
        {
            found.push(Reading {
                case: index,
                guards: case.guards.clone(),
                pick: case.pick.clone(),
            });
            if case.guards.is_empty() {
                return found;
            }
        }
        if let Some((production, _)) = self.default.filter(|(_, follow)| follow.contains(token)) {
            found.push(Reading {
                case: cases.len(),
                guards: Vec::new(),
                pick: Pick::Take(production),
            });
        }
        found
    }

    fn choose(
        &mut self,
        keyword: (TokenId, &Reading),
        name: (TokenId, &Reading),
    ) -> Result<Pick, Undecided> {
        let productions = [keyword.1.pick.productions(), name.1.pick.productions()];
        let readings = [(keyword.0, &productions[0][..]), (name.0, &productions[1][..])];
        Ok(self.search().decide_keyword(readings)?.unwrap_or_else(|| keyword.1.pick.clone()))
    }
}

/// Adds `case` to `cases`, as part of the last one if the two differ only in their tokens.
fn join(cases: &mut Vec<Case>, case: Case) {
    let is_alike =
        |last: &Case| last.guards.is_empty() && case.guards.is_empty() && last.pick == case.pick;
    match cases.last_mut() {
        Some(last) if is_alike(last) => last.tokens.add(&case.tokens),
        _ => cases.push(case),
    }
}
