//! Inputs for a grammar: its sentences, and those with a few tokens changed.

use std::collections::BTreeSet;

use crate::earley::{Rules, Symbol};
use crate::grammar::{Grammar, LITERALS, NAME};
use crate::random::Random;

/// Each input is words of one character.
pub fn inputs(grammar: &Grammar, rules: &Rules, random: &mut Random) -> BTreeSet<Vec<String>> {
    let (heights, words) = (heights(rules), words(grammar));

    let mut inputs = BTreeSet::from([Vec::new()]);
    for round in 0..60 {
        let mut input = Vec::new();
        derive(rules, &heights, &Symbol::Rule(0), &mut (2 + round), random, &mut input);
        input.truncate(30);
        for _ in 0..5 {
            inputs.insert(input.clone());
            let word = words[random.below(words.len())].to_owned();
            let at = random.below(input.len() + 1);
            match random.below(7) {
                0 => input.truncate(at),
                1 | 2 if at < input.len() => drop(input.remove(at)),
                3 | 4 if at < input.len() => input[at] = word,
                _ => input.insert(at, word),
            }
        }
    }
    inputs
}

/// The inputs for the grammar of `seed`, as text.
pub fn texts(seed: u64) -> Vec<String> {
    let grammar = crate::grow::grow(seed);
    let rules = crate::meaning::rules(&grammar, crate::meaning::View::Text);
    inputs(&grammar, &rules, &mut Random(seed)).iter().map(|words| words.join(" ")).collect()
}

/// Every word that an input may hold. One of them is no token.
pub fn words(grammar: &Grammar) -> Vec<&'static str> {
    [&LITERALS[..if grammar.soft { 10 } else { 8 }], &["x", "y", "%"]].concat()
}

/// Once `fuel` is spent, it takes the quickest way to an end.
fn derive(
    rules: &Rules,
    heights: &[usize],
    symbol: &Symbol,
    fuel: &mut usize,
    random: &mut Random,
    input: &mut Vec<String>,
) {
    let rule = match symbol {
        Symbol::Token(text) if text == NAME => {
            return input.push(["x", "y"][random.below(2)].into());
        }
        Symbol::Token(text) => return input.push(text.clone()),
        Symbol::Rule(rule) => *rule,
    };
    let alts = rules[rule].iter().filter(|alt| *fuel > 0 || height(alt, heights) <= heights[rule]);
    let alts: Vec<&Vec<Symbol>> = alts.collect();
    *fuel = fuel.saturating_sub(1);
    for symbol in alts[random.below(alts.len())] {
        derive(rules, heights, symbol, fuel, random, input);
    }
}

/// The height of each rule's lowest derivation.
fn heights(rules: &Rules) -> Vec<usize> {
    let mut heights = vec![usize::MAX; rules.len()];
    loop {
        let lowest = |alts: &Vec<Vec<Symbol>>| alts.iter().map(|alt| height(alt, &heights)).min();
        let next: Vec<usize> = rules.iter().map(|alts| lowest(alts).unwrap()).collect();
        if next == heights {
            return heights;
        }
        heights = next;
    }
}

fn height(alt: &[Symbol], heights: &[usize]) -> usize {
    let of = |symbol: &Symbol| if let Symbol::Rule(rule) = symbol { heights[*rule] } else { 0 };
    alt.iter().map(of).max().unwrap_or(0).saturating_add(1)
}
