//! Finds the `grammar!` calls in a Rust file.

use ll1_grammar::syntax::{self, Reading};
use proc_macro2::{LexError, TokenStream, TokenTree};

use super::cfg;

/// Brackets inside one another. Printing Rust tokens recurses that deep.
const NESTING: usize = 256;

/// Reads every call at any depth, with these `#[cfg]` options on.
pub fn read(text: &str, options: &[String]) -> Result<Vec<Reading>, String> {
    let file: TokenStream = text.parse().map_err(|error: LexError| {
        let at = error.span().start();
        format!(
            "at line {}, column {} is an unmatched bracket or quote, or a character that Rust does not allow",
            at.line,
            at.column + 1
        )
    })?;
    let (templates, bodies): (Vec<_>, Vec<_>) = calls(file)?.into_iter().partition(has_variable);
    if bodies.is_empty() {
        return Err(match templates.len() {
            0 => "it holds no `grammar!` call; a textbook grammar belongs in a .bnf file",
            _ => "its `grammar!` calls hold `$` variables, which only the compiler can fill in",
        }
        .to_owned());
    }
    let read = |body| syntax::read(body, &mut |code| cfg::holds(code.tokens.clone(), options));
    Ok(bodies.into_iter().map(read).collect())
}

/// What stands between the brackets of each call, in the order of the file.
fn calls(file: TokenStream) -> Result<Vec<TokenStream>, String> {
    let mut bodies = Vec::new();
    let mut open = vec![file.into_iter()];
    let (mut after_name, mut after_bang) = (false, false);
    while let Some(trees) = open.last_mut() {
        let tree = trees.next();
        match &tree {
            None => drop(open.pop()),
            Some(TokenTree::Group(group)) if open.len() > NESTING => {
                let line = group.span().start().line;
                return Err(format!("at line {line}, brackets nest past the limit of {NESTING}"));
            }
            Some(TokenTree::Group(group)) => {
                bodies.extend((after_bang && !group.stream().is_empty()).then(|| group.stream()));
                open.push(group.stream().into_iter());
            }
            Some(_) => {}
        }
        after_bang = after_name && matches!(&tree, Some(TokenTree::Punct(p)) if p.as_char() == '!');
        after_name = matches!(&tree, Some(TokenTree::Ident(name)) if name == "grammar");
    }
    Ok(bodies)
}

/// Whether the call is a template in a `macro_rules!`.
fn has_variable(body: &TokenStream) -> bool {
    body.clone().into_iter().any(|tree| matches!(tree, TokenTree::Punct(p) if p.as_char() == '$'))
}
