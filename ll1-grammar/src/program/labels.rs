//! Finds what messages call a rule.

use crate::check::Checked;
use crate::model::RuleId;
use crate::syntax::{AttrKind, Grammar};

/// The words for the tokens that begin `rule`, and whether they are only made from its name.
///
/// A rule that can match nothing is mostly a list, whose elements have the better names. A
/// template's name says nothing of what it matches.
pub fn label(grammar: &Grammar, checked: &Checked, rule: RuleId) -> Option<(String, bool)> {
    let model = &checked.model.rules[rule];
    let written = grammar.rules[model.decl].attrs.iter().find_map(|attr| match &attr.kind {
        AttrKind::Label(text) => Some(text.clone()),
        _ => None,
    });
    if let Some(text) = written {
        return Some((text, false));
    } else if checked.analysis.sets.nullable[rule] || model.name.contains('<') {
        return None;
    }
    let name = model.name.trim_start_matches("r#").trim_matches('_').replace('_', " ");
    let start = name.to_ascii_lowercase();
    if start.ends_with('s') && !["ss", "us", "is", "as"].iter().any(|end| start.ends_with(end)) {
        return Some((name, true));
    }
    let has_vowel_sound = start.starts_with(['a', 'e', 'i', 'o', 'u'])
        && !["us", "uni", "ur"].iter().any(|prefix| start.starts_with(prefix));
    Some((format!("{} {name}", if has_vowel_sound { "an" } else { "a" }), true))
}
