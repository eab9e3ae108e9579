//! What the blocks of random grammars call to write a derivation as words.

use std::ops::Range;

/// A value as words with spaces between.
pub trait Words {
    fn words(&self) -> String;
}

impl Words for () {
    fn words(&self) -> String {
        String::new()
    }
}

impl Words for &str {
    fn words(&self) -> String {
        (*self).to_owned()
    }
}

impl Words for String {
    fn words(&self) -> String {
        self.clone()
    }
}

impl Words for Range<usize> {
    fn words(&self) -> String {
        format!("@{self:?}")
    }
}

impl<T: Words> Words for Option<T> {
    fn words(&self) -> String {
        self.as_ref().map_or(String::new(), T::words)
    }
}

impl<T: Words> Words for Vec<T> {
    fn words(&self) -> String {
        join(self, "")
    }
}

/// One alternative.
pub fn node(name: &str, parts: &[&dyn Words]) -> String {
    let parts: Vec<String> = parts.iter().map(|part| part.words()).collect();
    format!("({name} {} )", parts.join(" "))
}

/// A list with its separators put back.
pub fn join(list: &[impl Words], between: &str) -> String {
    list.iter().map(Words::words).collect::<Vec<_>>().join(&format!(" {between} "))
}

/// A list with its separators put back, and one at the end if its `text` has that.
pub fn trail(list: &[impl Words], between: &str, text: &str) -> String {
    let words = join(list, between);
    let tokens = words.split_whitespace().filter(|word| is_token(word)).count();
    if tokens < text.split_whitespace().count() { format!("{words} {between}") } else { words }
}

/// Whether a word of a derivation is from the input.
pub fn is_token(word: &str) -> bool {
    !word.starts_with(['(', ')', '@'])
}

/// A node of a tree.
pub fn outline<K: Copy>(node: ll1::Node<'_, '_, K, str>) -> String {
    match node {
        _ if node.is_skipped() => String::new(),
        _ if node.is_token() => node.text().to_owned(),
        _ => self::node(node.name(), &[&node.children().map(outline).collect::<Vec<_>>()]),
    }
}
