//! Writes tail calls as jumps, so that flat input needs no stack.
//!
//! A rule that ends in itself is a loop. If something is left to do after the call, the variables
//! go on a stack of `__pending` calls, and a second loop finishes those, innermost first. Rules that
//! end in one another each return the rule to run next. Where variables cannot be moved, the function
//! is written again with [heap frames](super::heap).

use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::model::Expr;
use ll1_grammar::syntax::Param;
use proc_macro2::TokenStream;

use super::body::Body;
use super::items::some;
use super::live::Variable;
use super::writer::{After, Ending, Scope, Want, Writer};
use crate::blocks::needs_span;
use crate::context::{local, number};
use crate::signature::pattern;

/// Statements for before and after a loop, so that the nodes which it opens end with it.
pub(super) fn around_open_nodes(tree: bool) -> [TokenStream; 2] {
    if tree {
        [code!(let __open = __p.open_count();), code!(__p.close_open(__open);)]
    } else {
        Default::default()
    }
}

impl<'a> Writer<'a> {
    pub(super) fn is_tail_call(&self, scope: &Scope<'a>, index: usize) -> bool {
        !self.type_only && self.cx.plan.tail_at(scope.id, index).is_some()
    }

    /// The grammar's arguments that a block can change for the rest of one call alone.
    pub(super) fn copied_arguments(&self) -> impl Iterator<Item = &'a Param> + use<'a> {
        self.cx.header.params.iter().filter(|it| it.mutable && !it.ty.is_mutable_reference())
    }

    /// The body of a rule in a cycle of tail calls, which gives the rule to run next.
    pub(super) fn cycle_member(&mut self) -> Body {
        let body = self.open_node().then(self.once(Ending::Value));
        if body.diverges { body } else { body.then(Body::of(code!(__ll1::Ok(__Next::Done)))) }
    }

    /// The body of a rule that ends in itself. Its arguments are in `__argument0` and so on.
    pub(super) fn tail_loop(&mut self, params: &[Param]) -> Body {
        let (want, [before, after]) = (self.want_of(self.rule), around_open_nodes(self.tree));
        let patterns = params.iter().map(pattern);
        let arguments = (0..params.len()).map(|index| local("argument", index));
        let turns = Body::of(self.in_loop("tail", |writer, label| {
            writer.tail_calls.label = Some(label);
            Body::statements(code!(#(let #patterns = #arguments;)*))
                .then(writer.open_node())
                .then(writer.once(Ending::Break(label)))
        }));
        let mut body = Body::statements(before);
        let continuations = std::mem::take(&mut self.tail_calls.continuations);
        if continuations.is_empty() && !want.is_value() {
            body = body.then(turns).then(Body::statements(after));
            return self.end(body, want, Ending::Ok);
        }

        let (ty, turns) = (self.value_type(self.rule), turns.expression());
        let ends = continuations.into_iter().map(Body::expression).collect_vec();
        let (calls, types): (Vec<_>, Vec<_>) =
            (0..ends.len()).map(|index| (local("Call", index), local("T", index))).unzip();
        let end = match &ends[..] {
            [] => {
                body.push(code!(let __result: #ty = #turns;));
                return body.then(Body::of(code!(__ll1::Ok(__result))));
            }
            [only] => only.clone(),
            _ => {
                body.push(code!(enum __Pending<#(#types),*> { #(#calls(#types)),* }));
                code!(match __saved { #(__Pending::#calls(__saved) => #ends,)* })
            }
        };
        body.push(code! {
            let mut __pending = __ll1::Stack::new();
            let mut __result: #ty = #turns;
            while let __ll1::Some(__saved) = __pending.pop() {
                __result = #end;
            }
        });
        body.then(Body::of(code!(__ll1::Ok(__result))))
    }

    fn open_node(&self) -> Body {
        Body::statements(self.rule_kind(self.rule).map_or(code!(), |kind| code!(__p.open(#kind);)))
    }

    /// Makes the call at `index`, in which the alternative ends, as a jump.
    pub(super) fn jump(&mut self, scope: &Scope<'a>, index: usize, ending: Ending) -> Body {
        let (tail, mut body) = (&self.cx.plan.tails[&scope.id], Body::default());
        let arguments = match &scope.alt.items[index].expr {
            Expr::Call(_, arguments) => arguments.as_ref(),
            _ => None,
        };
        let saved = if self.tree { Some(Vec::new()) } else { self.variables_to_save(arguments) };
        let waits = tail.waits && !self.tree;
        self.tail_calls.needs_heap |=
            saved.as_ref().is_none_or(|saved| !waits && !saved.is_empty());
        let Some(label) = self.tail_calls.label else {
            let next = self.cx.function("parse", tail.to);
            return Body::diverging(code!(return __ll1::Ok(__Next::#next)));
        };

        let arguments = self.arguments(scope, self.rule, arguments);
        let count = arguments.as_ref().map_or(0, |_| self.cx.model.rules[self.rule].params.len());
        if let Some(given) = arguments {
            let (names, tuple) = (given.names, given.tuple);
            body.push(code!(let (#names) = #tuple;));
        }
        if let Some(saved) = saved.filter(|_| waits) {
            body.push(self.save(&saved));
        }
        let targets = (0..count).map(|index| local("argument", index));
        let given = (0..count).map(|index| local("given", index));
        body.push(code!(#(#targets = #given;)*));
        self.tail_calls.group_type = self.type_of_outer_groups();
        if ending == Ending::Break(label) && self.is_innermost(label) {
            return body;
        }
        body.then(self.again(label)).without_value()
    }

    /// A statement that saves `variables`. It also writes the code that finishes the call with them.
    fn save(&mut self, variables: &[Variable<'_>]) -> TokenStream {
        // A tuple drops its first field first, and variables are dropped last to first.
        let mut fields: Vec<_> = variables.iter().rev().map(|it| it.name.clone()).collect_vec();
        let starts = self.path.iter().filter(|(scope, _)| needs_span(scope.alt));
        let mut starts: Vec<_> = starts.map(|(scope, _)| scope.start.clone()).collect_vec();
        starts.dedup();
        let restore = |level: usize| {
            let at_level = variables.iter().rev().enumerate().rev();
            let lets = at_level.filter(|(_, it)| it.level == level).map(|(field, variable)| {
                let (name, field) = (&variable.name, number(field));
                code!(#[allow(unused_mut, unused_variables)] let mut #name = __saved.#field;)
            });
            Body::statements(lets.collect_tokens())
        };
        let positions = (fields.len()..fields.len() + starts.len()).map(number);
        let outermost =
            Body::statements(code!(#(let #starts = __saved.#positions;)*)).then(restore(0));
        fields.push_all(starts.iter().cloned());

        let (path, catch) = (self.path.clone(), self.catch.take());
        let finish = |writer: &mut Self, ending: Ending| {
            let value = writer.continuation(&restore);
            writer.end(value, writer.want_of(writer.rule), ending)
        };
        let end = match self.fallback() {
            Some(fallback) => {
                let outcome = self.catching("finish", |writer| finish(writer, Ending::Ok));
                let fallback = fallback.expression();
                Body::statements(code!(let __outcome: __ll1::Step<_> = #outcome;)).then(Body::of(
                    code!(match __outcome {
                        __ll1::Ok(__value) => __value,
                        __ll1::Err(_) => { __p.survive()?; #fallback }
                    }),
                ))
            }
            None => finish(self, Ending::Value),
        };
        (self.path, self.catch) = (path, catch);

        let call = local("Call", self.tail_calls.continuations.len());
        self.tail_calls.continuations.push(outermost.then(end));
        let waiting = self.cx.plan.tails.values().filter(|it| it.from == self.rule && it.waits);
        if waiting.count() > 1 {
            return code!(__pending.push(__Pending::#call((#(#fields,)*))););
        }
        code!(__pending.push((#(#fields,)*));)
    }

    /// Code that takes the value of the call being written from `__result`, and finishes each
    /// alternative around it. `restore` declares the variables of one level. It uses up the path.
    fn continuation(&mut self, restore: &dyn Fn(usize) -> Body) -> Body {
        let mut value = Body::of(code!(__result));
        let mut is_call = true;
        while let Some((scope, index)) = self.path.last().cloned() {
            let want = self.want_at(&scope, index);
            if matches!(scope.alt.items[index].expr, Expr::Optional(_)) {
                value = some(value, want);
            }
            if std::mem::take(&mut is_call) && !want.is_value() {
                value = Body::of(code!(__ll1::discard(__result)));
            }
            let bound = restore(self.path.len()).then(self.bind(&scope, index, value));
            self.path.pop();
            let rest = self.items(&scope, index + 1, Ending::Value, &After::end_of_rule());
            value = bound.then(rest).scoped();
        }
        value
    }

    /// The type of the one item around the jump being written that has no type from outside.
    ///
    /// The other arms of its `match` may not give that type, as the `None` of `("," list)?` does not.
    /// Unless it follows from the rule's type, the call cannot be a jump.
    fn type_of_outer_groups(&mut self) -> Option<TokenStream> {
        let (mut ty, mut found) = (Some(self.value_type(self.rule)), None);
        for (inner, (scope, index)) in self.path.iter().rev().zip(self.path.iter().rev().skip(1)) {
            let (item, is_value) = (&scope.alt.items[*index], inner.0.alt.value == Some(inner.1));
            ty = ty.filter(|_| is_value).map(|ty| match item.expr {
                Expr::Optional(_) => code!(::core::option::Option<#ty>),
                _ => ty,
            });
            if matches!(self.want_at(scope, *index), Want::Any) && item.is_bound() {
                self.tail_calls.needs_heap |= ty.is_none() || found.is_some();
                found = ty.clone();
            }
        }
        found
    }

    /// The type to write on the binding at `index`, if the jump just written is inside its item.
    pub(super) fn type_of_tail_call(
        &mut self,
        scope: &Scope<'a>,
        index: usize,
    ) -> Option<TokenStream> {
        let item = &scope.alt.items[index];
        let is_last = scope.alt.items[index + 1..].iter().all(|it| it.expr.symbol().is_none());
        let mut holds_jump = false;
        for choice in item.expr.choices().filter(|_| is_last && item.is_bound()) {
            for (id, alt) in ll1_grammar::plan::alts(choice) {
                ll1_grammar::plan::walk(id, alt, &mut |id, _| {
                    holds_jump |= self.cx.plan.tails.contains_key(&id);
                });
            }
        }
        self.tail_calls.group_type.take_if(|_| holds_jump)
    }
}
