//! Parser stacks that share their lower parts.
//!
//! A stack is a number, and equal stacks have equal numbers. So keeping one to go back to costs
//! nothing, and a search can tell at once that it has been somewhere before.

use std::collections::HashMap;

use ll1_grammar::analysis::Sym;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Stack(usize);

impl Stack {
    pub const EMPTY: Stack = Stack(0);
}

/// A symbol that is still to be parsed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Goal {
    pub symbol: Sym,
    /// The lowest level of operator that it may take.
    pub floor: u32,
    /// The level of the non-associative operator just before it, or 0.
    pub barred: u32,
}

/// Every stack so far.
#[derive(Default)]
pub struct Stacks {
    cells: Vec<(Goal, Stack)>,
    known: HashMap<(Goal, Stack), Stack>,
}

impl Stacks {
    /// The stack on which a parse of `entry` begins.
    pub fn start(&mut self, entry: usize) -> Stack {
        self.push(Goal { symbol: Sym::Nonterminal(entry), floor: 0, barred: 0 }, Stack::EMPTY)
    }

    pub fn push(&mut self, goal: Goal, below: Stack) -> Stack {
        *self.known.entry((goal, below)).or_insert_with(|| {
            self.cells.push((goal, below));
            Stack(self.cells.len())
        })
    }

    /// The top, and what is below it.
    pub fn pop(&self, stack: Stack) -> Option<(Goal, Stack)> {
        stack.0.checked_sub(1).map(|index| self.cells[index])
    }

    /// The goals from the top down.
    pub fn goals(&self, stack: Stack) -> impl Iterator<Item = Goal> {
        std::iter::successors(self.pop(stack), |&(_, below)| self.pop(below)).map(|(goal, _)| goal)
    }
}
