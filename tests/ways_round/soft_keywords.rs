//! Soft keywords under `#[lookahead(k)]`.

use crate::support::{check, shape};

ll1::grammar! {
    #[recover]
    #[tree]
    grammar soft(on: bool);
    skip " ";
    #[soft("type", "in")] token ID = r"[a-z]+";

    #[lookahead(2)]
    pub rule s -> u8 = "type" ID "=" ID { 1 } | ID "=" ID { 2 };
    #[lookahead(2)]
    pub rule tie -> u8 = "type" ID "=" { 1 } | ID ID ";" { 2 } | ID "(" { 3 };
    #[lookahead(3)]
    pub rule later -> u8 = ID "in" ID { 1 } | ID ID ";" { 2 };
    #[lookahead(2)]
    pub rule modifier -> bool = first:"type"? ID { first.is_some() };
    #[lookahead(2)]
    pub rule list -> usize = names:ID* "in" "(" { names.len() };
    #[lookahead(2)]
    pub rule guarded -> u8 = #[when(on)] "type" ID { 1 } | ID "=" { 2 } | "in" ID { 3 } | #[when(on)] ID ";" { 4 };
}

#[test]
fn it_is_the_keyword_only_if_the_next_tokens_fit() {
    let cases = [("type a = b", "1"), ("type = b", "2"), ("type type = type", "1"), ("a = b", "2")];
    check(|input| soft::parse_s(input, true), &cases);
    check(|input| soft::parse_later(input, true), &[("a in b", "1"), ("type in ;", "2")]);
    check(|input| soft::parse_modifier(input, true), &[("type", "false"), ("type type", "true")]);
    check(|input| soft::parse_list(input, true), &[("in (", "0"), ("a in in (", "2")]);
    assert_eq!(soft::Parser::new("type = b", true).recover_s(), (Some(2), vec![]));
    let (tree, errors) = soft::Parser::new("type = b", true).tree_s();
    assert_eq!((&*shape(tree.root()), errors), ("s(type = b)", vec![]));
}

#[test]
fn conditions_apply_to_either_reading() {
    check(
        |input| soft::parse_guarded(input, true),
        &[("type a", "1"), ("type ;", "4"), ("in ;", "4"), ("in a", "3")],
    );
    check(
        |input| soft::parse_guarded(input, false),
        &[("type =", "2"), ("in =", "2"), ("in a", "3")],
    );
}

#[test]
fn an_error_expects_what_either_reading_would_take() {
    check(|input| soft::parse_s(input, true), &[("type ;", "UnexpectedToken 5..6 `=` ID")]);
}

#[test]
fn where_both_fit_the_keyword_wins() {
    let cases = [
        ("type a =", "1"),
        ("b a ;", "2"),
        ("type a ;", "UnexpectedToken 7..8 `=`"),
        ("type a (", "UnexpectedToken 7..8 `=`"),
    ];
    check(|input| soft::parse_tie(input, true), &cases);
}
