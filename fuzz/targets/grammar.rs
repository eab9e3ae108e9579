//! The body of a `grammar!` call, through the reader and every check.

#![no_main]

use ll1_grammar::syntax;

libfuzzer_sys::fuzz_target!(|text: &str| {
    // The text of every stream is kept for its spans until this is called.
    proc_macro2::extra::invalidate_current_thread_spans();
    let Ok(tokens) = text.parse() else { return };
    let reading = syntax::read(tokens, &mut |predicate| predicate.to_string() != "off");
    let is_well_formed = reading.diagnostics.is_empty();
    let verdict = ll1_check::check(&reading.grammar, reading.diagnostics);
    ll1_fuzz::check_verdict(&verdict, |place| place < reading.places.len().max(1));

    // Fixes and `ll1 rewrite` print rules, which must read back as themselves.
    if is_well_formed && !verdict.has_errors() {
        let printed = rules(&reading.grammar);
        let tokens = format!("grammar g; {printed}").parse().expect(&printed);
        assert_eq!(rules(&syntax::read(tokens, &mut |_| true).grammar), printed);
    }
});

fn rules(grammar: &syntax::Grammar) -> String {
    grammar.rules.iter().map(|rule| format!("{rule}\n")).collect()
}
