//! Generates the LALRPOP contestant, a copy of the Lua grammar that does not recover, and a copy of
//! the manual's recipe for records.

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

    let page = "../docs/streaming.md";
    println!("cargo::rerun-if-changed={page}");
    let text = fs::read_to_string(page).expect("the manual is in the checkout");
    let listing = text.split("```").find(|part| part.contains("fn for_each_record"));
    let recipe = listing.and_then(|it| it.strip_prefix("rust")).expect("it has the recipe");
    fs::write(Path::new(&out).join("records.rs"), recipe).expect("OUT_DIR is writable");
}
