//! The reports that the manual shows are the ones that its grammars get.

mod support;

/// Checks each grammar of `page` that has a report after it, and gives their number.
fn check(page: &str) -> usize {
    let path = format!("{}/../docs/{page}", env!("CARGO_MANIFEST_DIR"));
    let page = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    let examples = page.split("\nll1::grammar! {").skip(1);
    let shown = examples.filter_map(|example| example.split_once("}\n```\n\n```text\n"));
    let check = |(source, rest): (&str, &str)| {
        let report = support::report(source);
        let report: String =
            report.split_inclusive('\n').filter(|line| !line.starts_with("  also:")).collect();
        let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        assert_eq!(words(rest.split_once("```").unwrap().0), words(&report));
    };
    shown.map(check).count()
}

#[test]
fn reports_are_current() {
    assert!(check("conflicts.md") > 6 && check("tokens.md") > 0);
}
