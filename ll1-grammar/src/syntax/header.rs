//! Reads the `grammar` line, and the lists of parameters that it shares with rules.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::cursor::{Cursor, Read, Tree, code};
use super::{Attr, Header, Param};
use crate::diagnostic::Diagnostic;

/// Reads what follows the word `grammar`.
pub fn header(cursor: &mut Cursor<'_>, attrs: Vec<Attr>, visibility: TokenStream) -> Read<Header> {
    let name = cursor.name("the name of the grammar's module")?;
    if ["self", "Self", "super", "crate", "_"].contains(&name.text.as_str()) {
        return Err(Diagnostic::error(
            name.span,
            format!("a module cannot be named `{}`", name.text),
        )
        .into());
    }
    let mut generics = Vec::new();
    if cursor.eat('<') {
        generics = cursor
            .list(Some('>'), |cursor| cursor.rust_until(&[',', '>'], "a generic parameter"))?;
    }
    let params = params(cursor)?;
    let mut bounds = TokenStream::new();
    if cursor.eat_word("where") {
        bounds = code(cursor.take(usize::MAX), name.span).tokens;
    }
    cursor.finish("`;`")?;
    Ok(Header { attrs, visibility, name, generics, params, bounds })
}

/// Reads `(name: Type, …)` if it comes next.
pub fn params(cursor: &mut Cursor<'_>) -> Read<Vec<Param>> {
    let Some(group) = cursor.take_if(|tree| tree.is_group(Delimiter::Parenthesis)) else {
        return Ok(Vec::new());
    };
    group.enter()?.list(None, |cursor| {
        let mutable = cursor.eat_word("mut");
        let Some(Tree { token: TokenTree::Ident(name), .. }) =
            cursor.take_if(|tree| tree.is_ident() && !tree.is_word("_"))
        else {
            return Err(cursor.expected("a parameter, such as `depth: usize`"));
        };
        cursor.expect(':')?;
        Ok(Param { mutable, name: name.clone(), ty: cursor.rust_until(&[','], "a type")? })
    })
}
