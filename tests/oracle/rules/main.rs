//! Random grammars go through the macro, and are compared with Earley's parser.
//!
//! Each seed is a test. The build script writes the grammars, and says how to get more.

#![allow(dead_code)]

#[path = "../command.rs"]
mod command;
#[path = "../../../ll1-check/tests/oracle/earley.rs"]
mod earley;
mod grammar;
mod grow;
mod inputs;
mod judge;
mod meaning;
#[path = "../../../ll1-check/tests/oracle/random.rs"]
mod random;
#[path = "../sound.rs"]
mod sound;
mod words;

macro_rules! case {
    ($name:ident $seed:literal [$($recover:ident)?] [$($tree:ident)?] [$($partial:ident)?] $($grammar:tt)*) => {
        #[test]
        fn $name() {
            $($grammar)*

            let parse = |text: &str, depth| {
                let start = || parser::Parser::new(text).max_depth(depth);
                judge::Outcome {
                    plain: start().parse_r0().map(|value| value.words()),
                    accepted: start().accept_r0().map(|value| value.words()),
                    partial: case!(start $($partial)?),
                    recovered: case!(start $($recover)?),
                    tree: case!(start $($tree)?),
                }
            };
            judge::check($seed, &parse);
            let error = |text: &str, depth| parser::Parser::new(text).max_depth(depth).parse_r0().err();
            command::compare(stringify!($name), stringify!($($grammar)*), &inputs::texts($seed), &error);
        }
    };
    ($start:ident) => { None };
    ($start:ident partial) => { Some($start().partial_r0().map(|(value, end)| (value.words(), end))) };
    ($start:ident recover) => {{
        let (value, errors) = $start().recover_r0();
        Some((value.map(|value| value.words()), errors))
    }};
    ($start:ident tree) => {{
        let (tree, errors) = $start().tree_r0();
        let text = tree.tokens().map(|token| token.text()).collect();
        Some(judge::Built { outline: outline(tree.root()), text, errors })
    }};
}

use words::*;

include!(concat!(env!("OUT_DIR"), "/rules.rs"));
