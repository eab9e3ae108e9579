//! The textbook grammars: their sets and verdicts, their reports, and the fixes on offer.

mod support;

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde_json::{Map, Value, json};

fn file(name: &str) -> String {
    let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../tests/textbook");
    std::fs::read_to_string(folder.join(name)).unwrap()
}

/// Each grammar's name, its text as the body of a `grammar!` call, and what is expected of it.
fn grammars() -> Vec<(String, String, Value)> {
    let expected: Map<String, Value> = serde_json::from_str(&file("expected.json")).unwrap();
    assert_eq!(expected.len(), 20);
    expected
        .into_iter()
        .map(|(name, facts)| (name.replace(".bnf", ""), to_macro(&file(&name)), facts))
        .collect()
}

fn identifier(name: &str) -> String {
    name.replace('\'', "_")
}

fn to_macro(bnf: &str) -> String {
    let rules: Vec<(&str, &str)> = bnf.lines().filter_map(|line| line.split_once("->")).collect();
    let word = |word: &str| match word {
        "|" => word.to_owned(),
        "ε" => "()".to_owned(),
        _ if rules.iter().any(|(name, _)| name.trim() == word) => identifier(word),
        _ => format!("{word:?}"),
    };
    let rule = |(name, body): &(&str, &str)| {
        let body: Vec<String> = body.split_whitespace().map(word).collect();
        format!("rule {} = {};\n", identifier(name.trim()), body.join(" "))
    };
    format!("grammar g;\npub {}", rules.iter().map(rule).collect::<String>())
}

#[test]
fn sets_and_verdicts_agree() {
    for (name, source, expected) in grammars() {
        let verdict = support::verdict(&source);
        assert_eq!(json!(!verdict.has_errors()), expected["ll1"], "{name}");
        let (model, sets) = (&verdict.checked.model, &verdict.checked.written.sets);
        let expected = expected["sets"].as_object().unwrap();
        assert_eq!(model.rules.len(), expected.len(), "{name}");
        for (rule, facts) in expected {
            let id = model.rules.iter().position(|one| one.name == identifier(rule)).unwrap();
            assert_eq!(json!(sets.nullable[id]), facts["nullable"], "{name}: {rule}");
            for (which, set) in [("first", &sets.first[id]), ("follow", &sets.follow[id])] {
                let found: BTreeSet<String> =
                    set.iter().map(|token| model.tokens.symbol(token)).collect();
                let wanted: BTreeSet<String> =
                    serde_json::from_value(facts[which].clone()).unwrap();
                assert_eq!(found, wanted, "{name}: {which} of {rule}");
            }
        }
    }
}

#[test]
fn reports_read_as_recorded_and_their_fixes_work() {
    let refused: Vec<_> =
        grammars().into_iter().filter(|(.., facts)| facts["ll1"] == false).collect();
    assert_eq!(refused.len(), 16);
    for (name, source, _) in refused {
        support::snapshot(
            &format!("textbook/{name}.txt"),
            &format!("{source}\n{}", support::report(&source)),
        );
        let fixes = support::check_fixes(&source);
        assert_eq!(fixes == 0, name == "equal-counts", "{name}");
    }
}
