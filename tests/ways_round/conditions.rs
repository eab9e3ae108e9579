//! `#[when]` at the start of a called rule, and where nothing overlaps.

use crate::support::{check, shape};

ll1::grammar! {
    #[recover]
    #[tree]
    grammar c(types: &[&str]);
    skip " ";
    token ID = r"[a-zA-Z]+";

    #[left_factor]
    pub rule e -> String
        = #[left(1)] a:e "-" b:e { format!("({a} - {b})") }
        | #[prefix(2)] "-" a:e { format!("-{a}") }
        | #[prefix(2)] "(" t:ty ")" a:e { format!("{t}({a})") }
        | "(" e ")"
        | n:ID { n.into() };
    rule ty -> &'input str = "int" | named;
    rule named -> &'input str = #[when(types.contains(&next))] ID;
}

#[test]
fn a_called_condition_settles_the_choice_in_every_parser() {
    for (input, value, outline) in [
        ("(T) - x", "T(-x)", "e(( ty(named(T)) ) e(- e(x)))"),
        ("(a) - x", "(a - x)", "e(e(( e(a) )) - e(x))"),
        ("(int) x", "int(x)", "e(( ty(int) ) e(x))"),
    ] {
        let parser = || c::Parser::new(input, &["T"]);
        assert_eq!(parser().parse_e().unwrap(), value);
        assert_eq!(parser().recover_e(), (Some(value.to_owned()), vec![]));
        assert_eq!(shape(parser().tree_e().0.root()), outline);
    }
    let cases =
        [("(T - x)", "UnexpectedToken 3..4 `)`"), ("(a x)", "UnexpectedToken 3..4 `)` `-`")];
    check(|input| c::parse_e(input, &["T"]), &cases);
    for (input, _) in cases {
        let first = c::parse_e(input, &["T"]).unwrap_err();
        assert_eq!(c::Parser::new(input, &["T"]).recover_e().1[0].expected(), first.expected());
        assert_eq!(c::Parser::new(input, &["T"]).tree_e().1[0].expected(), first.expected());
    }
}

fn is_long(word: &str) -> bool {
    word.len() > 2
}

ll1::grammar! {
    grammar words;
    skip " ";
    #[soft("let")] token ID = r"[a-zA-Z]+";

    // The binding must not hide the function from the condition.
    pub rule kind -> u8 = is_long:"=" n:(loud { 1 } | quiet { 2 } | ID { 3 }) { let _ = is_long; n };
    rule loud = #[when(next.starts_with(char::is_uppercase))] long;
    rule quiet = long | #[when(next == "q")] ID;
    rule long = #[when(is_long(next))] ID;

    pub rule optional -> bool = first:long? ID { first.is_some() };
    pub rule empty -> bool = skipped:(before_q { true } | ID { false }) ID { skipped };
    rule before_q = #[when(next == "q")] ();
}

#[test]
fn conditions_are_tried_in_order_and_all_on_the_way_must_hold() {
    check(
        words::parse_kind,
        &[("=Abc", "1"), ("=abc", "2"), ("=let", "2"), ("=q", "2"), ("=A", "3")],
    );
    check(words::parse_optional, &[("abc d", "true"), ("a", "false")]);
    check(words::parse_empty, &[("q", "true"), ("a q", "false")]);
}

ll1::grammar! {
    grammar versions(modern: bool);
    skip " ";
    #[soft("let")] token ID = r"[a-z]+";

    pub rule jump = #[when(modern)] "goto" | "stop";
    pub rule statement -> u8 = binding { 1 } | ID "=" ID { 2 };
    rule binding = #[when(modern)] "let" ID;
    #[lookahead(2)]
    pub rule ahead -> u8 = typed { 1 } | ID "=" { 2 };
    rule typed = #[when(modern)] ID ":";
}

#[test]
fn a_condition_may_only_turn_an_alternative_off() {
    assert!(versions::parse_jump("goto", false).is_err());
    assert!(versions::parse_jump("goto", true).is_ok());
}

#[test]
fn a_soft_keyword_whose_condition_fails_is_a_name() {
    assert_eq!(versions::parse_statement("let a", true), Ok(1));
    assert_eq!(versions::parse_statement("let = a", false), Ok(2));
}

#[test]
fn lookahead_that_settles_the_choice_comes_before_a_called_condition() {
    assert_eq!(versions::parse_ahead("a =", true), Ok(2));
}

pub enum Word {
    Number(u8),
}

ll1::grammar! {
    grammar outside<F: FnMut(u8) -> bool>(is_small: &mut F);
    extern Word { N: u8 = Word::Number(_); }

    pub rule all -> Vec<bool> = (small { true } | N { false })*;
    rule small = #[when(matches!(next, Some(&Word::Number(n)) if is_small(n)))] N;
}

#[test]
fn a_called_condition_sees_an_outside_token_and_the_arguments() {
    let tokens = [(Word::Number(1), 0..1), (Word::Number(9), 1..2)];
    assert_eq!(outside::parse_all(tokens, &mut |n| n < 5), Ok(vec![true, false]));
}
