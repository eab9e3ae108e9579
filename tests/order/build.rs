//! Writes the random grammars that the tests compile.
//!
//! `LL1_ORDER_SEED` is the first seed, and `LL1_ORDER_COUNT` how many grammars follow. The
//! first quarter of them are also tried with views.

#![allow(dead_code)]

mod grammar;
mod grow;
mod parts;
#[path = "../../ll1-check/tests/oracle/random.rs"]
mod random;

use std::path::Path;
use std::{env, fs};

fn main() {
    let [first, count] = [("LL1_ORDER_SEED", 0), ("LL1_ORDER_COUNT", 40)].map(|(name, default)| {
        println!("cargo::rerun-if-env-changed={name}");
        env::var(name).map_or(default, |text| text.parse().expect("a whole number"))
    });
    let (mut order, mut views) = (String::new(), String::new());
    for seed in first..first + count {
        let grammar = grow::grow(seed);
        order += &format!("case! {{ seed_{seed} {seed}\n{grammar}}}\n");
        if seed < first + count / 4 {
            let text = parts::text(&parts::without_code(grammar));
            views += &format!("case! {{ seed_{seed} {seed}\n{text}}}\n");
        }
    }
    let folder = env::var_os("OUT_DIR").expect("cargo sets it");
    for (name, text) in [("order.rs", order), ("views.rs", views)] {
        fs::write(Path::new(&folder).join(name), text).expect("the build folder is writable");
    }
}
