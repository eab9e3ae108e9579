//! Recovery: one message for each mistake, and as much of the value as can be built.

mod support;

use ll1::ErrorKind;
use support::shape;

ll1::grammar! {
    #[recover]
    #[tree]
    grammar blocks;
    skip r"\s+";
    #[label("a name")]
    token ID = r"[a-z]+";
    #[label("a number")]
    token NUM = r"[0-9]+";
    #[label("a string")]
    token STR = r#""([^"\\\n]|\\n)*""#;

    #[inline]
    pub rule block -> String = all:stmt* { all.join(" ") };

    #[fallback("?".into())]
    rule stmt -> String
        = "let" name:ID "=" value:expr ";" { format!("{name}={value}") }
        | "if" test:expr "then" body:block "end" { format!("if:{test}{{{body}}}") };

    pub rule expr -> String
        = #[nonassoc(1)] l:expr "==" r:expr { format!("{l}~{r}") }
        | #[nonassoc(1)] #[error("use == to compare")] l:expr "=" r:expr { format!("{l}~{r}") }
        | #[left(2)] l:expr "+" r:expr { format!("{l}+{r}") }
        | #[left(2)] l:expr "-" r:expr { format!("{l}-{r}") }
        | n:NUM { n.parse::<u8>()?.to_string() }
        | text:(ID | STR) { text.into() }
        | "[" items:expr ** "," "]" { format!("[{}]", items.join(",")) }
        | "(" expr ")";
}

/// Each case is an input, its value, and each error's start and message.
#[track_caller]
fn check(cases: &[(&str, &str, &[&str])]) {
    for &(input, value, messages) in cases {
        let (found, errors) = blocks::Parser::new(input).recover_block();
        let said: Vec<String> = errors
            .iter()
            .map(|error| format!("{}: {}", error.span().start, error.message()))
            .collect();
        assert_eq!(
            (found.as_deref(), said),
            (Some(value), messages.iter().map(|text| text.to_string()).collect()),
            "on {input:?}"
        );

        let first = blocks::parse_block(input).err();
        assert_eq!(
            first.map(|error| (error.kind(), error.span())),
            errors.first().map(|error| (error.kind(), error.span()))
        );
        let tree = blocks::Parser::new(input).tree_block().0;
        assert_eq!(tree.tokens().map(|token| token.text()).collect::<String>(), input);
    }
}

#[test]
fn one_token_is_inserted_deleted_or_replaced() {
    check(&[
        ("let a = 1;", "a=1", &[]),
        ("if a let b = 1; end", "if:a{b=1}", &["5: missing `then` before `let`"]),
        ("let a = 1 let b = 2;", "a=1 b=2", &["10: missing `;` before `let`"]),
        ("if a then let b = 1;", "if:a{b=1}", &["20: missing `end` before end of input"]),
        ("let a = 1; ) let b = 2;", "a=1 b=2", &["11: unexpected `)`, assumed to be one too many"]),
        ("let a = [1,,2];", "a=[1,2]", &["11: unexpected `,`, assumed to be one too many"]),
        ("let a = (1]; let b = 2;", "a=1 b=2", &["10: unexpected `]`, assumed to mean `)`"]),
    ]);
}

#[test]
fn a_block_never_sees_what_was_not_there() {
    check(&[
        ("let = 1; let b = 2;", "? b=2", &["4: missing a name before `=`"]),
        (
            "let a = [1, 2 +, 3];",
            "a=[1,3]",
            &["15: expected `(`, `[`, a name, a number or a string, found `,`"],
        ),
        ("let a = 22 $ 3; let b = 2;", "? b=2", &["11: expected `+`, `-`, `;` or `==`, found `$`"]),
        (r#"let a = ["x\qy", 1];"#, "a=[1]", &[r#"9: invalid escape `\q` in a string"#]),
    ]);
}

#[test]
fn a_malformed_token_may_come_straight_after_a_repair() {
    check(&[
        (
            r#"let a = [$"\q", 1]; let b = 2;"#,
            "a=[1] b=2",
            &["9: expected `]` or an expr, found `$`"],
        ),
        (r#"let a = ]"\q"]; let b = 2;"#, "a=[] b=2", &["8: unexpected `]`, assumed to mean `[`"]),
    ]);
}

#[test]
fn panic_mode_keeps_the_enclosing_block() {
    check(&[
        (
            "if a then let ) ) ) ; let b = 1; end let c = 2;",
            "if:a{? b=1} c=2",
            &["14: expected a name, found `)`"],
        ),
        (
            "let a = 1; ] ] ] let b = 2;",
            "a=1 b=2",
            &["11: expected `if`, `let` or end of input, found `]`"],
        ),
        ("let a = ((((1", "?", &["13: expected `)`, `+`, `-` or `==`, found end of input"]),
    ]);
}

#[test]
fn failed_blocks_and_error_productions_take_part() {
    let too_large = "number too large to fit in target type";
    check(&[
        (
            "let a = [1, 300 + 2, 3]; let b = 999;",
            "a=[1,3] ?",
            &[&format!("12: {too_large}"), &format!("33: {too_large}")],
        ),
        ("if a = 1 then end", "if:a~1{}", &["5: use == to compare"]),
    ]);
    assert_eq!(blocks::Parser::new("if a = 1 then end").tree_block().1[0].span(), 5..8);
}

#[test]
fn separate_mistakes_are_all_reported() {
    check(&[(
        "let a = ; let b = ; let c = 1 == 2 == 3; let d = 4",
        "? ? ? d=4",
        &[
            "8: missing a name, a number or a string before `;`",
            "18: missing a name, a number or a string before `;`",
            "35: expected `+`, `-` or `;`, found `==`",
            "50: missing `;` before end of input",
        ],
    )]);
}

#[test]
fn without_a_list_or_fallback_there_is_no_value_but_every_error() {
    let (value, errors) = blocks::Parser::new("( 1 + + 2 ) + ( 3 + 4").recover_expr();
    assert_eq!((value, errors.len()), (Some("1+2+3+4".to_owned()), 2));
    let (value, errors) = blocks::Parser::new("() + 1 + 2 + ()").recover_expr();
    assert_eq!((value, errors.len()), (None, 2));
}

#[test]
fn text_after_the_end_of_the_entry_rule_is_checked_as_another() {
    let input = "[1] [2, 3 + 4, 5] + ((6";
    let (value, errors) = blocks::Parser::new("1 ] ] [2, 3 + 4, 5] + ((6").recover_expr();
    assert_eq!(
        (value.as_deref(), errors.iter().map(|error| error.span().start).collect::<Vec<_>>()),
        (Some("1"), vec![2, 25])
    );
    let (tree, errors) = blocks::Parser::new(input).tree_expr();
    assert_eq!((tree.root().text(), errors.len()), (input, 2));
}

#[test]
fn an_unclosed_bracket_points_at_its_opener() {
    for (input, opener) in
        [("let a = [1, (2];", 12..13), ("let a = 1; if a then if b then end", 11..13)]
    {
        assert_eq!(blocks::Parser::new(input).recover_block().1[0].related().unwrap().0, opener);
    }
}

#[test]
fn recovery_stops_at_the_limit_and_says_so() {
    let input = "let a = ; ".repeat(200);
    for (limit, errors) in [
        (100, blocks::Parser::new(&input).recover_block().1),
        (3, blocks::Parser::new(&input).max_errors(3).recover_block().1),
        (1, blocks::Parser::new(&input).max_errors(0).recover_block().1),
    ] {
        assert_eq!((errors.len(), errors[limit].kind()), (limit + 1, ErrorKind::TooManyErrors));
    }
    let (tree, errors) = blocks::Parser::new(&input).max_errors(3).tree_block();
    assert_eq!(
        (
            tree.tokens().map(|token| token.text()).collect::<String>(),
            tree.root().name(),
            errors.len()
        ),
        (input.clone(), "block", 4)
    );
    assert_eq!(blocks::Parser::new(&input).max_errors(200).recover_block().1.len(), 200);
}

#[test]
fn a_broken_tree_keeps_its_shape() {
    let cases = [
        ("if a let b = 1; end", "block(stmt(if expr(a) stmt(let b = expr(1) ;) end))"),
        ("let a = 1 ) ; $", "block(stmt(let a = expr(1) !) ;) !$)"),
        ("let a = ; let b = 1; end", "block(stmt(let a = expr() ;) stmt(let b = expr(1) ;) !end)"),
        ("", "block()"),
    ];
    for (input, expected) in cases {
        assert_eq!(shape(blocks::Parser::new(input).tree_block().0.root()), expected);
    }
    let tree = blocks::Parser::new(" let a = 1;").tree_block().0;
    let kinds: Vec<_> = tree.tokens().take(4).map(|token| token.kind()).collect();
    assert_eq!(
        kinds,
        [
            blocks::Kind::Skipped,
            blocks::Kind::Literal("let"),
            blocks::Kind::Skipped,
            blocks::Kind::ID
        ]
    );
    assert_eq!(tree.token_at(9).unwrap().parent().unwrap().kind(), blocks::Kind::expr);
}

ll1::grammar! {
    #[recover]
    grammar doubtful;

    pub rule a = "a" b b "[" | #[when(next == "x")] "a" b b;
    rule b = #[when(next == "x")] c | ();
    rule c = a "a" | "]" a | "d" c;
}

#[test]
fn repairs_end_where_conditions_leave_many_readings() {
    let input = "aa]ada[a]".repeat(20);
    let errors = doubtful::Parser::new(&input).recover_a().1;
    assert_eq!(errors[0].span(), doubtful::parse_a(&input).unwrap_err().span());
}

ll1::grammar! {
    #[recover]
    grammar bare;
    pub rule pair = "(" digit digit* ")";
    rule digit = "0" | "1" | "<" digit ">";
}

ll1::grammar! {
    #[recover]
    grammar with_block;
    pub rule pair = "(" digit digit* ")" {};
    rule digit = "0" | "1" | "<" digit ">";
}

#[test]
fn a_grammar_that_only_recognises_recovers_like_any_other() {
    let cases = [
        ("(01)", true, 0),
        ("(01", true, 1),
        ("()", false, 1),
        ("(0<>1)", true, 1),
        ("(<<<", false, 1),
        ("(0)))((", true, 1),
        ("(0$1001<0)", true, 2),
    ];
    for (input, whole, errors) in cases {
        let found = bare::Parser::new(input).recover_pair();
        assert_eq!((found.0.is_some(), found.1.len()), (whole, errors), "on {input}");
        assert_eq!(found, with_block::Parser::new(input).recover_pair());
    }
}
