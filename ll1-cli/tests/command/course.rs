//! What a course needs, and the conventions of a command.

use std::io::Write;
use std::process::Stdio;

use crate::{CALC, LUA, check, command, json, scratch, textbook};

#[test]
fn help_speaks_the_notation_of_the_file() {
    for name in [
        "dangling-else",
        "backtrack",
        "expr-ambiguous",
        "nullable-overlap",
        "two-lookaheads",
        "equal-counts",
    ] {
        let output = check(&["check", &textbook(name)], 1, &["help"]);
        assert!(!output.out.contains("#["), "{}", output.out);
    }
    check(&["check", &textbook("dangling-else")], 1, &["pass --greedy"]);
}

#[test]
fn greedy_shows_and_runs_the_dangling_else() {
    let file = textbook("dangling-else");
    let verdict = check(&["check", &file, "--greedy"], 0, &["--greedy settles"]).out;
    assert_eq!(verdict.lines().count(), 1);
    assert_eq!(json(&["table", &file, "--greedy"])["S'"]["e"], serde_json::json!([["e", "S"]]));
    check(
        &["parse", &file, "--greedy", "--text", "ibtibtaea", "--derivation"],
        0,
        &["i b t i b t a e a"],
    );
    check(&["check", CALC, "--greedy"], 2, &["#[greedy]"]);
}

#[test]
fn a_terminal_can_have_a_pattern() {
    let file = scratch("g.bnf", "E -> T R\nR -> + T R | ε\nT -> ( E ) | <num>");
    let output =
        check(&["parse", &file, "--token", "num=[0-9]+", "--text", "(1+2)+50"], 0, &["`50`"]);
    assert_eq!(output.err, "");
    check(&["sets", &file, "--token", "nun=x"], 2, &["no terminal `nun`"]);
    check(&["sets", &file, "--token", "num=[0-9]*"], 2, &["--token num=[0-9]*", "empty"]);
    check(&["sets", &file, "--token", "num"], 2, &["NAME=PATTERN"]);
    let words = scratch("words.bnf", "S -> name | call");
    let options = ["--token", "call=sin|cos", "--token", "name=[a-z]+", "--text", "sin"];
    check(&[&["parse", &words], &options[..]].concat(), 0, &["call `sin`"]);
    check(&["parse", &file, "--start", "R", "--text", ""], 0, &[]);
}

#[test]
fn first_of_a_string_of_symbols() {
    let file = textbook("expr");
    check(&["sets", &file, "--first", "T' E'"], 0, &["FIRST(T' E') = { + * ε }"]);
    check(&["sets", &file, "--first", "T' E' )"], 0, &["= { + * ) }"]);
    assert_eq!(
        json(&["sets", &file, "--first", "ε"]),
        serde_json::json!({ "nullable": true, "first": [] })
    );
    check(&["sets", &file, "--first", "T X"], 2, &["no symbol `X`"]);
    check(&["sets", &scratch("g.bnf", "S → aS | ε"), "--first", "Sa"], 0, &["FIRST(S a) = { a }"]);
}

#[test]
fn steps_come_as_comments_before_the_result() {
    let file = scratch("g.bnf", "S -> A a | b\nA -> A c | S d | e");
    let steps = [
        "# 1. Substitute S in A\n# A → A c | A a d | b d | e\n",
        "# 2. Eliminate the immediate left recursion of A",
        "# A' → c A' | a d A' | ε",
    ];
    let with = check(&["rewrite", &file, "--left-recursion", "--steps"], 0, &steps).out;
    assert!(with.ends_with(&check(&["rewrite", &file, "--left-recursion"], 0, &[]).out));
    check(&["sets", &scratch("result.bnf", with)], 0, &["A'"]);
}

#[test]
fn a_dash_reads_the_grammar_from_standard_input() {
    let mut child =
        command(&["check", "-"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"S -> a S | b").unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, b"grammar `stdin` is LL(1)\n");
}

#[test]
fn check_takes_several_files() {
    let (good, bad) = (textbook("expr"), textbook("backtrack"));
    check(
        &["check", &good, CALC],
        0,
        &["expr.bnf: grammar `expr` is LL(1)", "grammar.rs: grammar `calc`"],
    );
    check(&["check", &bad, &good], 1, &["is not LL(1)", "is LL(1)"]);
    check(&["check", "absent.bnf", &good], 2, &["is LL(1)", "cannot read absent.bnf"]);
    assert_eq!(json(&["check", &good, &bad])["conflicts"][0]["file"], bad);
}

#[test]
fn shells_get_completions() {
    for shell in ["bash", "zsh", "fish"] {
        check(&["completions", shell], 0, &["to-macro"]);
    }
}

#[test]
fn the_page_lists_tokens_and_explains_its_rows() {
    check(
        &["doc", LUA],
        0,
        &[
            "href=\"#g0-tokens\"",
            "id=\"g0-tokens\"",
            "has a row of its own",
            "<th>stat.4<td class=\"prose\">",
        ],
    );
}

#[test]
fn an_ambiguous_input_gets_two_trees() {
    let trees = |file: &str, text: &str| {
        let output = json(&["parse", file, "--engine", "earley", "--text", text]);
        let trees = output["trees"].as_array().unwrap().clone();
        assert_eq!(output["accepted"], !trees.is_empty());
        assert!(trees.len() < 2 || trees[0] != trees[1]);
        trees.len()
    };
    let (sums, branches) = (textbook("expr-ambiguous"), textbook("dangling-else"));
    assert_eq!(["id+id*id", "(id+id)*id", "id+"].map(|text| trees(&sums, text)), [2, 1, 0]);
    assert_eq!(["ibtibtaea", "ibtaea"].map(|text| trees(&branches, text)), [2, 1]);
    assert_eq!(trees(&textbook("hidden-left-recursion"), "?"), 0);
    // Cycles and empty productions give endlessly many trees.
    assert_eq!(trees(&scratch("g.bnf", "S -> S S | a | ε"), ""), 2);
    assert_eq!(trees(&scratch("g.bnf", "S -> A A b\nA -> a | ε"), "b"), 1);
    assert_eq!(trees(&scratch("g.bnf", "S -> A A b\nA -> a | ε"), "ab"), 2);
    assert_eq!(trees(CALC, "1 - 2 - -3 * 4 ^ 5 ^ 6"), 1);
    check(
        &["parse", &sums, "--engine", "earley", "--text", "id+id+id"],
        0,
        &["One parse:", "is ambiguous"],
    );
    check(
        &["parse", &sums, "--engine", "earley", "--text", "id+id", "--max-steps", "5"],
        1,
        &["limit of 5"],
    );
}

#[test]
fn parse_prints_json() {
    let file = scratch("g.bnf", "S -> a S | ε");
    let leaf = serde_json::json!({ "token": "a", "text": "a", "start": 1, "end": 2 });
    let tree =
        serde_json::json!({ "rule": "S", "children": [leaf, { "rule": "S", "children": [] }] });
    assert_eq!(
        json(&["parse", &file, "--text", " a"]),
        serde_json::json!({ "accepted": true, "errors": [], "trees": [tree] })
    );
    let shown = json(&["parse", &file, "--text", "a", "--trace", "--derivation"]);
    assert_eq!(shown["trace"][0]["action"], "S → a S");
    assert_eq!(shown["derivations"], serde_json::json!([["S", "a S", "a"]]));
    let refused = json(&["parse", &file, "--text", "a\n b"]);
    assert_eq!((&refused["accepted"], &refused["errors"][0]["line"]), (&false.into(), &2.into()));
    let recovered = json(&["parse", &textbook("expr"), "--text", "(id", "--recover", "phrase"]);
    assert!(recovered["trees"][0].to_string().contains(r#"{"inserted":")"}"#));
}
