//! winnow on bytes, dispatching on the first byte, with its cheapest error type.

use std::ops::Range;

use winnow::ascii::{digit0, digit1, multispace0};
use winnow::combinator::{alt, delimited, dispatch, fail, opt, peek, separated, terminated};
use winnow::error::EmptyError;
use winnow::stream::{Accumulate, AsChar};
use winnow::token::{any, one_of, take_till, take_while};
use winnow::{Parser as _, Result};

use super::value::Output;
use super::{MAX_DEPTH, Parser};

pub const PARSER: Parser = Parser {
    name: "winnow",
    note: None,
    recognise: |text| document::<()>(text).is_some(),
    build: |text| document(text),
};

fn document<'a, O>(text: &'a str) -> Option<O>
where
    O: Output<'a, Items: Accumulate<O>, Members: Accumulate<(O::Key, O)>>,
{
    let mut input = text.as_bytes();
    value(&mut input, text, MAX_DEPTH).ok().filter(|_| input.is_empty())
}

/// A value with the white space around it. `input` is what is left of `text`.
fn value<'a, O>(input: &mut &'a [u8], text: &'a str, depth: usize) -> Result<O, EmptyError>
where
    O: Output<'a, Items: Accumulate<O>, Members: Accumulate<(O::Key, O)>>,
{
    let inner = move |input: &mut &'a [u8]| value::<O>(input, text, depth - 1);
    let member = move |input: &mut &'a [u8]| {
        let key = delimited(multispace0, spanned(text, string), (multispace0, b':'));
        (key.map(|span| O::key(text, span)), inner).parse_next(input)
    };
    let bare = dispatch! { peek(any);
        b'"' => spanned(text, string).map(|span| O::string(text, span)),
        b'-' | b'0'..=b'9' => spanned(text, number).map(|span| O::number(text, span)),
        b'[' if depth > 0 => {
            delimited((b'[', multispace0), separated(0.., inner, b','), b']').map(O::array)
        },
        b'{' if depth > 0 => {
            delimited((b'{', multispace0), separated(0.., member, b','), b'}').map(O::object)
        },
        b't' => b"true".map(|_| O::bool(true)),
        b'f' => b"false".map(|_| O::bool(false)),
        b'n' => b"null".map(|_| O::null()),
        _ => fail,
    };
    delimited(multispace0, bare, multispace0).parse_next(input)
}

/// Gives offsets in `text`, since slicing that is cheaper than checking the bytes for UTF-8 again.
fn spanned<'a>(
    text: &'a str,
    token: impl Fn(&mut &'a [u8]) -> Result<(), EmptyError>,
) -> impl winnow::Parser<&'a [u8], Range<usize>, EmptyError> {
    move |input: &mut &'a [u8]| {
        let start = text.len() - input.len();
        token(input).map(|()| start..text.len() - input.len())
    }
}

fn string(input: &mut &[u8]) -> Result<(), EmptyError> {
    b'"'.parse_next(input)?;
    loop {
        take_till(0.., (b'"', b'\\', 0..0x20)).parse_next(input)?;
        match any.parse_next(input)? {
            b'"' => return Ok(()),
            b'\\' => escape(input)?,
            _ => return Err(EmptyError),
        }
    }
}

fn escape(input: &mut &[u8]) -> Result<(), EmptyError> {
    let unicode = terminated(b'u', take_while(4, AsChar::is_hex_digit));
    alt((one_of(b"\"\\/bfnrt"), unicode)).void().parse_next(input)
}

fn number(input: &mut &[u8]) -> Result<(), EmptyError> {
    let integer = alt((terminated(one_of(b'1'..=b'9'), digit0), b'0'));
    let exponent = (one_of(b"eE"), opt(one_of(b"+-")), digit1);
    (opt(b'-'), integer, opt((b'.', digit1)), opt(exponent)).void().parse_next(input)
}
