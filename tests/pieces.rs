//! `partial_x`, which parses the start of an input, and `accept_x`, which works out no error.

mod support;

use std::cell::Cell;
use std::ops::Range;

use support::{check, on_small_stack};

ll1::grammar! {
    grammar lists;

    skip " ";
    token NUM = r"[0-9]+";
    token TEXT = r#""[a-z]*""#;

    #[partial] pub rule closed -> usize = all:NUM ++ "," ";" { all.len() };
    #[partial] pub rule open -> usize = all:NUM ++ "," { all.len() };
    #[partial] pub rule maybe -> bool = text:TEXT? "true"? { text.is_some() };
    #[partial] pub rule small(limit: u8) -> u8 = n:NUM "." { n.parse().ok().filter(|&n| n < limit).ok_or("no")? };
    #[partial] pub rule last -> bool = NUM end:(@end { true } | ";" { false }) { end };

    #[partial]
    #[lookahead(2)]
    pub rule peeking -> u8 = NUM { 1 } | NUM ("=" | "+" | "-") NUM { 2 };
}

#[test]
fn a_partial_rule_stops_where_it_cannot_go_on() {
    check(
        |text| lists::Parser::new(text).partial_closed(),
        &[
            ("1,2;%%", "(2, 4)"),
            (" 1 ; 2", "(1, 4)"),
            ("1;", "(1, 2)"),
            ("1,2", "UnexpectedEnd 3..3 `,` `;`"),
        ],
    );
    check(
        |text| lists::Parser::new(text).partial_open(),
        &[
            ("1,2 %%", "(2, 3)"),
            ("1 2", "(1, 1)"),
            ("1 ", "(1, 1)"),
            ("1,;", "UnexpectedToken 2..3 NUM"),
        ],
    );
    check(
        |text| lists::Parser::new(text).partial_last(),
        &[("1 ", "(true, 1)"), ("1;2", "(false, 2)")],
    );
    check(
        |text| lists::Parser::new(text).partial_small(5),
        &[("4.%", "(4, 2)"), ("5.%", "Action 0..2")],
    );
}

#[test]
fn text_that_only_begins_like_a_token_ends_the_rule() {
    check(
        |text| lists::Parser::new(text).partial_maybe(),
        &[
            (r#" "a"#, "(false, 0)"),
            (r#""a" trux"#, "(true, 3)"),
            (r#""a" true""#, "(true, 8)"),
            ("", "(false, 0)"),
        ],
    );
}

#[test]
fn a_peek_takes_unknown_text_for_the_end() {
    check(
        |text| lists::Parser::new(text).partial_peeking(),
        &[
            ("1 %", "(1, 1)"),
            ("1;", "(1, 1)"),
            ("1 2", "(1, 1)"),
            ("1=2=", "(2, 3)"),
            ("1=%", "InvalidToken 2..3 NUM"),
        ],
    );
}

thread_local! {
    /// How many comments the lexer has read.
    static SCANS: Cell<usize> = const { Cell::new(0) };
}

fn count(_: &str, _: &str) -> Result<usize, &'static str> {
    SCANS.set(SCANS.get() + 1);
    Ok(0)
}

ll1::grammar! {
    #[recover]
    #[tree]
    grammar blocks;

    skip " ";
    #[scan(count)] skip "#";
    #[indent(INDENT, DEDENT)] #[brackets("(" ")")] token NEWLINE = "\n";
    token WORD = r"[a-z]+";
    #[contextual] token REST = r"[^ \n][^\n]*";
    #[push(raw)] token OPEN = "<";
    mode raw { skip r"[^>]+"; #[pop] skip ">"; }

    #[partial]
    pub rule line -> &'input str
        = WORD ("=" REST | "(" WORD* ")") NEWLINE text:@text { text }
        | "if" NEWLINE INDENT line+ DEDENT { "if" }
        | OPEN;
}

#[test]
fn nothing_is_read_after_a_rule_that_cannot_go_on() {
    let partial = |text| blocks::Parser::new(text).partial_line();
    assert_eq!(partial("a = b c\n# d"), Ok(("a = b c\n", 8)));
    assert_eq!(partial("a (\nb)\n# %"), Ok(("a (\nb)\n", 7)));
    assert_eq!(SCANS.get(), 0);
    assert_eq!(partial("a = b"), Ok(("a = b", 5)));
    assert_eq!(partial("< never closed"), Ok(("<", 1)));
    assert_eq!(partial("if\n a = b\n\n%%"), Ok(("if", 10)));
}

#[test]
fn the_other_calls_work_beside_a_partial_rule() {
    assert_eq!(blocks::parse_line("a = b\n#\n"), Ok("a = b\n"));
    assert_eq!(blocks::parse_line("a = b\nc").unwrap_err().span(), 6..7);
    let text = "if\n a (b = c)\n d\n e = f\n";
    let (value, errors) = blocks::Parser::new(text).recover_line();
    assert_eq!((value, errors.len()), (Some("if"), 2));
    assert_eq!(blocks::Parser::new(text).tree_line().1, errors);
}

ll1::grammar! {
    #[recover]
    grammar outside;

    extern char { ";" = ';'; "," = ','; "x" = 'x'; }
    #[partial] pub rule closed -> usize = all:"x"* ";" { all.len() };
    #[partial] pub rule open -> usize = all:"x" ++ "," { all.len() };
}

fn tokens(text: &str) -> impl Iterator<Item = (char, Range<usize>)> {
    text.char_indices().map(|(at, token)| (token, at..at + 1))
}

#[test]
fn an_outside_lexer_goes_on_after_a_partial_rule() {
    let lexer = &mut tokens("xx;x;x,x%;");
    assert_eq!(outside::Parser::new(&mut *lexer).partial_closed(), Ok((2, 3)));
    assert_eq!(outside::Parser::new(&mut *lexer).partial_closed(), Ok((1, 5)));
    assert_eq!(outside::Parser::new(&mut *lexer).partial_open(), Ok((2, 8)));
    assert_eq!(lexer.next(), Some((';', 9..10)));
    let (count, errors) = outside::Parser::new(tokens("x,,%x,x;")).recover_open();
    assert!(count.is_some() && errors[0].span() == (2..3));
}

ll1::grammar! {
    #[recover]
    grammar quiet;

    token NUM = r"[0-9]+";
    #[contextual] token REST = r"[^;]+";

    #[lookahead(3)]
    pub rule value -> u8
        = n:NUM { n.parse()? }
        | "[" all:value ** "," "]" { all.into_iter().max().unwrap_or(0) }
        | #[error("no")] "?" { 0 }
        | "=" REST ";" { 1 }
        | "=" REST { 2 };
}

#[test]
fn accept_gives_the_value_of_parse_or_nothing() {
    on_small_stack(|| {
        let deep = "[".repeat(1000) + &"]".repeat(1000);
        for text in [
            "7",
            "[1,[9],2]",
            "=[;",
            "=1",
            "300",
            "[1,300]",
            "?",
            "[?]",
            "[1 2]",
            "[1,",
            "1]",
            "%",
            "",
            &deep,
        ] {
            assert_eq!(
                quiet::Parser::new(text).accept_value(),
                quiet::parse_value(text).ok(),
                "on {text:?}"
            );
        }
    });
    assert_eq!(quiet::Parser::new("[1,[9],2]").accept_value(), Some(9));
    assert_eq!(quiet::Parser::new("[[1]]").max_depth(1).accept_value(), None);
    assert_eq!(lists::Parser::new("1,2 ").accept_open(), Some(2));
    assert_eq!(outside::Parser::new(tokens("x,x;")).accept_open(), None);
}

ll1::grammar! {
    grammar comments;
    skip " ";
    skip r"/\*[^*]*\*/";
    pub rule sum = "a" ("/" "*"? "a")*;
}

#[test]
fn a_token_that_began_some_tokens_before_the_error_may_be_cut_short() {
    for length in [0, 30, 62, 63, 64, 65, 66, 500] {
        let text = format!("a /* a a{}", " ".repeat(length));
        assert!(comments::parse_sum(&text).unwrap_err().is_incomplete(), "{length}");
        assert!(!comments::parse_sum(&text.replace('*', " ")).unwrap_err().is_incomplete());
    }
}
