//! Writes the module `ast`: a typed view for each kind of node.

use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::syntax::{self, AttrKind};
use ll1_grammar::views::{Part, View};
use proc_macro2::{Ident, Span, TokenStream};

use crate::context::{Context, docs, identifier, number};
use crate::rule_text;

/// The module, under its private name.
pub fn module(cx: &Context<'_>) -> TokenStream {
    let input = cx.input_type();
    let views = cx.views.list.iter().filter(|_| cx.views.errors.is_empty()).map(|view| match &view
        .wrappers
    {
        Some(_) => choice(cx, view),
        None => wrapper(cx, view),
    });
    code! {
        /// Typed views of the nodes in this grammar's trees.
        ///
        /// A view is a node whose parts have names. It allocates nothing. A part is `None` if it is
        /// optional and absent, and also if the text is broken there.
        #[allow(dead_code, non_snake_case, clippy::all, clippy::pedantic, clippy::nursery)]
        pub mod __ast {
            use super::__ll1;

            type __Node<'tree, 'input> = __ll1::Node<'tree, 'input, super::__Kind, #input>;

            #(#views)*
        }
    }
}

/// The struct for one kind of node.
fn wrapper(cx: &Context<'_>, view: &View) -> TokenStream {
    let (name, docs, kinds) =
        (name(view), view_docs(cx, view), view.kinds.iter().copied().map(number));
    let parts = view.parts.iter().map(|part| method(cx, view, part));
    code! {
        #docs
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub struct #name<'tree, 'input>(__Node<'tree, 'input>);

        impl<'tree, 'input> #name<'tree, 'input> {
            /// The view of `node`, if it is of this kind.
            #[inline]
            pub fn cast(node: __Node<'tree, 'input>) -> ::core::option::Option<Self> {
                __ll1::has_kind(node, &[#(#kinds),*]).then_some(Self(node))
            }

            /// The node that this is a view of.
            #[inline]
            pub fn node(self) -> __Node<'tree, 'input> {
                self.0
            }

            #(#parts)*
        }
    }
}

fn method(cx: &Context<'_>, view: &View, part: &Part) -> TokenStream {
    let name = identifier(&part.name, Span::call_site());
    let (own, mask, kinds) =
        (number(view.kind), cx.views.masks[&part.name], part.kinds.iter().copied().map(number));
    let mut found = code!(__ll1::parts(self.0, #own, #mask, &[#(#kinds),*]));
    let mut ty = code!(__Node<'tree, 'input>);
    if let Some(view) = part.view.map(|index| self::name(&cx.views.list[index])) {
        (found, ty) = (code!(#found.filter_map(#view::cast)), code!(#view<'tree, 'input>));
    }
    if part.is_many {
        let doc = format!(" Each part that is bound as `{}`, in order.", part.name);
        return code! {
            #[doc = #doc]
            pub fn #name(self) -> impl ::core::iter::Iterator<Item = #ty> + use<'tree, 'input> { #found }
        };
    }
    let doc = format!(" The part that is bound as `{}`, if it is there.", part.name);
    code! {
        #[doc = #doc]
        pub fn #name(self) -> ::core::option::Option<#ty> { #found.next() }
    }
}

/// The enum for a rule that only chooses among kinds of node.
fn choice(cx: &Context<'_>, view: &View) -> TokenStream {
    let members =
        cx.views.list.iter().filter(|it| it.wrappers.is_none() && view.kinds.contains(&it.kind));
    let members: Vec<&View> = members.collect_vec();
    let (variants, kinds): (Vec<Ident>, Vec<_>) =
        members.iter().map(|it| (name(it), number(it.kind))).unzip();
    let variant_docs = members.iter().map(|it| format!(" A node of the kind `{}`.", it.source.0));
    let wrappers = view.wrappers.iter().flatten().copied().map(number);
    let (name, docs) = (name(view), view_docs(cx, view));
    code! {
        #docs
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum #name<'tree, 'input> {
            #(#[doc = #variant_docs] #variants(#variants<'tree, 'input>),)*
        }

        impl<'tree, 'input> #name<'tree, 'input> {
            /// The view of `node`, if it is of one of these kinds.
            pub fn cast(node: __Node<'tree, 'input>) -> ::core::option::Option<Self> {
                match __ll1::unwrapped(node, &[#(#wrappers),*])? {
                    #((#kinds, node) => __ll1::Some(Self::#variants(#variants(node))),)*
                    _ => __ll1::None,
                }
            }

            /// The node that this is a view of.
            pub fn node(self) -> __Node<'tree, 'input> {
                match self { #(Self::#variants(view) => view.0,)* }
            }
        }
    }
}

fn name(view: &View) -> Ident {
    identifier(&view.name, Span::call_site())
}

/// The doc comment of the view's rule or alternatives, and then their text.
fn view_docs(cx: &Context<'_>, view: &View) -> TokenStream {
    let default = format!("A node of the kind `{}`.", view.source.0);
    if let Some(rule) = view.rule.map(|decl| &cx.grammar.rules[decl]) {
        let (own, text) = (docs(&rule.attrs, &default), rule_text::block(rule));
        return code!(#own #[doc = ""] #text);
    }
    let is_named = |alt: &&syntax::Alt| {
        alt.attrs
            .iter()
            .any(|attr| matches!(&attr.kind, AttrKind::Node(name) if name.text == view.source.0))
    };
    let (mut attrs, mut text) = (Vec::new(), TokenStream::new());
    for rule in cx.grammar.rules.iter().filter(|rule| rule.alts.iter().any(|alt| is_named(&alt))) {
        let alts: Vec<syntax::Alt> = rule.alts.iter().filter(is_named).cloned().collect_vec();
        attrs.push_all(alts.iter().concat_map(|alt| alt.attrs.clone()));
        text.extend(rule_text::block(&syntax::Rule { alts, ..rule.clone() }));
    }
    let own = docs(&attrs, &default);
    code!(#own #[doc = ""] #text)
}
