//! Runs the automaton directly, for tools and tests.

use std::collections::HashSet;
use std::ops::Range;

use super::{Automaton, Rule, StateId};
use crate::tokens::{END, MAIN, ModeId, TokenId};

const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// A stretch of text that is one token, or none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    /// The token, or `None` for text that is no token. A byte-order mark is a skipped [`END`].
    pub token: Option<TokenId>,
    /// Whether the parser never sees it.
    pub skip: bool,
    /// Its bytes.
    pub span: Range<usize>,
}

impl Automaton {
    /// Cuts `text` into pieces that add up to it, in linear time. Scanner functions are not run,
    /// contextual tokens are not tried, and `#[indent]` and `#[brackets]` have no effect.
    ///
    /// A `#[pop]` in the outer mode is no token, and a mode left open adds an empty piece that is
    /// no token.
    pub fn cut(&self, text: &[u8]) -> Vec<Piece> {
        let mut pieces: Vec<Piece> = Vec::new();
        let mut modes: Vec<ModeId> = Vec::new();
        let mut dead_ends = HashSet::new();
        let mut start = 0;
        while start < text.len() {
            let mode = modes.last().copied().unwrap_or(MAIN);
            let at_start = matches!(pieces[..], [] | [Piece { token: Some(END), .. }]);
            let preamble = self.preamble.filter(|_| at_start);
            let found = preamble
                .and_then(|state| self.longest(text, start, state, &mut dead_ends).ok())
                .map_or_else(|| self.longest(text, start, self.starts[mode], &mut dead_ends), Ok);
            let (token, skip, end) = match found {
                Ok((rule, end)) => {
                    let valid = rule.switch.is_none_or(|switch| switch.apply(&mut modes));
                    (valid.then(|| self.token(rule, &text[start..end])), valid && rule.skip, end)
                }
                Err(_) if start == 0 && text.starts_with(BYTE_ORDER_MARK) => {
                    (Some(END), true, BYTE_ORDER_MARK.len())
                }
                Err(stopped) => {
                    let width = self.unit(&text[start..]).map_or(1, |(_, width)| width);
                    (None, false, stopped.max(start + width))
                }
            };
            match pieces.last_mut() {
                Some(last) if last.token.is_none() && token.is_none() => last.span.end = end,
                _ => pieces.push(Piece { token, skip, span: start..end }),
            }
            start = end;
        }
        if modes.iter().any(|mode| !self.may_end.contains(mode)) {
            pieces.push(Piece { token: None, skip: false, span: start..start });
        }
        pieces
    }

    /// The longest match and its end, or else where the automaton stopped. `dead_ends` holds the
    /// states and places from which earlier calls found no further match.
    fn longest(
        &self,
        text: &[u8],
        mut at: usize,
        mut state: StateId,
        dead_ends: &mut HashSet<(StateId, usize)>,
    ) -> Result<(&Rule, usize), usize> {
        let mut best = None;
        let mut overshoot = Vec::new();
        while let Some((unit, width)) = self.unit(&text[at..]) {
            let Some(next) = self.states[state].next(self.alphabet.class(unit)) else { break };
            (state, at) = (next, at + width);
            if let Some(rule) = self.states[state].accept {
                best = Some((&self.rules[rule], at));
                overshoot.clear();
            } else if best.is_some() && at % 64 < width {
                if dead_ends.contains(&(state, at)) {
                    break;
                }
                overshoot.push((state, at));
            }
        }
        dead_ends.extend(overshoot);
        best.ok_or(at)
    }

    /// The first unit of `text` and its width in bytes.
    fn unit(&self, text: &[u8]) -> Option<(u32, usize)> {
        let first = *text.first()?;
        if self.bytes || first.is_ascii() {
            return Some((first.into(), 1));
        }
        let c = text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next()?;
        Some((c.into(), c.len_utf8()))
    }

    fn token(&self, rule: &Rule, text: &[u8]) -> TokenId {
        let same =
            |word: &[u8]| word == text || self.ignore_case && word.eq_ignore_ascii_case(text);
        rule.keywords.iter().find(|(word, _)| same(word)).map_or(rule.token, |(_, token)| *token)
    }
}
