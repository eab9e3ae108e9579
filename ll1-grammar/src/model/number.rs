//! Gives each choice and loop of a model the id of its nonterminal.

use super::{Choice, Expr, Model, NonterminalId, Repeat};
use crate::iter::IteratorExt;

impl Model {
    /// Numbers the choices: each rule has its own id, and what is inside the rules follows in order.
    /// Whatever makes or changes a model ends with this.
    pub fn number_choices(&mut self) {
        let mut next = self.rules.len();
        for (id, rule) in self.rules.iter_mut().enumerate() {
            rule.start.id = id;
            for state in &mut rule.states {
                state.next.id = fresh(&mut next);
            }
            number_inside(&mut rule.start, &mut next);
            for state in &mut rule.states {
                number_inside(&mut state.next, &mut next);
            }
        }
    }
}

impl Repeat {
    /// The nonterminal for an element that must come. If only some elements must, as in `x+`, it
    /// is a nonterminal of its own, straight after that of [`choice`](Self::choice).
    pub fn required_id(&self) -> NonterminalId {
        let requires_some = self.at_least_one || self.separator.is_some() && !self.trailing;
        self.choice.id + usize::from(requires_some && !self.always_required())
    }
}

fn fresh(next: &mut NonterminalId) -> NonterminalId {
    *next += 1;
    *next - 1
}

fn number_inside(choice: &mut Choice, next: &mut NonterminalId) {
    for item in choice.alts.iter_mut().concat_map(|alt| &mut alt.items) {
        match &mut item.expr {
            Expr::Repeat(repeat) => number_repeat(repeat, next),
            Expr::Counted(counted) => {
                counted.id = *next;
                *next = counted.doublings().end;
                number(&mut counted.choice, next);
            }
            other => {
                for inner in other.choices_mut() {
                    number(inner, next);
                }
            }
        }
    }
}

fn number(choice: &mut Choice, next: &mut NonterminalId) {
    choice.id = fresh(next);
    number_inside(choice, next);
}

fn number_repeat(repeat: &mut Repeat, next: &mut NonterminalId) {
    repeat.choice.id = *next;
    *next = repeat.required_id() + 1;
    repeat.id = if repeat.at_least_one { repeat.required_id() } else { repeat.choice.id };
    if let Some(separator) = &mut repeat.separator {
        number(separator, next);
    }
    number_inside(&mut repeat.choice, next);
}
