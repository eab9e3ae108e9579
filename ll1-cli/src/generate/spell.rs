//! Text for tokens, from random walks on the lexer's automaton.

use std::collections::{HashMap, VecDeque};

use fastrand::Rng;
use ll1_grammar::lexer::{Automaton, ClassId, StateId};
use ll1_grammar::tokens::{END, MAIN, Matcher, ModeId, Pattern, TokenId, Tokens};

use crate::parse::Lexer;
use crate::source::Loaded;

/// The most steps of a walk that are left to chance. The rest take the shortest way.
const MOST_FREE_STEPS: usize = 8;

/// Tries at the text of one token.
const TRIES: usize = 20;

/// The kinds of unit from most to least readable: letters and digits, the rest of printable ASCII,
/// tabs, printable Latin, anything beyond, and control characters. Surrogates are in none.
const KINDS: [&[(u32, u32)]; 6] = [
    &[(0x30, 0x39), (0x41, 0x5a), (0x61, 0x7a)],
    &[(0x20, 0x7e)],
    &[(0x09, 0x09)],
    &[(0xc0, 0x17f)],
    &[(0xa0, 0xd7ff), (0xe000, 0x10_ffff)],
    &[(0x00, 0x9f)],
];

pub struct Speller<'a> {
    tokens: &'a Tokens,
    automaton: &'a Automaton,
    lexer: Lexer,
    /// For each class, its most readable kind of unit, and some units of that kind.
    samples: Vec<(usize, Vec<u32>)>,
    /// For each state, those with an edge to it, and the edge's class.
    before: Vec<Vec<(StateId, ClassId)>>,
    /// For each token asked for so far, what it costs to finish it from each state.
    distances: HashMap<TokenId, Vec<usize>>,
}

impl<'a> Speller<'a> {
    pub fn new(loaded: &'a Loaded, lexer: Lexer) -> Self {
        let automaton = &loaded.automaton;
        let mut before = vec![Vec::new(); automaton.states.len()];
        for (from, state) in automaton.states.iter().enumerate() {
            state.edges.iter().for_each(|&(class, to)| before[to].push((from, class)));
        }
        let tokens = &loaded.checked.model.tokens;
        Speller {
            tokens,
            automaton,
            lexer,
            samples: samples(automaton),
            before,
            distances: HashMap::new(),
        }
    }

    /// Whether the token needs no text, or has text that no scanner function lengthens.
    pub fn can_spell(&self, token: TokenId) -> bool {
        token == END
            || self.indentation_step(token).is_some()
            || self.tokens.list[token].matchers.iter().any(|matcher| matcher.scan.is_none())
    }

    /// 1 for the `INDENT` of `#[indent]`, and -1 for its `DEDENT`.
    fn indentation_step(&self, token: TokenId) -> Option<isize> {
        let line_break = self.automaton.layout.line_break?;
        [1, -1].get(token.checked_sub(line_break + 1)?).copied()
    }

    /// Text that is meant to be cut into these tokens. Only cutting it can prove that it is.
    pub fn spell(&mut self, sentence: &[TokenId], rng: &mut Rng) -> Option<Vec<u8>> {
        let (mut text, mut modes) = (Vec::new(), Vec::new());
        // The last word on this line, and the level of indentation.
        let (mut last, mut level): (Option<Vec<u8>>, usize) = (None, 0);
        for &token in sentence {
            if let Some(step) = self.indentation_step(token) {
                level = level.checked_add_signed(step)?;
                continue;
            }
            let mode = modes.last().copied().unwrap_or(MAIN);
            let matcher = self.matcher(token, mode)?;
            let word = (0..TRIES).find_map(|_| self.word(token, matcher, rng))?;
            let ends_line = self.automaton.layout.line_break == Some(token);
            match last {
                None => text.extend(b"    ".repeat(level)),
                Some(_) if ends_line => {}
                Some(last) => text.extend(self.gap(mode, &last, &word, rng)),
            }
            text.extend(&word);
            last = (!ends_line).then_some(word);
            if let Some(switch) = matcher.switch {
                switch.apply(&mut modes);
            }
        }
        Some(text)
    }

    fn matcher(&self, token: TokenId, mode: ModeId) -> Option<&'a Matcher> {
        self.tokens.list[token]
            .matchers
            .iter()
            .find(|matcher| matcher.mode == mode && matcher.scan.is_none())
    }

    /// What to put between two words: a space if the mode skips one, else other skipped text if they
    /// would run together.
    fn gap(&mut self, mode: ModeId, left: &[u8], right: &[u8], rng: &mut Rng) -> Vec<u8> {
        let automaton = self.automaton;
        let after_space =
            automaton.states[automaton.starts[mode]].next(automaton.alphabet.class(0x20));
        let rule = after_space.and_then(|state| automaton.states[state].accept);
        if rule.is_some_and(|rule| automaton.rules[rule].skip) {
            return vec![b' '];
        }
        if mode != MAIN || self.lexer.first_end(&[left, right].concat()) == left.len() {
            return Vec::new();
        }
        let skips = (0..self.tokens.list.len()).filter(|&token| self.tokens.list[token].skip);
        let skip = rng.choice(skips.collect::<Vec<_>>());
        skip.and_then(|token| self.word(token, self.matcher(token, mode)?, rng)).unwrap_or_default()
    }

    /// Text that `matcher` matches, unless the try comes out as a keyword.
    fn word(&mut self, token: TokenId, matcher: &Matcher, rng: &mut Rng) -> Option<Vec<u8>> {
        if let Pattern::Literal(text) = &matcher.pattern {
            return Some(text.clone());
        }
        if !self.distances.contains_key(&token) {
            self.distances.insert(token, self.measure(token));
        }
        let (automaton, distances) = (self.automaton, &self.distances[&token]);
        // A contextual token has a first state of its own.
        let own_start = automaton.contextual.iter().find(|&&(rule, _)| {
            (automaton.rules[rule].token, automaton.rules[rule].mode) == (token, matcher.mode)
        });
        let (mut state, mut text) =
            (own_start.map_or(automaton.starts[matcher.mode], |one| one.1), Vec::new());
        let mut free = rng.usize(1..=MOST_FREE_STEPS);
        loop {
            let total =
                |&(class, to): &(ClassId, StateId)| distances[to].saturating_add(self.price(class));
            let edges =
                automaton.states[state].edges.iter().filter(|edge| total(edge) != usize::MAX);
            // Chance picks only among readable units, and never a way that needs others.
            let is_near = |edge: &&(ClassId, StateId)| {
                total(edge) < distances[state].saturating_add(UNREADABLE)
            };
            let mut ways: Vec<_> = edges.filter(is_near).collect();
            if free == 0 || distances[state] >= UNREADABLE && rng.bool() {
                ways.retain(|edge| total(edge) == distances[state]);
            }
            free = free.saturating_sub(1);
            // A class weighs as much as it has units, up to a point, so that names are mostly letters.
            let weight = |class: ClassId| self.samples[class].1.len().min(10);
            let weighted = ways.iter().flat_map(|&&edge| std::iter::repeat_n(edge, weight(edge.0)));
            let Some((class, next)) = rng.choice(weighted.collect::<Vec<_>>()) else { break };
            let unit = *rng.choice(&self.samples[class].1)?;
            if automaton.bytes {
                text.push(u8::try_from(unit).ok()?);
            } else {
                text.extend(char::from_u32(unit)?.encode_utf8(&mut [0; 4]).bytes());
            }
            state = next;
        }
        let rule = &automaton.rules[automaton.states[state].accept?];
        let is_keyword = rule.keywords.iter().any(|(word, _)| word.eq_ignore_ascii_case(&text));
        (rule.token == token && !is_keyword).then_some(text)
    }

    fn price(&self, class: ClassId) -> usize {
        match self.samples[class].0 {
            0 | 1 => 1,
            kind if kind < KINDS.len() => kind * UNREADABLE,
            _ => usize::MAX,
        }
    }

    /// What it costs to finish `token` from each state.
    fn measure(&self, token: TokenId) -> Vec<usize> {
        let Automaton { states, rules, .. } = self.automaton;
        let accepts = |&state: &StateId| {
            states[state]
                .accept
                .is_some_and(|rule| rules[rule].token == token && !rules[rule].scans)
        };
        let mut todo: VecDeque<StateId> = (0..states.len()).filter(accepts).collect();
        let mut distances = vec![usize::MAX; states.len()];
        todo.iter().for_each(|&state| distances[state] = 0);
        while let Some(state) = todo.pop_front() {
            for &(from, class) in &self.before[state] {
                let distance = distances[state].saturating_add(self.price(class));
                if distance < distances[from] {
                    distances[from] = distance;
                    todo.push_back(from);
                }
            }
        }
        distances
    }
}

/// What a unit outside printable ASCII costs, where one inside costs 1.
const UNREADABLE: usize = 1_000;

fn samples(automaton: &Automaton) -> Vec<(usize, Vec<u32>)> {
    const MOST_FROM_A_STRETCH: usize = 64;
    let stretches = &automaton.alphabet.stretches;
    let classes = stretches.iter().map(|&(_, class)| class + 1).max().unwrap_or(0);
    let mut samples = vec![(KINDS.len(), Vec::new()); classes];
    let end = if automaton.bytes { 0x100 } else { u32::from(char::MAX) + 1 };
    for (kind, ranges) in KINDS.iter().enumerate() {
        for (index, &(start, class)) in stretches.iter().enumerate() {
            let stop = stretches.get(index + 1).map_or(end, |next| next.0);
            let units =
                ranges.iter().flat_map(|&(first, last)| first.max(start)..stop.min(last + 1));
            let units: Vec<u32> = units.take(MOST_FROM_A_STRETCH).collect();
            if !units.is_empty() && samples[class].0 >= kind {
                samples[class].0 = kind;
                samples[class].1.extend(units);
            }
        }
    }
    samples
}
