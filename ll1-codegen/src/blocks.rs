//! What the generator must know about the user's code. It is searched, and never parsed.

use ll1_grammar::code::Code;
use ll1_grammar::iter::IteratorExt;
use ll1_grammar::model::{Alt, Expr};
use proc_macro2::TokenTree;

use crate::signature::is;

/// Whether the code of `alt` needs to know where its text starts, and where it has come to.
pub fn needs_span(alt: &Alt) -> bool {
    let in_item = |expr: &Expr| match expr {
        Expr::Span { .. } => true,
        Expr::Block(_) | Expr::Counted(_) => expr.code().is_some_and(may_leave),
        Expr::Call(_, Some(code)) | Expr::Operand(_, Some(code), _) => leaves_directly(code),
        _ => false,
    };
    alt.items.iter().any(|item| in_item(&item.expr))
}

/// Whether `code` holds a `?` or a `return`.
pub fn leaves_directly(code: &Code) -> bool {
    code.flat().any(|tree| is(&tree, '?') || is_word(&tree, &["return"]))
}

/// Whether `code` may hold a way out of itself, which a macro can hide. Only then is it given a
/// closure to leave, since closures are slow to compile.
pub fn may_leave(code: &Code) -> bool {
    may_diverge(code) || code.flat().any(|tree| is(&tree, '?'))
}

/// Whether `code` may never reach its end, as `{ todo!() }` does not.
pub fn may_diverge(code: &Code) -> bool {
    let mut after_name = false;
    code.flat().any(|tree| {
        let is_name = matches!(tree, TokenTree::Ident(_));
        let is_macro = std::mem::replace(&mut after_name, is_name) && is(&tree, '!');
        is_macro || is_word(&tree, &["return", "break", "continue"])
    })
}

/// Whether the expressions in `code` may leave a temporary value alive until their statement ends,
/// as `lock().len()` does. That takes a call whose result is borrowed rather than moved.
pub fn may_hold_temporary(code: &Code) -> bool {
    fn uses_result(tokens: proc_macro2::TokenStream) -> bool {
        let trees: Vec<TokenTree> = tokens.into_iter().collect_vec();
        trees.windows(2).any(|pair| {
            matches!(pair[0], TokenTree::Group(_))
                && (is(&pair[1], '.') || matches!(pair[1], TokenTree::Group(_)))
        })
    }
    let groups = || {
        code.flat().filter_map(|tree| match tree {
            TokenTree::Group(group) => Some(group.stream()),
            _ => None,
        })
    };
    let borrows = |tree: TokenTree| {
        "&*!=<>".chars().any(|mark| is(&tree, mark)) || is_word(&tree, &["match", "if"])
    };
    groups().next().is_some()
        && (code.flat().any(borrows) || groups().chain([code.tokens.clone()]).any(uses_result))
}

fn is_word(tree: &TokenTree, words: &[&str]) -> bool {
    matches!(tree, TokenTree::Ident(found) if words.iter().any(|word| found == word))
}
