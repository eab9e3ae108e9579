//! Grammars that `include` rules from other files.

use crate::{check, scratch};

/// Writes a crate, and gives the path of its last file.
fn package(files: &[(&str, &str)]) -> String {
    let manifest = scratch("Cargo.toml", "");
    let paths = files.iter().map(|(name, text)| {
        let path = std::path::Path::new(&manifest).with_file_name(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, text).unwrap();
        path.to_str().unwrap().to_owned()
    });
    paths.collect::<Vec<_>>().pop().unwrap()
}

#[test]
fn an_include_is_followed_through_modules_and_imports() {
    let grammar = package(&[
        (
            "src/lib.rs",
            r#"mod sql; #[path = "../other/place.rs"] mod lexical; pub(crate) use lexical::inner::*;
               #[cfg(off)] mod decoy { ll1::rules! { rules tokens; } }"#,
        ),
        (
            "other/place.rs",
            r#"pub mod inner { ll1::rules! { pub(crate) rules tokens; skip " "; token N = r"[0-9]+"; } }"#,
        ),
        ("src/sql/mod.rs", "mod parts; mod select;"),
        ("src/sql/parts.rs", "pub mod sums; use super::select;"),
        (
            "src/sql/parts/sums.rs",
            r#"ll1::rules! { pub(crate) rules sums; include crate::tokens; rule sum = N ++ "+"; rule idle = "?"; }"#,
        ),
        (
            "src/sql/select.rs",
            r#"use super::parts::{self as all};
               mod deep {
                   use super::all::sums::sums as terms;
                   ll1::grammar! { grammar g; include terms; include crate::tokens; pub rule s = "select" sum; }
               }"#,
        ),
    ]);
    assert_eq!(check(&["check", &grammar], 0, &[]).err, "");
    check(&["parse", &grammar, "--text", "select 1 + 2"], 0, &["sum\n N `1`\n +\n N `2`"]);
    check(&["expand", &grammar], 0, &["fn parse_sum"]);
}

#[test]
fn errors_point_into_the_included_file() {
    let grammar = package(&[
        ("src/common.rs", "ll1::rules! {\r\n  pub rules common;\r\n  rule t = \"a\" | u;\r\n}"),
        (
            "src/main.rs",
            r#"mod common; ll1::grammar! { grammar g; include common::common; pub rule s = t; }"#,
        ),
    ]);
    check(&["check", &grammar], 1, &["unknown rule or token `u`", "common.rs:3:18"]);
    let common = grammar.replace("main.rs", "common.rs");
    check(&["check", &common], 2, &["it holds only `rules!`"]);
}

#[test]
fn rules_that_cannot_be_found_are_named() {
    let grammar = package(&[(
        "src/lib.rs",
        r#"use self::a as b; use self::b as a; use self::*; mod gone; #[path = "lib.rs"] mod again;
           ll1::grammar! { grammar g; include a; include gone::tokens; pub rule s = T; }"#,
    )]);
    let output = check(&["check", &grammar], 1, &["the rules `a`", "the rules `gone::tokens`"]);
    assert!(!output.out.contains("unknown rule") && !output.err.contains("unknown rule"));
}

#[test]
fn a_dollar_outside_a_macro_gets_help() {
    let grammar = scratch("g.rs", r#"grammar! { grammar g; pub rule s = $("a"); }"#);
    check(&["check", &grammar], 1, &["a token's value is its text already"]);
}
