//! Turns byte offsets into lines and columns.

use alloc::vec::Vec;
use core::{fmt, iter};

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// The distance in bytes between the positions that a [`LineIndex`] remembers.
const STRIDE: usize = 128;

/// Finds the line and column of many offsets in one text.
///
/// Making it reads the text once. After that each look-up takes constant time, however long the
/// lines are.
///
/// Lines and columns count from 1, and columns count characters. LF, CRLF and CR each end a line.
/// A leading byte-order mark takes no column, and each byte that is not UTF-8 takes one.
///
/// ```
/// # use ll1_runtime as ll1;
/// let lines = ll1::LineIndex::new("one\r\nдва three");
/// assert_eq!(lines.line_column(12), (2, 5));
/// ```
#[derive(Clone)]
pub struct LineIndex<'input> {
    text: &'input [u8],
    /// The position of every multiple of [`STRIDE`].
    checkpoints: Vec<Position>,
}

impl<'input> LineIndex<'input> {
    /// Indexes text or bytes.
    pub fn new<S: AsRef<[u8]> + ?Sized>(text: &'input S) -> Self {
        let text = text.as_ref();
        let mut position = Position::start(text);
        let checkpoints = (0..text.len() / STRIDE + 1).map(|index| {
            position = position.advance(text, index * STRIDE);
            position
        });
        Self { text, checkpoints: checkpoints.collect() }
    }

    /// The line and column of the character that holds the byte at `offset`. An offset past the end
    /// counts as the end.
    pub fn line_column(&self, offset: usize) -> (usize, usize) {
        let checkpoint = self.checkpoints[offset.min(self.text.len()) / STRIDE];
        checkpoint.advance(self.text, offset).line_column()
    }
}

impl fmt::Debug for LineIndex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LineIndex").field("bytes", &self.text.len()).finish_non_exhaustive()
    }
}

/// The start of a character, or the end of the text.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    offset: usize,
    line: usize,
    column: usize,
}

impl Position {
    pub(crate) fn start(text: &[u8]) -> Self {
        Self { offset: text_start(text), line: 1, column: 1 }
    }

    /// Moves forward to the character that holds the byte at `target`.
    pub(crate) fn advance(mut self, text: &[u8], target: usize) -> Self {
        let target = character_start(text, target);
        while self.offset < target {
            let byte = text[self.offset];
            self.offset += if byte.is_ascii() { 1 } else { decode(&text[self.offset..]).len() };
            if byte == b'\n' || (byte == b'\r' && text.get(self.offset) != Some(&b'\n')) {
                self.line += 1;
                self.column = 1;
            } else {
                self.column += 1;
            }
        }
        self
    }

    pub(crate) fn line_column(self) -> (usize, usize) {
        (self.line, self.column)
    }
}

/// What takes one column.
#[derive(Clone, Copy)]
pub(crate) enum Character {
    Valid(char),
    /// A byte that is not part of any UTF-8 sequence.
    Invalid(u8),
}

impl Character {
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Valid(c) => c.len_utf8(),
            Self::Invalid(_) => 1,
        }
    }
}

/// Decodes `text`, reading no further than the caller does.
pub(crate) fn characters(mut text: &[u8]) -> impl Iterator<Item = Character> {
    iter::from_fn(move || {
        let character = (!text.is_empty()).then(|| decode(text))?;
        text = &text[character.len()..];
        Some(character)
    })
}

/// The first character of `text`, which is not empty.
fn decode(text: &[u8]) -> Character {
    let length = (text[0].leading_ones() as usize).clamp(1, text.len());
    let valid = core::str::from_utf8(&text[..length]).ok().and_then(|it| it.chars().next());
    valid.map_or(Character::Invalid(text[0]), Character::Valid)
}

/// Where the character that holds the byte at `offset` starts, or else the end of `text`.
pub(crate) fn character_start(text: &[u8], offset: usize) -> usize {
    let offset = offset.min(text.len());
    let covers = |&start: &usize| start + decode(&text[start..]).len() > offset;
    (offset.saturating_sub(3)..offset).find(covers).unwrap_or(offset)
}

/// The offset after the byte-order mark, if there is one.
pub(crate) fn text_start(text: &[u8]) -> usize {
    if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(text: impl AsRef<[u8]>, offset: usize, expected: (usize, usize)) {
        assert_eq!(LineIndex::new(&text).line_column(offset), expected, "offset {offset}");
    }

    #[test]
    fn each_line_ending_ends_one_line() {
        check("", 0, (1, 1));
        check("a\nb\r\nc\rd", 7, (4, 1));
        check("a\r\nb", 2, (1, 3));
        check("a\n\rb", 3, (3, 1));
        check("a\r", usize::MAX, (2, 1));
    }

    #[test]
    fn columns_count_characters() {
        check("é漢🦀x", 9, (1, 4));
        check("é漢🦀x", 8, (1, 3));
        check("\u{feff}ab", 0, (1, 1));
        check("\u{feff}ab", 4, (1, 2));
        check("a\u{feff}b", 4, (1, 3));
        check(b"\xa0\xff\xe6\xbcx", 4, (1, 5));
    }

    #[test]
    fn checkpoints_may_fall_anywhere() {
        let text = "🦀é漢\r\n".repeat(STRIDE + 1);
        let index = LineIndex::new(&text);
        let columns = [1, 1, 1, 1, 2, 2, 3, 3, 3, 4, 5];
        for offset in 0..text.len() {
            assert_eq!(index.line_column(offset), (offset / 11 + 1, columns[offset % 11]));
        }
    }

    #[test]
    fn one_huge_line_is_not_rescanned() {
        let text = "x".repeat(2_000_000);
        let index = LineIndex::new(&text);
        for offset in (0..text.len()).step_by(41) {
            assert_eq!(index.line_column(offset), (1, offset + 1));
        }
    }
}
