//! Random sets of tokens go through the macro, and are compared with the engine of the `regex`
//! crate under the rule of the longest match.
//!
//! Each seed is a test. The build script writes the grammars, and says how to get more.

#![allow(dead_code)]

#[path = "../command.rs"]
mod command;
mod contexts;
mod contextual;
#[path = "../../../ll1-check/tests/oracle/earley.rs"]
mod earley;
#[path = "../rules/grammar.rs"]
mod grammar;
#[path = "../rules/grow.rs"]
mod grow;
mod indentation;
#[path = "../rules/inputs.rs"]
mod inputs;
mod lexicon;
#[path = "../rules/meaning.rs"]
mod meaning;
#[path = "../../../ll1-check/tests/oracle/random.rs"]
mod random;
mod reference;
#[path = "../sound.rs"]
mod sound;

use std::ops::Range;

use lexicon::Lexicon;
use random::Random;
use reference::{Cut, Reference, Stop};

/// What the generated parsers make of a text.
struct Outcome {
    /// The tokens that the plain parser took, and its verdict.
    taken: Vec<Cut>,
    plain: Result<(), ll1::Error>,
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
                let mut taken = Vec::new();
                let plain = lexer::parse_all(text.as_ref(), &mut taken);
                let (tree, errors) = lexer::Parser::new(text.as_ref(), &mut taken).tree_all();
                let leaves = tree.tokens().map(|leaf| (leaf.name(), leaf.span())).collect();
                Outcome { taken, plain, leaves, errors }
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
        let (Outcome { taken, plain, leaves, errors }, (cuts, stop)) =
            (parse(&text), reference.cut(&text));
        let failure = |error: &ll1::Error| error.span().start;
        let seen = cuts.iter().filter(|cut| !lexicon.tokens[cut.0].skip).cloned();
        assert_eq!(errors.first().map(failure), plain.as_ref().err().map(failure), "{context}");
        assert_eq!(taken, seen.collect::<Vec<_>>(), "{context}");
        match stop {
            Stop::End => assert_eq!(plain, Ok(()), "{context}"),
            Stop::At(at) => assert_eq!(errors.first().map(failure), Some(at), "{context}"),
            Stop::InMode => assert!(plain.is_err(), "{context}"),
        }
        let wanted: Vec<_> =
            cuts.into_iter().map(|(index, span)| (lexicon.name(index), span)).collect();
        let found = leaves.iter().map(|(name, span)| (name.to_string(), span.clone()));
        // A repair may change the tokens before an error.
        if errors.is_empty() {
            assert_eq!(found.collect::<Vec<_>>(), wanted, "{context}");
        }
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
