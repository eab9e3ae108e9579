//! What an error says.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::cause::Cause;
use super::escape::join;

/// The sorts of [`Error`](super::Error).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token came that the grammar does not allow there.
    UnexpectedToken,
    /// The input ended too early.
    UnexpectedEnd,
    /// Some text is no token at all.
    InvalidToken,
    /// A block failed with `?`. Its error is the [`source`](core::error::Error::source).
    Action,
    /// The input nests past the parser's depth or stack limit.
    TooDeep,
    /// Recovery met more errors than `max_errors` allows, and stopped here.
    TooManyErrors,
}

/// How far an error has been worked out. Each stage includes those before it, and costs more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// Its kind, span, line and column, and cause.
    Place,
    /// The expected tokens, and whether the input is only cut short.
    Expected,
    /// The message, the related place and the suggestion.
    Message,
}

/// The contents of an error.
#[derive(Clone)]
pub struct Details {
    pub stage: Stage,
    pub kind: ErrorKind,
    /// The message.
    pub main: Remark,
    pub related: Option<Remark>,
    /// The text to put in place of a span.
    pub suggestion: Option<Remark>,
    /// Why the suggestion deletes text, if that can be said.
    pub reason: Option<&'static str>,
    /// Whether the token at fault is a closer that no open bracket waits for.
    pub closes_nothing: bool,
    pub expected: Vec<&'static str>,
    pub is_incomplete: bool,
    pub source: Option<Cause>,
}

/// Some text that goes with one place in the input.
#[derive(Clone, PartialEq)]
pub struct Remark {
    pub span: Range<usize>,
    pub text: String,
    pub line_column: Option<(usize, usize)>,
}

impl Details {
    pub fn new(kind: ErrorKind, span: Range<usize>, message: String) -> Self {
        Details {
            stage: Stage::Message,
            kind,
            main: Remark::from((span, message)),
            related: None,
            suggestion: None,
            reason: None,
            closes_nothing: false,
            expected: Vec::new(),
            is_incomplete: false,
            source: None,
        }
    }

    /// Sets the related place. Its text is made of `parts`.
    pub fn relate(&mut self, span: Range<usize>, parts: &[&str]) {
        self.related = Some((span, join(parts)).into());
    }
}

impl From<(Range<usize>, String)> for Remark {
    fn from((span, text): (Range<usize>, String)) -> Self {
        Remark { span, text, line_column: None }
    }
}
