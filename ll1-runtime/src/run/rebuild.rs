//! Builds the tree of a broken text from what the machine does.

use alloc::vec::Vec;

use crate::error::Error;
use crate::feed::NOTHING;
use crate::machine::{Address, Event, Host, Machine, Op, Program};
use crate::tree::{Mark, TreeBuilder};

/// Runs `machine`, whose program this is, over an input of this length.
#[cold]
#[inline(never)]
pub fn rebuild(
    machine: Machine,
    program: &Program,
    host: &mut Host<'_>,
    length: usize,
) -> (TreeBuilder, Vec<Error>) {
    let (calls, nodes, waiting) = Default::default();
    let mut builder = Builder { program, tree: TreeBuilder::new(length), calls, nodes, waiting };
    let errors = machine.parse(host, true, &mut |event| builder.observe(event));
    builder.catch_up();
    builder.close_nodes(0);
    (builder.tree, errors)
}

/// A node that has begun.
struct OpenNode {
    start: Mark,
    kind: u16,
    /// Whether it ends when its rule returns. Otherwise [`Op::Wrap`] makes nodes from its start.
    ends_on_return: bool,
}

struct Builder<'a> {
    program: &'a Program,
    tree: TreeBuilder,
    /// For each call in progress, how many nodes were open before it.
    calls: Vec<usize>,
    nodes: Vec<OpenNode>,
    /// The instructions since the last leaf. They wait for the next, so that skipped text stays
    /// outside a node even if a repair inserted the node's first token.
    waiting: Vec<Address>,
}

impl Builder<'_> {
    fn observe(&mut self, event: Event) {
        match event {
            Event::Op(address) => self.waiting.push(address),
            Event::Skipped(token, span) => self.tree.skipped(token, span.end),
            Event::Taken(token, span) if !span.is_empty() => {
                self.catch_up();
                self.tree.token(token, span.end);
            }
            Event::Deleted(token, span) if !span.is_empty() => {
                self.catch_up();
                self.tree.deleted(self.program.tokens.len() as u16, token, span.end);
            }
            Event::Halted => {
                // The rest of the input goes under the root.
                self.catch_up();
                self.nodes.iter_mut().for_each(|node| node.ends_on_return = true);
                self.close_nodes(self.nodes.len().min(1));
            }
            _ => {}
        }
    }

    /// Carries out the waiting instructions.
    fn catch_up(&mut self) {
        for index in 0..self.waiting.len() {
            match self.program.ops[self.waiting[index] as usize] {
                Op::Call(..) => self.calls.push(self.nodes.len()),
                Op::Return => {
                    let keep = self.calls.pop().unwrap_or(0);
                    self.close_nodes(keep);
                }
                op @ (Op::Open(kind) | Op::Mark(kind)) => {
                    let ends_on_return = matches!(op, Op::Open(_));
                    self.nodes.push(OpenNode { start: self.tree.mark(), kind, ends_on_return });
                }
                Op::Wrap(kind) => {
                    self.nodes.last().into_iter().for_each(|node| self.tree.close(node.start, kind))
                }
                _ => {}
            }
        }
        self.waiting.clear();
    }

    /// Ends all open nodes but the first `keep`.
    fn close_nodes(&mut self, keep: usize) {
        for node in self.nodes.drain(keep..).rev() {
            if node.ends_on_return && node.kind != NOTHING {
                self.tree.close(node.start, node.kind);
            }
        }
    }
}
