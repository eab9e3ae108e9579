//! Rules as the readers of EBNF, yacc and ANTLR first build them, before names are looked up.

use std::ops::Range;

use ll1_grammar::diagnostic::{Diagnostic, Span};
use ll1_grammar::limits;

use super::reading::span;

/// The depth limit of the readers' parsers.
pub const DEPTH: usize = limits::NESTING;

/// A name and its alternatives. A rule may have several definitions.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: String,
    pub span: Span,
    pub alts: Vec<Sequence>,
}

#[derive(Clone, Debug)]
pub struct Sequence {
    pub parts: Vec<Part>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Part {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Name(String),
    Literal(String),
    /// One character of a class, in the syntax of the `regex` crate.
    Class(String),
    /// One character, or in an ANTLR parser rule one token, that none of these matches.
    Not(Vec<Part>),
    /// The end of input.
    End,
    Group(Vec<Sequence>),
    Repeat(Box<Part>, Times),
}

/// How often a part is repeated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Times {
    pub least: usize,
    pub most: Option<usize>,
    /// Whether it is as few times as will do.
    pub lazy: bool,
}

impl Times {
    pub const OPTIONAL: Times = Times { least: 0, most: Some(1), lazy: false };
    pub const ANY: Times = Times { least: 0, most: None, lazy: false };
    pub const SOME: Times = Times { least: 1, most: None, lazy: false };
}

impl Sequence {
    /// A sequence that spans its parts, or `bytes` if it has none.
    pub fn new(parts: Vec<Part>, bytes: Range<usize>) -> Sequence {
        let span = parts.iter().map(|part| part.span).reduce(Span::to).unwrap_or(span(bytes));
        Sequence { parts, span }
    }
}

impl Part {
    pub fn new(kind: Kind, bytes: Range<usize>) -> Part {
        Part { kind, span: span(bytes) }
    }

    /// A group that spans its alternatives, without any brackets round them.
    pub fn choice(alts: Vec<Sequence>) -> Part {
        let span = alts.iter().map(|alt| alt.span).reduce(Span::to).unwrap_or_default();
        match &alts[..] {
            [only] if only.parts.len() == 1 => only.parts[0].clone(),
            _ => Part { kind: Kind::Group(alts), span },
        }
    }

    /// One of `kinds`, written as one part at `span`.
    pub fn one_of(kinds: Vec<Kind>, span: Span) -> Part {
        let alts =
            kinds.into_iter().map(|kind| Sequence { parts: vec![Part { kind, span }], span });
        Part { span, ..Part::choice(alts.collect()) }
    }

    pub fn repeated(self, times: Times, bytes: Range<usize>) -> Part {
        Part::new(Kind::Repeat(Box::new(self), times), bytes)
    }

    pub fn is_name(&self, name: &str) -> bool {
        matches!(&self.kind, Kind::Name(own) if own == name)
    }

    /// Calls `visit` on every part inside this one, and then on this one.
    pub fn walk(&mut self, visit: &mut impl FnMut(&mut Part)) {
        match &mut self.kind {
            Kind::Not(parts) => parts.iter_mut().for_each(|part| part.walk(visit)),
            Kind::Group(alts) => {
                alts.iter_mut().flat_map(|alt| &mut alt.parts).for_each(|part| part.walk(visit));
            }
            Kind::Repeat(part, _) => part.walk(visit),
            Kind::Name(_) | Kind::Literal(_) | Kind::Class(_) | Kind::End => {}
        }
        visit(self);
    }
}

/// Calls `visit` on every part of `definitions`, inner ones first.
pub fn walk(definitions: &mut [Definition], mut visit: impl FnMut(&mut Part)) {
    let alts = definitions.iter_mut().flat_map(|definition| &mut definition.alts);
    alts.flat_map(|alt| &mut alt.parts).for_each(|part| part.walk(&mut visit));
}

pub fn too_many_items(span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("the grammar passes the limit of {} items", limits::ITEMS))
}

/// The error of a reader's parser, whose input began at the offset `base`.
pub fn syntax_error(error: &ll1::Error, base: usize) -> Diagnostic {
    let shifted = |bytes: Range<usize>| span(bytes.start + base..bytes.end + base);
    let diagnostic = Diagnostic::error(shifted(error.span()), error.message().to_string());
    match error.related() {
        Some((opener, label)) => diagnostic.related(shifted(opener), label),
        None => diagnostic,
    }
}

/// The characters from `first` to `last` as they stand inside a class. Surrogates are left out.
pub fn class_range(first: u32, last: u32) -> String {
    let inner = |code: u32, edge: u32| if (0xD800..0xE000).contains(&code) { edge } else { code };
    let ends = [inner(first, 0xE000), inner(last.min(0x10_FFFF), 0xD7FF)].map(char::from_u32);
    match ends {
        [Some(first), Some(last)] if first == last => escape(first, true),
        [Some(first), Some(last)] if first < last => {
            format!("{}-{}", escape(first, true), escape(last, true))
        }
        _ => String::new(),
    }
}

/// A class of `ranges`, or of every other character.
pub fn class(ranges: &str, negated: bool) -> String {
    match (ranges, negated) {
        ("", true) => r"[\s\S]".to_owned(),
        ("", false) => r"[^\s\S]".to_owned(),
        (_, true) => format!("[^{ranges}]"),
        (_, false) => format!("[{ranges}]"),
    }
}

/// A character as a pattern, inside a class or outside.
pub fn escape(c: char, in_class: bool) -> String {
    let special = if in_class { r"\[]^-&~" } else { r"\.+*?()|[]{}^$" };
    match c {
        '\n' | '\r' | '\t' => c.escape_default().to_string(),
        _ if special.contains(c) => format!("\\{c}"),
        _ if c == ' ' || c.is_ascii_graphic() || c.is_alphanumeric() => c.to_string(),
        _ => format!("\\x{{{:X}}}", c as u32),
    }
}
