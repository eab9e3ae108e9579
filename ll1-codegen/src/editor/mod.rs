//! What the macros expand to inside rust-analyzer, which follows the spans of an expansion.
//!
//! Each declared name becomes a field that has the declaration's span, and each use an access to
//! that field with the use's span. Nothing else may carry the span of a name. None of this is part
//! of a real build.

mod fragments;
mod links;
mod names;

use ll1_grammar::Verdict;
use ll1_grammar::code::Code;
use ll1_grammar::diagnostic::Diagnostic;
use ll1_grammar::syntax::{Attr, AttrKind, Reading, SharedId};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use crate::diagnostics;
use links::Links;
use names::Names;

/// The expansion of the `grammar!` call whose text is `body`.
pub fn grammar(body: &TokenStream, reading: Reading, runtime: &TokenStream) -> TokenStream {
    let verdict = ll1_grammar::check(&reading.grammar, reading.diagnostics.clone());
    let names = Names::new(&reading.grammar);
    let links = Links { reading: &reading, names: &names, module: quote!(names), own: 0 };
    let (declarations, uses) = (links.declarations(), links.uses());
    let (fragments, joins) = (fragments::uses(body, &links), links.joins());
    // Warnings, and the second places of errors, reach the editor from `cargo check`.
    let errors = verdict.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
    let errors: TokenStream = errors.map(|error| self::error(error, &reading.places)).collect();
    let parser = parser(reading, verdict, &names, runtime);
    // Completion compares two expansions, which must be the same up to the name at the cursor.
    quote! {
        #[allow(warnings)]
        const _: () = { #uses #fragments #joins pub mod names { #declarations } };
        #errors
        #parser
    }
}

/// What the `rules!` call whose text is `body` adds to its macro `hidden`: a module of the same name
/// as the rules, through which an `include` path also leads to their declarations.
pub fn shared_rules(
    body: &TokenStream,
    mut reading: Reading,
    (id, hidden): (SharedId, &Ident),
    runtime: &TokenStream,
) -> TokenStream {
    let Some(header) = &reading.grammar.header else { return TokenStream::new() };
    let name = crate::context::identifier(&header.name.text, Span::call_site());
    let names = Names::new(&reading.grammar);
    let links = Links { reading: &reading, names: &names, module: quote!(#hidden::#name), own: id };
    let (declarations, uses, aliases) = (links.declarations(), links.uses(), links.aliases());
    let fragments = fragments::uses(body, &links);

    // A parser of their own gives the blocks their bindings. The type of a token is up to the
    // including grammar, so tokens are left unknown.
    reading.grammar.tokens.clear();
    let checked = ll1_grammar::analyse(&reading.grammar, &mut Vec::new());
    let automaton = ll1_grammar::lexer::build(&checked.model.tokens).0;
    let verdict = Verdict { checked, automaton, diagnostics: Vec::new() };
    if let Some(header) = &mut reading.grammar.header {
        header.name.text = "__blocks".to_owned();
        header.name.span.first = usize::MAX;
    }
    let parser = parser(reading, verdict, &names, runtime);
    quote! {
        #[allow(warnings)]
        const _: () = { #uses #fragments #parser };
        #[allow(warnings)]
        mod #hidden { pub mod #name { #declarations #aliases } }
        #[allow(warnings)]
        pub use #hidden::*;
    }
}

/// The parser's module, without diagnostics and without the span of any name.
fn parser(
    mut reading: Reading,
    mut verdict: Verdict,
    names: &Names,
    runtime: &TokenStream,
) -> TokenStream {
    // The token before a name stands in for it, so `parse_x` still leads to the line of its rule.
    for place in names.places().filter(|&place| place > 0) {
        reading.places[place] = reading.places[place - 1];
    }
    if let Some(header) = &mut reading.grammar.header {
        // Whatever an error hides leaves bindings unused.
        let allow = Code { tokens: quote!(#[allow(unused)]), ..Code::default() };
        header.attrs.push(Attr { kind: AttrKind::Lint(allow), span: header.name.span });
    }
    verdict.diagnostics.clear();
    reading.diagnostics.clear();
    crate::generate(&reading, &verdict, runtime)
}

/// A call of `compile_error!` whose path does not make a name look like a use of that macro.
fn error(diagnostic: &Diagnostic, places: &[Span]) -> TokenStream {
    diagnostics::error(diagnostic.span, &diagnostic.text(), places)
}
