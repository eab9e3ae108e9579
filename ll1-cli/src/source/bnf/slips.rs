//! Warns of terminals that were probably meant as something else.

use std::collections::HashSet;

use ll1_grammar::diagnostic::Diagnostic;
use ll1_grammar::spelling::nearest;
use ll1_grammar::syntax::{Grammar, ItemKind, Symbol};

use super::Rules;
use super::lines::is_arrow;
use super::words::{Form, Word};

/// The most bytes in a word that is tried as several symbols.
const LONGEST_RUN: usize = 64;

const MOST_WARNINGS: usize = 20;

/// A warning for each of the unquoted `terminals` that looks like a slip.
pub fn find(grammar: &Grammar, terminals: &[Word], rules: &Rules) -> Vec<Diagnostic> {
    let known: HashSet<&str> = terminals.iter().map(|word| word.text.as_str()).collect();
    let mut seen = HashSet::new();
    let distinct = terminals.iter().filter(|word| seen.insert(&word.text));
    let warnings = distinct.filter_map(|word| {
        let help = advice(word, grammar, rules, &known)?;
        let warning =
            Diagnostic::warning(word.span, format!("`{}` is read as one terminal", word.text));
        Some(warning.help(help).note("note", "a terminal in quotes draws no warning"))
    });
    warnings.take(MOST_WARNINGS).chain(semicolons(grammar, terminals)).collect()
}

fn advice(word: &Word, grammar: &Grammar, rules: &Rules, known: &HashSet<&str>) -> Option<String> {
    let text = word.text.as_str();
    let names = || grammar.rules.iter().map(|rule| rule.name.text.as_str());
    if is_arrow(text) {
        Some("if another rule starts here, give it a line of its own".to_owned())
    } else if text == "//" || text == "/*" {
        Some("if a comment starts here, start it with `#`".to_owned())
    } else if word.form == Form::Angled {
        let near = nearest(text, names()).filter(|_| text.len() > 3)?;
        Some(format!("it has no rule; did you mean `<{}>`?", near.trim_matches(['<', '>'])))
    } else if rules.contains_key(text) {
        Some(format!("did you mean the rule `<{text}>`?"))
    } else if let Some(pieces) = pieces(text, rules, known) {
        Some(format!("spaces separate symbols; did you mean `{}`?", pieces.join(" ")))
    } else if text.ends_with('\'') && rules.contains_key(text.trim_end_matches('\'')) {
        Some(format!("it has no rule; did you mean to add `{text} -> …`?"))
    } else {
        None
    }
}

/// `text` as the fewest symbols, if one of them is a rule. Besides known symbols, a piece may be a
/// punctuation mark, or a small letter beside a rule of one capital, as in `aSb`.
fn pieces<'a>(text: &'a str, rules: &Rules, known: &HashSet<&str>) -> Option<Vec<&'a str>> {
    if text.len() > LONGEST_RUN {
        return None;
    }
    let is_capital_rule = |at: usize| {
        let letter = text.get(at..at + 1).filter(|letter| letter.starts_with(char::is_uppercase));
        letter.is_some_and(|letter| rules.contains_key(letter))
    };
    let is_piece = |start: usize, piece: &str| match piece.as_bytes() {
        // A run of small letters is one word.
        [first, ..]
            if first.is_ascii_lowercase() && text[..start].ends_with(char::is_lowercase) =>
        {
            false
        }
        _ if rules.contains_key(piece) => true,
        // Names such as `end-stmt` and `E'` hold these.
        [b'\'' | b'_'] => false,
        [b'-'] => start == 0 || is_capital_rule(start + 1),
        [mark] if mark.is_ascii_punctuation() => true,
        [letter] if letter.is_ascii_lowercase() || letter.is_ascii_digit() => {
            known.contains(piece)
                || is_capital_rule(start + 1)
                || start > 0 && is_capital_rule(start - 1)
        }
        _ => piece != text && known.contains(piece),
    };
    let mut best: Vec<Option<Vec<&str>>> = vec![Some(Vec::new())];
    for end in 1..=text.len() {
        let ways = (0..end).filter_map(|start| {
            let piece = text.get(start..end).filter(|piece| is_piece(start, piece))?;
            Some([best[start].as_deref()?, &[piece]].concat())
        });
        let fewest = ways.min_by_key(Vec::len);
        best.push(fewest);
    }
    best.pop()?.filter(|pieces| pieces.iter().any(|&piece| rules.contains_key(piece)))
}

/// A warning if every rule ends in a bare semicolon, as in other notations.
fn semicolons(grammar: &Grammar, terminals: &[Word]) -> Option<Diagnostic> {
    let ends = grammar.rules.iter().map(|rule| match &rule.alts.last()?.items.last()?.kind {
        ItemKind::Symbol(Symbol::Literal(text, span), _) if text.ends_with(b";") => Some(*span),
        _ => None,
    });
    let ends: Vec<_> = ends.collect::<Option<_>>().filter(|ends: &Vec<_>| ends.len() > 1)?;
    let word = terminals.iter().find(|word| word.span == ends[0])?;
    let warning =
        Diagnostic::warning(word.span, "every rule ends in `;`, which is read as a terminal");
    Some(warning.help("a rule needs no mark at its end"))
}
