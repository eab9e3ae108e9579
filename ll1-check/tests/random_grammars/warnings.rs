//! No warning about `#[greedy]` is wrong, and no fix that is offered draws one.

use ll1_check::report::explain;
use ll1_grammar::analysis::{Unmatchable, overruled, unmatchable};
use ll1_grammar::syntax::Grammar;

use crate::oracle::earley::Parser;
use crate::oracle::random::{self, Random};
use crate::oracle::written;
use crate::support::{self, predictive};

#[derive(Debug, Default)]
struct Counts {
    clean: usize,
    parts: usize,
    lost: usize,
    offered: usize,
}

#[test]
fn what_is_said_to_be_lost_or_unmatchable_is_so() {
    let mut counts = Counts::default();
    for seed in 0..crate::grammars() * 2 {
        let rules = random::rules(&mut Random(seed)).replace("#[greedy] ", "");
        let greedy = rules
            .replace("pub rule", "rule")
            .replace("rule ", "#[greedy] rule ")
            .replacen("rule ", "pub rule ", 1);
        let grammar = support::read(&format!("grammar g; {greedy}"));
        let checked = support::analyse(&grammar);
        if checked.decisions.conflicts.is_empty()
            && checked.written.sets.productive.iter().all(|&one| one)
        {
            check_warnings(&grammar, &mut counts);
            check_fixes(&support::read(&format!("grammar g; {rules}")), &mut counts);
        }
    }
    println!("{counts:?}");
    assert!(counts.clean > 30 && counts.parts > 30 && counts.lost > 20 && counts.offered > 20);
}

fn check_warnings(grammar: &Grammar, counts: &mut Counts) {
    let (text, cfg, checked) =
        (support::rules(grammar), written::cfg(grammar), support::analyse(grammar));
    let overruled = overruled(&checked.model, &checked.analysis, &checked.decisions);
    let parts = unmatchable(&checked.model.tokens, &checked.analysis, &overruled);
    counts.clean += usize::from(parts.is_empty() && !overruled.is_empty());
    counts.parts += parts.len();
    if parts.is_empty() {
        return;
    }
    let mut budget = 1_500;
    for length in 0..8 {
        sentences(&mut cfg.parser(0), &mut Vec::new(), length, &mut budget, &mut |input| {
            for (production, _) in predictive::parse(&checked, input).unwrap_or_default() {
                let is_used = |part: &Unmatchable| {
                    part.production() == production && !matches!(part, Unmatchable::AfterEmpty(..))
                };
                assert!(!parts.iter().any(is_used), "{input:?} uses one of {parts:?} in\n{text}");
            }
        });
    }
    for warning in ll1_check::report::unmatchable(grammar, &checked) {
        for (_, note) in warning.notes.iter().filter(|(label, _)| *label == "lost") {
            let input: Vec<&str> =
                note.split('`').nth(1).unwrap_or("").split_whitespace().collect();
            let words: Vec<String> = input.iter().map(|&word| word.to_owned()).collect();
            assert_eq!(cfg.parse(0, &words), Ok(()), "{text}{}", warning.text());
            assert!(predictive::parse(&checked, &input).is_err(), "{text}{}", warning.text());
            counts.lost += 1;
        }
    }
}

/// Where the one conflict's fix is `#[greedy]`, the fixed grammar must draw no warning about it.
fn check_fixes(grammar: &Grammar, counts: &mut Counts) {
    let explanations = explain(grammar, &support::analyse(grammar));
    let [explanation] = &explanations[..] else { return };
    let Some(fixed) = explanation.fix.as_ref().map(|fix| fix.apply(grammar)) else { return };
    let text = support::rules(&fixed);
    counts.offered += usize::from(text.contains("greedy"));
    assert_eq!(ll1_check::report::unmatchable(&fixed, &support::analyse(&fixed)), [], "{text}");
}

/// Gives `visit` the sentences that are `length` tokens longer than `input`, while `budget` lasts.
fn sentences<'a>(
    parser: &mut Parser<'a>,
    input: &mut Vec<&'a str>,
    length: usize,
    budget: &mut usize,
    visit: &mut dyn FnMut(&[&str]),
) {
    if length == 0 && parser.accepts() {
        visit(input);
    }
    for token in parser.expected().into_iter().filter(|_| length > 0) {
        let Some(left) = budget.checked_sub(1) else { return };
        *budget = left;
        parser.push(token);
        input.push(token);
        sentences(parser, input, length - 1, budget, visit);
        input.pop();
        parser.pop();
    }
}
