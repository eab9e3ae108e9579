//! Makes [`Error`] a miette diagnostic.

use alloc::boxed::Box;
use core::fmt::Display;
use core::iter;

use miette::{Diagnostic, LabeledSpan};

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
        let main = LabeledSpan::new_primary_with_span(Some(self.message().into()), self.span());
        let related = Error::related(self).map(|(span, text)| LabeledSpan::at(span, text));
        Some(Box::new(iter::once(main).chain(related)))
    }
}
