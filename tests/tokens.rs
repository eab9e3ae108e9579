//! How text is cut into tokens.

mod support;

use std::error::Error as _;

use ll1::ErrorKind;
use support::{check, on_small_stack, outcome};

ll1::grammar! {
    grammar c;
    skip r"\s+";
    skip r"//[^\n]*";
    token COMMENT = r"/\*(?s:.)*?\*/";
    token FLOAT = r"[0-9]+\.[0-9]+";
    token INT = r"[0-9]+";
    token NAME = r"\p{XID_Start}\p{XID_Continue}*";
    token STRING = r#""[^"]*""#;

    pub rule all -> Vec<&'input str> = (COMMENT | FLOAT | INT | STRING | ".." | "/" | "*" | "type" { "keyword" } | NAME)*;
}

#[test]
fn the_longest_match_wins() {
    check(
        c::parse_all,
        &[
            ("1..2", r#"["1", "..", "2"]"#),
            ("1.5..2", r#"["1.5", "..", "2"]"#),
            ("type typed typ größe", r#"["keyword", "typed", "typ", "größe"]"#),
            ("/***/", r#"["/***/"]"#),
            ("/* */ x /* */", r#"["/* */", "x", "/* */"]"#),
            ("/* x", r#"["/", "*", "x"]"#),
            ("\u{feff}x\u{a0}y", r#"["x", "y"]"#),
        ],
    );
    assert_eq!(c::parse_all("x \u{feff}").unwrap_err().span(), 2..5);
}

#[test]
fn long_input_is_no_trouble() {
    on_small_stack(|| {
        assert_eq!(c::parse_all(&"/* ".repeat(100_000)).unwrap().len(), 200_000);
        assert_eq!(
            c::parse_all(&format!("\"{}\"", "é".repeat(5_000_000))).unwrap()[0].len(),
            10_000_002
        );
        assert_eq!(c::parse_all(&("// note\n".repeat(1_000_000) + "x")).unwrap(), ["x"]);
    });
}

#[test]
fn an_unclosed_string_is_shown_where_it_opens() {
    let error = c::parse_all("x\n  \"abc\ndef").unwrap_err();
    assert_eq!((error.kind(), error.line_column()), (ErrorKind::InvalidToken, Some((2, 3))));
}

ll1::grammar! {
    grammar soft;
    skip " ";
    #[soft("query", "on", "to")]
    token NAME = r"[a-z]+";

    pub rule operation -> Vec<&'input str> = "query" name:NAME? "{" fields:NAME* "}" { name.into_iter().chain(fields).collect() };
    pub rule spread -> &'input str = "..." ("on" NAME | NAME { "named" });
    pub rule context -> Option<&'input str> = "<" maybe "on" | ">" maybe ";";
    rule maybe -> Option<&'input str> = NAME?;
    pub rule range -> usize = from:NAME+ "to" { from.len() };
}

#[test]
fn a_soft_keyword_is_a_name_where_it_cannot_be_a_keyword() {
    check(
        soft::parse_operation,
        &[
            ("query query { to on }", r#"["query", "to", "on"]"#),
            ("query ;", "UnexpectedToken 6..7 `{` NAME"),
        ],
    );
    check(
        soft::parse_spread,
        &[
            ("... on on", r#""on""#),
            ("... to", r#""named""#),
            ("... on", "UnexpectedEnd 6..6 NAME"),
        ],
    );
    check(
        soft::parse_context,
        &[
            ("< on", "None"),
            ("< to on", r#"Some("to")"#),
            ("> on ;", r#"Some("on")"#),
            ("< ;", "UnexpectedToken 2..3 `on` NAME"),
        ],
    );
    check(
        soft::parse_range,
        &[("to on a to", "3"), ("a to to", "UnexpectedToken 5..7 end of input")],
    );
}

fn nested_comment(_: &str, rest: &str) -> Result<usize, &'static str> {
    let (mut depth, mut at) = (1, 0);
    while depth > 0 {
        match rest.as_bytes().get(at..at + 2).ok_or("this comment is never closed")? {
            b"(*" => (depth, at) = (depth + 1, at + 2),
            b"*)" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Ok(at)
}

fn counted(matched: &str, _: &str) -> Result<usize, std::num::ParseIntError> {
    matched.trim_end_matches(':').parse()
}

ll1::grammar! {
    grammar scanned;
    skip " ";
    #[scan(nested_comment)]
    skip "(*";
    #[scan(counted)]
    token TEXT = r"[0-9]+:";

    pub rule all -> Vec<&'input str> = TEXT*;
}

#[test]
fn a_scanner_lengthens_its_token() {
    check(scanned::parse_all, &[("3:a b (* (* *) *) 0:", r#"["3:a b", "0:"]"#)]);
    for (input, start) in
        [("0: (* (* *)", 3), ("4:abc", 0), ("1:é", 0), ("18446744073709551615:", 0)]
    {
        let error = scanned::parse_all(input).unwrap_err();
        assert_eq!((error.kind(), error.span().start), (ErrorKind::InvalidToken, start), "{input}");
    }
    assert_eq!(scanned::parse_all("(*").unwrap_err().message(), "this comment is never closed");
    let error = scanned::parse_all("99999999999999999999999:").unwrap_err();
    assert!(error.source().unwrap().is::<std::num::ParseIntError>());
}

ll1::grammar! {
    #[recover]
    #[tree]
    grammar modes;
    skip " ";
    token NAME = r"[a-z]+";
    #[push(string)]
    token OPEN = "'";
    #[pop]
    token END_HOLE = "}";
    #[push(comment)]
    skip "/*";

    mode string {
        token TEXT = r"[^'{]+";
        #[push(main)]
        token HOLE = "{";
        #[pop]
        token CLOSE = "'";
    }

    mode comment {
        #[push(comment)]
        skip "/*";
        #[pop]
        skip "*/";
        skip r"[^*/]+|[*/]";
    }

    pub rule value -> String = x:NAME { x.to_uppercase() } | OPEN parts:(x:TEXT { x.to_owned() } | "{" value "}")* CLOSE { parts.concat() };
}

#[test]
fn modes_nest() {
    check(modes::parse_value, &[("'a { b /* /* ' */ */ } c {'{d}'}'", r#""a B c D""#)]);
    let cases = [
        ("'a {b} c", "`'` is never closed at line 1, column 1"),
        ("x /* /* */", "`/*` is never closed at line 1, column 3"),
        ("x }", "`}` closes nothing at line 1, column 3"),
    ];
    for (input, message) in cases {
        assert_eq!(modes::parse_value(input).unwrap_err().to_string(), message);
        assert_eq!(
            modes::Parser::new(input)
                .recover_value()
                .1
                .iter()
                .map(ToString::to_string)
                .collect::<Vec<_>>(),
            [message]
        );
        let (tree, errors) = modes::Parser::new(input).tree_value();
        assert_eq!(
            (tree.tokens().map(|token| token.text()).collect::<String>().as_str(), errors.len()),
            (input, 1)
        );
    }
    assert_eq!(modes::parse_value(&"/*".repeat(1_000_000)).unwrap_err().kind(), ErrorKind::TooDeep);
}

ll1::grammar! {
    #[ignore_case]
    #[bytes]
    grammar sql;
    skip " ";
    token NAME = r"[a-zA-Z\x80-\xFF]+";

    pub rule select -> (&[u8], &[u8]) = word:"select" name:NAME b"\0"? "FROM" { (word, name) };
}

#[test]
fn literals_can_ignore_case_and_input_can_be_bytes() {
    assert_eq!(sql::parse_select(b"SeLeCt \xff\xfe\0from"), Ok((&b"SeLeCt"[..], &b"\xff\xfe"[..])));
    assert_eq!(outcome(sql::parse_select(b"select FROM")), "UnexpectedToken 7..11 NAME");
}

ll1::grammar! {
    #[tree]
    grammar script;
    #[at_start]
    skip r"#!.*";
    skip r"\s+";
    pub rule marks -> Vec<&'input str> = ("#" | "!")*;
}

#[test]
fn some_text_is_skipped_only_at_the_start() {
    check(
        script::parse_marks,
        &[
            ("#!/bin/sh\n#!", r##"["#", "!"]"##),
            ("\u{feff}#!x", "[]"),
            ("# !", r##"["#", "!"]"##),
            (" #!x", "InvalidToken 3..4 `!` `#` end of input"),
            ("!  #!x", "InvalidToken 5..6 `!` `#` end of input"),
            ("#!x\n?", "InvalidToken 4..5 `!` `#` end of input"),
        ],
    );
    let (tree, _) = script::Parser::new("\u{feff}#!x\n#").tree_marks();
    assert!(tree.tokens().map(ll1::Node::text).eq(["\u{feff}", "#!x", "\n", "#"]));
}
