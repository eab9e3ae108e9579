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

    /// The position of `offset` as the Language Server Protocol gives it: the line, and the number of
    /// UTF-16 code units before it in that line. Both count from 0.
    ///
    /// A byte-order mark is one unit, as is each byte that is not UTF-8. An offset inside a character
    /// or a CRLF counts as its start, and one past the end as the end.
    ///
    /// ```
    /// # use ll1_runtime as ll1;
    /// let lines = ll1::LineIndex::new("one\n🦀 two");
    /// assert_eq!(lines.utf16_position(9), (1, 3));
    /// assert_eq!(lines.utf16_offset(1, 3), 9);
    /// ```
    pub fn utf16_position(&self, offset: usize) -> (u32, u32) {
        let mut offset = offset.min(self.text.len());
        if offset < text_start(self.text) {
            return (0, 0);
        }
        if self.text[..offset].ends_with(b"\r") && self.text[offset..].starts_with(b"\n") {
            offset -= 1;
        }
        let position = self.checkpoints[offset / STRIDE].advance(self.text, offset);
        let (line, units) = position.utf16(self.text);
        (line.try_into().unwrap_or(u32::MAX), units.try_into().unwrap_or(u32::MAX))
    }

    /// The byte offset of a position of the Language Server Protocol: the inverse of
    /// [`utf16_position`](Self::utf16_position). It takes time logarithmic in the text's length.
    ///
    /// A `character` past the end of its line means the end of that line, before the line break, and
    /// a `line` past the last means the end of the text. The middle of a surrogate pair means the
    /// start of its character.
    pub fn utf16_offset(&self, line: u32, character: u32) -> usize {
        let wanted = (line as usize, character as usize);
        // The last checkpoint before the position may lie inside the line's CRLF, so go back one more.
        let after = self.checkpoints.partition_point(|point| point.utf16(self.text) < wanted);
        let mut position = self.checkpoints[after.saturating_sub(2)];
        if position.utf16(self.text) > wanted {
            return 0;
        }
        while let Some(&byte) = self.text.get(position.offset) {
            let next = position.step(self.text);
            let ends_line = position.line - 1 == wanted.0 && matches!(byte, b'\r' | b'\n');
            if ends_line || next.utf16(self.text) > wanted {
                break;
            }
            position = next;
        }
        position.offset
    }
}

impl fmt::Debug for LineIndex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LineIndex").field("bytes", &self.text.len()).finish_non_exhaustive()
    }
}

/// Finds lines and columns as [`LineIndex`] does, but reads the text only as far as it is asked to.
pub(crate) struct Locator<'input> {
    text: &'input [u8],
    /// The position of each multiple of [`Self::STRIDE`] so far, from the first above 0.
    known: Vec<Position>,
}

impl<'input> Locator<'input> {
    const STRIDE: usize = 1024;

    pub(crate) fn new(text: &'input [u8]) -> Self {
        Self { text, known: Vec::new() }
    }

    #[inline(never)]
    pub(crate) fn line_column(&mut self, offset: usize) -> (usize, usize) {
        let (start, stretch) =
            (Position::start(self.text), offset.min(self.text.len()) / Self::STRIDE);
        while self.known.len() < stretch {
            let last = self.known.last().unwrap_or(&start);
            self.known.push(last.advance(self.text, (self.known.len() + 1) * Self::STRIDE));
        }
        self.known[..stretch].last().unwrap_or(&start).advance(self.text, offset).line_column()
    }
}

/// The start of a character, or the end of the text.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    offset: usize,
    line: usize,
    column: usize,
    /// How many of the line's characters so far are a surrogate pair in UTF-16.
    pairs: usize,
}

impl Position {
    pub(crate) fn start(text: &[u8]) -> Self {
        Self { offset: text_start(text), line: 1, column: 1, pairs: 0 }
    }

    /// Moves forward to the character that holds the byte at `target`.
    pub(crate) fn advance(mut self, text: &[u8], target: usize) -> Self {
        let target = character_start(text, target);
        while self.offset < target {
            // Eight printable ASCII characters are eight columns.
            let word = text[self.offset..target]
                .first_chunk()
                .map_or(0, |&bytes| u64::from_ne_bytes(bytes));
            if (word.wrapping_sub(0x2020_2020_2020_2020) | word) & 0x8080_8080_8080_8080 == 0 {
                (self.offset, self.column) = (self.offset + 8, self.column + 8);
            } else {
                self = self.step(text);
            }
        }
        self
    }

    /// Moves over one character.
    #[inline]
    fn step(self, text: &[u8]) -> Self {
        let byte = text[self.offset];
        let length = if byte.is_ascii() { 1 } else { decode(&text[self.offset..]).len() };
        let offset = self.offset + length;
        if byte == b'\n' || (byte == b'\r' && text.get(offset) != Some(&b'\n')) {
            return Self { offset, line: self.line + 1, column: 1, pairs: 0 };
        }
        Self { offset, column: self.column + 1, pairs: self.pairs + length / 4, ..self }
    }

    /// The line and the UTF-16 code units before this position in it, both from 0.
    fn utf16(self, text: &[u8]) -> (usize, usize) {
        let mark = usize::from(self.line == 1 && text_start(text) > 0);
        (self.line - 1, mark + self.column - 1 + self.pairs)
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
    if text.get(offset).is_none_or(u8::is_ascii) {
        return offset;
    }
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
    fn utf16_positions_agree_with_encoding_the_line() {
        for (mark, ending) in [("", "\n"), ("\u{feff}", "\r\n"), ("", "\r")] {
            let lines: Vec<_> = (0..150).map(|count| "é🦀a漢b".repeat(count % 31)).collect();
            let text = alloc::format!("{mark}{}", lines.join(ending));
            let (index, mut start) = (LineIndex::new(&text), 0);
            for (number, line) in (0..).zip(text.split(ending)) {
                for end in (0..=line.len()).filter(|&end| line.is_char_boundary(end)) {
                    let units = line[..end].encode_utf16().count() as u32;
                    assert_eq!(index.utf16_position(start + end), (number, units));
                    assert_eq!(index.utf16_offset(number, units), start + end);
                }
                assert_eq!(index.utf16_offset(number, u32::MAX), start + line.len());
                start += line.len() + ending.len();
            }
            assert_eq!(index.utf16_offset(u32::MAX, 0), text.len());
        }
    }

    #[test]
    fn utf16_positions_inside_a_character_mean_its_start() {
        let index = LineIndex::new(b"a\xf0\x9f\xa6\x80\xff\r\nb");
        assert_eq!(
            [3, 6, 7, 99].map(|at| index.utf16_position(at)),
            [(0, 1), (0, 4), (0, 4), (1, 1)]
        );
        assert_eq!([1, 2, 3, 4, 5].map(|unit| index.utf16_offset(0, unit)), [1, 1, 5, 6, 6]);
        assert_eq!(LineIndex::new("").utf16_offset(0, 1), 0);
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
