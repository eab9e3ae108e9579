//! The `graphql` example, in all modes.

#![no_main]

#[allow(dead_code)]
#[path = "../../examples/graphql/grammar.rs"]
mod grammar;

use grammar::graphql;

libfuzzer_sys::fuzz_target!(|text: &str| {
    ll1_fuzz::check_parser!(graphql, text, parse_document, recover_document, tree_document);
});
