//! Reads grammar files of either kind, and analyses them.

pub mod bnf;
mod cfg;
mod rust;

use std::ops::Range;
use std::rc::Rc;

use ll1_grammar::Checked;
use ll1_grammar::diagnostic::Diagnostic;
use ll1_grammar::lexer::{self, Automaton};
use ll1_grammar::model::RuleId;
use ll1_grammar::syntax::Grammar;

use crate::args::Selection;
use crate::console::{Console, Failure, Outcome, listed};
use crate::encoding::decode;
use crate::excerpt::Excerpts;

/// One grammar of a file, as it was read.
pub(crate) struct Source {
    /// The name after `grammar`, or that of a `.bnf` file.
    pub name: String,
    pub path: String,
    pub text: Rc<str>,
    pub notation: Notation,
    pub grammar: Grammar,
    /// The Rust span of each place of a `grammar!` call.
    pub spans: Vec<proc_macro2::Span>,
    /// What its reader had to say.
    pub diagnostics: Vec<Diagnostic>,
}

pub(crate) enum Notation {
    Bnf(bnf::Spelling),
    /// A `grammar!` call, with the bytes of each of its places.
    Macro(Vec<Range<usize>>),
}

/// A grammar with no errors but in its rules' decisions: it may have conflicts.
pub(crate) struct Loaded {
    pub source: Source,
    pub checked: Checked,
    pub automaton: Automaton,
}

/// Reads the grammars that the call selects.
pub(crate) fn read(selection: &Selection) -> Outcome<Vec<Source>> {
    let path = selection.file.display().to_string();
    let unusable = |why: String| Failure::Unusable(format!("cannot read {path}: {why}"));
    let bytes = std::fs::read(&selection.file).map_err(|error| unusable(error.to_string()))?;
    let text = decode(bytes).map_err(unusable)?.replace("\r\n", "\n").replace('\r', "\n");
    let is_rust = match selection.file.extension() {
        Some(extension) if extension.eq_ignore_ascii_case("bnf") => false,
        Some(extension) if extension.eq_ignore_ascii_case("rs") => true,
        _ => text.contains("grammar!"),
    };
    let mut sources = if is_rust {
        Source::from_rust(&path, &text, &selection.cfg).map_err(unusable)?
    } else {
        let name = selection.file.file_stem().unwrap_or_default().to_string_lossy();
        let source = Source::from_bnf(&name, &path, &text);
        if source.grammar.rules.is_empty() && source.diagnostics.is_empty() {
            return Err(unusable("it holds no rule, such as `S -> a S | b`".to_owned()));
        }
        vec![source]
    };
    if let Some(wanted) = &selection.grammar {
        let known = names(&sources);
        sources.retain(|source| source.name == *wanted);
        if sources.is_empty() {
            return Err(Failure::Unusable(format!(
                "{path} has no grammar `{wanted}`, only {known}"
            )));
        }
    }
    Ok(sources)
}

/// Reads and analyses the grammars that the call selects.
pub(crate) fn load_all(selection: &Selection, console: &mut Console) -> Outcome<Vec<Loaded>> {
    read(selection)?.into_iter().map(|source| source.load(console)).collect()
}

/// Reads and analyses the grammar that the call selects, which must be just one.
pub(crate) fn load_one(selection: &Selection, console: &mut Console) -> Outcome<Loaded> {
    let mut sources = read(selection)?;
    if sources.len() > 1 {
        let (path, known) = (&sources[0].path, names(&sources));
        return Err(Failure::Unusable(format!("{path} has {known}; pick one with --grammar NAME")));
    }
    sources.remove(0).load(console)
}

fn names(sources: &[Source]) -> String {
    listed(&sources.iter().map(|source| format!("`{}`", source.name)).collect::<Vec<_>>(), "and")
}

impl Source {
    pub fn from_bnf(name: &str, path: &str, text: &str) -> Source {
        let bnf::Reading { grammar, diagnostics, spelling } = bnf::read(text);
        let (name, path, notation) = (name.to_owned(), path.to_owned(), Notation::Bnf(spelling));
        Source { name, path, text: text.into(), notation, grammar, spans: Vec::new(), diagnostics }
    }

    /// Every grammar in a Rust file, which is at least one.
    pub fn from_rust(path: &str, text: &str, options: &[String]) -> Result<Vec<Source>, String> {
        let text: Rc<str> = text.into();
        let sources = rust::read(&text, options)?.into_iter().map(|reading| {
            let header = reading.grammar.header.as_ref();
            Source {
                name: header.map_or("unnamed", |header| &header.name.text).to_owned(),
                path: path.to_owned(),
                text: Rc::clone(&text),
                notation: Notation::Macro(
                    reading.places.iter().map(|at| at.byte_range()).collect(),
                ),
                grammar: reading.grammar,
                spans: reading.places,
                diagnostics: reading.diagnostics,
            }
        });
        Ok(sources.collect())
    }

    pub fn is_bnf(&self) -> bool {
        matches!(self.notation, Notation::Bnf(_))
    }

    pub fn excerpts(&self) -> Excerpts<'_> {
        let places = match &self.notation {
            Notation::Bnf(_) => None,
            Notation::Macro(places) => Some(&places[..]),
        };
        Excerpts { path: &self.path, text: &self.text, places }
    }

    /// Prints diagnostics on standard error.
    pub fn report(&self, diagnostics: &[Diagnostic], console: &mut Console) {
        for diagnostic in diagnostics {
            console.remark(self.excerpts().render(diagnostic, console.error_colour));
        }
    }

    /// Analyses the grammar, and prints whatever is wrong with its text, names and tokens.
    pub fn load(self, console: &mut Console) -> Outcome<Loaded> {
        let mut diagnostics = self.diagnostics.clone();
        let checked = ll1_grammar::analyse(&self.grammar, &mut diagnostics);
        let (automaton, lexical) = lexer::build(&checked.model.tokens);
        diagnostics.extend(lexical);
        self.report(&diagnostics, console);
        if diagnostics.iter().any(Diagnostic::is_error) {
            return Err(Failure::Reported);
        }
        Ok(Loaded { source: self, checked, automaton })
    }
}

impl Loaded {
    /// The entry rule of this name, or else the first.
    pub fn entry(&self, name: Option<&str>) -> Outcome<RuleId> {
        let (entries, rules) = (&self.checked.analysis.entries, &self.checked.model.rules);
        let found = entries.iter().find(|&&id| name.is_none_or(|name| rules[id].name == name));
        found.copied().ok_or_else(|| {
            let known: Vec<String> =
                entries.iter().map(|&id| format!("`{}`", rules[id].name)).collect();
            Failure::Unusable(match name.filter(|_| !known.is_empty()) {
                Some(name) => format!("`{name}` is no entry rule; use {}", listed(&known, "or")),
                None => "the grammar has no entry rule; write `pub rule` on one".to_owned(),
            })
        })
    }

    /// Fails if text cannot be cut into the grammar's tokens without the user's Rust.
    pub fn require_lexer(&self) -> Outcome {
        if self.source.grammar.outside.is_none() {
            return Ok(());
        }
        Err(Failure::Unusable(format!(
            "the tokens of `{}` come from an `extern` lexer, which is Rust code that this command cannot run",
            self.source.name
        )))
    }
}
