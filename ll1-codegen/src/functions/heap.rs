//! Writes tail calls that keep their frames on the heap.
//!
//! After `x:item { list.push(x) } rest`, only the compiler knows whether `x` is still there to be
//! dropped. So the rule's body becomes an `async` block, whose variables live and end as in a
//! function, and the call suspends it while the runtime's `HeapCalls` runs the next. The parser and
//! the `&mut` arguments are handed down with each call and handed back with its result.

use ll1_grammar::code::{Code, Ownership};
use ll1_grammar::iter::IteratorExt;
use ll1_grammar::model::{Binding, Item, RuleId};
use ll1_grammar::syntax::Param;
use proc_macro2::{Ident, TokenStream};

use super::body::Body;
use super::call::Arguments;
use super::writer::{Ending, Scope, Want, Writer};
use crate::blocks::may_hold_temporary;
use crate::context::local;
use crate::signature::pattern;

impl<'a> Writer<'a> {
    /// The body of the function for `rules`, which end in one another. One rule alone has its
    /// arguments in `__argument0` and so on. Of several, `__next` says which comes first.
    pub(super) fn heap_frames(&mut self, rules: &[RuleId], params: &[Param]) -> Body {
        self.tail_calls.on_heap = true;
        let (ty, lent) = (self.value_type(self.rule), self.lent_arguments());
        let copied: Vec<&Ident> = self.copied_arguments().map(|param| &param.name).collect_vec();
        let (given, patterns) = if rules.len() > 1 {
            (code!(__next,), code!(__next,))
        } else {
            let given = (0..params.len()).map(|index| local("argument", index));
            let patterns = params.iter().map(pattern);
            (code!(#(#given,)*), code!(#(#patterns,)*))
        };
        let owned = params.iter().filter(|param| param.ty.ownership() == Ownership::Unknown);
        let owned = owned.map(|param| &param.name);
        let turns = self.in_loop("turn", |writer, label| {
            (writer.tail_calls.label, writer.catch) = (Some(label), Some(label));
            let mut turn = Body::statements(code! {
                let (#patterns) = __arguments;
                let mut __frame = __ll1::Frame::new();
                #(__frame.holds(&#owned);)*
            });
            if rules.len() == 1 {
                turn.append(writer.once(Ending::Ok));
            } else {
                let arms = rules.iter().map(|&rule| {
                    writer.rule = rule;
                    let (name, body) = (writer.cx.function("parse", rule), writer.once(Ending::Ok));
                    let body = body.expression();
                    code!(__Next::#name => #body,)
                });
                turn.append(Body::of(code!(match __next { #(#arms)* _ => __ll1::Ok(()) })));
            }
            writer.end(turn, Want::Any, Ending::Break(label))
        });
        let state = code!((__p, #(#lent,)*));
        Body::statements(code!(let __calls = &__ll1::HeapCalls::<_, _, #ty>::new();)).then(Body::of(
            code!(__calls.run(#state, ((#given), #(#copied,)*), move |__state, __given| async move {
                #[allow(unused_mut)]
                let (mut __p, #(mut #lent,)*) = __state;
                #[allow(unused_mut)]
                let (mut __arguments, #(mut #copied,)*) = __given;
                let __result: __ll1::Step<#ty> = #turns;
                (#state, __result)
            })),
        ))
    }

    /// The grammar's arguments that may be `&mut` references, which only one frame can have at a time.
    fn lent_arguments(&self) -> Vec<&'a Ident> {
        let may_be_unique = |param: &&Param| {
            param.ty.is_mutable_reference()
                || !param.mutable && param.ty.ownership() != Ownership::Copy
        };
        self.cx.header.params.iter().filter(may_be_unique).map(|param| &param.name).collect_vec()
    }

    /// Calls `rule` in a new frame, or in the present one if nothing in that has to last.
    pub(super) fn call_on_heap(
        &mut self,
        scope: &Scope<'a>,
        rule: RuleId,
        written: Option<&Code>,
        want: Want,
    ) -> Body {
        let arguments = self.arguments(scope, rule, written);
        let given = match &arguments {
            Some(Arguments { names, .. }) => code!((#names)),
            None if self.cx.plan.cycle_of[rule].is_some() => {
                let next = self.cx.function("parse", rule);
                code!((__Next::#next,))
            }
            None => code!(()),
        };
        let can_end =
            !self.cx.plan.tails[&scope.id].waits && !written.is_some_and(may_hold_temporary);
        let reuse: Option<TokenStream> = self.tail_calls.label.filter(|_| can_end).map(|label| {
            let again = self.again(label).into_statements();
            code!(if !__frame.needs_drop() { __arguments = #given; #again })
        });
        let (lent, copied) = (self.lent_arguments(), self.copied_arguments().map(|it| &it.name));
        let step = code!(({
            #reuse
            let (__state, __result) = __calls.call((__p, #(#lent,)*), (#given, #(#copied,)*)).await;
            (__p, #(#lent,)*) = __state;
            __frame.resume();
            __result
        }));
        self.call_with(step, rule, arguments, want)
    }

    /// Statements that note whether what `item` binds has a destructor, if frames are on the heap.
    pub(super) fn note_destructors(&self, item: &'a Item) -> Body {
        match &item.binding {
            Binding::Pattern(pattern)
                if self.tail_calls.on_heap && self.ownership(&item.expr) == Ownership::Unknown =>
            {
                let names = pattern.bound_names();
                Body::statements(code!(#(__frame.holds(&#names);)*))
            }
            _ => Body::default(),
        }
    }
}
