//! Turns left recursion into a loop, by the left-corner transform.
//!
//! To parse a rule of a cycle, begin with an alternative of any rule in it that is not left
//! recursive. Then, having one of some rule, go on with an alternative that begins with that rule,
//! until the wanted rule is at hand and nothing continues it. Values are built from the left, as in
//! the grammar that was written.
//!
//! Each decision chooses among the user's own alternatives at the point where their text begins to
//! differ. So the result is LL(1) if substitution in any order gives an LL(1) grammar, and no order
//! has to be searched for.

use std::cell::Cell;

use super::{hold, starts_early};
use crate::analysis::{Analysis, Sym};
use crate::diagnostic::{Diagnostic, Span};
use crate::iter::{IteratorExt, VecExt};
use crate::limits;
use crate::model::{Alt, Choice, Expr, LEFT, Model, Rule, RuleId, State};
use crate::sorted::Set;

/// Gives a loop to each rule of every cycle whose rules all ask for one.
///
/// # Errors
///
/// Gives the span of the rule at which the copied items pass [`limits::ITEMS`].
pub fn eliminate(
    model: &mut Model,
    written: &Analysis,
    effective: &mut Vec<Span>,
    errors: &mut Vec<Diagnostic>,
) -> Result<(), Span> {
    let mut cycles = written.left_recursive_rules();
    let alone = (0..model.rules.len()).filter(|&id| is_operator_rule(&model.rules[id]));
    let recursive: Set<RuleId> = cycles.iter().flatten().copied().collect();
    let alone: Vec<RuleId> = alone.filter(|id| !recursive.contains(id)).collect_vec();
    let items = Cell::new(model.rules.iter().concat_map(Rule::alts).map(Alt::size).sum());
    effective.push_all(cycles.iter().flatten().filter_map(|&id| model.rules[id].left_recursive));
    // The rules of each loop, and how many of them, from the first, get a copy of it.
    let mut loops: Vec<(Vec<RuleId>, usize)> = Vec::new();
    for (id, cycle) in joiners(model, written, &cycles) {
        effective.push_all(model.rules[id].left_recursive);
        loops.push((std::iter::once(id).chain(cycle.iter().copied()).collect_vec(), 1));
    }
    cycles.push_all(alone.into_iter().map(|id| vec![id]));
    for cycle in cycles {
        // Operators get their loop in any case. What else is left recursive stays to be reported.
        let before = loops.len();
        loops.push_all(
            cycle.iter().filter(|&&id| is_operator_rule(&model.rules[id])).map(|&id| (vec![id], 1)),
        );
        if loops.len() == before && cycle.iter().all(|&id| model.rules[id].left_recursive.is_some())
        {
            loops.push((cycle.clone(), cycle.len()));
        }
    }
    for (rules, goals) in loops {
        let closed = Cycle { rules: &rules, written, items: &items }.close(model, &rules[..goals]);
        errors.push_all(closed.err().map(|error| *error));
        if items.get() > limits::ITEMS {
            return Err(model.rules[rules[0]].span);
        }
    }
    Ok(())
}

/// Each marked rule that is in no cycle but has several alternatives which begin with rules of one,
/// as a statement begins with a variable or a call. Only that cycle's loop can tell them apart.
fn joiners<'c>(
    model: &Model,
    written: &Analysis,
    cycles: &'c [Vec<RuleId>],
) -> Vec<(RuleId, &'c [RuleId])> {
    let asks = |id: RuleId| {
        model.rules[id].left_recursive.is_some() && !is_operator_rule(&model.rules[id])
    };
    let params = |id: RuleId| model.rules[id].params.iter().map(|param| &param.name);
    let outsiders = (0..model.rules.len())
        .filter(|&id| asks(id) && !cycles.iter().any(|cycle| cycle.contains(&id)));
    let joined = |id: RuleId| {
        let mut eliminated = cycles.iter().filter(|cycle| {
            cycle.iter().all(|&member| asks(member) && params(member).eq(params(id)))
        });
        eliminated.find(|rules| {
            let split = model.rules[id].alts().concat_map(|alt| {
                Cycle { rules, written, items: &Cell::new(0) }.expose(alt.clone(), &mut |_, _| {})
            });
            split.filter(|(began, _)| began.is_some()).count() > 1
        })
    };
    outsiders.filter_map(|id| Some((id, &joined(id)?[..]))).collect_vec()
}

fn is_operator_rule(rule: &Rule) -> bool {
    rule.alts().any(|alt| alt.operator.is_some())
}

struct Cycle<'a> {
    rules: &'a [RuleId],
    written: &'a Analysis,
    /// The items of the whole grammar, with the copies made so far.
    items: &'a Cell<usize>,
}

/// An alternative, and the rule of the cycle that it began with, now in [`LEFT`].
type Exposed = (Option<RuleId>, Alt);

impl Cycle<'_> {
    /// Gives each of `goals` its loop.
    fn close(&self, model: &mut Model, goals: &[RuleId]) -> Result<(), Box<Diagnostic>> {
        let first = &model.rules[self.rules[0]];
        if self.rules.len() > limits::CYCLE {
            let message =
                format!("this cycle of left recursion passes the limit of {} rules", limits::CYCLE);
            return Err(Diagnostic::error(first.span, message)
                .help("merge some of its rules")
                .into());
        }
        let params =
            first.params.iter().map(|param| param.name.to_string()).collect_vec().join(",");
        let (mut exposed, mut changed) = (Vec::new(), None);
        for rule in self.rules.iter().map(|&id| &model.rules[id]) {
            for alt in &rule.start.alts {
                if rule.left_recursive.is_some() || alt.operator.is_some() {
                    exposed.push_all(self.expose(alt.clone(), &mut |arguments, span| {
                        if arguments.replace(' ', "").trim_end_matches(',') != params {
                            changed = Some(span);
                        }
                    }));
                } else {
                    exposed.push((None, alt.clone()));
                }
            }
        }
        if !self.may_copy(exposed.iter().map(|(_, alt)| alt.size()).sum(), self.rules.len() - 1) {
            return Ok(());
        }
        let built: Vec<(Choice, Vec<State>)> =
            goals.iter().map(|&goal| self.build(model, goal, &exposed)).collect_vec();
        for (&goal, (start, states)) in goals.iter().zip(built) {
            (model.rules[goal].start, model.rules[goal].states) = (start, states);
        }
        changed.map_or(Ok(()), |span| {
            let error = Diagnostic::error(span, "a left-recursive use must pass the rule's parameters on unchanged");
            Err(error.help("it is parsed before the parser knows how often it is nested; use the value it returns").into())
        })
    }

    /// Counts more copies of `size` items, and says whether the grammar is still within its limit.
    fn may_copy(&self, size: usize, copies: usize) -> bool {
        self.items.set(self.items.get().saturating_add(size.saturating_mul(copies)));
        self.items.get() <= limits::ITEMS
    }

    /// The loop that parses `goal`.
    fn build(&self, model: &Model, goal: RuleId, exposed: &[Exposed]) -> (Choice, Vec<State>) {
        let order: Vec<RuleId> = std::iter::once(goal)
            .chain(self.rules.iter().copied().filter(|&id| id != goal))
            .collect_vec();
        let choice = |corner: Option<RuleId>| {
            let alts = exposed.iter().filter(|(began, _)| *began == corner);
            let alts = alts.map(|(_, alt)| Alt {
                then: order.iter().position(|&id| id == alt.rule),
                ..alt.clone()
            });
            Choice {
                id: 0,
                alts: alts.collect_vec(),
                span: model.rules[corner.unwrap_or(goal)].span,
                greedy: None,
            }
        };
        (
            choice(None),
            order.iter().map(|&rule| State { rule, next: choice(Some(rule)) }).collect_vec(),
        )
    }

    /// Splits `alt` by what it begins with. Groups and optional parts in front
    /// are opened up as needed. `held` sees the arguments and span of each left-recursive use.
    fn expose(&self, mut alt: Alt, held: &mut dyn FnMut(&str, Span)) -> Vec<Exposed> {
        let Some(index) = alt.items.iter().position(|item| !self.is_blank(&item.expr)) else {
            return vec![(None, alt)];
        };
        let (choice, optional) = match &alt.items[index].expr {
            Expr::Call(rule, arguments) if self.rules.contains(rule) => {
                held(
                    &arguments.as_ref().map(ToString::to_string).unwrap_or_default(),
                    alt.items[index].span,
                );
                let rule = *rule;
                hold(&mut alt, index, LEFT);
                return vec![(Some(rule), alt)];
            }
            Expr::Group(choice) => (choice.clone(), false),
            Expr::Optional(choice) => (choice.clone(), true),
            _ => return vec![(None, alt)],
        };
        let inner = choice.alts.iter().concat_map(|inner| self.expose(inner.clone(), held));
        let (recursive, plain): (Vec<Exposed>, Vec<Exposed>) =
            inner.partition(|(began, _)| began.is_some());
        let two_guards =
            alt.guard.is_some() && recursive.iter().any(|(_, inner)| inner.guard.is_some());
        if recursive.is_empty() || two_guards {
            return vec![(None, alt)];
        }
        let whole = std::mem::replace(&mut alt.items[index].expr, Expr::Held(LEFT));
        if !self.may_copy(alt.size(), recursive.len()) {
            alt.items[index].expr = whole;
            return vec![(None, alt)];
        }
        let with = |expr: Expr| {
            let mut copy = alt.clone();
            copy.items[index].expr = expr;
            copy
        };
        let narrowed =
            |alts: Vec<Alt>| Choice { id: 0, alts, span: choice.span, greedy: choice.greedy };
        let mut split = Vec::new();
        for (began, mut inner) in recursive {
            let guard = inner.guard.take();
            let mut copy =
                with(if optional { Expr::Present } else { Expr::Group }(narrowed(vec![inner])));
            copy.guard = copy.guard.or(guard);
            starts_early(&mut copy, index, LEFT);
            split.push((began, copy));
        }
        let plain = narrowed(plain.into_iter().map(|(_, inner)| inner).collect_vec());
        match (plain.alts.is_empty(), optional) {
            (true, true) => split.push((None, with(Expr::Absent(choice.clone())))),
            (true, false) => {}
            (false, true) => split.push((None, with(Expr::Optional(plain)))),
            (false, false) => split.push((None, with(Expr::Group(plain)))),
        }
        split
    }

    /// Whether `expr` never matches any text, and is no part of the cycle.
    fn is_blank(&self, expr: &Expr) -> bool {
        match expr.symbol() {
            None => true,
            Some(Sym::Token(_)) => false,
            Some(Sym::Nonterminal(id)) => {
                self.written.sets.nullable[id]
                    && self.written.sets.first[id].is_empty()
                    && !self.rules.contains(&id)
            }
        }
    }
}
