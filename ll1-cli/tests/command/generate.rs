//! `generate`.

use std::collections::BTreeSet;

use crate::{ATTRIBUTES, CALC, JSON, SEVERAL, check, ll1, scratch, sentences, textbook};

#[test]
fn a_seed_fixes_the_sentences() {
    let with = |seed| ll1(&["generate", JSON, "--seed", seed]).out;
    assert_eq!(with("1").lines().count(), 10);
    assert_eq!(with("1"), with("1"));
    assert_ne!(with("1"), with("2"));
}

#[test]
fn sentences_have_real_token_text() {
    // A pattern allows half a surrogate pair and numbers of any size, which no value can hold.
    for sentence in sentences(JSON, 300) {
        let error = serde_json::from_str::<serde_json::Value>(&sentence)
            .err()
            .map(|error| error.to_string());
        assert!(
            error
                .as_ref()
                .is_none_or(|error| error.contains("out of range") || sentence.contains("\\u")),
            "{sentence}"
        );
    }
    let file = scratch(
        "g.rs",
        r#"grammar! { grammar g; token W = r"\p{Greek}{2}"; token N = r"[ab]"; pub rule s = W N "a"; }"#,
    );
    assert!(
        sentences(&file, 20).iter().all(|text| text.chars().count() == 4 && text.ends_with("ba"))
    );
}

#[test]
fn every_alternative_is_shown_when_the_count_allows() {
    // Chance alone would reach the last rule once in 2^30 sentences.
    let chain: String = (0..30).map(|n| format!("N{n} -> t{n} | x N{}\n", n + 1)).collect();
    let file = scratch("g.bnf", chain + "N30 -> end");
    assert_eq!(sentences(&file, 31).into_iter().collect::<BTreeSet<_>>().len(), 31);
    check(&["generate", &file, "--count", "3"], 0, &["a larger --count would show"]);
    for grammar in
        [JSON, CALC, ATTRIBUTES, &textbook("expr-ambiguous"), &textbook("hidden-left-recursion")]
    {
        assert_eq!(check(&["generate", grammar, "--seed", "1", "--count", "20"], 0, &[]).err, "");
    }
    let text = sentences(CALC, 14).concat();
    assert!(
        ["?", "==", "<", ">", "+", "-", "*", "/", "^", "!", "("]
            .iter()
            .all(|operator| text.contains(operator))
    );
}

#[test]
fn what_cannot_be_generated_is_named() {
    let output = check(
        &["generate", SEVERAL, "--grammar", "needs_rust"],
        0,
        &["left out 2 alternatives of `s` and `t`"],
    );
    assert!(!output.out.contains(['#', '2']), "{}", output.out);
    check(&["generate", SEVERAL, "--grammar", "outside"], 2, &["`extern` lexer"]);
    check(&["generate", &scratch("g.bnf", "S -> a S")], 1, &["has no sentence"]);
    let doubling: String = (0..70).map(|n| format!("N{n} -> N{0} N{0}\n", n + 1)).collect();
    check(&["generate", &scratch("g.bnf", doubling)], 1, &["at most 100000 steps"]);
    let fused =
        scratch("g.rs", r#"grammar! { grammar g; token N = r"[0-9]+"; pub rule s = N N; }"#);
    check(&["generate", &fused], 1, &["reads back as the same tokens"]);
}

#[test]
fn a_zero_byte_can_end_each_sentence() {
    let file = scratch("g.rs", r#"grammar! { grammar g; pub rule s = "a" "\n"; }"#);
    assert_eq!(ll1(&["generate", &file, "--count", "2", "--null"]).out, "a\n\0a\n\0");
    check(&["generate", &file], 0, &["--null"]);
}
