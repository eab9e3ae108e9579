//! The reports that the manual shows are the ones that its refused grammars get.

mod support;

#[test]
fn reports_are_current() {
    let page =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/conflicts.md"))
            .unwrap()
            .replace("\r\n", "\n");
    let refused: Vec<&str> = page.split("```rust,compile_fail\nll1::grammar! {").skip(1).collect();
    assert!(!refused.is_empty());
    for example in refused {
        let (source, rest) = example.split_once("}\n```\n\n```text\n").unwrap();
        let report = support::report(source);
        let report: String =
            report.split_inclusive('\n').filter(|line| !line.starts_with("  also:")).collect();
        assert_eq!(rest.split_once("```").unwrap().0, report);
    }
}
