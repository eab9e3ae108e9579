//! Compiles a grammar's tokens into one deterministic automaton.
//!
//! Patterns go through an NFA and the subset construction. Literals are laid over the result, except
//! for keywords: a literal that a pattern matches whole is looked up once that pattern has matched.
//! Each contextual token has a first state of its own, from which no other token is reached.

mod alphabet;
mod faults;
mod fragments;
mod literals;
mod nfa;
mod subset;

pub(crate) use fragments::unused_fragments;

use std::collections::HashMap;

use ll1_grammar::diagnostic::Diagnostic;
use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::lexer::{Automaton, ClassId, Rule, RuleId, State, StateId};
use ll1_grammar::sorted::{Set, sort_by_key};
use ll1_grammar::tokens::{Matcher, Pattern, TokenId, Tokens};

use faults::{hidden_rules, never_wins, skipped_line_break, too_many_literals, too_many_states};
use fragments::Fragments;
use nfa::Nfa;

/// The most parts that one pattern may have once its counted repetitions are written out.
const MAX_PATTERN_SIZE: usize = 20_000;

/// The most states that the patterns of a grammar may need together.
const MAX_STATES: usize = 10_000;

/// The most bytes that the literals of a grammar may hold together, keywords aside.
const MAX_LITERAL_BYTES: usize = 40_000;

/// A state under construction.
#[derive(Clone, Debug, Default)]
struct Draft {
    edges: Vec<(ClassId, StateId)>,
    /// Every rule that matches here, the winner first.
    accepts: Vec<RuleId>,
}

/// Compiles `tokens`. The automaton is usable even after errors: faulty tokens are left out of it.
pub fn build(tokens: &Tokens) -> (Automaton, Vec<Diagnostic>) {
    let mut rules = rules_by_priority(tokens);
    let has_preamble = rules.iter().any(|rule| rule.mode == tokens.preamble_mode());
    let modes = tokens.preamble_mode() + usize::from(has_preamble);
    let contextual = (0..rules.len()).filter(|&id| rules[id].source(tokens).contextual);
    let contextual: Vec<(RuleId, StateId)> = contextual.zip(modes..).collect_vec();
    for &(id, start) in &contextual {
        rules[id].start = start;
    }

    let mut diagnostics = Vec::new();
    let fragments = Fragments::new(tokens, &mut diagnostics);
    // The rules that need not win in any state: keywords, and those with an error.
    let mut exempt = Set::new();
    let mut faults: Vec<(RuleId, Diagnostic)> = Vec::new();
    let mut nfa = Nfa::new(tokens.bytes);
    let mut texts = Vec::new();
    let mut first_with_text = HashMap::new();
    for (id, rule) in rules.iter().enumerate() {
        let Matcher { pattern, span, .. } = rule.source(tokens);
        match pattern {
            Pattern::Regex(pattern) => match fragments.expand(pattern, *span, &mut diagnostics) {
                Some(pattern) => {
                    faults
                        .push_all(nfa.add(id, rule.start, &pattern, *span).err().map(|e| (id, e)));
                }
                None => drop(exempt.insert(id)),
            },
            Pattern::Literal(text) if text.is_empty() => {
                let error = Diagnostic::error(*span, "a literal cannot be empty")
                    .help("to match nothing in a rule, write ()");
                faults.push((id, error));
            }
            Pattern::Literal(text) => {
                let text =
                    if tokens.ignore_case { text.to_ascii_lowercase() } else { text.clone() };
                let first = *first_with_text.entry((rule.start, text.clone())).or_insert(id);
                if first == id {
                    texts.push(literals::Literal::new(id, text, tokens));
                } else {
                    faults.push((id, never_wins(tokens, &rules, id, &Set::from_iter([first]))));
                }
            }
        }
    }

    let singles: Set<u32> = texts.iter().concat_map(literals::Literal::all_units).collect();
    let (alphabet, members) = alphabet::partition(&nfa.sets, &singles, tokens.bytes);
    let (drafts, starts) = loop {
        match subset::determinise(&nfa, &members, alphabet.classes, modes + contextual.len()) {
            Ok(built) => break built,
            Err(culprit) => {
                nfa.entries.retain(|entry| entry.rule != culprit);
                faults.push((culprit, too_many_states(rules[culprit].source(tokens))));
            }
        }
    };

    exempt.extend(literals::extract_keywords(&mut texts, &mut rules, &drafts, &starts, &alphabet));
    let (drafts, mut starts) = match literals::overlay(&texts, &rules, &drafts, &starts, &alphabet)
    {
        Ok(built) => built,
        Err(culprit) => {
            faults.push((culprit, too_many_literals(rules[culprit].source(tokens))));
            exempt.extend(texts.iter().map(|literal| literal.rule));
            literals::overlay(&[], &rules, &drafts, &starts, &alphabet).unwrap_or((drafts, starts))
        }
    };

    exempt.extend(faults.iter().map(|(id, _)| *id));
    diagnostics.push_all(faults.into_iter().map(|(_, fault)| fault));
    let lazy = nfa.entries.iter().filter(|entry| entry.lazy).map(|entry| entry.rule).collect();
    diagnostics.push_all(hidden_rules(tokens, &rules, &drafts, &exempt, &lazy));

    let states = prune(drafts, &rules);
    starts.truncate(modes);
    let preamble = if has_preamble { starts.pop() } else { None };
    let automaton = Automaton {
        alphabet,
        states,
        starts,
        preamble,
        contextual,
        rules,
        may_end: tokens.may_end.clone(),
        layout: tokens.layout.clone(),
        bytes: tokens.bytes,
        ignore_case: tokens.ignore_case,
    };
    diagnostics.push_all(skipped_line_break(tokens, &automaton));
    sort_by_key(&mut diagnostics, |diagnostic| diagnostic.span);
    diagnostics.dedup();
    (automaton, diagnostics)
}

/// Literals, then patterns, each in the order written.
fn rules_by_priority(tokens: &Tokens) -> Vec<Rule> {
    let mut rules = Vec::new();
    for (id, token) in tokens.list.iter().enumerate() {
        rules.push_all(token.matchers.iter().enumerate().map(|(index, matcher)| Rule {
            token: id,
            matcher: index,
            mode: matcher.mode,
            start: matcher.mode,
            skip: token.skip,
            scans: matcher.scan.is_some(),
            switch: matcher.switch,
            keywords: Vec::new(),
        }));
    }
    sort_by_key(&mut rules, |rule| {
        let matcher = rule.source(tokens);
        (matches!(matcher.pattern, Pattern::Regex(_)), matcher.span)
    });
    rules
}

/// Works out which token each state is on the way to, and cuts the edges that lead to none.
fn prune(drafts: Vec<Draft>, rules: &[Rule]) -> Vec<State> {
    let mut sources = vec![Vec::new(); drafts.len()];
    let mut work = Vec::new();
    for (id, draft) in drafts.iter().enumerate() {
        for &(_, target) in &draft.edges {
            if sources[target].last() != Some(&id) {
                sources[target].push(id);
            }
        }
        work.push_all(draft.accepts.first().map(|&rule| (id, rules[rule].token)));
    }
    // Only "one token" or "several" matters, so a state keeps two and is visited at most twice.
    let mut ahead: Vec<Vec<TokenId>> = vec![Vec::new(); drafts.len()];
    while let Some((id, token)) = work.pop() {
        if ahead[id].len() < 2 && !ahead[id].contains(&token) {
            ahead[id].push(token);
            work.push_all(sources[id].iter().map(|&source| (source, token)));
        }
    }
    let state = |(id, Draft { mut edges, accepts }): (StateId, Draft)| {
        edges.retain(|&(_, target)| !ahead[target].is_empty());
        let meant = if let [token] = ahead[id][..] { Some(token) } else { None };
        State { edges, accept: accepts.first().copied(), meant }
    };
    drafts.into_iter().enumerate().map(state).collect_vec()
}
