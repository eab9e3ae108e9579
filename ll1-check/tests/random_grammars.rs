//! Examples, rewrites, fixes and predictions of random grammars, judged by Earley's parser.
//!
//! `GRAMMARS=20000 cargo test -p ll1-grammar --test random_grammars` tries more of them.

#[path = "random_grammars/attributes.rs"]
mod attributes;
mod oracle;
#[path = "random_grammars/soft_keywords.rs"]
mod soft_keywords;
mod support;
#[path = "random_grammars/warnings.rs"]
mod warnings;

use ll1_check::report::{Explanation, explain};
use ll1_grammar::Checked;
use ll1_grammar::analysis::Sym;
use ll1_grammar::syntax::Grammar;
use ll1_grammar::tokens::END;
use oracle::earley::{Cfg, Parser, Symbol};
use oracle::random::{self, Random, TOKENS};
use oracle::written;

/// How often each property was put to the test.
#[derive(Debug, Default)]
struct Counts {
    examples: usize,
    rewrites: usize,
    fixes: usize,
    accepted: usize,
    sentences: usize,
}

fn grammars() -> u64 {
    std::env::var("GRAMMARS").map_or(1_500, |count| count.parse().unwrap())
}

#[test]
fn examples_are_real_rewrites_keep_the_language_and_predictions_parse_it() {
    let mut counts = Counts::default();
    for seed in 0..grammars() {
        let mut random = Random(seed);
        let mut grammar = support::read(&format!("grammar g; {}", random::rules(&mut random)));
        // Following the help leads to accepted grammars that chance would seldom write.
        for _ in 0..4 {
            let Some(fixed) = check(&grammar, &mut random, &mut counts) else { break };
            grammar = fixed;
        }
    }
    println!("{counts:?}");
    let Counts { examples, rewrites, fixes, accepted, sentences } = counts;
    assert!(
        examples > 2_000 && rewrites > 500 && fixes > 500 && accepted > 300 && sentences > 2_000
    );
}

/// Checks one grammar, and returns it with the first fix on offer.
fn check(grammar: &Grammar, random: &mut Random, counts: &mut Counts) -> Option<Grammar> {
    let (text, cfg) = (support::rules(grammar), written::cfg(grammar));
    let mut errors = Vec::new();
    let checked = ll1_grammar::analyse(grammar, &mut errors);
    assert_eq!(errors, [], "{text}");
    if ll1_grammar::rewrite::is_wanted(&checked.model) {
        counts.rewrites += 1;
        same_language(&cfg, &lowered(&checked), random, &text);
    }
    let explanations = explain(grammar, &checked);
    let finishes = checked.written.sets.productive.iter().all(|&finishes| finishes);
    for explanation in &explanations {
        counts.examples += usize::from(explanation.example.is_some());
        assert!(
            explanation.example.is_some() || !finishes,
            "{text}{}",
            explanation.diagnostic.text()
        );
        real_example(&cfg, &checked, explanation, &text);
    }
    if explanations.is_empty() && finishes && !text.contains("greedy") {
        counts.accepted += 1;
        counts.sentences += same_verdicts(&cfg, &checked, random, &text);
    }
    let (fix, report) =
        explanations.iter().find_map(|one| Some((one.fix.as_ref()?, one.diagnostic.text())))?;
    let fixed = support::read(&format!("grammar g; {}", support::rules(&fix.apply(grammar))));
    counts.fixes += 1;
    // A level leaves operators out, which the plain rules do not show.
    if report.contains("#[level") {
        return None;
    }
    if !report.contains("a separator with no element") {
        same_language(&cfg, &written::cfg(&fixed), random, &format!("{text}{report}"));
    }
    Some(fixed)
}

fn real_example(cfg: &Cfg, checked: &Checked, explanation: &Explanation, text: &str) {
    let Some(example) = &explanation.example else { return };
    let context = format!("{text}{}", explanation.diagnostic.text());
    let mut parser = cfg.parser(example.start);
    for token in &example.before {
        assert!(parser.push(&checked.model.tokens.symbol(token.unwrap())), "{context}");
    }
    let real = match example.next {
        // Nothing is known to follow an unused rule.
        END => parser.accepts() || example.start != 0,
        next => parser.push(&checked.model.tokens.symbol(next)),
    };
    assert!(real, "{context}");
}

/// The productions that the analysis ended up with.
fn lowered(checked: &Checked) -> Cfg {
    let symbol = |symbol: &Sym| match *symbol {
        Sym::Token(token) => Symbol::Token(checked.model.tokens.symbol(token)),
        Sym::Nonterminal(id) => Symbol::Rule(id),
    };
    let rules = checked.analysis.nonterminals.iter();
    Cfg::new(
        rules
            .map(|one| {
                one.productions
                    .iter()
                    .map(|body| body.symbols.iter().map(symbol).collect())
                    .collect()
            })
            .collect(),
    )
}

/// Compares what may come next after every prefix of two tokens, and along a random way on from each.
fn same_language(one: &Cfg, other: &Cfg, random: &mut Random, context: &str) {
    fn walk(
        parsers: &mut [Parser<'_>; 2],
        path: &mut Vec<String>,
        random: &mut Random,
        context: &str,
    ) {
        let [one, other] = parsers.each_ref().map(|parser| (parser.expected(), parser.accepts()));
        assert_eq!(one, other, "after {path:?} in\n{context}");
        let mut next: Vec<&str> = one.0.into_iter().filter(|_| path.len() < 7).collect();
        if path.len() >= 2 && !next.is_empty() {
            next = vec![next[random.below(next.len())]];
        }
        for token in next {
            path.push(token.to_owned());
            assert!(parsers.iter_mut().all(|parser| parser.push(token)));
            walk(parsers, path, random, context);
            parsers.iter_mut().for_each(Parser::pop);
            path.pop();
        }
    }
    walk(&mut [one.parser(0), other.parser(0)], &mut Vec::new(), random, context);
}

/// Parses prefixes of sentences, each with every token after it. Returns how many were sentences.
fn same_verdicts(cfg: &Cfg, checked: &Checked, random: &mut Random, text: &str) -> usize {
    // With more lookahead an error can show before the parser has got to it.
    let exact = !text.contains("lookahead");
    let mut sentences = 0;
    for _ in 0..8 {
        let (mut parser, mut input) = (cfg.parser(0), Vec::new());
        while input.len() < 10 {
            let expected = Vec::from_iter(parser.expected());
            let wrong = TOKENS.into_iter().filter(|token| !expected.contains(token));
            let whole = if parser.accepts() { Ok(()) } else { Err(input.len()) };
            let cases = wrong.map(|token| ([&input[..], &[token]].concat(), Err(input.len())));
            for (input, wanted) in cases.chain([(input.clone(), whole)]) {
                let found = support::predictive::parse(checked, &input).map(drop);
                assert!(
                    found == wanted || !exact && found.is_err() && wanted.is_err(),
                    "{input:?} gives {found:?} in\n{text}"
                );
            }
            sentences += usize::from(whole.is_ok());
            let Some(&token) = expected.get(random.below(expected.len().max(1))) else { break };
            parser.push(token);
            input.push(token);
        }
    }
    sentences
}
