//! Writes the loop that stands for a rule's left recursion and operators.
//!
//! `__left` holds the value so far, in a variant of `__Left` for each rule that it can be one of.

use ll1_grammar::model::{Alt, LEFT};
use proc_macro2::{Ident, Span, TokenStream};

use super::decide::Exit;
use super::{After, Want, Writer};
use crate::context::{local, number};
use crate::kinds;
use ll1_grammar::plan::{alts, barred_level, bars};

fn variant(state: usize) -> Ident {
    Ident::new(&format!("State{state}"), Span::mixed_site())
}

impl<'a> Writer<'a> {
    pub(super) fn climb(&mut self) -> TokenStream {
        let (rule, after) = (&self.cx.model.rules[self.rule], After::end_of_rule());
        let (slot, start, before) =
            (local("slot", LEFT), local("slot_start", LEFT), local("slot_before", LEFT));
        let bars = bars(rule);
        let first = self.choice(&rule.start, Want::Any, &after);
        let mut states = Vec::new();
        for (index, state) in rule.states.iter().enumerate() {
            let arms = alts(&state.next).map(|(id, alt)| {
                let (gate, body) = (self.gate(alt, bars), self.alt(id, alt, Want::Any, &after));
                code!({ #gate #body })
            });
            let (arms, exit) = (
                arms.collect(),
                (index == 0).then(|| Exit { code: code!(break 'climb #slot), forbidden: None }),
            );
            states.push(self.decide(state.next.id, arms, exit, &after));
        }
        let variants: Vec<Ident> = (0..states.len()).map(variant).collect();
        let types = rule.states.iter().map(|state| self.value_type(state.rule));
        let mark = if self.tree {
            code!(let __mark = __p.mark();)
        } else {
            code!(let #start = __p.start(); let #before = #start;)
        };
        // With prefix operators alone, the loop can only end.
        let allow = rule
            .states
            .iter()
            .all(|state| state.next.alts.is_empty())
            .then(|| code!(#[allow(unreachable_code)]));
        let barred = bars.then(|| code!(let mut __barred = 0;));
        code!({
            enum __Left<#(#variants),*> { #(#variants(#variants)),* }
            #mark
            #barred
            let mut __left: __Left<#(#types),*> = #first;
            'climb: loop {
                #allow
                let () = __left = match __left { #(__Left::#variants(#slot) => #states,)* };
            }
        })
    }

    /// Statements that leave the loop, or fail, if the alternative's operator may not come here.
    fn gate(&self, alt: &Alt, bars: bool) -> TokenStream {
        let (slot, own) = (local("slot", LEFT), variant(0));
        let mut gate = TokenStream::new();
        if let Some(level) = alt.gate().map(|operator| number(operator.level as usize)) {
            gate.extend(code!(if #level < __level { break 'climb #slot; }));
        }
        let level = number(barred_level(alt));
        if barred_level(alt) > 0 {
            let stuck = self
                .stuck(code!(if __p.repair() { __left = __Left::#own(#slot); continue 'climb; }));
            gate.extend(code!(if __barred == #level #stuck));
        }
        gate.extend(bars.then(|| code!(__barred = #level;)));
        gate
    }

    /// An expression that runs `body`, the code of `alt`, and gives the next value of `__left`.
    pub(super) fn complete(&self, alt: &Alt, state: usize, body: &TokenStream) -> TokenStream {
        let (variant, kind) = (
            variant(state),
            kinds::of_node(self.cx, alt.rule).filter(|_| self.tree).map(number).into_iter(),
        );
        code!({
            let __value = #body;
            #(__p.close(__mark, #kind);)*
            __Left::#variant(__value)
        })
    }
}
