//! Errors and warnings with labelled excerpts of their source.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use ll1_grammar::diagnostic::{Diagnostic, Span};

/// A text that diagnostics point into.
pub struct Excerpts<'a> {
    pub path: &'a str,
    pub text: &'a str,
    /// The bytes of each place. Without them, a place is a byte.
    pub places: Option<&'a [Range<usize>]>,
}

impl Excerpts<'_> {
    /// The whole characters that `span` covers.
    pub fn bytes(&self, span: Span) -> Range<usize> {
        let (start, end) = match self.places {
            None => (span.first, span.last + 1),
            Some(places) => {
                let place = |index: usize| places.get(index).cloned().unwrap_or_default();
                (place(span.first).start, place(span.last).end)
            }
        };
        let is_boundary = |&at: &usize| self.text.is_char_boundary(at);
        let start = (0..=start.min(self.text.len())).rfind(is_boundary).unwrap_or(0);
        start..(end.max(start)..self.text.len()).find(is_boundary).unwrap_or(self.text.len())
    }

    /// The diagnostic in the manner of rustc, ending in a line break.
    pub fn render(&self, diagnostic: &Diagnostic, colour: bool) -> String {
        let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
        let related = diagnostic.related.iter().map(|(span, label)| {
            AnnotationKind::Context.span(self.bytes(*span)).label(label.as_str())
        });
        let snippet = Snippet::source(self.text)
            .path(self.path)
            .annotation(AnnotationKind::Primary.span(self.bytes(diagnostic.span)))
            .annotations(related);
        let notes = diagnostic
            .notes
            .iter()
            .map(|(label, text)| Level::NOTE.with_name(*label).message(text.as_str()));
        let title = level.primary_title(diagnostic.message.as_str());
        let report = Group::with_title(title).element(snippet).elements(notes);
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[report]) + "\n"
    }
}
