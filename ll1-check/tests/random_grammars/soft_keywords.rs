//! Soft keywords under `#[lookahead(k)]`, against their definition, on rules that only list tokens.

use crate::oracle::random::Random;
use crate::support::{self, predictive};

const WORDS: [&str; 4] = ["k", "m", "ID", "x"];

#[test]
fn a_keyword_wins_if_the_next_tokens_fit_it() {
    let mut as_name = 0;
    for seed in 0..400 {
        let mut random = Random(seed);
        let k = 2 + random.below(3);
        let mut alt = |_| (0..1 + random.below(4)).map(|_| WORDS[random.below(4)]).collect();
        let alts: Vec<Vec<&str>> = (0..4).map(&mut alt).collect();
        let quote = |&word: &&str| if word == "ID" { word.to_owned() } else { format!("{word:?}") };
        let texts = alts.iter().map(|alt| alt.iter().map(quote).collect::<Vec<_>>().join(" "));
        let source = format!(
            r#"grammar g; #[soft("k", "m")] token ID = r"[k-m]"; #[lookahead({k})] pub rule s = {};"#,
            texts.collect::<Vec<_>>().join(" | ")
        );
        let checked = support::analyse(&support::read(&source));
        let is_same =
            |one: &Vec<&str>, other: &Vec<&str>| (0..k).all(|at| one.get(at) == other.get(at));
        let has_twins = (0..4).any(|one| (0..one).any(|other| is_same(&alts[one], &alts[other])));
        assert_eq!(!checked.decisions.conflicts.is_empty(), has_twins, "{source}");
        for number in (4..512).filter(|_| !has_twins) {
            let digits = std::iter::successors(Some(number), |rest| Some(rest / 4))
                .take_while(|&rest| rest >= 4);
            let input: Vec<&str> = digits.map(|rest| WORDS[rest % 4]).collect();
            // For each of the first `count` tokens, whether `alt` reads it as a name, if they all fit.
            let reading = |alt: &[&str], count: usize| -> Option<Vec<bool>> {
                let read = |at: usize| match (alt.get(at), input.get(at)) {
                    (Some(&"ID"), Some(&("k" | "m"))) => Some(true),
                    (wanted, found) => (wanted == found).then_some(false),
                };
                (0..count).map(read).collect()
            };
            let chosen = (0..4).filter_map(|alt| Some((reading(&alts[alt], k)?, alt))).min();
            let wanted =
                chosen.clone().map(|(_, alt)| alt).filter(|&alt| reading(&alts[alt], 5).is_some());
            let found = predictive::parse(&checked, &input).ok().map(|used| used[0].0.1);
            assert_eq!(found, wanted, "{input:?} with {source}");
            as_name += usize::from(
                wanted.is_some() && chosen.is_some_and(|(names, _)| names.contains(&true)),
            );
        }
    }
    assert!(as_name > 500, "{as_name}");
}

#[test]
fn a_warning_comes_just_if_a_use_refuses_a_name_that_fits() {
    let mut counts = [0, 0];
    for seed in 0..600 {
        let mut random = Random(seed);
        let k = 2 + random.below(2);
        let mut words = |least: usize| -> Vec<&str> {
            (0..least + random.below(3)).map(|_| WORDS[random.below(4)]).collect()
        };
        let (alts, tails) = ([words(1), words(1), words(1)], [words(0), words(0)]);
        let text = |words: &Vec<&str>| {
            words
                .iter()
                .map(|word| format!("{word:?} ").replace("\"ID\"", "ID"))
                .collect::<String>()
        };
        let ([a, b, c], [first, second]) = (alts.each_ref().map(text), tails.each_ref().map(text));
        let source = format!(
            r#"grammar g; skip " "; #[soft("k", "m")] token ID = r"[k-m]"; token X = "x";
            pub rule s = "1" r {first} | "2" outer {second}; rule outer = r;
            #[lookahead({k})] rule r = {a} | {b} | {c};"#
        );
        let verdict = support::verdict(&source);
        if verdict.has_errors() {
            continue;
        }
        // The first `k` tokens are right if they begin a sentence, so the parser must get past them.
        let is_lost = |(start, tail): (&str, &Vec<&str>)| {
            let sentences = alts.iter().map(|alt| [&[start][..], alt, tail].concat());
            sentences
                .flat_map(with_keywords_as_names)
                .any(|input| predictive::parse(&verdict.checked, &input).is_err_and(|at| at <= k))
        };
        let warns = verdict.diagnostics.iter().any(|it| it.message.contains("only the name fits"));
        assert_eq!(warns, ["1", "2"].into_iter().zip(&tails).any(is_lost), "{source}");
        counts[usize::from(warns)] += 1;
    }
    assert!(counts[0] > 100 && counts[1] > 20, "{counts:?}");
}

/// `words` with each choice of a text for each name.
fn with_keywords_as_names(words: Vec<&str>) -> Vec<Vec<&str>> {
    words.iter().fold(vec![vec![]], |all, &word| {
        let texts = if word == "ID" { vec!["ID", "k", "m"] } else { vec![word] };
        all.iter()
            .flat_map(|start| texts.iter().map(|&text| [&start[..], &[text]].concat()))
            .collect()
    })
}

#[test]
fn the_warning_allows_for_the_test_of_what_follows() {
    let warns = |rules: &str| {
        let source = format!(r#"grammar g; skip " "; #[soft("k")] token ID = r"[k-m]"; {rules}"#);
        let report = support::report(&source);
        assert!(!report.contains("error:"), "{report}");
        report.contains("only the name fits")
    };
    let names = "#[lookahead(2)] rule names = ID*;";
    // `k` cannot follow the second use, which the parser knows without a peek.
    assert!(!warns(&format!(r#"pub rule s = "1" names "k" ";" | "2" names ";"; {names}"#)));
    // It can follow here, but not before `;`.
    let rules = r#"pub rule s = "1" names "k" ";" | "2" names ("k" "(" | ";");"#;
    assert!(warns(&format!("{rules} {names}")));
    assert!(!warns(&format!("{rules} #[allow(unused)] {names}")));
    // An entry rule is a use too.
    assert!(warns(r#"pub rule s = r "k"; #[lookahead(2)] pub rule r = "(" | "(" ID;"#));
}
