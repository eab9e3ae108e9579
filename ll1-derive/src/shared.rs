//! One call of `rules!`, which expands to a macro that hands its text to whoever includes it.

use std::hash::{DefaultHasher, Hash, Hasher};

use ll1_grammar::syntax::{self, SharedId};
use proc_macro2::{Group, Literal, TokenStream, TokenTree};
use quote::{format_ident, quote};

use crate::answers::Answers;

/// Expands a call with this `body`, given the list of answers so far.
pub fn expand(facade: &TokenTree, answers: TokenStream, body: &TokenStream) -> TokenStream {
    let id = id(body);
    let mut answers = Answers::new(answers, Some(id));
    let reading = syntax::read_shared(body.clone(), &mut answers);
    if let Some(call) = answers.ask(facade, &quote!(rules), body) {
        return call;
    }
    let (hidden, number) = (format_ident!("__ll1_rules_{id:016x}"), Literal::u64_unsuffixed(id));
    let (text, includes) = (escape(body.clone()), escape(answers.includes()));
    let hide = crate::is_in_editor().then(ll1_codegen::editor::hide_from_completion);
    let definition = quote! {
        #hide
        #[allow(unused_macros)]
        macro_rules! #hidden {
            ($dollar:tt $facade:tt $name:tt [$($known:tt)*] $($body:tt)*) => {
                $facade::__private::$name! {
                    $facade [$($known)* #number rules #number { #text } #includes] $($body)*
                }
            };
        }
    };
    let items = ll1_codegen::shared_rules(&reading, &hidden, &definition);
    let for_editor = crate::is_in_editor().then(|| {
        ll1_codegen::editor::shared_rules(body, &reading, id, &quote!(#facade::__private))
    });
    quote!(#for_editor #items)
}

/// Calls with the same text are the same rules.
fn id(body: &TokenStream) -> SharedId {
    let mut hasher = DefaultHasher::new();
    body.to_string().split_whitespace().for_each(|word| word.hash(&mut hasher));
    hasher.finish()
}

/// `tokens` with `$dollar` for each `$`, which a macro's definition cannot hold as it is.
fn escape(tokens: TokenStream) -> TokenStream {
    let escaped = tokens.into_iter().map(|token| match token {
        TokenTree::Punct(punct) if punct.as_char() == '$' => quote!($dollar),
        TokenTree::Group(group) => {
            let mut copy = Group::new(group.delimiter(), escape(group.stream()));
            copy.set_span(group.span());
            quote!(#copy)
        }
        other => other.into(),
    });
    escaped.collect()
}
