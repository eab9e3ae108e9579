//! The grammars of the json and calc examples.

#[path = "../examples/calc/grammar.rs"]
mod arithmetic;
#[path = "../examples/json/grammar.rs"]
mod rfc8259;
mod support;

use arithmetic::calc;
use rfc8259::json;
use support::{check, on_small_stack};

#[test]
fn json_values_are_decoded() {
    check(
        json::parse_value,
        &[
            (
                r#"{"a": [null, true, -1.5e2], "a": {}}"#,
                r#"Object([("a", Array([Null, Bool(true), Number(-150.0)])), ("a", Object([]))])"#,
            ),
            (
                r#""\"\\\/\b\f\n\r\t \u00e9\ud83d\ude00é""#,
                r#"String("\"\\/\u{8}\u{c}\n\r\t é😀é")"#,
            ),
            (r#""\ud83d""#, "Action 0..8"),
            (r#""\ud83d\u0041""#, "Action 0..14"),
            ("1e999", "Action 0..5"),
            ("[01]", "UnexpectedToken 2..3 `,` `]`"),
        ],
    );
}

#[test]
fn each_truncation_of_the_json_sample_has_a_whole_tree_and_one_first_error() {
    let sample = include_str!("../examples/json/sample.json").trim_end();
    for end in 0..=sample.len() {
        let text = &sample[..end];
        let first = json::parse_value(text).err().map(|error| error.span());
        let (tree, errors) = json::Parser::new(text).tree_value();
        assert_eq!(first.is_none(), end == sample.len());
        assert_eq!(tree.tokens().map(|token| token.text()).collect::<String>(), text);
        assert_eq!(errors.first().map(ll1::Error::span), first);
        assert_eq!(json::Parser::new(text).recover_value().1.first().map(ll1::Error::span), first);
    }
}

#[test]
fn calc_works_out_or_refuses() {
    check(
        calc::parse_expr,
        &[
            ("10 - 3 - 2", "5"),
            ("2 ^ 3 ^ 2", "512"),
            ("-2 ^ 2 + 3!", "2"),
            ("1 < 2 ? 7 / 2 : 0", "3"),
            ("1 + 1 / 0", "Action 4..9"),
            ("2 ^ -1", "Action 0..6"),
            ("4000000000!", "Action 0..11"),
            ("9223372036854775807 + 1", "Action 0..23"),
        ],
    );
    on_small_stack(|| {
        assert_eq!(calc::parse_expr(&format!("0{}", "+1".repeat(1_000_000))), Ok(1_000_000))
    });
}

#[test]
fn json_that_is_cut_short_is_incomplete() {
    let error = |text: &str| json::parse_value(text).err();
    support::check_prefixes(include_str!("../examples/json/sample.json"), "]", error);
    support::check_prefixes(r#"[-1.5e+10, "\ud83e\udd80é", {"": [true, null]}]"#, "1", error);
    for text in ["[1 t", "[tx", "[01", "[1,]", "{1", "{t", "[\"\\x", "[\"a\n", "[1 \"a", "1 -"] {
        assert!(!error(text).unwrap().is_incomplete(), "{text}");
    }
}

#[test]
fn a_closer_just_after_a_repair_is_judged_alike_with_a_tree_and_without() {
    let text = r#"{"a": [ ["b", "c""( , "d", "e"], "f" : { "g": 256: "h"" : :"#;
    assert_eq!(json::Parser::new(text).recover_value().1, json::Parser::new(text).tree_value().1);
}
