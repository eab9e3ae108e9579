//! The only question that the generators of grammars put to the code under test.

/// Whether the macro would take `source` with neither an error nor a warning.
pub fn is_sound(source: &str) -> bool {
    let tokens = source.parse().expect("grammars are written as Rust tokens");
    let reading = ll1_grammar::syntax::read(tokens, &mut |_| true);
    assert_eq!(reading.diagnostics, [], "{source}");
    // Explaining a conflict takes far longer than finding it.
    let checked = ll1_grammar::analyse(&reading.grammar, &mut Vec::new());
    checked.decisions.conflicts.is_empty()
        && ll1_check::check(&reading.grammar, Vec::new()).diagnostics.is_empty()
}
