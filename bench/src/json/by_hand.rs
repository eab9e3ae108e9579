//! The practical limit: a tuned parser in safe Rust.
//!
//! It branches on the next byte, passes its cursor by value so that it stays in a register, and
//! goes through strings, digits and indentation eight bytes at a time. It does not say where or
//! why it failed.

use super::value::Output;
use super::{MAX_DEPTH, Parser};
use crate::swar::{byte, each, run_end};

pub const PARSER: Parser = Parser {
    name: "by hand",
    note: None,
    recognise: |text| document::<()>(text).is_some(),
    build: |text| document(text),
};

fn document<'a, O: Output<'a>>(text: &'a str) -> Option<O> {
    let (value, end) = value(text, skip_space(text, 0), MAX_DEPTH)?;
    (skip_space(text, end).0 == text.len()).then_some(value)
}

/// Like `array` and `object`, gives what it read and the offset after it.
#[inline(always)]
fn value<'a, O: Output<'a>>(
    text: &'a str,
    (at, first): (usize, u8),
    depth: usize,
) -> Option<(O, usize)> {
    let keyword = |word: &[u8], value| {
        (text.as_bytes().get(at..at + word.len())? == word).then_some((value, at + word.len()))
    };
    match first {
        b'"' => string_end(text, at + 1).map(|end| (O::string(text, at..end), end)),
        b'0'..=b'9' => number_end(text, at, first).map(|end| (O::number(text, at..end), end)),
        b'-' => {
            let end = number_end(text, at + 1, byte(text.as_bytes(), at + 1))?;
            Some((O::number(text, at..end), end))
        }
        b'[' => array(text, at + 1, depth.checked_sub(1)?),
        b'{' => object(text, at + 1, depth.checked_sub(1)?),
        b't' => keyword(b"true", O::bool(true)),
        b'f' => keyword(b"false", O::bool(false)),
        b'n' => keyword(b"null", O::null()),
        _ => None,
    }
}

fn array<'a, O: Output<'a>>(text: &'a str, at: usize, depth: usize) -> Option<(O, usize)> {
    let mut items = O::Items::default();
    let mut next = skip_space(text, at);
    if next.1 == b']' {
        return Some((O::array(items), next.0 + 1));
    }
    loop {
        let (item, end) = value(text, next, depth)?;
        O::push_item(&mut items, item);
        match skip_space(text, end) {
            (at, b',') => next = skip_space(text, at + 1),
            (at, b']') => return Some((O::array(items), at + 1)),
            _ => return None,
        }
    }
}

fn object<'a, O: Output<'a>>(text: &'a str, at: usize, depth: usize) -> Option<(O, usize)> {
    let mut members = O::Members::default();
    let mut next = skip_space(text, at);
    if next.1 == b'}' {
        return Some((O::object(members), next.0 + 1));
    }
    loop {
        let (start, b'"') = next else { return None };
        let end = string_end(text, start + 1)?;
        let key = O::key(text, start..end);
        let (colon, b':') = skip_space(text, end) else { return None };
        let (value, end) = value(text, skip_space(text, colon + 1), depth)?;
        O::push_member(&mut members, key, value);
        match skip_space(text, end) {
            (at, b',') => next = skip_space(text, at + 1),
            (at, b'}') => return Some((O::object(members), at + 1)),
            _ => return None,
        }
    }
}

/// The offset and value of the first byte from `at` on that is not white space.
#[inline(always)]
fn skip_space(text: &str, mut at: usize) -> (usize, u8) {
    loop {
        let next = byte(text.as_bytes(), at);
        if next > b' ' {
            return (at, next);
        } else if next == b' ' {
            at += 1;
        } else if next == b'\n' {
            at = run_end(text.as_bytes(), at + 1, |word| word ^ each(b' '));
        } else if next == b'\t' || next == b'\r' {
            at += 1;
        } else {
            return (at, next);
        }
    }
}

/// `at` is just after the opening quote.
#[inline(always)]
fn string_end(text: &str, mut at: usize) -> Option<usize> {
    loop {
        at = run_end(text.as_bytes(), at, |word| {
            // Flipping bit 1 moves the quote to 0x20, right above the control characters.
            let quote_or_control = (word ^ each(2)).wrapping_sub(each(0x21));
            let backslash = (word ^ each(b'\\')).wrapping_sub(each(1));
            (quote_or_control | backslash) & !word & each(0x80)
        });
        match byte(text.as_bytes(), at) {
            b'"' => return Some(at + 1),
            b'\\' => at = escape_end(text, at + 1)?,
            _ => return None,
        }
    }
}

/// `at` is just after the backslash.
fn escape_end(text: &str, at: usize) -> Option<usize> {
    match text.as_bytes().get(at..)? {
        [b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => Some(at + 1),
        [b'u', rest @ ..] if rest.get(..4)?.iter().all(u8::is_ascii_hexdigit) => Some(at + 5),
        _ => None,
    }
}

/// `at` is after the sign, and `first` is the byte there.
#[inline(always)]
fn number_end(text: &str, mut at: usize, first: u8) -> Option<usize> {
    at = if first == b'0' { at + 1 } else { digits_end(text, at)? };
    if byte(text.as_bytes(), at) == b'.' {
        at = digits_end(text, at + 1)?;
    }
    if byte(text.as_bytes(), at) | 0x20 == b'e' {
        let sign = matches!(byte(text.as_bytes(), at + 1), b'+' | b'-');
        at = digits_end(text, at + 1 + usize::from(sign))?;
    }
    Some(at)
}

/// The end of one or more digits.
#[inline(always)]
fn digits_end(text: &str, at: usize) -> Option<usize> {
    let end = run_end(text.as_bytes(), at, |word| {
        let values = word ^ each(b'0');
        (values | values.wrapping_add(each(0x80 - 10))) & each(0x80)
    });
    (end > at).then_some(end)
}
