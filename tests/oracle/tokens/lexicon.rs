//! A random set of tokens, its text for the macro, and texts to cut with it.

use std::fmt::{self, Display, Formatter};

use crate::random::Random;
use crate::sound::is_sound;

/// Patterns for one character, each with characters that it matches.
const CLASSES: [(&str, &str); 20] = [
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
}

#[derive(Clone)]
pub struct Token {
    pub shape: Shape,
    pub skip: bool,
    /// Whether it is in the mode `inner`, and not `main`.
    pub inner: bool,
    pub switch: Option<Switch>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Switch {
    Push { inner: bool },
    Pop,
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
    let mut lexicon = Lexicon { tokens: Vec::new(), bytes, ignore_case, eager };
    let (has_modes, wanted) = (seed % 4 == 3, 3 + random.below(10));
    for _ in 0..60 {
        let has_inner = lexicon.tokens.iter().any(|token| token.inner);
        let (skip, inner) = (random.once_in(5), has_inner && random.once_in(2));
        let switches = [Switch::Pop, Switch::Push { inner: true }, Switch::Push { inner: false }];
        let switch = (has_inner && random.once_in(3)).then(|| switches[random.below(3)]);
        let mut larger = lexicon.clone();
        larger.tokens.push(Token { shape: shape(random), skip, inner, switch });
        if has_modes && !has_inner {
            larger.tokens[0].switch = Some(switches[1]);
            let (shape, switch) = (shape(random), Some(Switch::Pop));
            larger.tokens.push(Token { shape, skip: false, inner: true, switch });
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

fn shape(random: &mut Random) -> Shape {
    if random.below(5) < 2 {
        return Shape::Literal(LITERALS[random.below(LITERALS.len())]);
    }
    let run = |random: &mut Random| -> Vec<usize> {
        (0..1 + usize::from(random.once_in(4))).map(|_| random.below(CLASSES.len())).collect()
    };
    let piece = |random: &mut Random| {
        let alts = (0..1 + usize::from(random.once_in(4))).map(|_| run(random)).collect();
        Piece(alts, ["", "", "", "?", "*", "*", "+", "+", "{2,3}", "*?"][random.below(10)])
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
                "?" => random.below(2),
                "{2,3}" => 2 + random.below(2),
                _ if random.once_in(4) => random.below(50),
                _ => usize::from(*times == "+") + random.below(3),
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

impl Display for Lexicon {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let when = |wanted: bool, text: &'static str| if wanted { text } else { "" };
        let (bytes, case) =
            (when(self.bytes, "#[bytes]"), when(self.ignore_case, "#[ignore_case]"));
        writeln!(f, "#[tree] {bytes} {case} grammar lexer;")?;
        let (mut modes, mut alts) = ([String::new(), String::new()], Vec::new());
        for (index, token) in self.tokens.iter().enumerate() {
            let switch = match token.switch {
                Some(Switch::Push { inner: true }) => "#[push(inner)] ",
                Some(Switch::Push { inner: false }) => "#[push(main)] ",
                Some(Switch::Pop) => "#[pop] ",
                None => "",
            };
            let head = if token.skip { "skip".to_owned() } else { format!("token T{index} =") };
            let shape = match &token.shape {
                Shape::Literal(text) => format!("{text:?}"),
                Shape::Pattern(pieces) => format!("r\"{}\"", pattern(pieces)),
            };
            modes[usize::from(token.inner)] += &format!("{switch}{head} {shape};\n");
            alts.extend((!token.skip).then(|| format!("T{index} at:@span {{ ({index}, at) }}")));
        }
        write!(f, "{}", modes[0])?;
        if !modes[1].is_empty() {
            writeln!(f, "mode inner {{\n{}}}", modes[1])?;
        }
        if self.eager {
            alts.push(format!("#[when(next.len() == 2)] {}", alts[0]));
        }
        writeln!(f, "pub rule all -> Vec<Cut> = ({})*;", alts.join(" | "))
    }
}
