//! Looks past the lookahead, and keeps what it lexes until the parser gets there.

use super::{Input, LEXED, Leaves, Lexer, Match, Piece, Text};
use crate::feed::{Feed, INVALID};

/// Room for the three tokens that can be peeked at, and for a comment before each.
const CAPACITY: usize = 6;

/// The last pieces that were lexed ahead, each with its start.
#[derive(Default)]
pub(super) struct Peeked {
    pieces: [(usize, Piece); CAPACITY],
    count: usize,
}

impl<L: Lexer, S: Leaves> Text<'_, L, S> {
    /// The token `distance` places after the lookahead, unless modes or invalid text are in the way.
    /// A lexer that is asked scans no token late, so a byte that is a code is a whole token.
    pub(super) fn peek_quickly(&mut self, mut distance: usize) -> Option<u16> {
        if L::MODES || self.token() == INVALID {
            return None;
        }
        let input = self.input.bytes();
        let mut at = if self.look < LEXED { self.start + 1 } else { self.known_end()? };
        loop {
            at = L::blank(input, at).unwrap_or(at);
            let piece = match input.get(at) {
                Some(&byte) if L::is_code(byte) => Piece::new(L::token_of(byte), at + 1, false),
                _ => self.lex_ahead(at),
            };
            let (token, end, skip) = piece.parts();
            if token == INVALID {
                return None;
            }
            distance -= usize::from(!skip);
            if distance == 0 {
                return Some(token);
            }
            at = end;
        }
    }

    /// The piece at `at`, which is lexed only if it has not been before.
    #[inline(never)]
    pub(super) fn lex_ahead(&mut self, at: usize) -> Piece {
        let Peeked { pieces, count } = self.peeked.get_or_insert_default();
        if let Some(known) = pieces.iter().take(*count).find(|known| known.0 == at) {
            return known.1;
        }
        let input = self.input.bytes();
        let found = if self.reader.in_shadow(at) { Match::Defer } else { lex::<L>(input, at) };
        let piece = self.settle(found, at);
        let Peeked { pieces, count } = self.peeked.get_or_insert_default();
        pieces[*count % CAPACITY] = (at, piece);
        *count += 1;
        self.peeked_until = self.peeked_until.max(at + 1);
        piece
    }
}

/// One copy of the lexer for the peeks of every sink.
#[inline(never)]
fn lex<L: Lexer>(input: &[u8], at: usize) -> Match {
    L::lex(input, at, 0)
}
