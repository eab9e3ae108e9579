//! The `json` example, in all modes.

#![no_main]

#[allow(dead_code)]
#[path = "../../examples/json/grammar.rs"]
mod grammar;

use grammar::json;

libfuzzer_sys::fuzz_target!(|text: &str| {
    ll1_fuzz::check_parser!(json, text, parse_value, recover_value, tree_value);
});
