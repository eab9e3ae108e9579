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

/// Every stack so far.
#[derive(Default)]
pub struct Stacks {
    cells: Vec<(Sym, Stack)>,
    known: HashMap<(Sym, Stack), Stack>,
}

impl Stacks {
    /// `below` with `symbols` on it, the first on top.
    pub fn push_all(&mut self, symbols: &[Sym], below: Stack) -> Stack {
        symbols.iter().rfold(below, |below, &symbol| {
            *self.known.entry((symbol, below)).or_insert_with(|| {
                self.cells.push((symbol, below));
                Stack(self.cells.len())
            })
        })
    }

    /// The top, and what is below it.
    pub fn pop(&self, stack: Stack) -> Option<(Sym, Stack)> {
        stack.0.checked_sub(1).map(|index| self.cells[index])
    }

    /// The symbols from the top down.
    pub fn symbols(&self, stack: Stack) -> impl Iterator<Item = Sym> {
        std::iter::successors(self.pop(stack), |&(_, below)| self.pop(below))
            .map(|(symbol, _)| symbol)
    }
}
