//! What must hold of a grammar's parsers on every input.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

use ll1::{Error, ErrorKind};

use crate::earley::Cfg;
use crate::grammar::{Grammar, NAME};
use crate::inputs::{inputs, words};
use crate::meaning::{View, rules};
use crate::random::Random;
use crate::words::is_token;

/// What a grammar's parsers make of one input.
pub struct Outcome {
    pub plain: Result<String, Error>,
    pub accepted: Option<String>,
    pub partial: Option<Result<(String, usize), Error>>,
    pub recovered: Option<(Option<String>, Vec<Error>)>,
    pub tree: Option<Built>,
}

/// What the tree parser gives.
pub struct Built {
    pub outline: String,
    /// The texts of its leaves.
    pub text: String,
    pub errors: Vec<Error>,
}

/// Runs every parser on a text, with a limit on depth.
type Parse<'a> = &'a dyn Fn(&str, usize) -> Outcome;

const ANY_DEPTH: usize = 256;

/// Checks the parsers that were generated for `seed`, on the shortest inputs first.
pub fn check(seed: u64, parse: Parse<'_>) {
    let grammar = crate::grow::grow(seed);
    let mut inputs =
        Vec::from_iter(inputs(&grammar, &rules(&grammar, View::Text), &mut Random(seed)));
    inputs.sort_by_key(Vec::len);
    let [text, value, tree] =
        [View::Text, View::Value, View::Tree].map(|view| Cfg::new(rules(&grammar, view)));
    let name = |rest: &str| rest.chars().take_while(char::is_ascii_lowercase).collect();
    let attributes = grammar.outline().split("#[").map(name).collect();
    let judge = Judge { attributes, grammar, text, value, tree, parse };
    let fails =
        |input: &Vec<String>| catch_unwind(AssertUnwindSafe(|| judge.input(input))).is_err();
    let Some(mut input) = inputs.into_iter().find(fails) else { return };
    let cuts = |input: &[String]| -> Vec<Vec<String>> {
        let ranges =
            (0..input.len()).flat_map(|from| (from..input.len()).rev().map(move |to| (from, to)));
        ranges.map(|(from, to)| [&input[..from], &input[to + 1..]].concat()).collect()
    };
    while let Some(shorter) = cuts(&input).into_iter().find(fails) {
        input = shorter;
    }
    panic!("the last failure above is on {:?} with\n{}", input.join(" "), judge.grammar.outline());
}

struct Judge<'a> {
    grammar: Grammar,
    /// The names of the attributes in it.
    attributes: BTreeSet<String>,
    text: Cfg,
    value: Cfg,
    tree: Cfg,
    parse: Parse<'a>,
}

impl Judge<'_> {
    fn input(&self, input: &[String]) {
        let text = input.join(" ");
        let outcome = (self.parse)(&text, ANY_DEPTH);
        self.agree(&text, &outcome);
        (0..3).for_each(|depth| self.agree(&text, &(self.parse)(&text, depth)));
        match &outcome.plain {
            Ok(_) => self.prefixes_are_incomplete(&text),
            Err(error) => self.mending(&text, error),
        }
        self.partial(&text, &outcome);
        self.partial(&format!("{text} %"), &(self.parse)(&format!("{text} %"), ANY_DEPTH));
        let verdict = self.text.parse(0, &terminals(input));
        match &outcome.plain {
            Ok(value) => {
                assert_eq!(verdict, Ok(()), "it was accepted");
                if self.grammar.rules[0].has_value {
                    derives(&self.value, value, input);
                }
                outcome.tree.iter().for_each(|tree| derives(&self.tree, &tree.outline, input));
            }
            // These give up some of the language on purpose.
            Err(error)
                if self.uses(&["greedy", "when", "soft"])
                    || self.uses(&["level"]) && self.uses(&["nonassoc"]) =>
            {
                assert!(index(error) <= verdict.err().unwrap_or(input.len()), "late: {error}");
                if !(self.uses(&["when"]) || self.uses(&["lookahead"]) && self.uses(&["greedy"])) {
                    self.expects_what_it_takes(&input[..index(error)], error);
                }
            }
            Err(error) => {
                assert_eq!(verdict, Err(index(error)), "{error}");
                let mut earley = self.text.parser(0);
                terminals(&input[..index(error)]).iter().for_each(|one| assert!(earley.push(one)));
                let mut expected = earley.expected();
                expected.extend(earley.accepts().then_some("end of input"));
                assert_eq!(named(error), expected);
            }
        }
    }

    /// A partial parse gives the value of the text before the plain parser's error, or that error.
    fn partial(&self, text: &str, outcome: &Outcome) {
        let Some(partial) = &outcome.partial else { return };
        let viable = text
            [..outcome.plain.as_ref().map_or_else(|it| it.span().start, |_| text.len())]
            .trim_end();
        // An empty span lies at the next token, which a shorter text does not have.
        let words = |value: &str| {
            Vec::from_iter(value.split(' ').filter(|it| !it.starts_with('@')).map(String::from))
        };
        let whole =
            |text: &str| (self.parse)(text, ANY_DEPTH).plain.ok().map(|value| words(&value));
        // These look past the end, or refuse a token at which the rule could have ended.
        let is_exact = !self.uses(&["when", "lookahead", "nonassoc"]);
        match partial {
            Ok((value, end)) => {
                assert!(
                    self.uses(&["when"]) || whole(&text[..*end]) == Some(words(value)),
                    "{partial:?}"
                );
                assert!(!is_exact && outcome.plain.is_err() || *end == viable.len(), "{partial:?}");
            }
            Err(error) => {
                let plain = outcome.plain.as_ref().unwrap_err();
                assert!(!is_exact || whole(viable).is_none() && error == plain, "{error}");
            }
        }
    }

    /// Every proper prefix of a valid text parses or is incomplete.
    fn prefixes_are_incomplete(&self, text: &str) {
        // A condition can look at what comes later.
        for end in (0..text.len()).rev().take(if self.uses(&["when"]) { 0 } else { 6 }) {
            let error = (self.parse)(&text[..end], ANY_DEPTH).plain.err();
            assert!(error.as_ref().is_none_or(Error::is_incomplete), "{error:?}");
        }
    }

    /// A suggestion gets past its error, and so does some longer text if the error is incomplete.
    fn mending(&self, text: &str, error: &Error) {
        let fails_at =
            |text: &str| (self.parse)(text, ANY_DEPTH).plain.err().map(|it| it.span().start);
        if let Some((span, new)) = error.suggestion() {
            let mended = [&text[..span.start], new, &text[span.end..]].concat();
            let moved = (error.span().start + new.len()).saturating_sub(span.len());
            let is_past = |at: usize| {
                if span.end > error.span().start {
                    at >= span.start + new.len()
                } else {
                    at > moved
                }
            };
            assert!(fails_at(&mended).is_none_or(is_past), "{mended:?} after {error:?}");
        }
        if !self.uses(&["when"]) && error.span().end == text.len() {
            let mut longer = words(&self.grammar)
                .into_iter()
                .flat_map(|word| [format!("{text}{word}"), format!("{text} {word}")]);
            let can_go_on = longer.any(|text| fails_at(&text).is_none_or(|at| at == text.len()));
            assert_eq!(error.is_incomplete(), can_go_on, "{error:?}");
        } else if !self.uses(&["when"]) {
            assert!(!error.is_incomplete(), "{error:?}");
        }
    }

    fn uses(&self, attributes: &[&str]) -> bool {
        attributes.iter().any(|name| self.attributes.contains(*name))
    }

    /// The recovering and the tree parser must agree with the plain one up to its error.
    fn agree(&self, text: &str, outcome: &Outcome) {
        assert_eq!(outcome.accepted.as_ref(), outcome.plain.as_ref().ok(), "accept_r0");
        // What a condition would have let in can only be guessed.
        let is_exact = !self.uses(&["when"]);
        let brief = |error: &Error| {
            (error.kind(), error.span(), is_exact.then(|| error.expected().to_vec()))
        };
        let first = outcome.plain.as_ref().err().map(brief);
        let is_deep = first.as_ref().is_some_and(|first| first.0 == ErrorKind::TooDeep);
        let check_errors = |errors: &[Error], parser: &str| {
            if is_deep {
                assert!(!errors.is_empty(), "the {parser} parser has no limit on depth");
            } else {
                assert_eq!(errors.first().map(brief), first, "the {parser} parser's first error");
            }
            assert!(errors.iter().all(|error| text.get(error.span()).is_some()), "{errors:?}");
            assert!(errors.len() <= text.len() + 2, "{errors:?}");
        };
        if let Some((value, errors)) = &outcome.recovered {
            check_errors(errors, "recovering");
            outcome.plain.iter().for_each(|plain| assert_eq!(value.as_ref(), Some(plain)));
        }
        if let Some(tree) = &outcome.tree {
            check_errors(&tree.errors, "tree");
            assert_eq!(tree.text, text, "the tree's leaves");
        }
        // The machine alone must repair as it does when it takes turns with generated code.
        // Inside a broken element it can only guess at a condition.
        if let (Some((_, errors)), Some(tree)) = (&outcome.recovered, &outcome.tree) {
            let texts = |errors: &[Error]| errors.iter().map(Error::to_string).collect::<Vec<_>>();
            let deep = errors.iter().chain(&tree.errors).any(|e| e.kind() == ErrorKind::TooDeep);
            if !deep && !self.uses(&["when"]) {
                assert_eq!(texts(errors), texts(&tree.errors), "recovering, then tree");
            }
        }
    }

    /// The error after `prefix` must list just the tokens with which the parser would go on.
    fn expects_what_it_takes(&self, prefix: &[String], error: &Error) {
        let expected = named(error);
        for word in words(&self.grammar) {
            let text = [prefix, &[word.to_owned()]].concat().join(" ");
            let plain = (self.parse)(&text, ANY_DEPTH).plain;
            let goes_on = plain.as_ref().err().is_none_or(|error| index(error) > prefix.len());
            let is_name = ["k", "m", "x", "y"].contains(&word);
            let listed = expected.contains(word) || is_name && expected.contains(NAME);
            assert_eq!(goes_on, listed, "`{word}` after: {error}");
        }
    }
}

/// Checks that `words` are a derivation of `input`, with the right spans.
fn derives(derivations: &Cfg, words: &str, input: &[String]) {
    let (mut taken, mut open, mut bare) = (0, Vec::new(), Vec::new());
    for word in words.split_whitespace() {
        if let Some((start, end)) = word.strip_prefix('@').and_then(|span| span.split_once("..")) {
            let first = open[open.len() - 1];
            let right = if first == taken {
                start == end
            } else {
                format!("{start} {end}") == format!("{} {}", 2 * first, 2 * taken - 1)
            };
            assert!(right, "the span {word} in {words}");
            continue;
        }
        if is_token(word) {
            assert_eq!(input.get(taken).map(String::as_str), Some(word), "in {words}");
            taken += 1;
        } else if word == ")" {
            open.pop();
        } else {
            open.push(taken);
        }
        bare.push(word.to_owned());
    }
    assert_eq!(taken, input.len(), "tokens in {words}");
    assert_eq!(derivations.parse(0, &terminals(&bare)), Ok(()), "no derivation: {words}");
}

fn terminals(words: &[String]) -> Vec<String> {
    let terminal =
        |word: &String| if word == "x" || word == "y" { NAME.into() } else { word.clone() };
    words.iter().map(terminal).collect()
}

/// The number of words before the error.
fn index(error: &Error) -> usize {
    error.span().start.div_ceil(2)
}

fn named(error: &Error) -> BTreeSet<&'static str> {
    error.expected().iter().map(|name| name.trim_matches('`')).collect()
}
