//! `ll1 parse`: runs a grammar on some input.
//!
//! The table engine runs the runtime's machine, so its verdict and its first error are those of a
//! generated parser. The textbook's engines, which recover, backtrack or follow Earley, run plain
//! [`Productions`]. All leave a [`Run`], from which the tree and the derivation are replayed.

mod backtrack;
mod earley;
mod input;
mod json;
mod lexeme;
mod machine;
mod predictive;
mod productions;
mod repair;
mod show;
mod stack;
mod table;

use std::io::Write;
use std::path::Path;

use ll1_grammar::diagnostic::{Diagnostic, Span};
use ll1_runtime::ErrorKind;

use crate::args::{Engine, Parse, Recovery};
use crate::check;
use crate::console::{Console, Failure, Outcome};
use crate::source::{Loaded, load_one};
use input::Input;
use lexeme::Lexeme;
use machine::Parsed;
use predictive::Guide;
use productions::{Productions, RowId};
use show::Trace;

pub use machine::{Lexer, Parser};

/// The most errors that are reported in one input.
const MOST_ERRORS: usize = 100;

/// One move on the way to a tree.
#[derive(Clone, Copy)]
enum Step {
    /// The nonterminal on top of the stack gives way to this production.
    Expand(RowId, usize),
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
    /// The steps of a second parse, if the input is found to be ambiguous.
    other: Option<Vec<Step>>,
    /// What is wrong with the input.
    errors: Vec<Diagnostic>,
    /// Whether the steps make a whole tree.
    finished: bool,
    /// Why there is no verdict on the rest of the input.
    halt: Option<Halt>,
}

impl Run {
    /// The steps of each whole tree.
    fn parses(&self) -> impl Iterator<Item = &Vec<Step>> {
        self.finished.then_some(&self.steps).into_iter().chain(&self.other)
    }
}

enum Halt {
    /// The decision at this token rests on the `#[when]` condition there.
    Condition(Lexeme, Span),
    /// A limit was reached.
    Limit(String),
}

pub fn run(call: &Parse, console: &mut Console) -> Outcome {
    refuse_clashing_options(call)?;
    let loaded = load_one(&call.selection, console)?;
    loaded.require_lexer()?;
    let entry = loaded.entry(call.rule.as_deref())?;
    let lexer = Lexer::new(&loaded, call.max_depth);
    if lexer.is_contextual() && (call.engine != Engine::Table || call.recover.is_some()) {
        return Err(Failure::Unusable(
            "the other engines and --recover need the tokens beforehand, but a `#[contextual]` token depends on the parse".to_owned(),
        ));
    }
    let counts = loaded.checked.model.counts();
    if let Some(counted) = counts.iter().find(|counted| counted.is_approximated())
        && (call.engine != Engine::Table || call.recover.is_some())
    {
        return Err(Failure::Unusable(format!(
            "the other engines and --recover run plain productions, which cannot keep to `*{}`",
            counted.count
        )));
    }
    let mut input = Input::read(call, &loaded, lexer)?;
    let grammar = Productions::new(&loaded, entry);
    let guide = match call.engine {
        Engine::Table => {
            require_table(&loaded, console)?;
            let parsed = Parser::new(&loaded, entry, lexer).parse(input.bytes());
            refuse_count_from_code(&loaded, &parsed, console)?;
            Some(guide(call, (&loaded, lexer), parsed, &mut input))
        }
        Engine::Backtrack => {
            backtrack::refuse_left_recursion(&grammar.view, entry)?;
            None
        }
        Engine::Earley => None,
    };
    let last_read = guide
        .as_ref()
        .and_then(|guide| guide.error.as_ref().filter(|_| guide.stop_after.is_some()));
    input.require_no_scanner(
        &loaded.checked.model.tokens,
        last_read.map_or(usize::MAX, |error| error.span.first),
    )?;
    let mut trace = Trace::new(call.trace, &grammar, &input);
    let run = match guide {
        Some(guide) => predictive::parse(&grammar, guide, &input, call, &mut trace),
        None if call.engine == Engine::Earley => earley::parse(&grammar, &input, call.max_steps),
        None => backtrack::parse(&grammar, &input, call.max_steps, &mut trace),
    };
    let printed = if call.json {
        json::print(call, &grammar, &input, (&run, &trace), console).map_err(Failure::Output)
    } else {
        let printed = print(call, &grammar, &input, (&run, &trace), console);
        input.report(&run.errors, console);
        printed
    };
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

fn refuse_clashing_options(call: &Parse) -> Outcome {
    let is_piped = |path: &Path| path == Path::new("-");
    let why = if call.engine != Engine::Table && call.recover.is_some() {
        "--recover needs the table engine"
    } else if call.engine == Engine::Earley && call.trace {
        "Earley's parser has no stack to --trace; try --derivation"
    } else if is_piped(&call.selection.file) && call.input.as_deref().is_some_and(is_piped) {
        "standard input cannot hold both the grammar and the text; use --text"
    } else {
        return Ok(());
    };
    Err(Failure::Unusable(why.to_owned()))
}

/// Fails if the machine came to a count that a block gives, unless it came to a condition first.
fn refuse_count_from_code(loaded: &Loaded, parsed: &Parsed, console: &mut Console) -> Outcome {
    let count = parsed.count.filter(|&(at, _)| parsed.condition.is_none_or(|other| at <= other));
    let Some((_, block)) = count else { return Ok(()) };
    loaded.source.report(&[Diagnostic::warning(block, "this count is Rust code")], console);
    let why = "the input comes to a count that a block gives, which this command cannot run";
    Err(Failure::Unusable(why.to_owned()))
}

/// What the moves of the table-driven parser must follow, from what the machine made of `input`.
fn guide(
    call: &Parse,
    (loaded, lexer): (&Loaded, Lexer),
    parsed: Parsed,
    input: &mut Input,
) -> Guide {
    let taken = parsed.taken.len();
    if lexer.is_contextual() {
        let lexemes = parsed.taken.iter().map(|taken| taken.0).chain(parsed.rest);
        // Looking for a repair, the machine may also have cut the text in other ways.
        let start = parsed.error.as_ref().map(|error| error.span().start);
        let unscanned = parsed.unscanned.into_iter().filter(|one| Some(one.1) == start);
        input.set_tokens(lexemes.collect(), unscanned.collect());
    }
    let error = parsed.error;
    // The table comes to the same condition, and stops there.
    if parsed.condition.is_some_and(|at| error.as_ref().is_none_or(|error| at <= error.span().end))
    {
        return Guide::default();
    }
    let choices = parsed.choices.into();
    let Some(error) = error else { return Guide { choices, ..Guide::default() } };
    let diagnostic = Some(input.machine_error(&loaded.checked.model.tokens, &error));
    match (call.recover, error.kind()) {
        (None, _) | (_, ErrorKind::TooDeep) => {
            Guide { choices, error: diagnostic, stop_after: Some(taken) }
        }
        // Global recovery edits the input first. Every recovery reports error productions itself.
        (Some(Recovery::Global), _) | (_, ErrorKind::Action) => Guide::default(),
        _ => Guide { choices, error: diagnostic, stop_after: None },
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
    let advice = "the table engine needs an LL(1) grammar; try `ll1 rewrite`, or --engine backtrack; --engine earley shows two trees of an ambiguous input";
    Err(Failure::Rejected(advice.to_owned()))
}

fn print(
    call: &Parse,
    grammar: &Productions<'_>,
    input: &Input,
    (run, trace): (&Run, &Trace<'_>),
    console: &mut Console,
) -> Outcome {
    trace.print(console)?;
    let mut gap = if call.trace { "\n" } else { "" };
    for (steps, title) in run.parses().zip(["One parse:", "Another, so the grammar is ambiguous:"])
    {
        if run.other.is_some() {
            writeln!(console, "{}{title}", std::mem::take(&mut gap))?;
        }
        if call.derivation {
            write!(console, "{}", std::mem::replace(&mut gap, "\n"))?;
            show::derivation(grammar, steps, console)?;
        }
        if call.tree || !call.trace && !call.derivation {
            write!(console, "{}", std::mem::replace(&mut gap, "\n"))?;
            show::tree(grammar, input, steps, console)?;
        }
    }
    Ok(())
}
