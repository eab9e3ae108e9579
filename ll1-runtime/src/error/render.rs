//! Draws an error under an excerpt of its input.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;
use core::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::details::{Details, Remark};
use super::escape::{escape, excerpt, push_escaped};
use crate::lines::{Character, Position, character_start, characters, text_start};

/// How many columns of a line are shown.
const WIDTH: usize = 100;
/// How many of them may come before the marked place.
const LEAD: usize = 70;
const CLIPPED: &str = "...";
const TAB: &str = "    ";

pub(super) fn render(error: &Details, input: &[u8], path: &dyn Display) -> String {
    let (line, column) = line_column(&error.main, input);
    let mut message = error.main.text.as_str();
    let is_news = error.closes_nothing && !message.ends_with("closes nothing");
    let mut label = String::from(if is_news { "this closes nothing" } else { "" });
    let mut snippets = Vec::new();
    if let Some(edit) = &error.suggestion {
        let help = help(edit, error.reason);
        message =
            message.strip_suffix(&help).and_then(|it| it.strip_suffix("; ")).unwrap_or(message);
        let help = format!("help: {help}");
        if edit.span == error.main.span {
            label = help;
        } else {
            snippets.push(Snippet::new(edit, input, "-", &help));
        }
    }
    snippets.insert(0, Snippet::new(&error.main, input, "^", &label));
    snippets.extend(error.related.iter().map(|it| Snippet::new(it, input, "-", &it.text)));
    snippets.sort_by_key(|snippet| (snippet.line, snippet.start));

    let digits = snippets.iter().map(|it| it.line.to_string().len()).max().unwrap_or(1);
    let margin = " ".repeat(digits);
    let message: Vec<String> = message.lines().map(escape).collect();
    let mut rows = Vec::from([
        format!("error: {}", message.join("\n       ")),
        format!("{margin}--> {}:{line}:{column}", escape(&path.to_string())),
        format!("{margin} |"),
    ]);
    let mut previous: Option<&Snippet> = None;
    for snippet in &snippets {
        if previous.is_some_and(|it| it.line + 1 < snippet.line) {
            rows.push(CLIPPED.into());
        }
        if previous.is_none_or(|it| it.start != snippet.start) {
            rows.push(format!("{:digits$} | {}", snippet.line, snippet.text));
        }
        rows.push(format!("{margin} | {}", snippet.underline));
        previous = Some(snippet);
    }
    rows.iter().map(|row| row.trim_end_matches(' ')).collect::<Vec<_>>().join("\n")
}

/// Says in words what a suggestion does.
pub(super) fn help(edit: &Remark, reason: Option<&str>) -> String {
    let text = Some(edit.text.trim_matches(' ')).filter(|text| !text.is_empty());
    match (text, edit.span.is_empty()) {
        (text, true) => format!("add {} here", excerpt(text.unwrap_or(&edit.text).as_bytes())),
        (Some(text), false) => format!("did you mean {}?", excerpt(text.as_bytes())),
        (None, false) => {
            reason.map_or("remove this".into(), |reason| format!("remove this, as {reason}"))
        }
    }
}

/// Only an error from an outside lexer has to count lines here.
fn line_column(remark: &Remark, input: &[u8]) -> (usize, usize) {
    let count = || Position::start(input).advance(input, remark.span.start).line_column();
    remark.line_column.unwrap_or_else(count)
}

/// The visible part of one line, and the row to go under it.
struct Snippet {
    line: usize,
    /// The offset of the first byte shown.
    start: usize,
    text: String,
    underline: String,
}

impl Snippet {
    fn new(remark: &Remark, input: &[u8], marker: &str, label: &str) -> Self {
        let mut place = character_start(input, remark.span.start).max(text_start(input));
        if input[..place].ends_with(b"\r") && input[place..].starts_with(b"\n") {
            place -= 1;
        }
        let (start, clipped) = window_start(input, place);
        let (text, marked) = window(input, start, clipped, place..remark.span.end);
        let indent = " ".repeat(text[..marked.start].width());
        let markers = marker.repeat(text[marked].width().max(1));
        let underline = format!("{indent}{markers} {}", escape(label));
        Self { line: line_column(remark, input).0, start, text, underline }
    }
}

/// Where to start showing the line that holds `place`, and whether that cuts some of it off.
fn window_start(input: &[u8], place: usize) -> (usize, bool) {
    let (mut start, mut columns) = (place, 0);
    while start > text_start(input) && !matches!(input[start - 1], b'\n' | b'\r') {
        if columns >= LEAD {
            return (start, true);
        }
        start = character_start(input, start - 1);
        columns += characters(&input[start..]).next().map_or(1, |it| show(&mut String::new(), it));
    }
    (start, false)
}

/// The line from `start` as it is printed, and the part of that which stands for `span`.
fn window(input: &[u8], start: usize, clipped: bool, span: Range<usize>) -> (String, Range<usize>) {
    let mut text = String::from(if clipped { CLIPPED } else { "" });
    let mut marked = text.len()..text.len();
    let (mut offset, mut columns) = (start, 0);
    for character in characters(&input[start..]) {
        if matches!(character, Character::Valid('\n' | '\r')) {
            break;
        }
        if columns >= WIDTH {
            text.push_str(CLIPPED);
            break;
        }
        columns += show(&mut text, character);
        if offset < span.start {
            marked = text.len()..text.len();
        } else if offset < span.end {
            marked.end = text.len();
        }
        offset += character.len();
    }
    (text, marked)
}

/// Appends `character` and gives the columns it uses up: at least one, so that a run of combining
/// marks is clipped too.
fn show(text: &mut String, character: Character) -> usize {
    let before = text.len();
    match character {
        Character::Valid('\t') => text.push_str(TAB),
        _ => push_escaped(text, character),
    }
    text[before..].width().max(1)
}
