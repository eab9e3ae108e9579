//! The parser's way from one token to the next.

use super::generated::{Features, Lexer, Match, Of};
use super::input::Input;
use super::reader::{BYTE_ORDER_MARK, Failure, Piece, count_bracket, in_brackets};
use super::tables::Role;
use super::{LEXED, Leaves, Text};
use crate::cursor::Line;
use crate::feed::{CanCome, END, Feed, INVALID, UNREAD};
use crate::scan::{BLOCK, block_at, byte_at};

/// As [`UNREAD`], on a line that has had no token yet.
const UNREAD_LINE: u16 = UNREAD - 1;

/// The start and code of a lookahead.
type Lookahead = (usize, u16);

impl<'input, L: Lexer, S: Leaves> Text<'input, L, S> {
    /// Finds the first token. This is a step of its own so that the text is never moved.
    #[inline]
    pub fn begin(&mut self) {
        let is_simple = !L::tables().has_preamble() && !Of::<L>::INDENT;
        match self.input.bytes().first() {
            Some(&byte) if is_simple && byte.is_ascii() && self.is_code(byte) => {
                self.look = byte.into();
            }
            _ => self.begin_by_lexing(),
        }
    }

    #[inline(never)]
    fn begin_by_lexing(&mut self) {
        let mut start = 0;
        if L::COMPLETE {
            if L::SKIPS_MARK && self.input.bytes().starts_with(BYTE_ORDER_MARK) {
                start = BYTE_ORDER_MARK.len();
                self.sink.skipped(END, start);
            }
        } else if L::tables().has_preamble()
            || self.input.bytes().first().is_some_and(|it| !it.is_ascii())
        {
            while let Some(piece) = self.reader.preamble(start) {
                let (token, end, _) = piece.parts();
                self.sink.skipped(token, end);
                start = end;
            }
        }
        if Of::<L>::INDENT { self.advance_to_line(start) } else { self.advance_outlined(start) }
    }

    /// Takes the lookahead, which is `token` and ends at `end`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn take(&mut self, token: u16, end: usize) -> &'input L::Input {
        let (input, start) = (self.input, self.start);
        if Of::<L>::BRACKETS {
            count_bracket(&mut self.cursor, Self::role(token));
        }
        // `INDENT` and `DEDENT` are declared straight after the line break.
        if Of::<L>::INDENT && token.wrapping_sub(L::LINE_BREAK) < 3 {
            self.take_layout(token, end);
            return input.part(start..end);
        }
        self.sink.token(token, end);
        if L::SPANS || S::LAZY {
            self.last_end = end;
        }
        if S::LAZY {
            (self.start, self.look) = (end, UNREAD)
        } else if L::INLINE {
            self.advance(end)
        } else {
            self.advance_outlined(end)
        }
        input.part(start..end)
    }

    /// Takes a line break, an `INDENT` or a `DEDENT`.
    #[inline(never)]
    fn take_layout(&mut self, token: u16, end: usize) {
        if end > self.start {
            self.sink.token(token, end);
            self.last_end = end;
        } else {
            self.cursor.empty_lexemes += 1;
        }
        if S::LAZY {
            (self.start, self.look) = (end, UNREAD_LINE);
        } else {
            self.advance_to_line(end);
        }
    }

    /// Finds the lookahead that a lazy text left unread when it took the last token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn advance_if_unread(&mut self) {
        match self.look {
            UNREAD if L::INLINE => self.advance(self.start),
            UNREAD => self.advance_outlined(self.start),
            UNREAD_LINE if Of::<L>::INDENT => self.advance_to_line(self.start),
            _ => {}
        }
    }

    /// As [`advance`](Self::advance), for a parser with too many places that take a token to copy
    /// that into each. Its only calls are its last steps, so it saves no registers.
    #[inline(never)]
    pub(super) fn advance_outlined(&mut self, mut at: usize) {
        if !L::WORDS {
            return self.advance(at);
        }
        let input = self.input.bytes();
        if let Some(end) = L::blank(input, at).filter(|_| !self.starts_contextual(at)) {
            if !self.sink.try_skipped(L::BLANK, end) {
                return self.advance_rarely(at);
            }
            at = end;
        }
        let Some(block) = block_at(input, at) else { return self.advance_rarely(at) };
        match self.short_token(block, at) {
            Some(code) => (self.start, self.look) = (at, code),
            None => self.advance_by_lexing(at),
        }
    }

    /// The same at the end of the input, or when the sink has to grow.
    #[cold]
    #[inline(never)]
    fn advance_rarely(&mut self, at: usize) {
        match self.byte_code_from(at) {
            Ok(found) => (self.start, self.look) = found,
            Err(at) => self.advance_by_lexing(at),
        }
    }

    #[inline(never)]
    fn advance_by_lexing(&mut self, at: usize) {
        (self.start, self.look) = if L::INLINE { self.lex_outlined(at) } else { self.lex(at) };
    }

    /// The code of the lookahead at `at`, if the `block` of bytes there is enough to tell it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn short_token(&mut self, block: &[u8; BLOCK], at: usize) -> Option<u16> {
        if L::CONTEXTUAL && L::starts_contextual(&self.context, block[0]) {
            return None;
        }
        let (token, length) = match L::word(block) {
            Some(word) => word,
            None if L::is_code(block[0]) => return Some(block[0].into()),
            None => {
                let (token, length) = L::operator(block)?;
                if Of::<L>::BRACKETS && in_brackets(&self.cursor, Self::role(token)) {
                    return None;
                } else if Of::<L>::INDENT && token == L::LINE_BREAK {
                    self.cursor.line = Line::Start;
                }
                (token, length)
            }
        };
        self.end = at + length;
        Some(LEXED + token)
    }

    /// As [`lex`](Self::lex). Its only call is its last step, so it saves no registers.
    #[inline(never)]
    fn lex_short_first(&mut self, at: usize) -> Lookahead {
        match block_at(self.input.bytes(), at).and_then(|block| self.short_token(block, at)) {
            Some(code) => (at, code),
            None if L::WIDE_WORDS => self.lex_wide_word_first(at),
            None => self.lex_outlined(at),
        }
    }

    /// As [`lex`](Self::lex), where a word of characters of several bytes is likely.
    #[inline(never)]
    fn lex_wide_word_first(&mut self, at: usize) -> Lookahead {
        let input = self.input.bytes();
        let is_tried = !self.starts_contextual(at) && !self.reader.automaton.is_memoized(at);
        match if is_tried { L::wide_word(input, at) } else { None } {
            Some((token, end)) => {
                self.end = end;
                (at, LEXED + token)
            }
            None => self.lex_outlined(at),
        }
    }

    /// Finds the first lookahead from `at`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self, at: usize) {
        // All paths end in the same stores, so that the next decision need not load them.
        (self.start, self.look) = match self.byte_code_from(at) {
            Ok(found) => found,
            Err(at) if L::ALL_BYTE_CODED => self.lex_rarely(at),
            Err(at) if L::INLINE && L::WORDS => self.lex_short_first(at),
            Err(at) if L::INLINE => self.lex_outlined(at),
            Err(at) => self.lex(at),
        };
    }

    /// Passes a blank and gives a byte-coded lookahead, or else how far it came.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn byte_code_from(&mut self, at: usize) -> Result<Lookahead, usize> {
        if let Ok(found) = self.byte_code_at(at) {
            return Ok(found);
        }
        if self.starts_contextual(at) {
            return Err(at);
        }
        let end = L::blank(self.input.bytes(), at).ok_or(at)?;
        self.sink.skipped(L::BLANK, end);
        self.byte_code_at(end)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn byte_code_at(&self, at: usize) -> Result<Lookahead, usize> {
        match byte_at(self.input.bytes(), at) {
            Some(&byte) if self.is_code(byte) => Ok((at, u16::from(byte))),
            _ => Err(at),
        }
    }

    /// Whether a lookahead that starts with `byte` is sure to have it as its code.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_code(&self, byte: u8) -> bool {
        L::is_code(byte) && !(L::CONTEXTUAL && L::starts_contextual(&self.context, byte))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn starts_contextual(&self, at: usize) -> bool {
        L::CONTEXTUAL
            && self.input.bytes().get(at).is_some_and(|&it| L::starts_contextual(&self.context, it))
    }

    #[cold]
    #[inline(never)]
    fn lex_rarely(&mut self, at: usize) -> Lookahead {
        // The end comes once in every input, which is often if inputs are short.
        if !L::MODES && !Of::<L>::INDENT && at == self.input.bytes().len() {
            self.end = at;
            return (at, LEXED + END);
        }
        self.lex_outlined(at)
    }

    #[inline(never)]
    fn lex_outlined(&mut self, at: usize) -> Lookahead {
        self.lex(at)
    }

    /// The first lookahead from `at`, where [`byte_code_at`](Self::byte_code_at) finds none.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn lex(&mut self, mut at: usize) -> Lookahead {
        let input = self.input.bytes();
        loop {
            let mut contextual = None;
            if self.starts_contextual(at) {
                contextual = self.lex_contextual(at);
                let is_contextual = contextual.is_some_and(|it| Self::is_lexed(it.parts().0));
                if let Some(&byte) = input.get(at).filter(|&&it| !is_contextual && L::is_code(it)) {
                    return (at, byte.into());
                }
            }
            let piece = if let Some(piece) = contextual {
                piece
            } else if L::PEEKS && at < self.peeked_until {
                self.lex_ahead(at)
            } else if self.is_memoized(at) {
                self.lex_by_tables(at)
            } else {
                self.finish_match(L::lex(input, at, self.mode()), at)
            };
            let (token, end, skip) = piece.parts();
            if !(skip || Of::<L>::BRACKETS && in_brackets(&self.cursor, Self::role(token))) {
                if Of::<L>::INDENT && token == L::LINE_BREAK {
                    self.cursor.line = Line::Start;
                }
                self.end = end;
                return (at, token.saturating_add(LEXED));
            }
            self.sink.skipped(token, end);
            match self.byte_code_from(end) {
                Ok(found) => return found,
                Err(further) => at = further,
            }
        }
    }

    /// The piece at `at`, unless no contextual token matches there.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn lex_contextual(&mut self, at: usize) -> Option<Piece> {
        let input = self.input.bytes();
        let found = if self.reader.automaton.is_memoized(at) {
            Match::Defer
        } else {
            L::lex_contextual(input, at, self.mode(), &self.context)
        };
        match found {
            Match::Nothing => None,
            Match::Rule(rule, end) if !L::starts_rival(&self.context, input[at]) => {
                Some(match L::tables().rule(rule) {
                    rule if rule.is_plain() => Piece::new(rule.token, end, false),
                    _ => self.complete(rule, at, end),
                })
            }
            _ => self.compare_contextual(found, at),
        }
    }

    /// As [`lex_contextual`](Self::lex_contextual), where generated code has only `found` a candidate.
    #[inline(never)]
    fn compare_contextual(&mut self, found: Match, at: usize) -> Option<Piece> {
        let Self { reader, cursor, context, .. } = self;
        let can_come = &mut |token| L::can_come(context, token);
        cursor.at = at;
        let best = match found {
            Match::Rule(rule, end) => (rule, end),
            _ => reader.best_contextual(cursor, can_come)?,
        };
        Some(Piece::or_invalid(reader.compare::<Of<L>>(cursor, best, can_come), at))
    }

    /// Finishes what generated code has `found` at `at`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn finish_match(&mut self, found: Match, at: usize) -> Piece {
        match found {
            Match::Token(token, end) => Piece::new(token, end, false),
            Match::Skip(token, end) => Piece::new(token, end, true),
            Match::Rule(rule, end) => self.complete(rule, at, end),
            _ if !L::MODES && !Of::<L>::INDENT && at == self.input.bytes().len() => {
                Piece::new(END, at, false)
            }
            _ => self.lex_by_tables(at),
        }
    }

    #[inline(never)]
    fn complete(&mut self, rule: u16, at: usize, end: usize) -> Piece {
        Piece::or_invalid(self.reader.complete(&mut self.cursor, rule, at..end), at)
    }

    /// The piece at `at` among the tokens that are not contextual.
    #[cold]
    #[inline(never)]
    fn lex_by_tables(&mut self, at: usize) -> Piece {
        let cut = if at >= self.input.bytes().len() {
            self.reader.cut_end::<Of<L>>(&mut self.cursor)
        } else if L::COMPLETE {
            debug_assert!(self.reader.automaton.longest(self.mode(), at).is_err());
            return Piece::new(INVALID, at, false);
        } else if L::PLAIN_RULES {
            let found = self.reader.automaton.longest(0, at);
            return found.map_or(Piece::new(INVALID, at, false), |(rule, end)| {
                Piece::new(self.reader.token_of(rule, at..end), end, L::tables().rule(rule).skip)
            });
        } else {
            self.reader.cut_by_tables(&mut self.cursor, at)
        };
        Piece::or_invalid(cut, at)
    }

    /// The first lookahead from `at`, whatever the state of the cursor.
    #[inline(never)]
    pub(super) fn lex_by_reader(&mut self, mut at: usize, can_come: CanCome<'_>) -> Lookahead {
        loop {
            self.cursor.at = at;
            let cut = self.reader.cut::<Of<L>>(&mut self.cursor, can_come);
            let is_unmatched = matches!(cut, Err(Failure::NoMatch(_)));
            let (token, end, skip) = Piece::or_invalid(cut, at).parts();
            if skip {
                self.sink.skipped(token, end);
                at = end;
                continue;
            }
            self.end = end;
            return match self.input.bytes().get(at) {
                Some(&byte) if L::is_code(byte) && (is_unmatched || !Self::is_lexed(token)) => {
                    (at, byte.into())
                }
                _ => (at, token.saturating_add(LEXED)),
            };
        }
    }

    /// The lookahead's end, if it is the byte-coded `token` and is well formed.
    #[inline(always)]
    pub(super) fn end_by_tables(&mut self, token: u16) -> Option<usize> {
        if L::COMPLETE && !cfg!(debug_assertions) {
            return None;
        }
        let end = self.scan_by_tables(token);
        debug_assert!(!L::COMPLETE || end.is_none());
        end
    }

    #[cold]
    #[inline(never)]
    fn scan_by_tables(&mut self, token: u16) -> Option<usize> {
        let is_due = self.token() == token;
        is_due.then(|| self.reader.automaton.longest(0, self.start).ok())?.map(|(_, end)| end)
    }

    /// Whether only the tables may scan from `at`.
    #[inline(always)]
    pub(super) fn is_memoized(&self, at: usize) -> bool {
        !L::COMPLETE && self.reader.automaton.is_memoized(at)
    }

    #[inline(always)]
    pub(super) fn mode(&self) -> u16 {
        if L::MODES { self.reader.mode(&self.cursor) } else { 0 }
    }

    #[inline(always)]
    pub(super) fn role(token: u16) -> Role {
        L::ROLES.get(usize::from(token)).copied().unwrap_or(Role::NONE)
    }

    /// Whether `token` is not byte-coded.
    #[inline(always)]
    fn is_lexed(token: u16) -> bool {
        token == INVALID || Self::code_of(token) >= LEXED
    }
}
