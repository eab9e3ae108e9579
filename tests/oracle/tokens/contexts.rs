//! A random grammar whose tokens overlap, and are partly contextual.

use std::fmt::{self, Display, Formatter};

use crate::grammar::{Grammar, LITERALS, NAME};
use crate::lexicon::{self, Lexicon, Shape, Token};
use crate::random::Random;
use crate::sound::is_sound;

/// What the terminals match to begin with. No random token matches these.
const DISTINCT: [&str; 9] = ["!", "#", "$", "&", "(", ")", ",", ";", "="];

/// Rules, and a token for each of their [`terminals`] in order. The other tokens are skips.
#[derive(Clone)]
pub struct Contexts {
    pub rules: Grammar,
    pub lexicon: Lexicon,
}

/// The terminals as the rules name them.
pub fn terminals() -> Vec<&'static str> {
    [&LITERALS[..8], &[NAME]].concat()
}

/// The grammar for a seed.
pub fn grow(seed: u64) -> Contexts {
    // These give up some of the language, so Earley's parser could not say what can come next.
    let is_exact = |rules: &Grammar| {
        let has = |attribute: &str| rules.outline().contains(&format!("#[{attribute}"));
        !(rules.soft || has("when") || has("greedy") || has("level") && has("nonassoc"))
    };
    // The themes with operators, levels, lookahead and rewrites.
    let first = seed / 8 * 16 + [4, 5, 6, 7, 12, 15, 3, 2][seed as usize % 8];
    let mut grown = (first..).step_by(16).map(crate::grow::grow);
    let mut rules = grown.find(is_exact).expect("seeds do not run out");
    (rules.recover, rules.tree) = (true, true);
    let token = |shape, skip| Token { shape, skip, inner: false, switch: None, contextual: false };
    let mut tokens: Vec<Token> = DISTINCT.map(|text| token(Shape::Literal(text), false)).into();
    tokens.push(token(Shape::Literal(" "), true));
    let random = &mut Random(seed);
    let lexicon = Lexicon { tokens, bytes: random.once_in(6), ..Lexicon::default() };
    let mut contexts = Contexts { rules, lexicon };
    for round in 0..24 {
        let mut changed = contexts.clone();
        let tokens = &mut changed.lexicon.tokens;
        if round % 12 == 11 {
            tokens.push(token(lexicon::shape(random), true));
        } else {
            // A copy of another token is told from it by the context alone.
            let copy = tokens[random.below(tokens.len())].shape.clone();
            let shape = if random.once_in(3) { copy } else { lexicon::shape(random) };
            let contextual = !random.once_in(3);
            tokens[round % DISTINCT.len()] = Token { contextual, ..token(shape, false) };
        }
        if is_sound(&changed.to_string()) {
            contexts = changed;
        }
    }
    contexts
}

impl Display for Contexts {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let outline = self.rules.outline();
        let rules = outline.lines().filter(|line| line.contains("rule r"));
        let mut rules = rules.collect::<Vec<_>>().join("\n");
        for (index, terminal) in terminals().into_iter().enumerate() {
            let written = if terminal == NAME { NAME.to_owned() } else { format!("{terminal:?}") };
            rules = rules.replace(&written, &format!("T{index}"));
        }
        let bytes = if self.lexicon.bytes { "#[bytes]" } else { "" };
        let tokens = self.lexicon.declarations().replace("] token", "] #[label(@)] token");
        let tokens = tokens
            .lines()
            .enumerate()
            .map(|(index, line)| line.replace("(@)", &format!("(\"T{index}\")")));
        // A block makes the generated functions take part in recovery.
        let entry = "pub rule all -> bool = r0 { true };";
        let tokens = tokens.collect::<Vec<_>>().join("\n");
        writeln!(f, "#[recover] #[tree] {bytes} grammar parser;\n{tokens}\n{entry}\n{rules}")
    }
}
