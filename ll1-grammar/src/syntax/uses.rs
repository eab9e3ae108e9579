//! Merges the `use` lines of included rules with the grammar's own.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

use super::{Attr, AttrKind, Grammar, Include, Use};
use crate::code::Code;
use crate::iter::IteratorExt;
use crate::limits;
use crate::sorted::Set;

/// Drops what included `use` lines repeat, since Rust refuses a second import of one name, and
/// imports the public items of the modules that the rules come from.
pub fn merge(grammar: &mut Grammar) {
    if grammar.includes.is_empty() {
        return;
    }
    let lines = std::mem::take(&mut grammar.uses).into_iter();
    let (included, own): (Vec<Use>, Vec<Use>) =
        lines.partition(|line| grammar.is_included(line.path.span));
    let own_paths = own.iter().concat_map(|line| single_imports(&line.path.tokens));
    let mut seen: Set<String> = own_paths.map(|path| text(&path)).collect();
    grammar.uses = own;
    for line in included.into_iter().chain(grammar.includes.iter().filter_map(home_module)) {
        let span = line.path.span;
        let may_be_unused = AttrKind::Lint(Code { tokens: quote!(#[allow(unused_imports)]), span });
        let attrs = [&line.attrs[..], &[Attr { kind: may_be_unused, span }]].concat();
        for tokens in single_imports(&line.path.tokens) {
            if seen.insert(text(&tokens)) {
                grammar.uses.push(Use { attrs: attrs.clone(), path: Code { tokens, span } });
            }
        }
    }
}

/// `use module::*` for `include module::name`. A relative path inside shared rules gives none, since
/// it does not start from the grammar's module.
fn home_module(include: &Include) -> Option<Use> {
    let path: Vec<TokenTree> = include.path.tokens.clone().into_iter().collect_vec();
    let (_, module) = path.split_last()?;
    // In a `use` line of a grammar, `super` is the module of the macro call.
    let tokens = match module.first()?.to_string().as_str() {
        "crate" | "$crate" => quote!(#(#module)* *),
        _ if include.parent.is_some() => return None,
        "self" => {
            let rest = &module[1..];
            quote!(super #(#rest)* *)
        }
        _ => quote!(super:: #(#module)* *),
    };
    Some(Use { attrs: Vec::new(), path: Code { tokens, span: include.path.span } })
}

/// `a::b` and `a::c` for `a::{b, c}`.
fn single_imports(tree: &TokenStream) -> Vec<TokenStream> {
    let mut paths = Vec::new();
    flatten(&[], &tree.clone().into_iter().collect_vec(), 0, &mut paths);
    paths
}

fn flatten(prefix: &[TokenTree], tree: &[TokenTree], depth: usize, paths: &mut Vec<TokenStream>) {
    match tree {
        [] => {}
        [path @ .., TokenTree::Group(list)]
            if list.delimiter() == Delimiter::Brace && depth < limits::NESTING =>
        {
            let (prefix, list) = ([prefix, path].concat(), Vec::from_iter(list.stream()));
            let is_comma =
                |tree: &TokenTree| matches!(tree, TokenTree::Punct(p) if p.as_char() == ',');
            for tree in list.split(is_comma) {
                flatten(&prefix, tree, depth + 1, paths);
            }
        }
        [TokenTree::Ident(word), ..] if word == "self" && !prefix.is_empty() => {
            paths.push(quote!(#(#prefix)* { #(#tree)* }));
        }
        _ => paths.push(quote!(#(#prefix)* #(#tree)*)),
    }
}

/// A path as text, the same for `a::{self}` as for `a`.
fn text(path: &TokenStream) -> String {
    path.to_string().replace(' ', "").replace("::{self}", "")
}
