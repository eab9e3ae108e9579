//! Warns of terminals that were probably meant as something else.

use std::collections::HashSet;

use ll1_grammar::diagnostic::Diagnostic;
use ll1_grammar::spelling::nearest;
use ll1_grammar::syntax::{Alt, Grammar, ItemKind, Symbol};

use super::lines::{Entry, is_arrow};
use super::words::{self, Form, Rules, Word, is_space, span_at};
use crate::source::empty;
use crate::source::reading::MOST_WARNINGS;

/// The most bytes in a word that is tried as several symbols.
const LONGEST_RUN: usize = 64;

/// A warning for each of the `terminals` that may be meant as something else.
pub fn in_terminals(grammar: &Grammar, terminals: &[Word], rules: &Rules) -> Vec<Diagnostic> {
    let unquoted = || terminals.iter().filter(|word| word.form != Form::Quoted);
    let known: HashSet<&str> = unquoted().map(|word| word.text.as_str()).collect();
    let mut seen = HashSet::new();
    let distinct = unquoted().filter(|word| seen.insert((&word.text, word.form == Form::Angled)));
    let warnings = distinct.filter_map(|word| {
        let help = advice(word, grammar, rules, &known)?;
        let message = match word.form {
            Form::Angled => {
                format!("{} has no rule, and is read as a terminal", bracketed(&word.text))
            }
            _ => format!("`{}` is read as one terminal", word.text),
        };
        let warning = Diagnostic::warning(word.span, message).help(help);
        Some(warning.note("note", "a terminal in quotes draws no warning"))
    });
    let escapes = terminals.windows(2).filter(|pair| {
        pair[0].form == Form::Quoted
            && pair[0].text.ends_with('\\')
            && pair[0].span.last + 1 == pair[1].span.first
    });
    let escapes = escapes.map(|pair| {
        Diagnostic::warning(pair[0].span, "this terminal ends at its second quote")
            .help("use the other kind of quotes, or for escapes pass --notation ebnf")
    });
    warnings.chain(escapes).take(MOST_WARNINGS).collect()
}

/// A warning for a word such as `e` or `NULL`, where it is always a whole alternative, and ends the
/// recursion of a rule as the empty sequence would.
pub fn perhaps_empty(grammar: &Grammar, terminals: &[Word]) -> Option<Diagnostic> {
    let (mut alone, mut in_tails) = (HashSet::new(), HashSet::new());
    for rule in &grammar.rules {
        let recurses = |alt: &Alt| {
            let last = alt.items.last().map(|item| &item.kind);
            matches!(last, Some(ItemKind::Symbol(Symbol::Named(name, _), _)) if name.text == rule.name.text)
        };
        let is_tail = rule.name.text.ends_with('\'') || rule.alts.iter().any(recurses);
        let singles: Vec<_> =
            rule.alts.iter().filter(|alt| alt.items.len() == 1).map(|alt| alt.span).collect();
        if is_tail && singles.len() == 1 && rule.alts.iter().all(|alt| !alt.items.is_empty()) {
            in_tails.extend(singles.iter().copied());
        }
        alone.extend(singles);
    }
    // After `d`, an `e` is just the next letter.
    let has_d = terminals.iter().any(|word| word.text == "d");
    let inner: HashSet<&str> = terminals
        .iter()
        .filter(|word| !alone.contains(&word.span))
        .map(|word| word.text.as_str())
        .collect();
    let word = terminals.iter().find(|word| {
        let is_doubtful = word.form == Form::Bare
            && empty::is_doubtful(&word.text)
            && !(has_d && word.text == "e");
        is_doubtful && in_tails.contains(&word.span) && !inner.contains(word.text.as_str())
    })?;
    let warning = Diagnostic::warning(word.span, format!("`{}` is read as a terminal", word.text));
    Some(warning.help("for the empty sequence write `ε`; a terminal in quotes draws no warning"))
}

/// A warning for each comment after a rule that holds nothing but symbols, so that its `#` may be
/// meant as a terminal.
pub fn in_comments(entries: &[Entry<'_>], terminals: &[Word], rules: &Rules) -> Vec<Diagnostic> {
    let known: HashSet<&str> = terminals.iter().map(|word| word.text.as_str()).collect();
    let is_symbol = |text: &str| {
        let name = text.trim_matches(['<', '>', '\'', '"']);
        let letters = text.chars().filter(|c| c.is_alphanumeric()).count();
        letters < 2 || known.contains(name) || rules.has(name) || rules.has(text)
    };
    let lines = entries.iter().flat_map(|entry| &entry.body);
    let warnings = lines.filter_map(|&(offset, line)| {
        let end = words::split(line, offset, rules, &mut Vec::new())
            .last()
            .map_or(offset, |word| word.span.last + 1);
        let comment = line[end - offset..].trim_start_matches(is_space);
        let is_attached =
            comment.len() == line.len() - (end - offset) && !comment.starts_with("# ");
        let inside = comment.strip_prefix('#')?;
        let warning = Diagnostic::warning(
            span_at(offset + line.len() - comment.len(), comment.len()),
            "this is read as a comment",
        );
        (is_attached || inside.split(|c| is_space(c) || c == '|').all(is_symbol))
            .then(|| warning.help("write `'#'` for a terminal, or `ε` for the empty sequence"))
    });
    warnings.take(MOST_WARNINGS).collect()
}

fn bracketed(name: &str) -> String {
    format!("`<{}>`", name.trim_matches(['<', '>']))
}

fn advice(word: &Word, grammar: &Grammar, rules: &Rules, known: &HashSet<&str>) -> Option<String> {
    let text = word.text.as_str();
    let names = || grammar.rules.iter().map(|rule| rule.name.text.as_str());
    if is_arrow(text) {
        Some("if another rule starts here, give it a line of its own".to_owned())
    } else if text.starts_with("//")
        || text.starts_with("/*")
        || text.starts_with("(*") && known.iter().any(|other| other.ends_with("*)"))
    {
        Some("if a comment starts here, start it with `#`, or pass --notation ebnf".to_owned())
    } else if text == "#" {
        Some("for the empty sequence write `ε`".to_owned())
    } else if text == "..." || text == "…" {
        Some("for a range or a repetition, pass --notation ebnf".to_owned())
    } else if word.form == Form::Angled {
        Some(match nearest(text, names()).filter(|_| text.len() > 3) {
            Some(near) => format!("did you mean {}?", bracketed(near)),
            None => format!("give it a rule, or pass --token '{text}=PATTERN'"),
        })
    } else if rules.has(text) {
        Some(format!("did you mean the rule `<{text}>`?"))
    } else if let Some(pieces) = pieces(text, rules, known) {
        let flag = if pieces.iter().all(|piece| piece.trim_end_matches('\'').chars().count() == 1) {
            " If no symbols are spaced, pass --notation compact"
        } else {
            ""
        };
        Some(format!("spaces separate symbols; did you mean `{}`?{flag}", pieces.join(" ")))
    } else if text.ends_with('\'') && rules.has(text.trim_end_matches('\'')) {
        Some(format!("it has no rule; did you mean to add `{text} -> …`?"))
    } else if let Some((name, _)) = words::angled(text) {
        Some(format!("spaces separate symbols, and {} has no rule", bracketed(&name)))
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
        letter.is_some_and(|letter| rules.has(letter))
    };
    let is_piece = |start: usize, piece: &str| match piece.as_bytes() {
        // A run of small letters is one word.
        [first, ..]
            if first.is_ascii_lowercase() && text[..start].ends_with(char::is_lowercase) =>
        {
            false
        }
        _ if rules.has(piece) => true,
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
    best.pop()?.filter(|pieces| pieces.iter().any(|&piece| rules.has(piece)))
}
