//! Left factoring: alternatives that begin alike become one, which parses what they share into
//! slots and only then chooses between them.
//!
//! Each alternative binds the slots under its own names. But if a shared item's code reads such a
//! name, the alternatives must agree on it, and the binding moves into the shared part.

use std::fmt::Write;

use super::hold;
use super::order::{Effects, dropped_early, dropped_late};
use crate::code::Code;
use crate::diagnostic::{Diagnostic, Span};
use crate::iter::{IteratorExt, VecExt};
use crate::limits;
use crate::model::{Alt, Binding, Choice, Expr, Item, LEFT, Model, Slot};
use crate::sorted::{Map, Set};
use crate::syntax::Fixity;

/// Factors every choice in which a `#[left_factor]` rule has alternatives.
pub fn factor(
    model: &mut Model,
    effects: &Effects<'_>,
    effective: &mut Vec<Span>,
    warnings: &mut Vec<Diagnostic>,
) {
    let asks: Vec<Option<Span>> = model.rules.iter().map(|rule| rule.left_factor).collect_vec();
    let (slots, owning) = (LEFT, Set::new());
    let mut factoring = Factoring { asks: &asks, effects, slots, owning, effective, warnings };
    for rule in
        model.rules.iter_mut().filter(|rule| rule.left_factor.is_some() || rule.states.len() > 1)
    {
        factoring.choice(&mut rule.start, 0);
        for state in &mut rule.states {
            factoring.owning.remove(&LEFT);
            let owns = effects.may_have_destructor(&Expr::Call(state.rule, None));
            factoring.owning.extend(owns.then_some(LEFT));
            factoring.choice(&mut state.next, 0);
        }
    }
}

struct Factoring<'a> {
    /// For each rule, where it asks to be factored.
    asks: &'a [Option<Span>],
    effects: &'a Effects<'a>,
    /// The last slot given out.
    slots: Slot,
    /// The slots whose values may have destructors.
    owning: Set<Slot>,
    effective: &'a mut Vec<Span>,
    warnings: &'a mut Vec<Diagnostic>,
}

/// The first item of an alternative that is still to be parsed.
struct Next {
    index: usize,
    /// A text that only its equals share, in alternatives that agree on the bindings that it reads.
    key: String,
    /// The slots of those bindings.
    reads: Vec<Slot>,
}

impl Factoring<'_> {
    fn choice(&mut self, choice: &mut Choice, depth: usize) {
        if depth > limits::NESTING {
            return;
        }
        let mut families: Vec<Vec<Alt>> = Vec::new();
        let mut by_start = Map::new();
        for alt in std::mem::take(&mut choice.alts) {
            let level =
                alt.gate().map(|operator| (operator.level, operator.fixity == Fixity::Nonassoc));
            let family = match next_item(&alt, 0).filter(|_| alt.guard.is_none()) {
                Some(next) => *by_start.get_or_insert((next.key, level), families.len()),
                None => families.len(),
            };
            families.resize_with(families.len().max(family + 1), Vec::new);
            families[family].push(alt);
        }
        for family in families {
            let asks: Vec<Span> = family.iter().filter_map(|alt| self.asks[alt.rule]).collect_vec();
            if family.len() > 1 && !asks.is_empty() {
                self.effective.push_all(asks);
                choice.alts.push(self.merge(family));
            } else {
                choice.alts.push_all(family);
            }
        }
        for item in choice.alts.iter_mut().concat_map(|alt| &mut alt.items) {
            for inner in item.expr.choices_mut() {
                self.choice(inner, depth + 1);
            }
        }
    }

    /// One alternative that parses the family's longest common prefix, then a group of the rests.
    fn merge(&mut self, mut family: Vec<Alt>) -> Alt {
        let (mut items, from) = (Vec::new(), family[0].from);
        let mut done = vec![0; family.len()];
        while let Some(next) = (family.iter().zip(&done))
            .map(|(alt, &done)| next_item(alt, done))
            .collect::<Option<Vec<Next>>>()
            .filter(|next| next.iter().all(|one| one.key == next[0].key))
        {
            self.slots += 1;
            let span = family[0].items[next[0].index].span;
            let held =
                family.iter_mut().zip(&next).map(|(alt, next)| hold(alt, next.index, self.slots));
            let expr = held.collect_vec().swap_remove(0);
            self.bind_early(&mut family, &next[0].reads, &mut items);
            if self.effects.runs_code(&expr) {
                self.drop_early(&mut family, &expr, &mut items);
            }
            self.owning.extend(self.effects.may_have_destructor(&expr).then_some(self.slots));
            items.push(Item { expr, binding: Binding::Slot(self.slots), span });
            // The item has not moved far, and a search from the start would take quadratic time.
            let is_latest =
                |item: &Item| matches!(item.expr, Expr::Held(slot) if slot == self.slots);
            let latest = |(alt, next): (&Alt, &Next)| {
                alt.items.iter().take(next.index + 1).rposition(is_latest).unwrap_or(0)
            };
            done = family.iter().zip(&next).map(latest).collect_vec();
        }
        let (span, rule, operator) = (family[0].span, family[0].rule, family[0].gate());
        let rests = Choice { id: 0, alts: family, span, greedy: None };
        items.push(Item { expr: Expr::Group(rests), binding: Binding::None, span });
        Alt { value: Some(items.len() - 1), items, span, rule, operator, from, ..Alt::default() }
    }

    /// Moves the bindings of the slots that the next shared item `reads` to the end of `prefix`.
    ///
    /// Earlier bindings with destructors go too where the alternatives agree, to keep their order.
    fn bind_early(&mut self, family: &mut [Alt], reads: &[Slot], prefix: &mut Vec<Item>) {
        let Some(&last) = reads.iter().max() else { return };
        let keeps_order = reads.iter().any(|slot| self.owning.contains(slot));
        for slot in held_slots(&family[0]).into_iter().filter(|&slot| slot <= last) {
            let uses = uses_of(family, slot);
            let owns = keeps_order && self.owning.contains(&slot);
            let is_agreed = uses.iter().all(|item| pattern(item) == pattern(uses[0]));
            if reads.contains(&slot) || owns && is_agreed {
                prefix.push_all(remove(family, slot));
            } else if owns {
                self.warnings.push_all(
                    uses.iter().filter(|it| it.is_bound()).map(|it| dropped_early(it.span)),
                );
            }
        }
    }

    /// Drops the values that no alternative keeps before the code of `next`, the latest shared item,
    /// runs. Warns of those that only some keep.
    fn drop_early(&mut self, family: &mut [Alt], next: &Expr, prefix: &mut Vec<Item>) {
        // A list that is not kept drops its elements one by one, and a group drops its value first.
        let is_compound = next.choices().next().is_some() && self.effects.may_have_destructor(next);
        for slot in held_slots(&family[0]) {
            let is_latest = slot == self.slots;
            if if is_latest { !is_compound } else { !self.owning.contains(&slot) } {
                continue;
            }
            let uses = uses_of(family, slot);
            let is_kept = |(alt, item): (&Alt, &&Item)| {
                item.is_bound()
                    || alt.value == position(alt, slot) && self.effects.has_value(alt.rule)
            };
            let kept: Vec<bool> = family.iter().zip(&uses).map(is_kept).collect_vec();
            if kept.contains(&true) {
                let late = uses
                    .iter()
                    .zip(kept)
                    .filter(|(item, kept)| !kept || !is_latest && item.binds_only_part());
                self.warnings.push_all(late.map(|(item, _)| dropped_late(item.span)));
            } else if !is_latest {
                prefix.push_all(remove(family, slot));
            }
        }
    }
}

fn held_slots(alt: &Alt) -> Vec<Slot> {
    alt.items
        .iter()
        .filter_map(|item| if let Expr::Held(slot) = item.expr { Some(slot) } else { None })
        .collect_vec()
}

/// The index of the item that takes its value from `slot`.
fn position(alt: &Alt, slot: Slot) -> Option<usize> {
    alt.items.iter().position(|item| matches!(item.expr, Expr::Held(held) if held == slot))
}

fn uses_of(family: &[Alt], slot: Slot) -> Vec<&Item> {
    family.iter().filter_map(|alt| Some(&alt.items[position(alt, slot)?])).collect_vec()
}

fn pattern(item: &Item) -> Option<String> {
    match &item.binding {
        Binding::Pattern(pattern) => Some(pattern.to_string()),
        Binding::Part(name) => Some(format!("part {name}")),
        _ => None,
    }
}

/// Takes the use of `slot` out of each alternative, and gives the first.
fn remove(family: &mut [Alt], slot: Slot) -> Option<Item> {
    let removed = family.iter_mut().filter_map(|alt| {
        let index = position(alt, slot)?;
        alt.value = alt
            .value
            .filter(|&value| value != index)
            .map(|value| value - usize::from(value > index));
        Some(alt.items.remove(index))
    });
    removed.collect_vec().into_iter().next()
}

/// The first item from `from` on that is still to be parsed, if that can be done before what stands
/// in front of it has run.
fn next_item(alt: &Alt, from: usize) -> Option<Next> {
    let index = from + alt.items[from..].iter().position(|item| item.expr.symbol().is_some())?;
    let (expr, before) = (&alt.items[index].expr, &alt.items[..index]);
    let mut next = Next { index, key: String::new(), reads: Vec::new() };
    write_key(&mut next.key, expr)?;
    // A block may run after a token, which runs no code, but not after a rule.
    if matches!(expr, Expr::Token(_)) {
        return Some(next);
    } else if before.iter().any(|item| matches!(item.expr, Expr::Block(_))) {
        return None;
    }
    let names: Vec<Vec<String>> = before.iter().map(Item::names).collect_vec();
    for (position, item) in before.iter().enumerate() {
        if names[position].iter().any(|name| expr.mentions(name)) {
            let Expr::Held(slot) = item.expr else { return None };
            // An earlier binding that stays behind would hide this one.
            let is_rebound = |name: &String| names[..position].iter().any(|it| it.contains(name));
            if names[position].iter().any(|name| is_rebound(name) && !expr.mentions(name)) {
                return None;
            }
            write!(next.key, " with {slot} as {}", pattern(item)?).ok()?;
            next.reads.push(slot);
        }
    }
    Some(next)
}

/// Writes a text that only the equals of `expr` share. A part that a rewrite has made has none.
fn write_key(key: &mut String, expr: &Expr) -> Option<()> {
    let code = |code: Option<&Code>| code.map(ToString::to_string);
    match expr {
        Expr::Token(token) => write!(key, "t{token}"),
        Expr::Call(rule, arguments) => write!(key, "r{rule}{:?}", code(arguments.as_ref())),
        Expr::Operand(rule, arguments, level) => {
            write!(key, "r{rule}@{level}{:?}", code(arguments.as_ref()))
        }
        Expr::Group(_) => write!(key, "g"),
        Expr::Optional(_) => write!(key, "?"),
        Expr::Repeat(repeat) => write!(key, "*{}{}", repeat.at_least_one, repeat.trailing),
        Expr::Counted(counted) => write!(key, "*{:?}", counted.count.to_string()),
        Expr::Block(block) => write!(key, "{:?}", block.to_string()),
        Expr::Span { text, .. } => write!(key, "@{text}"),
        Expr::Missing(_) | Expr::Held(_) | Expr::Present(_) | Expr::Absent(_) => {
            return None;
        }
    }
    .ok()?;
    for choice in expr.choices() {
        write!(key, "({}", choice.greedy.is_some()).ok()?;
        for alt in &choice.alts {
            write!(key, "|{:?}{:?}", alt.error, code(alt.guard.as_ref())).ok()?;
            for item in &alt.items {
                write!(key, "{:?}", pattern(item)).ok()?;
                write_key(key, &item.expr)?;
            }
        }
        key.push(')');
    }
    Some(())
}
