//! ll1, as a user would write it: with its depth limit and exact errors, and with or without recovery.

use super::Parser;
use super::value::Value;

pub const PARSER: Parser = Parser {
    name: "ll1",
    note: None,
    recognise: |text| plain::syntax::parse_value(text).is_ok(),
    build: |text| plain::values::parse_value(text).ok(),
};

pub const RECOVERING: Parser = Parser {
    name: "ll1 #[recover]",
    note: None,
    recognise: |text| recovering::syntax::Parser::new(text).recover_value().1.is_empty(),
    build: |text| {
        let (value, errors) = recovering::values::Parser::new(text).recover_value();
        value.filter(|_| errors.is_empty())
    },
};

macro_rules! grammars {
    ($(#[$attribute:ident])*) => {
        use super::Value;

        ::ll1::grammar! {
            $(#[$attribute])*
            pub grammar syntax;

            skip r"[ \t\r\n]+";
            token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
            token STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

            pub rule value
                = "null" | "true" | "false" | NUMBER | STRING
                | "[" value ** "," "]"
                | "{" member ** "," "}";

            rule member = STRING ":" value;
        }

        ::ll1::grammar! {
            $(#[$attribute])*
            pub grammar values;

            skip r"[ \t\r\n]+";
            token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
            token STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

            pub rule value -> Value<'input>
                = "null" { Value::Null }
                | "true" { Value::Bool(true) }
                | "false" { Value::Bool(false) }
                | text:NUMBER { Value::Number(text) }
                | text:STRING { Value::String(text) }
                | "[" items:value ** "," "]" { Value::Array(items) }
                | "{" members:member ** "," "}" { Value::Object(members) };

            rule member -> (&'input str, Value<'input>) = key:STRING ":" value:value { (key, value) };
        }
    };
}

pub mod plain {
    grammars!();
}

pub mod recovering {
    grammars!(#[recover]);
}
