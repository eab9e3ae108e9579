//! Remembers what a token does between two changes of the stack, so that the machine reads a long
//! input more quickly.

use alloc::vec;
use alloc::vec::Vec;

use super::interpreter::Interpreter;
use super::program::{Address, NOWHERE, Op};

/// A pair of an address and a token has one slot, and replaces the pair that was there.
const SLOTS: usize = 4096;

/// It has no slots until it is enabled.
#[derive(Default)]
pub struct Shortcuts(Vec<Shortcut>);

/// The effect of some instructions that depend on the token alone.
#[derive(Clone, Copy)]
pub struct Shortcut {
    from: Address,
    token: u16,
    /// Whether the last of them takes the token.
    pub takes: bool,
    /// The levels of nesting that they add.
    pub nesting: i32,
    /// The address after them.
    pub to: Address,
}

impl Shortcut {
    fn empty(from: Address, token: u16) -> Self {
        Shortcut { from, token, takes: false, nesting: 0, to: from }
    }
}

impl Shortcuts {
    pub fn enable(&mut self) {
        if self.0.is_empty() {
            self.0 = vec![Shortcut::empty(NOWHERE, 0); SLOTS];
        }
    }
}

impl Interpreter {
    /// The shortcut from the address `from` on `token`, if they are enabled.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn shortcut(&mut self, from: Address, token: u16) -> Option<Shortcut> {
        let index = (from as usize).wrapping_add(1543 * token as usize) % SLOTS;
        let known = self.shortcuts.0.get(index)?;
        if known.from != from || known.token != token {
            self.shortcuts.0[index] = self.find_shortcut(from, token);
        }
        Some(self.shortcuts.0[index])
    }

    #[cold]
    #[inline(never)]
    fn find_shortcut(&mut self, from: Address, token: u16) -> Shortcut {
        let mut found = Shortcut::empty(from, token);
        while !found.takes {
            let (pc, mut next) = (found.to, found.to.wrapping_add(1));
            match self.program.op(pc) {
                Op::Take(wanted) if wanted == token => found.takes = true,
                Op::Decide { cases, default, .. } => {
                    let first = self.first_case(pc, cases, token);
                    next = match cases.iter().skip(first).find(|case| case.has(token)) {
                        Some(case) if case.test.guard != NOWHERE || case.test.unless_follows => {
                            break;
                        }
                        Some(case) => case.target,
                        None => default,
                    };
                }
                Op::Jump(target) => next = target,
                Op::Nest => found.nesting += 1,
                Op::Unnest => found.nesting -= 1,
                Op::Open(_) | Op::Mark(_) | Op::Wrap(_) | Op::SetKind(_) => {}
                _ => break,
            }
            found.to = next;
        }
        found
    }
}
