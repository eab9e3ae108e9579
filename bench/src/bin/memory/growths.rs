//! The inputs whose growth is measured, and the parse of each.

use std::hint::black_box;

use ll1_bench::graphql::{self, example::graphql::Parser as GraphQl};
use ll1_bench::json::ll1::{plain, recovering};
use ll1_bench::lua::{self, example::lua::Parser as Lua};
use ll1_bench::python::example::python::Parser as Python;
use ll1_bench::toml::example::toml::Parser as Toml;

const PYTHON: &str = include_str!("../../../../examples/python/sample.py");

ll1::grammar! {
    grammar small;

    skip " ";
    token NUMBER = r"[0-9]+";
    token WORD = r"\p{XID_Start}+";
    #[contextual] token TAG = r"<[^>]*>";

    pub rule tags = (TAG | "<" WORD)*;
    pub rule words = WORD*;
    pub rule records = record*;
    #[partial] pub rule record = digits:NUMBER count:{ digits.parse::<usize>()? } WORD*<{ count }>;
}

/// An input that can be made of any size, and a parse of it that gives its number of errors.
pub struct Growth {
    pub name: &'static str,
    /// The text before and after the repeated part.
    pub ends: [&'static str; 2],
    pub repeated: fn() -> String,
    pub parse: fn(&str) -> usize,
}

pub const GROWTHS: &[Growth] = &[
    Growth::new("JSON, recognise", ["[", "0]"], record, json_syntax),
    Growth::new("JSON, build", ["[", "0]"], record, json_values),
    Growth::new("JSON, error at the end", ["[", "}"], record, json_syntax),
    Growth::new("JSON, many errors", ["[", "0]"], broken_records, json_values),
    Growth::new("JSON, string never closed", ["[\"", ""], || r"a\n".into(), json_values),
    Growth::new("Lua, lossless", ["", ""], lua::sample, lua_tree),
    Growth::new("Lua, lossless, many errors", ["", ""], broken_lua, lua_tree),
    Growth::new("Lua, typed, many errors", ["", ""], broken_lua, lua_values),
    Growth::new("GraphQL, typed", ["", ""], || graphql::SAMPLE.into(), graphql_values),
    Growth::new("TOML, with contextual tokens", ["", ""], package, toml_values),
    Growth::new(
        "TOML, many errors",
        ["", ""],
        || package().repeat(40) + "a b = [1 2]\n",
        toml_values,
    ),
    Growth::new("Python, lossless", ["", ""], || PYTHON.into(), python_tree),
    Growth::new("Python, many errors", ["", ""], broken_python, python_tree),
    Growth::new("A contextual token that fails far ahead", ["", ""], || "< a ".into(), tags),
    Growth::new("Words in Russian", ["", ""], || "слово за словом ".into(), words),
    Growth::new("Counted repetitions", ["", ""], || "3 a b c ".into(), counts),
    Growth::new("Records through partial_x", ["", ""], || "3 a b c ".into(), records),
    Growth::new("expected_x at the end", ["", ""], lua::sample, completions),
];

impl Growth {
    const fn new(
        name: &'static str,
        ends: [&'static str; 2],
        repeated: fn() -> String,
        parse: fn(&str) -> usize,
    ) -> Self {
        Self { name, ends, repeated, parse }
    }
}

fn record() -> String {
    r#"{"id": 12345, "tags": ["one", "two"], "point": [1.5, -2e3], "ok": true},"#.into()
}

fn broken_records() -> String {
    record().repeat(9) + r#"{"id": 12345, "tags": ["one" "two"], "ok": $},"#
}

/// One mistake is repaired by an edit, and the other by skipping.
fn broken_lua() -> String {
    lua::sample().repeat(2) + "function f(a, b)\n  if a < b return a end\n  print(b, ) ) )\nend\n"
}

fn json_syntax(text: &str) -> usize {
    plain::syntax::parse_value(text).is_err_and(|error| !error.message().is_empty()).into()
}

fn json_values(text: &str) -> usize {
    let parser = recovering::values::Parser::new(text).max_errors(usize::MAX);
    black_box(parser.recover_value()).1.len()
}

fn lua_tree(text: &str) -> usize {
    black_box(Lua::new(text.as_bytes()).max_errors(usize::MAX).tree_chunk()).1.len()
}

fn lua_values(text: &str) -> usize {
    black_box(Lua::new(text.as_bytes()).max_errors(usize::MAX).recover_chunk()).1.len()
}

fn graphql_values(text: &str) -> usize {
    black_box(GraphQl::new(text).max_errors(usize::MAX).recover_document()).1.len()
}

fn package() -> String {
    "[[package]]\nname = \"one\"\n1979 = [true, 1979-05-27, { a.b = [[1]] }]\n".into()
}

fn broken_python() -> String {
    PYTHON.repeat(2) + "f() = 1\nif a:\n    b = [1 2]\n  c\n"
}

fn toml_values(text: &str) -> usize {
    black_box(Toml::new(text).max_errors(usize::MAX).recover_document()).1.len()
}

fn python_tree(text: &str) -> usize {
    black_box(Python::new(text).max_errors(usize::MAX).tree_file()).1.len()
}

fn tags(text: &str) -> usize {
    small::parse_tags(text).is_err().into()
}

fn words(text: &str) -> usize {
    small::parse_words(text).is_err().into()
}

fn counts(text: &str) -> usize {
    small::parse_records(text).is_err().into()
}

fn records(mut text: &str) -> usize {
    while let Ok(((), length)) = small::Parser::new(text).partial_record() {
        text = &text[length..];
    }
    usize::from(!text.trim().is_empty())
}

fn completions(text: &str) -> usize {
    Lua::new(text.as_bytes()).expected_chunk(text.len()).is_empty().into()
}
