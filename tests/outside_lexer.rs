//! Grammars over a lexer of the user's own.

mod support;

use logos::Logos;
use support::{check, outcome};

#[derive(Logos, Debug, PartialEq)]
#[logos(skip " +")]
enum Tok<'input> {
    #[token("+")]
    Plus,
    #[token("=")]
    Is,
    #[token(";")]
    Semicolon,
    #[token("?")]
    Unused,
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Num(i64),
    #[regex("[a-z]+", |lexer| lexer.slice())]
    Name(&'input str),
}

ll1::grammar! {
    #[recover]
    grammar sums;

    extern Tok<'input> {
        "+" = Tok::Plus;
        "=" = Tok::Is;
        ";" = Tok::Semicolon;
        "zero" = Tok::Name("zero");
        #[label("a number")]
        NUM: i64 = Tok::Num(_);
        NAME: &'input str = Tok::Name(_);
    }

    pub rule sum -> i64 = #[left(1)] l:sum "+" r:sum { l + r } | NUM | "zero" { 0 }
        | #[when(matches!(next, Some(Tok::Name("one"))))] NAME { 1 }
        | NAME { 100 };

    pub rule lines -> Vec<(&'input str, i64, std::ops::Range<usize>)> = line*;

    #[lookahead(2)]
    rule line -> (&'input str, i64, std::ops::Range<usize>)
        = name:NAME "=" value:sum span:@span ";" { (name, value, span) }
        | value:sum span:@span ";" { ("", value, span) };
}

#[test]
fn logos_fits_as_it_is() {
    check(
        |text| sums::parse_sum(Tok::lexer(text).spanned()),
        &[
            ("1 + zero + one + x", "102"),
            ("1 2", "UnexpectedToken 2..3 `+` end of input"),
            ("1 +", "UnexpectedEnd 3..3 `zero` NAME a number"),
            ("1 $", "InvalidToken 2..3 `+` end of input"),
            ("1 ?", "UnexpectedToken 2..3 `+` end of input"),
        ],
    );
    check(
        |text| sums::parse_lines(Tok::lexer(text).spanned()),
        &[
            ("a = 1 ; a + 1;", r#"[("a", 1, 0..5), ("", 101, 8..13)]"#),
            ("a 1", "UnexpectedToken 2..3 `+` `;` `=`"),
        ],
    );
    let error = sums::parse_sum(Tok::lexer("1 2").spanned()).unwrap_err();
    assert_eq!(
        (error.line_column(), error.message()),
        (None, "expected `+` or end of input, found a number")
    );
}

#[test]
fn plain_tokens_fit_too_and_are_read_no_further_than_needed() {
    assert_eq!(
        sums::parse_sum([(Tok::Num(1), 0..0), (Tok::Plus, 0..0), (Tok::Num(2), 0..0)]),
        Ok(3)
    );
    assert_eq!(
        outcome(sums::parse_sum((0..).map(|at| (Tok::Num(1), at..at + 1)))),
        "UnexpectedToken 1..2 `+` end of input"
    );
}

#[test]
fn recovery_takes_part() {
    let (lines, errors) =
        sums::Parser::new(Tok::lexer("a = 1 + ; b = 2 c = 3; d = $ 4; e = 5;").spanned())
            .recover_lines();
    let lines: Vec<_> = lines.unwrap().into_iter().map(|(name, value, _)| (name, value)).collect();
    assert_eq!(lines, [("b", 2), ("c", 3), ("d", 4), ("e", 5)]);
    assert_eq!(errors.iter().map(|error| error.span().start).collect::<Vec<_>>(), [8, 16, 27]);
}

#[derive(Debug, PartialEq)]
struct BadEscape(char);

impl std::fmt::Display for BadEscape {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "unknown escape \\{}", self.0)
    }
}

impl std::error::Error for BadEscape {}

ll1::grammar! {
    #[recover]
    grammar typed;

    #[error(BadEscape)]
    extern char { "a" = 'a'; }
    pub rule count -> usize = all:"a"* { all.len() };
}

#[test]
fn a_named_error_type_keeps_its_message_and_type() {
    let tokens = || [(Ok('a'), 0..1), (Err(BadEscape('q')), 1..3), (Ok('a'), 3..4)];
    let error = typed::parse_count(tokens()).unwrap_err();
    assert_eq!((error.message(), error.span()), ("unknown escape \\q", 1..3));
    let source = std::error::Error::source(&error).unwrap();
    assert_eq!(source.downcast_ref(), Some(&BadEscape('q')));
    assert_eq!(typed::Parser::new(tokens()).recover_count().1, [error]);
    assert_eq!(typed::parse_count([('a', 0..1)]), Ok(1));
    assert_eq!(typed::parse_count([(Ok('a'), 0..1)]), Ok(1));
}
