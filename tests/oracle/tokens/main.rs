//! Random sets of tokens go through the macro, and are compared with the engine of the `regex`
//! crate under the rule of the longest match.
//!
//! Each seed is a test. The build script writes the grammars, and says how to get more.

#![allow(dead_code)]

mod lexicon;
#[path = "../../../ll1-grammar/tests/oracle/random.rs"]
mod random;
#[path = "../sound.rs"]
mod sound;

use std::ops::Range;

use lexicon::{Lexicon, Shape, Switch};
use random::Random;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson;
use regex_automata::util::syntax;
use regex_automata::{Anchored, Input, MatchKind};

/// A token's index and its span.
type Cut = (usize, Range<usize>);

/// What the generated parsers make of a text.
struct Outcome {
    plain: Result<Vec<Cut>, ll1::Error>,
    /// The name and span of each leaf of the tree.
    leaves: Vec<(&'static str, Range<usize>)>,
    errors: Vec<ll1::Error>,
}

macro_rules! case {
    ($name:ident $seed:literal $($grammar:tt)*) => {
        #[test]
        fn $name() {
            ll1::grammar! { $($grammar)* }

            check($seed, &|text| {
                let (tree, errors) = lexer::Parser::new(text.as_ref()).tree_all();
                let leaves = tree.tokens().map(|leaf| (leaf.name(), leaf.span())).collect();
                Outcome { plain: lexer::parse_all(text.as_ref()), leaves, errors }
            });
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/tokens.rs"));

#[allow(clippy::ptr_arg)]
fn check(seed: u64, parse: &dyn Fn(&String) -> Outcome) {
    let (lexicon, random) = (lexicon::grow(seed), &mut Random(seed));
    let mut reference = Reference::new(&lexicon);
    for round in 0..300 {
        let text = text(&lexicon, 1 + round / 30, random);
        let context = format!("on {text:?} with\n{lexicon}");
        let (Outcome { plain, leaves, errors }, (cuts, stop)) =
            (parse(&text), reference.cut(&text));
        let failure = |error: &ll1::Error| error.span().start;
        let seen = cuts.iter().filter(|cut| !lexicon.tokens[cut.0].skip).cloned();
        assert_eq!(errors.first().map(failure), plain.as_ref().err().map(failure), "{context}");
        match stop {
            Stop::End => assert_eq!(plain.ok(), Some(seen.collect()), "{context}"),
            Stop::At(at) => assert_eq!(errors.first().map(failure), Some(at), "{context}"),
            Stop::InMode => assert!(plain.is_err(), "{context}"),
        }
        let name = |index: usize| {
            if lexicon.tokens[index].skip { "skipped".to_owned() } else { format!("T{index}") }
        };
        let wanted: Vec<_> = cuts.into_iter().map(|(index, span)| (name(index), span)).collect();
        let found = leaves.iter().map(|(name, span)| (name.to_string(), span.clone()));
        assert_eq!(found.take(wanted.len()).collect::<Vec<_>>(), wanted, "{context}");
        assert_eq!(leaves.last().map_or(0, |leaf| leaf.1.end), text.len(), "{context}");
    }
}

/// Samples of tokens, some of them cut short.
fn text(lexicon: &Lexicon, samples: usize, random: &mut Random) -> String {
    let mut text = String::new();
    for _ in 0..samples {
        text += &lexicon.tokens[random.below(lexicon.tokens.len())].shape.sample(random);
        if random.once_in(12) {
            text.pop();
        }
    }
    text
}

/// Why cutting ended.
enum Stop {
    End,
    /// There is no token here, or one that pops the outermost mode.
    At(usize),
    InMode,
}

struct Reference<'a> {
    lexicon: &'a Lexicon,
    /// An engine for each token that is a pattern.
    engines: Vec<Option<(DFA, Cache)>>,
}

impl<'a> Reference<'a> {
    fn new(lexicon: &'a Lexicon) -> Self {
        let engine = |token: &lexicon::Token| {
            let Shape::Pattern(pieces) = &token.shape else { return None };
            let dfa = DFA::builder()
                .configure(DFA::config().match_kind(MatchKind::All))
                .syntax(syntax::Config::new().unicode(!lexicon.bytes).utf8(!lexicon.bytes))
                .thompson(thompson::Config::new().utf8(!lexicon.bytes))
                .build(&lexicon::pattern(pieces))
                .unwrap();
            let cache = dfa.create_cache();
            Some((dfa, cache))
        };
        Reference { lexicon, engines: lexicon.tokens.iter().map(engine).collect() }
    }

    fn cut(&mut self, text: &str) -> (Vec<Cut>, Stop) {
        let (tokens, mut cuts, mut modes, mut at) = (&self.lexicon.tokens, vec![], vec![false], 0);
        while at < text.len() {
            let matches = (0..tokens.len()).rev().filter_map(|index| {
                let is_literal = matches!(tokens[index].shape, Shape::Literal(_));
                let length = self.length(index, &text.as_bytes()[at..])?;
                (modes.last() == Some(&tokens[index].inner)).then_some((length, is_literal, index))
            });
            let Some((length, _, index)) = matches.max_by_key(|found| (found.0, found.1)) else {
                return (cuts, Stop::At(at));
            };
            match tokens[index].switch {
                Some(Switch::Push { inner }) => modes.push(inner),
                Some(Switch::Pop) if modes.len() == 1 => return (cuts, Stop::At(at)),
                Some(Switch::Pop) => drop(modes.pop()),
                None => {}
            }
            cuts.push((index, at..at + length));
            at += length;
        }
        (cuts, if modes.len() == 1 { Stop::End } else { Stop::InMode })
    }

    /// The length of a token's match at the start of `rest`.
    fn length(&mut self, index: usize, rest: &[u8]) -> Option<usize> {
        match &self.lexicon.tokens[index].shape {
            Shape::Literal(text) => {
                let (text, start) = (text.as_bytes(), rest.get(..text.len())?);
                let alike = self.lexicon.ignore_case && start.eq_ignore_ascii_case(text);
                (alike || start == text).then_some(text.len())
            }
            Shape::Pattern(pieces) => {
                let (dfa, cache) = self.engines[index].as_mut()?;
                let is_lazy = lexicon::pattern(pieces).contains(")*?");
                let input = Input::new(rest).anchored(Anchored::Yes).earliest(is_lazy);
                dfa.try_search_fwd(cache, &input).unwrap().map(|found| found.offset())
            }
        }
    }
}
