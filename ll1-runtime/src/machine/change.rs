//! The edits of one token by which a mistake may be repaired.

use alloc::vec::Vec;
use core::ops::Range;

use crate::cursor::Cursor;

/// The sorts of edit. Of two that parse equally far, the one declared first is the likelier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    /// A malformed token is read as the token that it begins.
    Complete,
    /// A string ends on its first line, and not at a later quote.
    Shorten,
    /// Text is replaced by a literal that looks like it.
    Respell,
    /// The second of two equal literals is deleted.
    DeleteDoubled,
    /// A separator before a closer is deleted.
    DeleteTrailing,
    /// Text is replaced by a literal that looks a little like it.
    RespellLoosely,
    /// A word that is no token is put in double quotes.
    Quote,
    /// A closer that no open bracket waits for is deleted.
    DeleteUnmatched,
    /// A separator or a closer is inserted at the end of a line.
    Terminate,
    Insert,
    Delete,
    /// The closer of the innermost bracket is inserted before a recent token.
    CloseEarlier,
    /// A closer is replaced by another.
    ReplaceCloser,
    Replace,
    /// A word that is also used as a name nearby is replaced by a keyword that looks like it.
    RespellName,
}

impl Change {
    pub fn inserts(self) -> bool {
        matches!(self, Change::Terminate | Change::Insert | Change::CloseEarlier)
    }

    /// Why the text that it deletes should go, if that can be said.
    pub fn reason(self) -> Option<&'static str> {
        match self {
            Change::DeleteDoubled => Some("it is there twice"),
            Change::DeleteTrailing => Some("it is the last in its list"),
            Change::DeleteUnmatched => Some("it closes nothing"),
            _ => None,
        }
    }

    pub fn respells(self) -> bool {
        matches!(self, Change::Respell | Change::RespellLoosely | Change::RespellName)
    }
}

/// A change of one token.
#[derive(Clone)]
pub struct Edit {
    pub change: Change,
    /// The text that is deleted or replaced, which is empty for an insertion.
    pub span: Range<usize>,
    /// The token that takes its place, or [`NOTHING`](crate::feed::NOTHING).
    pub token: u16,
    /// The recent token that it changes, if it is not the mistake's.
    pub recent: Option<usize>,
    /// The cursor after it.
    pub to: Cursor,
}

/// The best edit.
pub struct Best {
    pub edit: Edit,
    /// Every token that does as well in the same sort of edit.
    pub tokens: Vec<u16>,
    /// Whether another sort of edit is just as likely.
    pub has_rival: bool,
    /// How many tokens parse, the mistake's included: `usize::MAX` if no error is in sight.
    pub reach: usize,
}

impl Best {
    /// Whether no other edit is as likely.
    pub fn stands_out(&self) -> bool {
        self.tokens.len() == 1 && !self.has_rival
    }
}
