//! Fixes that spell a rule or a group out, so that what two alternatives share can be factored.

use ll1_grammar::code::Code;
use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::model::RuleId;
use ll1_grammar::sorted::Set;
use ll1_grammar::syntax::{Alt, AttrKind, Item, ItemKind, Symbol};

use super::attributes::mark;
use super::edit::{Edit, Site, is_plain};
use crate::report::source::{is_syntax, shape};

/// The most alternatives that a rewrite may put in the place of one.
pub const ALTERNATIVES: usize = 12;

impl Site<'_> {
    /// Drops alternatives that are written twice.
    pub fn without_duplicate(&self) -> Option<Edit> {
        let rule = self.with_alts(|alts| {
            let count = self.rivals_in(alts).map(|_| alts.len())?;
            drop_duplicates(alts);
            (alts.len() < count).then_some(())
        })?;
        Some(Edit::rewrite(self.decl(), rule, "drop the repeated alternative"))
    }

    /// For each of the first rivals, spells out the item at which it differs from the others.
    pub fn inlinings(&self) -> Vec<Edit> {
        (0..self.conflict.productions.len().min(3))
            .filter_map(|rival| self.inlining(rival))
            .collect_vec()
    }

    fn inlining(&self, rival: usize) -> Option<Edit> {
        let (mut name, mut shares) = (String::new(), false);
        let typed = self.grammar.rules[self.decl()].ty.is_some();
        let mut rule = self.with_alts(|alts| {
            let rivals = self.rivals_in(alts)?;
            let (chosen, other) = (*rivals.get(rival)?, *rivals.get(usize::from(rival == 0))?);
            let syntax =
                |alt: usize| alts[alt].items.iter().enumerate().filter(|(_, item)| is_syntax(item));
            let common = syntax(chosen)
                .zip(syntax(other))
                .take_while(|(a, b)| shape(a.1) == shape(b.1))
                .count();
            let (index, item) = syntax(chosen).nth(common)?;
            name = shape(item);
            let spelt = self
                .bodies(item)?
                .iter()
                .map(|body| splice(&alts[chosen], index, body, typed))
                .collect::<Option<Vec<_>>>()?;
            alts.splice(chosen..=chosen, spelt);
            drop_duplicates(alts);
            let mut starts = Set::new();
            shares = alts
                .iter()
                .filter_map(|alt| alt.items.iter().find(|item| is_syntax(item)))
                .any(|item| !starts.insert(shape(item)));
            Some(())
        })?;
        if shares {
            mark(&mut rule, &AttrKind::LeftFactor);
        }
        Some(Edit::rewrite(self.decl(), rule, format!("spell out `{name}`")))
    }

    /// The alternatives that `item` stands for.
    fn bodies(&self, item: &Item) -> Option<Vec<Alt>> {
        let only = |items| Alt { attrs: Vec::new(), items, span: item.span };
        let bodies = match &item.kind {
            _ if !item.attrs.is_empty() => return None,
            ItemKind::Group(alts) => alts.clone(),
            ItemKind::Optional(inner) if is_plain(item) => {
                vec![Alt { span: inner.span, ..only(vec![(**inner).clone()]) }, only(Vec::new())]
            }
            _ => {
                let callee = self.callee(item).filter(|&callee| callee != self.decl())?;
                let callee = &self.grammar.rules[callee];
                let harmless = callee.attrs.iter().all(|attr| {
                    matches!(attr.kind, AttrKind::Doc(..) | AttrKind::LeftFactor | AttrKind::Inline)
                });
                (harmless && (callee.ty.is_some() || item.binding.is_none()))
                    .then(|| callee.alts.clone())?
            }
        };
        Some(bodies).filter(|bodies| bodies.len() <= ALTERNATIVES)
    }

    /// The declaration of the rule that `item` names, if it takes no parameters of either kind.
    pub fn callee(&self, item: &Item) -> Option<usize> {
        let rule = &self.checked.model.rules[self.callee_id(item)?];
        (rule.params.is_empty() && self.grammar.rules[rule.decl].broken.is_none())
            .then_some(rule.decl)
    }

    /// The rule that `item` names, unless it is a template or a template's parameter.
    pub fn callee_id(&self, item: &Item) -> Option<RuleId> {
        let ItemKind::Symbol(Symbol::Named(name, _), _) = &item.kind else { return None };
        let hidden = self.grammar.rules[self.decl()]
            .templates
            .iter()
            .any(|(param, _)| param.text == name.text);
        self.checked.model.rules.iter().position(|rule| rule.name == name.text && !hidden)
    }
}

fn drop_duplicates(alts: &mut Vec<Alt>) {
    let mut seen = Set::new();
    alts.retain(|alt| seen.insert(alt.to_string()));
}

/// `outer` with `body` in place of its item at `index`, if blocks and values stay as they were.
fn splice(outer: &Alt, index: usize, body: &Alt, typed: bool) -> Option<Alt> {
    let (replaced, mut items) = (&outer.items[index], body.items.clone());
    let is_block = |item: &Item| matches!(item.kind, ItemKind::Block(_));
    let gives_value = typed && !outer.items.last().is_some_and(is_block);
    let is_operator = outer.attrs.iter().any(|attr| matches!(attr.kind, AttrKind::Operator(..)));
    let (mut names, mut reads_span) = (Vec::new(), false);
    for item in &items {
        names.push_all(
            item.binding.iter().concat_map(Code::bound_names).map(|name| name.to_string()),
        );
        item.walk(&mut |item| reads_span |= matches!(item.kind, ItemKind::Span | ItemKind::Text));
    }
    let rebound =
        |name: &String| replaced.binding.as_ref().is_some_and(|pattern| pattern.mentions(name));
    let captured = names.iter().any(|name| {
        !rebound(name) && outer.items[index + 1..].iter().any(|item| reads(item, name))
    });
    if !body.attrs.is_empty()
        || captured
        || is_operator
        || reads_span && index > 0
        || gives_value && outer.items.len() > 1
    {
        return None;
    }
    if replaced.binding.is_some() {
        let single = items.len() == 1;
        let value =
            items.last_mut().filter(|last| (single || is_block(last)) && last.binding.is_none())?;
        value.binding.clone_from(&replaced.binding);
    }
    items.retain(|item| item.to_string() != "()");
    let items = [&outer.items[..index], &items, &outer.items[index + 1..]].concat();
    Some(Alt { attrs: outer.attrs.clone(), items, span: body.span })
}

/// Whether any Rust code in `item` may use the variable `name`.
fn reads(item: &Item, name: &str) -> bool {
    let mut found = false;
    item.walk(&mut |item| match &item.kind {
        ItemKind::Block(code) | ItemKind::Symbol(_, Some(code)) => found |= code.mentions(name),
        ItemKind::Group(alts) => {
            let mut attrs = alts.iter().concat_map(|alt| &alt.attrs);
            found |=
                attrs.any(|attr| matches!(&attr.kind, AttrKind::When(code) if code.mentions(name)));
        }
        _ => {}
    });
    found
}
