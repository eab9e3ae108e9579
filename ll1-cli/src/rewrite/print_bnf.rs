//! Writes productions in textbook notation.

use std::collections::HashSet;

use ll1_grammar::analysis::Sym;
use unicode_width::UnicodeWidthStr;

use super::rules::{Body, Rules};
use crate::source::bnf::{Spelling, needs_quotes};
use crate::view::View;

/// A longer rule gets a line for each alternative.
const LONGEST_LINE: usize = 100;

pub fn print(rules: &Rules, view: &View<'_>, spelling: &Spelling) -> String {
    let order = rules.in_order(&rules.analysis());
    let taken: HashSet<&str> = order.iter().map(|&id| rules.list[id].name.as_str()).collect();
    let name = |id: usize| {
        let name = &rules.list[id].name;
        let angled = format!("<{name}>");
        // Only brackets round a name that can stand in them are more than a terminal's own text.
        if spelling.angles && !name.starts_with('<') && needs_quotes(&angled) {
            angled
        } else {
            name.clone()
        }
    };
    let symbol = |symbol: &Sym| match *symbol {
        Sym::Nonterminal(id) => name(id),
        Sym::Token(id) => {
            let text = String::from_utf8_lossy(
                view.model.tokens.list[id].literal.as_deref().unwrap_or_default(),
            );
            let hides_rule = spelling.angles && text.contains('<') && text.contains('>');
            if needs_quotes(&text) || taken.contains(&*text) || hides_rule {
                quoted(&text)
            } else {
                text.into_owned()
            }
        }
    };
    let empty = spelling.empty.unwrap_or(if taken.contains("ε") { "''" } else { "ε" });
    let body = |body: &Body| match body.len() {
        0 => empty.to_owned(),
        _ => body.iter().map(symbol).collect::<Vec<_>>().join(" "),
    };
    let width = order.iter().map(|&id| name(id).width()).max().unwrap_or(0);
    let lines = order.iter().map(|&id| {
        let alts: Vec<String> = rules.list[id].alts.iter().map(body).collect();
        let head =
            format!("{}{} {}", name(id), " ".repeat(width - name(id).width()), spelling.arrow);
        let line = format!("{head} {}\n", alts.join(" | "));
        if line.width() <= LONGEST_LINE {
            return line;
        }
        format!("{head} {}\n", alts.join(&format!("\n{}| ", " ".repeat(head.width() - 1))))
    });
    lines.collect()
}

/// `text` in the first kind of quotes that it does not hold itself.
fn quoted(text: &str) -> String {
    let kinds = [['\'', '\''], ['"', '"'], ['“', '”'], ['‘', '’']];
    let [open, close] = kinds.into_iter().find(|&kind| !text.contains(kind)).unwrap_or(kinds[0]);
    format!("{open}{text}{close}")
}
