//! Reads textbook notation into the syntax of a `grammar!` call.
//!
//! Terminals become literals, white space is skipped, and the first rule is the entry.

mod compact;
mod doubts;
mod lines;
pub(super) mod words;

use ll1_grammar::diagnostic::Diagnostic;
use ll1_grammar::syntax::{Alt, Attr, AttrKind, Item, ItemKind, Name, Rule, Symbol};

use super::reading::{Reading, Style, white_space};
use super::{empty, lower};
use crate::args::Notation;
use lines::Entry;
use words::{Form, Rules, Word};

pub(super) use compact::Likeness;

/// Reads a grammar whose lines end in line feeds, and whose symbols are separated by spaces.
pub fn read(text: &str) -> Reading {
    read_as(text, Notation::Bnf)
}

/// Reads a grammar in plain or compact notation.
pub(super) fn read_as(text: &str, notation: Notation) -> Reading {
    let mut diagnostics = Vec::new();
    let entries = lines::entries(text, &mut diagnostics);
    let rules = Rules::new(entries.iter().map(|entry| &entry.head));
    let arrow = entries.first().map_or("->", |entry| entry.arrow);
    let style = Style { notation, arrow, angles: rules.has_angles, ..Style::default() };
    let mut reading = Reading { diagnostics, style, ..Reading::default() };
    let mut terminals = Vec::new();
    for entry in &entries {
        let index = rules.index(&entry.head.text);
        if index == reading.grammar.rules.len() {
            reading.grammar.rules.push(declare(entry, index == 0));
        }
        let mut alts = alternatives(entry, &rules, &mut reading.diagnostics);
        if notation == Notation::Compact {
            alts.iter_mut().for_each(|(_, words)| compact::split(words, &rules, text));
        }
        for (mut alt, words) in alts {
            alt.span =
                words.iter().map(|word| word.span).reduce(|a, b| a.to(b)).unwrap_or(alt.span);
            let is_alone = words.len() == 1;
            for word in words {
                let Some(symbol) = symbol(&word, is_alone, &rules, &mut reading.style) else {
                    continue;
                };
                let is_literal = matches!(symbol, Symbol::Literal(..));
                alt.items.push(Item::bare(ItemKind::Symbol(symbol, None), word.span));
                // In `<if> ::= if …` the keyword is plainly not meant as the rule.
                if is_literal && word.text != entry.head.text {
                    terminals.push(word);
                }
            }
            reading.grammar.rules[index].alts.push(alt);
        }
    }
    if reading.diagnostics.is_empty() {
        reading.diagnostics = match notation {
            Notation::Compact => compact::doubts(&terminals),
            _ => doubts::in_terminals(&reading.grammar, &terminals, &rules),
        };
        reading.diagnostics.extend(doubts::perhaps_empty(&reading.grammar, &terminals));
        reading.diagnostics.extend(doubts::in_comments(&entries, &terminals, &rules));
    } else {
        reading.grammar.rules.clear();
    }
    reading.grammar.tokens.push(white_space());
    reading
}

/// How much a text that reads without errors looks like compact notation.
pub(super) fn compactness(text: &str) -> Likeness {
    let entries = lines::entries(text, &mut Vec::new());
    let rules = Rules::new(entries.iter().map(|entry| &entry.head));
    let alts = entries.iter().flat_map(|entry| alternatives(entry, &rules, &mut Vec::new()));
    compact::likeness(&alts.map(|(_, words)| words).collect::<Vec<_>>(), &rules)
}

/// How many rules begin in `text`, whatever errors it has.
pub(super) fn count_rules(text: &str) -> usize {
    lines::entries(text, &mut Vec::new()).len()
}

/// Whether `text` must be quoted to be read as one terminal, rules' names aside.
pub fn needs_quotes(text: &str) -> bool {
    let words = words::split(text, 0, &Rules::default(), &mut Vec::new());
    let is_itself = matches!(&words[..], [word] if word.form == Form::Bare && word.text == text);
    !is_itself
        || empty::spelling(text, true).is_some()
        || lines::is_arrow(text)
        || words::opens(text)
}

fn declare(entry: &Entry<'_>, public: bool) -> Rule {
    let Word { text, span, .. } = &entry.head;
    let doc = |line: &&str| Attr {
        kind: AttrKind::Doc(Some((*line).to_owned()), Default::default()),
        span: *span,
    };
    Rule { attrs: entry.comments.iter().map(doc).collect(), ..lower::rule(text, *span, public) }
}

/// The entry's alternatives, still without items, and the words of each.
fn alternatives(
    entry: &Entry<'_>,
    rules: &Rules,
    errors: &mut Vec<Diagnostic>,
) -> Vec<(Alt, Vec<Word>)> {
    let mut alts = vec![(Alt { span: entry.arrow_span, ..Alt::default() }, Vec::new())];
    for (index, &(offset, line)) in entry.body.iter().enumerate() {
        for (position, word) in words::split(line, offset, rules, errors).into_iter().enumerate() {
            let starts_line = index > 0 && position == 0;
            let is_arrow = word.form == Form::Bare && lines::is_arrow(&word.text);
            if word.form == Form::Bar || starts_line && is_arrow {
                // A bar that opens the first of a rule's own lines only lines up with the rest.
                if starts_line && matches!(&alts[..], [(_, words)] if words.is_empty()) {
                    alts.clear();
                }
                alts.push((Alt { span: word.span, ..Alt::default() }, Vec::new()));
            } else if let Some((_, words)) = alts.last_mut() {
                words.push(word);
            }
        }
    }
    alts
}

/// What a word stands for, unless that is the empty sequence.
fn symbol(word: &Word, is_alone: bool, rules: &Rules, style: &mut Style) -> Option<Symbol> {
    if rules.is_named_by(word) {
        return Some(Symbol::Named(Name { text: word.text.clone(), span: word.span }, vec![]));
    }
    let empty = empty::spelling(&word.text, is_alone);
    let text = match word.form {
        _ if word.text.is_empty() => return None,
        Form::Bare if empty.is_some() => {
            style.empty = style.empty.or(empty);
            return None;
        }
        Form::Angled if empty.is_some() || word.text == "empty" => return None,
        // Where rules have no brackets, `<b>` keeps its own.
        Form::Angled if !rules.has_angles && !word.text.starts_with('<') => {
            format!("<{}>", word.text)
        }
        _ => word.text.clone(),
    };
    Some(Symbol::Literal(text.into_bytes(), word.span))
}
