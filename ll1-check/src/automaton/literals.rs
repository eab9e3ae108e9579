//! Adds literals to the automaton of the patterns: as keywords where possible, else as states.

use std::collections::HashMap;

use ll1_grammar::iter::IteratorExt;
use ll1_grammar::lexer::{Alphabet, ClassId, Rule, RuleId, StateId, follow};
use ll1_grammar::sorted::{Map, Set, sort};
use ll1_grammar::tokens::Tokens;

use super::{Draft, MAX_LITERAL_BYTES, MAX_STATES, nfa};

pub(super) struct Literal {
    pub rule: RuleId,
    text: Vec<u8>,
    /// Each unit in its two spellings, which are equal unless case is ignored.
    units: Vec<[u32; 2]>,
}

impl Literal {
    /// `text` is in lower case if case is ignored.
    pub fn new(rule: RuleId, text: Vec<u8>, tokens: &Tokens) -> Self {
        let spellings = |unit: u32| match u8::try_from(unit) {
            Ok(byte) if tokens.ignore_case => [unit, byte.to_ascii_uppercase().into()],
            _ => [unit, unit],
        };
        let units = nfa::units(&text, tokens.bytes).into_iter().map(spellings).collect_vec();
        Self { rule, text, units }
    }

    pub fn all_units(&self) -> impl Iterator<Item = u32> {
        self.units.iter().flatten().copied()
    }

    /// The one pattern that wins on every spelling of this literal.
    fn matching_pattern(
        &self,
        drafts: &[Draft],
        start: StateId,
        alphabet: &Alphabet,
    ) -> Option<RuleId> {
        let mut states = vec![start];
        for &[lower, upper] in &self.units {
            let mut next = Vec::new();
            for &unit in &[lower, upper][..=usize::from(lower != upper)] {
                for &state in &states {
                    let target = follow(&drafts[state].edges, alphabet.class(unit))?;
                    if !next.contains(&target) {
                        next.push(target);
                    }
                }
            }
            states = next;
        }
        let pattern = drafts[states[0]].accepts.first()?;
        states
            .iter()
            .all(|&state| drafts[state].accepts.first() == Some(pattern))
            .then_some(*pattern)
    }
}

/// Moves the keywords among `literals` to the rules of their patterns, and gives their own rules.
///
/// Only a pattern that wins on endlessly many texts takes keywords, so they cannot hide all of it.
pub(super) fn extract_keywords(
    literals: &mut Vec<Literal>,
    rules: &mut [Rule],
    drafts: &[Draft],
    starts: &[StateId],
    alphabet: &Alphabet,
) -> Set<RuleId> {
    let endless = endless_rules(drafts);
    let ordinary = |rule: &Rule| rule.is_plain() && !rule.skip;
    let mut keywords = Set::new();
    literals.retain(|literal| {
        let rule = &rules[literal.rule];
        let token = rule.token;
        match literal.matching_pattern(drafts, starts[rule.start], alphabet) {
            Some(pattern)
                if endless.contains(&pattern) && ordinary(rule) && ordinary(&rules[pattern]) =>
            {
                rules[pattern].keywords.push((literal.text.clone(), token));
                keywords.insert(literal.rule);
                false
            }
            _ => true,
        }
    });
    keywords
}

/// The rules that win in a state on or after a cycle.
fn endless_rules(drafts: &[Draft]) -> Set<RuleId> {
    let mut entering = vec![0_usize; drafts.len()];
    for &(_, target) in drafts.iter().concat_map(|draft| &draft.edges) {
        entering[target] += 1;
    }
    let mut free: Vec<StateId> = (0..drafts.len()).filter(|&id| entering[id] == 0).collect_vec();
    while let Some(state) = free.pop() {
        for &(_, target) in &drafts[state].edges {
            entering[target] -= 1;
            if entering[target] == 0 {
                free.push(target);
            }
        }
    }
    let cyclic = drafts.iter().zip(entering).filter(|(_, entering)| *entering > 0);
    cyclic.filter_map(|(draft, _)| draft.accepts.first().copied()).collect()
}

#[derive(Clone, Default)]
struct TrieNode {
    children: Map<ClassId, usize>,
    accept: Option<RuleId>,
}

/// Runs the trie of `literals` beside the patterns. It fails with the longest literal if the
/// result is too large.
pub(super) fn overlay(
    literals: &[Literal],
    rules: &[Rule],
    patterns: &[Draft],
    starts: &[StateId],
    alphabet: &Alphabet,
) -> Result<(Vec<Draft>, Vec<StateId>), RuleId> {
    let longest = literals.iter().max_by_key(|literal| literal.text.len()).map(|l| l.rule);
    let check = |fits: bool| longest.filter(|_| !fits).map_or(Ok(()), Err);
    check(literals.iter().map(|literal| literal.text.len()).sum::<usize>() <= MAX_LITERAL_BYTES)?;

    let mut trie = vec![TrieNode::default(); starts.len()];
    for literal in literals {
        let mut node = rules[literal.rule].start;
        for spellings in &literal.units {
            let (classes, fresh) = (spellings.map(|unit| alphabet.class(unit)), trie.len());
            let child = *trie[node].children.get_or_insert(classes[0], fresh);
            trie[node].children.insert(classes[1], child);
            trie.resize(fresh.max(child + 1), TrieNode::default());
            node = child;
        }
        trie[node].accept = Some(literal.rule);
    }

    // A state is a place in the trie and a state of the patterns, either of which may be absent.
    let mut pairs: Vec<(Option<usize>, Option<StateId>)> =
        starts.iter().enumerate().map(|(root, &start)| (Some(root), Some(start))).collect_vec();
    let mut in_trie = HashMap::new();
    let mut past_trie = vec![None; patterns.len()];
    let mut drafts = Vec::new();
    while let Some(&(node, state)) = pairs.get(drafts.len()) {
        check(pairs.len() <= MAX_STATES + MAX_LITERAL_BYTES)?;
        let below = state.map(|state| patterns[state].clone()).unwrap_or_default();
        let node = node.map(|node| &trie[node]);
        let mut edges = Vec::new();
        for (&class, &child) in node.iter().concat_map(|node| &node.children) {
            let pair = (Some(child), follow(&below.edges, class));
            let target = *in_trie.entry(pair).or_insert_with(|| {
                pairs.push(pair);
                pairs.len() - 1
            });
            edges.push((class, target));
        }
        for &(class, next) in &below.edges {
            if node.is_none_or(|node| !node.children.contains_key(&class)) {
                let target = *past_trie[next].get_or_insert_with(|| {
                    pairs.push((None, Some(next)));
                    pairs.len() - 1
                });
                edges.push((class, target));
            }
        }
        sort(&mut edges);
        let accepts =
            node.and_then(|node| node.accept).into_iter().chain(below.accepts).collect_vec();
        drafts.push(Draft { edges, accepts });
    }
    Ok((drafts, (0..starts.len()).collect_vec()))
}
