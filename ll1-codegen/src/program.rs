//! Writes out the program for the runtime's machine.

use ll1_grammar::model::RuleId;
use ll1_grammar::program::{Compiled, Mirror, Options, compile};
use ll1_grammar::sorted::Map;
use proc_macro2::TokenStream;

use crate::context::Context;

/// The module `__program`, and the address of each entry rule in it.
pub fn program(cx: &Context<'_>) -> (TokenStream, Map<RuleId, usize>) {
    let options = Options { recover: cx.recover, tree: cx.tree };
    let Compiled { program, entries, .. } =
        compile(cx.grammar, &cx.verdict.checked, &cx.plan, options);
    let program = constant(&program);
    let module = tokens! {
        #[allow(unused_imports, clippy::all, clippy::pedantic)]
        mod __program {
            use ::core::option::Option::{None, Some};
            use super::__ll1::program::*;

            pub(super) static PROGRAM: Program = #program;
        }
    };
    (module, entries.into_iter().map(|(rule, address)| (rule, address as usize)).collect())
}

/// A constant expression for `data`. The compiler reads text much more quickly than a macro builds
/// tokens one by one.
pub fn constant(data: &impl Mirror) -> TokenStream {
    let text = data.to_rust();
    // proc-macro2 would first check the text with its own lexer, which is not optimised in a macro.
    let tokens = if proc_macro::is_available() {
        text.parse::<proc_macro::TokenStream>().ok().map(TokenStream::from)
    } else {
        text.parse().ok()
    };
    tokens.expect("the data is written as Rust")
}
