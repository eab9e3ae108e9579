//! A piece of a function under construction, which gets braces and semicolons only where it needs them.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::signature::is;

/// Statements, and then perhaps an expression.
#[derive(Clone, Default)]
pub(super) struct Body {
    statements: TokenStream,
    value: Option<TokenStream>,
    /// The call that `value` unwraps, if that is all it does.
    step: Option<TokenStream>,
    /// Whether control never reaches its end.
    pub diverges: bool,
}

impl Body {
    pub fn of(value: TokenStream) -> Self {
        Body { value: Some(value), ..Body::default() }
    }

    /// An expression such as `break`.
    pub fn diverging(value: TokenStream) -> Self {
        Body { diverges: true, ..Body::of(value) }
    }

    /// `value`, which unwraps the result of `step` or else fails.
    pub fn unwrapping(step: TokenStream, value: TokenStream) -> Self {
        Body { step: Some(step), ..Body::of(value) }
    }

    pub fn statements(statements: TokenStream) -> Self {
        Body { statements, ..Body::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.statements.is_empty() && self.value.is_none()
    }

    /// The call that it unwraps, if it does nothing else.
    pub fn step(&self) -> Option<&TokenStream> {
        self.step.as_ref().filter(|_| self.statements.is_empty())
    }

    /// Adds `next` in the same scope. The expression so far, which has no value, becomes a statement.
    pub fn append(&mut self, next: Body) {
        if next.is_empty() {
            return;
        }
        self.end_statement();
        self.statements.extend(next.statements);
        (self.value, self.step, self.diverges) = (next.value, next.step, next.diverges);
    }

    /// Adds statements.
    pub fn push(&mut self, statements: TokenStream) {
        self.append(Body::statements(statements));
    }

    /// This, and then `next`.
    pub fn then(mut self, next: Body) -> Body {
        self.append(next);
        self
    }

    /// The same code in a scope of its own, so that its variables end with it.
    pub fn scoped(self) -> Body {
        if self.statements.is_empty() {
            return self;
        }
        Body { diverges: self.diverges, ..Body::of(self.expression()) }
    }

    /// The same statements, with `wrap` around the value.
    pub fn map(mut self, wrap: impl FnOnce(TokenStream) -> TokenStream) -> Body {
        if !self.diverges {
            (self.value, self.step) = (Some(wrap(self.value.unwrap_or(code!(())))), None);
        }
        self
    }

    /// The same code, which has no value, with a semicolon after each of several statements.
    pub fn without_value(mut self) -> Body {
        if !self.statements.is_empty() {
            self.end_statement();
        }
        self
    }

    /// One expression.
    pub fn expression(self) -> TokenStream {
        match self.value {
            Some(value) if self.statements.is_empty() => value,
            _ => {
                let contents = self.contents();
                code!({ #contents })
            }
        }
    }

    /// What goes between the braces of a block.
    pub fn contents(mut self) -> TokenStream {
        self.statements.extend(self.value);
        self.statements
    }

    /// Statements alone.
    pub fn into_statements(mut self) -> TokenStream {
        self.end_statement();
        self.statements
    }

    fn end_statement(&mut self) {
        if let Some(value) = self.value.take() {
            let semicolon = if is_block_like(&value) { code!() } else { code!(;) };
            self.statements.extend([value, semicolon]);
        }
    }
}

/// Whether `value` is a block, `match`, `if` or loop, which needs no semicolon.
fn is_block_like(value: &TokenStream) -> bool {
    let is_block = |tree: &TokenTree| matches!(tree, TokenTree::Group(it) if it.delimiter() == Delimiter::Brace);
    let mut trees = value.clone().into_iter().peekable();
    let opens = trees.peek().is_some_and(|first| match first {
        TokenTree::Ident(word) => matches!(&*word.to_string(), "match" | "if" | "loop" | "for"),
        other => is_block(other) || is(other, '\''),
    });
    opens && trees.last().is_some_and(|last| is_block(&last))
}
