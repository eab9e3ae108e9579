//! Decodes GraphQL strings. Most are descriptions that nobody reads, so this is done on demand.

#![allow(dead_code, reason = "the example builds the tree and leaves reading it to you")]

use std::borrow::Cow;

/// A string or block string as it was written, quotes included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StringValue<'input>(pub(super) &'input str);

impl<'input> StringValue<'input> {
    /// The text that it stands for.
    pub fn value(self) -> Cow<'input, str> {
        match self.0.strip_prefix(r#"""""#) {
            Some(block) => dedent(&block[..block.len() - 3]).into(),
            None => unescape(&self.0[1..self.0.len() - 1]),
        }
    }
}

/// The specification's `BlockStringValue`.
fn dedent(raw: &str) -> String {
    let text = raw.replace(r#"\""""#, r#"""""#).replace("\r\n", "\n");
    let indent = |line: &str| line.find(|c| c != ' ' && c != '\t');
    let mut lines: Vec<&str> = text.split(['\n', '\r']).collect();
    let common = lines[1..].iter().copied().filter_map(indent).min().unwrap_or(0);
    for line in &mut lines[1..] {
        *line = &line[common.min(line.len())..];
    }
    let has_text = |line: &&str| indent(line).is_some();
    match (lines.iter().position(has_text), lines.iter().rposition(has_text)) {
        (Some(first), Some(last)) => lines[first..=last].join("\n"),
        _ => String::new(),
    }
}

/// Decodes escapes that the token's pattern has found well formed.
fn unescape(mut text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return text.into();
    }
    let mut units = Vec::new();
    while let Some((plain, escape)) = text.split_once('\\') {
        units.extend(plain.encode_utf16());
        if let Some((digits, rest)) = escape.strip_prefix("u{").and_then(|it| it.split_once('}')) {
            let scalar = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
            units.extend(&*scalar.expect("a scalar value").encode_utf16(&mut [0; 2]));
            text = rest;
            continue;
        }
        let (escape, rest) = escape.split_at(if escape.starts_with('u') { 5 } else { 1 });
        units.push(match escape.as_bytes()[0] {
            b'b' => 0x08,
            b'f' => 0x0c,
            b'n' => 0x0a,
            b'r' => 0x0d,
            b't' => 0x09,
            b'u' => u16::from_str_radix(&escape[1..], 16).expect("four hex digits"),
            other => other.into(),
        });
        text = rest;
    }
    (String::from_utf16_lossy(&units) + text).into()
}
