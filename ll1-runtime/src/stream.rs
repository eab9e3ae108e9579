//! Tokens from the user's own lexer.

use alloc::boxed::Box;
use alloc::collections::{BTreeMap, VecDeque};
use alloc::format;
use alloc::vec::Vec;
use core::fmt::Debug;
use core::ops::Range;

use crate::cursor::Cursor;
use crate::error::Cause;
use crate::feed::{
    BoxError, CanCome, END, Fault, Feed, INVALID, Lexeme, Lexemes, NOTHING, Terminal, UNREAD,
};

/// What an outside lexer may yield for a token of type `T`: a `T`, or a `Result` of one.
#[diagnostic::on_unimplemented(
    message = "the lexer yields `{Self}`, but the grammar reads `{T}`",
    note = "each item must be `({T}, Range<usize>)`, or `(Result<{T}, E>, Range<usize>)` where `E: Debug`"
)]
pub trait IntoToken<T> {
    /// The token, or the lexer's error as text.
    fn into_token(self) -> Result<T, BoxError>;
}

impl<T> IntoToken<T> for T {
    #[inline]
    fn into_token(self) -> Result<T, BoxError> {
        Ok(self)
    }
}

/// Only `Debug` is required of the error, because logos's default error type is `()`.
impl<T, E: Debug> IntoToken<T> for Result<T, E> {
    #[inline]
    fn into_token(self) -> Result<T, BoxError> {
        self.map_err(|error| match format!("{error:?}").as_str() {
            "()" => "invalid token".into(),
            text => format!("invalid token: {text}").into(),
        })
    }
}

/// What an outside lexer may yield when `#[error(E)]` names its error type.
#[diagnostic::on_unimplemented(
    message = "the lexer yields `{Self}`, but the grammar reads `{T}` and the error `{E}`",
    note = "each item must be `({T}, Range<usize>)` or `(Result<{T}, {E}>, Range<usize>)`"
)]
pub trait IntoTokenOr<T, E> {
    /// The token, or the lexer's error.
    fn into_result(self) -> Result<T, E>;
}

impl<T, E> IntoTokenOr<T, E> for T {
    #[inline]
    fn into_result(self) -> Result<T, E> {
        Ok(self)
    }
}

impl<T, E> IntoTokenOr<T, E> for Result<T, E> {
    #[inline]
    fn into_result(self) -> Self {
        self
    }
}

/// An outside lexer's next item.
pub type Item<T> = (Result<T, BoxError>, Range<usize>);

/// The tokens of an outside lexer. An iterator cannot be read twice, so the kind and span of each
/// token are kept for the machine. If it is `LAZY`, it reads a lookahead only when it is asked for.
pub struct Stream<'lexer, T, const LAZY: bool = false> {
    lexer: &'lexer mut dyn Iterator<Item = Item<T>>,
    classify: fn(&T) -> u16,
    /// Every token read so far, up to and including the end.
    log: Vec<(u16, Range<usize>)>,
    /// The values of the tokens from the lookahead on.
    values: VecDeque<Option<T>>,
    /// The lexer's errors, by place.
    errors: BTreeMap<usize, Cause>,
    place: usize,
    look: u16,
    hidden: bool,
    last_end: usize,
}

impl<'lexer, T, const LAZY: bool> Stream<'lexer, T, LAZY> {
    /// Starts at the first token. `classify` gives a token's id, or [`INVALID`].
    pub fn new(lexer: &'lexer mut dyn Iterator<Item = Item<T>>, classify: fn(&T) -> u16) -> Self {
        let (log, values, errors) = (Vec::new(), VecDeque::new(), BTreeMap::new());
        let mut stream = Stream {
            lexer,
            classify,
            log,
            values,
            errors,
            place: 0,
            look: END,
            hidden: false,
            last_end: 0,
        };
        stream.look = stream.at(0).0;
        stream
    }

    /// The lookahead, unless it is the end, an error, or assumed by a repair.
    pub fn next_token(&self) -> Option<&T> {
        self.values.front()?.as_ref().filter(|_| !self.hidden)
    }

    /// The token at `place`, or the end if that comes first.
    fn at(&mut self, place: usize) -> &(u16, Range<usize>) {
        while self.log.len() <= place && self.log.last().is_none_or(|last| last.0 != END) {
            let end = self.log.last().map_or(0, |last| last.1.end);
            let (token, span, value) = match self.lexer.next() {
                Some((Ok(value), span)) => ((self.classify)(&value), span, Some(value)),
                Some((Err(cause), span)) => {
                    self.errors.insert(self.log.len(), Cause::new(cause));
                    (INVALID, span, None)
                }
                None => (END, end..end, None),
            };
            self.log.push((token, span));
            self.values.push_back(value);
        }
        &self.log[place.min(self.log.len() - 1)]
    }

    fn pop(&mut self) -> Option<T> {
        self.last_end = self.log[self.place].1.end;
        self.place += 1;
        self.look = if LAZY { UNREAD } else { self.at(self.place).0 };
        self.values.pop_front().flatten()
    }
}

impl<T, const LAZY: bool> Feed for Stream<'_, T, LAZY> {
    type Value = T;

    #[inline(always)]
    fn read_lookahead(&mut self) {
        if LAZY && self.look == UNREAD {
            self.look = self.at(self.place).0;
        }
    }

    #[inline]
    fn look(&self) -> u16 {
        self.look
    }

    fn hide(&mut self) {
        (self.look, self.hidden) = (NOTHING, true);
    }

    fn code_of(token: u16) -> u16 {
        token
    }

    #[inline]
    fn token(&self) -> u16 {
        self.look
    }

    #[inline]
    fn at_end(&self) -> bool {
        self.look == END
    }

    fn peek(&mut self, distance: usize) -> u16 {
        self.at(self.place + distance).0
    }

    #[inline]
    fn start(&self) -> usize {
        self.log[self.place].1.start
    }

    #[inline]
    fn last_end(&self) -> usize {
        self.last_end
    }

    fn place(&self) -> usize {
        self.place
    }

    fn resume(&mut self, cursor: &Cursor, last_end: usize, _: CanCome<'_>) {
        (self.look, self.hidden) = (self.log[self.place].0, false);
        while self.place < cursor.at && self.look != END {
            self.pop();
            self.read_lookahead();
        }
        self.last_end = last_end;
    }
}

impl<T, const LAZY: bool> Lexemes for Stream<'_, T, LAZY> {
    fn read(&mut self, cursor: &mut Cursor, _: CanCome<'_>) -> Lexeme {
        let place = cursor.at;
        let (token, span) = self.at(place).clone();
        cursor.at += usize::from(token != END);
        let fault = (token == INVALID).then(|| match self.errors.get(&place).cloned() {
            Some(cause) => Box::new(Fault::Refused { token: None, cause }),
            None => Box::new(Fault::Unknown),
        });
        Lexeme { token, place, span, is_skipped: false, fault }
    }

    fn source(&self) -> Option<&[u8]> {
        None
    }
}

/// A terminal of an outside lexer: its token, then its soft keywords.
#[derive(Clone, Copy)]
pub struct Outside(pub &'static [u16]);

impl<T, const LAZY: bool> Terminal<Stream<'_, T, LAZY>> for Outside {
    #[inline]
    fn take(self, feed: &mut Stream<'_, T, LAZY>) -> Option<T> {
        if self.0.contains(&feed.look) { feed.pop() } else { None }
    }
}
