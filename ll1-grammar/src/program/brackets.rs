//! Finds the brackets of an alternative, so that errors can name the opener that lost its closer.

use crate::model::{Alt, Expr};
use crate::tokens::{TokenId, Tokens};

/// The items of `alt` that open and close a bracket, with the closing token. They are literals with
/// mirrored characters, or words at both its ends, as in `if … end`.
pub fn brackets(alt: &Alt, tokens: &Tokens) -> Vec<(usize, usize, TokenId)> {
    let literals = alt.items.iter().enumerate().filter_map(|(index, item)| match item.expr {
        Expr::Token(token) => Some((index, token, tokens.list[token].literal.as_deref()?)),
        _ => None,
    });
    let literals: Vec<(usize, TokenId, &[u8])> = literals.collect();
    let (mut open, mut found) = (Vec::new(), Vec::new());
    for &(index, token, text) in &literals {
        if let Some((opener, _)) = open.last().copied().filter(|(_, closer)| text.contains(closer))
        {
            found.push((opener, index, token));
            open.pop();
        } else if let Some(pair) = [b"()", b"[]", b"{}", b"<>"]
            .iter()
            .find(|pair| text.contains(&pair[0]) && !text.contains(&pair[1]))
        {
            open.push((index, pair[1]));
        }
    }
    let symbols = || {
        alt.items
            .iter()
            .enumerate()
            .filter(|(_, item)| item.expr.symbol().is_some())
            .map(|(index, _)| index)
    };
    if let [(first, _, opener), .., (last, token, closer)] = literals[..] {
        let are_words = opener.iter().chain(closer).all(u8::is_ascii_alphabetic);
        if are_words
            && symbols().next() == Some(first)
            && symbols().next_back() == Some(last)
            && symbols().count() > literals.len()
        {
            found.push((first, last, token));
        }
    }
    found
}
