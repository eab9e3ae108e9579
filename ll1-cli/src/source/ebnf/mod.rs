//! Reads EBNF in the forms of ISO, Wirth and the W3C, and BNF with EBNF's brackets.

mod classes;
mod marks;
mod syntax;
mod words;

use ll1_grammar::diagnostic::Diagnostic;
use ll1_grammar::spelling::nearest;

use super::draft::Definition;
use super::lower;
use super::reading::{MOST_WARNINGS, Reading, Style, white_space};
use crate::args::Notation;
use marks::Marks;

pub use classes::joined_class;
pub use marks::Evidence;

/// Reads a file whose lines end in line feeds, and says how much it looks like EBNF.
pub fn read(text: &str) -> (Reading, Evidence) {
    let (words, habits) = words::split(text);
    let angles = habits.bare_rules.len() < habits.rules.len();
    let style = Style { notation: Notation::Ebnf, arrow: habits.arrow, angles, ..Style::default() };
    let Marks { tokens, evidence, style, warnings, .. } = Marks::read(&words, &habits, style);
    let mut reading = Reading { style, diagnostics: warnings, ..Reading::default() };
    let built = syntax::parse(tokens, &mut reading.diagnostics)
        .and_then(|rules| build(rules, &mut reading));
    match built {
        Ok(()) => (reading, evidence),
        Err(error) => (Reading::failed(error, Notation::Ebnf), evidence),
    }
}

fn build(mut definitions: Vec<Definition>, reading: &mut Reading) -> Result<(), Diagnostic> {
    classes::split(&mut definitions, reading)?;
    let names = lower::undefined(&mut definitions, reading);
    // A name in capitals is a token by convention, and prose has had its warning.
    let angles = reading.style.angles;
    let doubtful = names.iter().filter(|(name, _)| {
        !name.starts_with('?') && (angles || name.contains(char::is_lowercase))
    });
    for (name, span) in doubtful.take(MOST_WARNINGS) {
        let rules = definitions.iter().map(|definition| definition.name.as_str());
        let help = match nearest(name, rules).filter(|_| name.len() > 3) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("give it a rule or quotes, or pass --token '{name}=PATTERN'"),
        };
        let message = format!("`{name}` has no rule, and is read as a terminal");
        reading.diagnostics.push(Diagnostic::warning(*span, message).help(help));
    }
    lower::declare_undefined(names, str::to_owned, &mut definitions, reading);
    reading.grammar.tokens.push(white_space());
    let entries: Vec<String> = definitions.iter().take(1).map(|first| first.name.clone()).collect();
    lower::add_rules(definitions, &entries, reading);
    Ok(())
}
