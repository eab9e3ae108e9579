//! Reads a grammar file of any notation into the syntax of a `grammar!` call, and analyses it.

mod antlr;
pub mod bnf;
mod cfg;
mod code;
mod crate_files;
mod detect;
mod draft;
pub(crate) mod ebnf;
mod empty;
mod files;
mod lower;
mod overrides;
mod reading;
mod rust;
mod rust_tokens;
mod yacc;

use std::ops::Range;
use std::rc::Rc;

use ll1_check::automaton;
use ll1_grammar::Checked;
use ll1_grammar::diagnostic::{Diagnostic, Span};
use ll1_grammar::lexer::Automaton;
use ll1_grammar::model::RuleId;
use ll1_grammar::syntax::Grammar;

use crate::args::Selection;
use crate::console::{Console, Failure, Outcome, listed};
use crate::excerpt::Excerpts;
use files::Files;

pub use crate::args::Notation;
pub(crate) use lower::rule;
pub(crate) use overrides::reached;
pub use reading::{Reading, Style};

/// One grammar of a file, as it was read.
pub(crate) struct Source {
    /// The name after `grammar` in Rust, or else that of the file.
    pub name: String,
    pub path: String,
    pub files: Rc<Files>,
    /// How the file is written, unless it is Rust.
    pub style: Option<Style>,
    pub grammar: Grammar,
    /// The Rust span of each place of a `grammar!` call. In other notations a place is an offset.
    pub spans: Vec<proc_macro2::Span>,
    /// The bytes of each of those spans, in the text of `files`.
    places: Vec<Range<usize>>,
    /// What its reader had to say.
    pub diagnostics: Vec<Diagnostic>,
}

/// A grammar with no errors but in its rules' decisions: it may have conflicts.
pub(crate) struct Loaded {
    pub source: Source,
    pub checked: Checked,
    pub automaton: Automaton,
}

/// Reads a text in this notation, or in the one that its content tells.
///
/// # Errors
///
/// Says why, if the text is in some other notation.
pub fn read_text(text: &str, notation: Option<Notation>) -> Result<Reading, String> {
    let mut files = Files::from_text("", text);
    match notation {
        Some(notation) => Ok(detect::read_as(&mut files, notation)),
        None => detect::read(&mut files, ""),
    }
}

/// Reads the grammars that the call selects.
pub(crate) fn read(selection: &Selection, console: &mut Console) -> Outcome<Vec<Source>> {
    let path = selection.file.display().to_string();
    let unusable = |why: String| Failure::Unusable(format!("cannot read {path}: {why}"));
    let mut files = Files::open(&selection.file).map_err(unusable)?;
    let extension = selection.file.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_rust = match extension.as_str() {
        _ if selection.notation.is_some() => false,
        "rs" => true,
        "bnf" | "ebnf" | "y" | "yy" | "g4" => false,
        _ => files.text.contains("grammar!"),
    };
    let mut sources = if is_rust {
        if selection.greedy || selection.start.is_some() || !selection.token.is_empty() {
            let why = "--greedy, --start and --token are for other notations; in `grammar!`, write `#[greedy]`, `pub` or `token`";
            return Err(Failure::Unusable(why.to_owned()));
        }
        Source::from_files(files, &selection.cfg).map_err(unusable)?
    } else {
        let mut reading = match selection.notation {
            Some(notation) => detect::read_as(&mut files, notation),
            None => detect::read(&mut files, &extension).map_err(unusable)?,
        };
        let (path, notation) = (files.parts[0].0.clone(), reading.style.notation);
        if selection.notation.is_none() && notation != Notation::Bnf {
            console.remark(format_args!(
                "note: {path} is read as {notation}; --notation chooses another"
            ));
        }
        if reading.grammar.rules.is_empty() && !reading.has_errors() {
            return Err(unusable("it holds no rule, such as `S -> a S | b`".to_owned()));
        } else if !reading.has_errors() {
            overrides::apply(selection, &mut reading).map_err(Failure::Unusable)?;
        }
        let Reading { grammar, mut diagnostics, style } = reading;
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.first);
        let name =
            std::path::Path::new(&path).file_stem().unwrap_or_default().to_string_lossy().into();
        let (files, style, spans, places) = (Rc::new(files), Some(style), Vec::new(), Vec::new());
        vec![Source { name, path, files, style, grammar, spans, places, diagnostics }]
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
    read(selection, console)?.into_iter().map(|source| source.load(console)).collect()
}

/// Reads and analyses the grammar that the call selects, which must be just one.
pub(crate) fn load_one(selection: &Selection, console: &mut Console) -> Outcome<Loaded> {
    let mut sources = read(selection, console)?;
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
    /// The grammar of a `grammar!` call that the command has printed itself.
    pub fn from_call(text: &str) -> Outcome<Source> {
        let sources = Source::from_files(Files::from_text("result", text), &[]);
        Ok(sources.map_err(|why| Failure::Rejected(format!("in the result, {why}")))?.remove(0))
    }

    /// Every grammar in a Rust file, which is at least one.
    fn from_files(mut files: Files, options: &[String]) -> Result<Vec<Source>, String> {
        let readings = rust::read(&mut files, options)?;
        let files = Rc::new(files);
        let sources = readings.into_iter().map(|(reading, places)| {
            let header = reading.grammar.header.as_ref();
            Source {
                name: header.map_or("unnamed", |header| &header.name.text).to_owned(),
                path: files.parts[0].0.clone(),
                files: Rc::clone(&files),
                style: None,
                places,
                grammar: reading.grammar,
                spans: reading.places,
                diagnostics: reading.diagnostics,
            }
        });
        Ok(sources.collect())
    }

    /// Whether it is in one of the textbook's two notations.
    pub fn is_bnf(&self) -> bool {
        self.style.as_ref().is_some_and(Style::is_bnf)
    }

    /// The file that holds `span`, and the span in bytes of that file.
    pub fn locate(&self, span: Span) -> (Excerpts<'_>, Span) {
        let place = |index: usize| self.places.get(index).cloned().unwrap_or_default();
        let (first, last) = match self.style {
            Some(_) => (span.first, span.last),
            None => (place(span.first).start, place(span.last).end.saturating_sub(1)),
        };
        let (path, bytes) = self.files.at(first);
        let excerpts = Excerpts { path, text: &self.files.text[bytes.clone()], places: None };
        (excerpts, Span { first: first - bytes.start, last: last.max(first) - bytes.start })
    }

    /// The diagnostic in the manner of rustc. With `short_path`, only the file's name is shown.
    pub fn render(&self, diagnostic: &Diagnostic, colour: bool, short_path: bool) -> String {
        let (mut excerpts, span) = self.locate(diagnostic.span);
        let mut local = Diagnostic { span, related: Vec::new(), ..diagnostic.clone() };
        for (span, label) in &diagnostic.related {
            match self.locate(*span) {
                (other, span) if other.path == excerpts.path => {
                    local.related.push((span, label.clone()))
                }
                (other, span) => {
                    let line = other.text[..other.bytes(span).start].matches('\n').count() + 1;
                    local.notes.insert(0, ("note", format!("{}:{line}: {label}", other.path)));
                }
            }
        }
        if short_path {
            excerpts.path = excerpts.path.rsplit(['/', '\\']).next().unwrap_or_default();
        }
        excerpts.render(&local, colour)
    }

    /// Prints diagnostics on standard error.
    pub fn report(&self, diagnostics: &[Diagnostic], console: &mut Console) {
        for diagnostic in diagnostics {
            console.remark(self.render(diagnostic, console.error_colour, false));
        }
    }

    /// Analyses the grammar, and prints whatever is wrong with its text, names and tokens.
    pub fn load(self, console: &mut Console) -> Outcome<Loaded> {
        let mut diagnostics = self.diagnostics.clone();
        let checked = ll1_grammar::analyse(&self.grammar, &mut diagnostics);
        let (automaton, lexical) = automaton::build(&checked.model.tokens);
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
