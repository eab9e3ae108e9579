//! Finds what the user wrote at a span, and quotes it briefly.

use std::collections::HashMap;

use ll1_grammar::diagnostic::Span;
use ll1_grammar::iter::IteratorExt;
use ll1_grammar::syntax::{Alt, Grammar, Item, ItemKind};

/// The most characters of a quotation.
const QUOTED: usize = 60;

/// A grammar's alternatives and items, by span.
pub struct Source<'a> {
    alts: HashMap<Span, &'a Alt>,
    items: HashMap<Span, &'a Item>,
    /// Prints an alternative in the notation of the grammar's file.
    print: &'a dyn Fn(&Alt) -> String,
}

impl<'a> Source<'a> {
    pub fn new(grammar: &'a Grammar, print: &'a dyn Fn(&Alt) -> String) -> Self {
        let (mut alts, mut items) = (HashMap::new(), HashMap::new());
        for alt in grammar.rules.iter().concat_map(|rule| &rule.alts) {
            alts.insert(alt.span, alt);
            for item in &alt.items {
                item.walk(&mut |item| {
                    items.insert(item.span, item);
                    if let ItemKind::Group(inner) = &item.kind {
                        alts.extend(inner.iter().map(|alt| (alt.span, alt)));
                    }
                });
            }
        }
        Source { alts, items, print }
    }

    /// The alternative at `span`, or the item that serves as one, in backticks.
    pub fn alt(&self, span: Span) -> String {
        self.alts.get(&span).map_or_else(|| self.item(span), |alt| self.quote(&alt.items))
    }

    /// Whether an item is written at `span`.
    pub fn has_item(&self, span: Span) -> bool {
        self.items.contains_key(&span)
    }

    /// The item at `span`, in backticks.
    pub fn item(&self, span: Span) -> String {
        self.quote(self.items.get(&span).map_or(&[], |item| std::slice::from_ref(*item)))
    }

    /// `items` without attributes, bindings or blocks, in backticks.
    pub fn quote(&self, items: &[Item]) -> String {
        let text = (self.print)(&outline(items, QUOTED));
        match text.char_indices().nth(QUOTED) {
            Some((end, _)) => format!("`{}…`", &text[..end]),
            None => format!("`{text}`"),
        }
    }
}

/// What an item matches, as text: without attributes, bindings or blocks.
pub fn shape(item: &Item) -> String {
    bare(item, usize::MAX).to_string()
}

/// Whether an item can match any text.
pub fn is_syntax(item: &Item) -> bool {
    !matches!(item.kind, ItemKind::Block(_) | ItemKind::Span | ItemKind::Text)
}

fn outline(items: &[Item], most: usize) -> Alt {
    let items = items.iter().filter(|item| is_syntax(item)).take(most);
    Alt { items: items.map(|item| bare(item, most)).collect_vec(), ..Alt::default() }
}

fn bare(item: &Item, most: usize) -> Item {
    let boxed = |item: &Item| Box::new(bare(item, most));
    let kind = match &item.kind {
        ItemKind::Group(alts) => ItemKind::Group(
            alts.iter().take(most).map(|alt| outline(&alt.items, most)).collect_vec(),
        ),
        ItemKind::Optional(inner) => ItemKind::Optional(boxed(inner)),
        ItemKind::Counted(inner, count) => ItemKind::Counted(boxed(inner), count.clone()),
        ItemKind::Repeat { item, at_least_one, separator, trailing } => ItemKind::Repeat {
            item: boxed(item),
            at_least_one: *at_least_one,
            separator: separator.as_deref().map(boxed),
            trailing: *trailing,
        },
        other => other.clone(),
    };
    Item::bare(kind, item.span)
}
