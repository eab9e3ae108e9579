//! The user's own Rust: blocks, types, patterns and arguments. It is searched but never parsed.

use std::fmt;

use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, TokenStream, TokenTree};

use crate::diagnostic::Span;

/// A run of Rust tokens with the spans that the user gave them.
#[derive(Clone, Debug, Default)]
pub struct Code {
    /// The tokens.
    pub tokens: TokenStream,
    /// Where they stand.
    pub span: Span,
}

impl Code {
    /// Every token at any depth, each group before its contents.
    pub fn flat(&self) -> impl Iterator<Item = TokenTree> + use<> {
        let mut open = vec![self.tokens.clone().into_iter()];
        std::iter::from_fn(move || {
            loop {
                let Some(tree) = open.last_mut()?.next() else {
                    open.pop();
                    continue;
                };
                if let TokenTree::Group(group) = &tree {
                    open.push(group.stream().into_iter());
                }
                return Some(tree);
            }
        })
    }

    /// The names that it binds, if it is a pattern.
    pub fn bound_names(&self) -> impl Iterator<Item = Ident> + use<> {
        self.flat().filter_map(|tree| match tree {
            TokenTree::Ident(name) if name != "mut" && name != "_" => Some(name),
            _ => None,
        })
    }

    /// Whether it may use the variable `name`, which a format string can do too.
    pub fn mentions(&self, name: &str) -> bool {
        let mut dots = 0;
        self.flat().any(|tree| {
            let is_field = dots == 1;
            dots = if matches!(&tree, TokenTree::Punct(p) if p.as_char() == '.') {
                dots + 1
            } else {
                0
            };
            match tree {
                TokenTree::Ident(ident) => !is_field && ident == name,
                TokenTree::Literal(literal) => {
                    let text = literal.to_string();
                    text.contains(&format!("{{{name}}}")) || text.contains(&format!("{{{name}:"))
                }
                _ => false,
            }
        })
    }

    /// The same code with each named type replaced.
    pub fn with_types(&self, types: &[(String, TokenStream)]) -> Code {
        if types.is_empty() {
            return self.clone();
        }
        Code { tokens: substitute(self.tokens.clone(), types), span: self.span }
    }
}

fn substitute(tokens: TokenStream, types: &[(String, TokenStream)]) -> TokenStream {
    let trees: Vec<TokenTree> = tokens.into_iter().collect();
    let is_path_separator = |at: usize| {
        matches!(trees.get(at..at + 2), Some([TokenTree::Punct(a), TokenTree::Punct(b)])
            if a.as_char() == ':' && b.as_char() == ':')
    };
    let mut out = TokenStream::new();
    for (at, tree) in trees.iter().enumerate() {
        let replacement = match tree {
            TokenTree::Ident(ident) if at < 2 || !is_path_separator(at - 2) => {
                types.iter().find(|(name, _)| ident == name)
            }
            _ => None,
        };
        match (tree, replacement) {
            (_, Some((_, ty))) if is_path_separator(at + 1) => {
                let angle = |c| TokenStream::from(TokenTree::from(Punct::new(c, Spacing::Alone)));
                out.extend([angle('<'), ty.clone(), angle('>')]);
            }
            (_, Some((_, ty))) => {
                out.extend([TokenTree::from(Group::new(Delimiter::None, ty.clone()))])
            }
            (TokenTree::Group(group), _) => {
                let mut copy = Group::new(group.delimiter(), substitute(group.stream(), types));
                copy.set_span(group.span());
                out.extend([TokenTree::from(copy)]);
            }
            _ => out.extend([tree.clone()]),
        }
    }
    out
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tokens.fmt(f)
    }
}
