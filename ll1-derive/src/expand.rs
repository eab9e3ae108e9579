//! One call of `grammar!`, from its tokens to its expansion.

use ll1_grammar::syntax;
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use crate::answers::Answers;

/// Expands a call with this `body`, given the list of answers so far.
pub fn expand(facade: &TokenTree, answers: TokenStream, body: &TokenStream) -> TokenStream {
    let mut answers = Answers::new(answers, None);
    let reading = syntax::read_in(body.clone(), &mut answers);
    if let Some(call) = answers.ask(facade, &quote!(grammar), body) {
        return call;
    }
    let runtime = quote!(#facade::__private);
    let verdict = ll1_check::check(&reading.grammar, reading.diagnostics.clone());
    if crate::is_in_editor() {
        return ll1_codegen::editor::grammar(body, reading, verdict, &runtime);
    }
    ll1_codegen::generate(&reading, &verdict, &runtime)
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
        let expand = || crate::split(source.parse().unwrap(), super::expand).to_string();
        let first = expand();
        assert!(first.contains("fn parse_e") && !first.contains("compile_error"));
        assert!((0..5).all(|_| expand() == first));
    }
}
