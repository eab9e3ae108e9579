//! Gives rules and tokens names that a notation can write.

use std::collections::{HashMap, HashSet};

use ll1_grammar::syntax::{Grammar, Symbol};

use crate::symbols;

/// Renames each rule, and each token if `tokens_too`, to what `fit` gives, with a number if that is taken.
pub fn rename(grammar: &mut Grammar, tokens_too: bool, fit: impl Fn(&str) -> String) {
    let tokens = grammar.tokens.iter_mut().filter_map(|decl| decl.name.as_mut());
    let (mut names, mut taken) = (Vec::new(), HashSet::new());
    for name in tokens {
        if tokens_too {
            names.push(&mut name.text);
        } else {
            taken.insert(name.text.clone());
        }
    }
    let outside = grammar.outside.iter().flat_map(|outside| &outside.tokens);
    taken.extend(outside.map(|token| token.symbol.to_string()));
    names.extend(grammar.rules.iter_mut().map(|rule| &mut rule.name.text));
    let mut renamed: HashMap<String, String> = HashMap::new();
    for name in names {
        let new = renamed.entry(name.clone()).or_insert_with(|| {
            let stem = fit(name);
            let numbered = (2..).map(|number| match stem.strip_suffix('>') {
                Some(inside) => format!("{inside}_{number}>"),
                None => format!("{stem}_{number}"),
            });
            let mut candidates = [stem.clone()].into_iter().chain(numbered);
            candidates.find(|name| taken.insert(name.clone())).unwrap_or_default()
        });
        name.clone_from(new);
    }
    symbols::each_mut(grammar, &mut |symbol| {
        if let Symbol::Named(name, _) = symbol
            && let Some(new) = renamed.get(&name.text)
        {
            name.text.clone_from(new);
        }
    });
}

/// The nearest name that the macro takes.
pub fn identifier(name: &str) -> String {
    let fits = |c: char| c.is_ascii_alphanumeric() || c == '_' || c.is_alphabetic() && is_letter(c);
    let class = if name.starts_with('[') { "CHARS_" } else { "" };
    let name = name.replace('\'', "_prime");
    let words: Vec<&str> = name.split(|c| !fits(c)).filter(|word| !word.is_empty()).collect();
    let name = format!("{class}{}", words.join("_"));
    let is_reserved =
        ["", "_", "rule", "token", "skip", "pub", "mut", "grammar"].contains(&name.as_str());
    if is_reserved || name.starts_with(|c: char| c.is_ascii_digit()) {
        format!("r_{name}")
    } else {
        name
    }
}

fn is_letter(c: char) -> bool {
    syn::parse_str::<syn::Ident>(&c.to_string()).is_ok()
}
