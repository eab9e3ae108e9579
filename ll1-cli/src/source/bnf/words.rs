//! Cuts a line into symbols and bars.

use std::collections::HashMap;

use ll1_grammar::diagnostic::{Diagnostic, Span};
use unicode_width::UnicodeWidthChar;

use crate::source::reading::span;

/// The most bytes between angle brackets.
const LONGEST_NAME: usize = 200;

#[derive(Clone, Debug)]
pub struct Word {
    /// Its text, without quotes and with straight primes. Only a name with spaces keeps brackets.
    pub text: String,
    pub form: Form,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Bare,
    Angled,
    Quoted,
    Bar,
}

/// The names of a file's rules.
#[derive(Default)]
pub struct Rules {
    /// Each rule's index, and whether its left side is only ever in angle brackets.
    by_name: HashMap<String, (usize, bool)>,
    /// Whether some left side is in angle brackets.
    pub has_angles: bool,
}

impl Rules {
    pub fn new<'a>(heads: impl Iterator<Item = &'a Word>) -> Rules {
        let mut rules = Rules::default();
        for head in heads {
            let (index, is_angled) = (rules.by_name.len(), head.form == Form::Angled);
            rules.by_name.entry(head.text.clone()).or_insert((index, true)).1 &= is_angled;
            rules.has_angles |= is_angled;
        }
        rules
    }

    pub fn has(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    pub fn index(&self, name: &str) -> usize {
        self.by_name[name].0
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.by_name.keys().map(String::as_str)
    }

    pub fn is_named_by(&self, word: &Word) -> bool {
        self.by_name.get(&word.text).is_some_and(|&(_, only_angled)| match word.form {
            Form::Angled => true,
            Form::Bare => !only_angled,
            Form::Quoted | Form::Bar => false,
        })
    }
}

/// The span of `length` bytes from `offset`.
pub fn span_at(offset: usize, length: usize) -> Span {
    span(offset..offset + length)
}

/// White space, the invisible characters that come with pasted text, and the DOS end of file.
pub fn is_space(c: char) -> bool {
    c.is_whitespace()
        || matches!(c, '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{2060}' | '\u{FEFF}' | '\u{1A}')
}

/// Whether `c` can be inside a name. An accent may be a character of its own, after its letter.
pub fn is_letter_or_digit(c: char) -> bool {
    c.is_alphanumeric() || is_accent(c)
}

pub fn is_accent(c: char) -> bool {
    !c.is_ascii() && !is_space(c) && c.width() == Some(0)
}

/// The words of a line that starts at `offset`, up to any comment. Where rules are in angle
/// brackets, such a name needs no space round it.
pub fn split(line: &str, offset: usize, rules: &Rules, errors: &mut Vec<Diagnostic>) -> Vec<Word> {
    let mut words = Vec::<Word>::new();
    let mut rest = line.trim_start_matches(is_space);
    while !rest.is_empty() && !starts_comment(rest, &words) {
        let at = offset + line.len() - rest.len();
        let stands_alone = |(name, length): &(String, usize)| {
            let after = &rest[*length..];
            rules.has_angles || rules.has(name) || after.chars().next().is_none_or(ends_word)
        };
        let (form, (text, length)) = if rest.starts_with("||") {
            let error = Diagnostic::error(span_at(at, 2), "`||` could be a terminal or two bars");
            errors.push(
                error.help("write `'||'` for the terminal, or `| ε |` for an empty alternative"),
            );
            break;
        } else if rest.starts_with('|') {
            (Form::Bar, (String::new(), 1))
        } else if let Some(found) = angled(rest).filter(stands_alone) {
            (Form::Angled, found)
        } else if let Some(found) = quoted(rest) {
            (Form::Quoted, found)
        } else {
            (Form::Bare, bare(rest, rules))
        };
        if form == Form::Bare && closing_quotes(rest).is_some() && text.chars().count() > 1 {
            let error = Diagnostic::error(span_at(at, length), "this quote is not closed");
            errors.push(error.help("close it on the same line"));
            break;
        }
        words.push(Word { text, form, span: span_at(at, length) });
        rest = rest[length..].trim_start_matches(is_space);
    }
    words
}

/// `#` begins a comment, unless it is a whole alternative with another after it.
fn starts_comment(rest: &str, before: &[Word]) -> bool {
    let begins_alternative = before.last().is_none_or(|word| word.form == Form::Bar);
    let is_terminal =
        |after: &str| begins_alternative && after.trim_start_matches(is_space).starts_with('|');
    rest.strip_prefix('#').is_some_and(|after| !is_terminal(after))
}

fn ends_word(c: char) -> bool {
    is_space(c) || c == '|' || c == '#'
}

/// The name in the angle brackets at the start of `rest`, and their length.
pub fn angled(rest: &str) -> Option<(String, usize)> {
    let inside = rest.strip_prefix(['<', '⟨'])?;
    let mut near = inside.char_indices().take_while(|&(at, _)| at <= LONGEST_NAME);
    let (end, close) = near.find(|&(_, c)| c == '>' || c == '⟩')?;
    let name = straighten(&inside[..end]);
    let is_name = name.starts_with(char::is_alphabetic)
        && !name.ends_with([' ', '-'])
        && name.chars().all(|c| is_letter_or_digit(c) || is_space(c) || "_-'.".contains(c));
    let parts: Vec<&str> = name.split(is_space).filter(|part| !part.is_empty()).collect();
    let name = if parts.len() > 1 { format!("<{}>", parts.join(" ")) } else { parts.concat() };
    is_name.then(|| (name, rest.len() - inside.len() + end + close.len_utf8()))
}

/// What closes the quote at the start of `rest`.
pub fn closing_quotes(rest: &str) -> Option<&'static [char]> {
    match rest.chars().next()? {
        '\'' => Some(&['\'']),
        '"' => Some(&['"']),
        '‘' | '’' => Some(&['’', '‘']),
        '“' | '”' | '„' => Some(&['”', '“']),
        _ => None,
    }
}

/// The text in the quotes at the start of `rest`, and their length. In `'''` it is one quote.
fn quoted(rest: &str) -> Option<(String, usize)> {
    let closing = closing_quotes(rest)?;
    let open = rest.chars().next()?.len_utf8();
    let inside = &rest[open..];
    let closes = |&(at, c): &(usize, char)| {
        closing.contains(&c) && (at > 0 || inside.chars().nth(1).is_none_or(ends_word))
    };
    let (end, close) = inside.char_indices().find(closes)?;
    Some((inside[..end].to_owned(), open + end + close.len_utf8()))
}

fn bare(rest: &str, rules: &Rules) -> (String, usize) {
    let mut later = rest.char_indices().skip(1);
    let end = later
        .find(|&(at, c)| ends_word(c) || rules.has_angles && angled(&rest[at..]).is_some())
        .map_or(rest.len(), |c| c.0);
    (straighten(&rest[..end]), end)
}

/// Whether `word` opens a quote or a name, which a later word could close.
pub fn opens(word: &str) -> bool {
    let name = word.strip_prefix(['<', '⟨']).filter(|name| !name.contains(['>', '⟩']));
    closing_quotes(word).is_some() || name.is_some_and(|name| name.starts_with(char::is_alphabetic))
}

fn straighten(name: &str) -> String {
    name.replace(['’', '‘', '′', '´', 'ʼ', 'ʹ'], "'").replace(['″', '”'], "''").replace('‴', "'''")
}
