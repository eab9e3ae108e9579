//! The module that a grammar expands to.
//!
//! All that holds the user's code is in an inner module, in which every generated name starts with
//! `__`. So blocks and types can mean the user's own `Parser`, `Kind` or `parse_sum`. The outer
//! module gives the public items their real names.

use ll1_grammar::iter::IteratorExt;
use ll1_grammar::syntax::Use;
use proc_macro2::{TokenStream, TokenTree};

use crate::context::{Context, docs, identifier, lints};
use crate::{api, diagnostics, functions, kinds, program};

pub fn module(cx: &Context<'_>, runtime: &TokenStream) -> TokenStream {
    let header = cx.header;
    let name = identifier(&header.name.text, diagnostics::place(cx.places, header.name.span.first));
    let (visibility, lints) = (&header.visibility, lints(&header.attrs));
    let docs = docs(&header.attrs, &format!("The parser for the grammar `{}`.", header.name.text));
    let diagnostics = diagnostics::emit(&cx.verdict.diagnostics, cx.places);
    let uses = cx.grammar.uses.iter().map(use_line);
    let lexer = cx.lexer.as_ref().map(|lexer| lexer.items(cx.verdict, &condition_method(cx)));
    let (program, entries) = program::program(cx);
    let (api, exports) = api::items(cx, &entries);
    let rules = functions::functions(cx, false);
    let trees =
        cx.tree.then(|| [functions::functions(cx, true), kinds::items(cx)]).into_iter().flatten();
    let (aliases, next_rule) = (cx.aliases(), functions::next_rule_type(cx));
    let views = cx.has_views().then(|| crate::views::module(cx));
    let names = cx.name_modules();
    let own = cx.grammar.rules.iter().filter(|rule| rule.public).concat_map(|rule| &rule.params);
    let passes_unused = (header.params.iter().chain(own))
        .any(|param| param.name.to_string().starts_with('_'))
        .then(|| code!(#[allow(clippy::used_underscore_binding)]));
    // Stubs leave bindings unused and code out of reach.
    let quiet =
        cx.verdict.has_errors().then(|| code!(#[allow(unused, unfulfilled_lint_expectations)]));
    code! {
        #docs
        #(#lints)*
        #visibility mod #name {
            #diagnostics

            // Through this, `super::name` in a block means what it would one module further out.
            #[allow(unused_imports)]
            use super::*;

            #[allow(unused_imports)]
            pub use self::__parser::{#exports};

            #passes_unused
            #quiet
            mod __parser {
                #[allow(unused_imports)]
                use super::super::*;
                use #runtime as __ll1;
                #(#uses)*

                #aliases
                #next_rule
                #rules
                #(#trees)*
                #api
                #views
                #names
                #lexer
                #program
            }
        }
    }
}

/// The method by which the machine runs a `#[when]` condition, if conditions need only the input.
/// That holds in a `#[tree]` grammar with no parameters.
fn condition_method(cx: &Context<'_>) -> TokenStream {
    let needs_only_input = cx.tree && cx.header.params.is_empty() && cx.header.generics.is_empty();
    if !needs_only_input || cx.plan.guards.is_empty() {
        return TokenStream::new();
    }
    let owner = functions::owner(true);
    code! {
        fn condition(__number: u32, __at: super::__ll1::At<'_, Self::Input>) -> Option<bool> {
            Some(super::#owner::__guard(__number, __at))
        }
    }
}

/// The user's `use` line, as seen from one module further in.
fn use_line(line: &Use) -> TokenStream {
    let (lints, path) = (lints(&line.attrs), &line.path.tokens);
    let first = path.clone().into_iter().next();
    let span = first.as_ref().map_or_else(proc_macro2::Span::call_site, TokenTree::span);
    let outward = matches!(&first, Some(TokenTree::Ident(word)) if word == "super")
        .then(|| quote::quote_spanned!(span=> super::));
    quote::quote_spanned!(span=> #(#lints)* use #outward #path;)
}
