//! `code!` and `tokens!`, which take the syntax of `quote!` and compile to much less.
//!
//! `quote!` becomes a call for each token, which adds about a quarter to the build of this crate.
//! These macros keep the template as text, and read it when they run. Repetitions do not nest, and an
//! iterator can be named only once.

mod read;

use proc_macro2::{Group, Ident, Literal, Punct, Span, TokenStream};
use quote::{ToTokens, TokenStreamExt};

use read::{Piece, Reader};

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
        self.append(&Reader::new(self.text).pieces(), span, 0, &mut out);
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

#[cfg(test)]
mod tests;
