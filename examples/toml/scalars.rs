//! Decodes strings and numbers, which their tokens' patterns have found well formed.

use std::borrow::Cow;

/// The inside of a string in single quotation marks of either kind.
#[inline]
pub fn single_line(quoted: &str) -> &str {
    &quoted[1..quoted.len() - 1]
}

/// The inside of a string in triple quotation marks, without a line break at its start.
pub fn multiline(quoted: &str) -> &str {
    let text = &quoted[3..quoted.len() - 3];
    text.strip_prefix('\n').or_else(|| text.strip_prefix("\r\n")).unwrap_or(text)
}

/// The text that the inside of a basic string stands for.
pub fn unescape(mut text: &str) -> Result<Cow<'_, str>, &'static str> {
    let mut decoded = String::new();
    while let Some((plain, escape)) = text.split_once('\\') {
        decoded += plain;
        text = &escape[1..];
        decoded.push(match escape.as_bytes()[0] {
            b'b' => '\u{8}',
            b't' => '\t',
            b'n' => '\n',
            b'f' => '\u{c}',
            b'r' => '\r',
            b'"' => '"',
            b'\\' => '\\',
            b'u' => scalar_value(&mut text, 4)?,
            b'U' => scalar_value(&mut text, 8)?,
            // A backslash at the end of a line removes the white space after it.
            _ => {
                text = text.trim_ascii_start();
                continue;
            }
        });
    }
    Ok(if decoded.is_empty() { Cow::Borrowed(text) } else { Cow::Owned(decoded + text) })
}

/// Takes `count` hexadecimal digits from the start of `text`.
fn scalar_value(text: &mut &str, count: usize) -> Result<char, &'static str> {
    let digits;
    (digits, *text) = text.split_at(count);
    let value = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
    value.ok_or("an escape in this string is not a Unicode scalar value")
}

pub fn integer(text: &str) -> Result<i64, &'static str> {
    let (radix, digits) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0o", digits)) => (8, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, text),
    };
    i64::from_str_radix(&without_underscores(digits), radix)
        .or(Err("this integer needs more than 64 bits"))
}

pub fn float(text: &str) -> Result<f64, &'static str> {
    let fits = |number: &f64| !number.is_infinite() || text.ends_with("inf");
    without_underscores(text).parse().ok().filter(fits).ok_or("this number is too large")
}

fn without_underscores(text: &str) -> Cow<'_, str> {
    if text.contains('_') { text.replace('_', "").into() } else { text.into() }
}
