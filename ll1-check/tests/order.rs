//! Where a rewrite cannot keep the written order there is a warning, and nowhere else.

/// The messages for these rules, up to their first comma.
fn warnings(rules: &str) -> Vec<String> {
    let source = format!("grammar g; {rules}");
    let reading = ll1_grammar::syntax::read(source.parse().unwrap(), &mut |_| true);
    let verdict = ll1_check::check(&reading.grammar, reading.diagnostics);
    assert!(!verdict.has_errors(), "{:?}", verdict.diagnostics);
    verdict.diagnostics.iter().map(|it| it.message.split(',').next().unwrap().to_owned()).collect()
}

#[test]
fn code_before_a_left_recursive_use_draws_a_warning() {
    for rules in [
        r#"#[left_recursive] pub rule p -> usize = s:here p "." { s } | "a" { 0 }; rule here -> usize = s:@span { s.start };"#,
        r#"#[left_recursive] pub rule p = { log() } p "." | "a";"#,
        r#"#[left_recursive] pub rule p = ({ log() } p ".")? "a";"#,
    ] {
        assert_eq!(warnings(rules), ["this stands before a left-recursive use"], "{rules}");
    }
    let harmless = r#"#[left_recursive] pub rule p -> usize = s:@span none p "." { s.start } | "a" { 0 }; rule none = ();"#;
    assert_eq!(warnings(harmless), [""; 0]);
}

#[test]
fn a_value_that_only_some_factored_alternatives_keep_draws_a_warning() {
    let factored = |ty: &str, second: &str| {
        warnings(&format!(
            r#"#[left_factor] pub rule s = v:a a "+" {{ f(v) }} | {second} a "-"; rule a -> {ty} = "a" {{ f() }};"#
        ))
    };
    assert_eq!(factored("Guard", "a"), ["nothing here uses this value"]);
    assert_eq!(factored("Guard", "_unused:a"), [""; 0]);
    assert_eq!(factored("Vec<String>", "a"), [""; 0]);
}

#[test]
fn a_mut_parameter_that_a_loop_cannot_copy_draws_a_warning() {
    let looped = |ty: &str| {
        warnings(&format!(
            r#"#[left_recursive] pub rule p(mut n: {ty}) = p(n) "." {{ n.add() }} | "a";"#
        ))
    };
    assert_eq!(
        looped("Count"),
        ["a change to `n` in a left operand is seen by the alternative around it"]
    );
    assert_eq!(looped("u32"), [""; 0]);
}
