//! TOML 1.0.

#[path = "datetime.rs"]
pub mod datetime;
#[path = "scalars.rs"]
mod scalars;
#[path = "value.rs"]
pub mod value;

use std::borrow::Cow;

use scalars::{float, integer, multiline, single_line, unescape};
use value::{Key, Table, Value};

ll1::grammar! {
    /// A TOML document.
    #[recover]
    #[tree]
    pub grammar toml;

    fragment BREAK = r"\r?\n";
    fragment BLANK = r"[ \t]";

    skip r"(?&BLANK)+";
    skip COMMENT = r"#[^\x00-\x08\x0A-\x1F\x7F]*";
    #[label("a line break")] token NEWLINE = r"(?&BREAK)";

    // These are tried only where they can come next. So `1979` and `true` are keys before an `=`
    // and values after it, and `[[1]]` is an array in an array.
    #[contextual] #[label("a key")] token BARE_KEY = r"[A-Za-z0-9_-]+";
    #[contextual] token OPEN_TWICE = "[[";
    #[contextual] token CLOSE_TWICE = "]]";

    fragment HEX = r"[0-9A-Fa-f]";
    fragment DIGITS = r"[0-9](_?[0-9])*";
    fragment DECIMAL = r"[+-]?(0|[1-9](_?(?&DIGITS))?)";
    #[label("a number")]
    token INTEGER = r"(?&DECIMAL)|0x(?&HEX)(_?(?&HEX))*|0o[0-7](_?[0-7])*|0b[01](_?[01])*";
    #[label("a number")]
    token FLOAT = r"(?&DECIMAL)(\.(?&DIGITS))?([eE][+-]?(?&DIGITS))?|[+-]?(inf|nan)";

    fragment DATE = r"[0-9]{4}-[0-9]{2}-[0-9]{2}";
    fragment CLOCK = r"[0-9]{2}:[0-9]{2}";
    fragment TIME = r"(?&CLOCK):[0-9]{2}(\.[0-9]+)?";
    #[label("a date or time")]
    token DATETIME = r"(?&DATE)([Tt ](?&TIME)([Zz]|[+-](?&CLOCK))?)?|(?&TIME)";

    fragment ESCAPE = r#"\\([btnfr"\\]|u(?&HEX){4}|U(?&HEX){8})"#;
    fragment PLAIN = r#"[\t -~\x{80}-\x{10FFFF}--"\\]"#;
    fragment BASIC = r"(?&PLAIN)|(?&ESCAPE)";
    fragment LITERAL = r"[\t -~\x{80}-\x{10FFFF}--']";
    #[label("a string")] token STRING = r#""(?&PLAIN)*""#;
    #[label("a string")] token ESCAPED_STRING = r#""(?&BASIC)*""#;
    #[label("a string")] token LITERAL_STRING = r"'(?&LITERAL)*'";
    #[label("a string")] token LONG_STRING = r#""""("{0,2}((?&BASIC)|(\\(?&BLANK)*)?(?&BREAK)))*"{3,5}"#;
    #[label("a string")] token LONG_LITERAL_STRING = r"'''('{0,2}((?&LITERAL)|(?&BREAK)))*'{3,5}";

    /// A whole file, as its root table.
    pub rule document -> Table<'input>
        = mut root:{ Table::default() } pairs(&mut root) section(&mut root)* { root };

    rule section(root: &mut Table<'input>)
        = table:(
            | "[" key:key "]" { root.define(key)? }
            | "[[" key:key "]]" { root.append(key)? }
        ) end_of_line pairs(table);

    #[inline]
    rule pairs(table: &mut Table<'input>) = (pair(table) end_of_line | NEWLINE)*;

    #[inline]
    rule end_of_line = NEWLINE | @end;

    rule pair(table: &mut Table<'input>) = key:key "=" value:value { table.insert(key, value)? };

    #[label("a key")]
    rule key -> Key<'input>
        = first:name mut key:{ Key::new(first) } ("." next:name { key.push(next) })* { key };

    #[inline]
    rule name -> Cow<'input, str> = text:BARE_KEY { text.into() } | string;

    #[inline]
    rule string -> Cow<'input, str>
        = text:(STRING | LITERAL_STRING) { single_line(text).into() }
        | text:ESCAPED_STRING { unescape(single_line(text))? };

    #[label("a value")]
    rule value -> Value<'input>
        = text:string { Value::String(text) }
        | text:LONG_STRING { Value::String(unescape(multiline(text))?) }
        | text:LONG_LITERAL_STRING { Value::String(multiline(text).into()) }
        | text:INTEGER { Value::Integer(integer(text)?) }
        | text:FLOAT { Value::Float(float(text)?) }
        | text:DATETIME { Value::Datetime(datetime::decode(text)?) }
        | "true" { Value::Boolean(true) }
        | "false" { Value::Boolean(false) }
        | "[" NEWLINE* items:(item:value NEWLINE* { item }) **? ("," NEWLINE*) "]" { Value::Array(items) }
        | "{" mut table:{ Table::inline() } pair(&mut table) ** "," "}" { Value::Table(table) };
}
