//! A position in a program, and trials of what could be parsed from it.

use alloc::vec;
use alloc::vec::Vec;

use super::program::{Address, NOWHERE, Op, Program};
use crate::feed::NOTHING;

/// The most ways of reading the input that one trial follows at a time.
const MAX_FORKS: usize = 64;

/// A call in progress: where to go on, and at what level of operators.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Frame(Address, u16);

/// A position in a program with its stack. A trial's state shares the bottom of the machine's.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct State {
    pub pc: Address,
    /// The lowest level of operator that the present rule takes.
    min: u16,
    /// The level of operator that may not come next.
    barred: u16,
    /// How many frames of the machine's stack lie under `frames`.
    shared: usize,
    pub frames: Vec<Frame>,
}

impl State {
    pub fn at(pc: Address) -> Self {
        State { pc, ..State::default() }
    }

    /// The start of a trial from the machine's own state.
    pub fn fork(&self) -> State {
        State { shared: self.frames.len(), frames: Vec::new(), ..*self }
    }

    /// How many calls are in progress.
    pub fn depth(&self) -> usize {
        self.shared + self.frames.len()
    }

    /// Carries out the control flow of an instruction that looks at no token.
    pub fn pass(&mut self, op: Op, below: &[Frame]) {
        self.pc += 1;
        match op {
            Op::Call(target, min) => {
                let frame = Frame(self.pc, self.min);
                // Sharing all that can be shared makes equal stacks compare equal.
                if self.frames.is_empty() && below.get(self.shared) == Some(&frame) {
                    self.shared += 1;
                } else {
                    self.frames.push(frame);
                }
                (self.pc, self.min, self.barred) = (target, min, 0);
            }
            Op::Return => {
                Frame(self.pc, self.min) = self.frames.pop().unwrap_or_else(|| {
                    self.shared -= 1;
                    below[self.shared]
                });
                self.barred = 0;
            }
            Op::Jump(target) => self.pc = target,
            Op::Level(level, _, exit) if level < self.min => self.pc = exit,
            Op::Bar(level) => self.barred = level,
            _ => {}
        }
    }

    /// Whether `op` begins an operator that does not associate with the one before it.
    pub fn is_barred(&self, op: Op) -> bool {
        matches!(op, Op::Level(level, true, _) if level == self.barred)
    }
}

/// How a trial may take a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Taking {
    /// In any way that the parser would.
    Anyhow,
    /// As itself, not as a soft keyword.
    AsItself,
    /// As itself, and without beginning an error production.
    Validly,
}

/// Tries tokens out without changing the machine. Where a condition or further lookahead would
/// decide, it follows every way.
#[derive(Clone, Copy)]
pub struct Trial<'a> {
    pub program: &'a Program,
    /// The machine's stack.
    pub below: &'a [Frame],
}

impl Trial<'_> {
    /// Whether `token` can come next from `state`.
    pub fn takes(self, state: &State, token: u16, how: Taking) -> bool {
        let mut taken = false;
        self.feed(state.clone(), token, how, &mut |_| taken = true);
        taken
    }

    /// Whether `token` leads from `state` to a decision on several tokens before it is taken.
    pub fn peeks(self, mut state: State, token: u16) -> bool {
        loop {
            match self.program.op(state.pc) {
                Op::Peek(..) => return true,
                Op::Take(_) | Op::Accept => return false,
                Op::Decide { cases, default, .. } => {
                    let case = cases.iter().find(|case| case.has(token) && case.1.guard == NOWHERE);
                    state.pc = case.map_or(default, |case| case.2);
                }
                op => state.pass(op, self.below),
            }
        }
    }

    /// The states that `states` are in after `token`.
    pub fn after(self, states: &[State], token: u16) -> Vec<State> {
        let mut next = Vec::new();
        for state in states {
            self.feed(state.clone(), token, Taking::Anyhow, &mut |state| next.push(state));
        }
        next.sort_unstable();
        next.dedup();
        next.truncate(MAX_FORKS);
        next
    }

    /// The tokens that can come next from any of `states`.
    pub fn expected(self, states: &[State]) -> Vec<u16> {
        self.program
            .terminals()
            .filter(|&token| states.iter().any(|state| self.takes(state, token, Taking::Validly)))
            .collect()
    }

    /// Gives `taken` each state that `state` can be in after `token`.
    pub fn feed(self, state: State, token: u16, how: Taking, taken: &mut dyn FnMut(State)) {
        let mut forks = Forks { waiting: vec![], left: MAX_FORKS };
        let mut next = Some(state);
        while let Some(state) = next {
            if let Some(state) = self.run(state, token, how, &mut forks) {
                taken(state);
            }
            next = forks.waiting.pop();
        }
    }

    fn run(self, mut state: State, token: u16, how: Taking, forks: &mut Forks) -> Option<State> {
        let strict = how != Taking::Anyhow;
        while state.pc != NOWHERE {
            match self.program.op(state.pc) {
                Op::Take(wanted) => {
                    state.pc += 1;
                    return (wanted == token || !strict && wanted == self.program.soft(token))
                        .then_some(state);
                }
                Op::Decide { cases, default, .. } => {
                    state.pc = default;
                    for case in cases.iter().filter(|case| case.has(token)) {
                        if case.1.unless_follows
                            && (strict || self.takes(&state, token, Taking::AsItself))
                        {
                            continue;
                        }
                        if case.1.guard == NOWHERE {
                            state.pc = case.2;
                            break;
                        }
                        forks.add(&state, case.2);
                    }
                }
                Op::Peek(_, cases, otherwise) => {
                    cases.iter().for_each(|case| forks.add(&state, case.2));
                    state.pc = otherwise;
                }
                Op::Accept => return None,
                Op::Bracket(NOTHING) if how == Taking::Validly => return None,
                op if state.is_barred(op) => return None,
                op => state.pass(op, self.below),
            }
        }
        None
    }
}

/// The other ways still to be followed for one token.
struct Forks {
    waiting: Vec<State>,
    left: usize,
}

impl Forks {
    fn add(&mut self, state: &State, pc: Address) {
        let fork = State { pc, ..state.clone() };
        if self.left > 0 && !self.waiting.contains(&fork) {
            self.left -= 1;
            self.waiting.push(fork);
        }
    }
}
