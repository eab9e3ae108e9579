//! Writes the calls that run as jumps.
//!
//! What a rule does after calling itself becomes a closure, which captures just the bindings that it
//! needs. The closures wait in a vector for each call, and run when the innermost turn has ended.

use ll1_grammar::code::Code;
use ll1_grammar::model::Expr;
use ll1_grammar::syntax::Param;
use proc_macro2::TokenStream;

use super::items::some;
use super::sequence::Scope;
use super::{After, Call, Writer, common_params};
use crate::context::{Context, local, number};
use crate::kinds;

use crate::signature::pattern;

/// The function under which a ring's rules take turns. Each returns the id of the next.
pub(super) fn driver(cx: &Context<'_>, ring: usize, tree: bool) -> TokenStream {
    let (name, common, shared, names) = (
        local("take_turns", ring),
        common_params(cx, tree),
        &cx.signature.params,
        &cx.signature.names,
    );
    let call = Call {
        depth: code!(__depth),
        follow: code!(__follow),
        level: 0,
        own: code!(),
        shared: code!(#(#names,)*),
    };
    let turns = cx.plan.rings[ring].iter().map(|&rule| {
        let (id, call) = (number(rule), call.of(cx, tree, &cx.function("parse", rule), &code!()));
        code!(#id => Self::#call?,)
    });
    let [before, after] = open_nodes(tree);
    code! {
        fn #name(#common mut __next: usize, #shared) -> __ll1::Step<()> {
            #before
            loop {
                __next = match __next { #(#turns)* _ => break };
            }
            #after
            __ll1::Ok(())
        }
    }
}

/// Statements for before and after a loop, so that the nodes which it opens end with it.
fn open_nodes(tree: bool) -> [TokenStream; 2] {
    if tree {
        [code!(let __open = __p.open_count();), code!(__p.close_open(__open);)]
    } else {
        Default::default()
    }
}

impl<'a> Writer<'a> {
    /// The body of a function that takes turns, from the code that parses its rule `once`.
    pub(super) fn turn(&self, once: &TokenStream) -> TokenStream {
        let open = self.open_node();
        code!(#open #once; __ll1::Ok(usize::MAX))
    }

    /// The body of a function that ends in itself, from the code that parses its rule `once`.
    pub(super) fn looped(&self, params: &[Param], once: &TokenStream) -> TokenStream {
        let (ty, open, [before, after]) =
            (self.value_type(self.rule), self.open_node(), open_nodes(self.tree));
        let (patterns, arguments) =
            (params.iter().map(pattern), (0..params.len()).map(|index| local("argument", index)));
        let vectors: Vec<_> = (0..self.waiting).map(|index| local("waiting", index)).collect();
        let (names, numbers) = (&self.cx.signature.names, (0..self.waiting).map(number));
        let failed =
            self.fallback().map_or(self.fail(), |fallback| code!({ __p.survive()?; #fallback }));
        let resume = code! {
            __result = match __resume(__p, __result, #(#names),*) {
                __ll1::Ok(__value) => __value,
                __ll1::Err(_) => #failed,
            };
        };
        let (order, unwind) = match &vectors[..] {
            [] => Default::default(),
            [only] => (code!(), code!(while let __ll1::Some(__resume) = #only.pop() { #resume })),
            _ => (
                code!(let mut __order = __ll1::Vec::<::core::primitive::u32>::new();),
                code!(while let __ll1::Some(__call) = __order.pop() {
                    #(if __call == #numbers { if let __ll1::Some(__resume) = #vectors.pop() { #resume } })*
                }),
            ),
        };
        code! {
            #before
            #order
            #(let mut #vectors = __ll1::Vec::new();)*
            let mut __result: #ty = 'tail: loop {
                #(let #patterns = #arguments;)*
                #open
                break 'tail (#once);
            };
            #unwind
            #after
            __ll1::Ok(__result)
        }
    }

    fn open_node(&self) -> Option<TokenStream> {
        kinds::of_node(self.cx, self.rule)
            .filter(|_| self.tree)
            .map(number)
            .map(|kind| code!(__p.open(#kind);))
    }

    /// An expression that makes the call in which the alternative ends, as a jump. To the compiler it
    /// may give a value, so that what follows has its types and does not count as unreachable.
    pub(super) fn jump(&mut self, scope: &Scope<'a>, arguments: Option<&Code>) -> TokenStream {
        let tails = &self.cx.plan.tails;
        let tail = &tails[&scope.id];
        if self.cx.plan.ring_of[self.rule].is_some() {
            let next = number(tail.to);
            return code!(if true { return __ll1::Ok(#next); });
        }
        let (tuple, given) = self.arguments(scope, self.rule, arguments);
        let prepare = (!given.is_empty()).then(|| code!(let (#given) = #tuple;));
        let count = if given.is_empty() { 0 } else { self.cx.model.rules[self.rule].params.len() };
        let (targets, given) = (
            (0..count).map(|index| local("argument", index)),
            (0..count).map(|index| local("given", index)),
        );
        let wait = (tail.waits && !self.tree).then(|| {
            let (vector, call, resume) =
                (local("waiting", self.waiting), number(self.waiting), self.resumption());
            self.waiting += 1;
            let several =
                tails.values().filter(|other| other.from == self.rule && other.waits).count() > 1;
            let note = several.then(|| code!(__order.push(#call);));
            code!(#vector.push(#resume); #note)
        });
        let ty = self.value_type(self.rule);
        code!(if true { #prepare #wait #(#targets = #given;)* continue 'tail } else { __ll1::phantom::<#ty>() })
    }

    /// A closure that takes the value of the call being written, and finishes each alternative
    /// around it.
    fn resumption(&mut self) -> TokenStream {
        let (path, catch) = (std::mem::take(&mut self.path), self.catch.take());
        let mut value = code!(__result);
        for (scope, index) in path.iter().rev() {
            let want = self.want_at(scope, *index);
            if matches!(scope.alt.items[*index].expr, Expr::Optional(_)) {
                value = some(value, want);
            }
            let (bound, rest) = (
                self.bind(scope, *index, value),
                self.rest(scope, index + 1, &After::end_of_rule()),
            );
            value = code!({ #bound #rest });
        }
        (self.path, self.catch) = (path, catch);
        let (run, ty, shared) =
            (self.cx.run_type(false), self.value_type(self.rule), &self.cx.signature.params);
        code!(move |__p: &mut #run, __result: #ty, #shared| -> __ll1::Step<#ty> { __ll1::Ok(#value) })
    }
}
