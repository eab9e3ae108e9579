//! What the macros expand to inside rust-analyzer, which follows the spans of an expansion.
//!
//! Each declared name becomes a field that has the declaration's span, and each use an access to
//! that field with the use's span. The user's code gets functions of its own, in place of
//! those of the parser. Nothing else may carry the span of a name. None of this is part
//! of a real build.

mod blocks;
mod fragments;
mod links;
mod names;

use ll1_grammar::Verdict;
use ll1_grammar::iter::IteratorExt;
use ll1_grammar::sorted::Set;
use ll1_grammar::syntax::{Reading, SharedId};
use proc_macro2::{Span, TokenStream};
use quote::format_ident;

use crate::diagnostics;
use links::Links;
use names::Names;

/// The expansion of the `grammar!` call whose text is `body`.
pub fn grammar(
    body: &TokenStream,
    reading: Reading,
    verdict: Verdict,
    runtime: &TokenStream,
) -> TokenStream {
    let names = Names::new(&reading.grammar);
    let links = Links { reading: &reading, names: &names, module: tokens!(names), own: 0 };
    let (completions, declarations, uses) =
        (links.completions(), links.declarations(), links.uses());
    let (fragments, joins) = (fragments::uses(body, &links), links.joins());
    let blocks = blocks::module(&reading.grammar, true, runtime);
    let errors = errors(&verdict, &names, &reading.places);
    let interface = interface(reading, verdict, &names, runtime);
    // Completion compares two expansions, which must be the same up to the word at the cursor. So
    // the declarations, whose doc comments quote whole rules, come late.
    tokens! {
        #[allow(warnings, unused)]
        const _: () = { #completions #blocks #uses #fragments #joins pub mod names { #declarations } };
        #errors
        #interface
    }
}

/// What the `rules!` call whose text is `body` adds to its macro: a module of the same name, through
/// which an `include` path also leads to its declarations.
pub fn shared_rules(
    body: &TokenStream,
    reading: &Reading,
    id: SharedId,
    runtime: &TokenStream,
) -> TokenStream {
    let Some(header) = &reading.grammar.header else { return TokenStream::new() };
    let name = crate::context::identifier(&header.name.text, Span::call_site());
    let (names, outer) = (Names::new(&reading.grammar), format_ident!("__ll1_names_{id:016x}"));
    let links = Links { reading, names: &names, module: tokens!(#outer::#name), own: id };
    let (completions, declarations, uses) =
        (links.completions(), links.declarations(), links.uses());
    let (fragments, aliases) = (fragments::uses(body, &links), links.aliases());
    let (blocks, hidden) =
        (blocks::module(&reading.grammar, false, runtime), hide_from_completion());
    // A module of the user's with that name takes precedence over a glob import.
    tokens! {
        #[allow(warnings, unused)]
        const _: () = { #completions #blocks #uses #fragments };
        #hidden
        #[allow(warnings, unused)]
        mod #outer { pub mod #name { #declarations #aliases } }
        pub use #outer::*;
    }
}

/// An attribute that keeps the next item out of the editor's completions.
pub fn hide_from_completion() -> TokenStream {
    tokens!(#[unstable(feature = "ll1", issue = "none")])
}

/// The parser's module, with no function for any rule, no diagnostics, and the span of no name.
fn interface(
    mut reading: Reading,
    mut verdict: Verdict,
    names: &Names,
    runtime: &TokenStream,
) -> TokenStream {
    // The token before a name stands in for it, so `parse_x` still leads to the line of its rule.
    move_back(names.places(), &mut reading.places);
    verdict.checked.analysis.sets.checked.fill(false);
    for prediction in &mut verdict.checked.decisions.predictions {
        prediction.cases.clear();
    }
    verdict.diagnostics.clear();
    reading.diagnostics.clear();
    crate::generate(&reading, &verdict, runtime)
}

/// The errors as calls of `compile_error!`. Warnings, and the second places of errors, reach the
/// editor from `cargo check`.
fn errors(verdict: &Verdict, names: &Names, places: &[Span]) -> TokenStream {
    // On a declared name, the call would count as a second meaning of that name.
    let mut places = places.to_vec();
    let declared =
        names.uses.iter().filter(|(space, name)| names.declaration(*space, name).is_some());
    let declared =
        declared.map(|(_, name)| name).chain(names.declarations.values().map(|one| &one.name));
    move_back(declared.map(|name| name.span.first).collect(), &mut places);
    let errors = verdict.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
    errors.map(|error| diagnostics::error(error.span, &error.text(), &places)).collect_tokens()
}

/// Gives each of `names` the span of the nearest token before it that is not one of them.
fn move_back(names: Set<usize>, places: &mut [Span]) {
    for place in names.into_iter().filter(|&place| place > 0) {
        places[place] = places[place - 1];
    }
}
