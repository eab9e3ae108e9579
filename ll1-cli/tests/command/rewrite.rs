//! `rewrite`.

use crate::{ATTRIBUTES, CALC, JSON, LUA, SEVERAL, check, read, scratch, sentences, textbook};

/// What `--to-macro` prints for each of [`CURABLE`]. To be included, it has to compile.
mod printed {
    include!("../grammars/rewritten.rs");
}

type Parser = fn(&str) -> Result<(), ll1::Error>;

const CURABLE: [(&str, Parser); 5] = [
    ("expr-left-recursive", printed::expr_left_recursive::parse_E),
    ("sums-unfactored", printed::sums_unfactored::parse_S),
    ("nested-lists", printed::nested_lists::parse_S),
    ("postfix", printed::postfix::parse_S),
    ("three-steps", printed::three_steps::parse_E),
];

#[track_caller]
fn rewrite(file: &str, options: &str, status: i32, parts: &[&str]) -> String {
    let arguments: Vec<&str> =
        ["rewrite", file].into_iter().chain(options.split_whitespace()).collect();
    check(&arguments, status, parts).out
}

#[test]
fn the_textbook_grammars_become_ll1() {
    let mut calls = String::new();
    for (name, parser) in CURABLE {
        let result = rewrite(&textbook(name), "", 0, &["the result is LL(1)"]);
        check(&["check", &scratch("g.bnf", result)], 0, &["is LL(1)"]);
        calls += &rewrite(&textbook(name), "--to-macro", 0, &["the result is LL(1)"]);
        for sentence in sentences(&textbook(name), 30) {
            assert!(
                parser(&sentence).is_ok() && parser(&format!("{sentence} +")).is_err(),
                "{name}: {sentence}"
            );
        }
    }
    assert_eq!(calls, read("ll1-cli/tests/grammars/rewritten.rs").replace('\r', ""));
    assert_eq!(
        rewrite(&textbook("expr-left-recursive"), "", 0, &[]),
        read(textbook("expr")).replace('\r', "")
    );
}

#[test]
fn the_dangling_else_still_conflicts() {
    let parts = ["S' -> e S | ε", "not LL(1)", "FIRST/FOLLOW in rule `S'` on `e`"];
    rewrite(&textbook("dangling-else-unfactored"), "", 0, &parts);
}

#[test]
fn each_step_gives_the_textbook_result() {
    for (grammar, options, result) in [
        ("S -> a S b S | ε", "--epsilon", "S' -> S | ε\nS -> a S b S | a S b | a b S | a b\n"),
        ("S -> a N b\nN -> ε", "--epsilon", "S -> a b\n"),
        (
            "S -> A a | b\nA -> A c | S d | ε",
            "--left-recursion",
            "S -> A a | b\nA -> b d A' | A'\nA' -> c A' | a d A' | ε\n",
        ),
        (
            "S -> A a | b\nA -> S c | d",
            "--left-recursion --order A,S",
            "S -> d a S' | b S'\nS' -> c a S' | ε\n",
        ),
        ("S -> A | a\nA -> S | b", "--left-recursion", "S -> A | a\nA -> a | b\n"),
        ("S -> a b c | a b d | a e", "--left-factor", "S -> a S'\nS' -> b S'' | e\nS'' -> c | d\n"),
        ("S -> A | B\nA -> x a\nB -> x b", "", "S -> x S'\nS' -> a | b\n"),
        (
            "<a list> ::= <a list> '|' <it> | eps\n<it> ::= it",
            "",
            "<a list> ::= <a list'>\n<a list'> ::= '|' <it> <a list'> | eps\n<it> ::= 'it'\n",
        ),
    ] {
        let file = scratch("g.bnf", grammar);
        assert_eq!(rewrite(&file, options, 0, &[result]).lines().count(), result.lines().count());
    }
    rewrite(&textbook("expr"), "--order X", 2, &["no rule `X`"]);
    rewrite(&scratch("g.bnf", "S -> S a"), "", 1, &["can never finish"]);
}

#[test]
fn growth_past_the_limit_is_refused() {
    let names = || (0..30).map(|n| format!("N{n}"));
    let optional = format!("S -> {}\n", names().collect::<Vec<_>>().join(" "))
        + &names().map(|name| format!("{name} -> x | ε\n")).collect::<String>();
    assert_eq!(
        rewrite(&scratch("g.bnf", optional), "--epsilon", 1, &["limit of 100000 symbols"]),
        ""
    );
    let doubling: String =
        (0..30).map(|n| format!("N{n} -> N{0} a | N{0} b | c\n", (n + 1) % 30)).collect();
    assert_eq!(
        rewrite(&scratch("g.bnf", doubling), "--left-recursion", 1, &["limit of 100000 symbols"]),
        ""
    );
}

#[test]
fn any_name_becomes_an_identifier() {
    let file = scratch(
        "type.bnf",
        "rule -> a-b a_b 1st type 文 \\ '\"'\na-b -> a\na_b -> b\n1st -> c\ntype -> d\n文 -> e",
    );
    let call = rewrite(
        &file,
        "--to-macro",
        0,
        &["grammar type_grammar", r#"r_rule = a_b a_b_2 r_1st type 文 "\\" "\"";"#],
    );
    check(&["check", &scratch("g.rs", call)], 0, &["is LL(1)"]);
}

#[test]
fn a_rust_grammar_stays_in_its_own_notation() {
    let file = scratch(
        "g.rs",
        r#"grammar! { grammar g; token N = r"\d"; pub rule s = s ("+" | "-") t | t; rule t = N ++ "."; }"#,
    );
    let parts = [
        "pub rule s = t s_prime;",
        r#"rule s_prime = ("+" | "-") t s_prime | ();"#,
        r#"rule t = N ++ ".";"#,
        "is LL(1)",
    ];
    rewrite(&file, "", 0, &parts);
    rewrite(
        &file,
        "--ebnf",
        0,
        &[
            "pub rule s = s s_1 t | t;",
            r#"rule s_1 = "+" | "-";"#,
            "rule t_1 = N t_2;",
            r#"rule t_2 = "." t_1 | ();"#,
        ],
    );
    for (grammar, options) in
        [(JSON, ""), (JSON, "--ebnf"), (ATTRIBUTES, ""), (ATTRIBUTES, "--ebnf"), (LUA, "--ebnf")]
    {
        let result = scratch("result.rs", rewrite(grammar, options, 0, &["the result is LL(1)"]));
        assert!(!check(&["check", &result], 0, &[]).out.contains("resolves nothing"));
        for (from, to) in [(grammar, result.as_str()), (result.as_str(), grammar)] {
            sentences(from, 15)
                .iter()
                .for_each(|text| drop(check(&["parse", to, "--text", text], 0, &[])));
        }
    }
    let outside = rewrite(SEVERAL, "--grammar outside --ebnf", 0, &["extern Tok {"]);
    check(&["check", &scratch("result.rs", outside)], 0, &["is LL(1)"]);
    rewrite(CALC, "", 2, &["`#[nonassoc]` in rule `expr`"]);
}

#[test]
fn newer_syntax_is_kept_or_refused() {
    let call = |body: &str| scratch("g.rs", format!("grammar! {{ grammar g; {body} }}"));
    let kept = [
        r#"fragment D = r"[0-9]";"#,
        r#"skip SPACE = " ";"#,
        r#"#[contextual] token N = r"(?&D)+";"#,
        "#[may_end] mode m {",
    ];
    let rest = r#"#[pop] token CLOSE = ">"; } #[push(m)] token OPEN = "<";
        #[partial] pub rule s = s list<N>*<2> | OPEN (CLOSE | @end); rule list<X> = "[" X "]";"#;
    let rules = ["#[partial]\n pub rule s = OPEN (CLOSE | @end) s_prime;", "list_N*<2> s_prime"];
    let result = rewrite(&call(&(kept.concat() + rest)), "", 0, &[&kept[..], &rules].concat());
    check(&["parse", &scratch("result.rs", result), "--text", "<> [1][23]"], 0, &[]);

    let counted = call(r#"pub rule s = "a"*<1,3>;"#);
    rewrite(&counted, "", 2, &["cannot be carried"]);
    check(&["parse", &counted, "--engine", "earley", "--text", "aaaa"], 2, &["cannot keep to"]);
    let operand =
        r#"pub rule s = #[level(2)] e; rule e = #[left(1)] e "+" e | #[left(2)] e "*" e | "x";"#;
    rewrite(&call(operand), "", 2, &["`#[level]` in rule `s`"]);
}
