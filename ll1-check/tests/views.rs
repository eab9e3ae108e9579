//! What is refused in a grammar with `#[ast]`, `#[node]` or counts.

mod support;

#[track_caller]
fn says(source: &str, message: &str) {
    let report = support::report(source);
    let count = report.lines().filter(|line| !line.starts_with(' ')).count();
    assert!(report.contains(message) && count == 1, "{source}\n{report}");
}

#[test]
fn names_that_clash_are_errors() {
    let rules = |rules: &str, message: &str| says(&format!("#[ast] grammar g; {rules}"), message);
    rules(
        r#"pub rule a_b = aB; rule aB = "x";"#,
        "views of `a_b` and `aB` would both be named `AB`",
    );
    rules(r#"pub rule s = #[node(S)] "x";"#, "would both be named `S`");
    rules(r#"pub rule s = #[node(t)] t; rule t = "x";"#, "`t` is already a kind of node");
    rules(r#"pub rule s = node:"x";"#, "a part cannot be named `node`");
    rules(r#"pub rule s = (#[node(t)] "x" | "y");"#, "inside a group has no node");
    rules(r#"pub rule s = #[inline] #[node(t)] "x";"#, "cannot both have a node");
    let parts: String = (0..33).map(|index| format!(r#"p{index}:"x" "#)).collect();
    rules(&format!("pub rule s = {parts};"), "the limit of 32 names");
    says(r#"grammar g; pub rule s = #[node(t)] "x";"#, "warning: this attribute has no effect");
}

#[test]
fn a_count_that_cannot_work_is_explained() {
    let rule = |items: &str, message: &str| {
        says(&format!(r#"grammar g; token D = r"[0-9]"; pub rule s = {items};"#), message)
    };
    rule(r#"D{4} "-""#, "write `D*<4>`");
    rule("D{2,4}", "write `D*<2,4>`");
    rule("(D?)*<2,4>", "can match nothing");
    rule("D*<4,2>", "write `*<2,4>`");
    rule("D*<0>", "allows no item");
    rule("D*<99999999999>", "expected a count of up to");
    rule("D+<2>", "follows a single `*`");
    rule("D*<1,2> D", "FIRST/FOLLOW");
    says(r#"#[tree] grammar g; pub rule s = "a"*<{2}>;"#, "computes none");
    assert_eq!(support::report(r#"grammar g; pub rule s -> u8 = "a"*<1000000000> "a" {4};"#), "");
}
