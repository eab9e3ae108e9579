//! Cuts text with an automaton's tables, on the runtime's reader.

use std::ops::Range;

use ll1_grammar::lexer::Automaton;
use ll1_grammar::program::{Mirror, tables};
use ll1_grammar::tokens::TokenId;
use ll1_runtime::private::lexer::{AnyTables, Reader, Tables};
use ll1_runtime::private::{Cursor, END, INVALID};

/// A token, skipped text, or text that is no token.
pub struct Piece {
    pub token: Option<TokenId>,
    pub skip: bool,
    pub span: Range<usize>,
}

pub struct Cutter {
    tables: &'static Tables,
    bytes: bool,
}

impl Cutter {
    pub fn new(automaton: &Automaton) -> Self {
        let tables = Box::new(tables::Tables::new(automaton, Vec::new())).leak();
        Cutter { tables, bytes: automaton.bytes }
    }

    /// The pieces that add up to `text`. No contextual token is tried.
    pub fn cut(&self, text: &[u8]) -> Vec<Piece> {
        let mut reader = match std::str::from_utf8(text) {
            Ok(text) if !self.bytes => Reader::new(self.tables, text, usize::MAX),
            _ => Reader::new(self.tables, text, usize::MAX),
        };
        let mut cursor = Cursor::default();
        let lexemes =
            std::iter::repeat_with(|| reader.read::<AnyTables>(&mut cursor, &mut |_| false));
        let pieces =
            lexemes.take_while(|next| next.token != END || next.is_skipped).map(|next| Piece {
                token: (next.token != INVALID).then_some(next.token.into()),
                skip: next.is_skipped,
                span: next.span,
            });
        pieces.collect()
    }
}
