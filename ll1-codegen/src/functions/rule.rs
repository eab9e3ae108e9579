//! Writes the function of one rule, and that which runs a cycle of tail calls.

use ll1_grammar::iter::IteratorExt;
use ll1_grammar::model::RuleId;
use ll1_grammar::syntax::Param;
use proc_macro2::TokenStream;

use super::body::Body;
use super::call::{Call, common_params};
use super::tail::around_open_nodes;
use super::writer::{After, Ending, Writer};
use crate::context::{Context, lints, local};
use crate::signature::pattern;

/// The function of a rule that is in no cycle of tail calls.
pub(super) fn function(cx: &Context<'_>, id: RuleId, tree: bool) -> TokenStream {
    let (rule, mut writer) = (&cx.model.rules[id], Writer::new(cx, id, tree));
    let params: &[Param] = if tree { &[] } else { &rule.params };
    let types = params.iter().map(|param| &param.ty.tokens);
    let mut attributes = attributes(cx, &[id], tree);
    let (own, body) = if writer.makes_tail_calls {
        let mut body = writer.tail_loop(params);
        let mut mutable = Some(code!(mut));
        if writer.tail_calls.needs_heap {
            (body, mutable) = (Writer::new(cx, id, tree).heap_frames(&[id], params), None);
        }
        if !tree && !only_tokens_bound(cx, &[id]) {
            attributes.extend(saved_variable_lints());
        }
        let names = (0..params.len()).map(|index| local("argument", index));
        (code!(#(#mutable #names: #types,)*), body)
    } else {
        let copied: Vec<&Param> = writer.copied_params().collect_vec();
        let patterns = params.iter().map(|param| {
            let (name, is_copied) = (&param.name, copied.iter().any(|it| it.name == param.name));
            if is_copied { code!(#name) } else { pattern(param) }
        });
        (code!(#(#patterns: #types,)*), writer.plain())
    };
    let (name, common, shared) =
        (cx.function("parse", id), common_params(cx, tree), &cx.signature.params);
    let level = rule.has_operators().then(|| code!(__level: ::core::primitive::usize,));
    let (ty, body) = (writer.value_type(id), body.contents());
    code! {
        #attributes
        fn #name(#common #level #own #shared) -> __ll1::Step<#ty> { #body }
    }
}

/// The functions of the rules in a cycle of tail calls, and the one that runs them in turn.
pub(super) fn cycle(cx: &Context<'_>, index: usize, tree: bool) -> TokenStream {
    let (rules, name) = (&cx.plan.cycles[index], local("run_cycle", index));
    let (common, shared, names) =
        (common_params(cx, tree), &cx.signature.params, &cx.signature.names);
    let mut members = TokenStream::new();
    for &rule in rules {
        let mut writer = Writer::new(cx, rule, tree);
        let (body, member) = (writer.cycle_member().contents(), cx.function("parse", rule));
        if writer.tail_calls.needs_heap {
            let (attributes, more) = (attributes(cx, rules, tree), saved_variable_lints());
            let body = Writer::new(cx, rule, tree).heap_frames(rules, &[]).contents();
            return code! {
                #attributes #more
                fn #name(#common __next: __Next, #shared) -> __ll1::Step<()> { #body }
            };
        }
        let attributes = attributes(cx, &[rule], tree);
        members.extend(code! {
            #attributes
            fn #member(#common #shared) -> __ll1::Step<__Next> { #body }
        });
    }
    let (depth, follow) = (code!(__depth), code!(__follow));
    let call = Call { depth, follow, level: 0, own: code!(), shared: code!(#(#names,)*) };
    let turns = rules.iter().map(|&rule| {
        let member = cx.function("parse", rule);
        let call = call.of(cx, tree, &member, &code!());
        code!(__Next::#member => Self::#call?,)
    });
    let [before, after] = around_open_nodes(tree);
    code! {
        #members

        /// Runs rules that end in one another, so that their calls need no stack.
        fn #name(#common mut __next: __Next, #shared) -> __ll1::Step<()> {
            #before
            loop {
                __next = match __next { #(#turns)* _ => break };
            }
            #after
            __ll1::Ok(())
        }
    }
}

/// The doc comment, the user's lint attributes and the hint to inline, for the function of `rules`.
fn attributes(cx: &Context<'_>, rules: &[RuleId], tree: bool) -> TokenStream {
    let docs = rules.iter().map(|&rule| cx.rule_doc(rule));
    let members = rules.iter().concat_map(|&rule| {
        let others = cx.model.rules[rule].states.iter().skip(1);
        std::iter::once(rule).chain(others.map(|state| state.rule))
    });
    let lints = members.filter(|_| !tree).concat_map(|member| lints(cx.attrs(member)));
    let hint = cx.inlining.inlined[rules[0]]
        .then(|| code!(#[cfg_attr(not(debug_assertions), inline(always))]));
    code!(#(#docs)* #(#lints)* #hint)
}

/// Whether the rules bind nothing that a tail call may have to save.
fn only_tokens_bound(cx: &Context<'_>, rules: &[RuleId]) -> bool {
    rules.iter().map(|&rule| &cx.model.rules[rule]).all(|rule| {
        let mut is_plain = rule.params.is_empty();
        rule.walk(&mut |alt| is_plain &= !alt.items.iter().any(|item| item.is_bound()));
        is_plain
    })
}

/// A saved variable is declared twice, and is used even if its name starts with `_`.
fn saved_variable_lints() -> TokenStream {
    code!(#[allow(unused_mut, clippy::used_underscore_binding, clippy::await_holding_refcell_ref, clippy::await_holding_lock)])
}

impl Writer<'_> {
    /// The body of a function that makes no tail call.
    fn plain(&mut self) -> Body {
        let has_states = !self.cx.model.rules[self.rule].states.is_empty();
        let Some(kind) = self.rule_kind(self.rule).filter(|_| !has_states) else {
            return self.once(Ending::Ok);
        };
        let (declare, close) = if self.sets_kind() {
            let declare = code!(#[allow(unused_assignments, unused_mut)] let mut __kind = #kind;);
            (declare, code!(__p.close_unless_inline(__mark, __kind);))
        } else {
            (code!(), code!(__p.close(__mark, #kind);))
        };
        Body::statements(code!(let __mark = __p.mark(); #declare))
            .then(self.once(Ending::Value))
            .then(Body::statements(close))
            .then(Body::of(code!(__ll1::Ok(()))))
    }

    /// Parses the rule once, with its fallback.
    pub(super) fn once(&mut self, ending: Ending) -> Body {
        let (rule, want) = (&self.cx.model.rules[self.rule], self.want_of(self.rule));
        let parse = |writer: &mut Self, ending: Ending| {
            if rule.states.is_empty() {
                return writer.choice(&rule.start, want, ending, &After::end_of_rule());
            }
            let body = writer.climb();
            writer.end(body, want, ending)
        };
        let Some(fallback) = self.fallback() else { return parse(self, ending) };
        let mut give_up = code!(__p.abandon(__element));
        if self.tail_calls.on_heap {
            // Once the tail call has returned, the machine has left this element too.
            give_up = code!((if __frame.has_resumed() { __p.survive() } else { #give_up }));
        }
        let parse = |writer: &mut Self| parse(writer, Ending::Ok);
        let body = self.element(parse, Body::of(code!(__value)), (give_up, fallback));
        self.end(body, want, ending)
    }

    /// The rule's value if recovery finds it broken.
    pub(super) fn fallback(&self) -> Option<Body> {
        let written =
            self.cx.model.rules[self.rule].fallback.as_ref().filter(|_| self.recovers())?;
        let (tokens, ty) = (&written.tokens, self.value_type(self.rule));
        let leaves = crate::blocks::leaves_directly(written);
        let value = if leaves { code!(__ll1::run(|| #tokens)) } else { tokens.clone() };
        Some(Body::statements(code!(let __value: #ty = #value;)).then(Body::of(code!(__value))))
    }
}
