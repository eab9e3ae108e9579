//! Makes [`Error`] a miette diagnostic.
//!
//! miette prints the error, then its causes, then the labels. The first holds the message, so the
//! other two must not repeat it.

use alloc::boxed::Box;
use core::fmt::{self, Display};
use core::iter;

use miette::{Diagnostic, LabeledSpan};

use super::cause::Cause;
use super::{Error, ErrorKind};

/// The error does not hold its input: attach that with `miette::Report::with_source_code`.
impl Diagnostic for Error {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(match self.kind() {
            ErrorKind::UnexpectedToken => "ll1::unexpected_token",
            ErrorKind::UnexpectedEnd => "ll1::unexpected_end",
            ErrorKind::InvalidToken => "ll1::invalid_token",
            ErrorKind::Action => "ll1::action",
            ErrorKind::TooDeep => "ll1::too_deep",
            ErrorKind::TooManyErrors => "ll1::too_many_errors",
        }))
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let mut span = self.span();
        // miette draws nothing for an empty span at the end of several lines, and any empty span
        // may be there. So the label goes on the character before it.
        let is_after =
            span.is_empty() && span.start > 0 && self.kind() != ErrorKind::UnexpectedToken;
        span.start -= usize::from(is_after);
        let text = match self.kind() {
            ErrorKind::UnexpectedEnd if is_after => "the input ends after this",
            _ if is_after => "after this",
            _ => "here",
        };
        let main = LabeledSpan::new_primary_with_span(Some(text.into()), span);
        let related = Error::related(self).map(|(span, text)| LabeledSpan::at(span, text));
        Some(Box::new(iter::once(main).chain(related)))
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        let edit = self.details().suggestion.as_ref().filter(|_| !self.message().ends_with('?'))?;
        Some(Box::new(super::render::help(edit, self.details().reason)))
    }

    fn diagnostic_source(&self) -> Option<&dyn Diagnostic> {
        Some(self.details().source.as_ref()?)
    }
}

/// The user's own error gave the message, so miette's list of causes starts at the cause of that.
/// miette cannot be told that the list is empty, and so gets a general remark if there is none.
impl Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.get().source() {
            Some(cause) => Display::fmt(cause, f),
            None => f.write_str("the marked text is not valid"),
        }
    }
}

impl core::error::Error for Cause {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.get().source()?.source()
    }
}

impl Diagnostic for Cause {}
