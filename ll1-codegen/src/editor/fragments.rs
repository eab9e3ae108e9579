//! Makes each `(?&NAME)` inside a pattern a use of that fragment.
//!
//! A macro cannot give a span to part of a literal. But the editor follows names inside a format
//! string, so the pattern is written again as one, with `{NAME}` at the same offset.

use ll1_grammar::code::Code;
use ll1_grammar::iter::IteratorExt;
use proc_macro2::{Literal, TokenStream, TokenTree};

use super::links::{Links, from_module};

/// A function that mentions each fragment which a pattern in `body` uses.
pub fn uses(body: &TokenStream, links: &Links<'_>) -> TokenStream {
    let all = Code { tokens: body.clone(), ..Code::default() }.flat();
    let strings = all.filter_map(|token| {
        let TokenTree::Literal(pattern) = token else { return None };
        let mut string: Literal = format_string(&pattern.to_string())?.parse().ok()?;
        string.set_span(pattern.span());
        Some(string)
    });
    let strings: Vec<Literal> = strings.collect_vec();
    if strings.is_empty() {
        return TokenStream::new();
    }
    let modules = links.direct_includes().map(|path| from_module(path, 0));
    let modules = modules.chain([links.module.clone()]);
    tokens!(fn fragments() { #(use #modules::fragments::*;)* #(::core::format_args!(#strings);)* })
}

/// A string literal as long as the raw one in `source`, and blank but for its fragments.
fn format_string(source: &str) -> Option<String> {
    source.trim_start_matches('b').strip_prefix('r')?;
    let mut text = vec![b' '; source.len()];
    for (start, _) in source.match_indices("(?&") {
        let name = source[start + 3..].split(|c: char| !c.is_alphanumeric() && c != '_').next()?;
        let end = start + 3 + name.len();
        let is_name = name.starts_with(|c: char| !c.is_numeric()) && source[end..].starts_with(')');
        if is_name {
            text[start + 2..=end].copy_from_slice(format!("{{{name}}}").as_bytes());
        }
    }
    (text[0], text[source.len() - 1]) = (b'"', b'"');
    String::from_utf8(text).ok().filter(|text| text.contains('{'))
}

#[test]
fn names_keep_their_offsets() {
    let source = r##"br#"é(?&A){2}"(?&B_1)(?&)"#"##;
    assert_eq!(format_string(source).unwrap(), r##""       {A}      {B_1}     ""##);
    assert_eq!(format_string(r#"r"a{2}""#), None);
}
