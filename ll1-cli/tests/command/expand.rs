//! `expand`. `.ci/expand` builds and runs its output.

use crate::{CALC, SEVERAL, check, scratch, textbook};

#[path = "../grammars/hygiene.rs"]
mod hygiene;

#[test]
fn the_module_names_only_the_runtime() {
    hygiene::check();
    let module =
        check(&["expand", CALC], 0, &["ll1-runtime = \"=", "mod calc", "::ll1_runtime::private"])
            .out;
    assert!(!module.contains("__private"));
    check(&["expand", &textbook("expr")], 0, &["pub mod expr", "fn parse_E_prime"]);
    let one = check(&["expand", SEVERAL, "--grammar", "outside"], 0, &["mod outside"]).out;
    assert_eq!(one.matches("#[rustfmt::skip]").count(), 1);
}

#[test]
fn check_compares_a_file_with_the_module() {
    let module = check(&["expand", CALC], 0, &[]).out;
    let current = scratch("current.rs", module.replace('\n', "\r\n"));
    assert_eq!(check(&["expand", CALC, "--check", &current], 0, &[]).out, "");
    let stale = scratch("stale.rs", module.replacen("mod calc", "mod calk", 1));
    check(&["expand", CALC, "--check", &stale], 1, &["is out of date from line"]);
    check(&["expand", CALC, "--check", "absent.rs"], 1, &["absent.rs is missing"]);
}

#[test]
fn a_grammar_that_would_not_compile_gives_no_module() {
    let output = check(&["expand", &textbook("dangling-else")], 1, &["FIRST/FOLLOW", "--to-macro"]);
    assert_eq!(output.out, "");
    check(&["expand", &textbook("dangling-else"), "--greedy"], 0, &["fn parse_S"]);
    let broken = scratch("g.rs", "grammar! { grammar g;\npub rule s = \"a\" { let = }; }");
    check(&["expand", &broken], 1, &["the Rust at line 2"]);
}
