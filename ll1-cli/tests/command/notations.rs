//! Compact BNF, EBNF, yacc and ANTLR.

use crate::{check, json, ll1, read, scratch, sentences};

/// What `--to-macro` prints for [`YACC`] and [`ANTLR`]. To be included, it has to compile.
mod converted {
    include!("../grammars/converted.rs");
}

const YACC: &str = "ll1-cli/tests/grammars/calc.y";
const ANTLR: &str = "ll1-cli/tests/grammars/Calc.g4";

/// Checks the reading of `text`: its rules as `rewrite --ebnf` prints them, and what is said of it.
#[track_caller]
fn reads(text: &str, options: &[&str], parts: &[&str]) -> String {
    let file = scratch("g.txt", text);
    check(&[&["rewrite", &file, "--ebnf"], options].concat(), 0, parts).err
}

#[test]
fn what_was_misread_gets_its_verdict() {
    for (text, status, parts) in [
        (r#"S ::= [ "a" ] "a""#, 1, &["FIRST/FOLLOW", "read as ebnf"][..]),
        (r#"S ::= "a"* "a""#, 1, &["FIRST/FOLLOW", "read as ebnf"]),
        ("S → SS+ | SS* | a", 1, &["left recursion", "read as compact"]),
        ("S -> A a\nA -> a | empty", 1, &["FIRST/FOLLOW"]),
        (r#"S ::= [a-z] | "a""#, 1, &["FIRST/FIRST"]),
        ("S -> a | a\nT -> b", 1, &["FIRST/FIRST", "rule `T` is never used", "--start"]),
        ("E → T { + T }\nT → id", 0, &["warning", "--notation ebnf", "is LL(1)"]),
        ("S -> a* a", 0, &["warning", "--notation ebnf"]),
        ("S -> ab | ac", 0, &["warning", "--notation compact"]),
        ("S -> Sum | x", 0, &["warning", "--notation compact"]),
        ("S -> a # b", 0, &["read as a comment"]),
        ("S -> a S | e", 0, &["`e` is read as a terminal", "write `ε`"]),
        ("S -> \"\\\"\" a", 0, &["ends at its second quote"]),
    ] {
        check(&["check", &scratch("g.bnf", text)], status, parts);
    }
    reads(r#"S ::= "a" S | "b" ;"#, &[], &["S ::= \"a\" S | \"b\" ;\n", "read as ebnf"]);
    reads("R -> = | # | <", &[], &["R -> = | '#' | <\n"]);
    reads("<s> ::= <d>; x", &[], &["<s> ::= d ; x\n", "`<d>` has no rule"]);
    reads("E→E+T|T\nT→(E)|id|aE'\nE'→λ", &[], &["T → (E) | id | aE'", "`id` is read as one"]);
    assert_eq!(
        reads("S -> { a }", &["--notation", "bnf"], &["S -> { a }"]),
        "the result is LL(1)\n"
    );
}

#[test]
fn a_word_for_the_empty_sequence_must_stand_alone() {
    for word in ["empty", "EPSILON", "%empty", "lambda", "\\epsilon", "∈"] {
        for (template, nullable) in [
            ("S -> a | @", true),
            ("S → aS|@", true),
            ("S = 'a' | @ ;", true),
            ("S -> a | '@'", false),
            ("S -> a | @ b", false),
        ] {
            let text = template.replace('@', word);
            assert_eq!(
                json(&["sets", &scratch("g.bnf", &text)])["S"]["nullable"],
                nullable,
                "{text}"
            );
        }
    }
}

#[test]
fn each_dialect_of_ebnf_is_read() {
    let iso = "(* a (* nested *) comment *)\nthe list = 2 * item, {',', item}-;\nitem\n  = (* empty *)\n  | ? a name ? - 'if'\n;";
    reads(
        iso,
        &[],
        &[
            "the list = item, item, the list_2 ;",
            "item = (* empty *) | ? a name ? ;",
            "said in words",
            "g.txt:5",
            "exception is left out",
            "g.txt:5",
        ],
    );
    let wirth = "Text = `\\` { Digit } [ \"\"\"\" ] .\nDigit = \"0\" … \"9\" | Other .\nOther = /* any letter */ .";
    reads(
        wirth,
        &[],
        &[
            r#"Text = "\\" Text_1 Text_2 ."#,
            "Text_2 = '\"' |",
            "Digit = [0-9] | Other .",
            "said in words",
        ],
    );
    let w3c = "[1] name ::= [a-c] ([^'#x0-`] | #x2D)* /* note */\n  [ WFC: Some Check ]\n[2a] sign ::= [+-]";
    reads(w3c, &[], &["name ::= [a-c] name_1", "sign ::= sign_1", r#"sign_1 ::= "+" | "-""#]);
    let angled = "<call> ::= <name> \"(\" {<name>}* \")\" end\n<name> ::= a | b | ... | e";
    reads(
        angled,
        &[],
        &[r#"<call> ::= <name> "(" <call_1> ")" "end""#, r#"<name> ::= "a" | [b-e]"#],
    );
    let course = "E → T { (+|-) T }\nT → F { * F }\nF → ( E ) | id";
    reads(
        course,
        &["--notation", "ebnf"],
        &[
            "E → T E_1",
            r#"T_1 → "*" F T_1 | ε"#,
            r#"F → "(" E ")" | "id""#,
            "`(` is read as a terminal",
        ],
    );
    let stray = "s ::= a* 'x'? / Me\u{308}e\na ::= [^'] [b-y] | 'c' (? any word ?)";
    let printed = ["s ::= a* \"x\"? \"/\" Me\u{308}e", "[^#x27] [b-y] | \"c\" ? any word ?"];
    check(&["rewrite", &scratch("g", stray), "--left-factor"], 0, &printed);
    check(&["check", &scratch("g", "a = 'x' ;\nb = ( 'y' ;")], 1, &["expected", "`)`", "g:2"]);
}

#[test]
fn any_other_notation_gets_one_short_refusal() {
    for (text, name) in [
        ("sum <- num ('+' num)*\nnum <- [0-9]+", "a PEG"),
        ("sum = { num ~ (\"+\" ~ num)* }", "pest"),
        ("sum = num *(\"+\" num)\nnum = 1*%x30-39", "ABNF"),
        ("sum: num ('+' num)*", "its rules have `:`"),
        ("S=aSb|ab", "write `->`"),
        ("main -> a {% id %}", "nearley"),
        ("Dear all,\nhere is\nsome text\nand more", "no notation"),
    ] {
        let output = check(&["check", &scratch("g.txt", text)], 2, &[name]);
        assert_eq!((output.out.as_str(), output.err.lines().count()), ("", 1));
    }
}

#[test]
fn yacc_is_judged_as_written() {
    let rules = [
        "%start input",
        "line : exp ';' | error ';' ;",
        "input : %empty | input line ;",
        "| exp '-' exp",
        "| exp POWER exp",
    ];
    check(&["rewrite", YACC, "--ebnf"], 0, &rules);
    check(&["check", YACC], 1, &["left recursion", "--to-macro", "read as yacc"]);
    check(&["check", &scratch("g.y", "%%\ns: a { if (x) { ;")], 1, &["`{` is not closed"]);
    check(
        &["sets", &scratch("g.y", "%token a\n%%\ns: a | 'a' | %?{ p } b")],
        0,
        &["<a>", "predicate is left out", "`b` has no rule"],
    );
}

#[test]
fn antlr_brings_its_tokens_and_names_what_it_cannot() {
    scratch(
        "L.g4",
        "lexer grammar L; options { caseInsensitive = true; }\nIF: 'if';\nID: [a-z]+;\nOPEN: '<' -> pushMode(TAG);\nC: '(' (C | ~[()])* ')' -> skip;\nmode TAG;\nCLOSE: '>' -> popMode;\nNAME: [a-z]+ -> type(ID);\nX: '1' -> more;",
    );
    let parser = scratch(
        "P.g4",
        "parser grammar P; options { tokenVocab = L; }\ns: IF {p()}? OPEN ~CLOSE* CLOSE EOF;",
    );
    let warnings = [
        "predicate is left out",
        "P.g4:2",
        "cannot nest",
        "L.g4:5",
        "`more` is left out",
        "L.g4:9",
    ];
    check(
        &["parse", &parser, "--text", "IF(note)<Tag>"],
        0,
        &[&["ID `Tag`"], &warnings[..]].concat(),
    );
    check(
        &["check", &scratch("Q.g4", "parser grammar Q; options { tokenVocab = M; } s: A;")],
        0,
        &["M.g4 is left out"],
    );
    check(&["check", &scratch("R.g4", "grammar R; s: a^ b;")], 1, &["ANTLR 3"]);
}

#[test]
fn to_macro_gives_parsers_that_run() {
    let yacc = check(
        &["rewrite", YACC, "--to-macro", "--token", "NUM=[0-9]+"],
        0,
        &["`error` are left out", "fixed left recursion", "the result is LL(1)"],
    );
    let antlr = check(&["rewrite", ANTLR, "--to-macro"], 0, &["the result is LL(1)"]);
    let calls = format!("{}{}", yacc.out, antlr.out.replace("grammar calc", "grammar statements"));
    assert_eq!(calls, read("ll1-cli/tests/grammars/converted.rs").replace('\r', ""));
    assert!(converted::calc::parse_input("1 + -2 ** 3; (4 < 5);").is_ok());
    assert!(converted::calc::parse_input("1 < 2 < 3;").is_err());
    assert!(
        converted::statements::parse_program("x = 1.5; /* a */ if x then \"b\", ~y!; else 2")
            .is_ok()
    );
    assert!(converted::statements::parse_program("x = = 1").is_err());
    check(&["rewrite", YACC, "--to-macro"], 0, &["no pattern for `NUM`"]);
    let ambiguous = scratch("g.ebnf", "s = 'a' s 'a' | 'b' s 'b' | 'a' | 'b' | ;");
    check(&["rewrite", &ambiguous, "--to-macro"], 0, &["the result is not LL(1)", "in rule `s"]);
}

#[test]
fn every_subcommand_works_on_every_notation() {
    for (name, text) in [
        ("g.bnf", "S → SaT | T\nT → (S) | b"),
        ("g.ebnf", "the s = the s, 'a', [t] | t; t = '(', {the s}, ')' | '0' .. '9';"),
        ("g.txt", "<s> ::= <s> 'a' <t>+ 'c' | <t>\n<t> ::= '(' <s> ')' | '\"'"),
        ("g.y", "%token B\n%%\ns: s 'a' t | t;\nt: '(' s ')' | B;"),
        (
            "G.g4",
            "grammar G; all: s EOF; s: s '\\'' t | t; t: '(' s? ')' | B; B: [b-d]; W: ' ' -> skip;",
        ),
    ] {
        let file = scratch(name, text);
        let result = scratch(&format!("new.{name}"), check(&["rewrite", &file], 0, &[]).out);
        for subcommand in ["sets", "table", "doc"] {
            check(&[subcommand, &file], 0, &[]);
        }
        let plain =
            scratch(&format!("plain.{name}"), check(&["rewrite", &result, "--ebnf"], 0, &[]).out);
        assert!(
            json(&["sets", &plain, "--all"])
                .as_object()
                .unwrap()
                .keys()
                .all(|row| !row.contains('.'))
        );
        for sentence in sentences(&file, 5) {
            check(&["parse", &plain, "--engine", "backtrack", "--text", &sentence], 0, &[]);
        }
        let call = scratch("g.rs", check(&["rewrite", &file, "--to-macro"], 0, &[]).out);
        assert_eq!(ll1(&["expand", &call]).status, ll1(&["check", &call]).status);
    }
}

#[test]
fn the_readers_have_limits() {
    let nested = format!("{}'a'{}", "(".repeat(5_000), ")".repeat(5_000));
    let doubling: String = (0..40).map(|n| format!("fragment F{n}: F{0} F{0};\n", n + 1)).collect();
    let classes: String =
        (0..1001).map(|n| format!("[#x{:X}-#x{:X}] ", 0x100 + n, 0x2000 + n)).collect();
    for (text, status, message) in [
        (format!("s = {nested};"), 1, "64"),
        (format!("grammar G; s: {nested};"), 1, "64"),
        (format!("s = 'a'{};", "? ".repeat(5_000)), 1, "at most two"),
        ("s = 999 * (999 * 'a');".to_owned(), 1, "limit of 200000 items"),
        (format!("s ::= {classes}"), 1, "limit of 1000 classes"),
        (
            format!("grammar G; s: T; T: F0; {doubling} fragment F40: 'a';"),
            0,
            "limit of 200000 parts",
        ),
    ] {
        check(&["check", &scratch("g.ebnf", text)], status, &[message]);
    }
}
