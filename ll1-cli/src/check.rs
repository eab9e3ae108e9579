//! `ll1 check`: what the macro would report.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

use ll1_check::report::Explanation;
use ll1_grammar::analysis::{Conflict, ConflictKind};
use ll1_grammar::diagnostic::{Diagnostic, Span};
use ll1_grammar::model::Rule;
use ll1_grammar::{Checked, limits};
use ll1_runtime::LineIndex;
use serde_json::{Value, json};

use crate::args::{Check, Selection};
use crate::console::{Console, Failure, Outcome, counted};
use crate::help;
use crate::source::{self, Source};

pub fn run(call: &Check, console: &mut Console) -> Outcome {
    let (mut conflicts, mut diagnostics) = (Vec::new(), Vec::new());
    let (mut is_fine, mut unusable, mut printed) = (true, 0, Ok(()));
    let is_one_file = call.more.is_empty();
    for file in [&call.selection.file].into_iter().chain(&call.more) {
        let selection = Selection { file: file.clone(), ..call.selection.clone() };
        let sources = match source::read(&selection, console) {
            Err(Failure::Unusable(message)) if !is_one_file => {
                console.error(&message);
                unusable += 1;
                continue;
            }
            other => other?,
        };
        for source in &sources {
            let findings = Findings::new(source);
            is_fine &= findings.errors() == 0;
            if call.json {
                let named = |mut value: Value| {
                    if !is_one_file && value.get("file").is_none() {
                        value["file"] = json!(source.path);
                    }
                    value
                };
                conflicts.extend(findings.conflicts_json().into_iter().map(named));
                diagnostics.extend(findings.diagnostics_json().into_iter().map(named));
            } else {
                let label = if is_one_file { String::new() } else { format!("{}: ", source.path) };
                printed = printed.and_then(|()| findings.print(&label, console));
            }
        }
    }
    if call.json {
        let ll1 = is_fine && unusable == 0;
        printed = console
            .json(&json!({ "ll1": ll1, "conflicts": conflicts, "diagnostics": diagnostics }));
    }
    match unusable {
        0 if is_fine => Ok(printed?),
        0 => Err(Failure::Reported),
        _ => Err(Failure::Unusable(format!("{} could not be checked", counted(unusable, "file")))),
    }
}

/// All that is wrong with one grammar.
pub struct Findings<'a> {
    source: &'a Source,
    checked: Checked,
    /// One for each conflict.
    explanations: Vec<Explanation>,
    /// The macro's errors and warnings. Each conflict also says how much lookahead settles it.
    pub diagnostics: Vec<Diagnostic>,
}

impl<'a> Findings<'a> {
    pub fn new(source: &'a Source) -> Self {
        let verdict = ll1_check::check(&source.grammar, source.diagnostics.clone());
        let (checked, mut diagnostics) = (verdict.checked, verdict.diagnostics);
        let explanations = help::explain(source, &checked);
        let conflicts = checked.decisions.conflicts.iter().zip(&explanations);
        let reports = conflicts.map(|(conflict, explanation)| {
            explanation.diagnostic.clone().note("lookahead", lookahead(conflict, explanation))
        });
        diagnostics.retain(|one| !one.message.starts_with("LL(1) conflict"));
        if source.style.is_some() {
            diagnostics = help::without_macro_terms(diagnostics, &source.diagnostics);
        }
        // Each use of a template finds the template's conflicts again.
        let mut seen = HashSet::new();
        diagnostics.extend(reports.filter(|one| seen.insert((one.span, one.message.clone()))));
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.first);
        Findings { source, checked, explanations, diagnostics }
    }

    /// Prints the diagnostics, and then the summary after `label`.
    fn print(&self, label: &str, console: &mut Console) -> io::Result<()> {
        for diagnostic in &self.diagnostics {
            let text = self.source.render(diagnostic, console.colour, false);
            writeln!(console, "{text}")?;
        }
        writeln!(console, "{label}{}", self.summary())
    }

    fn errors(&self) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count()
    }

    /// The verdict in one line.
    pub fn summary(&self) -> String {
        let (name, conflicts) = (&self.source.name, self.explanations.len());
        let Checked { model, decisions, .. } = &self.checked;
        let is_plain =
            decisions.effective.is_empty() && !model.rules.iter().any(Rule::has_operators);
        let verdict = match self.errors() {
            0 if is_plain => "is LL(1)".to_owned(),
            0 => format!("is deterministic: {} every conflict", help::resolver(self.source)),
            errors if errors <= conflicts => {
                format!("is not LL(1): {}", counted(errors, "conflict"))
            }
            errors => format!("has {}", counted(errors, "error")),
        };
        format!("grammar `{name}` {verdict}")
    }

    fn conflicts_json(&self) -> Vec<Value> {
        let Checked { model, analysis, decisions, .. } = &self.checked;
        let symbol = |token| model.tokens.symbol(token);
        let conflicts =
            decisions.conflicts.iter().zip(&self.explanations).map(|(conflict, explanation)| {
                let example = explanation.example.as_ref().map(|example| {
                    let before: Vec<_> =
                        example.before.iter().map(|token| token.map(symbol)).collect();
                    json!({ "before": before, "next": symbol(example.next) })
                });
                json!({
                    "grammar": self.source.name,
                    "rule": model.rules[analysis.nonterminals[conflict.nonterminal].rule].name,
                    "kind": conflict.kind.name(),
                    "tokens": conflict.tokens.iter().map(symbol).collect::<Vec<_>>(),
                    "example": example,
                    "k": explanation.lookahead,
                })
            });
        conflicts.collect()
    }

    fn diagnostics_json(&self) -> Vec<Value> {
        let files = &self.source.files;
        let indices = files
            .parts
            .iter()
            .map(|(path, bytes)| (path.as_str(), LineIndex::new(&files.text[bytes.clone()])));
        let indices: HashMap<&str, _> = indices.collect();
        let place = |span: Span, message: &str| {
            let (excerpts, span) = self.source.locate(span);
            let (line, column) = indices[excerpts.path].line_column(excerpts.bytes(span).start);
            let mut value = json!({ "message": message, "line": line, "column": column });
            if excerpts.path != self.source.path {
                value["file"] = json!(excerpts.path);
            }
            value
        };
        let diagnostics = self.diagnostics.iter().map(|diagnostic| {
            let mut value = place(diagnostic.span, &diagnostic.message);
            value["grammar"] = json!(self.source.name);
            value["severity"] = json!(if diagnostic.is_error() { "error" } else { "warning" });
            value["related"] =
                diagnostic.related.iter().map(|(span, text)| place(*span, text)).collect();
            value["notes"] = diagnostic
                .notes
                .iter()
                .map(|(label, text)| json!({ "label": label, "text": text }))
                .collect();
            value
        });
        diagnostics.collect()
    }
}

fn lookahead(conflict: &Conflict, explanation: &Explanation) -> String {
    match (explanation.lookahead, conflict.kind) {
        (Some(k), _) => format!("k = {k} is the least that settles this"),
        (None, ConflictKind::LeftRecursion | ConflictKind::EmptyAlternatives) => {
            "no k settles this".to_owned()
        }
        (None, _) => format!("no k ≤ {} was found to settle this", limits::LOOKAHEAD),
    }
}
