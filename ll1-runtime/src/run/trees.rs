//! Runs that build a tree.
//!
//! Generated code builds the tree of a valid input. It runs no blocks, so on any failure its work
//! can be thrown away, and the machine builds the tree again with recovery.

use alloc::vec;
use alloc::vec::Vec;

use super::nodes::{Nodes, Open};
use super::rebuild::rebuild;
use super::{Limits, Run, Step};
use crate::error::{Error, ErrorKind};
use crate::feed::Feed;
use crate::machine::{Address, Host, Machine, Program};
use crate::text::{At, Input, Leaves, Lexer, Text};
use crate::tree::{Mark, TreeBuilder};

impl Leaves for Nodes {
    #[inline(always)]
    fn token(&mut self, token: u16, end: usize) {
        self.tree.token(token, end);
    }

    #[inline(always)]
    fn skipped(&mut self, token: u16, end: usize) {
        self.tree.skipped(token, end);
    }

    #[inline(always)]
    fn try_skipped(&mut self, token: u16, end: usize) -> bool {
        self.tree.try_skipped(token, end)
    }
}

type TreeRun<'input, L> = Run<Text<'input, L, Nodes>, false>;

impl<L: Lexer> TreeRun<'_, L> {
    /// The place at which a node may start.
    #[inline(always)]
    pub fn mark(&mut self) -> Mark {
        self.feed.sink().tree.mark()
    }

    /// Makes a node of everything since `mark`.
    #[inline(always)]
    pub fn close(&mut self, mark: Mark, kind: u16) {
        self.feed.sink().tree.close(mark, kind);
    }

    /// Begins a node that [`close_open`](Self::close_open) ends.
    #[inline]
    pub fn open(&mut self, kind: u16) {
        self.feed.sink().begin(Open::Node(kind));
    }

    /// Changes the kind of the node that has just been opened.
    #[inline]
    pub fn set_kind(&mut self, kind: u16) {
        self.feed.sink().set_kind(kind);
    }

    /// Makes a node of everything since `mark`, unless its kind is `NOTHING`.
    #[inline(always)]
    pub fn close_unless_inline(&mut self, mark: Mark, kind: u16) {
        if kind != crate::feed::NOTHING {
            self.close(mark, kind);
        }
    }

    /// Marks the children between two places as belonging to the bindings in `mask`.
    #[inline]
    pub fn label(&mut self, from: Mark, to: Mark, mask: u32) {
        self.feed.sink().tree.label(from, to, mask);
    }

    /// Does that for the children since `from`.
    #[inline]
    pub fn label_since(&mut self, from: Mark, mask: u32) {
        let here = self.mark();
        self.label(from, here, mask);
    }

    /// Does that for the children from here to the end of the open node.
    #[inline]
    pub fn label_rest(&mut self, mask: u32) {
        self.feed.sink().begin(Open::Part(mask));
    }

    /// How many nodes have been opened and not closed.
    #[inline]
    pub fn open_count(&mut self) -> usize {
        self.feed.sink().open.len()
    }

    /// Ends all open nodes but the first `keep`.
    #[inline]
    pub fn close_open(&mut self, keep: usize) {
        self.feed.sink().end(keep);
    }
}

/// Builds the tree of `input` from the entry rule at `entry`, whose node has the kind `root`.
///
/// `parse` finds the first token and calls the generated function. `guard` runs a `#[when]` condition.
/// Both are given the grammar's arguments.
pub fn tree<'input, L: Lexer, A>(
    input: &'input L::Input,
    (program, entry, root): (&'static Program, Address, u16),
    limits: Limits,
    arguments: &mut A,
    parse: impl FnOnce(&mut TreeRun<'input, L>, &mut A) -> Step<()>,
    guard: fn(u32, At<'input, L::Input>, &mut A) -> bool,
) -> (TreeBuilder, Vec<Error>) {
    let length = input.bytes().len();
    if length > TreeBuilder::MAX_INPUT {
        return too_long(length, program, root);
    }
    let nodes = Nodes::new(length);
    let mut run = Run::quiet(Text::new(input, limits.depth, nodes), program, entry, limits);
    if parse(&mut run, arguments).is_ok() && run.feed.at_end() {
        return (run.feed.into_sink().tree, Vec::new());
    }
    drop(run);
    let conditions = &mut |number, next, last_end| {
        Some(guard(number, At::new(input, last_end, next), arguments))
    };
    let lexemes = &mut Text::<L>::new(input, limits.depth, ());
    rebuild(
        Machine::new(program, entry, limits),
        program,
        &mut Host { lexemes, conditions },
        length,
    )
}

#[cold]
fn too_long(length: usize, program: &Program, root: u16) -> (TreeBuilder, Vec<Error>) {
    let mut tree = TreeBuilder::default();
    let mark = tree.mark();
    tree.token(program.tokens.len() as u16, length);
    tree.close(mark, root);
    let message = "the input is too long for a tree, which holds less than 4 GiB".into();
    (tree, vec![Error::new(ErrorKind::InvalidToken, 0..length, message)])
}
