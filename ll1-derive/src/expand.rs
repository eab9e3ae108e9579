//! One call of the macro, from its tokens to its expansion.

use ll1_grammar::code::Code;
use ll1_grammar::syntax;
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

pub fn expand(input: TokenStream) -> TokenStream {
    let mut input = input.into_iter();
    let (Some(facade), Some(TokenTree::Group(outcomes))) = (input.next(), input.next()) else {
        return quote!(::core::compile_error!("call this macro as `ll1::grammar!`"););
    };
    let body: TokenStream = input.collect();
    let mut cfg = Cfg::new(outcomes.stream());
    let reading = syntax::read(body.clone(), &mut |predicate| cfg.holds(predicate));

    // A macro cannot evaluate `cfg`. It hands the compiler a call for each outcome instead, and the
    // compiler expands the one that applies.
    if let Some(predicate) = cfg.undecided {
        let known = outcomes.stream();
        return quote! {
            #[cfg(all(#predicate))]
            #facade::__private::grammar! { #facade [#known true] #body }
            #[cfg(not(all(#predicate)))]
            #facade::__private::grammar! { #facade [#known false] #body }
        };
    }

    let verdict = ll1_grammar::check(&reading.grammar, reading.diagnostics.clone());
    ll1_codegen::generate(&reading, &verdict, &quote!(#facade::__private))
}

/// The predicates met so far, and what the compiler has said of them.
struct Cfg {
    outcomes: Vec<bool>,
    predicates: Vec<String>,
    /// The first predicate with no outcome yet.
    undecided: Option<TokenStream>,
}

impl Cfg {
    fn new(outcomes: TokenStream) -> Self {
        let outcomes = outcomes.into_iter().map(|outcome| outcome.to_string() == "true").collect();
        Cfg { outcomes, predicates: Vec::new(), undecided: None }
    }

    fn holds(&mut self, predicate: &Code) -> bool {
        let text = predicate.to_string();
        let index = self.predicates.iter().position(|known| *known == text).unwrap_or_else(|| {
            self.predicates.push(text);
            self.predicates.len() - 1
        });
        self.outcomes.get(index).copied().unwrap_or_else(|| {
            self.undecided.get_or_insert_with(|| predicate.tokens.clone());
            true
        })
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn expansion_is_repeatable() {
        let source = r#"ll1 [] #[recover] #[tree] grammar g;
            skip r"\s+"; #[soft("on", "to")] token ID = r"\p{XID_Start}\p{XID_Continue}*";
            #[lookahead(2)] pub rule s = ID "=" e | e "on" ID?;
            rule e = #[left(1)] e "+" e | #[prefix(2)] "-" e | ID | list<e>;
            rule list<X> = "[" X ** "," "]" "to";"#;
        let expand = || super::expand(source.parse().unwrap()).to_string();
        let first = expand();
        assert!(first.contains("fn parse_e") && !first.contains("compile_error"));
        assert!((0..5).all(|_| expand() == first));
    }
}
