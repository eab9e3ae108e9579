//! The fix for a trailing separator that is written out by hand.

use ll1_grammar::syntax::{Item, ItemKind};

use super::edit::{Edit, Site, is_plain};
use crate::report::source::shape;

impl Site<'_> {
    /// Turns `x ** s s?` into `x **? s`, and `x (s x)* s?` into `x ++? s`.
    pub fn trailing_separator(&self) -> Option<Edit> {
        let mut caveat = None;
        let rule = self.with_item(|items, index| {
            let last = match &items.get(index + 1).filter(|item| is_plain(item))?.kind {
                ItemKind::Optional(last) => shape(last),
                _ => return None,
            };
            if let ItemKind::Repeat { separator: Some(separator), trailing, at_least_one, .. } =
                &mut items[index].kind
            {
                (shape(separator) == last && !*trailing).then(|| *trailing = true)?;
                caveat = (!*at_least_one).then_some("a separator with no element is then refused");
                items.remove(index + 1);
                return Some(());
            }
            let head = index.checked_sub(1)?;
            let (separator, element) = pair(&items[index])?;
            let fits = is_plain(&items[head])
                && shape(element) == shape(&items[head])
                && shape(separator) == last;
            let kind = ItemKind::Repeat {
                item: Box::new(element.clone()),
                at_least_one: true,
                separator: Some(Box::new(separator.clone())),
                trailing: true,
            };
            let list = Item::bare(kind, items[index].span);
            fits.then(|| drop(items.splice(head..index + 2, [list])))
        })?;
        Some(Edit::rewrite(self.decl(), rule, "allow a separator at the end").with_caveat(caveat))
    }
}

/// The `s` and `x` of a plain `(s x)*`.
fn pair(item: &Item) -> Option<(&Item, &Item)> {
    let ItemKind::Repeat { item: body, at_least_one: false, separator: None, .. } = &item.kind
    else {
        return None;
    };
    let ItemKind::Group(alts) = &body.kind else { return None };
    let is_primary = |item: &Item| matches!(item.kind, ItemKind::Symbol(..) | ItemKind::Group(_));
    match (&alts[..], &alts.first()?.items[..]) {
        ([_], [separator, element])
            if is_plain(item) && is_primary(separator) && is_primary(element) =>
        {
            Some((separator, element))
        }
        _ => None,
    }
}
