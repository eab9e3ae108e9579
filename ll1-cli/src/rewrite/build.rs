//! Turns rewritten productions back into a grammar.

use std::collections::HashMap;

use ll1_grammar::analysis::{Role, Sym};
use ll1_grammar::diagnostic::Span;
use ll1_grammar::model::{Choice, Expr};
use ll1_grammar::syntax::{Alt, Attr, AttrKind, Grammar, Item, ItemKind, Name, Symbol};
use ll1_grammar::tokens::END;
use ll1_grammar::{Checked, graph};

use super::rules::Rules;
use crate::source::{self, Loaded};

/// The grammar of `loaded` with these rules. With `plain`, every group, option and loop is a rule.
pub fn grammar(rules: &Rules, loaded: &Loaded, plain: bool) -> Grammar {
    let kept = if plain { HashMap::new() } else { untouched(rules, &loaded.checked) };
    let order = printed_rules(rules, &kept, loaded.checked.model.rules.len());
    let mut builder = Builder { rules, loaded, kept, places: 0 };
    let built = order.into_iter().map(|id| {
        let rule = &rules.list[id];
        let mut built = source::rule(&rule.name, builder.span(), rules.entries.contains(&id));
        let kinds = rule
            .lookahead
            .map(AttrKind::Lookahead)
            .into_iter()
            .chain(rule.greedy.then_some(AttrKind::Greedy));
        built.attrs = kinds.map(|kind| Attr { kind, span: builder.span() }).collect();
        let written = &loaded.source.grammar.rules[loaded.checked.model.rules[rule.owner].decl];
        let partial = written.attrs.iter().filter(|attr| matches!(attr.kind, AttrKind::Partial));
        built.attrs.extend(partial.filter(|_| built.public).cloned());
        built.alts = rule.alts.iter().map(|body| builder.alt(body.iter().copied())).collect();
        built
    });
    Grammar { rules: built.collect(), ..loaded.source.grammar.clone() }
}

/// The rules in use, without the parts that stay inside their rules.
fn printed_rules(rules: &Rules, kept: &HashMap<usize, &Expr>, written: usize) -> Vec<usize> {
    let uses = rules.list.iter().enumerate().map(|(id, rule)| {
        let used = rule.alts.iter().flatten().filter_map(|&symbol| nonterminal(symbol));
        used.filter(|used| !kept.contains_key(&id) && !kept.contains_key(used)).collect()
    });
    let mut order = rules.in_order(&rules.analysis());
    let roots = order.iter().copied().filter(|id| *id < written || rules.entries.contains(id));
    let is_printed = graph::reachable(&uses.collect::<Vec<_>>(), roots);
    order.retain(|&id| is_printed[id]);
    order
}

struct Builder<'a> {
    rules: &'a Rules,
    loaded: &'a Loaded,
    /// The groups, options and loops that no step has touched, which stay as they were written.
    kept: HashMap<usize, &'a Expr>,
    places: usize,
}

impl Builder<'_> {
    /// A new span. The analysis tells attributes and alternatives apart by theirs.
    fn span(&mut self) -> Span {
        self.places += 1;
        Span { first: self.places, last: self.places }
    }

    fn alt(&mut self, symbols: impl Iterator<Item = Sym>) -> Alt {
        Alt {
            items: symbols.map(|symbol| self.item(symbol)).collect(),
            span: self.span(),
            ..Alt::default()
        }
    }

    fn item(&mut self, symbol: Sym) -> Item {
        let span = self.span();
        let named = |text: &String| Symbol::Named(Name { text: text.clone(), span }, Vec::new());
        let symbol = match symbol {
            Sym::Token(END) => Symbol::End(span),
            Sym::Token(id) => {
                let token = &self.loaded.checked.model.tokens.list[id];
                let literal = || Symbol::Literal(token.literal.clone().unwrap_or_default(), span);
                token.name.as_ref().map_or_else(literal, named)
            }
            Sym::Nonterminal(id) => match self.kept.get(&id) {
                Some(expr) => return self.kept_item(expr),
                None => named(&self.rules.list[id].name),
            },
        };
        Item::bare(ItemKind::Symbol(symbol, None), span)
    }

    fn kept_item(&mut self, expr: &Expr) -> Item {
        let parts: Vec<Item> = expr.choices().map(|choice| self.choice(choice)).collect();
        let mut parts = parts.into_iter().map(Box::new);
        let (first, separator) = (parts.next().expect("a kept item has a choice"), parts.next());
        let kind = match expr {
            Expr::Optional(_) => ItemKind::Optional(first),
            Expr::Repeat(repeat) => {
                let (at_least_one, trailing) = (repeat.at_least_one, repeat.trailing);
                ItemKind::Repeat { item: first, at_least_one, separator, trailing }
            }
            Expr::Counted(counted) => ItemKind::Counted(first, counted.count.clone()),
            _ => first.kind,
        };
        let is_greedy = expr.choices().any(|choice| choice.greedy.is_some());
        let attrs = is_greedy.then(|| Attr { kind: AttrKind::Greedy, span: self.span() });
        Item { attrs: attrs.into_iter().collect(), ..Item::bare(kind, self.span()) }
    }

    /// A choice as one item.
    fn choice(&mut self, choice: &Choice) -> Item {
        let bodies =
            choice.alts.iter().map(|alt| alt.items.iter().filter_map(|item| item.expr.symbol()));
        let alts: Vec<Alt> = bodies.map(|body| self.alt(body)).collect();
        match &alts[..] {
            [only] if matches!(only.items[..], [Item { kind: ItemKind::Symbol(..) | ItemKind::Group(_), ref attrs, .. }] if attrs.is_empty()) => {
                only.items[0].clone()
            }
            _ => Item::bare(ItemKind::Group(alts), self.span()),
        }
    }
}

fn nonterminal(symbol: Sym) -> Option<usize> {
    match symbol {
        Sym::Nonterminal(id) => Some(id),
        Sym::Token(_) => None,
    }
}

/// The items whose productions, and those of all items inside them, are as they were.
fn untouched<'a>(rules: &Rules, checked: &'a Checked) -> HashMap<usize, &'a Expr> {
    let parts = checked.analysis.nonterminals.iter().enumerate().skip(checked.model.rules.len());
    let mut users = vec![Vec::new(); checked.analysis.nonterminals.len()];
    let mut changed = Vec::new();
    for (id, part) in parts {
        let bodies = part.productions.iter().map(|production| &production.symbols);
        let is_state = matches!(part.role, Role::State(_));
        changed.extend((is_state || !bodies.clone().eq(&rules.list[id].alts)).then_some(id));
        bodies
            .flatten()
            .filter_map(|&symbol| nonterminal(symbol))
            .for_each(|used| users[used].push(id));
    }
    let touched = graph::reachable(&users, changed);
    let mut kept = HashMap::new();
    for rule in &checked.model.rules {
        rule.walk(&mut |alt| {
            let nested = alt
                .items
                .iter()
                .map(|item| &item.expr)
                .filter(|expr| expr.choices().next().is_some());
            let nested = nested.filter_map(|expr| Some((nonterminal(expr.symbol()?)?, expr)));
            kept.extend(nested.filter(|&(id, _)| !touched[id]));
        });
    }
    kept
}
