//! Reads the text of a template. It comes from `stringify!`, so it is valid and has no comments.
//!
//! Macros run unoptimised, where patterns on bytes are many times quicker than the methods of `str`.

use std::ops::Range;

use proc_macro2::{Delimiter, Spacing};

pub enum Piece {
    Word(&'static str),
    Punct(char, Spacing),
    Literal(&'static str),
    Group(Delimiter, Vec<Piece>),
    /// A `#name`, numbered in the order of the text.
    Value(usize),
    Repetition {
        body: Vec<Piece>,
        separator: Vec<Piece>,
        values: Range<usize>,
    },
}

pub struct Reader {
    text: &'static str,
    /// The part of it that is still to be read.
    rest: &'static [u8],
    /// How many `#name`s it has passed.
    values: usize,
}

impl Reader {
    pub fn new(text: &'static str) -> Self {
        Reader { text, rest: text.as_bytes(), values: 0 }
    }

    /// The pieces up to the end of the text or of the open group.
    pub fn pieces(&mut self) -> Vec<Piece> {
        let mut pieces = Vec::new();
        while let Some(piece) = self.piece() {
            pieces.push(piece);
        }
        pieces
    }

    fn piece(&mut self) -> Option<Piece> {
        self.skip_space();
        let start @ [first, rest @ ..] = self.rest else { return None };
        self.rest = rest;
        Some(match start {
            [b')' | b']' | b'}', ..] => return None,
            [b'(', ..] => Piece::Group(Delimiter::Parenthesis, self.pieces()),
            [b'[', ..] => Piece::Group(Delimiter::Bracket, self.pieces()),
            [b'{', ..] => Piece::Group(Delimiter::Brace, self.pieces()),
            [b'#', ..] => self.after_hash(),
            [b'r', b'"' | b'#', ..] => self.literal(start, 1 + raw_string_length(rest)),
            [b'b', b'"' | b'\'', ..] => self.literal(start, 1 + quoted_length(rest)),
            [b'"', ..] | [b'\'', b'\\', ..] | [b'\'', _, b'\'', ..] => {
                self.literal(start, quoted_length(start))
            }
            [b'0'..=b'9', ..] => {
                self.skip_word();
                Piece::Literal(self.text_from(start))
            }
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                self.skip_word();
                Piece::Word(self.text_from(start))
            }
            [b'\'', ..] | [_, b'&' | b'-' | b'.' | b':' | b'<' | b'=' | b'>' | b'|', ..] => {
                Piece::Punct(*first as char, Spacing::Joint)
            }
            _ => Piece::Punct(*first as char, Spacing::Alone),
        })
    }

    fn after_hash(&mut self) -> Piece {
        self.skip_space();
        let first = self.values;
        match self.rest {
            [b'(', rest @ ..] => {
                self.rest = rest;
                let (body, mut separator) = (self.pieces(), Vec::new());
                loop {
                    match self.piece().expect("a repetition has a `*`") {
                        Piece::Punct('*', _) => break,
                        other => separator.push(other),
                    }
                }
                Piece::Repetition { body, separator, values: first..self.values }
            }
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                self.skip_word();
                self.values += 1;
                Piece::Value(first)
            }
            _ => Piece::Punct('#', Spacing::Alone),
        }
    }

    fn literal(&mut self, start: &'static [u8], length: usize) -> Piece {
        self.rest = &start[length..];
        Piece::Literal(self.text_from(start))
    }

    fn skip_space(&mut self) {
        while let [b' ' | b'\n', rest @ ..] = self.rest {
            self.rest = rest;
        }
    }

    fn skip_word(&mut self) {
        while let [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_', rest @ ..] = self.rest {
            self.rest = rest;
        }
    }

    /// The text that has been read since `start` was the rest.
    fn text_from(&self, start: &[u8]) -> &'static str {
        &self.text[self.text.len() - start.len()..self.text.len() - self.rest.len()]
    }
}

/// The length of the string or character at the start of `text`.
fn quoted_length(text: &[u8]) -> usize {
    let mut at = 1;
    while text[at] != text[0] {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    at + 1
}

/// The length of a raw string after its `r`. Doc comments arrive as raw strings.
fn raw_string_length(text: &[u8]) -> usize {
    let mut hashes = 0;
    while text[hashes] == b'#' {
        hashes += 1;
    }
    let mut at = hashes + 1;
    while text[at] != b'"' || !text[at + 1..].starts_with(&text[..hashes]) {
        at += 1;
    }
    at + 1 + hashes
}
