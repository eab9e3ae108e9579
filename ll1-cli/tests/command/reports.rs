//! `check`, `sets` and `table`.

use std::io::Read;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::{
    ATTRIBUTES, CALC, LUA, ROOT, SEVERAL, check, command, json, ll1, read, scratch, textbook,
};

#[test]
fn the_textbook_has_its_known_sets_tables_and_verdicts() {
    let expected: Value = serde_json::from_str(&read("tests/textbook/expected.json")).unwrap();
    assert_eq!(expected.as_object().unwrap().len(), 20);
    for (name, expected) in expected.as_object().unwrap() {
        let file = format!("tests/textbook/{name}");
        let mut sets = json(&["sets", &file]);
        for rule in sets.as_object_mut().unwrap().values_mut() {
            for set in ["first", "follow"] {
                rule[set]
                    .as_array_mut()
                    .unwrap()
                    .sort_by_key(|token| token.as_str().unwrap().to_owned());
            }
        }
        assert_eq!(sets, expected["sets"], "{name}");
        assert_eq!(json(&["table", &file]), expected["table"], "{name}");
        assert_eq!(json(&["check", &file])["ll1"], expected["ll1"], "{name}");
        let output = check(&["check", &file], i32::from(expected["ll1"] == false), &[]);
        assert!(!output.out.contains("warning"), "{}", output.out);
        assert_eq!(
            ll1(&["table", &file]).out.contains("! marks"),
            expected["ll1"] == false,
            "{name}"
        );
    }
}

#[test]
fn check_explains_a_conflict_at_its_source() {
    let parts = [
        "LL(1) conflict (FIRST/FOLLOW) in rule `S'`",
        "dangling-else.bnf:2:7",
        "S' -> e S | ε",
        "^^^",
        "example: i b t i b t a • e",
        "help:",
        "is not LL(1): 1 conflict",
    ];
    check(&["check", &textbook("dangling-else")], 1, &parts);
    let file = scratch("g.rs", "// é\nll1::grammar! {\n\tgrammar g; /* é */ pub rule s = oops;\n}");
    check(&["check", &file], 1, &["unknown rule or token `oops`", "g.rs:3:34", "has 1 error"]);
    assert_eq!(json(&["check", &file])["diagnostics"][0]["column"], 34);
    check(&["sets", &file], 1, &["unknown rule or token `oops`"]);
}

#[test]
fn check_gives_the_least_k() {
    for (grammar, k) in [
        ("S -> a b | a c", json!(2)),
        ("S -> a a b | a a c", json!(3)),
        ("S -> a a a b | a a a c", json!(4)),
        ("S -> a a a a b | a a a a c", Value::Null),
        ("S -> S a | b", Value::Null),
    ] {
        let file = scratch("g.bnf", grammar);
        assert_eq!(json(&["check", &file])["conflicts"][0]["k"], k, "{grammar}");
        check(
            &["check", &file],
            1,
            &[&if k.is_null() { "no k".to_owned() } else { format!("k = {k}") }],
        );
    }
}

#[test]
fn columns_line_up_under_wide_characters() {
    let file = scratch("g.bnf", "文 -> 名詞 Rest\nRest -> a | ε");
    let expected =
        "rule  nullable  FIRST  FOLLOW\n文    no        名詞   $\nRest  yes       a      $\n";
    assert_eq!(ll1(&["sets", &file]).out, expected);
}

#[test]
fn why_follows_a_token_to_its_origin() {
    let expr = textbook("expr");
    let why = |rule, token, status, parts: &[&str]| {
        check(&["sets", &expr, "--why", rule, token], status, parts)
    };
    why("E", "id", 0, &["is in FIRST(E)", "E → T E'", "T → F T'", "F → id", "is not in FOLLOW(E)"]);
    why("F", ")", 0, &["is in FOLLOW(F)", "T → F T'", "`T'` is empty", "E → T E'", "F → ( E )"]);
    why("T", "+", 0, &["FOLLOW(T) holds FIRST(E')", "E' → + T E'"]);
    why("E’", "$", 0, &["FOLLOW(E') holds FOLLOW(E)", "start rule"]);
    why("F", "ID", 2, &["no token `ID`; did you mean `id`?"]);
    why("G", "id", 2, &["no rule `G`"]);
    check(&["sets", CALC, "--why", "expr", "-"], 0, &["expr → - expr", "expr → expr - expr"]);
}

#[test]
fn the_table_marks_clashes_and_sync_cells() {
    check(
        &["table", &textbook("dangling-else")],
        0,
        &["! S' → e S", "! S' → ε", "1 cell with a conflict"],
    );
    check(&["table", &textbook("expr"), "--sync"], 0, &["F sync sync F → ( E ) sync F → id sync"]);
    assert_eq!(
        json(&["table", &textbook("panic-mode"), "--sync"])["A"],
        json!({"a": [["a"]], "c": [["c", "A", "d"]], "b": "sync", "d": "sync"})
    );
}

#[test]
fn the_table_applies_attributes() {
    let output = check(
        &["table", ATTRIBUTES],
        0,
        &["? statement → NAME = value", "1 cell that #[lookahead]"],
    );
    assert!(!output.out.contains("! marks"), "{}", output.out);
    assert_eq!(json(&["table", ATTRIBUTES])["statement.1"]["else"], json!([["else", "statement"]]));
    assert!(!check(&["table", LUA], 0, &["? marks"]).out.contains("! marks"));
    assert_eq!(json(&["sets", CALC, "--all"])["expr'"]["nullable"], true);
}

#[test]
fn a_literal_is_quoted_where_it_could_be_something_else() {
    let file = scratch("g.bnf", "S -> 'S' S $ | ε");
    assert_eq!(
        json(&["sets", &file])["S"],
        json!({"nullable": true, "first": ["\"S\""], "follow": ["\"$\"", "$"]})
    );
}

#[test]
fn every_grammar_of_a_rust_file_is_found() {
    check(
        &["check", SEVERAL],
        0,
        &["`first` is LL(1)", "`needs_rust` is deterministic", "`outside` is LL(1)"],
    );
    check(&["sets", SEVERAL], 0, &["// grammar first", "// grammar outside", "sum no NUM $"]);
    check(&["sets", SEVERAL, "--json"], 2, &["pick one with --grammar"]);
    check(&["sets", SEVERAL, "--grammar", "second"], 2, &["no grammar `second`, only `first`"]);
}

#[test]
fn options_settle_cfg() {
    for (options, first) in [
        (&[][..], json!(["a"])),
        (&["--cfg", "feature=more"], json!(["a", "b"])),
        (&["--cfg", "feature=\"more\""], json!(["a", "b"])),
        (&["--cfg", "feature=more", "--cfg", "small"], json!(["a"])),
    ] {
        assert_eq!(
            json(&[&["sets", SEVERAL, "--grammar", "first"], options].concat())["s"]["first"],
            first
        );
    }
}

#[test]
fn a_pipe_gets_colour_only_on_request() {
    let file = textbook("dangling-else");
    for subcommand in ["check", "sets", "table"] {
        assert!(!ll1(&[subcommand, &file]).out.contains('\x1b'));
        assert!(ll1(&[subcommand, &file, "--color", "always"]).out.contains('\x1b'));
    }
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let mut call = command(&["generate", &textbook("expr"), "--count", "1000000000"]);
    let mut child = call.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn the_manual_shows_what_the_command_prints() {
    let manual = read("docs/command.md").replace('\r', "");
    let blocks = manual.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
    let examples: Vec<&str> = blocks.flat_map(|block| block.split("\n$ ll1 ").skip(1)).collect();
    assert!(examples.len() > 5);
    for example in examples {
        let (call, shown) = example.split_once('\n').unwrap();
        let arguments: Vec<&str> = call.split(' ').map(|word| word.trim_matches('\'')).collect();
        let output =
            command(&arguments).current_dir(format!("{ROOT}/tests/textbook")).output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(printed.trim_end(), shown.trim_end(), "ll1 {call}");
    }
}
