//! What the reader of any notation gives.

use std::collections::HashMap;
use std::ops::Range;

use ll1_grammar::diagnostic::{Diagnostic, Span};
use ll1_grammar::syntax::{Fixity, Grammar, Name, TokenDecl};
use ll1_grammar::tokens::Pattern;

use crate::args::Notation;

/// The most warnings of one kind. Nobody reads more.
pub const MOST_WARNINGS: usize = 20;

/// A grammar in the syntax of a `grammar!` call. A place in a [`Span`] is a byte offset.
#[derive(Debug, Default)]
pub struct Reading {
    /// The grammar, which has no rules if the text has errors.
    pub grammar: Grammar,
    /// The errors, or else what may have been misread or was left out.
    pub diagnostics: Vec<Diagnostic>,
    /// What the file says besides.
    pub style: Style,
}

impl Reading {
    /// The reading of a text that has this error.
    pub fn failed(error: Diagnostic, notation: Notation) -> Reading {
        let style = Style { notation, ..Style::default() };
        Reading { grammar: Grammar::default(), diagnostics: vec![error], style }
    }

    /// Whether the text could not be read.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// All that is needed to print a grammar the way its file does, or as a `grammar!` call.
#[derive(Clone, Debug, Default)]
pub struct Style {
    /// The notation of the file.
    pub notation: Notation,
    /// What stands between the first rule's name and its alternatives.
    pub arrow: &'static str,
    /// The first word for the empty sequence.
    pub empty: Option<&'static str>,
    /// Whether some rule's name is in angle brackets.
    pub angles: bool,
    /// What ends a rule, if anything does.
    pub terminator: &'static str,
    /// Whether commas separate the items of a sequence.
    pub commas: bool,
    /// Whether options and loops are `[ ]` and `{ }`, and not `?` and `*`.
    pub brackets: bool,
    /// Whether entry rules end in `EOF`.
    pub explicit_end: bool,
    /// The text that a rewritten file keeps before its rules, and after them.
    pub kept_text: [String; 2],
    /// The precedence that the file gives to the alternative at each span.
    pub operators: HashMap<Span, (Fixity, u32)>,
    /// The tokens whose text the file does not define.
    pub undefined: Vec<String>,
}

impl Style {
    /// Whether the notation is one of the textbook's two.
    pub fn is_bnf(&self) -> bool {
        matches!(self.notation, Notation::Bnf | Notation::Compact)
    }
}

/// The span of these bytes, or of the byte after an empty range.
pub fn span(bytes: Range<usize>) -> Span {
    Span { first: bytes.start, last: bytes.end.saturating_sub(1).max(bytes.start) }
}

/// A token of the outer mode.
pub fn token(name: Option<&str>, pattern: Pattern, span: Span) -> TokenDecl {
    let name = name.map(|name| Name { text: name.to_owned(), span });
    TokenDecl { attrs: Vec::new(), name, mode: None, pattern: Some(pattern), span }
}

/// Lets input space its tokens out. It takes one character at a time, so that a terminal which is
/// itself white space wins the tie.
pub fn white_space() -> TokenDecl {
    token(None, Pattern::Regex(r"\s".to_owned()), Span::default())
}
