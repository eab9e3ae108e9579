//! The `lua` example, in all modes.

#![no_main]

#[allow(dead_code)]
#[path = "../../examples/lua/grammar.rs"]
mod grammar;

use grammar::lua;

libfuzzer_sys::fuzz_target!(|source: &[u8]| {
    ll1_fuzz::check_parser!(lua, source, parse_chunk, recover_chunk, tree_chunk);
});
