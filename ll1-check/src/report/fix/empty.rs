//! Fixes that leave only one way to match nothing.

use ll1_grammar::analysis::Role;
use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::syntax::{Alt, Item, ItemKind};

use super::edit::{Edit, Site, is_plain};
use crate::report::source::is_syntax;

const PURPOSE: &str = "leave one way to match nothing";

impl Site<'_> {
    /// Drops an empty alternative where something else can match nothing.
    pub fn without_empty_alternative(&self) -> Option<Edit> {
        let mut caveat = None;
        let rule = self.with_alts(|alts| {
            let is_empty = |&index: &usize| !alts[index].items.iter().any(matches_text);
            // An empty element of a loop may be what lets the loop, or a gap in a list, be empty.
            let spare = |rivals: &Vec<usize>| match self.decision().role {
                Role::Optional => alts.len() > 1,
                Role::Rule | Role::Group => rivals.len() > 1,
                _ => false,
            };
            let index = self.rivals_in(alts).filter(spare)?.into_iter().rfind(is_empty)?;
            caveat = (!alts.remove(index).items.iter().all(is_plain))
                .then_some("the empty alternative's block is dropped");
            Some(())
        })?;
        Some(Edit::rewrite(self.decl(), rule, PURPOSE).with_caveat(caveat))
    }

    /// Turns `(x*)?` into `x*`, `(x? y?)*` into `(x | y)*`, and `x? ** s` into `x? ++ s`.
    pub fn simpler_item(&self) -> Option<Edit> {
        let mut bound = false;
        let rule = self.with_item(|items, index| {
            let Item { kind, binding, attrs, span } = &mut items[index];
            bound = binding.is_some();
            match kind {
                ItemKind::Optional(inner) => {
                    attrs.clear();
                    let inner = unwrapped(inner).clone();
                    (*kind, *attrs) = (inner.kind, inner.attrs);
                }
                ItemKind::Repeat { item, at_least_one, separator: None, .. } => {
                    let alts = self.pieces(item, 0).filter(|alts| !alts.is_empty())?;
                    let group = Item::bare(ItemKind::Group(alts), item.span.to(*span));
                    let single = Some(unwrapped(&group)).filter(|one| {
                        one.attrs.is_empty() && matches!(one.kind, ItemKind::Symbol(..))
                    });
                    (**item, *at_least_one) = (single.unwrap_or(&group).clone(), false);
                }
                ItemKind::Repeat {
                    at_least_one: at_least_one @ false, trailing: false, ..
                } => *at_least_one = true,
                _ => return None,
            }
            Some(())
        })?;
        let typed = bound || rule.ty.is_some();
        let caveat = typed.then_some("the item's value may change its type");
        Some(Edit::rewrite(self.decl(), rule, PURPOSE).with_caveat(caveat))
    }

    /// Turns `x? | y?` into `x? | y`, and `x? | y*` into `x? | y+`.
    pub fn required_alternative(&self) -> Option<Edit> {
        let rule = self.with_alts(|alts| {
            let rivals = self.rivals_in(alts).filter(|rivals| rivals.len() > 1)?;
            rivals.into_iter().rev().find_map(|index| {
                let [item] = &mut alts[index].items[..] else { return None };
                match &mut item.kind {
                    ItemKind::Repeat { at_least_one: at_least_one @ false, .. } => {
                        *at_least_one = true
                    }
                    ItemKind::Optional(inner) if self.grammar.rules[self.decl()].ty.is_none() => {
                        *item = (**inner).clone()
                    }
                    _ => return None,
                }
                Some(())
            })
        })?;
        Some(Edit::rewrite(self.decl(), rule, PURPOSE))
    }

    /// Alternatives that never match nothing, and that match the same as `item` once repeated.
    fn pieces(&self, item: &Item, depth: usize) -> Option<Vec<Alt>> {
        const DEPTH: usize = 6;
        if !self.is_nullable(item) {
            return Some(match &item.kind {
                ItemKind::Group(alts) => alts.clone(),
                _ => vec![Alt { attrs: Vec::new(), items: vec![item.clone()], span: item.span }],
            });
        }
        let alts = match &item.kind {
            _ if depth > DEPTH || item.binding.is_some() => return None,
            ItemKind::Optional(inner) | ItemKind::Repeat { item: inner, separator: None, .. } => {
                return self.pieces(inner, depth + 1);
            }
            ItemKind::Group(alts) => alts,
            _ => &self.grammar.rules[self.callee(item)?].alts,
        };
        let mut pieces = Vec::new();
        for alt in alts {
            if !alt.items.iter().all(|item| self.is_nullable(item)) {
                pieces.push(alt.clone());
                continue;
            }
            for item in &alt.items {
                pieces.push_all(self.pieces(item, depth + 1).filter(|_| alt.attrs.is_empty())?);
                if pieces.len() > super::inline::ALTERNATIVES {
                    return None;
                }
            }
            // Empty parts add no piece, so the count alone would not bound the work.
            if alt.items.len() * alts.len() > super::inline::ALTERNATIVES {
                return None;
            }
        }
        Some(pieces)
    }

    fn is_nullable(&self, item: &Item) -> bool {
        match &item.kind {
            ItemKind::Symbol(..) => {
                self.callee_id(item).is_some_and(|id| self.checked.written.sets.nullable[id])
            }
            ItemKind::Group(alts) => {
                alts.iter().any(|alt| alt.items.iter().all(|item| self.is_nullable(item)))
            }
            ItemKind::Repeat { item, at_least_one: true, .. } => self.is_nullable(item),
            _ => true,
        }
    }
}

/// Whether an item is more than a block or `()`.
fn matches_text(item: &Item) -> bool {
    match &item.kind {
        ItemKind::Group(alts) => alts.iter().concat_map(|alt| &alt.items).any(matches_text),
        _ => is_syntax(item),
    }
}

/// An item without the brackets that hold nothing else.
fn unwrapped(item: &Item) -> &Item {
    match &item.kind {
        ItemKind::Group(alts) => match &alts[..] {
            [Alt { attrs, items, .. }]
                if attrs.is_empty() && items.len() == 1 && items[0].binding.is_none() =>
            {
                unwrapped(&items[0])
            }
            _ => item,
        },
        _ => item,
    }
}
