//! Writes calls of rules, and the parameters that every rule's function has.

use ll1_grammar::code::Code;
use ll1_grammar::model::RuleId;
use proc_macro2::{Delimiter, Group, Ident, TokenStream};

use super::body::Body;
use super::writer::{After, Scope, Want, Writer};
use crate::blocks::leaves_directly;
use crate::context::{Context, local, number};
use crate::signature::is;

/// The arguments of a call of a rule.
pub struct Call {
    pub depth: TokenStream,
    pub follow: TokenStream,
    pub level: u32,
    /// The rule's own arguments and the grammar's, each followed by a comma.
    pub own: TokenStream,
    pub shared: TokenStream,
}

impl Call {
    /// `parse_X(…)`, or the call of the function that runs its cycle of tail calls.
    pub fn to(&self, cx: &Context<'_>, rule: RuleId, tree: bool) -> TokenStream {
        match cx.plan.cycle_of[rule] {
            Some(cycle) => {
                let first = cx.function("parse", rule);
                self.of(cx, tree, &local("run_cycle", cycle), &code!(__Next::#first,))
            }
            None => {
                let has_level = cx.model.rules[rule].has_operators();
                let level = has_level.then(|| number(self.level as usize)).into_iter();
                self.of(cx, tree, &cx.function("parse", rule), &code!(#(#level,)*))
            }
        }
    }

    pub(super) fn of(
        &self,
        cx: &Context<'_>,
        tree: bool,
        function: &Ident,
        extra: &TokenStream,
    ) -> TokenStream {
        let Call { depth, follow, own, shared, .. } = self;
        let follow = cx.passes_follow(tree).then(|| code!(#follow,));
        code!(#function(__p, #depth, #follow #extra #own #shared))
    }
}

/// The parameters that every function starts with.
pub(super) fn common_params(cx: &Context<'_>, tree: bool) -> TokenStream {
    let run = cx.run_type(tree);
    let follow = cx.passes_follow(tree).then(|| code!(__follow: __Follow,));
    code!(__p: &mut #run, __depth: ::core::primitive::usize, #follow)
}

/// The arguments that the user wrote for a rule.
pub(super) struct Arguments {
    /// A tuple of them.
    pub tuple: TokenStream,
    /// A variable for each, followed by a comma.
    pub names: TokenStream,
}

impl<'a> Writer<'a> {
    /// Calls `rule`, which takes operators of this level and up.
    pub(super) fn call(
        &mut self,
        scope: &Scope<'a>,
        (rule, level): (RuleId, u32),
        arguments: Option<&Code>,
        (want, after): (Want, &After),
    ) -> Body {
        if self.type_only {
            let ty = self.value_type(rule);
            return self.use_value(Body::of(code!(__ll1::phantom::<#ty>())), want);
        }
        let (arguments, names) = (self.arguments(scope, rule, arguments), &self.cx.signature.names);
        let call = Call {
            depth: code!(__depth),
            follow: if self.cx.passes_follow(self.tree) { self.follow(after) } else { code!() },
            level,
            own: arguments.as_ref().map(|given| given.names.clone()).unwrap_or_default(),
            shared: code!(#(#names,)*),
        };
        let call = call.to(self.cx, rule, self.tree);
        self.call_with(code!(Self::#call), rule, arguments, want)
    }

    /// Makes `step`, a call of `rule`, with the variables of `arguments` in scope.
    pub(super) fn call_with(
        &mut self,
        step: TokenStream,
        rule: RuleId,
        arguments: Option<Arguments>,
        want: Want,
    ) -> Body {
        let has_value = self.want_of(rule).is_value();
        let mut value =
            if has_value || want.is_value() { self.check(step) } else { self.check_unit(step) };
        if let Some(Arguments { tuple, names }) = arguments {
            // Unlike `let`, `match` keeps the temporaries that the arguments borrow.
            let call = value.expression();
            value = Body::of(code!(match #tuple { (#names) => #call }));
            if !has_value && !want.is_value() {
                let call = value.expression();
                return Body::statements(code!(#call;));
            }
        }
        if has_value { self.use_value(value, want) } else { value }
    }

    /// `value`, or a statement that drops it if it is not wanted.
    pub(super) fn use_value(&mut self, value: Body, want: Want) -> Body {
        if want.is_value() { value } else { Body::statements(self.declare(&code!(_), value)) }
    }

    /// The arguments of a call of `rule`, unless it has none here.
    pub(super) fn arguments(
        &mut self,
        scope: &Scope<'a>,
        rule: RuleId,
        arguments: Option<&Code>,
    ) -> Option<Arguments> {
        let arguments = arguments.filter(|_| !self.tree)?;
        let params = &self.cx.model.rules[rule].params;
        let types = params.iter().map(|param| &param.ty.tokens);
        let names = (0..params.len()).map(|index| local("given", index));
        let (ty, names) = (code!((#(#types,)*)), code!(#(#names,)*));
        let mut tuple = arguments.tokens.clone();
        if tuple.clone().into_iter().last().is_some_and(|last| !is(&last, ',')) {
            tuple.extend(code!(,));
        }
        let mut tuple = Group::new(Delimiter::Parenthesis, tuple);
        tuple.set_span(self.cx.at(arguments.span));
        // A closure would end the life of a temporary that an argument borrows.
        let tuple = if leaves_directly(arguments) {
            let run = code!(let __value: #ty = #tuple;);
            let step = self.fallible(scope, None, arguments, &run);
            self.check(step).expression()
        } else {
            quote::quote_spanned!(tuple.span()=> ::core::convert::identity::<#ty>(#tuple))
        };
        Some(Arguments { tuple, names })
    }
}
