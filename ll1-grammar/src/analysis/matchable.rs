//! Finds the parts of a grammar that its parser can never match, because `#[greedy]` always gives
//! their first token to something else.
//!
//! For each nonterminal it works out the lookaheads on which the parser can enter it and leave it.
//! Those sets err only by being too large, so whatever is found here really cannot match.

use std::collections::HashMap;

use super::soft::keywords_of;
use super::{Analysis, Decisions, NonterminalId, Point, ProductionId, Role, Sym, uses};
use crate::bits::TokenSet;
use crate::diagnostic::Span;
use crate::graph;
use crate::iter::{IteratorExt, VecExt};
use crate::model::{Model, RuleId};
use crate::tokens::Tokens;

/// The symbols that may be visited in one search. Past this it finds nothing.
const STEPS: usize = 2_000_000;

/// A production that the parser never takes on some lookaheads, although the grammar allows it.
#[derive(Clone, Debug)]
pub struct Overruled {
    /// The production.
    pub production: ProductionId,
    /// The lookaheads.
    pub tokens: TokenSet,
    /// Whether `#[when(true)]` is the cause, rather than `#[greedy]`.
    pub by_condition: bool,
}

/// Everything that `#[greedy]` and `#[when(true)]` overrule, in order of nonterminal.
pub fn overruled(model: &Model, analysis: &Analysis, decisions: &Decisions) -> Vec<Overruled> {
    let mut always: Vec<Span> = Vec::new();
    for rule in &model.rules {
        rule.walk(&mut |alt| {
            always.push_all(
                alt.guard.iter().filter(|code| code.to_string() == "true").map(|code| code.span),
            );
        });
    }
    let keywords: TokenSet =
        model.tokens.list.iter().concat_map(|token| &token.soft).copied().collect();
    let mut found = Vec::new();
    // A count can end its loop on any token, though the productions do not show that.
    let counts = model.counts().into_iter().filter(|counted| counted.is_approximated());
    let counted: Vec<NonterminalId> = counts.filter_map(|counted| counted.more()).collect_vec();
    for (id, prediction) in decisions.predictions.iter().enumerate() {
        if let Some(default) =
            prediction.default.filter(|_| !prediction.greedy.is_empty() && !counted.contains(&id))
        {
            let tokens = prediction.greedy.clone();
            found.push(Overruled { production: (id, default), tokens, by_condition: false });
        }
        let productions = &analysis.nonterminals[id].productions;
        for (index, winner) in productions.iter().enumerate() {
            if winner.guard.is_some_and(|span| always.contains(&span)) && winner.gate == 0 {
                let tokens = analysis.sets.first_of(&winner.symbols).0.without(&keywords);
                let losers = (0..productions.len())
                    .filter(|&one| one > index || productions[one].guard.is_none());
                let lose = |one| Overruled {
                    production: (id, one),
                    tokens: tokens.clone(),
                    by_condition: true,
                };
                found.push_all(losers.map(lose));
            }
        }
    }
    found
}

/// The entries of `all`, which is in order of nonterminal, for one production.
pub fn overruling(all: &[Overruled], production: ProductionId) -> impl Iterator<Item = &Overruled> {
    let from = all.partition_point(|one| one.production.0 < production.0);
    let own = all[from..].iter().take_while(move |one| one.production.0 == production.0);
    own.filter(move |one| one.production == production)
}

/// Something that a parser cannot match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unmatchable {
    /// A required symbol: what stands before it takes every token that it can begin with.
    Symbol(Point),
    /// A production that is used in no accepted input.
    Production(ProductionId),
    /// A symbol that can match text only if the one at this earlier index has matched some too.
    AfterEmpty(Point, usize),
}

impl Unmatchable {
    /// The production that it is or stands in.
    pub fn production(self) -> ProductionId {
        match self {
            Unmatchable::Production(production) => production,
            Unmatchable::Symbol(at) | Unmatchable::AfterEmpty(at, _) => (at.owner, at.production),
        }
    }
}

/// What the parser cannot match in the rules that are in use. Of several parts that fail for one
/// reason, it gives the one nearest to that reason.
pub fn unmatchable(
    tokens: &Tokens,
    analysis: &Analysis,
    overruled: &[Overruled],
) -> Vec<Unmatchable> {
    if overruled.is_empty() {
        return Vec::new();
    }
    let all: TokenSet = (0..tokens.list.len()).collect();
    let flows = vec![Flow::default(); analysis.nonterminals.len()];
    let mut search = Search { tokens, analysis, overruled, all, flows, steps: 0 };
    let mut order = graph::components(&uses(&analysis.nonterminals));
    order.retain(|members| analysis.sets.live[members[0]]);
    for members in &order {
        search.repeat(members, Search::summarise);
    }
    for &entry in &analysis.entries {
        let flow = &mut search.flows[entry];
        (flow.entered_on, flow.may_leave_on) = (search.all.clone(), search.all.clone());
    }
    for members in order.iter().rev() {
        search.repeat(members, Search::pass_down);
    }
    if search.steps > STEPS { Vec::new() } else { search.findings() }
}

/// The lookaheads round one symbol.
#[derive(Clone, Default, PartialEq)]
struct Flow {
    /// Those on which it can match nothing.
    empty_on: TokenSet,
    /// Those on which it can begin a match of some text.
    begins_on: TokenSet,
    /// Those on which such a match can end.
    ends_on: TokenSet,
    /// Those on which an accepted input can enter it.
    entered_on: TokenSet,
    /// Those on which an accepted input can go on after it.
    may_leave_on: TokenSet,
}

struct Search<'a> {
    tokens: &'a Tokens,
    analysis: &'a Analysis,
    overruled: &'a [Overruled],
    all: TokenSet,
    flows: Vec<Flow>,
    steps: usize,
}

impl Search<'_> {
    /// Applies `update`, which says whether it changed anything, to `members` until it does not.
    fn repeat(&mut self, members: &[NonterminalId], update: fn(&mut Self, ProductionId) -> bool) {
        let mut changed = true;
        while std::mem::take(&mut changed) && self.steps <= STEPS {
            for &id in members {
                for (index, body) in self.analysis.nonterminals[id].productions.iter().enumerate() {
                    self.steps += 1 + body.symbols.len();
                    changed |= update(self, (id, index));
                }
            }
        }
    }

    fn symbols(&self, (id, index): ProductionId) -> &[Sym] {
        &self.analysis.nonterminals[id].productions[index].symbols
    }

    fn with_keywords(&self, tokens: TokenSet) -> TokenSet {
        keywords_of(self.tokens, &tokens).or(&tokens)
    }

    /// The lookaheads on which nothing overrules a production.
    fn allowed(&self, production: ProductionId) -> TokenSet {
        overruling(self.overruled, production)
            .fold(self.all.clone(), |left, one| left.without(&one.tokens))
    }

    /// The lookaheads after `symbol` has matched some text, if it is entered on one of `next`.
    fn after_text(&self, symbol: Sym, next: &TokenSet) -> TokenSet {
        let (begins, ends) = match symbol {
            Sym::Token(token) => (&self.with_keywords(TokenSet::from_iter([token])), &self.all),
            Sym::Nonterminal(id) => (&self.flows[id].begins_on, &self.flows[id].ends_on),
        };
        if begins.overlaps(next) { ends.clone() } else { TokenSet::default() }
    }

    /// Those of `next` on which `symbol` can match nothing.
    fn after_nothing(&self, symbol: Sym, next: &TokenSet) -> TokenSet {
        match symbol {
            Sym::Token(_) => TokenSet::default(),
            Sym::Nonterminal(id) => self.flows[id].empty_on.and(next),
        }
    }

    fn after(&self, symbol: Sym, next: &TokenSet) -> TokenSet {
        self.after_text(symbol, next).or(&self.after_nothing(symbol, next))
    }

    /// For each position in a production, the lookaheads from which it can end on one of `last`.
    fn viable(&self, production: ProductionId, last: &TokenSet) -> Vec<TokenSet> {
        let mut sets = vec![last.clone()];
        for &symbol in self.symbols(production).iter().rev() {
            let after = &sets[sets.len() - 1];
            let mut before = self.after_nothing(symbol, after);
            match symbol {
                Sym::Token(token) if !after.is_empty() => {
                    before = self.with_keywords(TokenSet::from_iter([token]));
                }
                Sym::Nonterminal(id) if self.flows[id].ends_on.overlaps(after) => {
                    before.add(&self.flows[id].begins_on);
                }
                _ => {}
            }
            sets.push(before);
        }
        sets.reverse();
        sets
    }

    /// Adds what one production can do to its nonterminal's flow.
    fn summarise(&mut self, production: ProductionId) -> bool {
        let (symbols, allowed) = (self.symbols(production), self.allowed(production));
        let mut begins = self.viable(production, &self.all)[0].and(&allowed);
        let (mut empty, mut ends) = (allowed, TokenSet::default());
        for &symbol in symbols {
            ends = self.after(symbol, &ends).or(&self.after_text(symbol, &empty));
            empty = self.after_nothing(symbol, &empty);
        }
        if !empty.is_empty() {
            begins = begins.and(&self.with_keywords(self.analysis.sets.first_of(symbols).0));
        }
        let flow = &mut self.flows[production.0];
        grow(&mut flow.empty_on, &empty)
            | grow(&mut flow.begins_on, &begins)
            | grow(&mut flow.ends_on, &ends)
    }

    /// The lookaheads on which an accepted input can begin a production, and [`Self::viable`] for it.
    fn in_context(&self, production: ProductionId) -> (TokenSet, Vec<TokenSet>) {
        let flow = &self.flows[production.0];
        let viable = self.viable(production, &flow.may_leave_on);
        (flow.entered_on.and(&self.allowed(production)).and(&viable[0]), viable)
    }

    /// Tells each nonterminal in a production on which lookaheads it is entered and left there.
    fn pass_down(&mut self, production: ProductionId) -> bool {
        let (mut next, viable) = self.in_context(production);
        let mut changed = false;
        for (index, after) in viable.iter().skip(1).enumerate() {
            let symbol = self.symbols(production)[index];
            if let (Sym::Nonterminal(id), false) = (symbol, next.is_empty()) {
                changed |= grow(&mut self.flows[id].entered_on, &next);
                changed |= grow(&mut self.flows[id].may_leave_on, after);
            }
            next = self.after(symbol, &next).and(after);
        }
        changed
    }

    /// The first symbol of a production that could match elsewhere, but not after those before it.
    fn blocked(&self, production: ProductionId) -> Option<usize> {
        let (symbols, mut next) = (self.symbols(production), self.allowed(production));
        let index = symbols.iter().position(|&symbol| {
            next = self.after(symbol, &next);
            next.is_empty()
        })?;
        (index > 0 && !self.after(symbols[index], &self.all).is_empty()).then_some(index)
    }

    /// A symbol whose first tokens are all taken by an earlier one that can match nothing.
    fn shadowed(&self, (owner, production): ProductionId) -> Option<Unmatchable> {
        let (symbols, sets) = (self.symbols((owner, production)), &self.analysis.sets);
        let optional = (0..symbols.len()).filter(|&index| sets.is_nullable(symbols[index]));
        optional.into_iter().find_map(|earlier| {
            let empty_on = self.after_nothing(symbols[earlier], &self.all);
            let later = sets.leading(&symbols[earlier + 1..]).iter().take(NEIGHBOURS).position(
                |&symbol| {
                    !self.continues(owner, symbol)
                        && self.after_text(symbol, &empty_on).is_empty()
                        && !self.after_text(symbol, &self.all).is_empty()
                },
            )?;
            Some(Unmatchable::AfterEmpty(
                Point { owner, production, index: earlier + 1 + later },
                earlier,
            ))
        })
    }

    /// Whether `symbol` is the rest of a loop that `owner` is part of, rather than a written item.
    fn continues(&self, owner: NonterminalId, symbol: Sym) -> bool {
        let all = &self.analysis.nonterminals;
        matches!(symbol, Sym::Nonterminal(id) if matches!(all[id].role, Role::State(_)) || all[id].role != Role::Rule && all[id].span == all[owner].span)
    }

    fn findings(&self) -> Vec<Unmatchable> {
        let Analysis { nonterminals, entries, sets } = self.analysis;
        // Templates, levels and rewrites copy an alternative. It can match if any copy can.
        let mut used: HashMap<(Span, bool), Vec<RuleId>> = HashMap::new();
        let (mut blocked, mut unused, mut shadowed) = (Vec::new(), Vec::new(), Vec::new());
        let key = |(id, index): ProductionId| {
            (nonterminals[id].productions[index].span, nonterminals[id].exit == Some(index))
        };
        for (id, nonterminal) in nonterminals.iter().enumerate().filter(|&(id, _)| sets.live[id]) {
            let is_entered = !self.flows[id].entered_on.is_empty() || entries.contains(&id);
            for (production, body) in nonterminal.productions.iter().enumerate() {
                if let Some(index) = self.blocked((id, production)) {
                    blocked.push(Point { owner: id, production, index });
                } else if self.in_context((id, production)).0.is_empty() {
                    let is_written =
                        nonterminal.exit != Some(production) || nonterminal.role == Role::Optional;
                    unused.push_all((is_entered && is_written).then_some((id, production)));
                } else {
                    shadowed.push_all(self.shadowed((id, production)));
                    // What left factoring puts in front of some alternatives has the first one's span.
                    let is_prefix = matches!(body.symbols[..], [_, .., Sym::Nonterminal(rest)]
                        if nonterminals[rest].role == Role::Group && nonterminals[rest].span == body.span);
                    if !is_prefix {
                        used.entry(key((id, production))).or_default().push(body.rule);
                    }
                }
            }
        }
        unused.retain(|&production| !used.contains_key(&key(production)));
        blocked.retain(|&Point { owner, production, .. }| {
            let rule = nonterminals[owner].productions[production].rule;
            used.get(&key((owner, production))).is_none_or(|rules| !rules.contains(&rule))
        });
        match (&blocked[..], &unused[..]) {
            ([], []) => shadowed,
            ([], _) => unused.into_iter().map(Unmatchable::Production).collect_vec(),
            _ => blocked.into_iter().map(Unmatchable::Symbol).collect_vec(),
        }
    }
}

/// How far after an optional part the symbols are checked against it.
const NEIGHBOURS: usize = 8;

/// Adds `more` to `set`, and says whether that changed it.
fn grow(set: &mut TokenSet, more: &TokenSet) -> bool {
    let is_new = !more.without(set).is_empty();
    set.add(more);
    is_new
}
