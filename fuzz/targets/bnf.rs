//! Textbook notation, through the reader and every check.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    // The command does the same to a file.
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let reading = ll1_cli::source::bnf::read(&text);
    let verdict = ll1_check::check(&reading.grammar, reading.diagnostics);
    ll1_fuzz::check_verdict(&verdict, |place| place <= text.len());
});
