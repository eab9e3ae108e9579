//! A token of the input.

use ll1_grammar::diagnostic::Span;
use ll1_grammar::tokens::TokenId;

/// The id of text that is no token.
pub const INVALID: TokenId = TokenId::MAX;

/// One token of the input.
#[derive(Clone, Copy)]
pub struct Lexeme {
    pub token: TokenId,
    pub start: usize,
    pub end: usize,
    /// Whether recovery made it up.
    pub is_inserted: bool,
}

impl Lexeme {
    /// A token that recovery puts before this one.
    pub fn inserted(self, token: TokenId) -> Lexeme {
        Lexeme { token, start: self.start, end: self.start, is_inserted: true }
    }

    pub fn span(self) -> Span {
        Span { first: self.start, last: self.end.saturating_sub(1).max(self.start) }
    }
}
