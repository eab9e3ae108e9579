//! Looks past the lookahead, and keeps what it lexes until the parser gets there.

use super::generated::{Features, Lexer, Match, Of, lex_outlined};
use super::input::Input;
use super::reader::{Piece, count_bracket, in_brackets};
use super::{LEXED, Leaves, Text};
use crate::feed::{Feed, INVALID, UNDECIDED};
use crate::scan::block_at;

/// Room for the three tokens that can be peeked at, and for the comments between them.
const CAPACITY: usize = 8;

/// The last pieces that were lexed ahead, each with its start. None is contextual.
#[derive(Default)]
pub(super) struct Peeked {
    pieces: [(usize, Piece); CAPACITY],
    count: usize,
}

impl<L: Lexer, S: Leaves> Text<'_, L, S> {
    /// The token `distance` places after the lookahead, unless it depends on modes, on indentation,
    /// on what can come next or on the length of invalid text. In a lexer that is asked, a
    /// byte-coded token is one byte long.
    pub(super) fn peek_quickly(&mut self, mut distance: usize) -> Option<u16> {
        let mut previous = self.token();
        if L::MODES || previous == INVALID {
            return None;
        }
        let (input, mut cursor) = (self.input.bytes(), self.cursor);
        let mut at = if self.look < LEXED { self.start + 1 } else { self.known_end()? };
        count_bracket(&mut cursor, Self::role(previous));
        loop {
            if L::CONTEXTUAL {
                if self.may_be_contextual(previous, at) {
                    return None;
                }
            } else {
                at = L::blank(input, at).unwrap_or(at);
            }
            if Of::<L>::INDENT && (previous.wrapping_sub(L::LINE_BREAK) < 3 || at == input.len()) {
                return None;
            }
            let piece = match input.get(at) {
                Some(&byte) if L::is_code(byte) => Piece::new(L::token_of(byte), at + 1, false),
                _ => match block_at(input, at)
                    .and_then(|it| L::word(it).or_else(|| L::operator(it)))
                {
                    Some((token, length)) => Piece::new(token, at + length, false),
                    None => self.lex_ahead(at),
                },
            };
            let (token, end, skip) = piece.parts();
            if token == INVALID {
                return None;
            }
            if !skip && !in_brackets(&cursor, Self::role(token)) {
                distance -= 1;
                if distance == 0 {
                    return Some(token);
                }
                count_bracket(&mut cursor, Self::role(token));
                previous = token;
            }
            at = end;
        }
    }

    /// Whether a contextual token may be cut at `at`, after the token `previous`.
    fn may_be_contextual(&self, previous: u16, at: usize) -> bool {
        L::tables().contextual.iter().any(|contextual| {
            let token = L::tables().rule(contextual.rule).token;
            (L::may_follow(previous, token) || Self::role(token).skipped_in != u8::MAX)
                && self.reader.automaton.may_match(contextual.start, at)
        })
    }

    /// The token `distance` places after the lookahead, or [`UNDECIDED`].
    #[inline(never)]
    pub(super) fn peek_by_reader(&mut self, mut distance: usize) -> u16 {
        let (mut cursor, mut previous) = (self.cursor, self.token());
        match self.known_end() {
            Some(end) => {
                cursor.at = end;
                count_bracket(&mut cursor, Self::role(previous));
            }
            // The lookahead is byte-coded or invalid, so no contextual token has won there.
            None => {
                let was_shared = self.reader.is_shared;
                cursor.at = self.start;
                previous = self.reader.read::<Of<L>>(&mut cursor, &mut |_| false).token;
                self.reader.is_shared = was_shared;
            }
        }
        let (was_shared, mut is_undecided) = (self.reader.is_shared, false);
        while distance > 0 && !is_undecided {
            let lexeme = self.reader.read::<Of<L>>(&mut cursor, &mut |token| {
                is_undecided |= L::may_follow(previous, token);
                false
            });
            if !lexeme.is_skipped {
                (distance, previous) = (distance - 1, lexeme.token);
            }
        }
        self.reader.is_shared = was_shared;
        if is_undecided { UNDECIDED } else { previous }
    }

    /// The piece at `at`, which is lexed only if it has not been before.
    #[inline(never)]
    pub(super) fn lex_ahead(&mut self, at: usize) -> Piece {
        if let Some(Peeked { pieces, count }) =
            self.peeked.as_ref().filter(|_| at < self.peeked_until)
        {
            let mut latest = (0..*count).rev().take(CAPACITY).map(|index| pieces[index % CAPACITY]);
            if let Some(known) = latest.find(|known| known.0 == at) {
                return known.1;
            }
        }
        let found = if self.is_memoized(at) {
            Match::Defer
        } else {
            lex_outlined::<L>(self.input.bytes(), at, 0)
        };
        let piece = self.finish_match(found, at);
        let Peeked { pieces, count } = self.peeked.get_or_insert_default();
        pieces[*count % CAPACITY] = (at, piece);
        *count += 1;
        self.peeked_until = self.peeked_until.max(at + 1);
        piece
    }
}
