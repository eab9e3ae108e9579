//! Writes one function for each rule.
//!
//! One writer serves both sets of functions: those that compute values, with or without recovery,
//! and those that build a tree. They are associated functions, so that their names cannot hide the
//! user's own, and all share the grammar's generics.
//!
//! In generated code `__p` is the run, `__depth` the levels of nesting left, `__follow` what can
//! come after the rule, and `__level` the lowest level of operator that it takes.

mod climb;
mod decide;
mod items;
mod sequence;
mod tail;

pub use decide::is_forced;
pub use items::needs_start;

use ll1_grammar::bits::TokenSet;
use ll1_grammar::model::RuleId;
use proc_macro2::TokenStream;

use crate::context::{Context, lints, local, number};
use crate::signature::{Generics, lifetime, pattern};
use crate::{kinds, outside};
use sequence::Scope;

/// The type that holds the functions that build trees, or else values.
pub fn owner(tree: bool) -> TokenStream {
    if tree { code!(__Trees) } else { code!(__Rules) }
}

/// That type and its functions.
pub fn functions(cx: &Context<'_>, tree: bool) -> TokenStream {
    let (owner, bounds) = (owner(tree), &cx.signature.bounds);
    let Generics { declared, used, marker } = cx.signature.generics(&[], &[]);
    let rules = cx.rules().map(|rule| Writer::new(cx, rule, tree).function());
    let drivers = (0..cx.plan.rings.len()).map(|ring| tail::driver(cx, ring, tree));
    let support = if tree {
        Some(decide::guard_function(cx))
    } else {
        cx.grammar.outside.as_ref().map(|lexer| outside::functions(cx, lexer))
    };
    code! {
        struct #owner #declared(#marker) where #bounds;

        #[allow(dead_code, clippy::too_many_arguments)]
        impl #declared #owner #used where #bounds {
            #(#rules)*
            #(#drivers)*
            #support
        }
    }
}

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
    /// `parse_X(…)`, or the call of its ring's driver.
    pub fn to(&self, cx: &Context<'_>, rule: RuleId, tree: bool) -> TokenStream {
        match cx.plan.ring_of[rule] {
            Some(ring) => {
                let first = number(rule);
                self.of(cx, tree, &local("take_turns", ring), &code!(#first,))
            }
            None => {
                let level = cx.model.rules[rule]
                    .has_operators()
                    .then(|| number(self.level as usize))
                    .into_iter();
                self.of(cx, tree, &cx.function("parse", rule), &code!(#(#level,)*))
            }
        }
    }

    fn of(
        &self,
        cx: &Context<'_>,
        tree: bool,
        function: &proc_macro2::Ident,
        extra: &TokenStream,
    ) -> TokenStream {
        let Call { depth, follow, own, shared, .. } = self;
        let follow = cx.passes_follow(tree).then(|| code!(#follow,));
        code!(#function(__p, #depth, #follow #extra #own #shared))
    }
}

/// `value` as a step that succeeded. The idle statement keeps clippy from seeing an `Ok(…?)`.
fn ok(value: &TokenStream) -> TokenStream {
    code!(__ll1::Ok({ let () = (); #value }))
}

/// The parameters that every function starts with.
fn common_params(cx: &Context<'_>, tree: bool) -> TokenStream {
    let (run, words) = (cx.run_type(tree), number(cx.word_count()));
    let follow = cx.passes_follow(tree).then(|| code!(__follow: __ll1::Follow<#words>,));
    code!(__p: &mut #run, __depth: usize, #follow)
}

/// What is to become of a value.
#[derive(Clone, Copy)]
enum Want {
    /// It is not built.
    Nothing,
    /// It is built, and its type inferred.
    Any,
    /// It is the value of this rule.
    ValueOf(RuleId),
}

impl Want {
    fn is_value(self) -> bool {
        !matches!(self, Want::Nothing)
    }
}

/// What can come after something inside a rule.
#[derive(Clone)]
struct After {
    tokens: TokenSet,
    /// Whether the rule can end there.
    open: bool,
}

impl After {
    fn end_of_rule() -> Self {
        After { tokens: TokenSet::default(), open: true }
    }
}

/// Writes one rule's function.
struct Writer<'a> {
    cx: &'a Context<'a>,
    rule: RuleId,
    tree: bool,
    /// The label of the innermost element, to which a failure breaks.
    catch: Option<TokenStream>,
    /// The alternatives around the item being written, each with its item on the way in.
    path: Vec<(Scope<'a>, usize)>,
    /// How many calls in this rule leave something waiting.
    waiting: usize,
    /// Whether the code only gives a type, and never runs.
    phantom: bool,
    /// The last number given to a label or variable.
    names: usize,
}

impl<'a> Writer<'a> {
    fn new(cx: &'a Context<'a>, rule: RuleId, tree: bool) -> Self {
        Writer {
            cx,
            rule,
            tree,
            catch: None,
            path: Vec::new(),
            waiting: 0,
            phantom: false,
            names: 0,
        }
    }

    fn function(mut self) -> TokenStream {
        let (cx, rule) = (self.cx, &self.cx.model.rules[self.rule]);
        let params = if self.tree { &[] } else { &rule.params[..] };
        let in_ring = cx.plan.ring_of[self.rule].is_some();
        let loops = !in_ring && cx.plan.tails.values().any(|tail| tail.from == self.rule);
        let (patterns, types) =
            (params.iter().map(pattern), params.iter().map(|param| &param.ty.tokens));
        let once = self.once();
        let (own, body, ty) = if loops {
            let names = (0..params.len()).map(|index| local("argument", index));
            (code!(#(mut #names: #types,)*), self.looped(params, &once), self.value_type(self.rule))
        } else if in_ring {
            (code!(), self.turn(&once), code!(usize))
        } else {
            let body = match kinds::of_node(cx, self.rule)
                .filter(|_| self.tree && rule.states.is_empty())
                .map(number)
            {
                Some(kind) => {
                    code!(let __mark = __p.mark(); #once; __p.close(__mark, #kind); __ll1::Ok(()))
                }
                None => ok(&once),
            };
            (code!(#(#patterns: #types,)*), body, self.value_type(self.rule))
        };
        let (name, common, shared) =
            (cx.function("parse", self.rule), common_params(cx, self.tree), &cx.signature.params);
        let level = rule.has_operators().then(|| code!(__level: usize,));
        let members =
            std::iter::once(self.rule).chain(rule.states.iter().skip(1).map(|state| state.rule));
        let lints = members.filter(|_| !self.tree).flat_map(|member| lints(cx.attrs(member)));
        let hint = cx.inlined[self.rule]
            .then(|| code!(#[cfg_attr(not(debug_assertions), inline(always))]));
        code! {
            #(#lints)*
            #hint
            fn #name(#common #level #own #shared) -> __ll1::Step<#ty> {
                #body
            }
        }
    }

    /// An expression that parses the rule once, with its fallback.
    fn once(&mut self) -> TokenStream {
        let rule = &self.cx.model.rules[self.rule];
        let parse = |writer: &mut Self| {
            if rule.states.is_empty() {
                writer.choice(&rule.start, writer.want_of(writer.rule), &After::end_of_rule())
            } else {
                writer.climb()
            }
        };
        match self.fallback() {
            Some(fallback) => self.element(parse, code!(__value), fallback),
            None => parse(self),
        }
    }

    fn fallback(&self) -> Option<TokenStream> {
        let (value, ty) =
            (&self.cx.model.rules[self.rule].fallback.as_ref()?.tokens, self.value_type(self.rule));
        self.recovers().then(|| code!({ let __value: #ty = #value; __value }))
    }

    /// Writes `body` as an element, which gives `whole` with its value in `__value`, or `broken`.
    fn element(
        &mut self,
        body: impl FnOnce(&mut Self) -> TokenStream,
        whole: TokenStream,
        broken: TokenStream,
    ) -> TokenStream {
        let label = self.label("element");
        let outer = self.catch.replace(label.clone());
        let body = ok(&body(self));
        self.catch = outer;
        let abandon = self.check(code!(__p.abandon(__element)));
        code!({
            let __element = __p.enter();
            let __outcome: __ll1::Step<_> = #label: { #body };
            match __outcome {
                __ll1::Ok(__value) => #whole,
                __ll1::Err(_) => { #abandon; #broken }
            }
        })
    }

    fn recovers(&self) -> bool {
        self.cx.resumes && !self.tree && !self.phantom
    }

    fn want_of(&self, rule: RuleId) -> Want {
        if self.tree || self.cx.model.rules[rule].ty.is_none() {
            Want::Nothing
        } else {
            Want::ValueOf(rule)
        }
    }

    fn value_type(&self, rule: RuleId) -> TokenStream {
        if self.tree { code!(()) } else { self.cx.value_type(rule) }
    }

    /// The value of a step, which fails if the step does.
    fn check(&self, step: TokenStream) -> TokenStream {
        if self.catch.is_none() {
            return code!(#step?);
        }
        let fail = self.fail();
        code!(match #step { __ll1::Ok(__value) => __value, __ll1::Err(_) => #fail })
    }

    fn fail(&self) -> TokenStream {
        match &self.catch {
            Some(label) => code!(break #label __ll1::Err(__ll1::Fail)),
            None => code!(return __ll1::Err(__ll1::Fail)),
        }
    }

    fn fresh(&mut self) -> usize {
        self.names += 1;
        self.names
    }

    fn label(&mut self, name: &str) -> TokenStream {
        lifetime(&format!("{name}{}", self.fresh()))
    }

    /// An expression for the tokens that can come in this input.
    fn follow(&self, after: &After) -> TokenStream {
        let words = self.cx.words(&after.tokens);
        match (after.open, after.tokens.is_empty()) {
            (true, true) => code!(__follow),
            (true, false) => code!(__follow.and(#words)),
            (false, _) => code!(__ll1::Follow(#words)),
        }
    }
}
