//! What a grammar means, as plain rules for Earley's parser. Nothing here is shared with ll1.
//!
//! With brackets among the terminals, the same rules say which derivations are right.

use std::collections::BTreeMap;

use crate::earley::{Rules, Symbol};
use crate::grammar::{Alt, Fixity, Grammar, Item, NAME};
use crate::grow::LEVELS;

/// What the rules describe.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum View {
    /// The input.
    Text,
    /// The words that blocks build.
    Value,
    /// The input with brackets round each node of its tree.
    Tree,
}

/// A rule in one position among operators.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Use {
    rule: usize,
    view: View,
    /// The lowest level of operator that may stand on its left edge.
    lowest: usize,
    /// The lowest level of operator that may stand in it at all, prefix operators included.
    floor: usize,
    /// The level of the operator that comes after it, or 0. Its right edge must bind tighter.
    before: usize,
    /// Whether that operator does not associate.
    apart: bool,
}

/// The rules, of which the first is the start.
pub fn rules(grammar: &Grammar, view: View) -> Rules {
    let mut writer = Writer { grammar, rules: vec![Vec::new()], known: BTreeMap::new() };
    let start =
        vec![writer.call(Use { rule: 0, view, lowest: 0, floor: 0, before: 0, apart: false })];
    let lacks_root = view == View::Tree && grammar.rules[0].attributes.contains(&"inline");
    writer.rules[0] = vec![if lacks_root { bracket("r0", start) } else { start }];
    writer.rules
}

struct Writer<'a> {
    grammar: &'a Grammar,
    rules: Rules,
    known: BTreeMap<Use, usize>,
}

impl Writer<'_> {
    fn call(&mut self, mut at: Use) -> Symbol {
        let rule = &self.grammar.rules[at.rule];
        if at.view == View::Value && !rule.has_value {
            at.view = View::Text;
        }
        if let Some(&known) = self.known.get(&at) {
            return Symbol::Rule(known);
        }
        let id = self.rules.len();
        self.known.insert(at, id);
        self.rules.push(Vec::new());
        let shown =
            at.view == View::Value || at.view == View::Tree && !rule.attributes.contains(&"inline");
        for alt in &rule.alts {
            let Some(symbols) = self.outer_alt(alt, at) else { continue };
            let name = format!("r{}", at.rule);
            self.rules[id].push(if shown { bracket(&name, symbols) } else { symbols });
        }
        Symbol::Rule(id)
    }

    /// An alternative of a rule, unless its operator may not stand there.
    fn outer_alt(&mut self, alt: &Alt, at: Use) -> Option<Vec<Symbol>> {
        let mut symbols = self.items(alt, at.view);
        let Some((fixity, level)) = alt.operator else {
            // Left recursion beside operators binds tighter than all of them.
            if matches!(alt.items.first(), Some(&Item::Call(rule)) if rule == at.rule) {
                symbols[0] = self.call(Use { before: LEVELS + 1, ..at });
            }
            return Some(symbols);
        };
        if level < at.floor {
            return None;
        }
        if fixity != Fixity::Prefix {
            if level < at.lowest {
                return None;
            }
            symbols[0] = self.call(Use { before: level, apart: fixity == Fixity::Nonassoc, ..at });
        }
        if fixity != Fixity::Postfix {
            let (lowest, floor) = match alt.items.last() {
                Some(&Item::Level(_, lowest)) => (lowest, lowest),
                _ => (level + usize::from(fixity != Fixity::Right), at.floor),
            };
            if lowest <= at.before || fixity == Fixity::Nonassoc && level == at.before && at.apart {
                return None;
            }
            *symbols.last_mut()? = self.call(Use { lowest, floor, ..at });
        }
        Some(symbols)
    }

    fn items(&mut self, alt: &Alt, view: View) -> Vec<Symbol> {
        alt.items.iter().map(|item| self.item(item, view)).collect()
    }

    fn item(&mut self, item: &Item, view: View) -> Symbol {
        let alts = match item {
            Item::Token(NAME) if self.grammar.soft => {
                [NAME, "k", "m"].map(|text| vec![token(text)]).into()
            }
            Item::Token(text) => return token(text),
            Item::Call(rule) => {
                return self.call(Use {
                    rule: *rule,
                    view,
                    lowest: 0,
                    floor: 0,
                    before: 0,
                    apart: false,
                });
            }
            &Item::Level(rule, lowest) => {
                return self.call(Use {
                    rule,
                    view,
                    lowest,
                    floor: lowest,
                    before: 0,
                    apart: false,
                });
            }
            Item::Group(alts) => {
                let alts = alts.iter().map(|alt| self.items(alt, view));
                alts.map(|alt| if view == View::Value { bracket("", alt) } else { alt }).collect()
            }
            Item::Repeat(item, "?") => vec![vec![], vec![self.item(item, view)]],
            Item::Repeat(item, sign) => self.list(item, sign, None, view),
            &Item::Counted(ref item, least, most) => {
                let one = self.item(item, view);
                let more =
                    most.is_none().then(|| self.item(&Item::Repeat(item.clone(), "*"), view));
                let counts = least..=most.unwrap_or(least);
                counts
                    .map(|count| [vec![one.clone(); count], Vec::from_iter(more.clone())].concat())
                    .collect()
            }
            Item::List(item, sign, between) => self.list(item, sign, Some(token(between)), view),
        };
        self.rules.push(alts);
        Symbol::Rule(self.rules.len() - 1)
    }

    fn list(
        &mut self,
        item: &Item,
        sign: &str,
        between: Option<Symbol>,
        view: View,
    ) -> Vec<Vec<Symbol>> {
        let (item, between) = (vec![self.item(item, view)], Vec::from_iter(between));
        let some = vec![Symbol::Rule(self.rules.len())];
        self.rules.push(vec![[&some[..], &between, &item].concat(), item]);
        let mut alts = vec![some.clone()];
        alts.extend(sign.ends_with('?').then(|| [some, between].concat()));
        alts.extend(sign.starts_with('*').then(Vec::new));
        alts
    }
}

fn token(text: &str) -> Symbol {
    Symbol::Token(text.to_owned())
}

fn bracket(name: &str, inside: Vec<Symbol>) -> Vec<Symbol> {
    [vec![token(&format!("({name}"))], inside, vec![token(")")]].concat()
}
