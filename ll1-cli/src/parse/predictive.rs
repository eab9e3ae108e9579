//! The table-driven parser, and how it goes on after an error.

use std::collections::VecDeque;

use ll1_grammar::analysis::Sym;
use ll1_grammar::bits::TokenSet;
use ll1_grammar::diagnostic::Diagnostic;
use ll1_grammar::model::RuleId;
use ll1_grammar::tokens::END;

use super::input::{INVALID, Input, Lexeme};
use super::program::{Move, Program};
use super::repair::{self, Edit};
use super::show::Trace;
use super::stack::{Stack, Stacks};
use super::{Halt, MOST_ERRORS, Run, Step};
use crate::args::{Parse, Recovery};
use crate::console::counted;

/// The most repairs that are listed under one error.
const MOST_REPAIRS_SHOWN: usize = 8;

pub fn parse<'a>(
    program: &'a Program<'a>,
    entry: RuleId,
    input: &'a Input,
    call: &Parse,
    trace: &mut Trace<'a>,
) -> Run {
    let mut stacks = Stacks::default();
    let stack = stacks.start(entry);
    let mut parser = Parser {
        program,
        input,
        trace,
        stacks,
        stack,
        rest: input.lexemes.iter().copied().collect(),
        taken: 0,
        settled: (stack, 0),
        sought: Vec::new(),
        recovering: false,
        planned: VecDeque::new(),
        run: Run::default(),
    };
    if call.recover == Some(Recovery::Global) {
        let tokens: Vec<_> = input.lexemes.iter().map(|lexeme| lexeme.token).collect();
        match repair::fewest_edits(program, entry, &tokens, call.max_edits, call.max_steps) {
            Ok(edits) => parser.plan(&edits),
            Err(why) => parser.run.halt = why.map(Halt::Limit),
        }
    }
    parser.finish(call.recover);
    parser.run
}

struct Parser<'a, 't> {
    program: &'a Program<'a>,
    input: &'a Input,
    trace: &'t mut Trace<'a>,
    stacks: Stacks,
    stack: Stack,
    /// The tokens to come. The last, the end of input, is never taken.
    rest: VecDeque<Lexeme>,
    /// How many tokens have been taken.
    taken: usize,
    /// The stack and the number of steps as they were before the next token was looked at.
    settled: (Stack, usize),
    /// What `#[lookahead]` decisions have looked for, and after how many tokens.
    sought: Vec<(usize, TokenSet)>,
    /// Whether no token has been matched since the last error.
    recovering: bool,
    /// The tokens that global recovery has deleted and that the tree does not yet show.
    planned: VecDeque<Lexeme>,
    run: Run,
}

impl Parser<'_, '_> {
    fn finish(&mut self, recovery: Option<Recovery>) {
        loop {
            let next = self.rest[0];
            match self.next_move() {
                Move::Expand(id, index, stack) => {
                    self.note(|program| program.production(id, index));
                    if let Some(message) = &self.program.expansions[id][index].error {
                        let message = format!("{message} {}", self.input.position(next));
                        self.run.errors.push(Diagnostic::error(next.span(), message));
                    }
                    self.run.steps.push(Step::Expand(id, index));
                    self.stack = stack;
                }
                Move::Match(stack) => {
                    self.note(|program| format!("match {}", program.view.tokens[next.token]));
                    self.show_deletions(next);
                    self.run.steps.push(Step::Match(next));
                    self.take();
                    (self.stack, self.recovering) = (stack, false);
                    self.settle();
                }
                Move::Accept => {
                    let errors = self.run.errors.len();
                    self.note(|_| match errors {
                        0 => "accept".to_owned(),
                        _ => format!("finish with {}", counted(errors, "error")),
                    });
                    self.show_deletions(next);
                    return self.run.finished = true;
                }
                Move::Condition(span) => return self.run.halt = Some(Halt::Condition(next, span)),
                Move::Stuck | Move::Hungry => {
                    self.report();
                    match recovery {
                        Some(Recovery::Phrase) if self.repair_phrase() => {}
                        Some(Recovery::Phrase | Recovery::Panic) => self.panic(),
                        Some(Recovery::Global) | None => return self.note(|_| "error".to_owned()),
                    }
                    self.settle();
                }
            }
            if self.run.errors.len() > MOST_ERRORS {
                self.run.errors.truncate(MOST_ERRORS);
                return self.run.halt =
                    Some(Halt::Limit(format!("stopped after {MOST_ERRORS} errors")));
            }
        }
    }

    fn next_move(&mut self) -> Move {
        self.program.step(&mut self.stacks, self.stack, &mut |distance, sought| {
            self.sought.extend(sought.map(|tokens| (self.taken + distance, tokens.clone())));
            Some(self.rest.get(distance).map_or(END, |lexeme| lexeme.token))
        })
    }

    fn take(&mut self) {
        self.rest.pop_front();
        self.taken += 1;
        self.sought.retain(|&(at, _)| at >= self.taken);
    }

    fn settle(&mut self) {
        self.settled = (self.stack, self.run.steps.len());
    }

    /// Adds a line to the trace.
    fn note(&mut self, action: impl FnOnce(&Program<'_>) -> String) {
        self.trace.add(self.stacks.goals(self.stack), self.rest.iter(), || action(self.program));
    }

    /// Reports the next token, unless recovery from an earlier error is still under way.
    fn report(&mut self) {
        if std::mem::replace(&mut self.recovering, true) {
            return;
        }
        let mut expected = self.program.expected(&self.stacks, self.settled.0);
        for (_, tokens) in self.sought.iter().filter(|&&(at, _)| at == self.taken) {
            expected.add(tokens);
        }
        let tokens = &self.program.view.model.tokens;
        self.run.errors.push(self.input.unexpected(tokens, &expected, self.rest[0]));
    }

    /// Says what recovery is about to do, in the trace and under the latest error.
    fn announce(&mut self, repair: String) {
        self.note(|_| format!("error: {repair}"));
        let latest = self.run.errors.last_mut();
        if let Some(error) = latest.filter(|error| error.notes.len() < MOST_REPAIRS_SHOWN) {
            error.notes.push(("recovery", repair));
        }
    }

    fn skip(&mut self, count: usize) {
        for _ in 0..count {
            self.run.steps.push(Step::Skip(self.rest[0]));
            self.take();
        }
    }

    /// Pops a terminal as missing. Pops a nonterminal after skipping to a token in its FOLLOW.
    fn panic(&mut self) {
        let (program, top) = (self.program, self.stacks.pop(self.stack));
        let first = program.expected(&self.stacks, self.stack);
        // To pop the start rule before it has matched anything would give up the whole input.
        let is_start = self.run.steps.is_empty() && self.rest.len() > 1;
        let stops = |&(at, lexeme): &(usize, &Lexeme)| match top.map(|(goal, _)| goal.symbol) {
            _ if lexeme.token == END => true,
            None => false,
            Some(Sym::Token(_)) => lexeme.token != INVALID,
            Some(Sym::Nonterminal(_)) if is_start => at > 0 && first.contains(lexeme.token),
            Some(Sym::Nonterminal(id)) => program.follows(id, lexeme.token),
        };
        let count = self.rest.iter().enumerate().find(stops).map_or(0, |(at, _)| at);
        let skipped: Vec<Lexeme> = self.rest.iter().take(count).copied().collect();
        let skipped = format!("skipped {}", self.input.quote(&skipped));
        let popped = top.filter(|(goal, _)| match goal.symbol {
            Sym::Token(_) => count == 0,
            Sym::Nonterminal(_) => !is_start,
        });
        self.announce(match popped.map(|(goal, _)| goal.symbol) {
            None => skipped,
            Some(Sym::Token(token)) => {
                format!("missing {}", program.view.model.tokens.describe(token))
            }
            Some(Sym::Nonterminal(id)) if count == 0 => {
                format!("popped {}", program.view.names[id])
            }
            Some(Sym::Nonterminal(id)) => {
                format!("{skipped} and popped {}", program.view.names[id])
            }
        });
        self.skip(count);
        if let Some((_, below)) = popped {
            self.run.steps.push(Step::Abandon);
            self.stack = below;
        }
    }

    /// Makes the one edit here that lets the parser go furthest, if any lets it go on.
    fn repair_phrase(&mut self) -> bool {
        let (stack, steps) = self.settled;
        let window = self.rest.iter().take(repair::WINDOW).map(|lexeme| lexeme.token);
        let window: Vec<_> = window.collect();
        let Some(edit) = repair::best_edit(self.program, &mut self.stacks, stack, &window) else {
            return false;
        };
        let next = self.rest[0];
        self.announce(self.describe(edit, next));
        // Empty productions taken on the wrong token may not be those for the right one.
        self.stack = stack;
        self.run.steps.truncate(steps);
        self.skip(usize::from(edit.deletes()));
        if let Some(token) = edit.inserted() {
            self.rest.push_front(next.supposed(token));
        }
        true
    }

    /// Reports each edit, which comes with the index of its token, and makes it in the input.
    fn plan(&mut self, edits: &[(usize, Edit)]) {
        let mut edits = edits.iter().peekable();
        let total = edits.len();
        self.rest.clear();
        for (index, &lexeme) in self.input.lexemes.iter().enumerate() {
            let mut deleted = false;
            while let Some(&(_, edit)) = edits.next_if(|&&(at, _)| at == index) {
                let message =
                    format!("{} {}", self.describe(edit, lexeme), self.input.position(lexeme));
                self.run.errors.push(Diagnostic::error(lexeme.span(), message));
                self.rest.extend(edit.inserted().map(|token| lexeme.supposed(token)));
                deleted |= edit.deletes();
            }
            if deleted { &mut self.planned } else { &mut self.rest }.push_back(lexeme);
        }
        if let Some(last) = self.run.errors.last_mut() {
            let summary = format!("{} in all, and no repair has fewer", counted(total, "edit"));
            last.notes.push(("recovery", summary));
        }
    }

    fn show_deletions(&mut self, next: Lexeme) {
        let count = self.planned.partition_point(|deleted| deleted.start <= next.start);
        self.run.steps.extend(self.planned.drain(..count).map(Step::Skip));
    }

    fn describe(&self, edit: Edit, at: Lexeme) -> String {
        let (tokens, text) = (&self.program.view.model.tokens, self.input.quote(&[at]));
        match edit {
            Edit::Insert(token) => format!("inserted {} before {text}", tokens.describe(token)),
            Edit::Delete => format!("deleted {text}"),
            Edit::Replace(token) => format!("replaced {text} with {}", tokens.describe(token)),
        }
    }
}
