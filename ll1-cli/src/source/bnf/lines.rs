//! Groups the lines of a file into rules.

use ll1_grammar::diagnostic::{Diagnostic, Span};

use super::words::{self, Form, Rules, Word, is_space, span_at};

/// The first three are the usual ones. Word processors make the others.
const ARROWS: [&str; 9] = ["->", "→", "::=", "-->", "⟶", "–>", "—>", "−>", "\u{F0E0}"];

/// Nobody reads more errors than this, and a file with so many is no grammar.
const MOST_ERRORS: usize = 20;

/// A left side and all that follows it, up to the next.
pub struct Entry<'a> {
    /// The comment lines straight above it.
    pub comments: Vec<&'a str>,
    pub head: Word,
    pub arrow: &'static str,
    pub arrow_span: Span,
    /// What follows the arrow, a line at a time, each with its offset.
    pub body: Vec<(usize, &'a str)>,
}

pub fn is_arrow(text: &str) -> bool {
    ARROWS.contains(&text)
}

pub fn entries<'a>(text: &'a str, errors: &mut Vec<Diagnostic>) -> Vec<Entry<'a>> {
    let mut entries: Vec<Entry<'a>> = Vec::new();
    let mut comments = Vec::new();
    // Of the latest rule: its indentation, and whether its last line ends in a bar or arrow.
    let (mut indent, mut open) = (0, false);
    let mut start = 0;
    while start < text.len() && errors.len() < MOST_ERRORS {
        let end = text[start..].find('\n').map_or(text.len(), |length| start + length);
        let line = text[start..end].trim_start_matches(is_space);
        let offset = end - line.len();
        let depth = text[start..offset].chars().count();
        start = end + 1;
        if let Some((at, c)) = line.char_indices().find(|&(_, c)| c.is_control() && !is_space(c)) {
            let message =
                format!("the control character U+{:04X} cannot be in a grammar", c as u32);
            errors.push(Diagnostic::error(span_at(offset + at, c.len_utf8()), message));
        } else if line.is_empty() {
            comments.clear();
        } else if let Some(comment) = line.strip_prefix('#') {
            comments.push(comment);
        } else if let Some(mut entry) = entry(text, offset, end) {
            let (at, body) = entry.body[0];
            (start, indent) = (at + body.len() + 1, depth);
            open = is_open(body);
            entry.comments = std::mem::take(&mut comments);
            entries.push(entry);
        } else {
            let is_marked = line.starts_with('|') || ARROWS.iter().any(|a| line.starts_with(a));
            let continues = is_marked || (open || depth > indent) && wrong_arrow(line).is_none();
            match entries.last_mut().filter(|_| continues) {
                Some(entry) => entry.body.push((offset, line)),
                None => errors.push(not_a_rule(line, offset)),
            }
            open = is_open(line);
            comments.clear();
        }
    }
    entries
}

/// The rule that begins on the line `text[offset..end]`. Its arrow may be on the line below.
fn entry(text: &str, offset: usize, end: usize) -> Option<Entry<'_>> {
    let line = &text[offset..end];
    let starting = |rest: &str| ARROWS.into_iter().find(|arrow| rest.starts_with(arrow));
    let at = line.char_indices().map(|(at, _)| at).find(|&at| starting(&line[at..]).is_some());
    let left = &line[..at.unwrap_or(line.len())];
    let [head] = <[Word; 1]>::try_from(words_of(left, offset)).ok()?;
    if !matches!(head.form, Form::Bare | Form::Angled) || at.is_some() && left.contains('#') {
        return None;
    }
    let rest = text[offset + left.len()..].trim_start_matches(is_space);
    let arrow = starting(rest)?;
    let arrow_offset = text.len() - rest.len();
    let body = vec![(arrow_offset + arrow.len(), rest[arrow.len()..].split('\n').next()?)];
    let arrow_span = span_at(arrow_offset, arrow.len());
    Some(Entry { comments: Vec::new(), head, arrow, arrow_span, body })
}

fn words_of(line: &str, offset: usize) -> Vec<Word> {
    words::split(line, offset, &Rules::default(), &mut Vec::new())
}

fn is_open(line: &str) -> bool {
    words_of(line, 0).last().is_none_or(|word| word.form == Form::Bar)
}

/// The line's second word, if it can only be meant as an arrow.
fn wrong_arrow(line: &str) -> Option<String> {
    let second = words_of(line, 0).into_iter().nth(1)?;
    ["⇒", ":==", "::", "➔", "➜"].contains(&second.text.as_str()).then_some(second.text)
}

/// The error for a line that neither begins nor continues a rule.
fn not_a_rule(line: &str, offset: usize) -> Diagnostic {
    let span = span_at(offset, line.trim_end().len());
    let error = |message: &str| Diagnostic::error(span, message);
    if ["//", "/*", "(*", "--", ";", "%"].iter().any(|mark| line.starts_with(mark)) {
        error("this line is not a rule")
            .help("a comment starts with `#`; for EBNF and its comments, pass --notation ebnf")
    } else if line.starts_with('|') {
        error("this alternative comes before any rule").help("begin with a line such as `S -> a`")
    } else if ARROWS.iter().any(|arrow| line.contains(arrow)) {
        error("the left side of a rule must be one name, without quotes")
            .help("remove any numbering, and write a name with spaces as `<a name>`")
    } else {
        error("this line has no arrow: `->`, `→` or `::=`")
            .help("write a rule as `S -> a b`; to continue the rule above, indent the line or start it with `|`")
    }
}
