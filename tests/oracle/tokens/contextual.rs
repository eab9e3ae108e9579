//! Random grammars with contextual tokens are compared with a naive lexer, which asks Earley's
//! parser what can come next: on tokens, verdict and expected set.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::contexts::{self, Contexts, terminals};
use crate::earley::Cfg;
use crate::meaning::{View, rules};
use crate::random::Random;
use crate::reference::Reference;

type Leaves = Vec<(String, Range<usize>)>;

/// An error's start, and the tokens that it expects.
type Brief = (usize, BTreeSet<String>);

/// The leaves of the tree, and the errors of the plain, the recovering and the tree parser.
struct Outcome {
    leaves: Leaves,
    errors: [Vec<ll1::Error>; 3],
}

macro_rules! case {
    ($name:ident $seed:literal $($grammar:tt)*) => {
        #[test]
        fn $name() {
            ll1::grammar! { $($grammar)* }

            check($seed, &|text| {
                let start = || parser::Parser::new(text.as_ref());
                let (tree, errors) = start().tree_all();
                let leaves = tree.tokens().map(|leaf| (leaf.name().to_owned(), leaf.span())).collect();
                let plain = start().parse_all().err().into_iter().collect();
                Outcome { leaves, errors: [plain, start().recover_all().1, errors] }
            });
            let error = |text: &str, depth| parser::Parser::new(text.as_ref()).max_depth(depth).parse_all().err();
            let (name, source) = (concat!("contextual_", $seed), stringify!(grammar! { $($grammar)* }));
            crate::command::compare(name, source, &texts($seed), &error);
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/contextual.rs"));

#[allow(clippy::ptr_arg)]
fn check(seed: u64, parse: &dyn Fn(&String) -> Outcome) {
    let (contexts, random) = (contexts::grow(seed), &mut Random(seed));
    let productions = rules(&contexts.rules, View::Text);
    let inputs = crate::inputs::inputs(&contexts.rules, &productions, random);
    let (language, mut reference) = (Cfg::new(productions), Reference::new(&contexts.lexicon));
    for words in inputs {
        let text = spell(&words, &contexts, random);
        let context = format!("on {text:?} with\n{contexts}");
        let (Outcome { leaves, errors }, (wanted, error)) =
            (parse(&text), read(text.as_bytes(), &contexts, &language, &mut reference));
        for errors in &errors {
            assert_eq!(errors.first().map(brief), error, "{context}");
        }
        assert_eq!(leaves.last().map_or(0, |leaf| leaf.1.end), text.len(), "{context}");
        // A repair may change the tokens before an error, so those are judged by its place alone.
        if error.is_none() {
            assert_eq!(leaves, wanted, "{context}");
        }
    }
}

/// Inputs for the grammar of `seed`.
fn texts(seed: u64) -> Vec<String> {
    let (contexts, random) = (contexts::grow(seed), &mut Random(seed));
    let inputs =
        crate::inputs::inputs(&contexts.rules, &rules(&contexts.rules, View::Text), random);
    inputs.iter().map(|words| spell(words, &contexts, random)).collect()
}

fn brief(error: &ll1::Error) -> Brief {
    (error.span().start, error.expected().iter().map(|&name| name.to_owned()).collect())
}

/// A sample of each word's token, with a space after some.
fn spell(words: &[String], contexts: &Contexts, random: &mut Random) -> String {
    let mut text = String::new();
    for word in words {
        let index = terminals().iter().position(|terminal| terminal == word).unwrap_or(8);
        text += &contexts.lexicon.tokens[index].shape.sample(random);
        text += if random.once_in(2) { " " } else { "" };
    }
    text
}

/// The leaves up to the first error, and that error.
fn read(
    text: &[u8],
    contexts: &Contexts,
    language: &Cfg,
    reference: &mut Reference<'_>,
) -> (Leaves, Option<Brief>) {
    let (terminals, lexicon) = (terminals(), &contexts.lexicon);
    let (mut earley, mut leaves, mut at) = (language.parser(0), Vec::new(), 0);
    loop {
        let expected = earley.expected();
        let next: Vec<usize> =
            (0..terminals.len()).filter(|&it| expected.contains(terminals[it])).collect();
        match reference.in_context(&text[at..], |index| next.contains(&index)) {
            None if at == text.len() && earley.accepts() => return (leaves, None),
            Some((index, length)) if lexicon.tokens[index].skip || next.contains(&index) => {
                assert!(lexicon.tokens[index].skip || earley.push(terminals[index]));
                leaves.push((lexicon.name(index), at..at + length));
                at += length;
            }
            _ => {
                let end = earley.accepts().then(|| "end of input".to_owned());
                let names = next.iter().map(|&index| lexicon.name(index)).chain(end);
                return (leaves, Some((at, names.collect())));
            }
        }
    }
}
