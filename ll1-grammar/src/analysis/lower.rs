//! Turns a model into plain productions.
//!
//! | Item | Productions |
//! |---|---|
//! | `x?` | `O → x \| ε` |
//! | `x*` | `L → x L \| ε` |
//! | `x+` | `R → x L` |
//! | `x ** s` | `L → x S \| ε`, `S → s R \| ε`, `R → x S` |
//! | `x **? s` | `L → x S \| ε`, `S → s L \| ε` |
//! | `x*<2,3>` | `C → E E O`, `E → x`, `O → E \| ε` |
//! | `x*<2,9>`, `x*<2,>` | `C → E E L`, `E → x`, `L → E L \| ε` |
//! | `x*<{n}>` | `C → L`, `E → x`, `L → E L \| ε` |
//!
//! An alternative that leads to a state ends with that state's nonterminal. One that ends with an
//! operator's operand does not: the operand's own loop derives the same operators, and precedence
//! only shares them out between the two.

use super::levels::add_copies;
use super::{Nonterminal, NonterminalId, Production, Role, Sym};
use crate::diagnostic::Span;
use crate::iter::{IteratorExt, VecExt};
use crate::model::{Alt, Choice, Counted, Expr, Model, Repeat, RuleId};
use crate::syntax::Fixity;

/// The nonterminals of `model`, each at the id of its choice, then the copies that `#[level]` needs.
pub fn lower(model: &Model) -> Vec<Nonterminal> {
    let mut lowering = Lowering { model, nonterminals: Vec::new(), rule: 0, states: Vec::new() };
    for (id, rule) in model.rules.iter().enumerate() {
        lowering.rule = id;
        lowering.states = rule.states.iter().map(|state| state.next.id).collect_vec();
        lowering.choice(Role::Rule, &rule.start, None, false);
        for (index, state) in rule.states.iter().enumerate() {
            lowering.choice(Role::State(state.rule), &state.next, None, index == 0);
        }
    }
    let all = lowering.nonterminals.into_iter();
    let mut all =
        all.map(|one| one.expect("the model's choices are numbered without gaps")).collect_vec();
    add_copies(&mut all);
    all
}

struct Lowering<'a> {
    model: &'a Model,
    nonterminals: Vec<Option<Nonterminal>>,
    rule: RuleId,
    /// The nonterminal of each state of that rule.
    states: Vec<NonterminalId>,
}

impl Lowering<'_> {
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
            choice.alts.iter().map(|alt| self.production(alt, then)).collect_vec();
        let exit = optional.then_some(productions.len());
        productions.push_all(optional.then(|| Production { span, rule, ..Production::default() }));
        self.add(
            choice.id,
            Nonterminal { role, rule, span, greedy, productions, exit, copy_of: None },
        );
    }

    fn production(&mut self, alt: &Alt, then: Option<NonterminalId>) -> Production {
        let (mut symbols, mut levels) = (Vec::<(Sym, Span)>::new(), Vec::new());
        for item in &alt.items {
            match &item.expr {
                Expr::Group(choice) | Expr::Present(choice) => {
                    self.choice(Role::Group, choice, None, false)
                }
                Expr::Optional(choice) => self.choice(Role::Optional, choice, None, true),
                Expr::Repeat(repeat) => self.repeat(repeat),
                Expr::Counted(counted) => self.counted(counted),
                // Until it is rewritten, a rule has no loop from which to leave operators out.
                &Expr::Operand(rule, _, level) if !self.model.rules[rule].states.is_empty() => {
                    levels.push((symbols.len(), level))
                }
                _ => {}
            }
            symbols.push_all(item.expr.symbol().map(|symbol| (symbol, item.span)));
        }
        let has_operand =
            alt.then.is_some() && alt.operator.is_some_and(|one| one.fixity != Fixity::Postfix);
        let is_last = levels.last().is_some_and(|&(index, _)| {
            index + 1 == symbols.len() && symbols[index].0 == Sym::Nonterminal(self.rule)
        });
        let operand = if has_operand && is_last { levels.pop() } else { None };
        let state = alt.then.filter(|_| operand.is_none()).map(|state| self.states[state]);
        // Left factoring ends an alternative with a group, whose alternatives lead to the states.
        let leads_to_state =
            state.is_some() || symbols.last().is_some_and(|&(last, _)| self.continues(last));
        symbols.push_all(then.or(state).map(|id| (Sym::Nonterminal(id), alt.span)));
        let (symbols, spans) = symbols.into_iter().unzip();
        Production {
            symbols,
            spans,
            span: alt.span,
            rule: alt.rule,
            guard: alt.guard.as_ref().map(|guard| guard.span),
            gate: alt.gate().map_or(0, |operator| operator.level),
            levels,
            continues_from: operand.map(|(_, level)| level).or(leads_to_state.then_some(u32::MAX)),
        }
    }

    /// Whether `symbol` is a group that goes on with the operators of its rule.
    fn continues(&self, symbol: Sym) -> bool {
        let Sym::Nonterminal(id) = symbol else { return false };
        let group = self
            .nonterminals
            .get(id)
            .and_then(Option::as_ref)
            .filter(|one| one.role == Role::Group);
        group.is_some_and(|group| group.productions.iter().any(|one| one.continues_from.is_some()))
    }

    fn counted(&mut self, counted: &Counted) {
        let Choice { id: element, span, greedy, .. } = counted.choice;
        self.choice(Role::Group, &counted.choice, None, false);
        let rule = self.rule;
        let mut add = |id, role, bodies: &[&[NonterminalId]]| {
            let production = |body: &&[NonterminalId]| Production {
                symbols: body.iter().map(|&id| Sym::Nonterminal(id)).collect_vec(),
                spans: vec![span; body.len()],
                span,
                rule,
                ..Production::default()
            };
            let (productions, exit) =
                (bodies.iter().map(production).collect_vec(), bodies.get(1).map(|_| 1));
            self.add(
                id,
                Nonterminal { role, rule, span, greedy, productions, exit, copy_of: None },
            );
        };
        let (due, optional) = counted.due_and_optional();
        let powers: Vec<NonterminalId> =
            [element].into_iter().chain(counted.doublings()).collect_vec();
        for pair in powers.windows(2) {
            add(pair[1], Role::Group, &[&[pair[0]; 2]]);
        }
        let mut whole: Vec<NonterminalId> = match powers.len() {
            1 => vec![element; due as usize],
            count => {
                (0..count).filter(|bit| due >> bit & 1 == 1).map(|bit| powers[bit]).collect_vec()
            }
        };
        match counted.more() {
            Some(more) if optional == Some(1) => add(more, Role::Optional, &[&[element], &[]]),
            Some(more) => add(more, Role::Loop, &[&[element, more], &[]]),
            None => {}
        }
        whole.push_all(counted.more());
        add(counted.id, Role::Group, &[&whole]);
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
