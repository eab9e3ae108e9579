//! Writes rules in the notations other than Rust.

use std::collections::HashSet;

use ll1_grammar::syntax::{Alt, Grammar, Item, ItemKind, Rule, Symbol};
use unicode_width::UnicodeWidthStr;

use super::names;
use crate::source::bnf::needs_quotes;
use crate::source::{self, Notation, Style};
use crate::symbols;

/// A longer rule gets a line for each alternative.
const LONGEST_LINE: usize = 100;

/// Renames the rules that a rewrite has made, where the notation cannot write `E'` or `stat.1`.
pub fn fit_names(grammar: &mut Grammar, style: &Style) {
    let has_primes = style.angles || !["::=", ":=", "=", ":"].contains(&style.arrow);
    names::rename(grammar, false, |name| {
        let name = match name.split_once(">.") {
            Some((stem, number)) => format!("{stem}_{number}>"),
            None if style.notation == Notation::Yacc || style.is_bnf() => name.to_owned(),
            None => name.replace('.', "_"),
        };
        if has_primes || style.is_bnf() { name } else { name.replace('\'', "_prime") }
    });
}

/// A whole file in the notation of `style`.
pub fn file(grammar: &Grammar, style: &Style) -> String {
    let printer = Printer::new(grammar, style);
    let [before, after] = &style.kept_text;
    let rules = printer.rules(&grammar.rules);
    match style.notation {
        Notation::Bnf | Notation::Ebnf => rules,
        Notation::Compact if reads_back(grammar, &rules) => rules,
        Notation::Compact => Printer { notation: Notation::Bnf, ..printer }.rules(&grammar.rules),
        Notation::Yacc => {
            let entries = grammar.rules.iter().filter(|rule| rule.public);
            let starts: String = entries.map(|rule| format!(" {}", rule.name.text)).collect();
            format!("{before}%start{starts}\n%%\n{rules}")
        }
        Notation::Antlr if after.is_empty() => format!("{before}\n{rules}"),
        Notation::Antlr => format!("{before}\n{rules}\n{after}"),
    }
}

/// Whether `text`, which has no spaces between symbols, is read as the symbols of `grammar`.
fn reads_back(grammar: &Grammar, text: &str) -> bool {
    let lengths = |grammar: &Grammar| -> Vec<usize> {
        grammar.rules.iter().flat_map(|rule| &rule.alts).map(|alt| alt.items.len()).collect()
    };
    source::read_text(text, None).is_ok_and(|reading| lengths(&reading.grammar) == lengths(grammar))
}

pub struct Printer<'a> {
    style: &'a Style,
    notation: Notation,
    rules: HashSet<&'a str>,
    /// The entry rules that end in `EOF`.
    ending: HashSet<&'a str>,
}

impl<'a> Printer<'a> {
    pub fn new(grammar: &'a Grammar, style: &'a Style) -> Self {
        let rules = grammar.rules.iter().map(|rule| rule.name.text.as_str()).collect();
        let used = symbols::names(grammar);
        let entries =
            grammar.rules.iter().filter(|rule| rule.public).map(|rule| rule.name.text.as_str());
        let has_ends = style.explicit_end && style.notation == Notation::Antlr;
        let ending = entries.filter(|name| has_ends && !used.contains(name)).collect();
        Printer { style, notation: style.notation, rules, ending }
    }

    /// The rules, with their arrows lined up.
    pub fn rules(&self, rules: &[Rule]) -> String {
        let is_spaced = matches!(self.notation, Notation::Yacc | Notation::Antlr);
        let widths = rules.iter().map(|rule| self.name(&rule.name.text).width());
        let width = widths.max().filter(|_| !is_spaced).unwrap_or(0);
        let terminator = if is_spaced { ";" } else { self.style.terminator };
        let end = if terminator.is_empty() { "\n".to_owned() } else { format!(" {terminator}\n") };
        let lines = rules.iter().map(|rule| {
            let name = self.name(&rule.name.text);
            let eof = if self.ending.contains(&*rule.name.text) { " EOF" } else { "" };
            let alts: Vec<String> = rule.alts.iter().map(|alt| self.alt(alt) + eof).collect();
            let head = format!(
                "{name}{} {}",
                " ".repeat(width.saturating_sub(name.width())),
                self.style.arrow
            );
            let line = format!("{head} {}{end}", alts.join(" | "));
            if line.width() <= LONGEST_LINE {
                return line;
            }
            format!("{head} {}{end}", alts.join(&format!("\n{}| ", " ".repeat(head.width() - 1))))
        });
        lines.collect()
    }

    pub fn alt(&self, alt: &Alt) -> String {
        let items: Vec<String> = alt.items.iter().map(|item| self.item(item)).collect();
        match self.notation {
            _ if items.is_empty() => self.empty().to_owned(),
            Notation::Compact => items.concat(),
            _ => items.join(if self.style.commas { ", " } else { " " }),
        }
    }

    fn empty(&self) -> &str {
        match (self.notation, self.style.empty) {
            (Notation::Yacc, _) => "%empty",
            (Notation::Antlr, _) => "/* empty */",
            (_, Some(spelling)) => spelling,
            (Notation::Ebnf, None) if self.style.arrow == "=" => "(* empty *)",
            (_, None) if self.rules.contains("ε") => "''",
            (_, None) => "ε",
        }
    }

    fn item(&self, item: &Item) -> String {
        let brackets = self.style.brackets;
        match &item.kind {
            ItemKind::Symbol(Symbol::Literal(text, _), _) => {
                self.literal(&String::from_utf8_lossy(text))
            }
            ItemKind::Symbol(Symbol::Named(name, _), _) => self.name(&name.text),
            ItemKind::Symbol(Symbol::End(_), _) if self.notation == Notation::Yacc => {
                "YYEOF".to_owned()
            }
            ItemKind::Symbol(Symbol::End(_), _) => "EOF".to_owned(),
            ItemKind::Group(alts) => {
                self.class(alts).unwrap_or_else(|| format!("({})", self.inside(item)))
            }
            ItemKind::Optional(inner) if brackets => format!("[ {} ]", self.inside(inner)),
            ItemKind::Optional(inner) => format!("{}?", self.item(inner)),
            ItemKind::Repeat { item, at_least_one: true, .. } if brackets => {
                let comma = if self.style.commas { "," } else { "" };
                format!("{}{comma} {{ {} }}", self.item(item), self.inside(item))
            }
            ItemKind::Repeat { item, .. } if brackets => format!("{{ {} }}", self.inside(item)),
            ItemKind::Repeat { item, at_least_one, .. } => {
                format!("{}{}", self.item(item), if *at_least_one { '+' } else { '*' })
            }
            _ => item.to_string(),
        }
    }

    /// An item without the brackets of a group.
    fn inside(&self, item: &Item) -> String {
        match &item.kind {
            ItemKind::Group(alts) => self.class(alts).unwrap_or_else(|| {
                alts.iter().map(|alt| self.alt(alt)).collect::<Vec<_>>().join(" | ")
            }),
            _ => self.item(item),
        }
    }

    /// The class that was split into these alternatives, if one was.
    fn class(&self, alts: &[Alt]) -> Option<String> {
        let symbols = alts.iter().map(|alt| match &alt.items[..] {
            [Item { kind: ItemKind::Symbol(symbol, _), .. }] => Some(symbol),
            _ => None,
        });
        let symbols: Vec<&Symbol> = symbols.collect::<Option<_>>()?;
        source::ebnf::joined_class(&symbols).filter(|_| self.notation == Notation::Ebnf)
    }

    fn name(&self, name: &str) -> String {
        let angled = format!("<{name}>");
        // Only brackets round a name that can stand in them are more than a terminal's own text.
        let fits = !name.starts_with(['<', '[', '?']) && needs_quotes(&angled);
        if self.style.angles && fits { angled } else { name.to_owned() }
    }

    fn literal(&self, text: &str) -> String {
        let hides_rule = self.style.angles && text.contains('<') && text.contains('>');
        match self.notation {
            Notation::Yacc => escaped(text, if text.len() == 1 { '\'' } else { '"' }),
            Notation::Antlr => escaped(text, '\''),
            Notation::Ebnf => {
                escaped(text, if text.contains('"') && !text.contains('\'') { '\'' } else { '"' })
            }
            _ if needs_quotes(text) || self.rules.contains(text) || hides_rule => quoted(text),
            _ => text.to_owned(),
        }
    }
}

/// `text` in the first kind of quotes that it does not hold itself.
fn quoted(text: &str) -> String {
    let kinds = [['\'', '\''], ['"', '"'], ['“', '”'], ['‘', '’']];
    let [open, close] = kinds.into_iter().find(|&kind| !text.contains(kind)).unwrap_or(kinds[0]);
    format!("{open}{text}{close}")
}

/// `text` between two of `quote`, with backslash escapes.
fn escaped(text: &str, quote: char) -> String {
    let inside = text.chars().map(|c| match c {
        '\n' | '\r' | '\t' | '\\' => c.escape_default().to_string(),
        '\'' if c == quote => "\\'".to_owned(),
        _ if c == quote || c.is_control() => format!("\\u{:04X}", c as u32),
        _ => c.to_string(),
    });
    format!("{quote}{}{quote}", inside.collect::<String>())
}
