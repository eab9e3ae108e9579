//! Visits the symbols in the rules of a grammar that has no templates.

use std::collections::HashSet;

use ll1_grammar::syntax::{Alt, Grammar, Item, ItemKind, Symbol};

/// The names that the rules use.
pub fn names(grammar: &Grammar) -> HashSet<&str> {
    let names = all(grammar).into_iter().filter_map(|symbol| match symbol {
        Symbol::Named(name, _) => Some(name.text.as_str()),
        _ => None,
    });
    names.collect()
}

/// The literals that the rules use.
pub fn literals(grammar: &Grammar) -> HashSet<&[u8]> {
    let literals = all(grammar).into_iter().filter_map(|symbol| match symbol {
        Symbol::Literal(text, _) => Some(&text[..]),
        _ => None,
    });
    literals.collect()
}

fn all(grammar: &Grammar) -> Vec<&Symbol> {
    let mut symbols = Vec::new();
    for item in grammar.rules.iter().flat_map(|rule| &rule.alts).flat_map(|alt| &alt.items) {
        item.walk(&mut |item| {
            if let ItemKind::Symbol(symbol, _) = &item.kind {
                symbols.push(symbol);
            }
        });
    }
    symbols
}

/// Calls `visit` on each symbol of each rule.
pub fn each_mut(grammar: &mut Grammar, visit: &mut dyn FnMut(&mut Symbol)) {
    grammar.rules.iter_mut().for_each(|rule| in_alts(&mut rule.alts, visit));
}

fn in_alts(alts: &mut [Alt], visit: &mut dyn FnMut(&mut Symbol)) {
    alts.iter_mut().flat_map(|alt| &mut alt.items).for_each(|item| in_item(item, visit));
}

fn in_item(item: &mut Item, visit: &mut dyn FnMut(&mut Symbol)) {
    match &mut item.kind {
        ItemKind::Symbol(symbol, _) => visit(symbol),
        ItemKind::Group(alts) => in_alts(alts, visit),
        ItemKind::Optional(item) | ItemKind::Counted(item, _) => in_item(item, visit),
        ItemKind::Repeat { item, separator, .. } => {
            std::iter::once(item).chain(separator).for_each(|item| in_item(item, visit));
        }
        _ => {}
    }
}
