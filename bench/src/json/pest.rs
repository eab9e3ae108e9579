//! pest. Its rule for recognising is atomic, so that it records no pairs within.

use pest::Parser as _;
use pest::iterators::Pair;

use super::Parser;
use super::value::Value;

pub const PARSER: Parser = Parser {
    name: "pest",
    note: Some("no depth limit"),
    recognise: |text| Grammar::parse(Rule::recognise, text).is_ok(),
    build: |text| value(Grammar::parse(Rule::build, text).ok()?.next()?),
};

#[derive(pest_derive::Parser)]
#[grammar_inline = r#"
recognise = @{ s ~ value ~ EOI }
build = _{ s ~ value ~ EOI }

value = _{ (string | number | array | object | yes | no | null) ~ s }
array = { "[" ~ s ~ (value ~ ("," ~ s ~ value)*)? ~ "]" }
object = { "{" ~ s ~ (member ~ ("," ~ s ~ member)*)? ~ "}" }
member = _{ string ~ s ~ ":" ~ s ~ value }
yes = { "true" }
no = { "false" }
null = { "null" }

string = @{ "\"" ~ plain ~ ("\\" ~ escape ~ plain)* ~ "\"" }
plain = _{ (']'..'\u{10ffff}' | '#'..'[' | ' '..'!')* }
escape = _{ "\"" | "\\" | "/" | "b" | "f" | "n" | "r" | "t" | "u" ~ ASCII_HEX_DIGIT{4} }
number = @{ "-"? ~ ("0" | digits) ~ ("." ~ digits)? ~ (^"e" ~ ("+" | "-")? ~ digits)? }
digits = _{ ('0'..'9')+ }
s = _{ (" " | "\n" | "\t" | "\r")* }
"#]
struct Grammar;

fn value(pair: Pair<'_, Rule>) -> Option<Value<'_>> {
    Some(match pair.as_rule() {
        Rule::string => Value::String(pair.as_str()),
        Rule::number => Value::Number(pair.as_str()),
        Rule::array => Value::Array(pair.into_inner().map(value).collect::<Option<_>>()?),
        Rule::object => {
            let (mut parts, mut members) = (pair.into_inner(), Vec::new());
            while let Some(key) = parts.next() {
                members.push((key.as_str(), value(parts.next()?)?));
            }
            Value::Object(members)
        }
        Rule::yes => Value::Bool(true),
        Rule::no => Value::Bool(false),
        Rule::null => Value::Null,
        _ => return None,
    })
}
