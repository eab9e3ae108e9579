//! The kinds of node and token in a grammar's trees.

use ll1_grammar::model::{RuleId, node_names};
use ll1_grammar::program::kinds;
use ll1_grammar::sorted::Set;
use proc_macro2::{Span, TokenStream};

use crate::context::{Context, docs, identifier};

/// The kind of a rule's nodes, as if it were not `#[inline]`.
pub fn of_rule(cx: &Context<'_>, rule: RuleId) -> usize {
    kinds::of_rule(cx.model, rule)
}

/// The enum of kinds, and the table from numbers to it.
pub fn items(cx: &Context<'_>) -> TokenStream {
    let mut taken: Set<String> =
        ["Literal", "Skipped", "Error"].map(String::from).into_iter().collect();
    let (mut variants, mut table) = (Vec::new(), Vec::new());
    let mut declare = |name: &str, doc: TokenStream| {
        let mut unique = identifier(name, Span::call_site());
        while !taken.insert(unique.to_string()) {
            unique = quote::format_ident!("{unique}_");
        }
        variants.push(code!(#doc #unique,));
        code!((__Kind::#unique, #name),)
    };
    let tokens = &cx.model.tokens;
    for (id, token) in tokens.list.iter().enumerate() {
        table.push(match (&token.name, &token.literal) {
            (Some(name), _) => declare(name, docs(&[], &format!("The token `{name}`."))),
            (None, Some(text)) if !token.skip => {
                let (text, name) = (String::from_utf8_lossy(text), tokens.describe(id));
                code!((__Kind::Literal(#text), #name),)
            }
            _ => code!((__Kind::Skipped, "skipped"),),
        });
    }
    table.push(code!((__Kind::Error, "error"),));
    for rule in &cx.grammar.rules {
        table.push(declare(&rule.name.text, docs(&[], &format!("The rule `{}`.", rule.name.text))));
    }
    for name in node_names(cx.grammar) {
        table.push(declare(&name.text, docs(&[], &format!("The node `{}`.", name.text))));
    }
    code! {
        pub use self::__kind::Kind as __Kind;

        mod __kind {
            /// What a node or token in a tree is. Rules and named tokens go by their own names.
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
            #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
            #[non_exhaustive]
            pub enum Kind {
                #(#variants)*
                /// A literal that has no name, by its text in the grammar.
                Literal(&'static str),
                /// Skipped text.
                Skipped,
                /// Text that is no token, or a token that recovery passed over.
                Error,
            }
        }

        static __KINDS: &[(__Kind, &::core::primitive::str)] = &[#(#table)*];
    }
}
