//! Writes the random grammars that the tests compile.
//!
//! `LL1_ORACLE_SEED` is the first seed, and `LL1_ORACLE_COUNT` how many grammars of each sort follow.
//! A quarter as many have contextual tokens.

#![allow(dead_code)]

#[path = "tokens/contexts.rs"]
mod contexts;
#[path = "rules/grammar.rs"]
mod grammar;
#[path = "rules/grow.rs"]
mod grow;
#[path = "tokens/lexicon.rs"]
mod lexicon;
#[path = "../../ll1-check/tests/oracle/random.rs"]
mod random;
mod sound;
#[path = "rules/spelling.rs"]
mod spelling;

use std::path::Path;
use std::{env, fs};

fn main() {
    let (first, count) = (setting("LL1_ORACLE_SEED", 0), setting("LL1_ORACLE_COUNT", 18));
    let rules = (first..first + count).map(|seed| {
        let grammar = grow::grow(seed);
        let recover = if grammar.recover { "recover" } else { "" };
        let tree = if grammar.tree { "tree" } else { "" };
        // A partial rule changes how every parser of its grammar reads tokens, so only some have one.
        let (partial, entry) =
            if seed % 2 == 0 { ("", "pub rule") } else { ("partial", "#[partial] pub rule") };
        let text = spelling::calls(&grammar, seed, |text| text.replace("pub rule", entry));
        format!("case! {{ seed_{seed} {seed} [{recover}] [{tree}] [{partial}]\n{text}}}\n")
    });
    write("rules.rs", rules.collect());
    let tokens = (first..first + count)
        .map(|seed| format!("case! {{ seed_{seed} {seed}\n{}}}\n", lexicon::grow(seed)));
    write("tokens.rs", tokens.collect());
    let contextual = (first..first + count / 4)
        .map(|seed| format!("case! {{ seed_{seed} {seed}\n{}}}\n", contexts::grow(seed)));
    write("contextual.rs", contextual.collect());
}

fn setting(name: &str, default: u64) -> u64 {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).map_or(default, |text| text.parse().expect("a whole number"))
}

fn write(name: &str, text: String) {
    let folder = env::var_os("OUT_DIR").expect("cargo sets it");
    fs::write(Path::new(&folder).join(name), text).expect("the build folder is writable");
}
