//! Textbook notation without spaces, as in `S → aSb | ab`. Each character is a symbol, except for
//! the names of rules and a few words that courses use as one terminal.

use std::collections::HashSet;

use ll1_grammar::diagnostic::{Diagnostic, Span};

use super::words::{Form, Rules, Word, is_accent};
use crate::source::empty;
use crate::source::reading::{MOST_WARNINGS, span};

/// A run of small letters that is one of these is one terminal.
const WORDS: [&str; 12] =
    ["id", "num", "int", "digit", "letter", "number", "if", "then", "else", "true", "false", "not"];

/// The most bytes in the name of a rule that is found inside a word.
const LONGEST_NAME: usize = 32;

/// How much a file looks like compact notation.
pub enum Likeness {
    No,
    /// It could be, because of the word at this span.
    Perhaps(Span),
    Yes,
}

/// Judges a file by the words of its alternatives.
pub fn likeness(alts: &[Vec<Word>], rules: &Rules) -> Likeness {
    let is_short = |name: &str| {
        let mut chars = name.chars();
        chars.next().is_some_and(char::is_uppercase) && chars.all(|c| c == '\'' || c.is_numeric())
    };
    if rules.has_angles || !rules.names().all(is_short) || alts.iter().any(|words| words.len() > 1)
    {
        return Likeness::No;
    }
    let words =
        alts.iter().flatten().filter(|word| word.form == Form::Bare && !is_whole(&word.text, true));
    let runs: Vec<(&Word, Vec<&str>)> = words
        .map(|word| (word, pieces(&word.text, rules)))
        .filter(|(_, pieces)| pieces.len() > 1)
        .collect();
    let mut with_rules =
        runs.iter().filter(|(_, pieces)| pieces.iter().any(|piece| rules.has(piece)));
    let is_unknown_rule = |piece: &&str| piece.starts_with(char::is_uppercase) && !rules.has(piece);
    // `Sum` and `Else` are more likely words than `S u m` and `E l s e`.
    let is_word = |pieces: &[&str]| {
        let small = |piece: &&str| piece.chars().all(char::is_lowercase);
        pieces.len() > 2
            && pieces[1..].iter().all(small)
            && pieces[1..].iter().any(|piece| "eiou".contains(piece))
    };
    if let Some((first, _)) = with_rules.clone().next() {
        let is_plain = with_rules.any(|(_, pieces)| !is_word(pieces))
            && !runs.iter().any(|(_, pieces)| pieces.iter().any(is_unknown_rule));
        return if is_plain { Likeness::Yes } else { Likeness::Perhaps(first.span) };
    }
    // `ab`, `01` and `+a` are hardly words.
    let is_run = |text: &str| {
        let has = |is: fn(&char) -> bool| text.chars().any(|c| is(&c));
        text.chars().all(|c| "abcxyz01".contains(c))
            || text.len() == 2
                && has(char::is_ascii_alphanumeric)
                && has(char::is_ascii_punctuation)
    };
    if let Some((word, _)) = runs.iter().find(|(word, _)| is_run(&word.text)) {
        return Likeness::Perhaps(word.span);
    }
    // In `S → de | df` the reading decides the verdict.
    let terminals =
        alts.iter().flatten().filter(|word| word.form == Form::Bare && !rules.has(&word.text));
    let texts: HashSet<&str> = terminals.map(|word| word.text.as_str()).collect();
    let mut starts: HashSet<&str> =
        texts.iter().copied().filter(|text| text.chars().count() == 1).collect();
    let mut seen = HashSet::new();
    let distinct = runs.iter().filter(|(word, pieces)| {
        pieces.len() <= 4 && word.text.chars().all(char::is_alphanumeric) && seen.insert(&word.text)
    });
    let mut clashing = distinct.filter(|(_, pieces)| !starts.insert(pieces[0]));
    clashing.next().map_or(Likeness::No, |(word, _)| Likeness::Perhaps(word.span))
}

/// Splits each bare word of an alternative into its symbols. `text` is the whole file.
pub fn split(words: &mut Vec<Word>, rules: &Rules, text: &str) {
    let is_alone = words.len() == 1;
    for word in std::mem::take(words) {
        if word.form != Form::Bare || is_whole(&word.text, is_alone) {
            words.push(word);
            continue;
        }
        // The word's primes have been straightened, so its pieces are measured in characters.
        let (mut start, end) = (word.span.first, word.span.last + 1);
        for piece in pieces(&word.text, rules) {
            let length: usize =
                text[start..end].chars().take(piece.chars().count()).map(char::len_utf8).sum();
            let span = if length == 0 { word.span } else { span(start..start + length) };
            words.push(Word { text: piece.to_owned(), form: Form::Bare, span });
            start += length;
        }
    }
}

fn is_whole(word: &str, is_alone: bool) -> bool {
    empty::spelling(word, is_alone).is_some() || is_alone && empty::is_doubtful(word)
}

fn pieces<'a>(text: &'a str, rules: &Rules) -> Vec<&'a str> {
    let (mut pieces, mut rest) = (Vec::<&str>::new(), text);
    while let Some(first) = rest.chars().next() {
        let rule = (1..=rest.len().min(LONGEST_NAME))
            .rfind(|&end| rest.get(..end).is_some_and(|name| rules.has(name)));
        let starts_run = !pieces.last().is_some_and(|last| last.ends_with(char::is_lowercase));
        let is_run = |word: &&str| {
            starts_run
                && rest
                    .strip_prefix(word)
                    .is_some_and(|after| !after.starts_with(char::is_lowercase))
        };
        let length =
            rule.or(WORDS.into_iter().find(is_run).map(str::len)).unwrap_or(first.len_utf8());
        let belongs = |c: char| is_accent(c) || c == '\'' && first.is_uppercase();
        let length = rest.len() - rest[length..].trim_start_matches(belongs).len();
        pieces.push(&rest[..length]);
        rest = &rest[length..];
    }
    pieces
}

/// A warning for each terminal that may be meant as something else.
pub fn doubts(terminals: &[Word]) -> Vec<Diagnostic> {
    let mut seen = HashSet::new();
    let distinct = terminals.iter().filter(|word| {
        word.form != Form::Quoted && !empty::is_doubtful(&word.text) && seen.insert(&word.text)
    });
    let warnings = distinct.filter_map(|Word { text, span, form }| {
        if text == "#" {
            let warning = Diagnostic::warning(*span, "`#` is read as a terminal");
            return Some(warning.help("for the empty sequence write `ε`"));
        }
        if text.starts_with(char::is_uppercase) || *form == Form::Angled {
            let warning = Diagnostic::warning(
                *span,
                format!("`{text}` has no rule, and is read as a terminal"),
            );
            return Some(warning.help("give it a rule, or put it in quotes"));
        }
        let letters = text.chars().map(String::from).collect::<Vec<_>>().join(" ");
        let warning = Diagnostic::warning(*span, format!("`{text}` is read as one terminal"));
        let help =
            format!("for one terminal a letter, write `{letters}` and pass --notation compact");
        WORDS.contains(&text.as_str()).then(|| warning.help(help))
    });
    warnings.take(MOST_WARNINGS).collect()
}
