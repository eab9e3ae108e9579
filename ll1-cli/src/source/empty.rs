//! The ways to write the empty sequence.

/// These mean nothing else, wherever they stand.
const ANYWHERE: [&str; 9] = ["ε", "eps", "epsilon", "λ", "ϵ", "ɛ", "𝜀", "𝜖", "Epsilon"];

/// Beside other symbols these are terminals, as in `x ∈ set` and `lambda id . E`.
const ALONE: [&str; 26] = [
    "empty",
    "Empty",
    "EMPTY",
    "%empty",
    "EPS",
    "Eps",
    "EPSILON",
    "lambda",
    "Lambda",
    "LAMBDA",
    "\\epsilon",
    "\\varepsilon",
    "\\eps",
    "\\e",
    "\\lambda",
    "$\\epsilon$",
    "$\\varepsilon$",
    "$\\lambda$",
    "&epsilon;",
    "∈",
    "∊",
    "Λ",
    "Ɛ",
    "ℇ",
    "є",
    "Є",
];

/// `word`, if it stands for the empty sequence when it is bare and has no rule.
pub fn spelling(word: &str, is_alone: bool) -> Option<&'static str> {
    let alone = if is_alone { &ALONE[..] } else { &[] };
    ANYWHERE.iter().chain(alone).copied().find(|&empty| empty == word)
}

/// Whether some courses use `word` for the empty sequence, though it is a fine terminal too.
pub fn is_doubtful(word: &str) -> bool {
    ["e", "NULL", "null", "Null", "nil", "NIL", "^", "~", "@", "$", "&", "_", "€", "£", "Ø", "∅"]
        .contains(&word)
}
