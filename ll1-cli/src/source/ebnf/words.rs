//! Cuts EBNF into words.
//!
//! The dialects disagree even on this: `[a-z]` may be a class or an option, `"\"` a whole string or
//! half of one, and `a b` one name or two. So a first pass finds the file's habits and the names of
//! its rules, and a second cuts the text with that knowledge.

use std::collections::HashSet;
use std::ops::Range;

use super::classes;
use crate::source::bnf::words::{angled, closing_quotes, is_letter_or_digit, is_space};
use crate::source::code::unescape;
use crate::source::empty;

/// A file may mix these.
const ARROWS: [&str; 5] = ["::=", "-->", "->", "→", "⟶"];

/// A file that defines its first rule with one of these uses only that.
const EQUALS: [&str; 3] = [":=", "=", ":"];

/// The most bytes in a class, a special sequence or a name of several words.
const LONGEST: usize = 1000;

/// The most characters in a run of punctuation.
const LONGEST_MARK: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    /// The name of a rule with the mark that defines it.
    Head(String),
    Name(String),
    /// A name in angle brackets.
    Angled(String),
    Quoted(String),
    /// A class in the syntax of the `regex` crate.
    Class(String),
    /// Something said in words: `? any letter ?`, or a comment that is a whole rule.
    Prose(String),
    Number(String),
    /// Punctuation.
    Mark(String),
}

#[derive(Clone, Debug)]
pub struct Word {
    pub form: Form,
    pub bytes: Range<usize>,
}

/// What the first pass finds.
#[derive(Debug, Default)]
pub struct Habits {
    /// The mark that defines the first rule.
    pub arrow: &'static str,
    pub rules: HashSet<String>,
    /// The rules that are ever defined without angle brackets.
    pub bare_rules: HashSet<String>,
    /// Whether some terminal is in quotes.
    pub quotes: bool,
    /// Whether it has what only the W3C's form has, in which `[ab]` is a class.
    pub classes: bool,
    /// Whether a string ends in a backslash, so that there are no escapes.
    pub raw_strings: bool,
    /// The first bar that comes before a rule's first alternative.
    pub leading_bar: Option<Range<usize>>,
    /// The first comment or rule number that plain BNF does not have.
    pub comment: Option<Range<usize>>,
}

impl Habits {
    pub fn has_arrows(&self) -> bool {
        ARROWS.contains(&self.arrow)
    }
}

pub fn split(text: &str) -> (Vec<Word>, Habits) {
    let (_, habits) = Scanner::new(text, None).run();
    let (words, _) = Scanner::new(text, Some(&habits)).run();
    (words, habits)
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
    known: Option<&'a Habits>,
    found: Habits,
    words: Vec<Word>,
    /// The offsets of the last `*/` and `*)`. No comment can begin after them.
    last_closers: [usize; 2],
}

impl<'a> Scanner<'a> {
    fn new(text: &'a str, known: Option<&'a Habits>) -> Self {
        let last_closers = ["*/", "*)"].map(|closer| text.rfind(closer).unwrap_or(0));
        Scanner { text, at: 0, known, found: Habits::default(), words: Vec::new(), last_closers }
    }

    fn run(mut self) -> (Vec<Word>, Habits) {
        loop {
            let before = self.at;
            let comment = self.skip();
            let has_comment = self.text[before..self.at].contains(|c| !is_space(c));
            let rest = &self.text[self.at..];
            let ends_rule = self.words.last().is_none_or(|word| word.is(";") || word.is("."));
            let may_begin = ends_rule || self.text[before..self.at].contains('\n');
            let head = if may_begin { self.head() } else { None };
            let is_whole_rule = matches!(self.last(), Some(Form::Head(_)))
                && (head.is_some() || rest.is_empty() || rest.starts_with([';', '.']));
            if let Some(bytes) = comment.filter(|_| is_whole_rule) {
                self.prose_rule(bytes);
            }
            if let Some(word) = head {
                self.words.push(word);
            } else if rest.is_empty() {
                return (self.words, self.found);
            } else if may_begin
                && !has_comment
                && rest.starts_with('|')
                && matches!(self.last(), Some(Form::Head(_)))
            {
                // A bar that opens the first of a rule's own lines only lines up with the rest.
                self.found.leading_bar.get_or_insert(self.at..self.at + 1);
                self.at += 1;
            } else {
                let (form, length) = self.word(rest, before == self.at);
                self.words.push(Word { form, bytes: self.at..self.at + length });
                self.at += length;
            }
        }
    }

    fn last(&self) -> Option<&Form> {
        self.words.last().map(|word| &word.form)
    }

    fn prose_rule(&mut self, bytes: Range<usize>) {
        let comment = &self.text[bytes.clone()];
        let inside = comment[2..comment.len() - 2].trim();
        if !inside.is_empty() && inside != "nothing" && empty::spelling(inside, true).is_none() {
            self.words.push(Word { form: Form::Prose(inside.to_owned()), bytes });
        }
    }

    /// Passes over white space and comments, and gives the first block comment.
    fn skip(&mut self) -> Option<Range<usize>> {
        let mut first = None;
        loop {
            let rest = self.text[self.at..].trim_start_matches(is_space);
            self.at = self.text.len() - rest.len();
            let before = self.text[..self.at].trim_end_matches([' ', '\t']);
            let starts_line = before.is_empty() || before.ends_with('\n');
            let is_note = rest.starts_with('#')
                && classes::code_point(rest).is_none()
                && (starts_line || !rest[1..].trim_start_matches(' ').starts_with('|'));
            let length = if let Some(length) = self.block_comment(rest) {
                first.get_or_insert(self.at..self.at + length);
                length
            } else if is_note || rest.starts_with("//") || starts_line && rest.starts_with("-- ") {
                rest.find('\n').unwrap_or(rest.len())
            } else if let Some(length) = constraint(rest) {
                length
            } else {
                return first;
            };
            if !is_note {
                self.found.comment.get_or_insert(self.at..self.at + length);
            }
            self.at += length;
        }
    }

    fn block_comment(&self, rest: &str) -> Option<usize> {
        if rest.starts_with("/*") && self.at + 2 <= self.last_closers[0] {
            return Some(rest[2..].find("*/")? + 4);
        }
        // `(* | /)` is a choice of operators.
        let inside = rest.strip_prefix("(*").filter(|_| self.at + 2 <= self.last_closers[1])?;
        if inside.trim_start_matches(' ').starts_with('|') {
            return None;
        }
        let (mut depth, mut at) = (1, 2);
        while depth > 0 && self.at + at <= self.last_closers[1] {
            let pair = &rest.as_bytes()[at..at + 2];
            depth += i32::from(pair == b"(*") - i32::from(pair == b"*)");
            at += if pair == b"(*" || pair == b"*)" { 2 } else { 1 };
        }
        Some(at)
    }

    /// Takes the beginning of a rule, if one is next: any number, the name and the arrow.
    fn head(&mut self) -> Option<Word> {
        let start = self.at + numbering(&self.text[self.at..]);
        let rest = &self.text[start..];
        let (name, length, is_bare) = match angled(rest) {
            Some((name, length)) => (name, length, false),
            None => {
                let ends = name_ends(rest, true);
                let length = *if self.found.has_arrows() { ends.first() } else { ends.last() }?;
                (spaced(&rest[..length]), length, true)
            }
        };
        let resume = std::mem::replace(&mut self.at, start + length);
        self.skip();
        let allowed = |arrow: &&str| match self.found.arrow {
            "" => true,
            first => *arrow == first || self.found.has_arrows() && ARROWS.contains(arrow),
        };
        let after = &self.text[self.at..];
        let Some(arrow) =
            ARROWS.into_iter().chain(EQUALS).find(|&one| after.starts_with(one)).filter(allowed)
        else {
            self.at = resume;
            return None;
        };
        self.at += arrow.len();
        if resume < start {
            self.found.comment.get_or_insert(resume..start);
        }
        if self.found.arrow.is_empty() {
            self.found.arrow = arrow;
        }
        self.found.bare_rules.extend(is_bare.then(|| name.clone()));
        self.found.rules.insert(name.clone());
        Some(Word { form: Form::Head(name), bytes: start..start + length })
    }

    /// The word at the start of `rest`, and its length. It is `attached` if no space comes before it.
    fn word(&mut self, rest: &str, attached: bool) -> (Form, usize) {
        let after_item = self.words.last().is_some_and(Word::ends_item);
        if let Some((name, length)) = angled(rest) {
            (Form::Angled(name), length)
        } else if let Some((text, length)) = self.quoted(rest) {
            self.found.quotes = true;
            (Form::Quoted(text), length)
        } else if let Some((code, length)) = classes::code_point(rest) {
            (self.found.quotes, self.found.classes) = (true, true);
            (
                char::from_u32(code).map_or(Form::Mark("#".to_owned()), |c| Form::Quoted(c.into())),
                length,
            )
        } else if let Some((class, length)) = self.class(rest) {
            (self.found.quotes, self.found.classes) = (true, true);
            (Form::Class(class), length)
        } else if let Some(length) = self.name(rest) {
            (Form::Name(spaced(&rest[..length])), length)
        } else if let digits @ 1.. = rest.bytes().take_while(u8::is_ascii_digit).count() {
            (Form::Number(rest[..digits].to_owned()), digits)
        } else if let Some(length) = self.special(rest).filter(|_| !after_item) {
            (Form::Prose(rest[1..length - 1].trim().to_owned()), length)
        } else {
            self.found.classes |= attached && after_item && rest.starts_with('?');
            let length = mark(rest, attached && after_item);
            (Form::Mark(rest[..length].to_owned()), length)
        }
    }

    fn name(&self, rest: &str) -> Option<usize> {
        let is_rule = |&end: &usize| {
            self.known.is_none_or(|known| known.rules.contains(&spaced(&rest[..end])))
        };
        let ends = name_ends(rest, true);
        let first = *ends.first()?;
        if self.known.is_some()
            && let Some(end) = ends.into_iter().rfind(is_rule)
        {
            return Some(end);
        }
        // In `x'+'` the quote is no prime.
        let after = near(&rest[first..]).split('\n').next().unwrap_or_default();
        let opens_string =
            self.known.is_some_and(|known| known.quotes) && after.matches('\'').count() % 2 == 1;
        Some(if opens_string { name_ends(rest, false)[0] } else { first })
    }

    fn quoted(&mut self, rest: &str) -> Option<(String, usize)> {
        let closers = if rest.starts_with('`') { &['`'] } else { closing_quotes(rest)? };
        let open = rest.chars().next()?;
        let inside = near(&rest[open.len_utf8()..]).split('\n').next()?;
        // The quote itself is `"""` or `""""`.
        if let count @ (2 | 3) = inside.chars().take_while(|&c| c == open).count() {
            return Some((open.into(), (count + 1) * open.len_utf8()));
        }
        let mut end = inside.find(closers)?;
        let length = |end: usize| {
            open.len_utf8() + end + inside[end..].chars().next().map_or(0, char::len_utf8)
        };
        let is_escaped = |end: usize| {
            inside[..end].bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1
        };
        if open == '`' || self.known.is_some_and(|known| known.raw_strings) {
            return Some((inside[..end].to_owned(), length(end)));
        }
        let ends_word = |c: char| c.is_whitespace() || "|,;.)]}".contains(c);
        if is_escaped(end) && rest[length(end)..].chars().next().is_none_or(ends_word) {
            self.found.raw_strings = true;
            return Some((inside[..end].to_owned(), length(end)));
        }
        end = inside
            .match_indices(closers)
            .map(|(at, _)| at)
            .find(|&at| !is_escaped(at))
            .unwrap_or(end);
        let text = &inside[..end];
        let mut escapes = text.split("\\\\").flat_map(|piece| piece.split('\\').skip(1));
        let is_code = escapes
            .all(|after| after.starts_with(['n', 'r', 't', '"', '\'']) || is_hex_escape(after));
        Some((if is_code { unescape(text) } else { text.to_owned() }, length(end)))
    }

    fn class(&self, rest: &str) -> Option<(String, usize)> {
        let inside = near(rest.strip_prefix('[')?).split('\n').next()?;
        let end = inside.match_indices(']').map(|(at, _)| at).find(|&at| {
            !inside[..at].ends_with('\\')
                || inside[..at].ends_with("\\\\")
                || !inside[at + 1..].split(' ').next().is_some_and(|word| word.contains(']'))
        })?;
        let inside = &inside[..end];
        let is_rule = self
            .known
            .is_some_and(|known| known.rules.contains(inside.trim_end_matches(['*', '+', '?'])));
        let is_unspaced =
            !inside.is_empty() && !inside.contains(['[', '(', '{']) && !inside.contains(is_space);
        let holds_items = |known: &Habits| {
            let quoted = |quote: char| inside.matches(quote).count() > 1;
            let has_rule = |word: &str| word.len() > 1 && known.rules.contains(word);
            let is_word =
                inside.chars().all(|c| c.is_alphabetic() || c == '_' || c == '-' || c == '|');
            quoted('"')
                || quoted('\'')
                || inside.contains('<') && inside.ends_with('>') && inside.len() > 2
                || inside.split(['|', ',']).any(has_rule)
                || is_word && !known.classes
        };
        let is_class = classes::is_certain(inside)
            || is_unspaced && self.known.is_some_and(|known| known.quotes && !holds_items(known));
        (is_class && !is_rule).then(|| (classes::to_regex(inside), end + 2))
    }

    /// The length of `? … ?`.
    fn special(&self, rest: &str) -> Option<usize> {
        let inside = rest
            .strip_prefix('?')
            .filter(|_| !self.found.has_arrows() || self.known.unwrap_or(&self.found).quotes)?;
        let words = &inside[..near(inside).find('?')?];
        // After an arrow, `?` may be a terminal.
        let is_prose =
            words.starts_with(' ') && words.ends_with(' ') && !words.contains(['|', '\n']);
        (is_prose || !self.found.has_arrows()).then_some(words.len() + 2)
    }
}

impl Word {
    pub fn is(&self, mark: &str) -> bool {
        matches!(&self.form, Form::Mark(own) if own == mark)
    }

    /// Whether a postfix operator may follow it.
    pub fn ends_item(&self) -> bool {
        match &self.form {
            Form::Head(_) => false,
            Form::Mark(mark) => [")", "]", "}", "*", "+", "?"].contains(&mark.as_str()),
            _ => true,
        }
    }

    pub fn begins_item(&self) -> bool {
        match &self.form {
            Form::Head(_) => false,
            Form::Mark(mark) => ["(", "[", "{"].contains(&mark.as_str()),
            _ => true,
        }
    }
}

/// As much of `text` as one word can take.
fn near(text: &str) -> &str {
    let end = (LONGEST..text.len()).find(|&end| text.is_char_boundary(end));
    &text[..end.unwrap_or(text.len())]
}

fn is_hex_escape(after: &str) -> bool {
    let digits = |count: usize| {
        after.get(1..=count).is_some_and(|text| text.bytes().all(|byte| byte.is_ascii_hexdigit()))
    };
    after.starts_with('u') && digits(4) || after.starts_with('x') && digits(2)
}

fn spaced(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").replace(['’', '′'], "'")
}

/// Where each of the words at the start of `rest` ends, if only spaces come between them.
fn name_ends(rest: &str, with_primes: bool) -> Vec<usize> {
    const MOST_WORDS: usize = 8;
    let (mut ends, mut tail) = (Vec::new(), rest);
    let is_inner = |c: char| is_letter_or_digit(c) || c == '_';
    while ends.len() < MOST_WORDS
        && tail.starts_with(|c: char| is_inner(c) && (!c.is_ascii_digit() || !ends.is_empty()))
    {
        tail = tail.trim_start_matches(is_inner);
        while let Some(after) = tail.strip_prefix('-').filter(|after| after.starts_with(is_inner)) {
            tail = after.trim_start_matches(is_inner);
        }
        tail = tail.trim_start_matches(|c| with_primes && "'’′".contains(c));
        ends.push(rest.len() - tail.len());
        tail = tail.trim_start_matches([' ', '\t']);
    }
    ends
}

/// The length of a rule's number, such as `[4a] `, `(2) ` or `3. `.
fn numbering(rest: &str) -> usize {
    let digits = rest.strip_prefix(['[', '(']).unwrap_or(rest);
    let after = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    let closer = after.strip_prefix(|c: char| c.is_ascii_lowercase()).unwrap_or(after);
    match closer.strip_prefix([']', ')', '.']) {
        Some(name) if after.len() < digits.len() => {
            rest.len() - name.trim_start_matches(is_space).len()
        }
        _ => 0,
    }
}

/// The length of a note such as `[ WFC: Legal Character ]`.
fn constraint(rest: &str) -> Option<usize> {
    let (label, _) = near(rest.strip_prefix('[')?).split_once(':')?;
    let is_note = ["wfc", "vc", "nsc"].iter().any(|known| label.trim().eq_ignore_ascii_case(known));
    Some(near(rest).find(']').filter(|_| is_note)? + 1)
}

/// The length of the punctuation at the start of `rest`. A run such as `<=` is one terminal, unless
/// it is `attached` to an item or is made of EBNF's own marks, as `*;` is.
fn mark(rest: &str, attached: bool) -> usize {
    let first = rest.chars().next().map_or(0, char::len_utf8);
    if let Some(known) = ["...", "..", "%empty"].into_iter().find(|known| rest.starts_with(known)) {
        return known.len();
    }
    let chars = rest.chars().take(LONGEST_MARK).take_while(|&c| !is_space(c) && c != '|');
    let word = &rest[..chars.map(char::len_utf8).sum()];
    if empty::spelling(word, true).is_some() {
        return word.len();
    }
    let joins = |&(at, c): &(usize, char)| {
        c.is_ascii_punctuation() && !"()[]{}|'\"`_#,;".contains(c) && angled(&rest[at..]).is_none()
    };
    let run = word.char_indices().take_while(joins).count();
    let is_doubled = word.starts_with("++") || word.starts_with("**");
    if run < 2 || attached && !is_doubled || word[..run].ends_with('.') { first } else { run }
}
