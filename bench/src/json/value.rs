//! The tree that every contestant builds.

use std::ops::Range;

/// A JSON value that borrows its text. Numbers, strings and keys are kept as written, quotes and
/// escapes included, so that the time measured is the parser's and not a decoder's.
#[derive(Clone, Debug, PartialEq, Hash)]
pub enum Value<'a> {
    Null,
    Bool(bool),
    Number(&'a str),
    String(&'a str),
    Array(Vec<Value<'a>>),
    Object(Vec<(&'a str, Value<'a>)>),
}

/// What a parser makes, so that one text serves both tasks: a [`Value`], or `()` at no cost.
pub trait Output<'a>: Sized {
    type Key;
    type Items: Default;
    type Members: Default;

    fn null() -> Self;
    fn bool(value: bool) -> Self;
    fn number(text: &'a str, span: Range<usize>) -> Self;
    fn string(text: &'a str, span: Range<usize>) -> Self;
    fn key(text: &'a str, span: Range<usize>) -> Self::Key;
    fn array(items: Self::Items) -> Self;
    fn object(members: Self::Members) -> Self;
    fn push_item(items: &mut Self::Items, item: Self);
    fn push_member(members: &mut Self::Members, key: Self::Key, value: Self);
}

impl<'a> Output<'a> for Value<'a> {
    type Key = &'a str;
    type Items = Vec<Self>;
    type Members = Vec<(&'a str, Self)>;

    fn null() -> Self {
        Self::Null
    }

    fn bool(value: bool) -> Self {
        Self::Bool(value)
    }

    #[inline(always)]
    fn number(text: &'a str, span: Range<usize>) -> Self {
        Self::Number(&text[span])
    }

    #[inline(always)]
    fn string(text: &'a str, span: Range<usize>) -> Self {
        Self::String(&text[span])
    }

    #[inline(always)]
    fn key(text: &'a str, span: Range<usize>) -> &'a str {
        &text[span]
    }

    fn array(items: Self::Items) -> Self {
        Self::Array(items)
    }

    fn object(members: Self::Members) -> Self {
        Self::Object(members)
    }

    #[inline(always)]
    fn push_item(items: &mut Self::Items, item: Self) {
        items.push(item);
    }

    #[inline(always)]
    fn push_member(members: &mut Self::Members, key: &'a str, value: Self) {
        members.push((key, value));
    }
}

impl Output<'_> for () {
    type Key = ();
    type Items = ();
    type Members = ();

    fn null() {}
    fn bool(_: bool) {}
    fn number(_: &str, _: Range<usize>) {}
    fn string(_: &str, _: Range<usize>) {}
    fn key(_: &str, _: Range<usize>) {}
    fn array((): ()) {}
    fn object((): ()) {}
    fn push_item((): &mut (), (): ()) {}
    fn push_member((): &mut (), (): (), (): ()) {}
}
