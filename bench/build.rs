//! Generates the LALRPOP contestant, and a copy of the Lua grammar that does not recover.

use std::path::Path;
use std::{env, fs};

fn main() {
    println!("cargo::rerun-if-changed=src/json/lalrpop_grammar.lalrpop");
    #[cfg(feature = "all-peers")]
    lalrpop::process_src().expect("the LALRPOP grammar is valid");

    let example = "../examples/lua/grammar.rs";
    println!("cargo::rerun-if-changed={example}");
    let source = fs::read_to_string(example).expect("the Lua example is in the checkout");
    let (_, grammar) = source.split_once("use ast::*;").expect("it imports its tree");
    let marks = ["#[recover]", "#[tree]", "#[fallback(", "#[inline]"];
    let is_kept = |line: &&str| !marks.iter().any(|mark| line.trim_start().starts_with(mark));
    let plain = Vec::from_iter(grammar.lines().filter(is_kept)).join("\n");
    let out = env::var_os("OUT_DIR").expect("cargo sets it");
    fs::write(Path::new(&out).join("plain_lua.rs"), plain).expect("OUT_DIR is writable");
}
