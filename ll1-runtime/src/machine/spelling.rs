//! Tells which literal a piece of text may have been meant as.

use alloc::string::String;

use crate::error::join;

/// Ways in which common languages write the same thing.
const SYNONYMS: [&[&str]; 10] = [
    &["!=", "~=", "<>", "/=", "!=="],
    &["&&", "and"],
    &["||", "or"],
    &["!", "not"],
    &["null", "nil", "None"],
    &["elif", "elsif", "elseif"],
    &["**", "^"],
    &["->", "=>"],
    &[",", ";"],
    &[":", "=", ":="],
];

/// How much two texts are alike.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Likeness {
    /// One slip of the finger apart, or the same thing in another language.
    Close,
    /// A little further apart.
    Loose,
}

/// Whether `byte` can be part of a word.
pub fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// Whether `text` is a word, as a keyword is.
pub fn is_word(text: &[u8]) -> bool {
    matches!(text, [b'a'..=b'z' | b'A'..=b'Z' | b'_' | 0x80.., ..])
}

/// Whether `byte` can be part of an operator.
pub fn is_operator_byte(byte: u8) -> bool {
    b"!#$%&*+-./:<=>?@\\^|~".contains(&byte)
}

/// `typed` in double quotes, if it is a bare word or is in single quotes.
pub fn quoted(typed: &[u8]) -> Option<String> {
    let inner = match typed {
        [b'\'', inner @ .., b'\''] if !inner.iter().any(|byte| b"\"'\\\n".contains(byte)) => inner,
        _ if is_word(typed) && typed.iter().all(|&byte| is_word_byte(byte)) => typed,
        _ => return None,
    };
    Some(join(&["\"", core::str::from_utf8(inner).ok().filter(|it| it.is_ascii())?, "\""]))
}

/// The other ways of writing `typed`, and itself.
pub fn synonyms(typed: &[u8]) -> &'static [&'static str] {
    SYNONYMS.iter().find(|group| has_word(group, typed)).copied().unwrap_or_default()
}

fn has_word(group: &[&str], word: &[u8]) -> bool {
    group.iter().any(|it| it.as_bytes().first() == word.first() && it.as_bytes() == word)
}

/// How much `typed`, which has these `synonyms`, is like a different `literal`.
pub fn likeness(typed: &[u8], synonyms: &[&str], literal: &[u8]) -> Option<Likeness> {
    let (&[first, ..], &[.., last], &[start, ..], &[.., end]) = (typed, typed, literal, literal)
    else {
        return None;
    };
    // One slip leaves an end of a word as it is, in some case.
    let is_far = first | 32 != start | 32 && last | 32 != end | 32 && typed.len() > 2;
    if is_far && synonyms.is_empty() || typed == literal {
        return None;
    } else if !synonyms.is_empty() && has_word(synonyms, literal) {
        // These stand for too many things to be sure of.
        return Some(if matches!(typed, b"," | b";" | b":" | b"=") {
            Likeness::Loose
        } else {
            Likeness::Close
        });
    } else if is_word(typed) != is_word(literal) {
        return None;
    } else if !is_word(typed) {
        // `=` for `==`, and `=>` for `>=`.
        let has_all = |a: &[u8], b: &[u8]| b.iter().all(|byte| a.contains(byte));
        return (has_all(typed, literal) && has_all(literal, typed)).then_some(
            if typed.len() > 1 && !synonyms.is_empty() { Likeness::Loose } else { Likeness::Close },
        );
    }
    let (extra, lost) = difference(typed, literal);
    let is_swap = matches!((extra, lost), ([a, b], [c, d]) if (a, b) == (d, c));
    let is_prefix = extra.is_empty() && literal.starts_with(typed);
    if typed.len() < 2 || literal.len() < 2 {
        None
    } else if extra.len().max(lost.len()) <= 1 || is_swap {
        Some(Likeness::Close)
    } else if literal.len() >= 6
        && (extra.len().max(lost.len()) <= 2 || is_prefix && typed.len() >= 3)
    {
        Some(Likeness::Loose)
    } else {
        None
    }
}

/// What is left of two words without the start and the end that they share, in any case.
fn difference<'a>(mut a: &'a [u8], mut b: &'a [u8]) -> (&'a [u8], &'a [u8]) {
    loop {
        (a, b) = match (a, b) {
            ([x, a @ ..], [y, b @ ..]) if x.eq_ignore_ascii_case(y) => (a, b),
            ([a @ .., x], [b @ .., y]) if x.eq_ignore_ascii_case(y) => (a, b),
            _ => return (a, b),
        };
    }
}
