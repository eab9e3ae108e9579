//! Finds the tokens that the longest match never leaves next to their neighbours.
//!
//! When a token is cut, the automaton is left in a state from which more text could have made a
//! longer token. Such a state is *pending*: the cut stands only if the text after it leads from there
//! to no accepting state. Each production is followed with the pending states that it can have.

use std::collections::HashMap;

use ll1_grammar::analysis::{Analysis, Point, Sym, uses};
use ll1_grammar::bits::TokenSet;
use ll1_grammar::graph;
use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::lexer::{Automaton, RuleId, StateId};
use ll1_grammar::tokens::{MAIN, ModeId, TokenId};

use super::modes::{Modes, each_mode};

/// The edges that may be followed for a whole grammar. Past this nothing is found.
const STEPS: usize = 400_000;

/// The most pending states that are remembered. To forget one can only hide a problem.
const PENDING: usize = 3;

/// The lexer between two tokens: its mode, and its pending states, the oldest first.
type Gap = (ModeId, Vec<StateId>);

/// The place of each required symbol and of the end of each production, and whether the token after
/// that place can ever be cut. A production's places end at the first where it cannot.
pub fn places(analysis: &Analysis, automaton: &Automaton, modes: &Modes<'_>) -> Vec<(Point, bool)> {
    if has_separator(automaton) {
        return Vec::new();
    }
    let mut mirrored = analysis.nonterminals.clone();
    for body in mirrored.iter_mut().concat_map(|one| &mut one.productions) {
        body.symbols.reverse();
    }
    // Its FIRST holds the last tokens of each nonterminal, and its FOLLOW those that can come before.
    let mirror = Analysis::new(mirrored, analysis.entries.clone(), &[]).sets;
    let (sets, is_single) = (&analysis.sets, single_tokens(analysis));
    let mut lexer = Lexer::new(automaton, modes);
    let mut places = Vec::new();
    for (owner, nonterminal) in
        analysis.nonterminals.iter().enumerate().filter(|&(id, _)| sets.live[id])
    {
        let first = lexer.after(&lexer.fresh.clone(), &mirror.follow[owner]);
        for (production, body) in
            nonterminal.productions.iter().enumerate().filter(|_| !first.is_empty())
        {
            let mut gaps = first.clone();
            for (index, &symbol) in body.symbols.iter().enumerate() {
                let next = lexer.after(&gaps, &sets.first_of(&[symbol]).0);
                if !sets.is_nullable(symbol) {
                    places.push((Point { owner, production, index }, !next.is_empty()));
                    gaps = TokenSet::default();
                }
                match symbol {
                    Sym::Nonterminal(id) if !is_single[id] && !next.is_empty() => {
                        gaps.add(&lexer.after(&lexer.fresh.clone(), &mirror.first[id]));
                    }
                    _ => gaps.add(&next),
                }
                if gaps.is_empty() {
                    break;
                }
            }
            let follow = &sets.follow[owner];
            if !gaps.is_empty() && !follow.is_empty() && !body.symbols.is_empty() {
                let end = Point { owner, production, index: body.symbols.len() };
                places.push((end, !lexer.after(&gaps, follow).is_empty()));
            }
            if lexer.steps > STEPS {
                return Vec::new();
            }
        }
    }
    places
}

/// Whether a space or a line break is skipped in every mode and ends every token, as in most
/// grammars. Any tokens can then stand next to one another.
fn has_separator(automaton: &Automaton) -> bool {
    let Automaton { states, rules, starts, alphabet, .. } = automaton;
    let is_skip = |state: StateId| {
        states[state].accept.is_some_and(|rule| rules[rule].skip && rules[rule].is_plain())
    };
    [' ', '\n'].into_iter().map(|space| alphabet.class(space.into())).any(|space| {
        let is_skipped = |&start: &StateId| {
            states[start].next(space).is_some_and(|skipped| {
                let begins_token =
                    |class| states[start].next(class).is_some_and(|next| !is_skip(next));
                is_skip(skipped)
                    && !states[skipped].edges.iter().any(|&(class, _)| begins_token(class))
            })
        };
        let mut ends =
            states.iter().filter(|state| state.accept.is_some_and(|rule| !rules[rule].skip));
        starts.iter().all(is_skipped) && ends.all(|state| state.next(space).is_none())
    })
}

/// For each nonterminal, whether it never matches more than one token.
fn single_tokens(analysis: &Analysis) -> Vec<bool> {
    let mut is_single = vec![false; analysis.nonterminals.len()];
    for id in graph::components(&uses(&analysis.nonterminals)).concat() {
        is_single[id] =
            analysis.nonterminals[id].productions.iter().all(|body| match body.symbols[..] {
                [] | [Sym::Token(_)] => true,
                [Sym::Nonterminal(inner)] => is_single[inner],
                _ => false,
            });
    }
    is_single
}

/// The lexer as an automaton whose states are gaps and whose letters are tokens. A set of gaps is
/// a bitset of their indexes.
struct Lexer<'a> {
    automaton: &'a Automaton,
    modes: &'a Modes<'a>,
    gaps: Vec<Gap>,
    ids: HashMap<Gap, usize>,
    /// For each gap, each rule that can be cut after it with the gap after that, once that is known.
    cuts: Vec<Option<Vec<(RuleId, usize)>>>,
    /// The gaps without a pending state, one for each mode. They allow all that any gap does.
    fresh: TokenSet,
    /// For each token, the rules whose text it can have, unless nothing is known of where it is cut.
    rules_of: Vec<Option<Vec<RuleId>>>,
    steps: usize,
}

impl<'a> Lexer<'a> {
    fn new(automaton: &'a Automaton, modes: &'a Modes<'a>) -> Self {
        let tokens = modes.tokens;
        let mut rules_of = vec![Some(Vec::new()); tokens.list.len()];
        for (id, rule) in automaton.rules.iter().enumerate() {
            for token in rule.keywords.iter().map(|keyword| keyword.1).chain([rule.token]) {
                if let Some(rules) = &mut rules_of[token] {
                    rules.push(id);
                }
            }
        }
        for (id, token) in tokens.list.iter().enumerate() {
            let is_contextual = token.matchers.iter().any(|matcher| matcher.contextual);
            if is_contextual || token.matchers.is_empty() || tokens.layout.line_break == Some(id) {
                rules_of[id] = None;
            }
        }
        let (gaps, ids, cuts, fresh) = Default::default();
        let mut lexer = Lexer { automaton, modes, gaps, ids, cuts, fresh, rules_of, steps: 0 };
        lexer.fresh =
            (MAIN..automaton.starts.len()).map(|mode| lexer.id((mode, Vec::new()))).collect();
        lexer
    }

    fn id(&mut self, gap: Gap) -> usize {
        *self.ids.entry(gap).or_insert_with_key(|gap| {
            self.gaps.push(gap.clone());
            self.cuts.push(None);
            self.gaps.len() - 1
        })
    }

    /// The gaps after any skipped text and then one of `tokens`, from one of `gaps`.
    fn after(&mut self, gaps: &TokenSet, tokens: &TokenSet) -> TokenSet {
        let (list, layout) = (&self.modes.tokens.list, &self.modes.tokens.layout);
        let mut wanted = TokenSet::default();
        for token in tokens
            .iter()
            .concat_map(|token: TokenId| list[token].soft.iter().copied().chain([token]))
        {
            let Some(rules) = &self.rules_of[token] else { return self.fresh.clone() };
            for &rule in rules {
                wanted.insert(rule);
            }
        }
        let (mut found, mut seen, mut todo) =
            (TokenSet::default(), gaps.clone(), Vec::from_iter(gaps.iter()));
        while let Some(gap) = todo.pop().filter(|_| self.steps <= STEPS) {
            let cuts = self.cuts[gap].take().unwrap_or_else(|| self.find_cuts(gap));
            self.steps += cuts.len() / 4;
            for &(id, next) in &cuts {
                let rule = &self.automaton.rules[id];
                if wanted.contains(id) {
                    found.insert(next);
                }
                let in_brackets =
                    |token| layout.brackets.iter().any(|list| list.skipped.contains(&token));
                let is_skipped = rule.skip
                    || !layout.brackets.is_empty()
                        && (in_brackets(rule.token)
                            || rule.keywords.iter().any(|one| in_brackets(one.1)));
                if is_skipped && !seen.contains(next) {
                    seen.insert(next);
                    todo.push(next);
                }
            }
            self.cuts[gap] = Some(cuts);
        }
        found
    }

    /// Runs the automaton from the start of a token, with the gap's pending states beside it.
    fn find_cuts(&mut self, gap: usize) -> Vec<(RuleId, usize)> {
        let (Automaton { states, rules, starts, .. }, (mode, pending)) =
            (self.automaton, self.gaps[gap].clone());
        let (mut cuts, mut todo) = (Vec::new(), vec![(starts[mode], pending)]);
        // For each state, the lists of pending states with which it has been reached.
        let mut seen: Vec<Vec<Vec<StateId>>> = vec![Vec::new(); states.len()];
        self.steps += states.len() / 8;
        while let Some((state, pending)) = todo.pop().filter(|_| self.steps <= STEPS) {
            self.steps += states[state].edges.len();
            for &(class, target) in &states[state].edges {
                let moved: Vec<StateId> =
                    pending.iter().filter_map(|&old| states[old].next(class)).collect_vec();
                let is_known = seen[target].iter().any(|known| known.is_empty() || *known == moved);
                if !is_known && moved.iter().all(|&old| states[old].accept.is_none()) {
                    seen[target].push(moved.clone());
                    todo.push((target, moved));
                }
            }
            let Some(id) = states[state].accept else { continue };
            let mut pending = pending;
            pending.push_all((!states[state].edges.is_empty()).then_some(state));
            // A scanner function may take any text after the match.
            let kept = if rules[id].scans { 0 } else { PENDING };
            pending.drain(..pending.len().saturating_sub(kept));
            for mode in each_mode(self.modes.after_rule(&rules[id])) {
                cuts.push((id, self.id((mode, pending.clone()))));
            }
        }
        cuts
    }
}
