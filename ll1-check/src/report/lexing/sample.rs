//! Makes a text for a token, and cuts a text as a parser would.

use std::collections::VecDeque;

use ll1_grammar::lexer::{Automaton, ClassId, Cut};
use ll1_grammar::tokens::{ModeId, TokenId, Tokens};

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
            if states[state]
                .accept
                .is_some_and(|rule| self.automaton.token_of(&rules[rule], &text) == token)
            {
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
                seen[next] = states[next].accept.is_none_or(|rule| {
                    self.automaton.token_of(&rules[rule], &longer) == rules[rule].token
                });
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
        let mut best = self.automaton.longest(text, self.automaton.starts[mode]);
        let rank = |cut: &Cut<'_>| {
            rules.iter().position(|rule| rule.token == cut.token && rule.mode == mode)
        };
        for &(rule, start) in
            self.automaton.contextual.iter().filter(|&&(rule, _)| rules[rule].mode == mode)
        {
            let Some(own) = self.automaton.longest(text, start).filter(|_| fits(rules[rule].token))
            else {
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
}
