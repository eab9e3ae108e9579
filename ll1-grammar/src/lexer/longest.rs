//! Finds one match in a short sample of text, for warnings. Real input is cut by the runtime.

use super::{Automaton, Rule, StateId};
use crate::iter::IteratorExt;
use crate::tokens::TokenId;

/// One token or skip of a text.
pub struct Cut<'a> {
    /// The rule that matched.
    pub rule: &'a Rule,
    /// The rule's own token, or one of its keywords.
    pub token: TokenId,
    /// Its length in bytes.
    pub length: usize,
}

impl Automaton {
    /// The longest match at the start of `text`, from `state`.
    pub fn longest(&self, text: &[u8], mut state: StateId) -> Option<Cut<'_>> {
        let units: Vec<(u32, usize)> = match std::str::from_utf8(text) {
            Ok(text) if !self.bytes => text.chars().map(|c| (c.into(), c.len_utf8())).collect_vec(),
            _ => text.iter().map(|&byte| (byte.into(), 1)).collect_vec(),
        };
        let (mut best, mut length) = (None, 0);
        for (unit, width) in units {
            let Some(next) = self.states[state].next(self.alphabet.class(unit)) else { break };
            (state, length) = (next, length + width);
            if let Some(rule) = self.states[state].accept.map(|rule| &self.rules[rule]) {
                best = Some(Cut { rule, token: self.token_of(rule, &text[..length]), length });
            }
        }
        best
    }

    /// The token that `text` is once `rule` has matched it, which may be a keyword.
    pub fn token_of(&self, rule: &Rule, text: &[u8]) -> TokenId {
        let is_same =
            |word: &[u8]| word == text || self.ignore_case && word.eq_ignore_ascii_case(text);
        rule.keywords.iter().find(|(word, _)| is_same(word)).map_or(rule.token, |keyword| keyword.1)
    }
}
