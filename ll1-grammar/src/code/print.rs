//! Prints Rust tokens for people to read and paste.

use std::fmt;

use proc_macro2::{Delimiter, Spacing, TokenTree};

use super::Code;

/// The code on one line, spaced much as people write it.
impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut open = vec![(self.tokens.clone().into_iter().peekable(), "")];
        let (mut last, mut angles) = (Last::Opening, 0);
        while let Some((trees, close)) = open.last_mut() {
            let Some(tree) = trees.next() else {
                f.write_str(if last == Last::Brace { close.trim_start() } else { close })?;
                last = Last::Value;
                open.pop();
                continue;
            };
            let mark = match (&tree, trees.peek()) {
                // `<=`, `>=` and `<<` are operators.
                (TokenTree::Punct(one), Some(TokenTree::Punct(next)))
                    if one.spacing() == Spacing::Joint && matches!(next.as_char(), '=' | '<') =>
                {
                    ' '
                }
                (TokenTree::Punct(punct), _) => punct.as_char(),
                _ => ' ',
            };
            if mark == '<' && matches!(last, Last::Type | Last::Path) {
                (angles, last) = (angles + 1, Last::Opening);
            } else if mark == '>' && angles > 0 && !matches!(last, Last::Joint('-' | '=')) {
                (angles, last) = (angles - 1, Last::Value);
            } else {
                f.write_str(if last.wants_space(&tree) { " " } else { "" })?;
                last = last.then(&tree);
            }
            let TokenTree::Group(group) = tree else {
                tree.fmt(f)?;
                continue;
            };
            let (opening, closing) = match group.delimiter() {
                Delimiter::Parenthesis => ("(", ")"),
                Delimiter::Bracket => ("[", "]"),
                Delimiter::Brace => ("{", " }"),
                Delimiter::None => ("", ""),
            };
            f.write_str(opening)?;
            open.push((group.stream().into_iter().peekable(), closing));
        }
        Ok(())
    }
}

/// What was printed last, as far as it bears on the space after it.
#[derive(Clone, Copy, PartialEq)]
enum Last {
    /// A round or square bracket, or nothing.
    Opening,
    Brace,
    Keyword,
    Name,
    /// A name that starts with a capital, after which `<` opens arguments.
    Type,
    Literal,
    /// A closing bracket or a `?`.
    Value,
    /// The first part of an operator.
    Joint(char),
    /// An operator that clings to what follows it.
    Clinging,
    /// `::`
    Path,
    Operator,
}

impl Last {
    fn is_value(self) -> bool {
        matches!(self, Last::Name | Last::Type | Last::Literal | Last::Value)
    }

    fn wants_space(self, next: &TokenTree) -> bool {
        match (self, next) {
            (Last::Opening | Last::Joint(..), _) => false,
            (_, TokenTree::Punct(punct)) => match (punct.as_char(), punct.spacing()) {
                (',' | ';', _) => false,
                ('?' | ':', _) => !self.is_value(),
                ('.', Spacing::Joint) => !self.is_value(),
                ('.', _) => !matches!(self, Last::Name | Last::Type | Last::Value),
                ('!', Spacing::Alone) => self != Last::Name,
                _ => true,
            },
            (_, TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace => true,
            (Last::Name | Last::Type | Last::Value, TokenTree::Group(group)) => {
                group.delimiter() == Delimiter::None
            }
            _ => !matches!(self, Last::Clinging | Last::Path),
        }
    }

    fn then(self, tree: &TokenTree) -> Last {
        const KEYWORDS: [&str; 9] =
            ["as", "else", "for", "if", "in", "let", "match", "mut", "return"];
        match tree {
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => Last::Brace,
            TokenTree::Group(_) => Last::Opening,
            TokenTree::Ident(name) if KEYWORDS.iter().any(|word| name == word) => Last::Keyword,
            // A lifetime is no value: `&'a [u8]`.
            TokenTree::Ident(_) if matches!(self, Last::Joint('\'')) => Last::Keyword,
            TokenTree::Ident(name) if name.to_string().starts_with(char::is_uppercase) => {
                Last::Type
            }
            TokenTree::Ident(_) => Last::Name,
            TokenTree::Literal(_) => Last::Literal,
            TokenTree::Punct(punct) => match (self, punct.as_char(), punct.spacing()) {
                (_, '?', _) => Last::Value,
                (Last::Joint(':'), ':', _) => Last::Path,
                (_, mark, Spacing::Joint) => Last::Joint(mark),
                (_, '.' | '!' | '#', _) => Last::Clinging,
                (Last::Joint(..), ..) => Last::Operator,
                (_, '&' | '-' | '*', _) if !self.is_value() => Last::Clinging,
                _ => Last::Operator,
            },
        }
    }
}
