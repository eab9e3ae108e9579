//! Finds the tokens that could stand at an offset, whatever mistakes come before it.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::host::Host;
use super::interpreter::Taking;
use super::spelling::is_word_byte;
use super::steps::{Machine, Until};
use crate::cursor::Cursor;
use crate::feed::{CanCome, END, Fault, INVALID, Lexeme, Lexemes};

/// The offset of a cursor that has passed the token being typed.
const PAST: usize = usize::MAX;

/// The most `INDENT`s and `DEDENT`s that are passed on the way to the next token.
const MAX_LAYOUT: usize = 32;

/// An input that ends in the token being typed. That counts as invalid text, so that no repair
/// before it is judged by what it is so far, or by the input ending there.
struct UpTo<'a> {
    lexemes: &'a mut dyn Lexemes,
    offset: usize,
}

impl Lexemes for UpTo<'_> {
    fn read(&mut self, cursor: &mut Cursor, can_come: CanCome<'_>) -> Lexeme {
        let span = self.offset..self.offset;
        let end = Lexeme { token: END, place: PAST, span, is_skipped: false, fault: None };
        if cursor.at == PAST {
            return end;
        }
        let lexeme = self.lexemes.read(cursor, can_come);
        let text = self.source().and_then(|source| source.get(lexeme.span.clone()));
        let is_word = text.and_then(<[u8]>::last).is_none_or(|&last| is_word_byte(last));
        let is_before = lexeme.span.end < self.offset || lexeme.span.end == self.offset && !is_word;
        if lexeme.is_skipped || is_before && lexeme.token != END {
            return lexeme;
        }
        cursor.at = PAST;
        let (start, fault) = (lexeme.span.start.min(self.offset), Some(Box::new(Fault::Unknown)));
        Lexeme { token: INVALID, place: PAST - 1, span: start..start, fault, ..end }
    }

    fn insert(&mut self, cursor: &mut Cursor, token: u16) {
        if cursor.at != PAST {
            self.lexemes.insert(cursor, token);
        }
    }

    fn remove(&mut self, cursor: &mut Cursor, before: &Cursor, token: u16) {
        self.lexemes.remove(cursor, before, token);
    }

    fn source(&self) -> Option<&[u8]> {
        self.lexemes.source()
    }
}

impl Machine {
    /// The tokens that could stand at `offset`, in place of any word that ends at it or holds it.
    /// The `layout` tokens have no text, so what could come after them is given instead.
    pub fn expected_at(mut self, host: Host<'_>, offset: usize, layout: &[u16]) -> Vec<u16> {
        let offset = offset.min(host.source().len());
        let lexemes = &mut UpTo { lexemes: host.lexemes, offset };
        let host = &mut Host { lexemes, conditions: host.conditions };
        self.limits.errors = usize::MAX;
        let mut state = self.state;
        // If panic mode skips the token being typed, the state before the mistake stays.
        while !self.is_halted && self.last.cursor.at != PAST {
            self.look(host);
            state = self.last.state;
            if self.lookahead.as_ref().is_some_and(|next| next.1.at == PAST) {
                break;
            }
            let stop = self.step(host, Until::ALONE);
            self.handle(host, stop);
            self.errors.clear();
            if self.last.cursor.at != PAST && !self.is_halted {
                self.tidy(&mut |_| {});
            }
        }
        let mistake = self.lookahead.is_some().then(|| self.mistake(host));
        // The layout tokens before a word have been read.
        let is_word = mistake.as_ref().is_some_and(|mistake| mistake.lexeme.span.start < offset);
        let (mut tokens, mut states) = match mistake {
            Some(mistake) => (mistake.expected, mistake.states),
            None => (self.expected(&[state], END), vec![state]),
        };
        for _ in 0..if is_word { 0 } else { MAX_LAYOUT } {
            let before = core::mem::take(&mut states);
            for &token in layout {
                states.append(&mut self.interpreter.after(&before, token, Taking::Validly));
            }
            if states.is_empty() {
                break;
            }
            let more = self.expected(&states, END);
            tokens = self
                .program
                .terminals
                .iter()
                .copied()
                .filter(|it| tokens.contains(it) || more.contains(it))
                .collect();
            states.truncate(MAX_LAYOUT);
        }
        tokens.retain(|token| *token != END && !layout.contains(token));
        tokens
    }
}
