//! Gives generated code each pattern's keywords as a constant, so that the compiler folds the hash.

use ll1_grammar::iter::IteratorExt;
use ll1_grammar::lexer::{Automaton, RuleId};
use proc_macro2::{Ident, TokenStream};
use quote::format_ident;

/// The constant that holds the keywords of `rule`.
pub fn name(rule: RuleId) -> Ident {
    format_ident!("KEYWORDS_{rule}")
}

/// The definitions of those constants.
pub fn constants(automaton: &Automaton) -> TokenStream {
    let patterns = automaton.rules.iter().enumerate().filter(|(_, rule)| !rule.keywords.is_empty());
    let constants = patterns.map(|(id, _)| {
        let name = name(id);
        tokens!(const #name: &Keywords = AUTOMATON.rules[#id].keywords.unwrap();)
    });
    constants.collect_tokens()
}
