//! `ll1 check`: what the macro would report.

use std::io::Write;

use ll1_grammar::analysis::{Conflict, ConflictKind};
use ll1_grammar::diagnostic::{Diagnostic, Span};
use ll1_grammar::model::Rule;
use ll1_grammar::report::{self, Explanation};
use ll1_grammar::{Checked, limits};
use ll1_runtime::LineIndex;
use serde_json::{Value, json};

use crate::args::Check;
use crate::console::{Console, Failure, Outcome, counted};
use crate::source::{self, Source};

pub fn run(call: &Check, console: &mut Console) -> Outcome {
    let sources = source::read(&call.selection)?;
    let all: Vec<Findings<'_>> = sources.iter().map(Findings::new).collect();
    let is_fine = all.iter().all(|findings| findings.errors() == 0);
    let printed = if call.json {
        let conflicts: Vec<Value> = all.iter().flat_map(Findings::conflicts_json).collect();
        let diagnostics: Vec<Value> = all.iter().flat_map(Findings::diagnostics_json).collect();
        console.json(&json!({ "ll1": is_fine, "conflicts": conflicts, "diagnostics": diagnostics }))
    } else {
        all.iter().try_for_each(|findings| {
            let (excerpts, colour) = (findings.source.excerpts(), console.colour);
            for diagnostic in &findings.diagnostics {
                writeln!(console, "{}", excerpts.render(diagnostic, colour))?;
            }
            writeln!(console, "{}", findings.summary())
        })
    };
    if is_fine { Ok(printed?) } else { Err(Failure::Reported) }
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
        let verdict = ll1_grammar::check(&source.grammar, source.diagnostics.clone());
        let (checked, mut diagnostics) = (verdict.checked, verdict.diagnostics);
        let explanations = report::explain(&source.grammar, &checked);
        for (conflict, explanation) in checked.decisions.conflicts.iter().zip(&explanations) {
            if let Some(diagnostic) =
                diagnostics.iter_mut().find(|one| **one == explanation.diagnostic)
            {
                diagnostic.notes.push(("lookahead", lookahead(conflict, explanation)));
                diagnostic.notes.extend(textbook_advice(conflict).filter(|_| source.is_bnf()));
            }
        }
        // The macro's other advice is to write `pub` or `?`, which this notation lacks.
        let others =
            diagnostics.iter_mut().filter(|one| !one.message.starts_with("LL(1) conflict"));
        for diagnostic in others.filter(|one| source.is_bnf() && !source.diagnostics.contains(one))
        {
            diagnostic.notes.retain(|(_, text)| !text.contains("`pub`") && !text.contains("`?`"));
        }
        Findings { source, checked, explanations, diagnostics }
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
            0 => "is deterministic: LL(1) but for what its attributes settle".to_owned(),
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
        let (excerpts, lines) = (self.source.excerpts(), LineIndex::new(&*self.source.text));
        let place = |span: Span, message: &str| {
            let (line, column) = lines.line_column(excerpts.bytes(span).start);
            json!({ "message": message, "line": line, "column": column })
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

fn textbook_advice(conflict: &Conflict) -> Option<(&'static str, String)> {
    let text = match conflict.kind {
        ConflictKind::LeftRecursion => {
            "attributes belong to `grammar!`; in this notation, `ll1 rewrite` eliminates left recursion"
        }
        ConflictKind::FirstFirst => {
            "attributes belong to `grammar!`; in this notation, `ll1 rewrite` factors out common prefixes"
        }
        ConflictKind::FirstFollow | ConflictKind::EmptyAlternatives => return None,
    };
    Some(("note", text.to_owned()))
}
