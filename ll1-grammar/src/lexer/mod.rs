//! Compiles a grammar's tokens into one deterministic automaton.
//!
//! The automaton reads *units*, which are characters, or bytes in a grammar that reads bytes, and
//! only tells apart the classes of units that some token does. Patterns go through an NFA and the
//! subset construction. Literals are laid over the result, except for keywords: a literal that a
//! pattern matches whole is looked up once that pattern has matched.

mod alphabet;
mod cut;
mod literals;
mod nfa;
mod subset;

pub use alphabet::{Alphabet, ClassId};
pub use cut::Piece;

use std::collections::{BTreeSet, HashMap};

use crate::diagnostic::Diagnostic;
use crate::tokens::{Matcher, ModeId, Pattern, Switch, TokenId, Tokens};
use nfa::Nfa;

/// The most parts that one pattern may have once its counted repetitions are written out.
pub const MAX_PATTERN_SIZE: usize = 20_000;

/// The most states that the patterns of a grammar may need together.
pub const MAX_STATES: usize = 10_000;

/// The most bytes that the literals of a grammar may hold together, keywords aside.
pub const MAX_LITERAL_BYTES: usize = 40_000;

/// An index into [`Automaton::states`].
pub type StateId = usize;

/// An index into [`Automaton::rules`].
pub type RuleId = usize;

/// Finds the longest token at any place in a text.
#[derive(Clone, Debug)]
pub struct Automaton {
    /// The classes of units.
    pub alphabet: Alphabet,
    /// The states. Every edge leads to one from which a token can be finished.
    pub states: Vec<State>,
    /// The first state of each mode. It accepts nothing and no edge leads to it.
    pub starts: Vec<StateId>,
    /// The first state of the `#[at_start]` patterns, if there are any.
    pub preamble: Option<StateId>,
    /// What a match can be. Of two that tie, the earlier wins.
    pub rules: Vec<Rule>,
    /// Whether units are bytes rather than characters.
    pub bytes: bool,
    /// Whether keywords match in any ASCII case.
    pub ignore_case: bool,
}

/// A state of the [`Automaton`].
#[derive(Clone, Debug)]
pub struct State {
    /// Where each class leads, in order of class.
    pub edges: Vec<(ClassId, StateId)>,
    /// What the text so far matches.
    pub accept: Option<RuleId>,
    /// The token that can be finished from here, if there is just one, keywords aside.
    pub meant: Option<TokenId>,
}

/// One token in one mode.
#[derive(Clone, Debug)]
pub struct Rule {
    /// The token.
    pub token: TokenId,
    /// An index into the token's matchers.
    pub matcher: usize,
    /// The mode in which it is tried.
    pub mode: ModeId,
    /// Whether the parser never sees it.
    pub skip: bool,
    /// Whether a scanner function lengthens it.
    pub scans: bool,
    /// What it does to the stack of modes.
    pub switch: Option<Switch>,
    /// The texts that are other tokens instead, in lower case if case is ignored.
    pub keywords: Vec<(Vec<u8>, TokenId)>,
}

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
    let mut faults: Vec<(RuleId, Diagnostic)> = Vec::new();
    let mut nfa = Nfa::new(tokens.bytes);
    let mut texts = Vec::new();
    let mut first_with_text = HashMap::new();
    for (id, rule) in rules.iter().enumerate() {
        let Matcher { pattern, span, .. } = rule.source(tokens);
        match pattern {
            Pattern::Regex(pattern) => {
                faults.extend(nfa.add(id, rule.mode, pattern, *span).err().map(|e| (id, e)));
            }
            Pattern::Literal(text) if text.is_empty() => {
                let error = Diagnostic::error(*span, "a literal cannot be empty")
                    .help("to match nothing in a rule, write ()");
                faults.push((id, error));
            }
            Pattern::Literal(text) => {
                let text =
                    if tokens.ignore_case { text.to_ascii_lowercase() } else { text.clone() };
                let first = *first_with_text.entry((rule.mode, text.clone())).or_insert(id);
                if first == id {
                    texts.push(literals::Literal::new(id, text, tokens));
                } else {
                    faults.push((id, never_wins(tokens, &rules, id, &BTreeSet::from([first]))));
                }
            }
        }
    }

    let singles: BTreeSet<u32> = texts.iter().flat_map(literals::Literal::all_units).collect();
    let (alphabet, members) = Alphabet::new(&nfa.sets, &singles, tokens.bytes);
    let has_preamble = rules.iter().any(|rule| rule.mode == tokens.preamble_mode());
    let modes = tokens.preamble_mode() + usize::from(has_preamble);
    let (drafts, starts) = loop {
        match subset::determinise(&nfa, &members, alphabet.len(), modes) {
            Ok(built) => break built,
            Err(culprit) => {
                nfa.entries.retain(|entry| entry.rule != culprit);
                faults.push((culprit, too_many_states(rules[culprit].source(tokens))));
            }
        }
    };

    let mut settled =
        literals::extract_keywords(&mut texts, &mut rules, &drafts, &starts, &alphabet);
    let (drafts, mut starts) = match literals::overlay(&texts, &rules, &drafts, &starts, &alphabet)
    {
        Ok(built) => built,
        Err(culprit) => {
            faults.push((culprit, too_many_literals(rules[culprit].source(tokens))));
            settled.extend(texts.iter().map(|literal| literal.rule));
            literals::overlay(&[], &rules, &drafts, &starts, &alphabet).unwrap_or((drafts, starts))
        }
    };

    settled.extend(faults.iter().map(|(id, _)| *id));
    let mut diagnostics: Vec<Diagnostic> = faults.into_iter().map(|(_, fault)| fault).collect();
    diagnostics.extend(losers(tokens, &rules, &drafts, &settled));
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    diagnostics.dedup();

    let states = finish(drafts, &rules);
    let (bytes, ignore_case) = (tokens.bytes, tokens.ignore_case);
    let preamble = if has_preamble { starts.pop() } else { None };
    (Automaton { alphabet, states, starts, preamble, rules, bytes, ignore_case }, diagnostics)
}

impl State {
    /// The state after a unit of `class`.
    pub fn next(&self, class: ClassId) -> Option<StateId> {
        follow(&self.edges, class)
    }
}

impl Rule {
    /// Its declaration.
    pub fn source<'t>(&self, tokens: &'t Tokens) -> &'t Matcher {
        &tokens.list[self.token].matchers[self.matcher]
    }

    /// Whether a match has no scanner function to run and no mode to change.
    pub fn is_plain(&self) -> bool {
        !self.scans && self.switch.is_none()
    }
}

fn follow(edges: &[(ClassId, StateId)], class: ClassId) -> Option<StateId> {
    edges.binary_search_by_key(&class, |edge| edge.0).ok().map(|index| edges[index].1)
}

/// Literals, then patterns, each in the order written.
fn rules_by_priority(tokens: &Tokens) -> Vec<Rule> {
    let mut rules = Vec::new();
    for (id, token) in tokens.list.iter().enumerate() {
        rules.extend(token.matchers.iter().enumerate().map(|(index, matcher)| Rule {
            token: id,
            matcher: index,
            mode: matcher.mode,
            skip: token.skip,
            scans: matcher.scan.is_some(),
            switch: matcher.switch,
            keywords: Vec::new(),
        }));
    }
    rules.sort_by_cached_key(|rule| {
        let matcher = rule.source(tokens);
        (matches!(matcher.pattern, Pattern::Regex(_)), matcher.span)
    });
    rules
}

/// Works out which token each state is on the way to, and cuts the edges that lead to none.
fn finish(drafts: Vec<Draft>, rules: &[Rule]) -> Vec<State> {
    let mut sources = vec![Vec::new(); drafts.len()];
    let mut work = Vec::new();
    for (id, draft) in drafts.iter().enumerate() {
        for &(_, target) in &draft.edges {
            if sources[target].last() != Some(&id) {
                sources[target].push(id);
            }
        }
        work.extend(draft.accepts.first().map(|&rule| (id, rules[rule].token)));
    }
    // Two tokens are as good as many, so each state is passed on at most twice.
    let mut ahead: Vec<Vec<TokenId>> = vec![Vec::new(); drafts.len()];
    while let Some((id, token)) = work.pop() {
        if ahead[id].len() < 2 && !ahead[id].contains(&token) {
            ahead[id].push(token);
            work.extend(sources[id].iter().map(|&source| (source, token)));
        }
    }
    let state = |(id, Draft { mut edges, accepts }): (StateId, Draft)| {
        edges.retain(|&(_, target)| !ahead[target].is_empty());
        let meant = if let [token] = ahead[id][..] { Some(token) } else { None };
        State { edges, accept: accepts.first().copied(), meant }
    };
    drafts.into_iter().enumerate().map(state).collect()
}

/// An error for each rule, apart from the `settled` ones, that wins in no state.
fn losers(
    tokens: &Tokens,
    rules: &[Rule],
    drafts: &[Draft],
    settled: &BTreeSet<RuleId>,
) -> Vec<Diagnostic> {
    let mut winners = vec![BTreeSet::new(); rules.len()];
    for draft in drafts {
        for &rule in &draft.accepts {
            winners[rule].insert(draft.accepts[0]);
        }
    }
    (0..rules.len())
        .filter(|id| !settled.contains(id) && !winners[*id].contains(id))
        .map(|id| never_wins(tokens, rules, id, &winners[id]))
        .collect()
}

fn never_wins(
    tokens: &Tokens,
    rules: &[Rule],
    loser: RuleId,
    winners: &BTreeSet<RuleId>,
) -> Diagnostic {
    let name = |rule: RuleId| match &tokens.list[rules[rule].token] {
        token if token.name.is_none() && token.literal.is_none() => "a `skip` pattern".to_owned(),
        _ => format!("token `{}`", tokens.symbol(rules[rule].token)),
    };
    let is_literal =
        |rule: RuleId| matches!(rules[rule].source(tokens).pattern, Pattern::Literal(_));
    let span = rules[loser].source(tokens).span;
    let Some(&winner) = winners.last() else {
        return Diagnostic::error(span, format!("{} matches no text at all", name(loser)))
            .help("look for a character class that leaves out every character");
    };
    let mut names: Vec<String> = winners.iter().take(3).map(|&rule| name(rule)).collect();
    if winners.len() > 3 {
        names.push("another token".to_owned());
    }
    let help = if is_literal(loser) {
        "keep one of the two, and use it in both places"
    } else if is_literal(winner) {
        "a literal beats a pattern of the same length: remove the pattern, or make it a rule"
    } else {
        "of two patterns that match the same text the earlier wins: declare this one first, or remove it"
    };
    let (loser, names) = (name(loser), names.join(" or "));
    Diagnostic::error(span, format!("{loser} can never win: all that it matches goes to {names}"))
        .related(rules[winner].source(tokens).span, format!("{} hides {loser}", name(winner)))
        .help(help)
}

fn too_many_states(matcher: &Matcher) -> Diagnostic {
    let message =
        format!("this pattern takes the lexer past its limit of {MAX_STATES} automaton states");
    Diagnostic::error(matcher.span, message).help(
        "counted repetitions multiply states, above all after a loop over the same characters: \
         match with `*` or `+`, and check the length in a block",
    )
}

fn too_many_literals(matcher: &Matcher) -> Diagnostic {
    let message =
        format!("the literals take the lexer past its limit of {MAX_LITERAL_BYTES} bytes");
    Diagnostic::error(matcher.span, message)
        .help("match long or numerous texts with a pattern, and tell them apart in a block")
}
