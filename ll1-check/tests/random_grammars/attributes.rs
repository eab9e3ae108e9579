//! `#[level]` and `#[when]`, put anywhere in random grammars.

use ll1_check::report::explain;

use crate::oracle::random::{self, Random};
use crate::support;

#[test]
fn reports_hold_with_levels_and_conditions_anywhere() {
    let (mut with_copies, mut called) = (0, 0);
    for seed in 0..crate::grammars() / 3 {
        let mut random = Random(seed);
        let rules = random::rules(&mut random).replacen(
            ";",
            r#" | #[left(1)] r0 "a" r0 | #[prefix(2)] "b" r0 | #[left(3)] r0 "c" r0;"#,
            1,
        );
        let mut source = "grammar g;".to_owned();
        let words: Vec<&str> = rules.split_whitespace().collect();
        for (index, &word) in words.iter().enumerate() {
            let before = words[index.saturating_sub(1)];
            if ["=", "|"].contains(&before) && random.once_in(4) {
                source += " #[when(c)]";
            }
            if word.starts_with("r0")
                && before != "rule"
                && !before.ends_with(']')
                && random.once_in(2)
            {
                source += &format!(" #[level({})]", random.below(5));
            }
            source += &format!(" {word}");
        }
        let (grammar, mut errors) = (support::read(&source), Vec::new());
        let checked = ll1_grammar::analyse(&grammar, &mut errors);
        if !errors.is_empty() {
            continue;
        }
        with_copies +=
            usize::from(checked.analysis.nonterminals.iter().any(|one| one.copy_of.is_some()));
        let mut predictions = checked.decisions.predictions.iter().enumerate();
        called += usize::from(predictions.any(|(id, one)| {
            let own = checked.analysis.written_as((id, 0)).0;
            one.cases.iter().flat_map(|case| &case.guards).any(|guard| guard.0 != own)
        }));
        let cfg = crate::lowered(&checked);
        let explanations = explain(&grammar, &checked);
        explanations.iter().for_each(|one| crate::real_example(&cfg, &checked, one, &source));
        if explanations.is_empty() {
            ll1_check::report::unmatchable(&grammar, &checked);
        }
    }
    assert!(with_copies > 100 && called > 30, "{with_copies} {called}");
}
