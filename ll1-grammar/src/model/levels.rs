//! Applies `#[level(n)]` to a use of an operator rule.

use super::{Alt, Expr, Item, Model, RuleId};
use crate::diagnostic::{Diagnostic, Span};
use crate::iter::{IteratorExt, VecExt};
use crate::limits;
use crate::sorted::sort;
use crate::syntax::{self, AttrKind, Fixity, ItemKind};

/// Gives `level` to the call that `expr` is, makes optional or repeats. `item` is what was written,
/// and `declaration` finds that of a rule.
pub fn set_level<'g>(
    expr: &mut Expr,
    item: &syntax::Item,
    (level, span): (u32, Span),
    declaration: &dyn Fn(RuleId) -> &'g syntax::Rule,
) -> Result<(), Box<Diagnostic>> {
    let misplaced = || {
        let error = Diagnostic::error(span, "`#[level]` cannot stand here");
        Err(error
            .help("put it before the name of a rule that has operators, as in `#[level(3)] e`")
            .into())
    };
    match (&item.kind, &mut *expr) {
        (
            ItemKind::Optional(inner)
            | ItemKind::Repeat { item: inner, .. }
            | ItemKind::Counted(inner, _),
            expr,
        ) => {
            let element = expr.choices_mut().next().and_then(|choice| choice.alts.first_mut());
            match element.and_then(|alt| alt.items.first_mut()) {
                Some(element) => set_level(&mut element.expr, inner, (level, span), declaration),
                None => misplaced(),
            }
        }
        (ItemKind::Symbol(..), Expr::Missing(_)) => Ok(()),
        (ItemKind::Symbol(..), Expr::Call(rule, arguments)) => {
            let callee = declaration(*rule);
            let mut below: Vec<u32> = Vec::new();
            let mut has_operators = false;
            for attr in callee.alts.iter().concat_map(|alt| &alt.attrs) {
                if let AttrKind::Operator(_, other) = attr.kind {
                    has_operators = true;
                    below.push_all((other < level && !below.contains(&other)).then_some(other));
                }
            }
            if callee.broken.is_some() {
                return Ok(());
            } else if !has_operators {
                let message = format!(
                    "`#[level]` needs a rule with operators, and `{}` has none",
                    callee.name.text
                );
                let help = "levels are those of `#[left(n)]`, `#[right(n)]` and the other operator attributes";
                return Err(Diagnostic::error(span, message).help(help).into());
            }
            *expr = Expr::Operand(*rule, arguments.take(), below.len() as u32 + 1);
            Ok(())
        }
        _ => misplaced(),
    }
}

impl Model {
    /// Gives a copy of its rule to each use whose level is above that of a prefix operator.
    ///
    /// A prefix operator may open any operand, so a level that is only passed to the rule would not
    /// keep it out. The copy lacks all the looser operators, and is its own operand.
    ///
    /// # Errors
    ///
    /// Gives the span of the rule at which the copies pass [`limits::ITEMS`].
    pub fn copy_rules_for_levels(&mut self) -> Result<(), Span> {
        let (count, mut items) = (self.rules.len(), 0);
        // The rule and the level of each use that has been seen, and its copy if it has one.
        let mut uses: Vec<((RuleId, u32), Option<RuleId>)> = Vec::new();
        for id in 0..count {
            let mut found = Vec::new();
            self.rules[id].walk(&mut |alt| found.push_all(alt.items.iter().filter_map(level_of)));
            for (rule, level) in found {
                if uses.iter().any(|known| known.0 == (rule, level)) {
                    continue;
                }
                let kept = without_looser(&self.rules[rule].start.alts, level);
                items += kept.iter().flatten().map(Alt::size).sum::<usize>();
                if items > limits::ITEMS {
                    return Err(self.rules[rule].span);
                }
                uses.push(((rule, level), kept.map(|alts| self.add_copy(rule, alts))));
            }
        }
        if self.rules.len() == count {
            return Ok(());
        }
        for rule in &mut self.rules {
            for_each_alt(&mut rule.start.alts, &mut |alt| {
                for item in &mut alt.items {
                    let copy =
                        level_of(item).and_then(|own| uses.iter().find(|known| known.0 == own)?.1);
                    if let (Some(copy), Expr::Operand(rule, _, level)) = (copy, &mut item.expr) {
                        (*rule, *level) = (copy, 1);
                    }
                }
            });
        }
        self.number_choices();
        Ok(())
    }

    fn add_copy(&mut self, original: RuleId, mut alts: Vec<Alt>) -> RuleId {
        let id = self.rules.len();
        for_each_alt(&mut alts, &mut |alt| alt.rule = id);
        for alt in &mut alts {
            let has_last = alt.operator.is_some_and(|operator| operator.fixity != Fixity::Postfix);
            let mut symbols = alt.items.iter_mut().filter(|item| item.expr.symbol().is_some());
            for operand in
                [symbols.next(), symbols.next_back().filter(|_| has_last)].into_iter().flatten()
            {
                match &mut operand.expr {
                    Expr::Call(rule, _) if *rule == original => *rule = id,
                    _ => {}
                }
            }
        }
        let lowest =
            alts.iter().filter_map(|alt| alt.operator).map(|operator| operator.level).min();
        let mut copy = self.rules[original].clone();
        copy.name += &lowest.map_or("<no operator>".to_owned(), |level| format!("<level {level}>"));
        (copy.start.alts, copy.public, copy.copy_of) = (alts, false, Some(original));
        self.rules.push(copy);
        id
    }
}

/// The rule and the level of a use that has one.
fn level_of(item: &Item) -> Option<(RuleId, u32)> {
    if let Expr::Operand(rule, _, level) = item.expr { Some((rule, level)) } else { None }
}

/// `alts` without the operators that are looser than `level`, if a prefix operator is among those.
fn without_looser(alts: &[Alt], level: u32) -> Option<Vec<Alt>> {
    let mut levels: Vec<u32> =
        alts.iter().filter_map(|alt| alt.operator).map(|operator| operator.level).collect_vec();
    sort(&mut levels);
    levels.dedup();
    let lowest = levels.get(level as usize - 1);
    let looser = |alt: &Alt| {
        alt.operator.filter(|operator| lowest.is_none_or(|&lowest| operator.level < lowest))
    };
    let has_prefix =
        alts.iter().filter_map(looser).any(|operator| operator.fixity == Fixity::Prefix);
    has_prefix.then(|| alts.iter().filter(|alt| looser(alt).is_none()).cloned().collect_vec())
}

fn for_each_alt(alts: &mut [Alt], visit: &mut dyn FnMut(&mut Alt)) {
    for alt in alts {
        visit(alt);
        for choice in alt.items.iter_mut().concat_map(|item| item.expr.choices_mut()) {
            for_each_alt(&mut choice.alts, visit);
        }
    }
}
