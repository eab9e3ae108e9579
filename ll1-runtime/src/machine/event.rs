//! What the machine tells a tree builder or a trace.

use core::ops::Range;

use super::program::Address;

/// One thing that the machine did.
#[derive(Clone, Debug)]
pub enum Event {
    /// It came to the instruction at this address.
    Op(Address),
    /// It passed skipped text. This is told before the instructions that look at the next token.
    Skipped(u16, Range<usize>),
    /// It took a token. For a soft keyword, this is the token that it counted as.
    Taken(u16, Range<usize>),
    /// A repair deleted text, which was lexed as this token.
    Deleted(u16, Range<usize>),
    /// It took a token that a repair inserted.
    Inserted(u16),
    /// Panic mode gave up the token or the decision at this address.
    GivenUp(Address),
    /// It stopped early. The rest of the input follows as skipped and deleted text.
    Halted,
}

/// Is told of the events of a parse, in order and many at a time. It never hears of trials, or
/// of steps that a repair has undone.
pub type Observer<'a> = &'a mut dyn FnMut(&[Event]);

/// What a parse is observed for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// The parse recovers, and tells only of the instructions that shape a tree.
    Tree,
    /// The parse tells of every instruction, and stops at the first error.
    Trace,
}
