//! A naive lexer, which tries every token with the engine of the `regex` crate.

use std::ops::Range;

use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson;
use regex_automata::util::syntax;
use regex_automata::{Anchored, Input, MatchKind};

use crate::lexicon::{self, Lexicon, Shape, Switch};

/// A token's index and its span.
pub type Cut = (usize, Range<usize>);

/// Why cutting ended.
pub enum Stop {
    End,
    /// There is no token here, or one that pops the outermost mode.
    At(usize),
    InMode,
}

pub struct Reference<'a> {
    lexicon: &'a Lexicon,
    /// An engine for each token that is a pattern.
    engines: Vec<Option<(DFA, Cache)>>,
}

impl<'a> Reference<'a> {
    pub fn new(lexicon: &'a Lexicon) -> Self {
        let engine = |token: &lexicon::Token| {
            let Shape::Pattern(pieces) = &token.shape else { return None };
            let pattern = lexicon::pattern(pieces);
            let is_lazy =
                ["*?", "+?", "??"].iter().any(|lazy| pattern.contains(&format!("){lazy}")));
            // The first is what the `regex` crate itself does. The second finds the longest match.
            let kind = if is_lazy { MatchKind::LeftmostFirst } else { MatchKind::All };
            let dfa = DFA::builder()
                .configure(DFA::config().match_kind(kind))
                .syntax(syntax::Config::new().unicode(!lexicon.bytes).utf8(!lexicon.bytes))
                .thompson(thompson::Config::new().utf8(!lexicon.bytes))
                .build(&pattern)
                .unwrap();
            let cache = dfa.create_cache();
            Some((dfa, cache))
        };
        Reference { lexicon, engines: lexicon.tokens.iter().map(engine).collect() }
    }

    /// Cuts `text` with no contextual token.
    pub fn cut(&mut self, text: &str) -> (Vec<Cut>, Stop) {
        let (tokens, mut cuts, mut modes, mut at) = (&self.lexicon.tokens, vec![], vec![false], 0);
        while at < text.len() {
            let in_mode = |index: usize| modes.last() == Some(&tokens[index].inner);
            let Some((index, length)) = self.longest(&text.as_bytes()[at..], in_mode) else {
                return (cuts, Stop::At(at));
            };
            match tokens[index].switch {
                Some(Switch::Push { inner }) => modes.push(inner),
                Some(_) if modes.len() == 1 => return (cuts, Stop::At(at)),
                Some(Switch::Pop) => drop(modes.pop()),
                Some(Switch::Replace { inner }) => *modes.last_mut().unwrap() = inner,
                None => {}
            }
            cuts.push((index, at..at + length));
            at += length;
        }
        let is_closed = modes[1..].iter().all(|&inner| inner && self.lexicon.may_end);
        (cuts, if is_closed { Stop::End } else { Stop::InMode })
    }

    /// The token at the start of `rest` and its length, given the tokens that can come next.
    pub fn in_context(
        &mut self,
        rest: &[u8],
        can_come: impl Fn(usize) -> bool,
    ) -> Option<(usize, usize)> {
        let tokens = &self.lexicon.tokens;
        let other = self.longest(rest, |index| !tokens[index].contextual);
        let is_tried = |index: usize| tokens[index].contextual && can_come(index);
        let Some(own) = self.longest(rest, is_tried) else { return other };
        match other {
            Some((skip, length)) if tokens[skip].skip && length > own.1 => other,
            Some((rival, _)) if can_come(rival) => {
                self.longest(rest, |it| it == rival || it == own.0)
            }
            _ => Some(own),
        }
    }

    /// Of the `tried` tokens, the longest, then a literal, then the earliest, with its length.
    fn longest(&mut self, rest: &[u8], tried: impl Fn(usize) -> bool) -> Option<(usize, usize)> {
        let tokens = &self.lexicon.tokens;
        let indexes = (0..tokens.len()).rev().filter(|&index| tried(index));
        let matches = indexes.filter_map(|index| Some((index, self.length(index, rest)?)));
        matches.max_by_key(|&(index, length)| {
            (length, matches!(tokens[index].shape, Shape::Literal(_)))
        })
    }

    /// The length of a token's match at the start of `rest`.
    fn length(&mut self, index: usize, rest: &[u8]) -> Option<usize> {
        match &self.lexicon.tokens[index].shape {
            Shape::Literal(text) => {
                let (text, start) = (text.as_bytes(), rest.get(..text.len())?);
                let alike = self.lexicon.ignore_case && start.eq_ignore_ascii_case(text);
                (alike || start == text).then_some(text.len())
            }
            Shape::Pattern(_) => {
                let (dfa, cache) = self.engines[index].as_mut()?;
                let input = Input::new(rest).anchored(Anchored::Yes);
                dfa.try_search_fwd(cache, &input).unwrap().map(|found| found.offset())
            }
        }
    }
}
