//! Writes the random grammars that the test compiles.
//!
//! `LL1_ORDER_SEED` is the first seed, and `LL1_ORDER_COUNT` how many grammars follow.

#![allow(dead_code)]

mod grammar;
mod grow;
#[path = "../../ll1-grammar/tests/oracle/random.rs"]
mod random;

use std::path::Path;
use std::{env, fs};

fn main() {
    let [first, count] =
        [("LL1_ORDER_SEED", 0), ("LL1_ORDER_COUNT", 200)].map(|(name, default)| {
            println!("cargo::rerun-if-env-changed={name}");
            env::var(name).map_or(default, |text| text.parse().expect("a whole number"))
        });
    let case = |seed: u64| format!("case! {{ seed_{seed} {seed}\n{}}}\n", grow::grow(seed));
    let folder = env::var_os("OUT_DIR").expect("cargo sets it");
    let cases: String = (first..first + count).map(case).collect();
    fs::write(Path::new(&folder).join("order.rs"), cases).expect("the build folder is writable");
}
