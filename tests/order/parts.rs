//! Turns a grammar with blocks into one with views.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use crate::grammar::{Alt, Grammar, Item, Kind};

/// The same rules without code. Tokens are bound as `t`, so that no name stands for both tokens and rules.
pub fn without_code(mut grammar: Grammar) -> Grammar {
    for rule in &mut grammar.rules {
        (rule.has_value, rule.has_parameter) = (false, false);
        rule.alts.iter_mut().for_each(strip);
    }
    Grammar { recover: false, ..grammar }
}

fn strip(alt: &mut Alt) {
    alt.items.retain(|item| !matches!(item.kind, Kind::Block(_) | Kind::Span));
    for Item { binding, kind } in &mut alt.items {
        *binding = binding.map(|name| if name == "_g" { "g" } else { name });
        match kind {
            Kind::Token(_) => *binding = binding.map(|_| "t"),
            Kind::Group(alts, _) => {
                alts.iter_mut().for_each(strip);
                let has_call =
                    |alt: &Alt| alt.items.iter().any(|it| matches!(it.kind, Kind::Call(..)));
                *binding = binding.filter(|_| alts.iter().all(has_call));
            }
            _ => {}
        }
    }
}

/// The kind of the nodes of an alternative. In rule 0 none has a `#[node]`, in rule 1 all, and in rule 2 some.
pub fn kind(rule: usize, alt: usize) -> String {
    if rule == 1 || rule == 2 && alt % 2 == 1 {
        format!("n{}", (rule + alt) % 3)
    } else {
        format!("r{rule}")
    }
}

/// The grammar's text, then a list of each view's name with the names of its parts.
pub fn text(grammar: &Grammar) -> String {
    let mut names: BTreeMap<String, BTreeSet<&str>> = BTreeMap::new();
    let mut text = r#"{ #[allow(unused)] #[ast] grammar parser; skip " ";"#.to_owned();
    for (index, rule) in grammar.rules.iter().enumerate() {
        let alts = rule.alts.iter().enumerate().map(|(number, alt)| {
            let (kind, items) = (kind(index, number), grammar.alts(std::slice::from_ref(alt)));
            add_names(alt, names.entry(kind.to_uppercase()).or_default());
            if kind.starts_with('n') { format!("#[node({kind})] {items}") } else { items }
        });
        let alts = alts.collect::<Vec<_>>().join(" | ");
        rule.attributes.iter().for_each(|attribute| write!(text, "#[{attribute}] ").unwrap());
        writeln!(text, "{}rule r{index} = {alts};", if index == 0 { "pub " } else { "" }).unwrap();
    }
    text.push('}');
    for (view, parts) in names {
        write!(text, " {view} [{}]", Vec::from_iter(parts).join(" ")).unwrap();
    }
    text
}

fn add_names(alt: &Alt, names: &mut BTreeSet<&str>) {
    for item in &alt.items {
        names.extend(item.binding);
        if let Kind::Group(alts, _) = &item.kind {
            alts.iter().for_each(|alt| add_names(alt, names));
        }
    }
}
