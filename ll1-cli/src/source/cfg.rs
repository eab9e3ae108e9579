//! Evaluates `#[cfg]` predicates.

use proc_macro2::{TokenStream, TokenTree};

/// Whether `predicate` holds when just `options` are on. An option is `name` or `name=value`, with
/// or without quotes round the value.
pub fn holds(predicate: TokenStream, options: &[String]) -> bool {
    each(predicate, options).into_iter().all(|holds| holds)
}

/// Whether each predicate of a list holds.
fn each(list: TokenStream, options: &[String]) -> Vec<bool> {
    let trees: Vec<TokenTree> = list.into_iter().collect();
    let predicates = trees.split(|tree| matches!(tree, TokenTree::Punct(p) if p.as_char() == ','));
    predicates.filter(|trees| !trees.is_empty()).map(|trees| one(trees, options)).collect()
}

fn one(predicate: &[TokenTree], options: &[String]) -> bool {
    if let [TokenTree::Ident(operator), TokenTree::Group(list)] = predicate {
        let parts = each(list.stream(), options);
        return match operator.to_string().as_str() {
            "all" => !parts.contains(&false),
            "any" => parts.contains(&true),
            "not" => !parts.contains(&true),
            _ => false,
        };
    }
    let bare = |text: &str| text.replace(['"', ' '], "");
    let wanted = bare(&predicate.iter().map(ToString::to_string).collect::<String>());
    wanted == "true" || options.iter().any(|option| bare(option) == wanted)
}
