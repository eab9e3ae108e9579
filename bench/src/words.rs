//! Words in scripts other than ASCII: Unicode classes against logos.

use std::hint::black_box;

use logos::Logos;

use crate::harness::{Contestant, Input, Workload, digest};
use crate::random::Random;

/// Declares an ll1 grammar and a logos lexer that add up the lengths of words.
macro_rules! contestants {
    ($module:ident $word:tt) => {
        pub mod $module {
            use super::Logos;

            ll1::grammar! {
                grammar text;
                skip r"\s+";
                token WORD = $word;
                token MARK = r"[.,。，।]";
                pub rule all -> usize = mut sum:{ 0 } (word:WORD { sum += word.len() } | MARK)* { sum };
            }

            #[derive(Logos)]
            #[logos(skip r"\s+")]
            enum Token {
                #[regex($word)]
                Word,
                #[regex(r"[.,。，।]")]
                Mark,
            }

            pub fn by_ll1(input: &str) -> Option<usize> {
                text::parse_all(input).ok()
            }

            pub fn by_logos(input: &str) -> Option<usize> {
                let (mut lexer, mut sum) = (Token::lexer(input), 0);
                while let Some(token) = lexer.next() {
                    if let Token::Word = token.ok()? {
                        sum += lexer.slice().len();
                    }
                }
                Some(sum)
            }
        }
    };
}

contestants!(word r"\w+");
contestants!(xid r"\p{XID_Start}\p{XID_Continue}*");

/// A sentence in each script. Inputs are its words in random order.
const SAMPLES: [(&str, &str); 5] = [
    (
        "English",
        "The small train leaves the station early in the morning, and reaches the coast before it gets dark.",
    ),
    (
        "German",
        "Der kleine Zug verlässt früh am Morgen den großen Bahnhof, und er erreicht die Küste noch bevor es dunkel wird.",
    ),
    (
        "Russian",
        "Маленький поезд рано утром уходит со станции, и он приходит на побережье ещё до наступления темноты.",
    ),
    ("Chinese", "小火车 一大早 就 离开 了 车站， 在 天黑 之前 到达 海边 的 一座 古老城市。"),
    ("Hindi", "छोटी रेलगाड़ी सुबह जल्दी स्टेशन से निकलती है, और अंधेरा होने से पहले समुद्र के किनारे पहुँच जाती है।"),
];

/// About 100 KB of text in each script.
pub fn generated() -> Vec<Input> {
    let mut random = Random::default();
    let input = |(name, sample): (&str, &str)| {
        let (mut words, mut text) = (Vec::from_iter(sample.split(' ')), String::new());
        while text.len() < 100_000 {
            random.shuffle(&mut words);
            text += &(words.join(" ") + "\n");
        }
        Input::new(name, vec![text])
    };
    SAMPLES.map(input).into()
}

/// One workload with `\w`, and one with the classes of identifiers.
pub fn workloads(files: Vec<Input>) -> Vec<Workload> {
    type Count = fn(&str) -> Option<usize>;
    let inputs = if files.is_empty() { generated() } else { files };
    let contestant = |name, count: Count| {
        Contestant::new(name, move |text| black_box(count(text)).is_some())
            .with_digest(move |text| digest(count(text)))
    };
    let workload = |name: &str, logos, ll1| Workload {
        name: name.into(),
        is_headline: false,
        inputs: inputs.clone(),
        contestants: vec![contestant("logos", logos), contestant("ll1", ll1)],
    };
    vec![
        workload(r"words, \w", word::by_logos, word::by_ll1),
        workload("words, XID", xid::by_logos, xid::by_ll1),
    ]
}
