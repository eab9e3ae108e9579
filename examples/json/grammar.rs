//! JSON, exactly as RFC 8259 has it.

use std::borrow::Cow;

/// A JSON value. A string with no escape in it borrows from the input.
#[derive(Clone, Debug, PartialEq)]
pub enum Value<'input> {
    Null,
    Bool(bool),
    Number(f64),
    String(Cow<'input, str>),
    Array(Vec<Value<'input>>),
    /// The members in their order, repeated names included.
    Object(Vec<(Cow<'input, str>, Value<'input>)>),
}

ll1::grammar! {
    /// JSON text.
    #[recover]
    #[tree]
    pub grammar json;

    skip r"[ \t\r\n]+";

    #[label("a number")]
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

    #[label("a string")]
    token STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

    /// One value, with any white space around it.
    #[label("a value")]
    pub rule value -> Value<'input>
        = "null" { Value::Null }
        | "true" { Value::Bool(true) }
        | "false" { Value::Bool(false) }
        | text:NUMBER { Value::Number(number(text)?) }
        | text:string { Value::String(text) }
        | "[" items:value ** "," "]" { Value::Array(items) }
        | "{" members:member ** "," "}" { Value::Object(members) };

    rule member -> (Cow<'input, str>, Value<'input>)
        = name:string ":" value:value { (name, value) };

    #[inline]
    rule string -> Cow<'input, str>
        = quoted:STRING { unescape(&quoted[1..quoted.len() - 1])? };
}

fn number(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number: &f64| number.is_finite()).ok_or("this number is too large")
}

/// Decodes the inside of a string, whose escapes the token's pattern has found well formed.
fn unescape(mut text: &str) -> Result<Cow<'_, str>, &'static str> {
    let mut decoded = String::new();
    while let Some((plain, escape)) = text.split_once('\\') {
        decoded += plain;
        text = &escape[1..];
        decoded.push(match escape.as_bytes()[0] {
            b'b' => '\u{8}',
            b'f' => '\u{c}',
            b'n' => '\n',
            b'r' => '\r',
            b't' => '\t',
            b'u' => code_point(&mut text).ok_or("this string has half of a surrogate pair")?,
            other => char::from(other),
        });
    }
    Ok(if decoded.is_empty() { Cow::Borrowed(text) } else { Cow::Owned(decoded + text) })
}

/// Takes the digits after `\u`, and a second escape if the two make one character.
fn code_point(text: &mut &str) -> Option<char> {
    fn unit(text: &mut &str) -> Option<u16> {
        let (digits, rest) = text.split_at_checked(4)?;
        *text = rest;
        u16::from_str_radix(digits, 16).ok()
    }
    let first = unit(text)?;
    char::from_u32(first.into()).or_else(|| {
        *text = text.strip_prefix("\\u")?;
        char::decode_utf16([first, unit(text)?]).next()?.ok()
    })
}
