//! Writes the loop that stands for a rule's left recursion and operators.
//!
//! `__left` holds the value so far. If that can be one of several rules, `__state` holds it, in a
//! variant of `__Parsed` for each.

use ll1_grammar::code::Ownership;
use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::model::{Alt, LEFT, RuleId};
use ll1_grammar::plan::{alts, barred_level, bars};
use ll1_grammar::syntax::Param;
use proc_macro2::{Ident, TokenStream};

use super::body::Body;
use super::slots::{positions_read, slot_start, slot_value};
use super::writer::{After, Ending, Label, Want, Writer};
use crate::context::{local, number};

impl<'a> Writer<'a> {
    /// Parses a rule that has states, and gives its value.
    pub(super) fn climb(&mut self) -> Body {
        let (rule, after) = (&self.cx.model.rules[self.rule], After::end_of_rule());
        let (has_states, left) = (rule.states.len() > 1, slot_value(LEFT));
        let want = if has_states { Want::Any } else { self.want_of(self.rule) };
        let mut body = Body::default();
        if has_states {
            let variants = rule.states.iter().map(|state| self.variant(state.rule));
            let types: Vec<Ident> =
                (0..rule.states.len()).map(|index| local("T", index)).collect_vec();
            body.push(code! {
                #[allow(non_camel_case_types)]
                enum __Parsed<#(#types),*> { #(#variants(#types)),* }
            });
        }
        if self.tree {
            body.push(code!(let __mark = __p.mark();));
        } else if positions_read(rule, LEFT) != (false, false) {
            let start = slot_start(LEFT);
            body.push(code!(let #start = __p.start();));
        }
        if bars(rule) {
            body.push(code!(let mut __barred = 0;));
        }

        let first = self.choice(&rule.start, want, Ending::Value, &after);
        let first = Body::statements(self.params_of_turn(true)).then(first);
        // With prefix operators alone there is nothing to go on with.
        if !has_states && rule.states[0].next.alts.is_empty() {
            return body.then(first);
        }
        if has_states {
            let types = rule.states.iter().map(|state| self.value_type(state.rule));
            let first = first.expression();
            body.push(code!(let mut __state: __Parsed<#(#types),*> = #first;));
        } else if want.is_value() {
            let (ty, first) = (self.value_type(self.rule), first.expression());
            body.push(code!(let mut #left: #ty = #first;));
        } else {
            body.append(first.scoped());
        }
        body.then(Body::of(self.in_loop("climb", |writer, label| {
            let turn = Body::statements(writer.params_of_turn(false));
            if !has_states {
                let next = writer.state(0, want, label).scoped();
                return turn.then(if want.is_value() {
                    next.map(|it| code!(#left = #it))
                } else {
                    next
                });
            }
            let arms = rule.states.iter().enumerate().map(|(index, state)| {
                let (variant, next) =
                    (writer.variant(state.rule), writer.state(index, want, label));
                let next = next.expression();
                code!(__Parsed::#variant(#left) => #next,)
            });
            turn.then(Body::of(code!(__state = match __state { #(#arms)* })))
        })))
    }

    /// Goes on from a state by one alternative, or leaves the loop.
    fn state(&mut self, index: usize, want: Want, label: Label) -> Body {
        let (rule, after) = (&self.cx.model.rules[self.rule], After::end_of_rule());
        let (state, left) = (&rule.states[index], slot_value(LEFT));
        let ty = self.cx.model.rules[state.rule].ty.as_ref().filter(|_| !self.tree);
        if ty.is_some_and(|ty| ty.ownership() != Ownership::Copy) {
            self.owning_slots.insert(LEFT);
        } else {
            self.owning_slots.remove(&LEFT);
        }
        let value = if want.is_value() { code!(#left) } else { code!() };
        // An alternative may bind the `()` of a rule that has no value.
        let mut binds_unit = false;
        rule.walk(&mut |alt| {
            binds_unit |= alt.items.iter().any(|item| item.is_bound() && item.is_left_operand());
        });
        let unit = (binds_unit && !want.is_value() && !self.tree).then(|| code!(let #left = ();));
        Body::statements(code!(#unit)).then(self.decide(state.next.id, &after, |writer| {
            let mut arms: Vec<Body> = alts(&state.next)
                .map(|(id, alt)| {
                    let gate = writer.gate(alt, label, &value);
                    gate.then(writer.alt((id, alt), want, Ending::Value, &after))
                })
                .collect_vec();
            arms.push_all((index == 0).then(|| writer.leave(label, &value)));
            arms
        }))
    }

    /// Statements that leave the loop with `value`, or fail, if the operator of `alt` may not come here.
    fn gate(&mut self, alt: &Alt, label: Label, value: &TokenStream) -> Body {
        let (rule, mut gate) = (&self.cx.model.rules[self.rule], Body::default());
        if let Some(level) = alt.gate().map(|operator| number(operator.level as usize)) {
            let leave = self.leave(label, value).into_statements();
            gate.push(code!(if __level > #level { #leave }));
        }
        let level = number(barred_level(alt));
        if barred_level(alt) > 0 {
            let fail = if self.recovers() {
                let (own, again) = (self.variant(self.rule), self.again(label).into_statements());
                let keep =
                    (rule.states.len() > 1).then(|| code!(__state = __Parsed::#own(#value);));
                Body::statements(code!(if __p.repair() { #keep #again })).then(self.fail())
            } else {
                self.fail_with(&code!(__ll1::unexpected()))
            };
            let fail = fail.into_statements();
            gate.push(code!(if __barred == #level { #fail }));
        }
        gate.push(if bars(rule) { code!(__barred = #level;) } else { code!() });
        gate
    }

    /// Ends `body`, the code of `alt`, with the loop's next value.
    pub(super) fn complete(&mut self, alt: &Alt, state: usize, mut body: Body) -> Body {
        if let Some(kind) = self.alt_kind(alt) {
            body.push(code!(__p.close(__mark, #kind);));
        }
        let states = &self.cx.model.rules[self.rule].states;
        let has_value = self.want_of(alt.rule).is_value();
        if states.len() == 1 {
            return if has_value { body } else { body.without_value() };
        }
        let variant = self.variant(states[state].rule);
        if has_value {
            return body.map(|value| code!(__Parsed::#variant(#value)));
        }
        body.then(Body::of(code!(__Parsed::#variant(()))))
    }

    fn variant(&self, rule: RuleId) -> Ident {
        self.cx.function("one", rule)
    }

    /// The parameters that one turn of the loop gets a copy of, as each call would in the recursion.
    pub(super) fn copied_params(&self) -> impl Iterator<Item = &'a Param> + use<'a> {
        let (rule, loops) = (&self.cx.model.rules[self.rule], !self.tree);
        let own = rule.params.iter().filter(|param| param.ty.can_be_passed_again());
        let all = own.chain(&self.cx.header.params);
        all.filter(move |param| loops && param.mutable && !rule.states.is_empty())
    }

    /// Statements that give one turn of the loop its own parameters.
    ///
    /// In the recursion, a parameter that is moved ends with the innermost call, which is the `first` turn.
    fn params_of_turn(&self, first: bool) -> TokenStream {
        let rule = &self.cx.model.rules[self.rule];
        let copies = self.copied_params().map(|param| {
            let name = &param.name;
            let value =
                if param.ty.is_mutable_reference() { code!(&mut *#name) } else { code!(#name) };
            code!(#[allow(unused_mut, unused_variables)] let mut #name = #value;)
        });
        let used_later = |name: &str| {
            let mut later = rule.states.iter().concat_map(|state| &state.next.alts);
            later.any(|alt| alt.mentions(name)) || rule.fallback.iter().any(|it| it.mentions(name))
        };
        let moved = rule.params.iter().filter(|param| {
            let owns = first && !self.tree && param.ty.ownership() == Ownership::Unknown;
            owns && !param.mutable && !used_later(&param.name.to_string())
        });
        let moved = moved.map(|param| &param.name).collect_vec();
        code!(#(#copies)* #(#[allow(unused_variables, clippy::redundant_locals)] let #moved = #moved;)*)
    }
}
