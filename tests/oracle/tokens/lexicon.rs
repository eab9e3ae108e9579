//! A random set of tokens, its text for the macro, and texts to cut with it.

use std::fmt::{self, Display, Formatter};

use crate::random::Random;
use crate::sound::is_sound;

/// Patterns for one character, each with characters that it matches.
const CLASSES: [(&str, &str); 22] = [
    ("a", "a"),
    ("b", "b"),
    ("/", "/"),
    (r"\*", "*"),
    (r"\.", "."),
    ("'", "'"),
    ("é", "é"),
    (" ", " "),
    ("[a-c]", "abc"),
    ("[a-z]", "abcz"),
    ("[a-zA-Z_0-9]", "abAZ_09"),
    ("[0-9]", "019"),
    (r"[ \t\n]", "   \t\n"),
    (r"\s", " \n\u{a0}\u{2003}"),
    (r"\p{Greek}", "αβω"),
    (r"[\p{Greek}a-c]", "aαcω"),
    ("[^']", "ab /*\né→😀"),
    (r"[^'/\x00-\x1F]", "ab .0é\u{7f}"),
    (".", "a/*' 😀"),
    ("[é→😀]", "é→😀"),
    (r"[\da-z]", "az0٣३𝟑"),
    (r"[\p{Han}\p{Cyrillic}]", "жя語𠀀"),
];

const LITERALS: [&str; 18] = [
    "a",
    "ab",
    "abc",
    "ba",
    "cab",
    "abcabcabc",
    "A",
    ".",
    "..",
    "...",
    "/",
    "*",
    "/*",
    "'",
    "0",
    "é",
    "αβ",
    "→",
];

#[derive(Clone, Default)]
pub struct Lexicon {
    /// A token is named `T` and its index.
    pub tokens: Vec<Token>,
    pub bytes: bool,
    pub ignore_case: bool,
    /// Whether the grammar has a condition, which makes the lexer scan each lookahead whole.
    pub eager: bool,
    /// Whether each piece of a pattern is written as a fragment, and each skip has a name.
    pub named: bool,
    /// Whether the input may end in the mode `inner`.
    pub may_end: bool,
}

#[derive(Clone)]
pub struct Token {
    pub shape: Shape,
    pub skip: bool,
    /// Whether it is in the mode `inner`, and not `main`.
    pub inner: bool,
    pub switch: Option<Switch>,
    pub contextual: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Switch {
    Push {
        inner: bool,
    },
    Pop,
    /// `#[pop] #[push(…)]`
    Replace {
        inner: bool,
    },
}

#[derive(Clone)]
pub enum Shape {
    Literal(&'static str),
    Pattern(Vec<Piece>),
}

/// Alternatives, each a run of classes by index, and how often they repeat.
#[derive(Clone)]
pub struct Piece(Vec<Vec<usize>>, &'static str);

/// The tokens for a seed.
pub fn grow(seed: u64) -> Lexicon {
    let random = &mut Random(seed);
    let (bytes, ignore_case, eager) = (random.once_in(6), random.once_in(5), random.once_in(5));
    let (named, may_end) = (random.once_in(3), random.once_in(2));
    let mut lexicon = Lexicon { tokens: Vec::new(), bytes, ignore_case, eager, named, may_end };
    let (has_modes, wanted) = (seed % 4 == 3, 3 + random.below(10));
    for _ in 0..60 {
        let has_inner = lexicon.tokens.iter().any(|token| token.inner);
        let (skip, inner) = (random.once_in(5), has_inner && random.once_in(2));
        let switches = [
            Switch::Pop,
            Switch::Push { inner: true },
            Switch::Push { inner: false },
            Switch::Replace { inner: !inner },
        ];
        let switch = (has_inner && random.once_in(3)).then(|| switches[random.below(4)]);
        let mut larger = lexicon.clone();
        larger.tokens.push(Token { shape: shape(random), skip, inner, switch, contextual: false });
        if has_modes && !has_inner {
            larger.tokens[0].switch = Some(switches[1]);
            let (shape, switch) = (shape(random), Some(Switch::Pop));
            larger.tokens.push(Token {
                shape,
                skip: false,
                inner: true,
                switch,
                contextual: false,
            });
        }
        if larger.tokens.iter().any(|token| !token.skip) && is_sound(&larger.to_string()) {
            lexicon = larger;
        }
        if lexicon.tokens.len() >= wanted {
            break;
        }
    }
    lexicon
}

pub fn shape(random: &mut Random) -> Shape {
    if random.below(5) < 2 {
        return Shape::Literal(LITERALS[random.below(LITERALS.len())]);
    }
    let run = |random: &mut Random| -> Vec<usize> {
        (0..1 + usize::from(random.once_in(4))).map(|_| random.below(CLASSES.len())).collect()
    };
    let piece = |random: &mut Random| {
        let alts = (0..1 + usize::from(random.once_in(4))).map(|_| run(random)).collect();
        Piece(
            alts,
            ["", "", "", "?", "*", "*", "+", "+", "{2,3}", "*?", "+?", "??"][random.below(12)],
        )
    };
    Shape::Pattern((0..1 + random.below(3)).map(|_| piece(random)).collect())
}

impl Shape {
    /// Some text that it matches. Now and then a run is long enough to be scanned in blocks.
    pub fn sample(&self, random: &mut Random) -> String {
        let pieces = match self {
            Shape::Literal(text) if random.once_in(6) => return text.to_ascii_uppercase(),
            Shape::Literal(text) => return (*text).to_owned(),
            Shape::Pattern(pieces) => pieces,
        };
        let mut text = String::new();
        for Piece(alts, times) in pieces {
            let times = match *times {
                "" => 1,
                "?" | "??" => random.below(2),
                "{2,3}" => 2 + random.below(2),
                _ if random.once_in(4) => random.below(50),
                _ => usize::from(times.starts_with('+')) + random.below(3),
            };
            let ascii = random.once_in(2);
            for _ in 0..times {
                for &class in &alts[random.below(alts.len())] {
                    let mut options: Vec<char> = CLASSES[class].1.chars().collect();
                    if ascii && options[0].is_ascii() {
                        options.retain(char::is_ascii);
                    }
                    text.push(options[random.below(options.len())]);
                }
            }
        }
        text
    }
}

/// The pieces in the syntax of the `regex` crate.
pub fn pattern(pieces: &[Piece]) -> String {
    let run = |run: &Vec<usize>| run.iter().map(|&class| CLASSES[class].0).collect::<String>();
    let piece = |Piece(alts, times): &Piece| {
        format!("(?:{}){times}", alts.iter().map(run).collect::<Vec<_>>().join("|"))
    };
    pieces.iter().map(piece).collect()
}

impl Lexicon {
    /// The name of a token in trees.
    pub fn name(&self, index: usize) -> String {
        let is_named = self.named || !self.tokens[index].skip;
        if is_named { format!("T{index}") } else { "skipped".to_owned() }
    }

    /// The fragments, tokens, skips and modes.
    pub fn declarations(&self) -> String {
        let (mut fragments, mut modes) = (String::new(), [String::new(), String::new()]);
        for (index, token) in self.tokens.iter().enumerate() {
            let push = |inner| if inner { "#[push(inner)] " } else { "#[push(main)] " };
            let switch = match token.switch {
                Some(Switch::Push { inner }) => push(inner).to_owned(),
                Some(Switch::Replace { inner }) => format!("#[pop] {}", push(inner)),
                Some(Switch::Pop) => "#[pop] ".to_owned(),
                None => String::new(),
            };
            let head = match (token.skip, token.contextual) {
                (true, _) if self.named => format!("skip T{index} ="),
                (true, _) => "skip".to_owned(),
                (false, true) => format!("#[allow(unused)] #[contextual] token T{index} ="),
                (false, false) => format!("#[allow(unused)] token T{index} ="),
            };
            let shape = match &token.shape {
                Shape::Literal(text) => format!("{text:?}"),
                Shape::Pattern(pieces) if self.named => {
                    let mut uses = String::new();
                    for (part, piece) in pieces.chunks(1).enumerate() {
                        fragments +=
                            &format!("fragment F{index}_{part} = r\"{}\";\n", pattern(piece));
                        uses += &format!("(?&F{index}_{part})");
                    }
                    format!("r\"{uses}\"")
                }
                Shape::Pattern(pieces) => format!("r\"{}\"", pattern(pieces)),
            };
            modes[usize::from(token.inner)] += &format!("{switch}{head} {shape};\n");
        }
        let [main, mut inner] = modes;
        if !inner.is_empty() {
            inner = format!(
                "{}mode inner {{\n{inner}}}\n",
                if self.may_end { "#[may_end] " } else { "" }
            );
        }
        fragments + &main + &inner
    }
}

impl Display for Lexicon {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let when = |wanted: bool, text: &'static str| if wanted { text } else { "" };
        let (bytes, case) =
            (when(self.bytes, "#[bytes]"), when(self.ignore_case, "#[ignore_case]"));
        write!(
            f,
            "#[tree] {bytes} {case} grammar lexer(taken: &mut Vec<Cut>);\n{}",
            self.declarations()
        )?;
        let tokens = (0..self.tokens.len()).filter(|&index| !self.tokens[index].skip);
        let mut alts: Vec<String> = tokens
            .map(|index| format!("T{index} at:@span {{ taken.push(({index}, at)) }}"))
            .collect();
        if self.eager {
            alts.push(format!("#[when(next.len() == 2)] {}", alts[0]));
        }
        writeln!(f, "pub rule all = ({})*;", alts.join(" | "))
    }
}
