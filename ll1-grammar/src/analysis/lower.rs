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

/// The nonterminals of `model`, each at the id of its choice.
pub fn lower(model: &Model) -> Vec<Nonterminal> {
    let mut lowering = Lowering { nonterminals: Vec::new(), rule: 0, states: Vec::new() };
    for (id, rule) in model.rules.iter().enumerate() {
        lowering.rule = id;
        lowering.states = rule.states.iter().map(|state| state.next.id).collect();
        lowering.choice(Role::Rule, &rule.start, None, false);
        for (index, state) in rule.states.iter().enumerate() {
            lowering.choice(Role::State(state.rule), &state.next, None, index == 0);
        }
    }
    let all = lowering.nonterminals.into_iter();
    all.map(|one| one.expect("the model's choices are numbered without gaps")).collect()
}

struct Lowering {
    nonterminals: Vec<Option<Nonterminal>>,
    rule: RuleId,
    /// The nonterminal of each state of that rule.
    states: Vec<NonterminalId>,
}

impl Lowering {
    fn add(&mut self, id: NonterminalId, nonterminal: Nonterminal) {
        if self.nonterminals.len() <= id {
            self.nonterminals.resize(id + 1, None);
        }
        self.nonterminals[id] = Some(nonterminal);
    }

    /// Adds the choice's nonterminal, with a production for each alternative followed by `then`.
    fn choice(&mut self, role: Role, choice: &Choice, then: Option<NonterminalId>, optional: bool) {
        let (rule, span, greedy) = (self.rule, choice.span, choice.greedy);
        let mut productions: Vec<Production> =
            choice.alts.iter().map(|alt| self.production(alt, then)).collect();
        let exit = optional.then_some(productions.len());
        productions.extend(optional.then(|| Production { span, rule, ..Production::default() }));
        self.add(choice.id, Nonterminal { role, rule, span, greedy, productions, exit });
    }

    fn production(&mut self, alt: &Alt, then: Option<NonterminalId>) -> Production {
        let mut symbols: Vec<(Sym, Span)> = Vec::new();
        for item in &alt.items {
            match &item.expr {
                Expr::Group(choice) | Expr::Present(choice) => {
                    self.choice(Role::Group, choice, None, false)
                }
                Expr::Optional(choice) => self.choice(Role::Optional, choice, None, true),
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

    fn repeat(&mut self, repeat: &Repeat) {
        let (element, required) = (repeat.choice.id, repeat.required_id());
        let mut after = element;
        if let Some(separator) = &repeat.separator {
            let next = if repeat.trailing { element } else { required };
            self.choice(Role::Separator, separator, Some(next), true);
            after = separator.id;
        }
        let optional = !repeat.always_required();
        let role = if optional { Role::Loop } else { Role::Group };
        self.choice(role, &repeat.choice, Some(after), optional);
        if let Some(mut copy) =
            self.nonterminals[element].as_ref().filter(|_| required != element).cloned()
        {
            copy.productions.truncate(repeat.choice.alts.len());
            self.add(required, Nonterminal { role: Role::Required, exit: None, ..copy });
        }
    }
}
