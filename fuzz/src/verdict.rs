//! What must hold for the verdict on any grammar.

use ll1_grammar::Verdict;

/// Checks that no conflict gets through, and that each diagnostic points into the source.
pub fn check_verdict(verdict: &Verdict, is_place: impl Fn(usize) -> bool) {
    assert!(verdict.has_errors() || verdict.checked.decisions.conflicts.is_empty());
    for diagnostic in &verdict.diagnostics {
        assert!(!diagnostic.message.is_empty());
        let related = diagnostic.related.iter().map(|(span, _)| span);
        for span in related.chain([&diagnostic.span]) {
            assert!(span.first <= span.last && is_place(span.last), "{diagnostic:?}");
        }
    }
}
