//! Carries out instructions, for the machine's real steps and for its trials alike.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::event::Event;
use super::program::{Address, Case, NOWHERE, Op, Program};
use super::shortcuts::Shortcuts;
use super::stack::{Bracket, Frame, Stacks, Top};
use crate::feed::{END, NOTHING};

/// As [`Step::site`], stops at the first decision.
pub const ANY_SITE: u32 = NOWHERE - 1;

/// The most cases of a decision that are tried in turn. More are looked up in an index.
const MAX_SCANNED_CASES: usize = 8;

/// A position in a program, with its stack.
#[derive(Clone, Copy, Default)]
pub struct State {
    pub pc: Address,
    pub top: Top,
    /// How many elements have been entered. Generated code counts them in the same way.
    pub entered: usize,
    /// How many of the [`Interpreter::counts`] have been used.
    pub counts_used: u32,
    /// If a symbol has been given up since the last token, how many of the open counted repetitions
    /// began after that. Those run as usual, and the others end with their present element.
    counts_since_giving_up: Option<u8>,
    /// Levels of nesting.
    depth: u32,
    /// The address of the last decision.
    decision: Address,
    /// The case with which the decision at `pc` goes on, after a condition that did not hold.
    next_case: u32,
    /// The lowest level of operator that the present rule takes.
    min_level: u16,
    /// The level of operator that may not come next.
    barred_level: u16,
}

impl State {
    pub fn at(pc: Address) -> Self {
        State { pc, ..State::default() }
    }

    fn change_open_counts(&mut self, change: i8) {
        if let Some(open) = &mut self.counts_since_giving_up {
            *open = open.saturating_add_signed(change);
        }
    }

    /// This state once the condition or the peek at which it stopped has led to `pc`.
    pub fn going_to(self, pc: Address) -> Self {
        State { pc, next_case: 0, ..self }
    }
}

/// The ways in which a token may be taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Taking {
    /// In any way that the parser would.
    Anyhow,
    /// As itself, not as a soft keyword.
    AsItself,
    /// Without beginning an error production.
    WithoutError,
    /// As itself, and without beginning an error production.
    Validly,
}

impl Taking {
    fn allows_soft(self) -> bool {
        matches!(self, Taking::Anyhow | Taking::WithoutError)
    }

    fn allows_errors(self) -> bool {
        matches!(self, Taking::Anyhow | Taking::AsItself)
    }
}

/// A token to run the program on, and where to stop before it is taken.
pub struct Step<'a> {
    pub token: u16,
    pub taking: Taking,
    /// The tokens known to come after it, by which a trial decides a peek.
    pub ahead: &'a [u16],
    /// Where the token starts.
    pub start: usize,
    /// The token before it, which is empty if that was not in the input.
    pub previous: Range<usize>,
    /// The decision before which to pause, or [`NOWHERE`].
    pub site: u32,
    /// The address of the rule at whose start to pause, or [`NOWHERE`].
    pub rule: Address,
    /// The element after which to pause, or 0.
    pub element: usize,
    pub max_depth: usize,
    /// Whether to stop at the end of a bracket.
    pub watches_brackets: bool,
    /// Where to note each instruction.
    pub log: Option<&'a mut Vec<Event>>,
    /// Whether to note only those that shape a tree.
    pub logs_for_tree: bool,
}

impl Step<'_> {
    /// A step that never pauses.
    pub fn new(token: u16, taking: Taking) -> Self {
        Step {
            token,
            taking,
            ahead: &[],
            start: 0,
            previous: 0..0,
            site: NOWHERE,
            rule: NOWHERE,
            element: 0,
            max_depth: usize::MAX,
            watches_brackets: false,
            log: None,
            logs_for_tree: false,
        }
    }
}

/// Why the interpreter stopped.
#[derive(Clone, Copy)]
pub enum Stop {
    /// It took the token.
    Took,
    /// The token does not fit the `Take` or the `Decide` at which the state now is.
    Stuck,
    /// It came to the end of the program.
    Accepted,
    /// It came to the step's decision or rule, or to the end of its element.
    Paused,
    /// It went past the step's depth.
    TooDeep,
    /// If this condition holds, go to this address. If not, just run on.
    Condition(u32, Address),
    /// Go where the token at this distance leads, or else to this address.
    Peek(u8, &'static [Case], Address),
    /// An error production with this message, which started at this offset, has ended.
    Reported(&'static str, usize),
    /// This bracket has ended.
    Closed(Bracket),
}

/// A program, and the storage for any number of states in it.
pub struct Interpreter {
    pub program: &'static Program,
    pub stacks: Stacks,
    /// The site and the value of each count that generated code has worked out. Past the last,
    /// such a repetition takes as many elements as come.
    pub counts: Vec<(u32, usize)>,
    /// How often a trial has met a peek, and a condition.
    pub peeks_met: usize,
    pub conditions_met: usize,
    pub shortcuts: Shortcuts,
    /// By address, for each large decision met so far, the first case of each token.
    indexes: Vec<Vec<u32>>,
}

impl Interpreter {
    pub fn new(program: &'static Program) -> Self {
        let (stacks, shortcuts, indexes) = Default::default();
        Interpreter {
            program,
            stacks,
            counts: Vec::new(),
            peeks_met: 0,
            conditions_met: 0,
            shortcuts,
            indexes,
        }
    }

    /// Runs from `state` until the token is taken or the caller has something to do.
    #[inline(never)]
    pub fn run(&mut self, state: &mut State, step: &mut Step<'_>) -> Stop {
        self.run_inline::<false>(state, step)
    }

    /// As [`run`](Self::run). A caller whose step has no log and never pauses gets a quicker loop.
    /// One that `SKIMS` also takes shortcuts. It has no limit on depth, and must drop the state
    /// unless the token is taken.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run_inline<const SKIMS: bool>(
        &mut self,
        state: &mut State,
        step: &mut Step<'_>,
    ) -> Stop {
        let (ops, token) = (self.program.ops, step.token);
        let is_watched = step.log.is_some() || step.site != NOWHERE || step.rule != NOWHERE;
        loop {
            if SKIMS {
                if let Some(shortcut) = self.shortcut(state.pc, token) {
                    state.pc = shortcut.to;
                    state.depth = state.depth.wrapping_add_signed(shortcut.nesting);
                    if shortcut.takes {
                        state.counts_since_giving_up = None;
                        return Stop::Took;
                    }
                }
            }
            let pc = state.pc;
            if pc as usize >= ops.len() {
                state.pc = state.decision;
                return Stop::Stuck;
            }
            let op = &ops[pc as usize];
            if is_watched {
                if pc == step.rule
                    || matches!(*op, Op::Decide { site, .. } if site == step.site || step.site == ANY_SITE)
                {
                    return Stop::Paused;
                } else if let (Some(log), 0) = (&mut step.log, state.next_case) {
                    if !step.logs_for_tree || op.shapes_tree() {
                        log.push(Event::Op(pc));
                    }
                }
            }
            state.pc = pc + 1;
            match *op {
                Op::Take(wanted) => {
                    if wanted == token
                        || step.taking.allows_soft() && wanted == self.program.soft(token)
                    {
                        state.counts_since_giving_up = None;
                        return Stop::Took;
                    }
                    state.pc = pc;
                    return Stop::Stuck;
                }
                Op::Decide { cases, default, .. } => {
                    let mut index = state.next_case as usize;
                    (state.decision, state.pc, state.next_case) = (pc, default, 0);
                    if index == 0 {
                        index = self.first_case(pc, cases, token);
                    }
                    while index < cases.len() {
                        let case = &cases[index];
                        index += 1;
                        if !case.has(token)
                            || case.test.unless_follows && self.follows(*state, token, step.taking)
                        {
                            continue;
                        } else if case.test.guard != NOWHERE {
                            (state.pc, state.next_case) = (pc, index as u32);
                            return Stop::Condition(case.test.guard, case.target);
                        }
                        state.pc = case.target;
                        break;
                    }
                }
                Op::Peek(distance, cases, otherwise) => {
                    return Stop::Peek(distance, cases, otherwise);
                }
                Op::Call(rule, level) => {
                    self.stacks.push(&mut state.top, Frame::Call(pc + 1, state.min_level));
                    (state.pc, state.min_level, state.barred_level) = (rule, level, 0);
                }
                Op::Return => {
                    let mut pauses = false;
                    while let Some(frame) = self.stacks.pop(&mut state.top) {
                        match frame {
                            Frame::Call(back, level) => {
                                (state.pc, state.min_level, state.barred_level) = (back, level, 0);
                                break;
                            }
                            Frame::Element(number) => pauses |= number == step.element,
                            _ => {}
                        }
                    }
                    if pauses {
                        return Stop::Paused;
                    }
                }
                Op::Jump(target) => state.pc = target,
                Op::Level(level, _, exit) if level < state.min_level => state.pc = exit,
                Op::Level(level, true, _) if level == state.barred_level => state.pc = NOWHERE,
                Op::Bar(level) => state.barred_level = level,
                Op::Count(site, due, optional) => {
                    let known =
                        self.counts.get(state.counts_used as usize).filter(|it| it.0 == site);
                    state.counts_used += u32::from(known.is_some());
                    let frame = known
                        .map_or(Frame::Count(due as usize, optional), |it| Frame::Count(it.1, 0));
                    state.change_open_counts(1);
                    self.stacks.push(&mut state.top, frame);
                }
                Op::Next(element, exit) => {
                    let rest = match self.stacks.pop(&mut state.top) {
                        // Giving up the elements one by one could take as long as the count is large.
                        Some(Frame::Count(..)) if state.counts_since_giving_up == Some(0) => None,
                        Some(Frame::Count(due @ 1.., optional)) => {
                            state.pc = element;
                            Some(Frame::Count(due - 1, optional))
                        }
                        Some(Frame::Count(_, u32::MAX)) => Some(Frame::Count(0, u32::MAX)),
                        Some(Frame::Count(_, optional @ 1..)) => {
                            Some(Frame::Count(0, optional - 1))
                        }
                        _ => None,
                    };
                    match rest {
                        Some(frame) => self.stacks.push(&mut state.top, frame),
                        None => {
                            state.pc = exit;
                            state.change_open_counts(-1);
                        }
                    }
                }
                Op::EndCount => {
                    self.stacks.pop(&mut state.top);
                    state.change_open_counts(-1);
                }
                Op::Nest => {
                    state.depth += 1;
                    if state.depth as usize > step.max_depth {
                        return Stop::TooDeep;
                    }
                }
                Op::Unnest => state.depth -= 1,
                Op::Enter => {
                    state.entered += 1;
                    self.stacks.push(&mut state.top, Frame::Element(state.entered));
                }
                Op::Bracket(closer) => {
                    let Range { start, end } = step.previous;
                    let bracket = Bracket { closer, start, length: (end - start) as u16 };
                    self.stacks.push(&mut state.top, Frame::Bracket(bracket));
                }
                Op::ErrorProduction if !step.taking.allows_errors() => return Stop::Stuck,
                Op::ErrorProduction => {
                    self.stacks.push(&mut state.top, Frame::ErrorProduction(step.start));
                }
                Op::Leave | Op::Unbracket | Op::Report(_) => {
                    match (self.stacks.pop(&mut state.top), op) {
                        (Some(Frame::Element(number)), _) if number == step.element => {
                            return Stop::Paused;
                        }
                        (Some(Frame::Bracket(bracket)), _) if step.watches_brackets => {
                            return Stop::Closed(bracket);
                        }
                        (Some(Frame::ErrorProduction(start)), Op::Report(message)) => {
                            return Stop::Reported(message, start);
                        }
                        _ => {}
                    }
                }
                Op::Accept => {
                    state.pc = pc;
                    return Stop::Accepted;
                }
                Op::Level(..) | Op::Open(_) | Op::Mark(_) | Op::Wrap(_) => {}
                Op::SetKind(_) | Op::Save(_) | Op::Label(..) | Op::LabelRest(_) => {}
            }
        }
    }

    /// Passes the token or the decision at which `state` is stuck, and gives the token if it is one.
    /// If the end of input is given up, the entry rule has ended too early and is called again.
    pub fn give_up(&self, state: &mut State) -> u16 {
        let (next, token) = match self.program.op(state.pc) {
            Op::Decide { end, .. } => (end, NOTHING),
            Op::Take(END) if self.is_at_end(state) => (state.pc - 1, NOTHING),
            Op::Take(token) => (state.pc + 1, token),
            _ => (state.pc, NOTHING),
        };
        (state.pc, state.counts_since_giving_up) = (next, Some(0));
        token
    }

    /// Whether the entry rule has ended, so that `state` waits for the end of input.
    pub fn is_at_end(&self, state: &State) -> bool {
        matches!(
            (self.program.op(state.pc), self.program.op(state.pc + 1)),
            (Op::Take(END), Op::Accept)
        )
    }

    /// Whether two states accept the same input.
    pub fn are_alike(&self, a: &State, b: &State) -> bool {
        a.pc == b.pc
            && (a.min_level, a.barred_level) == (b.min_level, b.barred_level)
            && self.stacks.are_alike(a.top, b.top)
    }

    /// Whether a soft keyword is left to what follows the decision whose default is `state`.
    fn follows(&mut self, state: State, token: u16, taking: Taking) -> bool {
        !taking.allows_soft() || self.takes(&[state], token, Taking::AsItself)
    }

    /// The number of the case from which to look for `token` in the decision at `pc`.
    #[inline(always)]
    pub(super) fn first_case(&mut self, pc: Address, cases: &[Case], token: u16) -> usize {
        if cases.len() > MAX_SCANNED_CASES { self.look_up_case(pc, cases, token) } else { 0 }
    }

    /// The number of the first case with `token` in the decision at `pc`, or more than the last.
    #[inline(never)]
    fn look_up_case(&mut self, pc: Address, cases: &[Case], token: u16) -> usize {
        if self.indexes.is_empty() {
            self.indexes = vec![Vec::new(); self.program.ops.len()];
        }
        let index = &mut self.indexes[pc as usize];
        if index.is_empty() {
            *index = vec![u32::MAX; self.program.tokens.len()];
            for (number, case) in cases.iter().enumerate().rev() {
                case.tokens().for_each(|token| index[token] = number as u32);
            }
        }
        if (token as usize) < index.len() { index[token as usize] as usize } else { usize::MAX }
    }
}
