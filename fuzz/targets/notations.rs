//! Compact BNF, EBNF, yacc and ANTLR, through each reader and every check.

#![no_main]

use ll1_cli::source::{Notation, read_text};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let named = [Notation::Compact, Notation::Ebnf, Notation::Yacc, Notation::Antlr].map(Some);
    for notation in named.into_iter().chain([None]) {
        let Ok(reading) = read_text(text, notation) else { continue };
        let verdict = ll1_check::check(&reading.grammar, reading.diagnostics);
        ll1_fuzz::check_verdict(&verdict, |place| place <= text.len());
    }
});
