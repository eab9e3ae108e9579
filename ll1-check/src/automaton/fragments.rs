//! Replaces each `(?&NAME)` in a pattern with the fragment of that name.

use std::collections::HashMap;
use std::fmt::Write;
use std::ops::Range;

use ll1_grammar::diagnostic::{Diagnostic, Span};
use ll1_grammar::graph;
use ll1_grammar::iter::IteratorExt;
use ll1_grammar::spelling::nearest;
use ll1_grammar::tokens::{Fragment, Pattern, Tokens};
use regex_syntax::ast::parse::Parser;

use super::nfa::unreadable;

/// The most bytes that a pattern with fragments may have once they are written out.
const MAX_LENGTH: usize = 100_000;

/// The most uses of fragments in one pattern.
const MAX_USES: usize = 200;

const OPENER: &str = "(?&";

/// The fragments of a grammar, written out.
pub(super) struct Fragments<'t> {
    tokens: &'t Tokens,
    by_name: HashMap<&'t str, usize>,
    /// Each one as a group with no `(?&NAME)` left, unless it has an error.
    groups: Vec<Option<String>>,
}

impl<'t> Fragments<'t> {
    pub fn new(tokens: &'t Tokens, errors: &mut Vec<Diagnostic>) -> Self {
        let list = &tokens.fragments;
        let by_name = by_name(list);
        let edges: Vec<Vec<usize>> =
            list.iter().map(|it| named(it.pattern.as_ref(), &by_name)).collect_vec();
        let mut fragments = Self { tokens, by_name, groups: vec![None; list.len()] };
        for members in graph::components(&edges) {
            let id = members[0];
            let Fragment { name, pattern, span, .. } = &list[id];
            if members.len() > 1 || edges[id].contains(&id) {
                let path = graph::path(&edges, id, id).unwrap_or_default();
                let names: Vec<&str> = path.iter().map(|&id| &list[id].name[..]).collect_vec();
                let message = format!("fragment `{name}` contains itself: {}", names.join(" → "));
                errors.push(Diagnostic::error(*span, message).help(
                    "a pattern cannot recurse: repeat with `*` or `+`, \
                     or match what nests with a rule or `#[scan(function)]`",
                ));
                continue;
            }
            fragments.groups[id] = match pattern {
                Some(Pattern::Literal(text)) => Some(literal_group(text, tokens)),
                Some(Pattern::Regex(text)) => {
                    fragments.write_out(text, *span, errors).map(|it| group(&it))
                }
                None => None,
            };
        }
        fragments
    }

    /// `pattern` with its fragments written out, unless it or one of them has an error.
    pub fn expand(
        &self,
        pattern: &str,
        span: Span,
        errors: &mut Vec<Diagnostic>,
    ) -> Option<String> {
        if pattern.contains(OPENER) {
            self.write_out(pattern, span, errors)
        } else {
            Some(pattern.into())
        }
    }

    fn write_out(&self, pattern: &str, span: Span, errors: &mut Vec<Diagnostic>) -> Option<String> {
        let uses = uses(pattern, span).map_err(|error| errors.push(*error)).ok()?;
        let (mut text, mut done, mut is_whole) = (String::new(), 0, true);
        for range in uses {
            let name = name_at(pattern, &range);
            let group = match self.by_name.get(name) {
                Some(&id) => self.groups[id].as_deref(),
                None => {
                    errors.push(self.unknown(name, span));
                    None
                }
            };
            is_whole &= group.is_some();
            text.extend([&pattern[done..range.start], group.unwrap_or_default()]);
            done = range.end;
            if text.len() > MAX_LENGTH {
                let message = format!(
                    "this pattern is past the limit of {MAX_LENGTH} bytes once its fragments are written out"
                );
                errors.push(Diagnostic::error(span, message).help("repeat with `*`, `+` or `{n}`"));
                return None;
            }
        }
        is_whole.then(|| text + &pattern[done..])
    }

    fn unknown(&self, name: &str, span: Span) -> Diagnostic {
        let is_token = self.tokens.list.iter().any(|token| token.name.as_deref() == Some(name));
        let help = match nearest(name, self.tokens.fragments.iter().map(|it| &it.name[..])) {
            _ if is_token => format!(
                "`{name}` is a token: move its pattern to `fragment {name} = …;`, and use that in both"
            ),
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("declare it with `fragment {name} = r\"…\";`"),
        };
        Diagnostic::error(span, format!("unknown fragment `{name}`")).help(help)
    }
}

/// The fragments that no token or skip leads to.
pub fn unused_fragments(tokens: &Tokens) -> Vec<&Fragment> {
    let (list, by_name) = (&tokens.fragments, by_name(&tokens.fragments));
    let edges: Vec<Vec<usize>> =
        list.iter().map(|it| named(it.pattern.as_ref(), &by_name)).collect_vec();
    let matchers = tokens.list.iter().concat_map(|token| &token.matchers);
    let used =
        graph::reachable(&edges, matchers.concat_map(|it| named(Some(&it.pattern), &by_name)));
    list.iter().zip(used).filter(|(_, used)| !used).map(|(fragment, _)| fragment).collect_vec()
}

fn by_name(list: &[Fragment]) -> HashMap<&str, usize> {
    list.iter().enumerate().map(|(id, fragment)| (&fragment.name[..], id)).collect()
}

/// The fragments that `pattern` names directly.
fn named(pattern: Option<&Pattern>, by_name: &HashMap<&str, usize>) -> Vec<usize> {
    match pattern {
        Some(Pattern::Regex(text)) if text.contains(OPENER) => {
            let uses = uses(text, Span::default()).unwrap_or_default();
            uses.iter().filter_map(|range| by_name.get(name_at(text, range)).copied()).collect_vec()
        }
        _ => Vec::new(),
    }
}

fn name_at<'p>(pattern: &'p str, range: &Range<usize>) -> &'p str {
    &pattern[range.start + OPENER.len()..range.end - 1]
}

/// Where `pattern` has a `(?&NAME)`, or its syntax error.
///
/// The regex parser stops at each one, as an unknown flag, and so passes over those in a class, an
/// escape or a comment. The use is then blanked, and the pattern parsed again.
fn uses(pattern: &str, span: Span) -> Result<Vec<Range<usize>>, Box<Diagnostic>> {
    let (mut blanked, mut uses) = (pattern.to_owned(), Vec::new());
    while let Err(error) = Parser::new().parse(&blanked) {
        let start = error.span().start.offset.wrapping_sub(OPENER.len() - 1);
        let Some(rest) = blanked.get(start..).and_then(|rest| rest.strip_prefix(OPENER)) else {
            return Err(unreadable(&error.into(), pattern, span).into());
        };
        let length = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        if length == 0 || !rest[length..].starts_with(')') {
            let error = Diagnostic::error(span, "invalid pattern: `(?&` needs a name and a `)`");
            return Err(error.help("use a fragment like `(?&DIGIT)`").into());
        }
        if uses.len() == MAX_USES {
            let message = format!("this pattern is past the limit of {MAX_USES} uses of fragments");
            return Err(Diagnostic::error(span, message).help("move a part to a fragment").into());
        }
        let range = start..start + OPENER.len() + length + 1;
        blanked.replace_range(range.clone(), &format!("(?:{})", "_".repeat(length)));
        uses.push(range);
    }
    Ok(uses)
}

/// `pattern` as a group, in which spaces and `#` mean what they do in the fragment alone.
fn group(pattern: &str) -> String {
    // The line break ends a last comment. Where there is none, the flag makes it ignored.
    let end = if pattern.contains('#') { "(?x)\n" } else { "" };
    format!("(?-x:{pattern}{end})")
}

fn literal_group(text: &[u8], tokens: &Tokens) -> String {
    let mut pattern = String::new();
    for chunk in text.utf8_chunks() {
        for c in chunk.valid().chars() {
            let _ = match c {
                _ if tokens.ignore_case && c.is_ascii_alphabetic() => write!(pattern, "(?i-u:{c})"),
                _ if c.is_ascii() => write!(pattern, r"\x{:02X}", u32::from(c)),
                _ => write!(pattern, "(?u:{c})"),
            };
        }
        pattern.extend(chunk.invalid().iter().map(|byte| format!(r"(?-u:\x{byte:02X})")));
    }
    group(&pattern)
}
