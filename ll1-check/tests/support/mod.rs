//! What the tests of this crate share.

#![allow(dead_code)]

pub mod pieces;
pub mod predictive;

use std::path::Path;

use ll1_grammar::syntax::{self, Grammar};
use ll1_grammar::{Checked, Verdict};

/// Reads the body of a `grammar!` call that has no syntax error.
pub fn read(source: &str) -> Grammar {
    let reading = syntax::read(source.parse().unwrap(), &mut |_| true);
    assert_eq!(reading.diagnostics, [], "in {source}");
    reading.grammar
}

/// All that the macro would find. The predicate of `#[cfg(off)]` is the only false one.
pub fn verdict(source: &str) -> Verdict {
    let reading = syntax::read(source.parse().unwrap(), &mut |code| code.to_string() != "off");
    ll1_check::check(&reading.grammar, reading.diagnostics)
}

/// Analyses a grammar whose only errors, if any, are conflicts.
pub fn analyse(grammar: &Grammar) -> Checked {
    let mut errors = Vec::new();
    let checked = ll1_grammar::analyse(grammar, &mut errors);
    assert_eq!(errors, [], "in {}", rules(grammar));
    checked
}

/// A grammar's rules as text, one a line.
pub fn rules(grammar: &Grammar) -> String {
    grammar.rules.iter().map(|rule| format!("{rule}\n")).collect()
}

/// Each diagnostic in full, with a line for every other place that it points at.
pub fn report(source: &str) -> String {
    let mut text = String::new();
    for diagnostic in verdict(source).diagnostics {
        let severity = if diagnostic.is_error() { "error" } else { "warning" };
        text += &format!("{severity}: {}\n", diagnostic.text().replace('\n', "\n       "));
        text.extend(diagnostic.related.iter().map(|(_, note)| format!("  also: {note}\n")));
    }
    text
}

/// Compares `actual` with a file of `tests/snapshots`, or with `UPDATE_SNAPSHOTS` set, writes it.
pub fn snapshot(name: &str, actual: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/snapshots").join(name);
    if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        std::fs::write(&path, actual).unwrap();
    }
    let expected = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let differing = actual.lines().zip(expected.lines()).find(|(one, other)| one != other);
    assert!(actual == expected, "{name} differs, first at {differing:#?}");
}

/// Applies each offered fix by way of its text, and checks that it does what the help says.
/// Returns how many were offered.
pub fn check_fixes(source: &str) -> usize {
    let grammar = read(source);
    let checked = analyse(&grammar);
    let header =
        &source[..source.find("rule ").and_then(|end| source[..end].rfind(';')).unwrap() + 1];
    let explanations = ll1_check::report::explain(&grammar, &checked);
    let headline = |text: &str| text.lines().next().unwrap().to_owned();
    for explanation in &explanations {
        let Some(fix) = &explanation.fix else { continue };
        let text = format!("{header}\n{}", rules(&fix.apply(&grammar)));
        let errors: Vec<_> =
            verdict(&text).diagnostics.into_iter().filter(|one| one.is_error()).collect();
        let gone = errors
            .iter()
            .all(|error| headline(&error.message) != headline(&explanation.diagnostic.message));
        assert!(
            gone && (!fix.complete || errors.len() < explanations.len()),
            "{source}\n{text}\n{errors:#?}"
        );
    }
    explanations.iter().filter(|explanation| explanation.fix.is_some()).count()
}
