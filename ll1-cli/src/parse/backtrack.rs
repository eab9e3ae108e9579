//! The backtracking parser: it tries alternatives in order, and after a failure retreats to the
//! latest choice that has another, even one inside a rule that is already complete.

use ll1_grammar::analysis::{Role, Sym, uses};
use ll1_grammar::bits::TokenSet;
use ll1_grammar::diagnostic::Diagnostic;
use ll1_grammar::graph;
use ll1_grammar::model::RuleId;
use ll1_grammar::tokens::{END, TokenId};

use super::input::Input;
use super::productions::{Productions, RowId, START};
use super::show::Trace;
use super::stack::{Stack, Stacks};
use super::{Halt, Run, Step};
use crate::console::{Failure, Outcome};
use crate::view::View;

/// Fails if a parse of `entry` could expand for ever without taking a token.
pub fn refuse_left_recursion(view: &View<'_>, entry: RuleId) -> Outcome {
    let corners = &view.analysis.sets.corners;
    let used = graph::reachable(&uses(&view.analysis.nonterminals), [entry]);
    let first = graph::cycles(corners).iter().map(|cycle| cycle[0]).filter(|&id| used[id]).min();
    let Some(cycle) = first.and_then(|id| graph::path(corners, id, id)) else { return Ok(()) };
    let names: Vec<&str> = cycle.iter().map(|&id| view.names[id].as_str()).collect();
    Err(Failure::Rejected(format!(
        "left recursion in rule `{}` ({}) would make backtracking go on for ever; `ll1 rewrite --left-recursion` removes it",
        view.model.rules[view.analysis.nonterminals[cycle[0]].rule].name,
        names.join(" → "),
    )))
}

/// Where the parser is.
#[derive(Clone, Copy)]
struct Point {
    stack: Stack,
    /// The index of the next token.
    at: usize,
    /// How many steps led here.
    steps: usize,
    /// The first production of the top of the stack that has not been tried.
    untried: usize,
}

pub fn parse<'a>(
    grammar: &'a Productions<'a>,
    input: &'a Input,
    most_steps: usize,
    trace: &mut Trace<'a>,
) -> Run {
    let (mut stacks, mut run) = (Stacks::default(), Run::default());
    let mut here =
        Point { stack: stacks.push_all(&[START], Stack::EMPTY), at: 0, steps: 0, untried: 0 };
    let mut choices: Vec<Point> = Vec::new();
    let (mut furthest, mut expected) = (0, TokenSet::default());
    for _ in 0..most_steps {
        let (next, top) = (input.lexemes[here.at], stacks.pop(here.stack));
        let mut note = |action: &dyn Fn() -> String| {
            trace.add(stacks.symbols(here.stack), input.lexemes[here.at..].iter(), action);
        };
        let wanted = match top {
            None if next.token == END => {
                note(&|| "accept".to_owned());
                run.errors = error_productions(grammar, input, &run.steps);
                return Run { finished: true, ..run };
            }
            None => Some(END),
            Some((Sym::Token(token), below)) if grammar.counts_as(next.token, token) => {
                note(&|| format!("match {}", grammar.view.tokens[token]));
                run.steps.push(Step::Match(next));
                let at = here.at + usize::from(token != END);
                here = Point { stack: below, at, steps: run.steps.len(), untried: 0 };
                continue;
            }
            Some((Sym::Token(token), _)) => Some(token),
            Some((Sym::Nonterminal(id), below)) => {
                let all = here.untried..grammar.rows[id].bodies.len();
                let mut open = all.filter(|&index| may_try(grammar, (id, index), next.token));
                if let Some(index) = open.next() {
                    let origin = &grammar.view.analysis.nonterminals[grammar.rows[id].origin];
                    let production = &origin.productions[index];
                    let (first, nullable) =
                        grammar.view.analysis.sets.first_of(&production.symbols);
                    if let Some(span) =
                        production.guard.filter(|_| nullable || first.contains(next.token))
                    {
                        return Run { halt: Some(Halt::Condition(next, span)), ..run };
                    }
                    let verb = if here.untried == 0 { "try" } else { "backtrack, and try" };
                    note(&|| format!("{verb} {}", grammar.production(id, index)));
                    choices.extend(open.next().map(|untried| Point { untried, ..here }));
                    run.steps.push(Step::Expand(id, index));
                    let stack = stacks.push_all(grammar.symbols(id, index), below);
                    here = Point { stack, steps: run.steps.len(), untried: 0, ..here };
                    continue;
                }
                None
            }
        };
        note(&|| match wanted {
            Some(token) => format!("fail: expected {}", grammar.view.tokens[token]),
            None => "fail: no alternative".to_owned(),
        });
        if here.at > furthest {
            (furthest, expected) = (here.at, TokenSet::default());
        }
        if here.at == furthest {
            expected.add(&grammar.expected(&stacks, here.stack));
        }
        let Some(choice) = choices.pop() else {
            let tokens = &grammar.view.model.tokens;
            run.errors.push(input.unexpected(tokens, &expected, input.lexemes[furthest]));
            return run;
        };
        here = choice;
        run.steps.truncate(here.steps);
    }
    let message = format!(
        "backtracking gave up at its limit of {most_steps} steps; raise --max-steps, or try `ll1 rewrite`"
    );
    Run { halt: Some(Halt::Limit(message)), ..run }
}

/// Whether a production may be tried. Each level takes all the operators that it can, or `a - b - c`
/// would have a second reading.
pub fn may_try(grammar: &Productions<'_>, (id, index): (RowId, usize), next: TokenId) -> bool {
    let row = &grammar.rows[id];
    let origin = &grammar.view.analysis.nonterminals[row.origin];
    let must_go_on =
        matches!(origin.role, Role::State(_)) && row.level > 0 && row.first.contains(next);
    row.bodies[index].is_some()
        && !row.barred.contains(next)
        && !(must_go_on && origin.exit == Some(index))
}

/// An error for each `#[error]` alternative among `steps`.
pub fn error_productions(
    grammar: &Productions<'_>,
    input: &Input,
    steps: &[Step],
) -> Vec<Diagnostic> {
    let mut at = 0;
    let errors = steps.iter().filter_map(|step| {
        let &Step::Expand(id, index) = step else {
            at += usize::from(input.lexemes[at].token != END);
            return None;
        };
        let (message, next) = (grammar.error(id, index)?, input.lexemes[at]);
        Some(Diagnostic::error(next.span(), format!("{message} {}", input.position(next))))
    });
    errors.take(super::MOST_ERRORS).collect()
}
