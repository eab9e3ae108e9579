//! `ll1 parse --json`.
//!
//! A tree nests as deeply as its input, so it is written out piece by piece, on one line.

use std::io::{self, Write};

use ll1_runtime::LineIndex;
use serde_json::{Value, json};

use super::input::Input;
use super::lexeme::Lexeme;
use super::productions::Productions;
use super::show::{self, Node, Trace};
use super::{Run, Step};
use crate::args::Parse;

/// Prints one object with the verdict, the errors, the trees, and what else the call asks for.
pub fn print(
    call: &Parse,
    grammar: &Productions<'_>,
    input: &Input,
    (run, trace): (&Run, &Trace<'_>),
    out: &mut impl Write,
) -> io::Result<()> {
    let lines = LineIndex::new(input.bytes());
    let errors = run.errors.iter().map(|error| {
        let (line, column) = lines.line_column(error.span.first.min(input.bytes().len()));
        let notes: Value = error
            .notes
            .iter()
            .map(|(label, text)| json!({ "label": label, "text": text }))
            .collect();
        json!({ "message": error.message, "line": line, "column": column, "notes": notes })
    });
    let accepted = run.halt.is_none().then_some(run.errors.is_empty());
    write!(out, r#"{{"accepted":{},"errors":{}"#, json!(accepted), errors.collect::<Value>())?;
    if call.trace {
        let steps = trace.rows().map(
            |[stack, input, action]| json!({ "stack": stack, "input": input, "action": action }),
        );
        write!(out, r#","trace":{}"#, steps.collect::<Value>())?;
    }
    if call.derivation {
        let mut derivations = Vec::new();
        for steps in run.parses() {
            let mut text = Vec::new();
            show::derivation(grammar, steps, &mut text)?;
            let text = String::from_utf8_lossy(&text);
            derivations
                .push(text.lines().map(|form| form.trim_start_matches("⇒ ")).collect::<Value>());
        }
        write!(out, r#","derivations":{}"#, Value::Array(derivations))?;
    }
    write!(out, r#","trees":["#)?;
    for (index, steps) in run.parses().enumerate() {
        write!(out, "{}", if index > 0 { "," } else { "" })?;
        tree(grammar, input, steps, out)?;
    }
    writeln!(out, "]}}")
}

fn tree(
    grammar: &Productions<'_>,
    input: &Input,
    steps: &[Step],
    out: &mut impl Write,
) -> io::Result<()> {
    let (view, nodes) = (&grammar.view, show::build(grammar, steps));
    let token = |key: &str, name: Value, lexeme: Lexeme| {
        let text = String::from_utf8_lossy(&input.bytes()[lexeme.start..lexeme.end]);
        json!({ key: name, "text": text, "start": lexeme.start, "end": lexeme.end })
    };
    // `None` ends the children of a rule.
    let (mut todo, mut comma) = (vec![Some(0)], "");
    while let Some(next) = todo.pop() {
        let leaf = match next.map(|node| &nodes[node]) {
            None => {
                write!(out, "]}}")?;
                comma = ",";
                continue;
            }
            Some(Node::Rule(rule, children)) => {
                if next == Some(0) || !grammar.is_inline(*rule) {
                    write!(out, r#"{comma}{{"rule":{},"children":["#, json!(view.names[*rule]))?;
                    todo.push(None);
                    comma = "";
                }
                todo.extend(children.iter().rev().map(|&child| Some(child)));
                continue;
            }
            Some(Node::Token(lexeme)) if lexeme.is_inserted => {
                json!({ "inserted": view.tokens[lexeme.token] })
            }
            Some(Node::Token(lexeme)) => token("token", json!(view.tokens[lexeme.token]), *lexeme),
            Some(Node::Missing(symbol)) => json!({ "missing": grammar.name(*symbol) }),
            Some(Node::Skipped(lexeme)) => token("skipped", json!(true), *lexeme),
        };
        write!(out, "{comma}{leaf}")?;
        comma = ",";
    }
    Ok(())
}
