//! chumsky on bytes, with its cheapest error type. It recognises in its own `check` mode.

use chumsky::prelude::{SimpleSpan, choice, just, recursive};
use chumsky::{IterParser as _, Parser as _};

use super::Parser;
use super::value::Value;

pub const PARSER: Parser = Parser {
    name: "chumsky",
    note: Some("no depth limit; the parser is put together for each document"),
    recognise: |text| !document(text).check(text.as_bytes()).has_errors(),
    build: |text| document(text).parse(text.as_bytes()).into_result().ok(),
};

fn document(text: &str) -> impl chumsky::Parser<'_, &[u8], Value<'_>> {
    let space = class(|byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n')).repeated();
    let slice = move |span: SimpleSpan| &text[span.into_range()];

    let digits = class(|byte| byte.is_ascii_digit()).repeated().at_least(1);
    let sign = class(|byte| matches!(byte, b'+' | b'-'));
    let exponent = class(|byte| matches!(byte, b'e' | b'E')).then(sign.or_not()).then(digits);
    let number = (just(b'-').or_not())
        .then(just(b'0').ignored().or(digits))
        .then(just(b'.').then(digits).or_not())
        .then(exponent.or_not())
        .to_span()
        .map(slice);

    let plain = class(|byte| !matches!(byte, b'"' | b'\\' | 0..=0x1f)).repeated();
    let simple = class(|byte| b"\"\\/bfnrt".contains(&byte));
    let unicode =
        just(b'u').ignore_then(class(|byte| byte.is_ascii_hexdigit()).repeated().exactly(4));
    let escapes = just(b'\\').then(simple.or(unicode)).then(plain).repeated();
    let string = just(b'"').then(plain).then(escapes).then(just(b'"')).to_span().map(slice);

    let value = recursive(move |value| {
        let mark = move |byte: u8| just(byte).then(space);
        let items = value.clone().separated_by(mark(b',')).collect();
        let member = string.then_ignore(space).then_ignore(mark(b':')).then(value);
        let members = member.separated_by(mark(b',')).collect();
        choice((
            string.map(Value::String),
            number.map(Value::Number),
            items.delimited_by(mark(b'['), just(b']')).map(Value::Array),
            members.delimited_by(mark(b'{'), just(b'}')).map(Value::Object),
            just(b"true").map(|_| Value::Bool(true)),
            just(b"false").map(|_| Value::Bool(false)),
            just(b"null").map(|_| Value::Null),
        ))
        .then_ignore(space)
    });
    space.ignore_then(value)
}

/// One byte of a class. This is quicker than filtering `any()`.
fn class<'a>(holds: impl Fn(u8) -> bool + Copy) -> impl chumsky::Parser<'a, &'a [u8], ()> + Copy {
    chumsky::select! { byte if holds(byte) => () }
}
