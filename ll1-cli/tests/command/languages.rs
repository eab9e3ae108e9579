//! Rewriting, parsing and repair on random grammars, judged by listing their short sentences.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use crate::{check, ll1, scratch};

/// The longest sentence that is compared.
const LENGTH: usize = 5;

/// Each rule with its alternatives, the start rule first.
fn rules(grammar: &str) -> Vec<(&str, Vec<Vec<&str>>)> {
    let mut rules: Vec<(&str, Vec<Vec<&str>>)> = Vec::new();
    for line in grammar.lines() {
        let (name, body) = line.split_once("->").or(line.split_once('|')).unwrap();
        if !name.trim().is_empty() {
            rules.push((name.trim(), Vec::new()));
        }
        let alts =
            body.split('|').map(|alt| alt.split_whitespace().filter(|&word| word != "ε").collect());
        rules.last_mut().unwrap().1.extend(alts);
    }
    rules
}

/// The sentences of up to `length` tokens, each of which is one small letter.
fn language(grammar: &str, length: usize) -> BTreeSet<String> {
    let rules = rules(grammar);
    let mut known: BTreeMap<&str, BTreeSet<String>> =
        rules.iter().map(|rule| (rule.0, BTreeSet::new())).collect();
    loop {
        let before = known.clone();
        for (name, alt) in
            rules.iter().flat_map(|(name, alts)| alts.iter().map(move |alt| (name, alt)))
        {
            let found = alt.iter().fold(BTreeSet::from([String::new()]), |starts, symbol| {
                let terminal = BTreeSet::from([symbol.to_string()]);
                let ends = known.get(symbol).unwrap_or(&terminal);
                let pairs =
                    starts.iter().flat_map(|start| ends.iter().map(move |end| (start, end)));
                pairs
                    .filter(|(start, end)| start.len() + end.len() <= length)
                    .map(|(start, end)| format!("{start}{end}"))
                    .collect()
            });
            known.get_mut(name).unwrap().extend(found);
        }
        if known == before {
            return known.remove(rules[0].0).unwrap();
        }
    }
}

/// Grammars that have a short sentence, with every kind of cycle and empty production.
fn grammars(seed: u64) -> impl Iterator<Item = String> {
    let mut rng = Rng::with_seed(seed);
    let all = std::iter::repeat_with(move || {
        let rule = |name| {
            let alts = (0..rng.usize(1..=3)).map(|_| {
                let symbols =
                    (0..rng.usize(..=3)).map(|_| ["S", "A", "B", "a", "b", "c"][rng.usize(..6)]);
                symbols.collect::<Vec<_>>().join(" ")
            });
            format!("{name} -> {}\n", alts.collect::<Vec<_>>().join(" | "))
        };
        ["S", "A", "B"].map(rule).concat()
    });
    all.filter(|grammar| language(grammar, LENGTH).len() > 1)
}

fn word(rng: &mut Rng, most: usize) -> String {
    (0..rng.usize(..=most)).map(|_| rng.char('a'..='c')).collect()
}

#[test]
fn every_rewrite_keeps_the_language_and_does_its_job() {
    for grammar in grammars(1).take(80) {
        let (file, expected) = (scratch("g.bnf", &grammar), language(&grammar, LENGTH));
        for steps in
            ["", "--epsilon", "--left-factor", "--left-recursion", "--left-recursion --order B,A"]
        {
            let arguments: Vec<&str> =
                ["rewrite", &file].into_iter().chain(steps.split_whitespace()).collect();
            let output = check(&arguments, 0, &["the result is"]);
            let (result, context) =
                (rules(&output.out), format!("{grammar}{steps}\n{}", output.out));
            assert_eq!(language(&output.out, LENGTH), expected, "{context}");
            let is_done = match steps {
                "--epsilon" => result[1..].iter().all(|(_, alts)| !alts.contains(&Vec::new())),
                "--left-factor" => result.iter().all(|(_, alts)| {
                    alts.iter().map(|alt| alt.first()).collect::<BTreeSet<_>>().len() == alts.len()
                }),
                _ => !output.err.contains("left recursion"),
            };
            assert!(is_done, "{context}");
        }
    }
}

#[test]
fn backtracking_accepts_just_the_language() {
    let (mut rng, mut verdicts) = (Rng::with_seed(2), [0; 2]);
    for grammar in grammars(2).take(150) {
        let (file, sentences) = (scratch("g.bnf", &grammar), language(&grammar, LENGTH));
        for text in [rng.choice(&sentences).unwrap().clone(), word(&mut rng, LENGTH)] {
            let output = ll1(&["parse", &file, "--engine", "backtrack", "--text", &text]);
            if !output.err.contains("left recursion") {
                assert_eq!(output.status == 0, sentences.contains(&text), "{grammar}{text}");
                verdicts[output.status as usize] += 1;
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 30), "{verdicts:?}");
}

#[test]
fn recovery_finishes_and_global_recovery_makes_the_fewest_edits() {
    let mut rng = Rng::with_seed(3);
    let is_ll1 = |grammar: &String| ll1(&["check", &scratch("g.bnf", grammar)]).status == 0;
    for grammar in grammars(3).filter(is_ll1).take(20) {
        let (file, sentences) = (scratch("g.bnf", &grammar), language(&grammar, 9));
        for _ in 0..5 {
            let text = word(&mut rng, 4);
            let fewest = sentences.iter().map(|sentence| distance(&text, sentence)).min().unwrap();
            for how in ["panic", "phrase", "global"] {
                // Spaces keep letters that are no token apart.
                let spaced = text.replace("", " ");
                let call = [
                    "parse",
                    &file,
                    "--recover",
                    how,
                    "--trace",
                    "--tree",
                    "--derivation",
                    "--text",
                    &spaced,
                ];
                let output = check(
                    &call,
                    i32::from(fewest > 0),
                    &[if fewest > 0 { "finish with" } else { "accept" }],
                );
                assert!(
                    how != "global" || output.err.matches("error: ").count() == fewest,
                    "{grammar}{text}\n{}",
                    output.err
                );
            }
        }
    }
}

/// The fewest insertions, deletions and replacements between two words.
fn distance(a: &str, b: &str) -> usize {
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for x in a.bytes() {
        let mut next = vec![row[0] + 1];
        for (at, y) in b.bytes().enumerate() {
            next.push((row[at] + usize::from(x != y)).min(row[at + 1] + 1).min(next[at] + 1));
        }
        row = next;
    }
    row[b.len()]
}
