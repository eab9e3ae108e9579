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
