//! A table-driven twin of the generated parser, which runs only once something has gone wrong.
//!
//! Generated code keeps no record of what it expected or where it is. The machine reads the input
//! again from its start, takes the same decisions, and has an explicit stack on which tokens can be
//! tried out. From that come exact expected sets, repairs, and the tree of a broken text. It runs no
//! blocks, and reads the input at most once however many errors there are.

mod panic;
mod program;
mod queue;
mod race;
mod repair;
mod report;
mod state;

pub use program::{Address, Case, NOWHERE, Op, Program, Sort, Test, Token};
pub use queue::Host;

use alloc::vec::Vec;
use core::ops::Range;

use crate::error::{Error, ErrorKind};
use crate::feed::{END, NOTHING};
use crate::run::Limits;
use crate::tree::{Mark, TreeBuilder};
use queue::Queue;
use report::Finding;
use state::{State, Taking, Trial};

/// The most tokens that a decision can look at.
const MAX_LOOKAHEAD: usize = 4;

/// The machine, with all the errors so far.
pub struct Machine {
    program: &'static Program,
    limits: Limits,
    state: State,
    queue: Queue,
    depth: usize,
    /// For each call, how many nodes and elements were open before it.
    scopes: Vec<(usize, usize)>,
    /// The open nodes: where each began, its kind, and whether returning ends it.
    nodes: Vec<(Mark, u16, bool)>,
    /// The numbers of the open elements. Generated code counts elements in the same way.
    elements: Vec<usize>,
    pub entered: usize,
    /// The opener and the closing token of each open bracket.
    brackets: Vec<(Range<usize>, u16)>,
    /// A token that a repair put before the lookahead.
    pub assumed: Option<Assumed>,
    /// How many more symbols panic mode gives up before it looks at the input again.
    owed: usize,
    /// Whether the lookahead is known to fit somewhere.
    vetted: bool,
    /// An error that a decision on several tokens ran into before the parser reached it.
    foreseen: Option<Finding>,
    history: repair::History,
    pub errors: Vec<Error>,
    /// Whether the entry rule ended with nothing broken outside an element, once that is known.
    pub is_whole: Option<bool>,
    /// Whether parsing has been given up.
    pub halted: bool,
}

/// A token that is not in the input.
#[derive(Clone, Copy)]
pub struct Assumed {
    token: u16,
    /// Whether others would have done as well, or it stands for text that could not be read.
    pub is_guess: bool,
}

/// Who takes the decisions.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Lead {
    /// Generated code has taken them, and reported what it met on the way.
    Parser,
    /// The machine is on its own.
    Machine,
}

/// What one instruction did.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Event {
    Moved,
    Took,
    Stuck,
    Ended,
}

impl Machine {
    pub fn new(
        program: &'static Program,
        entry: Address,
        limits: Limits,
        tree: Option<TreeBuilder>,
    ) -> Self {
        Machine {
            program,
            limits,
            state: State::at(entry),
            queue: Queue::new(program, tree),
            depth: 0,
            scopes: Vec::new(),
            nodes: Vec::new(),
            elements: Vec::new(),
            entered: 0,
            brackets: Vec::new(),
            assumed: None,
            owed: 0,
            vetted: false,
            foreseen: None,
            history: repair::History::default(),
            errors: Vec::new(),
            is_whole: None,
            halted: false,
        }
    }

    /// Follows generated code until the lookahead is at `place`.
    pub fn catch_up(&mut self, host: &mut dyn Host, place: usize) {
        while !self.halted && self.place(host) < place {
            if !self.follow(host) {
                self.lose_step(host);
            }
        }
    }

    /// Follows generated code over one token, unless it does not fit.
    pub fn follow(&mut self, host: &mut dyn Host) -> bool {
        loop {
            match self.step(host, Lead::Parser) {
                Event::Moved => {}
                event => return event == Event::Took,
            }
        }
    }

    /// Recovers from an error that generated code has met at the decision `site`.
    pub fn recover_at(&mut self, host: &mut dyn Host, site: u32) {
        self.recover(host, Some(site));
        // On its way to the site the machine may have foreseen this very error.
        self.foreseen = None;
    }

    /// Parses and recovers alone until the element with this number has ended. The whole input is
    /// element 0.
    pub fn finish_element(&mut self, host: &mut dyn Host, element: usize) {
        let is_over = |machine: &Self| {
            element > 0 && machine.entered >= element && machine.elements.last() < Some(&element)
        };
        // Only if the two parsers disagree; going on could then loop.
        if !self.halted && is_over(self) {
            out_of_step();
            self.halted = true;
        }
        while !self.halted && !is_over(self) {
            match self.step(host, Lead::Machine) {
                Event::Stuck => self.recover(host, None),
                Event::Ended => return,
                Event::Moved | Event::Took => {}
            }
        }
    }

    /// Parses and recovers alone from start to end, and gives the tree and the errors.
    pub fn build_tree(mut self, host: &mut dyn Host) -> (TreeBuilder, Vec<Error>) {
        self.queue.flush(host);
        self.finish_element(host, 0);
        // After a halt, the open nodes end here. The rest of the input goes under the root.
        let root = self.nodes.first().copied();
        while self.nodes.len() > 1 {
            self.nodes.last_mut().into_iter().for_each(|node| node.2 = true);
            self.close_nodes(self.nodes.len() - 1);
        }
        while self.queue.get(host, 0).token != END {
            self.queue.pop(host, false);
        }
        let mut tree = self.queue.tree.unwrap_or_default();
        if let Some((mark, kind, _)) = root {
            tree.close(mark, kind);
        }
        (tree, self.errors)
    }

    /// What decisions see, if that is not the input's own token.
    pub fn pretended(&self) -> Option<u16> {
        if self.owed > 0 || self.halted {
            Some(NOTHING)
        } else {
            self.assumed.map(|assumed| assumed.token)
        }
    }

    /// The token this far after what decisions see.
    pub fn peek(&mut self, host: &mut dyn Host, distance: usize) -> u16 {
        self.queue.get(host, distance - usize::from(self.assumed.is_some())).token
    }

    /// The place of the next token in the input.
    pub fn place(&mut self, host: &mut dyn Host) -> usize {
        self.queue.get(host, 0).place
    }

    /// The position before the next token in the input.
    pub fn cursor(&mut self, host: &mut dyn Host) -> crate::cursor::Cursor {
        self.queue.get(host, 0);
        self.queue.cursors[0]
    }

    pub fn last_end(&self) -> usize {
        self.queue.last_end
    }

    fn look(&mut self, host: &mut dyn Host) -> u16 {
        self.pretended().unwrap_or_else(|| self.queue.get(host, 0).token)
    }

    fn trial(&self) -> Trial<'_> {
        Trial { program: self.program, below: &self.state.frames }
    }

    /// Whether `token` could be taken if the machine went to `pc`.
    fn takes_at(&self, pc: Address, token: u16, how: Taking) -> bool {
        let mut state = self.state.fork();
        state.pc = pc;
        self.trial().takes(&state, token, how)
    }

    fn step(&mut self, host: &mut dyn Host, lead: Lead) -> Event {
        let may_give_up = self.owed > 0 && lead == Lead::Machine;
        match self.program.op(self.state.pc) {
            Op::Take(wanted) => {
                let token = self.look(host);
                if wanted == END {
                    self.is_whole.get_or_insert(true);
                }
                if wanted == token || wanted == self.program.soft(token) {
                    if self.assumed.is_some_and(|assumed| assumed.is_guess) {
                        self.break_element();
                    }
                    self.history.took(token, self.assumed.is_none());
                    if self.assumed.take().is_none() {
                        self.queue.pop(host, true);
                    }
                    (self.state.pc, self.vetted) = (self.state.pc + 1, false);
                    return Event::Took;
                } else if !may_give_up {
                    return Event::Stuck;
                }
                self.give_up(panic::after_missing(self.state.pc, wanted));
            }
            Op::Decide { cases, default, end, .. } => match self.decide(host, cases, default, lead)
            {
                Some(target) => self.state.pc = target,
                None if may_give_up => self.give_up(end),
                None => return Event::Stuck,
            },
            Op::Accept => return Event::Ended,
            op => {
                self.perform(host, op, lead);
                self.state.pass(op, &[]);
            }
        }
        Event::Moved
    }

    fn break_element(&mut self) {
        if self.elements.is_empty() {
            self.is_whole.get_or_insert(false);
        }
    }

    fn give_up(&mut self, next: Address) {
        self.break_element();
        (self.state.pc, self.owed, self.vetted) = (next, self.owed - 1, false);
    }

    /// Where a decision leads, unless the lookahead cannot come here.
    fn decide(
        &mut self,
        host: &mut dyn Host,
        cases: &[Case],
        default: Address,
        lead: Lead,
    ) -> Option<Address> {
        let token = self.look(host);
        for &Case(_, test, mut target) in cases.iter().filter(|case| case.has(token)) {
            if test.unless_follows && self.takes_at(default, token, Taking::AsItself)
                || !self.holds(host, test.guard, target)
            {
                continue;
            }
            if matches!(self.program.op(target), Op::Peek(..)) {
                self.foresee(host);
            }
            while let Op::Peek(distance, cases, otherwise) = self.program.op(target) {
                let ahead = self.peek(host, usize::from(distance));
                target = cases.iter().find(|case| case.has(ahead)).map_or(otherwise, |case| case.2);
            }
            // A case can pass over empty parts and still not take the token, as when it is a barred
            // operator. What those parts could have begun with is expected too.
            if lead == Lead::Machine && !self.vetted && self.foreseen.is_none() {
                self.vetted = self.takes_at(target, token, Taking::Anyhow);
                if !self.vetted {
                    self.foreseen = Some(self.find(host, 0, &[self.state.fork()]));
                }
            }
            return (target != NOWHERE && !self.state.is_barred(self.program.op(target)))
                .then_some(target);
        }
        if default == NOWHERE {
            return None;
        }
        // An error is best repaired before anything has been skipped because of it.
        if lead == Lead::Machine && token != NOTHING && !self.vetted {
            self.vetted = self.takes_at(default, token, Taking::Anyhow);
            return self.vetted.then_some(default);
        }
        Some(default)
    }

    /// Whether a condition holds. Inside a broken element it cannot be run, and is taken to hold if
    /// the next tokens fit its alternative at `target` at least as well as anything else.
    fn holds(&mut self, host: &mut dyn Host, guard: u32, target: Address) -> bool {
        if guard == NOWHERE {
            return true;
        }
        let Range { start, end } = self.queue.get(host, 0).span;
        let next = start..if self.assumed.is_some() { start } else { end };
        host.guard(guard, next).unwrap_or_else(|| {
            let mut guarded = self.state.fork();
            guarded.pc = target;
            self.assumed.is_some()
                || self.reach(host, guarded).0 >= self.reach(host, self.state.fork()).0
        })
    }

    /// How many of the next few tokens can be taken from `state`, and the states after them.
    fn reach(&mut self, host: &mut dyn Host, state: State) -> (usize, Vec<State>) {
        let mut states = alloc::vec![state];
        for distance in 0..MAX_LOOKAHEAD {
            let token = self.queue.get(host, distance).token;
            let next = self.trial().after(&states, token);
            if next.is_empty() {
                return (distance, states);
            } else if token == END {
                break;
            }
            states = next;
        }
        (MAX_LOOKAHEAD, states)
    }

    /// A decision on several tokens picks some alternative even if none fits them, and the parser
    /// then knows only that one. So the error is worked out beforehand, from all of them.
    fn foresee(&mut self, host: &mut dyn Host) {
        if self.foreseen.is_none() && self.assumed.is_none() {
            let (distance, states) = self.reach(host, self.state.fork());
            if distance < MAX_LOOKAHEAD {
                self.foreseen = Some(self.find(host, distance, &states));
            }
        }
    }

    /// Does what `op` does besides control flow.
    fn perform(&mut self, host: &mut dyn Host, op: Op, lead: Lead) {
        match op {
            Op::Call(..) => self.scopes.push((self.nodes.len(), self.elements.len())),
            Op::Return => {
                let (nodes, elements) = self.scopes.pop().unwrap_or_default();
                self.close_nodes(nodes);
                self.elements.truncate(elements);
            }
            Op::Nest => {
                self.depth += 1;
                if self.depth > self.limits.depth && lead == Lead::Machine {
                    self.too_deep(host, false);
                }
            }
            Op::Unnest => self.depth -= 1,
            Op::Enter => {
                self.entered += 1;
                self.elements.push(self.entered);
            }
            Op::Leave => drop(self.elements.pop()),
            Op::Open(kind) | Op::Mark(kind) => {
                self.nodes.extend(
                    self.queue
                        .tree
                        .as_ref()
                        .map(|tree| (tree.mark(), kind, matches!(op, Op::Open(_)))),
                );
            }
            Op::Wrap(kind) => {
                if let (Some(tree), Some(&(mark, ..))) = (&mut self.queue.tree, self.nodes.last()) {
                    tree.close(mark, kind);
                }
            }
            Op::Bracket(closer) => {
                let span = self.queue.get(host, 0).span.clone();
                let is_real = self.pretended().is_none();
                self.brackets.push((span, if is_real { closer } else { NOTHING }));
            }
            Op::Unbracket => drop(self.brackets.pop()),
            Op::Report(message) => {
                let start = self.brackets.pop().map_or(0, |(span, _)| span.start);
                if lead == Lead::Machine {
                    let span = start..start.max(self.queue.last_end);
                    self.refuse(Error::new(ErrorKind::Action, span, message.into()));
                }
            }
            _ => {}
        }
    }

    fn close_nodes(&mut self, keep: usize) {
        let Some(tree) = &mut self.queue.tree else { return };
        for (mark, kind, ends) in self.nodes.drain(keep..).rev() {
            if ends && kind != NOTHING {
                tree.close(mark, kind);
            }
        }
    }
}

/// Marks a place that is reached only if generated code and the machine have decided differently.
#[track_caller]
pub fn out_of_step() {
    #[cfg(feature = "assert-in-step")]
    panic!("the generated parser and the machine are out of step");
}
