//! The user's own Rust: blocks, types, patterns and arguments. It is searched but never parsed.

mod print;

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

/// Works with a stack of its own, since the user's code may nest without limit.
fn substitute(tokens: TokenStream, types: &[(String, TokenStream)]) -> TokenStream {
    struct Level {
        trees: Vec<TokenTree>,
        at: usize,
        out: Vec<TokenTree>,
    }
    let level =
        |tokens: TokenStream| Level { trees: tokens.into_iter().collect(), at: 0, out: Vec::new() };
    let (mut current, mut outer) = (level(tokens), Vec::<Level>::new());
    loop {
        let Level { trees, at, out } = &mut current;
        let is_path_separator = |at: usize| {
            matches!(trees.get(at..at + 2), Some([TokenTree::Punct(a), TokenTree::Punct(b)])
                if a.as_char() == ':' && b.as_char() == ':')
        };
        let replacement = match trees.get(*at) {
            Some(TokenTree::Ident(ident)) if *at < 2 || !is_path_separator(*at - 2) => {
                types.iter().find(|(name, _)| ident == name)
            }
            _ => None,
        };
        match (trees.get(*at), replacement) {
            (_, Some((_, ty))) if is_path_separator(*at + 1) => {
                let angle = |c| TokenTree::from(Punct::new(c, Spacing::Alone));
                out.extend([angle('<')].into_iter().chain(ty.clone()).chain([angle('>')]));
            }
            (_, Some((_, ty))) => out.push(Group::new(Delimiter::None, ty.clone()).into()),
            (Some(TokenTree::Group(group)), _) => {
                let inner = level(group.stream());
                outer.push(std::mem::replace(&mut current, inner));
                continue;
            }
            (Some(tree), _) => out.push(tree.clone()),
            (None, _) => {
                let done = out.drain(..).collect();
                let Some(parent) = outer.pop() else { return done };
                current = parent;
                if let TokenTree::Group(group) = &current.trees[current.at] {
                    let mut copy = Group::new(group.delimiter(), done);
                    copy.set_span(group.span());
                    current.out.push(copy.into());
                }
            }
        }
        current.at += 1;
    }
}
