//! The language of a grammar as it was written, whatever its attributes say.

use ll1_grammar::syntax::{self, Alt, Grammar, Item, ItemKind};

use super::earley::{Cfg, Rules, Symbol};

/// The plain rules for a grammar with no templates. A rule's index is that of its declaration.
pub fn cfg(grammar: &Grammar) -> Cfg {
    let mut rules: Rules = vec![Vec::new(); grammar.rules.len()];
    for (index, rule) in grammar.rules.iter().enumerate() {
        rules[index] = alts(grammar, &rule.alts, &mut rules);
    }
    Cfg::new(rules)
}

fn alts(grammar: &Grammar, alts: &[Alt], rules: &mut Rules) -> Vec<Vec<Symbol>> {
    alts.iter().map(|alt| alt.items.iter().map(|one| item(grammar, one, rules)).collect()).collect()
}

fn item(grammar: &Grammar, one: &Item, rules: &mut Rules) -> Symbol {
    let body = match &one.kind {
        ItemKind::Symbol(syntax::Symbol::Literal(text, _), _) => {
            return Symbol::Token(String::from_utf8_lossy(text).into_owned());
        }
        ItemKind::Symbol(syntax::Symbol::Named(name, _), _) => {
            let rule = grammar.rules.iter().position(|rule| rule.name.text == name.text);
            return rule.map_or_else(|| Symbol::Token(name.text.clone()), Symbol::Rule);
        }
        ItemKind::Symbol(syntax::Symbol::End(_), _) => return Symbol::Token("$".to_owned()),
        ItemKind::Group(inner) => alts(grammar, inner, rules),
        ItemKind::Optional(inner) => vec![vec![item(grammar, inner, rules)], vec![]],
        ItemKind::Repeat { item: element, at_least_one, separator, trailing } => {
            let element = item(grammar, element, rules);
            let between: Vec<Symbol> =
                separator.iter().map(|separator| item(grammar, separator, rules)).collect();
            let list = vec![Symbol::Rule(rules.len())];
            rules.push(vec![
                vec![element.clone()],
                [list.clone(), between.clone(), vec![element]].concat(),
            ]);
            let mut body = vec![list.clone()];
            body.extend(trailing.then(|| [list, between].concat()));
            body.extend((!at_least_one).then(Vec::new));
            body
        }
        ItemKind::Counted(element, count) => {
            let syntax::Count::Range { min, max } = *count else {
                panic!("plain rules cannot show a count that a block gives")
            };
            let element = item(grammar, element, rules);
            let times = |count: u32| vec![element.clone(); count as usize];
            match max {
                Some(max) => (min..=max).map(times).collect(),
                None => vec![times(min), vec![Symbol::Rule(rules.len()), element.clone()]],
            }
        }
        ItemKind::Block(_) | ItemKind::Span | ItemKind::Text => vec![vec![]],
    };
    rules.push(body);
    Symbol::Rule(rules.len() - 1)
}
