//! Cuts a Rust file into tokens.

use proc_macro2::{LexError, TokenStream, TokenTree};

/// Brackets inside one another. Printing Rust tokens recurses that deep.
const NESTING: usize = 256;

/// The tokens of `text`, or why it has none.
pub fn read(text: &str) -> Result<TokenStream, String> {
    let file: TokenStream = text.parse().map_err(|error: LexError| {
        let at = error.span().start();
        format!(
            "at line {}, column {} is an unmatched bracket or quote, or a character that Rust does not allow",
            at.line,
            at.column + 1
        )
    })?;
    let mut open = vec![file.clone().into_iter()];
    while let Some(trees) = open.last_mut() {
        match trees.next() {
            None => drop(open.pop()),
            Some(TokenTree::Group(group)) if open.len() > NESTING => {
                let line = group.span().start().line;
                return Err(format!("at line {line}, brackets nest past the limit of {NESTING}"));
            }
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(_) => {}
        }
    }
    Ok(file)
}
