//! Takes the moves of a table-driven parser, and goes on after an error in the textbook's ways.
//!
//! Up to the first error the machine has taken every decision, and the moves only follow it. After
//! that the table decides.

use std::collections::VecDeque;

use ll1_grammar::analysis::{ProductionId, Sym};
use ll1_grammar::bits::TokenSet;
use ll1_grammar::diagnostic::Diagnostic;
use ll1_grammar::tokens::END;

use super::input::Input;
use super::lexeme::{INVALID, Lexeme};
use super::productions::{Productions, START};
use super::repair::{self, Edit};
use super::show::Trace;
use super::stack::{Stack, Stacks};
use super::table::Move;
use super::{Halt, MOST_ERRORS, Run, Step};
use crate::args::{Parse, Recovery};
use crate::console::counted;

/// The most repairs that are listed under one error.
const MOST_REPAIRS_SHOWN: usize = 8;

/// What the machine has found.
#[derive(Default)]
pub struct Guide {
    /// The production of each decision that it took.
    pub choices: VecDeque<ProductionId>,
    /// Its error.
    pub error: Option<Diagnostic>,
    /// If the parse ends at that error, the number of tokens before it.
    pub stop_after: Option<usize>,
}

pub fn parse<'a>(
    grammar: &'a Productions<'a>,
    guide: Guide,
    input: &'a Input,
    call: &Parse,
    trace: &mut Trace<'a>,
) -> Run {
    let mut stacks = Stacks::default();
    let stack = stacks.push_all(&[START], Stack::EMPTY);
    let recovery = call.recover.filter(|_| guide.stop_after.is_none());
    let mut parser = Parser {
        grammar,
        guide,
        input,
        trace,
        stacks,
        stack,
        rest: input.lexemes.iter().copied().collect(),
        taken: 0,
        checkpoint: (stack, 0),
        sought: Vec::new(),
        recovering: false,
        planned: VecDeque::new(),
        run: Run::default(),
    };
    if recovery == Some(Recovery::Global) {
        let tokens: Vec<_> = input.lexemes.iter().map(|lexeme| lexeme.token).collect();
        match repair::fewest_edits(grammar, &tokens, call.max_edits, call.max_steps) {
            Ok(edits) => parser.plan(&edits),
            Err(why) => parser.run.halt = why.map(Halt::Limit),
        }
    }
    parser.finish(recovery);
    parser.run
}

struct Parser<'a, 't> {
    grammar: &'a Productions<'a>,
    guide: Guide,
    input: &'a Input,
    trace: &'t mut Trace<'a>,
    stacks: Stacks,
    stack: Stack,
    /// The tokens to come. The last, the end of input, is never taken.
    rest: VecDeque<Lexeme>,
    /// How many tokens have been taken.
    taken: usize,
    /// The stack and the number of steps as they were before the next token was looked at.
    checkpoint: (Stack, usize),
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
                    self.note(|grammar| grammar.production(id, index));
                    let error = self.grammar.error(id, index);
                    if let Some(message) = error.filter(|_| self.guide.stop_after.is_none()) {
                        let message = format!("{message} {}", self.input.position(next));
                        self.run.errors.push(Diagnostic::error(next.span(), message));
                    }
                    self.run.steps.push(Step::Expand(id, index));
                    self.stack = stack;
                }
                Move::Match(stack) => {
                    self.note(|grammar| format!("match {}", grammar.view.tokens[next.token]));
                    self.show_deletions(next);
                    self.run.steps.push(Step::Match(next));
                    self.take();
                    (self.stack, self.recovering) = (stack, false);
                    self.set_checkpoint();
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
                Move::Stuck | Move::NeedsTokens => {
                    self.report();
                    match recovery {
                        Some(Recovery::Phrase) if self.repair_phrase() => {}
                        Some(Recovery::Phrase | Recovery::Panic) => self.panic(),
                        Some(Recovery::Global) | None => return self.note(|_| "error".to_owned()),
                    }
                    self.set_checkpoint();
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
        if let Some(expansion) = self.follow_guide() {
            return expansion;
        }
        let next = self.grammar.step(&mut self.stacks, self.stack, &mut |distance, sought| {
            self.sought.extend(sought.map(|tokens| (self.taken + distance, tokens.clone())));
            Some(self.rest.get(distance).map_or(END, |lexeme| lexeme.token))
        });
        let is_at_error =
            self.guide.stop_after == Some(self.taken) && self.guide.choices.is_empty();
        if is_at_error && !matches!(next, Move::Expand(..)) { Move::Stuck } else { next }
    }

    /// The machine's next decision, if it is about the top of the stack.
    fn follow_guide(&mut self) -> Option<Move> {
        let (Sym::Nonterminal(id), below) = self.stacks.pop(self.stack)? else { return None };
        let decision = self.grammar.view.analysis.written_as((self.grammar.rows[id].origin, 0)).0;
        let &(_, index) = self.guide.choices.front().filter(|choice| choice.0 == decision)?;
        self.guide.choices.pop_front();
        Some(Move::Expand(id, index, self.stacks.push_all(self.grammar.symbols(id, index), below)))
    }

    fn take(&mut self) {
        if self.rest[0].token == END {
            return;
        }
        self.rest.pop_front();
        self.taken += 1;
        self.sought.retain(|&(at, _)| at >= self.taken);
    }

    fn set_checkpoint(&mut self) {
        self.checkpoint = (self.stack, self.run.steps.len());
    }

    /// Adds a line to the trace.
    fn note(&mut self, action: impl FnOnce(&Productions<'_>) -> String) {
        self.trace.add(self.stacks.symbols(self.stack), self.rest.iter(), || action(self.grammar));
    }

    /// Reports the next token, unless recovery from an earlier error is still under way.
    fn report(&mut self) {
        if std::mem::replace(&mut self.recovering, true) {
            return;
        }
        self.guide.choices.clear();
        if let Some(error) = self.guide.error.take() {
            return self.run.errors.push(error);
        }
        let mut expected = self.grammar.expected(&self.stacks, self.checkpoint.0);
        for (_, tokens) in self.sought.iter().filter(|&&(at, _)| at == self.taken) {
            expected.add(tokens);
        }
        let tokens = &self.grammar.view.model.tokens;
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
        let (grammar, top) = (self.grammar, self.stacks.pop(self.stack));
        let first = grammar.expected(&self.stacks, self.stack);
        // To pop the start rule before it has matched anything would give up the whole input.
        let is_start = self.run.steps.is_empty() && self.rest.len() > 1;
        let stops = |&(at, lexeme): &(usize, &Lexeme)| match top.map(|(symbol, _)| symbol) {
            _ if lexeme.token == END => true,
            None => false,
            Some(Sym::Token(_)) => lexeme.token != INVALID,
            Some(Sym::Nonterminal(_)) if is_start => at > 0 && first.contains(lexeme.token),
            Some(Sym::Nonterminal(id)) => grammar.follows(id, lexeme.token),
        };
        let count = self.rest.iter().enumerate().find(stops).map_or(0, |(at, _)| at);
        let skipped: Vec<Lexeme> = self.rest.iter().take(count).copied().collect();
        let skipped = format!("skipped {}", self.input.quote(&skipped));
        let popped = top.filter(|(symbol, _)| match symbol {
            Sym::Token(_) => count == 0,
            Sym::Nonterminal(_) => !is_start,
        });
        self.announce(match popped.map(|(symbol, _)| symbol) {
            None => skipped,
            Some(Sym::Token(token)) => {
                format!("missing {}", grammar.view.model.tokens.describe(token))
            }
            Some(symbol) if count == 0 => format!("popped {}", grammar.name(symbol)),
            Some(symbol) => format!("{skipped} and popped {}", grammar.name(symbol)),
        });
        self.skip(count);
        if let Some((_, below)) = popped {
            self.run.steps.push(Step::Abandon);
            self.stack = below;
        }
    }

    /// Makes the one edit here that lets the parser go furthest, if any lets it go on.
    fn repair_phrase(&mut self) -> bool {
        let (stack, steps) = self.checkpoint;
        let window = self.rest.iter().take(repair::WINDOW).map(|lexeme| lexeme.token);
        let window: Vec<_> = window.collect();
        let Some(edit) = repair::best_edit(self.grammar, &mut self.stacks, stack, &window) else {
            return false;
        };
        let next = self.rest[0];
        self.announce(self.describe(edit, next));
        // Empty productions taken on the wrong token may not be those for the right one.
        self.stack = stack;
        self.run.steps.truncate(steps);
        self.skip(usize::from(edit.deletes()));
        if let Some(token) = edit.inserted() {
            self.rest.push_front(next.inserted(token));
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
                self.rest.extend(edit.inserted().map(|token| lexeme.inserted(token)));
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
        let (tokens, text) = (&self.grammar.view.model.tokens, self.input.quote(&[at]));
        match edit {
            Edit::Insert(token) => format!("inserted {} before {text}", tokens.describe(token)),
            Edit::Delete => format!("deleted {text}"),
            Edit::Replace(token) => format!("replaced {text} with {}", tokens.describe(token)),
        }
    }
}
