//! The error that every parser returns.

mod cause;
#[cfg(feature = "miette")]
mod diagnostic;
mod escape;
mod render;
#[cfg(test)]
mod tests;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use crate::lines::Position;

pub use cause::Cause;
pub(crate) use escape::excerpt;

/// Why a parser rejected its input, and where.
///
/// It borrows nothing from the input and is one pointer wide. `Display` gives one line, such as
/// ``expected `,` or `]`, found `}` at line 3, column 7``; [`render`](Self::render) gives an
/// excerpt of the input. Equality compares everything but the [`source`](core::error::Error::source).
#[derive(Clone)]
pub struct Error(Box<Details>);

/// The sorts of [`Error`].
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

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    main: Remark,
    related: Option<Remark>,
    expected: Vec<&'static str>,
    source: Option<Cause>,
}

/// Something said about one place in the input.
#[derive(Clone, PartialEq)]
struct Remark {
    span: Range<usize>,
    text: String,
    line_column: Option<(usize, usize)>,
}

impl Error {
    /// What sort of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The bytes at fault. For a syntax error that is the first token that no valid input could
    /// have there, or `len..len` at the end of input.
    pub fn span(&self) -> Range<usize> {
        self.0.main.span.clone()
    }

    /// Exactly the tokens that could have come next in this input.
    ///
    /// A literal is given in backticks, any other token by its label or name, and the end as
    /// `end of input`.
    pub fn expected(&self) -> &[&'static str] {
        &self.0.expected
    }

    /// The line and column at which the span starts, counted as [`LineIndex`](crate::LineIndex)
    /// does. `None` if an outside lexer read the text.
    pub fn line_column(&self) -> Option<(usize, usize)> {
        self.0.main.line_column
    }

    /// What went wrong, without the position.
    pub fn message(&self) -> &str {
        &self.0.main.text
    }

    /// A second place that explains the error, such as the opener of an unclosed bracket, and what
    /// to say about it.
    pub fn related(&self) -> Option<(Range<usize>, &str)> {
        self.0.related.as_ref().map(|remark| (remark.span.clone(), remark.text.as_str()))
    }

    /// Shows the error in its input, which is text or bytes, with no line break at the end:
    ///
    /// ```text
    /// error: expected `,` or `]`, found `}`
    ///  --> data.json:3:7
    ///   |
    /// 3 | [1, 2 }
    ///   |       ^
    /// ```
    ///
    /// Long lines are clipped. Control characters, characters that reorder text and bytes that are
    /// not UTF-8 are escaped. Given some other input than the one parsed, the excerpt is
    /// meaningless, but nothing panics.
    pub fn render(&self, input: impl AsRef<[u8]>, path: impl fmt::Display) -> String {
        render::render(&self.0, input.as_ref(), &path)
    }

    /// An error that has no line and column until [`locate`] gives it some.
    pub(crate) fn new(kind: ErrorKind, span: Range<usize>, message: String) -> Self {
        let main = Remark { span, text: message, line_column: None };
        Self(Box::new(Details { kind, main, related: None, expected: Vec::new(), source: None }))
    }

    pub(crate) fn with_expected(mut self, expected: Vec<&'static str>) -> Self {
        self.0.expected = expected;
        self
    }

    pub(crate) fn with_source(mut self, source: Cause) -> Self {
        self.0.source = Some(source);
        self
    }

    pub(crate) fn with_related(mut self, span: Range<usize>, text: String) -> Self {
        self.0.related = Some(Remark { span, text, line_column: None });
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line_column() {
            Some((line, column)) => write!(f, "{} at line {line}, column {column}", self.message()),
            None => write!(f, "{} at byte {}", self.message(), self.span().start),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Error");
        fields.field("kind", &self.kind());
        fields.field("message", &self.message());
        fields.field("span", &self.span());
        if let Some((line, column)) = self.line_column() {
            fields.field("line", &line).field("column", &column);
        }
        if !self.expected().is_empty() {
            fields.field("expected", &self.expected());
        }
        if let Some(related) = self.related() {
            fields.field("related", &related);
        }
        if let Some(source) = &self.0.source {
            fields.field("source", &source.get());
        }
        fields.finish()
    }
}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.0.source.as_ref().map(Cause::get)
    }
}

impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (&self.0, &other.0);
        a.kind == b.kind && a.main == b.main && a.related == b.related && a.expected == b.expected
    }
}

impl Eq for Error {}

/// Gives every error its line and column, in one pass over `source`. They may come in any order.
pub(crate) fn locate(errors: &mut [Error], source: &[u8]) {
    let mut remarks = Vec::with_capacity(errors.len());
    for Error(details) in errors {
        remarks.push(&mut details.main);
        remarks.extend(&mut details.related);
    }
    remarks.sort_unstable_by_key(|remark| remark.span.start);
    let mut position = Position::start(source);
    for remark in remarks {
        position = position.advance(source, remark.span.start);
        remark.line_column = Some(position.line_column());
    }
}

/// Joins names as `a, b or c`.
pub(crate) fn one_of(names: &[&str]) -> String {
    match names {
        [] => "nothing".into(),
        [only] => (*only).into(),
        [others @ .., last] => others.join(", ") + " or " + last,
    }
}
