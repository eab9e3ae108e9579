//! Makes a text for a token, and cuts a text as a parser would.

use std::collections::VecDeque;

use crate::lexer::{Automaton, ClassId, Rule, StateId};
use crate::tokens::{ModeId, TokenId, Tokens};

/// One token or skip of a text.
pub struct Cut<'a> {
    pub rule: &'a Rule,
    /// The rule's own token, or one of its keywords.
    pub token: TokenId,
    pub length: usize,
}

/// The texts of one lexer.
pub struct Sampler<'a> {
    pub tokens: &'a Tokens,
    pub automaton: &'a Automaton,
}

impl<'a> Sampler<'a> {
    /// A short and readable text of `token`, unless it has no text.
    pub fn text(&self, token: TokenId) -> Option<Vec<u8>> {
        let Automaton { states, rules, alphabet, .. } = self.automaton;
        if let Some(text) = &self.tokens.list[token].literal {
            return Some(text.clone());
        }
        let readable =
            ('a'..='z').chain('1'..='9').chain('A'..='Z').chain('!'..='~').chain([' ', '\n']);
        let mut units: Vec<(ClassId, u32)> = Vec::new();
        for unit in
            readable.map(u32::from).chain(alphabet.stretches.iter().map(|stretch| stretch.0))
        {
            let class = alphabet.class(unit);
            if char::from_u32(unit).is_some() && units.iter().all(|known| known.0 != class) {
                units.push((class, unit));
            }
        }
        let starts =
            rules.iter().filter(|rule| rule.token == token).map(|rule| (rule.start, Vec::new()));
        let (mut todo, mut seen) = (VecDeque::from_iter(starts), vec![false; states.len()]);
        while let Some((state, text)) = todo.pop_front() {
            if states[state].accept.is_some_and(|rule| self.token(&rules[rule], &text) == token) {
                return Some(text);
            }
            for &(class, unit) in &units {
                let Some(next) = states[state].next(class).filter(|&next| !seen[next]) else {
                    continue;
                };
                let bytes = match char::from_u32(unit) {
                    Some(c) if !self.tokens.bytes => c.to_string().into_bytes(),
                    _ => vec![unit as u8],
                };
                let longer = [&text[..], &bytes].concat();
                // A keyword does not use up its state, since another text may lead there.
                seen[next] = states[next]
                    .accept
                    .is_none_or(|rule| self.token(&rules[rule], &longer) == rules[rule].token);
                todo.push_back((next, longer));
            }
        }
        None
    }

    /// What a parser cuts from the start of `text` in `mode`, if `fits` says which tokens can come next.
    pub fn cut(
        &self,
        text: &[u8],
        mode: ModeId,
        fits: &dyn Fn(TokenId) -> bool,
    ) -> Option<Cut<'a>> {
        let rules = &self.automaton.rules;
        let mut best = self.longest(text, self.automaton.starts[mode]);
        let rank = |cut: &Cut<'_>| {
            rules.iter().position(|rule| rule.token == cut.token && rule.mode == mode)
        };
        for &(rule, start) in
            self.automaton.contextual.iter().filter(|&&(rule, _)| rules[rule].mode == mode)
        {
            let Some(own) = self.longest(text, start).filter(|_| fits(rules[rule].token)) else {
                continue;
            };
            let loses = best.as_ref().is_some_and(|other| match other.length.cmp(&own.length) {
                order if other.rule.skip => order.is_gt(),
                order => fits(other.token) && order.then(rank(&own).cmp(&rank(other))).is_gt(),
            });
            if !loses {
                best = Some(own);
            }
        }
        best
    }

    fn longest(&self, text: &[u8], mut state: StateId) -> Option<Cut<'a>> {
        let Automaton { states, rules, alphabet, .. } = self.automaton;
        let units: Vec<(u32, usize)> = match std::str::from_utf8(text) {
            Ok(text) if !self.tokens.bytes => {
                text.chars().map(|c| (c.into(), c.len_utf8())).collect()
            }
            _ => text.iter().map(|&byte| (byte.into(), 1)).collect(),
        };
        let (mut best, mut length) = (None, 0);
        for (unit, width) in units {
            let Some(next) = states[state].next(alphabet.class(unit)) else { break };
            (state, length) = (next, length + width);
            if let Some(rule) = states[state].accept.map(|rule| &rules[rule]) {
                best = Some(Cut { rule, token: self.token(rule, &text[..length]), length });
            }
        }
        best
    }

    fn token(&self, rule: &Rule, text: &[u8]) -> TokenId {
        let is_same = |word: &[u8]| {
            word == text || self.tokens.ignore_case && word.eq_ignore_ascii_case(text)
        };
        rule.keywords.iter().find(|(word, _)| is_same(word)).map_or(rule.token, |keyword| keyword.1)
    }
}
