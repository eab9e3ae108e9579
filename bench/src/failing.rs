//! Input that is refused: `1.22.x` as a version number, and 1 MB of nested lists with a bad end.
//!
//! A contestant's verdict here is whether it refused the text.

use std::hint::black_box;

use winnow::Parser as _;
use winnow::ascii::digit1;
use winnow::error::EmptyError;

use crate::harness::{Contestant, Input, Workload};

type Version = (u32, u32, u32);

ll1::grammar! {
    grammar with_ll1;

    token NUM = r"[0-9]+";
    pub rule version -> Version = a:number "." b:number "." c:number { (a, b, c) };
    rule number -> u32 = digits:NUM { digits.parse()? };
}

ll1::grammar! {
    grammar lists;

    skip " ";
    token NUM = r"[0-9]+";
    pub rule list = NUM | "[" list ** "," "]";
}

peg::parser! {
    grammar with_peg() for str {
        pub rule version() -> Version = a:number() "." b:number() "." c:number() { (a, b, c) }
        rule number() -> u32 = digits:$(['0'..='9']+) {? digits.parse().or(Err("a smaller number")) }

        pub rule list() = _ (['0'..='9']+ / "[" list() ** "," _ "]") _
        rule _ = quiet! { " "* }
    }
}

/// With the error type that holds nothing, as `accept_version` gives.
fn with_winnow(text: &str) -> Option<Version> {
    fn number(text: &mut &str) -> Result<u32, EmptyError> {
        digit1.parse_to().parse_next(text)
    }
    (number, '.', number, '.', number).map(|(a, _, b, _, c)| (a, b, c)).parse(text).ok()
}

/// peg, and ll1 for callers that read more and more of the error.
fn with_errors(
    peg: impl Fn(&str) -> bool + 'static,
    ll1: impl Fn(&str) -> Option<ll1::Error> + Copy + 'static,
) -> Vec<Contestant> {
    let reading = |name, read: fn(&ll1::Error) -> usize| {
        Contestant::new(name, move |text| {
            black_box(ll1(text)).as_ref().map(read).map(black_box).is_some()
        })
    };
    vec![
        Contestant::new("peg", peg).with_note(Some("its error is a place and the expected tokens")),
        reading("ll1, error not read", |_| 0),
        reading("ll1, span()", |error| error.span().end),
        reading("ll1, expected()", |error| error.expected().len()),
        reading("ll1, message()", |error| error.message().len()),
    ]
}

/// It has no files, so it runs only when none are given.
pub fn workloads(_: Vec<Input>) -> Vec<Workload> {
    let workload = |name: &str, contestants| Workload {
        name: name.into(),
        is_headline: false,
        inputs: vec![Input::new("1.22.x", vec!["1.22.x".into(); 100])],
        contestants,
    };
    let verdicts = vec![
        Contestant::new("winnow", |text| black_box(with_winnow(text)).is_none()),
        Contestant::new("ll1 accept_x", |text| {
            black_box(with_ll1::Parser::new(text).accept_version()).is_none()
        }),
    ];
    let errors = with_errors(
        |text| black_box(with_peg::version(text)).is_err(),
        |text| with_ll1::parse_version(text).err(),
    );
    let late = with_errors(
        |text| black_box(with_peg::list(text)).is_err(),
        |text| lists::parse_list(text).err(),
    );
    let megabyte = format!("[{}x]", "[1, [22, 333], [[4], []], 55], ".repeat(33_826));
    let inputs = vec![Input::new("1 MB of lists", vec![megabyte])];
    vec![
        workload("refusal, no error", verdicts),
        workload("refusal with an error", errors),
        Workload { inputs, ..workload("refusal at the end", late) },
    ]
}
