//! Works out exactly which tokens can come next, as contextual tokens need.
//!
//! A FIRST set counts every operator of a rule. Which of them can really come depends on the level
//! at which the rule was called, and on whether the last operator associates.

use ll1_grammar::analysis::{Role, Sym};
use ll1_grammar::iter::VecExt;
use ll1_grammar::plan::barred_level;
use ll1_grammar::sorted::Set;
use proc_macro2::TokenStream;

use super::writer::{After, Scope, Writer};
use crate::context::number;

impl Writer<'_> {
    /// The parser, once it has told the lexer what can come `after` the token that it takes next.
    pub(super) fn parser_before(&self, after: &After) -> TokenStream {
        let follow = self.cx.contextual.then(|| self.follow(after)).into_iter();
        code!(__p #(.followed_by(#follow))*)
    }

    /// What can come after the first `symbols` symbols of an alternative.
    pub(super) fn exactly_after(&self, scope: &Scope<'_>, symbols: usize, outer: &After) -> After {
        let (rule, alt) = (&self.cx.model.rules[self.rule], scope.alt);
        let production = &self.cx.analysis.nonterminals[scope.id.0].productions[scope.id.1];
        let mut rest = production.symbols[symbols..].to_vec();
        // The production of an operator leaves out the state that follows its operand.
        let state = alt.then.map(|state| Sym::Nonterminal(rule.states[state].next.id));
        rest.push_all(state.filter(|state| production.symbols.last() != Some(state)));

        let mut after = After::default();
        let outermost = self.path.first().map_or(alt, |(scope, _)| scope.alt);
        if self.add_first(&rest, barred_level(outermost), &mut after, &mut Set::new()) {
            after.tokens.add(&outer.tokens);
            after.barred.add(&outer.barred);
            for (&level, tokens) in &outer.operators {
                after.operators.get_or_default(level).add(tokens);
            }
            after.open = outer.open;
        }
        after
    }

    /// Adds what `symbols` can start with to `after`, and says whether they can match nothing.
    /// Operators of the level `barred` may not come.
    fn add_first(
        &self,
        symbols: &[Sym],
        barred: usize,
        after: &mut After,
        seen: &mut Set<usize>,
    ) -> bool {
        let (rule, analysis) = (&self.cx.model.rules[self.rule], self.cx.analysis);
        for &symbol in analysis.sets.leading(symbols) {
            let id = match symbol {
                Sym::Nonterminal(id)
                    if rule.has_operators()
                        && analysis.nonterminals[id].rule == self.rule
                        && analysis.nonterminals[id].role != Role::Rule =>
                {
                    id
                }
                _ => {
                    after.tokens.add(&analysis.sets.first_of(&[symbol]).0);
                    continue;
                }
            };
            let state = rule.states.iter().find(|state| state.next.id == id);
            let productions = analysis.nonterminals[id].productions.iter().enumerate();
            for (index, production) in
                productions.take(if seen.insert(id) { usize::MAX } else { 0 })
            {
                let Some(operator) = state.and_then(|it| it.next.alts.get(index)?.gate()) else {
                    self.add_first(&production.symbols, barred, after, seen);
                    continue;
                };
                let first = analysis.sets.first_of(&production.symbols).0;
                if operator.level as usize == barred {
                    after.barred.add(&first);
                } else {
                    after.operators.get_or_default(operator.level).add(&first);
                }
            }
        }
        symbols.iter().all(|&symbol| analysis.sets.is_nullable(symbol))
    }

    /// An expression for the tokens of `after`, some of which depend on operators.
    pub(super) fn follow_with_operators(&self, after: &After) -> TokenStream {
        let names = &self.cx.names;
        let (mut allowed, mut arms) = (after.tokens.clone(), Vec::new());
        let none = names.set(&allowed);
        for (&level, tokens) in after.operators.iter().rev() {
            allowed.add(tokens);
            arms.push((number(level as usize), names.set(&allowed)));
        }
        let arms = arms.iter().rev().map(|(level, set)| code!(if __level <= #level { #set } else));
        let own = if after.operators.is_empty() { none } else { code!(#(#arms)* { #none }) };
        if !after.open {
            return own;
        }
        let barred = Some(&after.barred).filter(|barred| !barred.is_empty());
        let barred = barred.map(|barred| names.set(barred)).into_iter();
        code!(__follow #(.without(#barred))* .and(#own))
    }
}
