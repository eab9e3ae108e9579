//! The error that every parser returns.

mod cause;
#[cfg(target_has_atomic = "ptr")]
mod copy;
#[cfg(target_has_atomic = "ptr")]
mod deferred;
mod details;
#[cfg(feature = "miette")]
mod diagnostic;
mod escape;
mod render;
#[cfg(test)]
mod tests;

use alloc::boxed::Box;
use alloc::string::String;
use core::fmt;
use core::ops::Range;

use crate::lines::Locator;
use details::Remark;

pub use cause::Cause;
#[cfg(target_has_atomic = "ptr")]
pub(crate) use copy::InputCopy;
pub use details::ErrorKind;
pub(crate) use details::{Details, Stage};
pub(crate) use escape::{excerpt, join};

/// Why a parser rejected its input, and where.
///
/// It borrows nothing from the input and is one pointer wide. `Display` gives one line, such as
/// ``expected `,` or `]`, found `}` at line 3, column 7``; [`render`](Self::render) gives an
/// excerpt of the input. Equality compares everything but the [`source`](core::error::Error::source).
pub struct Error(Box<Contents>);

#[allow(clippy::large_enum_variant, reason = "it is only ever held in a box")]
enum Contents {
    Ready(Details),
    /// The details are worked out when they are first read.
    #[cfg(target_has_atomic = "ptr")]
    Deferred(deferred::Deferred<Contents>),
}

impl Error {
    /// What sort of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.details_to(Stage::Place).kind
    }

    /// The bytes at fault. For a syntax error that is the first token that no valid input could
    /// have there, or `len..len` at the end of input.
    pub fn span(&self) -> Range<usize> {
        self.details_to(Stage::Place).main.span.clone()
    }

    /// Exactly the tokens that could have come next in this input.
    ///
    /// A literal is given in backticks, any other token by its label or name, and the end as
    /// `end of input`.
    pub fn expected(&self) -> &[&'static str] {
        &self.details_to(Stage::Expected).expected
    }

    /// The line and column at which the span starts, counted as [`LineIndex`](crate::LineIndex)
    /// does. `None` if an outside lexer read the text.
    pub fn line_column(&self) -> Option<(usize, usize)> {
        self.details_to(Stage::Place).main.line_column
    }

    /// What went wrong, without the position.
    pub fn message(&self) -> &str {
        &self.details().main.text
    }

    /// A second place that explains the error, such as the opener of an unclosed bracket, and what
    /// to say about it.
    pub fn related(&self) -> Option<(Range<usize>, &str)> {
        self.details().related.as_ref().map(|remark| (remark.span.clone(), remark.text.as_str()))
    }

    /// An edit that mends the mistake: replace these bytes with this text.
    ///
    /// There is one only if it is clearly the best, and parsing then gets past this error. An
    /// inserted token goes straight after the token before it, with a space if it needs one.
    pub fn suggestion(&self) -> Option<(Range<usize>, &str)> {
        self.details().suggestion.as_ref().map(|edit| (edit.span.clone(), edit.text.as_str()))
    }

    /// Whether the input is only cut short, so that some longer input would get past this error.
    ///
    /// That covers the end of input where more must come, a token or mode left open, a word that
    /// could still become an acceptable token, and a scanner function that asks for more bytes than
    /// there are. A block that fails counts only if its last token could still grow.
    pub fn is_incomplete(&self) -> bool {
        self.details_to(Stage::Expected).is_incomplete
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
        render::render(self.details(), input.as_ref(), &path)
    }

    /// An error that has no line and column until [`locate`] gives it some.
    pub(crate) fn new(kind: ErrorKind, span: Range<usize>, message: String) -> Self {
        Self(Box::new(Contents::Ready(Details::new(kind, span, message))))
    }

    /// The error that `explain` gives. It runs on first use, and is told how much is wanted.
    #[cfg(target_has_atomic = "ptr")]
    pub(crate) fn deferred(explain: impl Fn(Stage) -> Error + Send + Sync + 'static) -> Self {
        Self(Box::new(Contents::Deferred(deferred::Deferred::new(move |stage| explain(stage).0))))
    }

    /// This error with its line and column in `source`, if there is a source.
    pub(crate) fn located(mut self, source: Option<&[u8]>) -> Self {
        if let Some(source) = source {
            locate(core::slice::from_mut(&mut self), source);
        }
        self
    }

    fn details(&self) -> &Details {
        self.details_to(Stage::Message)
    }

    fn details_to(&self, stage: Stage) -> &Details {
        self.0.details(stage)
    }

    pub(crate) fn details_mut(&mut self) -> &mut Details {
        match *self.0 {
            Contents::Ready(ref mut details) => details,
            #[cfg(target_has_atomic = "ptr")]
            Contents::Deferred(..) => {
                *self = self.clone();
                self.details_mut()
            }
        }
    }
}

impl Contents {
    /// The details, worked out at least as far as `stage`.
    #[cfg_attr(not(target_has_atomic = "ptr"), expect(unused_variables))]
    fn details(&self, stage: Stage) -> &Details {
        match self {
            Contents::Ready(details) => details,
            #[cfg(target_has_atomic = "ptr")]
            Contents::Deferred(deferred) => {
                deferred.get(stage, |known| known.details(stage).stage).details(stage)
            }
        }
    }
}

impl Clone for Error {
    fn clone(&self) -> Self {
        Self(Box::new(Contents::Ready(self.details().clone())))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Remark { text, span, line_column } = &self.details().main;
        match line_column {
            Some((line, column)) => write!(f, "{text} at line {line}, column {column}"),
            None => write!(f, "{text} at byte {}", span.start),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Error");
        fields.field("kind", &self.details().kind);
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
        if let Some(suggestion) = self.suggestion() {
            fields.field("suggestion", &suggestion);
        }
        if let Some(source) = &self.details().source {
            fields.field("source", &source.get());
        }
        fields.finish()
    }
}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.details_to(Stage::Place).source.as_ref().map(Cause::get)
    }
}

impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (self.details(), other.details());
        (a.kind, a.is_incomplete, &a.main, &a.expected)
            == (b.kind, b.is_incomplete, &b.main, &b.expected)
            && (&a.related, &a.suggestion) == (&b.related, &b.suggestion)
    }
}

impl Eq for Error {}

/// Gives every error its line and column, in about one pass over `source`. They may come in any order.
pub(crate) fn locate(errors: &mut [Error], source: &[u8]) {
    let mut locator = Locator::new(source);
    for Details { main, related, suggestion, .. } in errors.iter_mut().map(Error::details_mut) {
        for remark in [Some(main), related.as_mut(), suggestion.as_mut()].into_iter().flatten() {
            remark.line_column = Some(locator.line_column(remark.span.start));
        }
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
