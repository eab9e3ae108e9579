//! rust-peg on bytes. It builds a `Vec` wherever a rule gives a value, so each task has its rules.

use super::value::Value;
use super::{MAX_DEPTH, Parser};

pub const PARSER: Parser = Parser {
    name: "peg",
    note: None,
    recognise: |text| json::recognise(text.as_bytes(), text).is_ok(),
    build: |text| json::build(text.as_bytes(), text).ok(),
};

peg::parser! {
    grammar json<'a>(text: &'a str) for [u8] {
        pub rule recognise() = _ skip_value(MAX_DEPTH) _

        rule skip_value(depth: usize)
            = string()
            / number()
            / "[" inner:deeper(depth) _ (skip_value(inner) _) ** ("," _) "]"
            / "{" inner:deeper(depth) _ (string() _ ":" _ skip_value(inner) _) ** ("," _) "}"
            / "true" / "false" / "null"

        pub rule build() -> Value<'a> = _ value:value(MAX_DEPTH) _ { value }

        rule value(depth: usize) -> Value<'a>
            = string:string_text() { Value::String(string) }
            / start:position!() number() end:position!() { Value::Number(&text[start..end]) }
            / "[" inner:deeper(depth) _ items:(item:value(inner) _ { item }) ** ("," _) "]"
                { Value::Array(items) }
            / "{" inner:deeper(depth) _ members:member(inner) ** ("," _) "}"
                { Value::Object(members) }
            / "true" { Value::Bool(true) }
            / "false" { Value::Bool(false) }
            / "null" { Value::Null }

        rule member(depth: usize) -> (&'a str, Value<'a>)
            = key:string_text() _ ":" _ value:value(depth) _ { (key, value) }

        rule deeper(depth: usize) -> usize = {? depth.checked_sub(1).ok_or("less nesting") }

        rule string_text() -> &'a str
            = start:position!() string() end:position!() { &text[start..end] }

        rule string() = quiet!{ "\"" plain() ("\\" escape() plain())* "\"" }
        rule plain() = [^ b'"' | b'\\' | 0..=0x1f]*
        rule escape()
            = [b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't']
            / "u" [b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F']*<4>

        rule number() = quiet!{
            "-"? ("0" / digits()) ("." digits())? ([b'e' | b'E'] [b'+' | b'-']? digits())?
        }
        rule digits() = [b'0'..=b'9']+

        rule _ = quiet!{ [b' ' | b'\t' | b'\r' | b'\n']* }
    }
}
