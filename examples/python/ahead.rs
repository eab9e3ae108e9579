//! Looks along a line for the few things that Python shows only after a phrase of any length.
//!
//! In `a[i].b, c = d` it is the `=` that makes the text before it a list of targets. CPython finds
//! that out by parsing twice. These functions only count brackets and pass over strings and comments.
//! Each is given the text from the next token on, and reads at most one logical line.

/// The kinds of assignment statement.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Assignment {
    /// `a = b`
    Plain,
    /// `a += b`
    Augmented,
    /// `a: b`
    Annotated,
}

/// The kind of assignment whose target starts `text`, if there is one.
pub fn assignment(text: &str) -> Option<Assignment> {
    let mut pieces = Pieces::new(text);
    loop {
        // Most targets are names and dots, which decide nothing.
        let start = pieces.at;
        pieces.pass_while(|byte| IN_DOTTED_NAME[usize::from(byte)]);
        // The `:` and the defaults of a lambda assign nothing, and no target has a lambda.
        if &pieces.text[start..pieces.at] == b"lambda" {
            return None;
        }
        match &pieces.text[pieces.at..] {
            [b' ' | b',', ..] => pieces.at += 1,
            [] | [b'\n' | b';', ..] | [b'=' | b'!' | b'<' | b'>' | b':', b'=', ..] => return None,
            [b'=', ..] => return Some(Assignment::Plain),
            [b':', ..] => return Some(Assignment::Annotated),
            _ => match pieces.next()? {
                b"lambda" | b";" | b"==" | b"!=" | b"<=" | b">=" | b":=" => return None,
                b"=" => return Some(Assignment::Plain),
                b":" => return Some(Assignment::Annotated),
                [b'"' | b'\'' | b'(' | b'[' | b'{', ..] => {}
                [_, .., b'='] => return Some(Assignment::Augmented),
                _ => {}
            },
        }
    }
}

/// Whether each byte can be part of `a.b`.
const IN_DOTTED_NAME: [bool; 256] = {
    let (mut table, mut byte) = ([true; 256], 0_u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'.';
        byte += 1;
    }
    table
};

/// Whether each byte is a bracket, or begins a string or a comment.
const IS_DELIMITER: [bool; 256] = {
    let (mut table, mut rest): (_, &[u8]) = ([false; 256], b"()[]{}\"'#");
    while let [byte, others @ ..] = rest {
        (table[*byte as usize], rest) = (true, others);
    }
    table
};

/// Whether the line ends in `:`. That tells `match (a):` from the call `match (a)`.
pub fn line_ends_in_colon(text: &str) -> bool {
    Pieces::new(text).last() == Some(b":")
}

/// Whether the brackets that start `text` hold an `as` of their own, as in `with (a as b, c):`.
pub fn brackets_hold_as(text: &str) -> bool {
    let inside = Pieces { text: text.as_bytes(), at: 1, in_brackets: true };
    inside.take_while(|&piece| piece != b")").any(|piece| piece == b"as")
}

/// Whether the next token after the brackets that start `text` is no `.`, `(` or `[`.
pub fn no_suffix(text: &str) -> bool {
    !is_suffix(Pieces { in_brackets: true, ..Pieces::new(text) }.nth(1))
}

/// The same where a line break ends the statement, as it may after `del (a)`.
pub fn no_suffix_in_line(text: &str) -> bool {
    !is_suffix(Pieces::new(text).nth(1))
}

fn is_suffix(piece: Option<&[u8]>) -> bool {
    matches!(piece, Some([b'.' | b'(' | b'[', ..]))
}

/// The words, operators, strings and whole bracketed phrases of a text, up to the end of its line.
struct Pieces<'a> {
    text: &'a [u8],
    at: usize,
    /// Whether line breaks are passed over.
    in_brackets: bool,
}

impl<'a> Pieces<'a> {
    fn new(text: &'a str) -> Self {
        Pieces { text: text.as_bytes(), at: 0, in_brackets: false }
    }

    #[inline(always)]
    fn pass_while(&mut self, belongs: impl Fn(u8) -> bool) {
        let rest = &self.text[self.at..];
        self.at += rest.iter().position(|&byte| !belongs(byte)).unwrap_or(rest.len());
    }

    /// Passes `expected` if it comes next.
    fn pass(&mut self, expected: &[u8]) -> bool {
        let found = self.text[self.at..].starts_with(expected);
        self.at += if found { expected.len() } else { 0 };
        found
    }

    /// Passes what a backslash escapes.
    fn pass_escaped(&mut self) {
        if !self.pass(b"\r\n") {
            self.at = self.text.len().min(self.at + 1);
        }
    }

    fn pass_comment(&mut self) {
        self.pass_while(|byte| byte != b'\n' && byte != b'\r');
    }

    /// Passes the rest of a string that began with `quote`.
    fn pass_string(&mut self, quote: u8) {
        let is_long = self.pass(&[quote; 2]);
        loop {
            let ends = |byte: u8| (byte == quote) | (byte == b'\\') | (!is_long & (byte == b'\n'));
            // With no early exit, the test of a whole block compiles to a few vector instructions.
            let blocks = self.text[self.at..].chunks_exact(16);
            let is_plain = |block: &&[u8]| !block.iter().fold(false, |any, &byte| any | ends(byte));
            self.at += 16 * blocks.take_while(is_plain).count();
            self.pass_while(|byte| !ends(byte));
            if self.pass(b"\\") {
                self.pass_escaped();
            } else if !self.pass(&[quote]) || !is_long || self.pass(&[quote; 2]) {
                return;
            }
        }
    }

    /// Passes the rest of a phrase that began with a bracket.
    fn pass_brackets(&mut self) {
        let mut depth = 1_usize;
        while depth > 0 {
            self.pass_while(|byte| !IS_DELIMITER[usize::from(byte)]);
            let Some(&byte) = self.text.get(self.at) else { return };
            self.at += 1;
            match byte {
                b'(' | b'[' | b'{' => depth += 1,
                b')' | b']' | b'}' => depth -= 1,
                b'"' | b'\'' => self.pass_string(byte),
                b'#' => self.pass_comment(),
                _ => {}
            }
        }
    }
}

impl<'a> Iterator for Pieces<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let is_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii();
        loop {
            let (start, &byte) = (self.at, self.text.get(self.at)?);
            self.at += 1;
            match byte {
                b'\n' | b'\r' if !self.in_brackets => return None,
                b' ' | b'\t' | b'\x0c' | b'\n' | b'\r' => continue,
                b'#' => {
                    self.pass_comment();
                    continue;
                }
                b'\\' => {
                    self.pass_escaped();
                    continue;
                }
                b'"' | b'\'' => self.pass_string(byte),
                b'(' | b'[' | b'{' => self.pass_brackets(),
                b'*' | b'/' | b'<' | b'>' => {
                    self.pass(&[byte]);
                    self.pass(b"=");
                }
                b'+' | b'-' | b'@' | b'%' | b'&' | b'|' | b'^' | b'!' | b'=' | b':' => {
                    self.pass(b"=");
                }
                _ if is_word(byte) => self.pass_while(is_word),
                _ => {}
            }
            return Some(&self.text[start..self.at]);
        }
    }
}
