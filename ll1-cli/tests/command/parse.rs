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
        &["parse", JSON, &input, "--trace", "--derivation", "--tree", "--max-depth", "20000"],
        0,
        &["accept", "[19999] value"],
    );
    assert!(output.out.len() < 4_000 * depth);
}

#[test]
fn nesting_has_the_limit_of_a_generated_parser() {
    let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
    parse(JSON, &nested(256), "", 0, &[]);
    for options in ["", "--recover panic", "--recover global"] {
        let parts = ["limit of 256 levels at line 1, column 257", "raise --max-depth"];
        parse(JSON, &nested(257), options, 1, &parts);
    }
    parse(JSON, &nested(257), "--max-depth 257", 0, &[]);
}

#[test]
fn error_alternatives_and_open_modes_are_reported_as_by_a_generated_parser() {
    let file = scratch(
        "g.rs",
        r#"grammar! { grammar g; skip " "; #[push(m)] token OPEN = "<";
            mode m { #[pop] token CLOSE = ">"; token TEXT = r"[a-z]+"; }
            pub rule s = (OPEN TEXT CLOSE | #[error("not twice")] "!" "!")*; }"#,
    );
    assert_eq!(errors(&parse(&file, "<a> !! !!", "", 1, &["not twice at line 1, column 5"])), 1);
    assert_eq!(errors(&parse(&file, "! <a>", "", 1, &["expected `!`, found `<`"])), 1);
    assert_eq!(errors(&parse(&file, "!! !!", "--recover panic", 1, &["column 1", "column 4"])), 2);
    parse(&file, "<a> <b", "", 1, &["`<` is never closed at line 1, column 5"]);
}

#[test]
fn the_trace_of_an_error_goes_as_far_as_the_table_does() {
    let parts = ["match id", "T' → ε", "E' → ε", ") T' E' $ $ error", "is not closed"];
    parse(&textbook("expr"), "( id", "--trace", 1, &parts);
}

#[test]
fn tokens_that_depend_on_their_place() {
    let file = scratch(
        "g.rs",
        r##"grammar! { grammar g; skip r" +"; token KEY = r"[a-z]+";
            #[indent(INDENT, DEDENT)] token NL = "\n";
            #[contextual] token VALUE = r"[^ \n][^\n]*";
            pub rule s = entry*;
            rule entry = KEY ("=" VALUE NL | ":" NL INDENT entry+ DEDENT); }"##,
    );
    parse(&file, "a:\n  b = c: d", "", 0, &["INDENT\n", "VALUE `c: d`", "DEDENT\n"]);
    parse(&file, "a:\nb = c", "", 1, &["expected INDENT, found `b` at line 2, column 1"]);
    parse(&file, "a", "--recover panic", 2, &["a `#[contextual]` token depends on the parse"]);
    let sentences = check(&["generate", &file, "--null", "--seed", "1"], 0, &[]).out;
    assert!(sentences.contains("\n    "));
    sentences.split_terminator('\0').for_each(|text| drop(parse(&file, text, "", 0, &[])));
}

#[test]
fn every_engine_knows_levels_and_the_end_of_input() {
    let file = scratch(
        "g.rs",
        r#"grammar! { grammar g; skip " "; pub rule s = (e (";" | @end))*;
            rule e = #[left(1)] e "and" e | #[nonassoc(2)] e "in" #[level(3)] e "and" e
                | #[left(3)] e "+" e | "x"; }"#,
    );
    let tree = parse(&file, "x; x in x + x and x and x", "", 0, &[]).out;
    for options in ["--engine backtrack", "--recover panic"] {
        assert_eq!(parse(&file, "x; x in x + x and x and x", options, 0, &[]).out, tree);
    }
    for options in ["", "--engine backtrack", "--recover phrase", "--recover panic"] {
        parse(&file, "x x", options, 1, &["`;`", "or end of input, found `x`"]);
    }
    parse(&file, "x x in x + x and x", "--recover global", 1, &["1 edit in all"]);
    assert_eq!(check(&["generate", &file, "--count", "20", "--seed", "1"], 0, &[]).err, "");
}

#[test]
fn counts_are_kept_to_unless_a_block_gives_them() {
    let file = scratch(
        "g.rs",
        r#"grammar! { grammar g; pub rule s = row* | "n" "x"*<{ 2 }>;
            rule row = "[" #[greedy] "x"*<1,3> rest; rule rest = "x"? "]"; }"#,
    );
    let full = "  row\n    [\n    x\n    x\n    x\n    rest\n      x\n      ]\n";
    assert_eq!(parse(&file, "[xxxx][xxxx]", "", 0, &[]).out, format!("s\n{full}{full}"));
    parse(&file, "[xxxxx]", "", 1, &["expected `]`, found `x` at line 1, column 6"]);
    parse(&file, "nxx", "", 2, &["this count is Rust code"]);
    let sentences =
        check(&["generate", &file, "--seed", "1", "--count", "30"], 0, &["left out"]).out;
    assert!(!sentences.contains('n') && !sentences.contains("xxxxx"), "{sentences}");
}
