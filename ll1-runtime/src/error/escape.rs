//! Makes untrusted text safe to print.

use alloc::format;
use alloc::string::String;

use crate::lines::{Character, characters};

/// How many characters of the input a message quotes.
const EXCERPT_LENGTH: usize = 24;

/// Quotes text from the input for a message: in backticks, escaped, and clipped to one short line.
pub(crate) fn excerpt(text: &[u8]) -> String {
    let mut quoted = String::from("`");
    let line = text
        .iter()
        .skip(1)
        .take(4 * EXCERPT_LENGTH)
        .take_while(|byte| !matches!(byte, b'\n' | b'\r'));
    let (line, later) =
        text.split_at(if text.trim_ascii().is_empty() { text.len() } else { 1 + line.count() });
    let mut rest = characters(line);
    rest.by_ref().take(EXCERPT_LENGTH).for_each(|character| push_escaped(&mut quoted, character));
    if rest.next().is_some() || !later.trim_ascii().is_empty() {
        quoted.push_str("...");
    }
    quoted + "`"
}

/// Concatenates the parts of a message. One copy of this is much smaller than `concat` at each use.
#[inline(never)]
pub(crate) fn join(parts: &[&str]) -> String {
    let mut text = String::with_capacity(parts.iter().map(|part| part.len()).sum());
    parts.iter().for_each(|part| text.push_str(part));
    text
}

/// Escapes all of `text`.
pub(super) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    text.chars().for_each(|c| push_escaped(&mut escaped, Character::Valid(c)));
    escaped
}

/// Appends `character`, or its Rust escape if it would be unseen or disturb a terminal.
pub(super) fn push_escaped(out: &mut String, character: Character) {
    match character {
        Character::Invalid(byte) => out.push_str(&format!("\\x{byte:02x}")),
        Character::Valid(c @ ('\0' | '\t' | '\n' | '\r')) => out.extend(c.escape_debug()),
        Character::Valid(c) if is_hidden(c) => out.extend(c.escape_unicode()),
        Character::Valid(c) => out.push(c),
    }
}

/// Joiners and variation selectors are not among these, since scripts and emoji need them.
fn is_hidden(c: char) -> bool {
    let reorders = matches!(
        c,
        '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{206f}'
    );
    let breaks_line = matches!(c, '\u{2028}' | '\u{2029}');
    let invisible = matches!(c, '\u{ad}' | '\u{200b}' | '\u{2060}'..='\u{2064}' | '\u{feff}');
    c.is_control() || reorders || breaks_line || invisible
}
