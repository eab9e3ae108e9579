//! LALRPOP over the logos lexer, in place of the regular expressions it would run itself.

use logos::Logos;

use super::Parser;
use super::logos::Token;
use super::value::Output;

lalrpop_util::lalrpop_mod!(grammar, "/json/lalrpop_grammar.rs");

pub const PARSER: Parser = Parser {
    name: "LALRPOP",
    note: Some("no depth limit; lexed by logos"),
    recognise: |text| document::<()>(text).is_some(),
    build: |text| document(text),
};

fn document<'a, O: Output<'a>>(text: &'a str) -> Option<O> {
    let tokens = Token::lexer(text.as_bytes()).spanned();
    let tokens = tokens.map(|(token, span)| token.map(|token| (span.start, token, span.end)));
    grammar::ValueParser::new().parse(text, tokens).ok()
}
