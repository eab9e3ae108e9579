//! `code!` and `tokens!`, which take the syntax of `quote!` and compile to much less.
//!
//! `quote!` becomes a call for each token, which adds about a quarter to the build of this crate.
//! These macros keep the template as text, and read it when they run. Repetitions do not nest, and an
//! iterator can be named only once.

use std::ops::Range;

use proc_macro2::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenStream};
use quote::{ToTokens, TokenStreamExt};

/// Rust with hygiene: the user's code can neither see nor shadow the locals and labels in it.
macro_rules! code {
    ($($text:tt)*) => {{
        let template = &mut $crate::template::Template::new(stringify!($($text)*));
        add_values!(once template $($text)*);
        template.fill(proc_macro2::Span::mixed_site())
    }};
}

/// Rust without hygiene, as `quote!` gives it.
macro_rules! tokens {
    ($($text:tt)*) => {{
        let template = &mut $crate::template::Template::new(stringify!($($text)*));
        add_values!(once template $($text)*);
        template.fill(proc_macro2::Span::call_site())
    }};
}

/// Adds the value of each `#name` to the template, in the order of the text.
macro_rules! add_values {
    ($mode:tt $template:tt $($text:tt)*) => { add_pairs!($mode $template (@ $($text)*) ($($text)* @)) };
}

/// Looks at each token together with the one before it.
macro_rules! add_pairs {
    ($mode:tt $template:tt ($($before:tt)*) ($($token:tt)*)) => { $(add_value!($mode $template $before $token);)* };
}

macro_rules! add_value {
    (once $template:tt # $name:ident) => { $template.add(&$name) };
    (repeated $template:tt # $name:ident) => { $name.add_repeated($template) };
    (once $template:tt # ($($text:tt)*)) => {{
        #[allow(unused_imports)]
        use $crate::template::{Repeated as _, RepeatedIterator as _, RepeatedSlice as _};
        add_values!(repeated $template $($text)*);
    }};
    (repeated $template:tt # ($($text:tt)*)) => { compile_error!("repetitions do not nest") };
    ($mode:tt $template:tt $before:tt ($($text:tt)+)) => { add_values!($mode $template $($text)*) };
    ($mode:tt $template:tt $before:tt [$($text:tt)+]) => { add_values!($mode $template $($text)*) };
    ($mode:tt $template:tt $before:tt {$($text:tt)+}) => { add_values!($mode $template $($text)*) };
    ($mode:tt $template:tt $before:tt $token:tt) => {};
}

/// The text of one call of [`code!`] or [`tokens!`], with the values that it names.
pub struct Template<'a> {
    text: &'static str,
    values: Vec<Value<'a>>,
}

enum Value<'a> {
    One(&'a dyn ToTokens),
    /// One for each round of a repetition.
    Many(Vec<Box<dyn ToTokens + 'a>>),
}

enum Piece {
    Word(&'static str),
    Punct(char, Spacing),
    Literal(&'static str),
    Group(Delimiter, Vec<Piece>),
    /// An index into [`Template::values`].
    Value(usize),
    Repetition {
        body: Vec<Piece>,
        separator: Vec<Piece>,
        values: Range<usize>,
    },
}

impl<'a> Template<'a> {
    /// A template whose values are still to be added.
    pub fn new(text: &'static str) -> Self {
        Template { text, values: Vec::new() }
    }

    /// Gives the next `#name` its value.
    pub fn add(&mut self, value: &'a dyn ToTokens) {
        self.values.push(Value::One(value));
    }

    /// The tokens. Those that come from the text get `span`.
    pub fn fill(&self, span: Span) -> TokenStream {
        let mut out = TokenStream::new();
        self.append(&Reader { rest: self.text, values: 0 }.pieces(), span, 0, &mut out);
        out
    }

    fn append(&self, pieces: &[Piece], span: Span, round: usize, out: &mut TokenStream) {
        for piece in pieces {
            match piece {
                Piece::Word(word) => out.append(Ident::new(word, span)),
                Piece::Punct(character, spacing) => {
                    let mut punct = Punct::new(*character, *spacing);
                    punct.set_span(span);
                    out.append(punct);
                }
                Piece::Literal(text) => {
                    let mut literal: Literal = text.parse().expect("the compiler has read it");
                    literal.set_span(span);
                    out.append(literal);
                }
                Piece::Group(delimiter, pieces) => {
                    let mut inner = TokenStream::new();
                    self.append(pieces, span, round, &mut inner);
                    let mut group = Group::new(*delimiter, inner);
                    group.set_span(span);
                    out.append(group);
                }
                Piece::Value(index) => match &self.values[*index] {
                    Value::One(value) => value.to_tokens(out),
                    Value::Many(values) => values[round].to_tokens(out),
                },
                Piece::Repetition { body, separator, values } => {
                    let lengths =
                        self.values[values.clone()].iter().filter_map(|value| match value {
                            Value::One(_) => None,
                            Value::Many(values) => Some(values.len()),
                        });
                    for round in 0..lengths.min().expect("a repetition names a list") {
                        if round > 0 {
                            self.append(separator, span, round, out);
                        }
                        self.append(body, span, round, out);
                    }
                }
            }
        }
    }
}

/// A value that is the same in each round of a repetition.
pub trait Repeated: ToTokens + Sized {
    /// Gives the next `#name` this value.
    fn add_repeated<'a>(&'a self, template: &mut Template<'a>) {
        template.add(self);
    }
}

impl<T: ToTokens> Repeated for T {}

/// An iterator with a value for each round.
pub trait RepeatedIterator: Iterator<Item: ToTokens> + Sized {
    /// Gives the next `#name` these values.
    fn add_repeated<'a>(self, template: &mut Template<'a>)
    where
        Self::Item: 'a,
    {
        let mut values: Vec<Box<dyn ToTokens>> = Vec::new();
        for value in self {
            values.push(Box::new(value));
        }
        template.values.push(Value::Many(values));
    }
}

impl<I: Iterator<Item: ToTokens>> RepeatedIterator for I {}

/// A slice with a value for each round.
pub trait RepeatedSlice {
    /// Gives the next `#name` these values.
    fn add_repeated<'a>(&'a self, template: &mut Template<'a>);
}

impl<T: ToTokens> RepeatedSlice for [T] {
    fn add_repeated<'a>(&'a self, template: &mut Template<'a>) {
        self.iter().add_repeated(template);
    }
}

/// Reads the text of a template. It comes from `stringify!`, so it is valid and has no comments.
struct Reader {
    rest: &'static str,
    /// How many `#name`s it has passed.
    values: usize,
}

impl Reader {
    /// The pieces up to the end of the text or of the open group.
    fn pieces(&mut self) -> Vec<Piece> {
        let mut pieces = Vec::new();
        loop {
            let token = self.token();
            pieces.push(match token.as_bytes() {
                [] | [b')' | b']' | b'}'] => return pieces,
                [b'('] => Piece::Group(Delimiter::Parenthesis, self.pieces()),
                [b'['] => Piece::Group(Delimiter::Bracket, self.pieces()),
                [b'{'] => Piece::Group(Delimiter::Brace, self.pieces()),
                [b'#'] => self.after_hash(),
                [b'0'..=b'9', ..] | [_, .., b'"' | b'\'' | b'#'] => Piece::Literal(token),
                [first, ..] if is_word(*first) => Piece::Word(token),
                [first, ..] => self.punct(*first),
            });
        }
    }

    fn after_hash(&mut self) -> Piece {
        let (rest, first) = (self.rest, self.values);
        match self.token().as_bytes() {
            [b'('] => {
                let body = self.pieces();
                let (separator, rest) = self.rest.split_once('*').expect("a repetition has a `*`");
                self.rest = rest;
                let separator = Reader { rest: separator, values: 0 }.pieces();
                Piece::Repetition { body, separator, values: first..self.values }
            }
            [letter, ..] if is_word(*letter) => {
                self.values += 1;
                Piece::Value(first)
            }
            _ => {
                self.rest = rest;
                Piece::Punct('#', Spacing::Alone)
            }
        }
    }

    /// The punctuation `byte`, which it has just passed.
    fn punct(&self, byte: u8) -> Piece {
        let is_joint = byte == b'\''
            || matches!(
                self.rest.as_bytes(),
                [b'&' | b'-' | b'.' | b':' | b'<' | b'=' | b'>' | b'|', ..]
            );
        Piece::Punct(byte.into(), if is_joint { Spacing::Joint } else { Spacing::Alone })
    }

    /// The text of the next token, which is empty at the end.
    fn token(&mut self) -> &'static str {
        let text = self.rest.trim_ascii_start();
        let mut rest = text.as_bytes();
        while let [first, after @ ..] = rest {
            if !is_word(*first) {
                break;
            }
            rest = after;
        }
        let word = text.len() - rest.len();
        let length = match (&text.as_bytes()[..word], rest) {
            ([b'r'], [b'"' | b'#', ..]) => word + raw_string_length(&text[word..]),
            ([] | [b'b'], [b'"', ..] | [b'\'', b'\\', ..] | [b'\'', _, b'\'', ..]) => {
                word + quoted_length(rest)
            }
            ([], [_, ..]) => 1,
            _ => word,
        };
        let token;
        (token, self.rest) = text.split_at(length);
        token
    }
}

const fn is_word(byte: u8) -> bool {
    matches!(byte, b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_')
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
fn raw_string_length(text: &str) -> usize {
    let (hashes, rest) = text.split_once('"').expect("a raw string opens");
    let end = rest.find(&format!("\"{hashes}")).expect("a raw string closes");
    2 * (hashes.len() + 1) + end
}

#[cfg(test)]
mod tests;
