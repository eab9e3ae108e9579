//! Errors and warnings as data, for the macro and the command to render.

/// A stretch of a grammar's source, from one place to another, both included.
///
/// The reader decides what a place is: the index of a Rust token in a `grammar!` call, or a byte
/// offset in a text file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The first place.
    pub first: usize,
    /// The last place.
    pub last: usize,
}

impl Span {
    /// The smallest span that covers both.
    pub fn to(self, other: Span) -> Span {
        Span { first: self.first.min(other.first), last: self.last.max(other.last) }
    }
}

/// Whether a diagnostic stops the grammar from compiling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The grammar is refused.
    Error,
    /// The grammar works, but probably not as meant.
    Warning,
}

/// Something to tell the grammar's author.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Error or warning.
    pub severity: Severity,
    /// One line that says what is wrong.
    pub message: String,
    /// Where it is wrong.
    pub span: Span,
    /// Other places that matter, each with a sentence that can stand alone.
    pub related: Vec<(Span, String)>,
    /// Labelled lines under the message, such as `example` and `help`.
    pub notes: Vec<(&'static str, String)>,
}

impl Diagnostic {
    /// An error at `span`.
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { severity: Severity::Error, message, span, related: Vec::new(), notes: Vec::new() }
    }

    /// A warning at `span`.
    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    /// Points at a second place.
    pub fn related(mut self, span: Span, message: impl Into<String>) -> Self {
        self.related.push((span, message.into()));
        self
    }

    /// Adds the line `label: text`.
    pub fn note(mut self, label: &'static str, text: impl Into<String>) -> Self {
        self.notes.push((label, text.into()));
        self
    }

    /// Says how to put it right.
    pub fn help(self, text: impl Into<String>) -> Self {
        self.note("help", text)
    }

    /// Whether it refuses the grammar.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The message and its notes, a line each.
    pub fn text(&self) -> String {
        let mut text = self.message.clone();
        for (label, note) in &self.notes {
            text += &format!("\n{label}: {note}");
        }
        text
    }
}
