//! Compares repairs by how far parsing goes after each of them.
//!
//! A race lasts no longer than its winner's run of good tokens, or [`SURE`] tokens. The next error
//! comes after that run, so all races together take linear time.

use alloc::vec::Vec;
use core::mem::swap;

use super::history::SURE;
use super::host::Host;
use super::interpreter::{Interpreter, State, Step, Taking};
use super::program::{Program, Sort};
use crate::cursor::Cursor;
use crate::feed::{END, Fault, Lexeme};

/// The most steps in one race, a step being one runner taking one token.
const MAX_STEPS: usize = 20_000;

/// The most ways past `#[when]` conditions and peeks that one runner follows.
const MAX_READINGS: usize = 8;

/// With how many others a runner is compared, to find one that has come to the same state.
const MAX_COMPARED: usize = 16;

/// A trial parse after one candidate repair, or after several that have come to the same state.
pub struct Runner {
    pub states: Vec<State>,
    pub cursor: Cursor,
    /// The numbers of those candidates.
    pub candidates: Vec<usize>,
}

/// How a race ended.
pub struct Finish {
    /// The candidates that went furthest.
    pub winners: Vec<usize>,
    /// How many tokens they took: `usize::MAX` if they were not seen to fail.
    pub tokens: usize,
    /// The token at which they failed, or `None` for text that is no token. Such text is a mistake
    /// of its own, so it says nothing against them.
    pub obstacle: Option<u16>,
}

/// The token that `lexeme` is, or was meant to be.
pub fn meant(program: &Program, lexeme: &Lexeme) -> Option<u16> {
    match lexeme.fault.as_deref() {
        None => Some(lexeme.token),
        Some(&(Fault::Malformed { token, .. } | Fault::Refused { token: Some(token), .. })) => {
            (program.sort(token) != Sort::Skipped).then_some(token)
        }
        Some(_) => None,
    }
}

/// Feeds the input to the runners, a token at a time, until one is clearly ahead.
pub fn race(
    interpreter: &mut Interpreter,
    host: &mut Host<'_>,
    mut runners: Vec<Runner>,
) -> Finish {
    let (mut steps, mut next_states) = (0, Vec::new());
    // The last token read that did not depend on the parser, between its two cursors.
    let mut known: Option<(Cursor, Option<u16>, Cursor)> = None;
    for tokens in 0.. {
        steps += runners.len();
        let mut survivors: Vec<Runner> = Vec::new();
        let (mut blocked, mut failed, mut ended) = (Vec::new(), Vec::new(), Vec::new());
        let mut obstacle = None;
        for mut runner in runners {
            let token = match &known {
                Some((before, token, after)) if *before == runner.cursor => {
                    runner.cursor = *after;
                    *token
                }
                _ => {
                    let before = runner.cursor;
                    let (token, is_fixed) = read(interpreter, host, &mut runner);
                    known = is_fixed.then_some((before, token, runner.cursor));
                    token
                }
            };
            let Some(token) = token else {
                blocked.append(&mut runner.candidates);
                continue;
            };
            interpreter.advance(
                &runner.states,
                &mut Step::new(token, Taking::Anyhow),
                &mut next_states,
            );
            swap(&mut runner.states, &mut next_states);
            runner.states.truncate(MAX_READINGS);
            if runner.states.is_empty() {
                obstacle = Some(token);
                failed.append(&mut runner.candidates);
            } else if token == END {
                ended.append(&mut runner.candidates);
            } else {
                let mut others = survivors.iter_mut().take(MAX_COMPARED);
                match others.find(|other| are_alike(interpreter, other, &runner)) {
                    Some(other) => other.candidates.append(&mut runner.candidates),
                    None => survivors.push(runner),
                }
            }
        }
        runners = survivors;
        if !ended.is_empty() {
            return Finish { winners: ended, tokens: usize::MAX, obstacle: None };
        } else if runners.is_empty() && !blocked.is_empty() {
            return Finish { winners: blocked, tokens, obstacle: None };
        } else if runners.is_empty() {
            return Finish { winners: failed, tokens, obstacle };
        } else if runners.len() == 1 && tokens >= SURE || steps > MAX_STEPS {
            break;
        }
    }
    let mut winners = Vec::new();
    runners.iter_mut().for_each(|runner| winners.append(&mut runner.candidates));
    Finish { winners, tokens: usize::MAX, obstacle: None }
}

/// Reads the runner's next token, and says whether any parser would have cut the same.
fn read(
    interpreter: &mut Interpreter,
    host: &mut Host<'_>,
    runner: &mut Runner,
) -> (Option<u16>, bool) {
    let mut is_fixed = true;
    let can_come = &mut |token| {
        is_fixed = false;
        interpreter.takes(&runner.states, token, Taking::Anyhow)
    };
    let lexeme = host.next(&mut runner.cursor, can_come, None);
    // An unclosed string that covers the rest of the input must not count as reaching the end.
    let covers_rest = lexeme.fault.is_some() && lexeme.span.end == host.source().len();
    (meant(interpreter.program, &lexeme).filter(|_| !covers_rest), is_fixed)
}

fn are_alike(interpreter: &Interpreter, a: &Runner, b: &Runner) -> bool {
    a.states.len() == b.states.len()
        && a.states.iter().zip(&b.states).all(|(a, b)| interpreter.are_alike(a, b))
        && a.cursor == b.cursor
}
