//! `parse`: the engines and their recovery.

use crate::{ATTRIBUTES, CALC, JSON, Output, SEVERAL, check, scratch, textbook};

#[track_caller]
fn parse(grammar: &str, text: &str, options: &str, status: i32, parts: &[&str]) -> Output {
    let arguments =
        ["parse", grammar, "--text", text].into_iter().chain(options.split_whitespace());
    check(&arguments.collect::<Vec<_>>(), status, parts)
}

fn errors(output: &Output) -> usize {
    output.err.lines().filter(|line| line.starts_with("error")).count()
}

#[test]
fn both_engines_give_the_tree_and_derivation() {
    let sums = textbook("sums");
    for engine in ["--engine table", "--engine backtrack"] {
        let tree =
            "S\n  E\n    num\n  S'\n    +\n    S\n      E\n        num\n      S'\n        ε\n";
        assert_eq!(parse(&sums, "num+num $", engine, 0, &[]).out, tree);
        let forms = "S\n⇒ E S'\n⇒ num S'\n⇒ num + S\n⇒ num + E S'\n⇒ num + num S'\n⇒ num + num\n";
        assert_eq!(parse(&sums, "num + num", &format!("{engine} --derivation"), 0, &[]).out, forms);
        parse(
            &sums,
            "( num",
            engine,
            1,
            &["expected `+` or `)`, found end of input at line 1, column 6"],
        );
        parse(&sums, "num + ?", engine, 1, &["found `?` at line 1, column 7", "no token"]);
    }
}

#[test]
fn the_trace_has_stack_input_and_action() {
    let steps = "S $ num $ S → E S'\nE S' $ num $ E → num\nnum S' $ num $ match num\nS' $ $ S' → ε\n$ $ accept\n";
    parse(&textbook("sums"), "num", "--trace", 0, &["stack input action\n", steps]);
}

#[test]
fn backtracking_shows_its_retreat() {
    for (name, text, steps) in [
        (
            "backtrack",
            "c a d",
            ["try A → a b", "fail: expected b", "A d $ a d $ backtrack, and try A → a\n"],
        ),
        (
            "two-lookaheads",
            "x a x",
            ["try A → a b", "fail: expected b", "A x $ a x $ backtrack, and try A → a\n"],
        ),
        (
            "epsilon-backtrack",
            "b a",
            ["try A → a A", "match a", "A S $ a $ backtrack, and try A → ε"],
        ),
    ] {
        parse(
            &textbook(name),
            text,
            "--engine backtrack --trace",
            0,
            &[&steps[..], &["accept"]].concat(),
        );
        parse(&textbook(name), text, "", 1, &["LL(1) conflict", "--engine backtrack"]);
    }
}

#[test]
fn backtracking_refuses_what_would_not_end() {
    let engine = "--engine backtrack";
    parse(
        &textbook("indirect-three-rules"),
        "c",
        engine,
        1,
        &["left recursion in rule `S` (S → A → B → S)"],
    );
    parse(
        &scratch("g.bnf", "S -> N S a | b\nN -> ε"),
        "b",
        engine,
        1,
        &["left recursion in rule `S`"],
    );
    let doubling = scratch("g.bnf", "S -> a S | a S | b");
    parse(
        &doubling,
        &"a".repeat(60),
        &format!("{engine} --max-steps 5000"),
        1,
        &["limit of 5000 steps"],
    );
    parse(&doubling, "b", &format!("{engine} --recover panic"), 2, &["needs the table engine"]);
}

#[test]
fn panic_mode_skips_to_follow() {
    let (file, options) = (textbook("panic-mode"), "--recover panic --trace");
    let output = parse(
        &file,
        "a a b",
        options,
        1,
        &["error: missing `b`", "match b", "finish with 1 error"],
    );
    assert_eq!(errors(&output), 1);
    let output = parse(
        &file,
        "c e a d b",
        options,
        1,
        &["skipped `e a`", "match d", "match b", "finish with 1 error"],
    );
    assert_eq!(errors(&output), 1);
    parse(
        &textbook("expr"),
        ") id * + id",
        options,
        1,
        &["skipped `)`", "popped F", "match +", "finish with 2 errors"],
    );
    parse(&textbook("expr"), "", options, 1, &["popped E", "finish with 1 error"]);
}

#[test]
fn phrase_level_recovery_edits_one_token() {
    for (text, repair) in [
        ("( id + id", "inserted `)` before end of input"),
        ("id id * id", "inserted `+` before `id`"),
        ("id ) * id", "deleted `)`"),
        ("id + ? * id", "replaced `?` with `id`"),
        ("id + ? ) ) ) + id", "skipped"),
    ] {
        parse(&textbook("expr"), text, "--recover phrase --trace", 1, &[repair, "finish with"]);
    }
    let broken = "[".to_owned() + &"1 ".repeat(500);
    assert_eq!(
        errors(&parse(JSON, &broken, "--recover phrase", 1, &["stopped after 100 errors"])),
        101
    );
}

#[test]
fn global_recovery_edits_before_the_error_shows() {
    let file = scratch("g.bnf", "S -> a x x x x | b x y y y");
    let output = parse(
        &file,
        "a x y y y",
        "--recover global",
        1,
        &["replaced `a` with `b` at line 1, column 1", "1 edit in all"],
    );
    assert_eq!(errors(&output), 1);
    parse(&file, "a x x x x", "--recover global", 0, &["S\n a"]);
    parse(&file, "a", "--recover global --max-edits 3", 1, &["limit of 3 edits"]);
    parse(JSON, "[[[[[[:::::", "--recover global --max-steps 100", 1, &["limit of 100 steps"]);
    parse(ATTRIBUTES, "a b", "--recover global", 1, &["1 edit in all"]);
}

#[test]
fn trees_follow_the_rules_as_written() {
    let tree = "value\n      place\n        field\n          place\n            NAME `b`\n          .\n          NAME `type`\n";
    for engine in ["--engine table", "--engine backtrack"] {
        assert!(parse(ATTRIBUTES, "a = b.type", engine, 0, &[]).out.ends_with(tree));
        parse(CALC, "1 < 2 < 3", engine, 1, &["found `<` at line 1, column 7"]);
    }
    assert_eq!(parse(JSON, "\"a\"", "", 0, &[]).out, "value\n  STRING `\"a\"`\n");
}

#[test]
fn rust_code_is_named_where_it_is_needed() {
    let options = "--grammar needs_rust";
    parse(SEVERAL, "0", options, 0, &["s\n 0"]);
    parse(SEVERAL, "2", options, 1, &["2 is too many at line 1, column 1"]);
    parse(SEVERAL, "r#", options, 2, &["`#[scan(raw::finish)]`, which is Rust code"]);
    parse(SEVERAL, "1 x", options, 2, &["line 1, column 3 rests on a `#[when]` condition"]);
    parse(SEVERAL, "1", "--grammar outside", 2, &["`extern` lexer, which is Rust code"]);
}

#[test]
fn any_entry_rule_can_start() {
    parse(SEVERAL, "o", "--grammar first --rule other", 0, &["other\n o"]);
    parse(SEVERAL, "o", "--grammar first --rule t", 2, &["use `s` or `other`"]);
}

#[test]
fn output_stays_linear_on_deep_input() {
    let depth = 20_000;
    let input = scratch("deep.json", "[".repeat(depth) + &"]".repeat(depth));
    let output = check(
        &["parse", JSON, &input, "--trace", "--derivation", "--tree"],
        0,
        &["accept", "[19999] value"],
    );
    assert!(output.out.len() < 4_000 * depth);
}
