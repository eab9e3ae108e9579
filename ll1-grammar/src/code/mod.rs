//! The user's own Rust: blocks, types, patterns and arguments. It is searched but never parsed.

mod print;
mod types;

pub use types::Ownership;

use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, TokenStream, TokenTree};

use crate::diagnostic::Span;
use crate::iter::{IteratorExt, VecExt};

/// A run of Rust tokens with the spans that the user gave them.
#[derive(Clone, Debug, Default)]
pub struct Code {
    /// The tokens.
    pub tokens: TokenStream,
    /// Where they stand.
    pub span: Span,
}

impl Code {
    /// Whether it is a closure with a parameter, as in `#[when(|at| …)]`.
    pub fn is_closure(&self) -> bool {
        let mut trees = self.flat().skip_while(|tree| match tree {
            TokenTree::Group(group) => group.delimiter() == proc_macro2::Delimiter::None,
            tree => matches!(tree, TokenTree::Ident(word) if word == "move"),
        });
        let mut is_bar =
            || matches!(trees.next(), Some(TokenTree::Punct(it)) if it.as_char() == '|');
        is_bar() && !is_bar()
    }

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
        let (name, mut dots) = (bare(name), 0);
        self.flat().any(|tree| {
            let is_field = dots == 1;
            dots = if matches!(&tree, TokenTree::Punct(p) if p.as_char() == '.') {
                dots + 1
            } else {
                0
            };
            match tree {
                TokenTree::Ident(ident) => !is_field && bare(&ident.to_string()) == name,
                TokenTree::Literal(literal) => match syn::Lit::new(literal) {
                    syn::Lit::Str(text) => is_in_format(&text.value(), name),
                    _ => false,
                },
                _ => false,
            }
        })
    }

    /// Whether it is `{}`.
    pub fn is_empty_block(&self) -> bool {
        self.flat().nth(1).is_none()
    }

    /// Whether it is a pattern with brackets.
    pub fn is_tuple(&self) -> bool {
        self.flat().any(|tree| matches!(tree, TokenTree::Group(_)))
    }

    /// Whether one of these arguments is the variable `name` and nothing else.
    pub fn has_argument(&self, name: &str) -> bool {
        self.arguments().iter().any(|argument| argument.tokens.to_string() == name)
    }

    /// The parts between its commas.
    pub fn arguments(&self) -> Vec<Code> {
        let trees: Vec<TokenTree> = self.tokens.clone().into_iter().collect_vec();
        let parts = trees.split(|tree| matches!(tree, TokenTree::Punct(it) if it.as_char() == ','));
        parts
            .map(|part| Code { tokens: part.iter().cloned().collect_tokens(), span: self.span })
            .collect_vec()
    }

    /// The same code with each named type replaced.
    pub fn with_types(&self, types: &[(String, TokenStream)]) -> Code {
        if types.is_empty() {
            return self.clone();
        }
        Code { tokens: substitute(self.tokens.clone(), types), span: self.span }
    }
}

/// A name without its `r#`.
fn bare(name: &str) -> &str {
    name.trim_start_matches("r#")
}

/// Whether a format string takes `name` as a value, a width or a precision: `{name}`, `{x:name$}`.
fn is_in_format(text: &str, name: &str) -> bool {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    text.replace("{{", "").split('{').skip(1).any(|rest| {
        let field = rest.split('}').next().unwrap_or_default();
        let (value, format) = field.split_once(':').unwrap_or((field, ""));
        let mut counts = format.rsplit('$').skip(1);
        value.trim() == name
            || counts.any(|part| {
                let word = part.rsplit(|c| !is_word(c)).next().unwrap_or_default();
                word.trim_start_matches('0') == name
            })
    })
}

/// Works with a stack of its own, since the user's code may nest without limit.
fn substitute(tokens: TokenStream, types: &[(String, TokenStream)]) -> TokenStream {
    struct Level {
        trees: Vec<TokenTree>,
        at: usize,
        out: Vec<TokenTree>,
    }
    let level = |tokens: TokenStream| Level {
        trees: tokens.into_iter().collect_vec(),
        at: 0,
        out: Vec::new(),
    };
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
                out.push_all([angle('<')].into_iter().chain(ty.clone()).chain([angle('>')]));
            }
            (_, Some((_, ty))) => out.push(Group::new(Delimiter::None, ty.clone()).into()),
            (Some(TokenTree::Group(group)), _) => {
                let inner = level(group.stream());
                outer.push(std::mem::replace(&mut current, inner));
                continue;
            }
            (Some(tree), _) => out.push(tree.clone()),
            (None, _) => {
                let done = TokenStream::from_iter(std::mem::take(out));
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
