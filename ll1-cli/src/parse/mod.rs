//! `ll1 parse`: runs a grammar on some input.
//!
//! Both engines expand the productions of one [`Program`] on one kind of stack, and leave a [`Run`]
//! from which the tree and the derivation are replayed.

mod backtrack;
mod input;
mod predictive;
mod program;
mod repair;
mod show;
mod stack;

use std::io::Write;

use ll1_grammar::analysis::NonterminalId;
use ll1_grammar::diagnostic::{Diagnostic, Span};
use ll1_grammar::model::RuleId;

use crate::args::{Engine, Parse};
use crate::check;
use crate::console::{Console, Failure, Outcome};
use crate::source::{Loaded, load_one};
use input::{Input, Lexeme};
use show::Trace;

pub use program::Program;
pub use repair::accepts;

/// The most errors that are reported in one input.
const MOST_ERRORS: usize = 100;

/// One move on the way to a tree.
#[derive(Clone, Copy)]
enum Step {
    /// The nonterminal on top of the stack gives way to this production.
    Expand(NonterminalId, usize),
    /// The terminal on top of the stack is the next token.
    Match(Lexeme),
    /// Recovery drops the top of the stack.
    Abandon,
    /// Recovery drops the next token.
    Skip(Lexeme),
}

/// What an engine did.
#[derive(Default)]
struct Run {
    steps: Vec<Step>,
    /// What is wrong with the input.
    errors: Vec<Diagnostic>,
    /// Whether the steps make a whole tree.
    finished: bool,
    /// Why there is no verdict on the rest of the input.
    halt: Option<Halt>,
}

enum Halt {
    /// The decision at this token rests on the `#[when]` condition there.
    Condition(Lexeme, Span),
    /// A limit was reached.
    Limit(String),
}

pub fn run(call: &Parse, console: &mut Console) -> Outcome {
    if call.engine == Engine::Backtrack && call.recover.is_some() {
        return Err(Failure::Unusable("--recover needs the table engine".to_owned()));
    }
    let loaded = load_one(&call.selection, console)?;
    loaded.require_lexer()?;
    let entry = loaded.entry(call.rule.as_deref())?;
    let input = Input::read(call, &loaded)?;
    let program = Program::new(&loaded);
    let mut trace = Trace::new(call.trace, &program, &input);
    let run = match call.engine {
        Engine::Table => {
            require_table(&loaded, console)?;
            predictive::parse(&program, entry, &input, call, &mut trace)
        }
        Engine::Backtrack => {
            backtrack::refuse_left_recursion(&program.view, entry)?;
            backtrack::parse(&program, entry, &input, call.max_steps, &mut trace)
        }
    };
    let printed = print(call, (&program, entry), &input, (&run, &trace), console);
    input.report(&run.errors, console);
    match run.halt {
        None if run.errors.is_empty() => printed,
        None => Err(Failure::Reported),
        Some(Halt::Limit(message)) => Err(Failure::Rejected(message)),
        Some(Halt::Condition(lexeme, span)) => {
            let note = Diagnostic::warning(span, "this condition is Rust code");
            loaded.source.report(&[note], console);
            Err(Failure::Unusable(format!(
                "the choice {} rests on a `#[when]` condition, which this command cannot run",
                input.position(lexeme)
            )))
        }
    }
}

/// Fails, with the reasons, if the grammar has no predictive table.
fn require_table(loaded: &Loaded, console: &mut Console) -> Outcome {
    if loaded.checked.decisions.conflicts.is_empty() {
        return Ok(());
    }
    let mut diagnostics = check::Findings::new(&loaded.source).diagnostics;
    diagnostics.retain(Diagnostic::is_error);
    loaded.source.report(&diagnostics, console);
    let advice =
        "the table engine needs an LL(1) grammar; try `ll1 rewrite`, or --engine backtrack";
    Err(Failure::Rejected(advice.to_owned()))
}

fn print(
    call: &Parse,
    (program, entry): (&Program<'_>, RuleId),
    input: &Input,
    (run, trace): (&Run, &Trace<'_>),
    console: &mut Console,
) -> Outcome {
    trace.print(console)?;
    let mut gap = if call.trace { "\n" } else { "" };
    if call.derivation && run.finished {
        write!(console, "{}", std::mem::replace(&mut gap, "\n"))?;
        show::derivation(program, entry, &run.steps, console)?;
    }
    if (call.tree || !call.trace && !call.derivation) && run.finished {
        write!(console, "{gap}")?;
        show::tree(program, entry, input, &run.steps, console)?;
    }
    Ok(())
}
