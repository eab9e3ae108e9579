//! The syntax that the dialects of EBNF share, once their words and marks are known.

use std::ops::Range;

use ll1_grammar::diagnostic::Diagnostic;

use crate::source::draft::{DEPTH, Definition, Kind, Part, Sequence, Times, syntax_error};
use crate::source::reading::span;

#[derive(Clone, Debug)]
pub enum Token {
    Head(String),
    Symbol(Kind),
    Repeat(Times),
    Count(usize),
    Bar,
    Comma,
    Except,
    Stop,
    Open,
    Close,
    OpenOption,
    CloseOption,
    OpenLoop,
    CloseLoop,
    Other,
}

ll1::grammar! {
    grammar ebnf(warnings: &mut Vec<Diagnostic>);

    extern Token {
        #[label("the start of a rule")]
        HEAD: String = Token::Head(_);
        #[label("a symbol")]
        SYMBOL: Kind = Token::Symbol(_);
        #[label("a repetition mark")]
        REPEAT: Times = Token::Repeat(_);
        #[label("a count")]
        COUNT: usize = Token::Count(_);
        #[label("the end of a rule")]
        STOP = Token::Stop;
        "|" = Token::Bar;
        "," = Token::Comma;
        "-" = Token::Except;
        "(" = Token::Open;
        ")" = Token::Close;
        "[" = Token::OpenOption;
        "]" = Token::CloseOption;
        "{" = Token::OpenLoop;
        "}" = Token::CloseLoop;
        #[allow(unused)]
        #[label("a mark that EBNF does not have")]
        OTHER = Token::Other;
    }

    pub rule definitions -> Vec<Definition> = definition*;

    rule definition -> Definition
        = (name, span):(name:HEAD at:@span { (name, span(at)) }) alts:alternatives STOP?
          { Definition { name, span, alts } };

    rule alternatives -> Vec<Sequence> = sequence ++ "|";

    rule sequence -> Sequence = parts:(part:term ","? { part })* at:@span { Sequence::new(parts, at) };

    rule term -> Part = part:factor exception* { part };

    rule exception = "-" factor at:@span { warnings.push(left_out(at)) };

    rule factor -> Part
        = count:COUNT part:primary at:@span
          { part.repeated(Times { least: count, most: Some(count), lazy: false }, at) }
        | part:primary marks:REPEAT* at:@span { repeated(part, &marks, at)? };

    rule primary -> Part
        = kind:SYMBOL at:@span { Part::new(kind, at) }
        | "(" alts:alternatives ")" at:@span { Part::new(Kind::Group(alts), at) }
        | "[" alts:alternatives "]" at:@span { Part::choice(alts).repeated(Times::OPTIONAL, at) }
        | "{" alts:alternatives "}" at:@span { Part::choice(alts).repeated(Times::ANY, at) };
}

pub fn parse(
    tokens: Vec<(Token, Range<usize>)>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Definition>, Diagnostic> {
    let parser = ebnf::Parser::new(tokens, warnings).max_depth(DEPTH);
    parser.parse_definitions().map_err(|error| syntax_error(&error, 0))
}

fn left_out(bytes: Range<usize>) -> Diagnostic {
    Diagnostic::warning(span(bytes), "this exception is left out, so the rule matches more")
}

fn repeated(part: Part, marks: &[Times], bytes: Range<usize>) -> Result<Part, &'static str> {
    if marks.len() > 2 {
        return Err("an item takes at most two repetition marks; put it in brackets");
    }
    Ok(marks.iter().fold(part, |part, &times| part.repeated(times, bytes.clone())))
}
