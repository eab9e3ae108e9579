//! What an error says.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::cause::Cause;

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

/// The contents of an error.
#[derive(Clone)]
pub struct Details {
    pub kind: ErrorKind,
    /// The message.
    pub main: Remark,
    pub related: Option<Remark>,
    /// The text to put in place of a span.
    pub suggestion: Option<Remark>,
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
        let main = Remark { span, text: message, line_column: None };
        let (related, suggestion, expected, is_incomplete, source) = Default::default();
        Details { kind, main, related, suggestion, expected, is_incomplete, source }
    }

    pub fn relate(&mut self, span: Range<usize>, text: String) {
        self.related = Some(Remark { span, text, line_column: None });
    }

    pub fn suggest(&mut self, span: Range<usize>, text: String) {
        self.suggestion = Some(Remark { span, text, line_column: None });
    }
}
