//! The code that connects a grammar to the user's own lexer.

use ll1_grammar::iter::IteratorExt;
use ll1_grammar::syntax::{Outside, OutsideToken};
use ll1_grammar::tokens::TokenId;
use proc_macro2::{Group, TokenStream, TokenTree};

use crate::context::{Context, local, number};

/// The function that gives a token's id, and one for each token that carries a value.
pub fn functions(cx: &Context<'_>, outside: &Outside) -> TokenStream {
    let ty = &outside.ty.tokens;
    let with_ids = || outside.tokens.iter().zip(1..);
    let arms = with_ids().map(|(token, id)| {
        let (pattern, id) = (&token.pattern.tokens, number(id));
        code!(#pattern => #id,)
    });
    let values = with_ids().filter_map(|(token, id)| {
        let (name, value) = (local("value", id), &token.ty.as_ref()?.tokens);
        let pattern = bind_hole(token.pattern.tokens.clone());
        let holes = token.pattern.flat().filter(|tree| matches!(tree, TokenTree::Ident(name) if name == "_"));
        let arm = if holes.count() == 1 {
            let at = cx.at(token.pattern.span);
            quote::quote_spanned!(at=> #pattern => { let __value: #value = __value; __ll1::Ok(__value) })
        } else {
            code!()
        };
        Some(code! {
            fn #name(__token: #ty) -> __ll1::Step<#value> {
                match __token {
                    #arm
                    _ => __ll1::Err(__ll1::Fail),
                }
            }
        })
    });
    code! {
        fn __classify(__token: &#ty) -> ::core::primitive::u16 {
            match *__token {
                #(#arms)*
                _ => __ll1::INVALID,
            }
        }

        #(#values)*
    }
}

/// The trait that the lexer's items must implement.
pub fn item_bound(outside: &Outside) -> TokenStream {
    let token = &outside.ty.tokens;
    match outside.error.as_ref().map(|error| &error.tokens) {
        Some(error) => code!(__ll1::IntoTokenOr<#token, #error>),
        None => code!(__ll1::IntoToken<#token>),
    }
}

/// An expression that turns the lexer's item `__token` into a token or a boxed error.
pub fn convert_item(cx: &Context<'_>, outside: &Outside) -> TokenStream {
    let Some(error) = &outside.error else { return code!(__ll1::IntoToken::into_token(__token)) };
    // If the type is no error type, the compiler says so at the attribute.
    let (at, ty) = (cx.at(error.span), &error.tokens);
    let boxed = quote::quote_spanned!(at=> <#ty as ::core::convert::Into<__ll1::BoxError>>::into);
    code!(__ll1::IntoTokenOr::into_result(__token).map_err(#boxed))
}

/// The step that gives a token's value, from the step that takes it.
pub fn value(cx: &Context<'_>, token: TokenId, taken: TokenStream) -> TokenStream {
    let declared: Option<&OutsideToken> =
        cx.grammar.outside.as_ref().and_then(|outside| outside.tokens.get(token.checked_sub(1)?));
    if declared.is_some_and(|declared| declared.ty.is_some()) {
        let name = local("value", token);
        return code!(#taken.and_then(Self::#name));
    }
    taken
}

/// The pattern with `__value` for its `_`.
fn bind_hole(pattern: TokenStream) -> TokenStream {
    let replace = |tree| match tree {
        TokenTree::Ident(name) if name == "_" => {
            let span = proc_macro2::Span::mixed_site().located_at(name.span());
            proc_macro2::Ident::new("__value", span).into()
        }
        TokenTree::Group(group) => {
            let mut copy = Group::new(group.delimiter(), bind_hole(group.stream()));
            copy.set_span(group.span());
            copy.into()
        }
        other => other,
    };
    pattern.into_iter().map(replace).collect_tokens()
}
