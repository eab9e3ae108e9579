//! Classes of characters, such as `[a-z]` and `"0" … "9"`.
//!
//! Two classes may share characters, and a class may hold a quoted terminal. Each is therefore split
//! into terminals that share none, so that an overlap shows as a conflict.

use std::collections::{BTreeMap, HashMap};

use ll1_grammar::diagnostic::{Diagnostic, Span};
use ll1_grammar::limits;
use ll1_grammar::syntax::Symbol;
use ll1_grammar::tokens::Pattern;
use regex_syntax::hir::{self, HirKind};

use crate::source::code::take_char;
use crate::source::draft::{self, Definition, Kind, Part, class, class_range};
use crate::source::reading::{Reading, token};

/// The most distinct classes in a grammar.
const MOST_CLASSES: usize = 1_000;

/// The first and last code of each run of characters, in order.
type Ranges = Vec<(u32, u32)>;

/// The code and length of `#x41`.
pub fn code_point(text: &str) -> Option<(u32, usize)> {
    let digits = text.strip_prefix("#x")?;
    let length = digits.bytes().take(8).take_while(u8::is_ascii_hexdigit).count();
    Some((u32::from_str_radix(&digits[..length], 16).ok()?, length + 2))
}

/// Whether square brackets with this inside can only be a class.
pub fn is_certain(inside: &str) -> bool {
    let is_range = |three: &[u8]| {
        let kinds = [u8::is_ascii_digit, u8::is_ascii_lowercase, u8::is_ascii_uppercase];
        three[1] == b'-'
            && three[0] < three[2]
            && kinds.iter().any(|is| is(&three[0]) && is(&three[2]))
    };
    // A name such as `opt-value` has letters on both sides of its ranges.
    let bytes = inside.as_bytes();
    let mut ranges = bytes.windows(3).enumerate().filter(|(_, three)| is_range(three));
    let stands_out = |(at, _): (usize, _)| {
        let is_letter = |at: usize| {
            bytes.get(at).is_some_and(u8::is_ascii_lowercase) && bytes.get(at + 1) != Some(&b'-')
        };
        !(is_letter(at + 3) || at > 0 && is_letter(at - 1))
    };
    let has_items = inside.starts_with([' ', '<']) || inside.matches(['"', '\'']).count() > 1;
    inside.starts_with('^') && !inside.starts_with("^ ")
        || inside == "^ "
        || !has_items && (inside.contains("#x") || ranges.any(stands_out))
        || inside.starts_with('\\') && inside.len() > 1
        || inside.starts_with(" \\")
}

/// The inside of a class as a class of the `regex` crate.
pub fn to_regex(inside: &str) -> String {
    let negated = inside.len() > 1 && inside.starts_with('^');
    let (mut rest, mut ranges) = (&inside[usize::from(negated)..], String::new());
    let take = |rest: &mut &str| {
        // The W3C's form has no escapes, but many files use the common ones.
        let is_escape = rest
            .strip_prefix('\\')
            .is_some_and(|after| after.starts_with(|c| "nrtfvux\\]-".contains(c)));
        let (code, length) = match code_point(rest) {
            Some(found) => found,
            None if is_escape => return take_char(rest),
            None => rest.chars().next().map(|c| (c as u32, c.len_utf8()))?,
        };
        *rest = &rest[length..];
        Some(code)
    };
    while let Some(first) = take(&mut rest) {
        let mut last = first;
        if let Some(after) = rest.strip_prefix('-').filter(|after| !after.is_empty()) {
            rest = after;
            last = take(&mut rest).unwrap_or(first);
        }
        ranges += &class_range(first, last);
    }
    class(&ranges, negated)
}

/// Replaces each class by a choice of terminals, and declares those.
pub fn split(definitions: &mut [Definition], reading: &mut Reading) -> Result<(), Diagnostic> {
    let (mut classes, mut singles) = (Vec::<(String, Span)>::new(), Vec::new());
    let mut indices = HashMap::new();
    draft::walk(definitions, |part| match &part.kind {
        Kind::Class(text) if !indices.contains_key(text) => {
            indices.insert(text.clone(), classes.len());
            classes.push((text.clone(), part.span));
        }
        Kind::Literal(text) => singles.extend(only_char(text)),
        _ => {}
    });
    if let Some((_, span)) = classes.get(MOST_CLASSES) {
        let message = format!("the grammar passes the limit of {MOST_CLASSES} classes");
        return Err(Diagnostic::error(*span, message));
    }
    let sets: Vec<Ranges> = classes.iter().map(|(text, _)| ranges(text)).collect();
    if let Some(index) = sets.iter().position(Vec::is_empty) {
        return Err(Diagnostic::error(classes[index].1, "this class holds no character"));
    }
    singles.sort_unstable();
    let mut choices = vec![Vec::new(); classes.len()];
    for (holders, ranges) in pieces(&sets, &singles) {
        let kind = match ranges[..] {
            [(first, last)] if first == last => {
                Kind::Literal(char::from_u32(first).into_iter().collect())
            }
            _ => {
                let inside: String =
                    ranges.iter().map(|&(first, last)| class_range(first, last)).collect();
                let (name, pattern) = (w3c_name(&ranges), Pattern::Regex(class(&inside, false)));
                reading.grammar.tokens.push(token(Some(&name), pattern, classes[holders[0]].1));
                Kind::Name(name)
            }
        };
        holders.iter().for_each(|&holder| choices[holder].push(kind.clone()));
    }
    let (mut items, mut excess) = (0, None);
    draft::walk(definitions, |part| {
        if let Kind::Class(text) = &part.kind {
            let kinds = &choices[indices[text]];
            items += kinds.len();
            if items > limits::ITEMS {
                return excess = excess.or(Some(part.span));
            }
            *part = Part::one_of(kinds.clone(), part.span);
        }
    });
    excess.map_or(Ok(()), |span| Err(draft::too_many_items(span)))
}

/// The one class that matches what `symbols` match, if they are disjoint pieces of classes and
/// single characters.
pub fn joined_class(symbols: &[&Symbol]) -> Option<String> {
    let (mut all, mut has_class) = (Vec::new(), false);
    for symbol in symbols {
        match symbol {
            Symbol::Named(name, _) => {
                all.extend(ranges(&to_regex(name.text.strip_prefix('[')?.strip_suffix(']')?)));
                has_class = true;
            }
            Symbol::Literal(text, _) => {
                let code = only_char(std::str::from_utf8(text).ok()?)? as u32;
                all.push((code, code));
            }
            Symbol::End(_) => return None,
        }
    }
    all.sort_unstable();
    let is_disjoint = all.windows(2).all(|pair| pair[0].1 < pair[1].0);
    let runs = all.chunk_by(|one, next| one.1 + 1 == next.0);
    let joined: Ranges = runs.map(|run| (run[0].0, run[run.len() - 1].1)).collect();
    (has_class && is_disjoint).then(|| w3c_name(&joined))
}

pub fn only_char(text: &str) -> Option<char> {
    let mut chars = text.chars();
    chars.next().filter(|_| chars.next().is_none())
}

fn ranges(class: &str) -> Ranges {
    match regex_syntax::parse(class).map(hir::Hir::into_kind) {
        Ok(HirKind::Class(hir::Class::Unicode(set))) => {
            set.iter().map(|range| (range.start() as u32, range.end() as u32)).collect()
        }
        Ok(HirKind::Literal(text)) => {
            String::from_utf8_lossy(&text.0).chars().map(|c| (c as u32, c as u32)).collect()
        }
        _ => Vec::new(),
    }
}

fn holds(set: &[(u32, u32)], code: u32) -> bool {
    set.get(set.partition_point(|&(_, last)| last < code)).is_some_and(|&(first, _)| first <= code)
}

/// The largest sets of characters that no class and none of `singles` tells apart, each with the
/// indices of the classes that hold it.
fn pieces(sets: &[Ranges], singles: &[char]) -> Vec<(Vec<usize>, Ranges)> {
    let all = sets.iter().flatten().copied().chain(singles.iter().map(|&c| (c as u32, c as u32)));
    let mut edges: Vec<u32> = all.flat_map(|(first, last)| [first, last + 1]).collect();
    edges.sort_unstable();
    edges.dedup();
    let mut pieces: BTreeMap<(Vec<usize>, Option<char>), Ranges> = BTreeMap::new();
    for pair in edges.windows(2) {
        let (first, last) = (pair[0], pair[1] - 1);
        let holders: Vec<usize> =
            (0..sets.len()).filter(|&index| holds(&sets[index], first)).collect();
        let single = char::from_u32(first).filter(|c| singles.binary_search(c).is_ok());
        if !holders.is_empty() && !class_range(first, last).is_empty() {
            pieces.entry((holders, single)).or_default().push((first, last));
        }
    }
    let mut pieces: Vec<_> =
        pieces.into_iter().map(|((holders, _), ranges)| (holders, ranges)).collect();
    pieces.sort_by_key(|(_, ranges)| ranges[0]);
    pieces
}

/// The class in the W3C's form, written so that it cannot be taken for an option.
fn w3c_name(ranges: &[(u32, u32)]) -> String {
    let is_negated = matches!(ranges, [(0, _), .., (_, 0x10_FFFF)]);
    let gaps: Ranges = ranges.windows(2).map(|pair| (pair[0].1 + 1, pair[1].0 - 1)).collect();
    let ranges = if is_negated { &gaps[..] } else { ranges };
    let name = |is_plain: fn(&char) -> bool| {
        let mut text = String::from(if is_negated { "^" } else { "" });
        // A plain character straight after `#x2D` could be read as one of its digits.
        let mut after_code = false;
        let mut push = |text: &mut String, code: u32, is_end: bool| {
            let plain = char::from_u32(code).filter(is_plain);
            let plain = plain.filter(|c| is_end || !(after_code && c.is_ascii_hexdigit()));
            after_code = plain.is_none();
            *text += &plain.map_or_else(|| format!("#x{code:X}"), String::from);
        };
        for &(first, last) in ranges {
            push(&mut text, first, false);
            if first < last {
                text.push('-');
                push(&mut text, last, true);
            }
        }
        text
    };
    let plain = name(char::is_ascii_alphanumeric);
    format!("[{}]", if is_certain(&plain) { plain } else { name(|_| false) })
}
