//! Writes an alternative: its items in order, their bindings, and its value.

use ll1_grammar::analysis::Sym;
use ll1_grammar::code::Ownership;
use ll1_grammar::model::{Alt, Binding, Expr, Item, Slot};
use ll1_grammar::plan::AltId;
use proc_macro2::{Ident, TokenStream};

use super::body::Body;
use super::slots::{positions_read, slot_before, slot_start, slot_value};
use super::writer::{After, Ending, Scope, Want, Writer};
use crate::blocks::needs_span;
use crate::context::local;

impl<'a> Writer<'a> {
    /// Parses `alt`, as a closure that is never inlined if the plan says so.
    pub(super) fn alt(
        &mut self,
        (id, alt): (AltId, &'a Alt),
        want: Want,
        ending: Ending,
        after: &After,
    ) -> Body {
        if !self.cx.inlining.outlined.contains(&id) || self.type_only {
            return self.alt_in_place((id, alt), want, ending, after);
        }
        let outer = self.catch.take();
        let body = self.alt_in_place((id, alt), want, Ending::Ok, after).contents();
        self.catch = outer;
        let follow = if self.cx.passes_follow(self.tree) { code!(__follow) } else { code!(()) };
        let step = code!(__p.call_outlined(__depth, #follow, |__p, __depth, #follow| { #body }));
        if ending == Ending::Ok {
            return Body::of(step);
        }
        let value = self.check(step);
        self.end(value, want, ending)
    }

    fn alt_in_place(
        &mut self,
        (id, alt): (AltId, &'a Alt),
        want: Want,
        ending: Ending,
        after: &After,
    ) -> Body {
        let start = alt.from.map_or_else(|| self.local("start"), slot_start);
        let scope = Scope { id, alt, want: self.want_in(alt, want), start };
        let (mut body, start) = (Body::default(), &scope.start);
        if self.cx.plan.nests.contains(&id) && !self.type_only {
            let depth = self.check(code!(__p.nest(__depth)));
            body.push(self.declare(&code!(__depth), depth));
        }
        if self.tree && alt.error.is_some() {
            // The machine reports it, and builds the tree.
            let fail = code!(__ll1::Step::<()>::Err(__ll1::Fail)?);
            body.append(Body::of(fail));
        } else {
            if alt.from.is_none() && !self.tree && needs_span(alt) {
                body.push(code!(let #start = __p.start();));
            }
            let has_own_frame = self.has_own_frame(&scope);
            if alt.error.is_none() && alt.then.is_none() && !has_own_frame {
                return body.then(self.items(&scope, 0, ending, after));
            }
            let start = self.local("error_start");
            body.push(alt.error.as_ref().map_or(code!(), |_| code!(let #start = __p.start();)));
            let mut items = if has_own_frame {
                self.items_in_closure(&scope, after)
            } else {
                self.items(&scope, 0, Ending::Value, after)
            };
            if let Some(message) = alt.error.as_ref().filter(|_| !self.type_only) {
                let report = code!(__p.report_production(#message, __p.span_from(#start)));
                let report = self.check_unit(report);
                items = self.before_value(items, scope.want, report);
            }
            body.append(items);
        }
        match alt.then.filter(|_| !self.type_only) {
            Some(state) => {
                let next = self.complete(alt, state, body);
                self.end(next, Want::Any, ending)
            }
            None => self.end(body, scope.want, ending),
        }
    }

    /// Whether an alternative of a large rule runs as a closure. A debug build shares no stack slots, so
    /// one frame would otherwise hold the variables of all the alternatives. The optimiser undoes it.
    fn has_own_frame(&self, scope: &Scope<'a>) -> bool {
        let mut calls_a_rule = false;
        scope.alt.walk(&mut |alt| {
            let is_call = |item: &Item| matches!(item.expr, Expr::Call(..) | Expr::Operand(..));
            calls_a_rule |= alt.items.iter().any(is_call);
        });
        // A closure cannot jump, and would drop a parameter that it may move too early.
        self.is_large
            && calls_a_rule
            && self.path.is_empty()
            && !self.type_only
            && matches!(scope.want, Want::ValueOf(_))
            && self.cx.model.rules[self.rule].params.is_empty()
            && !self.makes_tail_calls
    }

    /// Parses the items of an alternative in a closure, and gives its value.
    fn items_in_closure(&mut self, scope: &Scope<'a>, after: &After) -> Body {
        let outer = self.catch.take();
        let body = self.items(scope, 0, Ending::Ok, after).contents();
        self.catch = outer;
        let value = self.check(code!(__ll1::run(|| { #body })));
        Body::statements(self.declare(&code!(__value), value)).then(Body::of(code!(__value)))
    }

    /// Runs `body` to the end of its scope, then `more`, and gives the value of `body`.
    fn before_value(&mut self, body: Body, want: Want, more: Body) -> Body {
        if !want.is_value() {
            return body.scoped().then(more);
        }
        Body::statements(self.declare(&code!(__value), body))
            .then(more)
            .then(Body::of(code!(__value)))
    }

    /// Parses the items from `from` on, and hands over the alternative's value.
    pub(super) fn items(
        &mut self,
        scope: &Scope<'a>,
        from: usize,
        ending: Ending,
        outer: &After,
    ) -> Body {
        let (alt, mut body) = (scope.alt, Body::default());
        // A list is bound only after the tokens that close it, which spares a copy.
        let mut unbound = Body::default();
        let mut symbols = alt.items[..from].iter().filter(|it| it.expr.symbol().is_some()).count();
        for (index, item) in alt.items.iter().enumerate().skip(from) {
            symbols += usize::from(item.expr.symbol().is_some());
            let (want, after) =
                (self.want_at(scope, index), self.after(scope, symbols, &item.expr, outer));
            if want.is_value() || !matches!(item.expr, Expr::Token(_)) {
                body.append(std::mem::take(&mut unbound));
            }
            body.append(self.node_steps(scope.id, index));
            self.path.push((scope.clone(), index));
            let last = self.last_item(scope, index, ending, &after);
            let is_last = last.is_some();
            match (last, &item.expr) {
                (Some(last), _) => body.append(last),
                (None, Expr::Repeat(repeat))
                    if want.is_value() && !matches!(item.binding, Binding::Slot(_)) =>
                {
                    let (statements, list) = self.repeat(repeat, Want::Any, &after);
                    body.append(statements);
                    unbound = self.bind(scope, index, list);
                }
                (None, _) => {
                    let value = self.item(scope, index, want, &after);
                    body.append(self.bind(scope, index, value));
                }
            }
            self.path.pop();
            if is_last || body.diverges {
                return if scope.want.is_value() { body } else { body.without_value() };
            }
        }
        let body = body
            .then(unbound)
            .then(self.node_steps(scope.id, alt.items.len()))
            .then(self.value(scope));
        self.end(body, scope.want, ending)
    }

    /// Code for an item that hands over the alternative's value itself, or is a jump.
    fn last_item(
        &mut self,
        scope: &Scope<'a>,
        index: usize,
        ending: Ending,
        after: &After,
    ) -> Option<Body> {
        let (item, want) = (&scope.alt.items[index], scope.want);
        if self.is_tail_call(scope, index) && !self.tail_calls.on_heap {
            return Some(self.jump(scope, index, ending));
        }
        let gives_value = scope.alt.value == Some(index) || !want.is_value();
        let is_last =
            index + 1 == scope.alt.items.len() && self.node_steps(scope.id, index + 1).is_empty();
        if !is_last || !gives_value || self.is_kept(item) {
            return None;
        }
        match (&item.expr, ending) {
            // With no value, one `Ok(())` after the `match` serves all its arms.
            (_, Ending::Ok | Ending::Value) if !want.is_value() => None,
            (Expr::Group(choice), _) => Some(self.choice(choice, want, ending, after)),
            (Expr::Optional(choice), _) if !want.is_value() => {
                Some(self.optional(choice, want, ending, after))
            }
            _ if !want.is_value() || !self.has_type(&item.expr, want) => None,
            _ => {
                let value = self.item(scope, index, want, after);
                Some(match value.step() {
                    Some(step) if ending == Ending::Ok => Body::of(step.clone()),
                    _ => self.end(value, want, ending),
                })
            }
        }
    }

    /// Whether a variable keeps the item's value.
    fn is_kept(&self, item: &Item) -> bool {
        matches!(item.binding, Binding::Slot(_)) || item.is_bound() && !self.tree
    }

    /// Whether the code for `expr` is sure to give the wanted type, or to report where it does not.
    fn has_type(&self, expr: &Expr, want: Want) -> bool {
        match (expr, want) {
            (Expr::Call(callee, _), Want::ValueOf(rule)) => {
                self.value_type(*callee).to_string() == self.value_type(rule).to_string()
            }
            (Expr::Block(_) | Expr::Group(_), _) => true,
            (Expr::Repeat(_) | Expr::Counted(_), _) => false,
            (_, want) => matches!(want, Want::Any),
        }
    }

    /// Statements that put an item's value where it belongs.
    pub(super) fn bind(&mut self, scope: &Scope<'a>, index: usize, mut value: Body) -> Body {
        let (item, mut code) = (&scope.alt.items[index], Body::default());
        let group_type = self.type_of_tail_call(scope, index);
        if let (&Binding::Slot(slot), false) = (&item.binding, self.tree) {
            let (start, before) = positions_read(&self.cx.model.rules[self.rule], slot);
            let (start, before) =
                (start.then(|| slot_start(slot)), before.then(|| slot_before(slot)));
            code.push(start.map_or(code!(), |start| code!(let #start = __p.start();)));
            code.push(before.map_or(code!(), |before| code!(let #before = __p.end();)));
        }
        if !self.want_at(scope, index).is_value() || value.diverges {
            return code.then(value);
        }
        let pattern = match &item.binding {
            &Binding::Slot(slot) => {
                if self.ownership(&item.expr) != Ownership::Copy {
                    self.owning_slots.insert(slot);
                }
                let name = slot_value(slot);
                code!(#name)
            }
            Binding::Pattern(pattern) if item.is_bound() => {
                // A pattern that takes only a part of a variable would leave the rest alive.
                if matches!(item.expr, Expr::Held(_)) && pattern.is_tuple() {
                    value = value.map(|value| code!(::core::convert::identity(#value)));
                }
                pattern.tokens.clone()
            }
            _ => {
                let name = local("item", self.path.len() - 1);
                code!(#name)
            }
        };
        if let Some(ty) = group_type {
            let value = value.expression();
            code.push(code!(let #pattern: #ty = #value;));
        } else {
            code.push(self.declare(&pattern, value));
        }
        code.then(self.note_destructors(item))
    }

    /// The alternative's value, once its items are bound. A wrong type is shown at the user's item.
    fn value(&mut self, scope: &Scope<'a>) -> Body {
        let alt = scope.alt;
        let (value, is_typed): (TokenStream, bool) = match alt.value {
            _ if !scope.want.is_value() => return Body::default(),
            None if alt.items.is_empty() => {
                (quote::quote_spanned!(self.cx.at(alt.span)=> ()), false)
            }
            None => return Body::of(self.cx.hole()),
            Some(index) => {
                let item = &alt.items[index];
                let name = match &item.binding {
                    Binding::Pattern(pattern) if item.is_bound() => pattern.bound_names().next(),
                    _ => Some(Ident::new(&self.local("item").to_string(), self.cx.at(item.span))),
                };
                (code!(#name), self.has_type(&item.expr, scope.want))
            }
        };
        match scope.want {
            Want::ValueOf(rule) if !is_typed => {
                let ty = self.value_type(rule);
                Body::statements(code!(let __value: #ty = #value;)).then(Body::of(code!(__value)))
            }
            _ => Body::of(value),
        }
    }

    /// Whether an alternative's value is built, if `want` says that of its choice.
    fn want_in(&self, alt: &Alt, want: Want) -> Want {
        if alt.then.is_some() { self.want_of(alt.rule) } else { want }
    }

    pub(super) fn want_at(&self, scope: &Scope<'a>, index: usize) -> Want {
        self.item_want(scope.alt, scope.want, index)
    }

    fn item_want(&self, alt: &Alt, want: Want, index: usize) -> Want {
        let item = &alt.items[index];
        match item.binding {
            Binding::Slot(slot) if self.reads(alt, want, slot, index + 1) => Want::Any,
            _ if alt.value == Some(index) && want.is_value() => want,
            _ if item.is_bound() && !self.tree => Want::Any,
            _ => Want::Nothing,
        }
    }

    /// Whether the items of `alt` from `from` on use the value in `slot`.
    fn reads(&self, alt: &Alt, want: Want, slot: Slot, from: usize) -> bool {
        alt.items.iter().enumerate().skip(from).any(|(index, item)| match &item.expr {
            _ if matches!(item.binding, Binding::Slot(_)) => false,
            Expr::Held(held) => *held == slot && self.item_want(alt, want, index).is_value(),
            Expr::Group(choice) => {
                let want = self.item_want(alt, want, index);
                let mut alts = choice.alts.iter();
                alts.any(|inner| self.reads(inner, self.want_in(inner, want), slot, 0))
            }
            _ => false,
        })
    }

    /// What can come after the first `symbols` symbols of an alternative, the last being `expr`.
    fn after(&self, scope: &Scope<'a>, symbols: usize, expr: &Expr, outer: &After) -> After {
        if self.cx.contextual && !self.type_only {
            return self.exactly_after(scope, symbols, outer);
        }
        if !self.cx.passes_follow(self.tree)
            || self.type_only
            || !matches!(expr.symbol(), Some(Sym::Nonterminal(_)))
        {
            return After::end_of_rule();
        }
        let analysis = self.cx.analysis;
        let production = &analysis.nonterminals[scope.id.0].productions[scope.id.1];
        let (mut tokens, nullable) = analysis.sets.first_of(&production.symbols[symbols..]);
        // An operator's last operand is followed by the rule's loop, which its production leaves out.
        let is_last_operand =
            symbols == production.symbols.len() && production.continues_from.is_some();
        if let (Expr::Operand(..), true) = (expr, is_last_operand) {
            tokens.add(&analysis.sets.first[self.cx.model.rules[self.rule].states[0].next.id]);
        }
        if nullable {
            tokens.add(&outer.tokens);
        }
        After { tokens, open: nullable && outer.open, ..After::default() }
    }
}
