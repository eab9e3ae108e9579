//! Rewrites must not show: random grammars go through the macro, and their values, spans, and order
//! of blocks and drops are compared with those of plain recursive descent on the rules as written.
//!
//! Each seed is a test. The build script writes the grammars, and says how to get more.

#![allow(dead_code, clippy::possible_missing_else)]

mod grammar;
mod grow;
mod interpret;
mod log;
#[path = "../../ll1-check/tests/oracle/random.rs"]
mod random;

use interpret::Derivation;
use log::*;

macro_rules! case {
    ($name:ident $seed:literal $($grammar:tt)*) => {
        #[test]
        fn $name() {
            ll1::grammar! { $($grammar)* }
            check($seed, &|text| see(&parser::parse_r0(text).map_err(|error| error.span())));
        }
    };
}

/// Runs `parse` on sentences of the grammar for `seed`: to the end, and with each early block failing.
fn check(seed: u64, parse: &dyn Fn(&str)) {
    let (grammar, mut random) = (grow::grow(seed), random::Random(seed));
    let mut derivations: Vec<_> =
        (0..150).filter_map(|_| Derivation::new(&grammar, &mut random)).collect();
    derivations.sort_by_key(|derivation| derivation.tokens.len());
    assert!(derivations.len() >= 20, "too few sentences of\n{grammar}");
    for derivation in derivations {
        let text = derivation.tokens.iter().map(char::to_string).collect::<Vec<_>>().join(" ");
        for successes in [usize::MAX, 0, 1, 2, 3, 5, 8] {
            let expected = record(successes, || see(&derivation.run(&grammar)));
            let found = record(successes, || parse(&text));
            assert_eq!(found, expected, "on {text:?}, with {successes} successes, in\n{grammar}");
        }
    }
}

include!(concat!(env!("OUT_DIR"), "/order.rs"));
