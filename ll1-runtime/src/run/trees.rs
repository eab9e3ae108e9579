//! Runs that build a tree.
//!
//! Generated code builds the tree of a valid input. It runs no blocks, so on any failure its work
//! can be thrown away, and the machine builds the tree again with recovery.

use alloc::vec;
use alloc::vec::Vec;

use super::rebuild::rebuild;
use super::{Limits, Run, Step};
use crate::error::{Error, ErrorKind};
use crate::feed::Feed;
use crate::machine::{Address, Host, Machine, Program};
use crate::text::{At, Input, Leaves, Lexer, Text};
use crate::tree::{Mark, TreeBuilder};

/// A tree under construction, with the nodes of rules that end in themselves.
pub struct Nodes {
    tree: TreeBuilder,
    open: Vec<(Mark, u16)>,
}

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
        let mark = self.mark();
        self.feed.sink().open.push((mark, kind));
    }

    /// How many nodes have been opened and not closed.
    #[inline]
    pub fn open_count(&mut self) -> usize {
        self.feed.sink().open.len()
    }

    /// Ends all open nodes but the first `keep`.
    #[inline]
    pub fn close_open(&mut self, keep: usize) {
        let Nodes { tree, open } = self.feed.sink();
        open.drain(keep..).rev().for_each(|(mark, kind)| tree.close(mark, kind));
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
    let nodes = Nodes { tree: TreeBuilder::new(length), open: Vec::new() };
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
