//! Turns a checked grammar into Rust, and its diagnostics into compile errors.
//!
//! This crate serves `ll1::grammar!` and the `ll1` command, which pin its version. Its interface
//! may change in any release.

extern crate proc_macro;

#[macro_use]
mod template;

mod api;
mod blocks;
mod context;
mod diagnostics;
pub mod editor;
mod functions;
mod inline;
mod kinds;
mod lexer;
mod module;
mod names;
mod outside;
mod program;
mod rule_text;
mod shared;
mod signature;
mod views;

pub use shared::shared_rules;

use ll1_grammar::Verdict;
use ll1_grammar::syntax::Reading;
use proc_macro2::TokenStream;

/// The module for a grammar, with its diagnostics as compile errors and warnings.
///
/// `runtime` is the path of the runtime's `private` module, as the generated code must write it.
pub fn generate(reading: &Reading, verdict: &Verdict, runtime: &TokenStream) -> TokenStream {
    match &reading.grammar.header {
        Some(header) => module::module(&context::Context::new(reading, header, verdict), runtime),
        None => diagnostics::emit(&reading.diagnostics, &reading.places),
    }
}
