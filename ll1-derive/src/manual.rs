//! Prepares a page of ll1's manual for rustdoc.
//!
//! The pages link to one another as files, which is right in the repository and dead in rustdoc.

use std::path::Path;
use std::{env, fs};

use proc_macro2::TokenStream;
use quote::quote;

/// The page `docs/NAME.md` of the package being documented, as a string literal.
pub fn page(name: &str) -> TokenStream {
    let folder = Path::new(&env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join("docs");
    match fs::read_to_string(folder.join(name).with_extension("md")) {
        Ok(text) => {
            let text = relink(&text);
            quote!(#text)
        }
        Err(cause) => {
            let message = format!("cannot read the page `{name}` of the manual: {cause}");
            quote!(::core::compile_error!(#message))
        }
    }
}

/// `text` with each link to a page turned into a link to its module. Links to other files, and
/// images, leave only their text, since rustdoc's output does not hold those files.
fn relink(text: &str) -> String {
    let (mut out, mut in_listing) = (String::new(), false);
    for mut line in text.split_inclusive('\n') {
        in_listing ^= line.trim_start().starts_with("```");
        while let Some((before, label, target, after)) = first_link(line).filter(|_| !in_listing) {
            let (file, anchor) = target.split_at(target.find('#').unwrap_or(target.len()));
            out += &match file.strip_suffix(".md").filter(|page| !page.contains('/')) {
                Some("grammar") => format!("{before}[{label}](macro@crate::grammar{anchor})"),
                Some(page) => format!("{before}[{label}](crate::manual::{page}{anchor})"),
                None if file.is_empty() || file.contains("://") => {
                    format!("{before}[{label}]({target})")
                }
                None => match before.strip_suffix('!') {
                    Some(before) => format!("{before}{label}: see `docs/{file}`."),
                    None => format!("{before}{label}"),
                },
            };
            line = after;
        }
        out += line;
    }
    out
}

/// Splits `before[label](target)after` at the first link that is not inside backticks.
fn first_link(line: &str) -> Option<(&str, &str, &str, &str)> {
    let (mut in_code, mut open) = (false, None);
    for (at, character) in line.char_indices() {
        match (character, open) {
            ('`', _) => in_code = !in_code,
            ('[', _) if !in_code => open = Some(at),
            (']', Some(open)) if !in_code && line[at..].starts_with("](") => {
                let (target, after) = line[at + 2..].split_once(')')?;
                return Some((&line[..open], &line[open + 1..at], target, after));
            }
            _ => {}
        }
    }
    None
}

#[test]
fn links_to_pages_become_links_to_modules() {
    let cases = [
        ("[`#[a]`](calling.md#depth), [b](#c)", "[`#[a]`](crate::manual::calling#depth), [b](#c)"),
        ("[a](grammar.md) [b](../bench/README.md)", "[a](macro@crate::grammar) b"),
        ("![A chart](images/a.svg)", "A chart: see `docs/images/a.svg`."),
        ("`x[0](y)`\n```\nx[0](y)\n```", "`x[0](y)`\n```\nx[0](y)\n```"),
    ];
    for (written, shown) in cases {
        assert_eq!(relink(written), shown);
    }
}
