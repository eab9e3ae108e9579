//! Left factoring: alternatives that begin alike become one, which parses what they share into
//! slots and only then chooses between them.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::hold;
use crate::code::Code;
use crate::diagnostic::Span;
use crate::limits;
use crate::model::{Alt, Binding, Choice, Expr, Item, LEFT, Model, Slot};
use crate::syntax::Fixity;

/// Factors every choice in which a `#[left_factor]` rule has alternatives.
pub fn factor(model: &mut Model, effective: &mut Vec<Span>) {
    let asks: Vec<Option<Span>> = model.rules.iter().map(|rule| rule.left_factor).collect();
    let mut factoring = Factoring { asks: &asks, slots: LEFT, effective };
    for rule in
        model.rules.iter_mut().filter(|rule| rule.left_factor.is_some() || rule.states.len() > 1)
    {
        factoring.choice(&mut rule.start, 0);
        rule.states.iter_mut().for_each(|state| factoring.choice(&mut state.next, 0));
    }
}

struct Factoring<'a> {
    /// For each rule, where it asks to be factored.
    asks: &'a [Option<Span>],
    /// The last slot given out.
    slots: Slot,
    effective: &'a mut Vec<Span>,
}

impl Factoring<'_> {
    fn choice(&mut self, choice: &mut Choice, depth: usize) {
        if depth > limits::NESTING {
            return;
        }
        let mut families: Vec<Vec<Alt>> = Vec::new();
        let mut by_start = BTreeMap::new();
        for alt in std::mem::take(&mut choice.alts) {
            let level =
                alt.gate().map(|operator| (operator.level, operator.fixity == Fixity::Nonassoc));
            let family = match Scan::default().next_item(&alt).filter(|_| alt.guard.is_none()) {
                Some((_, key)) => *by_start.entry((key, level)).or_insert(families.len()),
                None => families.len(),
            };
            families.resize_with(families.len().max(family + 1), Vec::new);
            families[family].push(alt);
        }
        for family in families {
            let asks: Vec<Span> = family.iter().filter_map(|alt| self.asks[alt.rule]).collect();
            if family.len() > 1 && !asks.is_empty() {
                self.effective.extend(asks);
                choice.alts.push(self.merge(family));
            } else {
                choice.alts.extend(family);
            }
        }
        for item in choice.alts.iter_mut().flat_map(|alt| &mut alt.items) {
            item.expr.choices_mut().for_each(|inner| self.choice(inner, depth + 1));
        }
    }

    /// One alternative that parses the family's longest common prefix, then a group of the rests.
    fn merge(&mut self, mut family: Vec<Alt>) -> Alt {
        let mut items = Vec::new();
        let mut scans = vec![Scan::default(); family.len()];
        while let Some(next) = scans
            .iter_mut()
            .zip(&family)
            .map(|(scan, alt)| scan.next_item(alt))
            .collect::<Option<Vec<_>>>()
        {
            if next.iter().any(|(_, key)| *key != next[0].1) {
                break;
            }
            self.slots += 1;
            let span = family[0].items[next[0].0].span;
            let mut shared: Vec<Expr> = family
                .iter_mut()
                .zip(&next)
                .map(|(alt, next)| hold(alt, next.0, self.slots))
                .collect();
            items.push(Item {
                expr: shared.swap_remove(0),
                binding: Binding::Slot(self.slots),
                span,
            });
        }
        let (span, rule, operator) = (family[0].span, family[0].rule, family[0].gate());
        let rests = Choice { id: 0, alts: family, span, greedy: None };
        items.push(Item { expr: Expr::Group(rests), binding: Binding::None, span });
        Alt { value: Some(items.len() - 1), items, span, rule, operator, ..Alt::default() }
    }
}

/// What an alternative has in front of its first item that is still to be parsed.
#[derive(Clone, Default)]
struct Scan {
    index: usize,
    after_block: bool,
    names: Vec<String>,
}

impl Scan {
    /// The index of that item and a text that only its equals share, if it can be parsed before what
    /// stands in front of it has run.
    fn next_item(&mut self, alt: &Alt) -> Option<(usize, String)> {
        while let Some(item) = alt.items.get(self.index).filter(|item| item.expr.symbol().is_none())
        {
            self.after_block |= matches!(item.expr, Expr::Block(_));
            if let Binding::Pattern(pattern) = &item.binding {
                self.names.extend(pattern.bound_names().map(|name| name.to_string()));
            }
            self.index += 1;
        }
        let expr = &alt.items.get(self.index)?.expr;
        // A block may wait for a token, which runs no code, but not for a rule.
        if self.after_block && !matches!(expr, Expr::Token(_)) {
            return None;
        }
        let mut key = Key { text: String::new(), unbound: &self.names };
        key.expr(expr)?;
        Some((self.index, key.text))
    }
}

struct Key<'a> {
    text: String,
    /// The bindings that do not exist yet while the prefix is parsed.
    unbound: &'a [String],
}

impl Key<'_> {
    fn expr(&mut self, expr: &Expr) -> Option<()> {
        let text = &mut self.text;
        match expr {
            Expr::Token(token) => write!(text, "t{token}").ok()?,
            Expr::Call(rule, arguments) => {
                write!(text, "r{rule}").ok()?;
                self.code(arguments.as_ref())?;
            }
            Expr::Group(_) => text.push('g'),
            Expr::Optional(_) => text.push('?'),
            Expr::Repeat(repeat) => {
                write!(text, "*{}{}", repeat.at_least_one, repeat.trailing).ok()?
            }
            Expr::Block(code) => self.code(Some(code))?,
            Expr::Span { text: whole, .. } => write!(text, "@{whole}").ok()?,
            Expr::Missing(_)
            | Expr::Held(_)
            | Expr::Operand(..)
            | Expr::Present(_)
            | Expr::Absent(_) => return None,
        }
        for choice in expr.choices() {
            write!(self.text, "({}", choice.greedy.is_some()).ok()?;
            for alt in &choice.alts {
                write!(self.text, "|{:?}", alt.error).ok()?;
                self.code(alt.guard.as_ref())?;
                for item in &alt.items {
                    if let Binding::Pattern(pattern) = &item.binding {
                        write!(self.text, "{pattern}:").ok()?;
                    }
                    self.expr(&item.expr)?;
                }
            }
            self.text.push(')');
        }
        Some(())
    }

    fn code(&mut self, code: Option<&Code>) -> Option<()> {
        match code {
            Some(code) if self.unbound.iter().any(|name| code.mentions(name)) => None,
            Some(code) => write!(self.text, "{:?}", code.to_string()).ok(),
            None => Some(()),
        }
    }
}
