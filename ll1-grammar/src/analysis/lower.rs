//! Turns a model into plain productions.
//!
//! | Item | Productions |
//! |---|---|
//! | `x?` | `O → x \| ε` |
//! | `x*` | `L → x L \| ε` |
//! | `x+` | `R → x L` |
//! | `x ** s` | `L → x S \| ε`, `S → s R \| ε`, `R → x S` |
//! | `x **? s` | `L → x S \| ε`, `S → s L \| ε` |
//!
//! An alternative that leads to a state ends with that state's nonterminal. One that ends with an
//! operator's operand does not: the operand's own loop derives the same operators, and precedence
//! only shares them out between the two.

use super::{Nonterminal, NonterminalId, Production, Role, Sym};
use crate::diagnostic::Span;
use crate::model::{Alt, Choice, Expr, Model, Repeat, RuleId};

/// The nonterminals of `model`, whose choices get their ids.
pub fn lower(model: &mut Model) -> Vec<Nonterminal> {
    let mut lowering = Lowering { nonterminals: Vec::new(), rule: 0, states: Vec::new() };
    for (id, rule) in model.rules.iter_mut().enumerate() {
        lowering.rule = id;
        rule.start.id = lowering.reserve(Role::Rule, &rule.start);
    }
    for (id, rule) in model.rules.iter_mut().enumerate() {
        lowering.rule = id;
        for state in &mut rule.states {
            state.next.id = lowering.reserve(Role::State(state.rule), &state.next);
        }
        lowering.states = rule.states.iter().map(|state| state.next.id).collect();
        lowering.fill(&mut rule.start, None, false);
        for (index, state) in rule.states.iter_mut().enumerate() {
            lowering.fill(&mut state.next, None, index == 0);
        }
    }
    lowering.nonterminals
}

struct Lowering {
    nonterminals: Vec<Nonterminal>,
    rule: RuleId,
    /// The nonterminal of each state of that rule.
    states: Vec<NonterminalId>,
}

impl Lowering {
    fn reserve(&mut self, role: Role, choice: &Choice) -> NonterminalId {
        let (rule, span, greedy) = (self.rule, choice.span, choice.greedy);
        self.nonterminals.push(Nonterminal {
            role,
            rule,
            span,
            greedy,
            productions: Vec::new(),
            exit: None,
        });
        self.nonterminals.len() - 1
    }

    /// Gives the choice's nonterminal a production for each alternative, each followed by `then`.
    fn fill(&mut self, choice: &mut Choice, then: Option<NonterminalId>, optional: bool) {
        let mut productions: Vec<Production> =
            choice.alts.iter_mut().map(|alt| self.production(alt, then)).collect();
        let exit = optional.then_some(productions.len());
        if optional {
            productions.push(Production {
                span: choice.span,
                rule: self.rule,
                ..Production::default()
            });
        }
        (self.nonterminals[choice.id].productions, self.nonterminals[choice.id].exit) =
            (productions, exit);
    }

    fn production(&mut self, alt: &mut Alt, then: Option<NonterminalId>) -> Production {
        let mut symbols: Vec<(Sym, Span)> = Vec::new();
        for item in &mut alt.items {
            match &mut item.expr {
                Expr::Group(choice) | Expr::Present(choice) => self.choice(Role::Group, choice),
                Expr::Optional(choice) => self.choice(Role::Optional, choice),
                Expr::Repeat(repeat) => self.repeat(repeat),
                _ => {}
            }
            symbols.extend(item.expr.symbol().map(|symbol| (symbol, item.span)));
        }
        let has_operand = alt.items.iter().any(|item| matches!(item.expr, Expr::Operand(..)));
        let state = alt.then.filter(|_| !has_operand).map(|state| self.states[state]);
        symbols.extend(then.or(state).map(|id| (Sym::Nonterminal(id), alt.span)));
        let (symbols, spans) = symbols.into_iter().unzip();
        Production {
            symbols,
            spans,
            span: alt.span,
            rule: alt.rule,
            guard: alt.guard.as_ref().map(|guard| guard.span),
        }
    }

    fn choice(&mut self, role: Role, choice: &mut Choice) {
        choice.id = self.reserve(role, choice);
        self.fill(choice, None, role == Role::Optional);
    }

    fn repeat(&mut self, repeat: &mut Repeat) {
        let optional = !repeat.always_required();
        let element = self.reserve(if optional { Role::Loop } else { Role::Group }, &repeat.choice);
        let wants_twin = repeat.at_least_one || repeat.separator.is_some() && !repeat.trailing;
        let required = if optional && wants_twin {
            self.reserve(Role::Required, &repeat.choice)
        } else {
            element
        };
        let mut after = element;
        if let Some(separator) = &mut repeat.separator {
            after = self.reserve(Role::Separator, separator);
            separator.id = after;
            self.fill(separator, Some(if repeat.trailing { element } else { required }), true);
        }
        repeat.choice.id = element;
        self.fill(&mut repeat.choice, Some(after), optional);
        if required != element {
            self.nonterminals[required].productions =
                self.nonterminals[element].productions[..repeat.choice.alts.len()].to_vec();
        }
        repeat.id = if repeat.at_least_one { required } else { element };
    }
}
