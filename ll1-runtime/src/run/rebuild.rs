//! Builds the tree of a broken text from what the machine does.

use alloc::vec::Vec;

use super::nodes::{Nodes, Open};
use crate::error::Error;
use crate::machine::{Address, Event, Host, Machine, Op, Program, Purpose};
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
    let (calls, places, waiting) = Default::default();
    let mut builder = Builder { program, nodes: Nodes::new(length), calls, places, waiting };
    let errors = machine.parse(host, Purpose::Tree, &mut |events| {
        for event in events {
            builder.observe(event);
        }
    });
    builder.catch_up();
    builder.nodes.end(0);
    (builder.nodes.tree, errors)
}

struct Builder<'a> {
    program: &'a Program,
    nodes: Nodes,
    /// For each call in progress, how many open nodes and places there were before it.
    calls: Vec<(usize, usize)>,
    /// The places that the calls in progress have saved, each under its number.
    places: Vec<(u16, Mark)>,
    /// The instructions since the last leaf. They wait for the next, so that skipped text stays
    /// outside a node even if a repair inserted the node's first token.
    waiting: Vec<Address>,
}

impl Builder<'_> {
    fn observe(&mut self, event: &Event) {
        match *event {
            Event::Op(address) => self.waiting.push(address),
            Event::Skipped(token, ref span) => self.nodes.tree.skipped(token, span.end),
            Event::Taken(token, ref span) if !span.is_empty() => {
                self.catch_up();
                self.nodes.tree.token(token, span.end);
            }
            Event::Deleted(token, ref span) if !span.is_empty() => {
                self.catch_up();
                self.nodes.tree.deleted(self.program.tokens.len() as u16, token, span.end);
            }
            Event::Halted => {
                // The rest of the input goes under the root.
                self.catch_up();
                for (_, open) in &mut self.nodes.open {
                    if let Open::Loop(kind) = *open {
                        *open = Open::Node(kind);
                    }
                }
                self.nodes.end(self.nodes.open.len().min(1));
            }
            _ => {}
        }
    }

    /// Carries out the waiting instructions.
    fn catch_up(&mut self) {
        for index in 0..self.waiting.len() {
            match self.program.ops[self.waiting[index] as usize] {
                Op::Call(..) => self.calls.push((self.nodes.open.len(), self.places.len())),
                Op::Return => {
                    let (nodes, places) = self.calls.pop().unwrap_or_default();
                    self.nodes.end(nodes);
                    self.places.truncate(places);
                }
                Op::Open(kind) => self.nodes.begin(Open::Node(kind)),
                Op::Mark(kind) => self.nodes.begin(Open::Loop(kind)),
                Op::Wrap(kind) => self.nodes.tree.close(self.place(0), kind),
                Op::SetKind(kind) => self.nodes.set_kind(kind),
                Op::Save(number) => {
                    let own = self.calls.last().map_or(0, |call| call.1);
                    if let Some(old) = self.places[own..].iter().position(|place| place.0 == number)
                    {
                        self.places.swap_remove(own + old);
                    }
                    self.places.push((number, self.nodes.tree.mark()));
                }
                Op::Label(from, to, mask) => {
                    self.nodes.tree.label(self.place(from), self.place(to), mask)
                }
                Op::LabelRest(mask) => self.nodes.begin(Open::Part(mask)),
                _ => {}
            }
        }
        self.waiting.clear();
    }

    /// The place with this number, as [`Op::Label`] counts them.
    fn place(&self, number: u16) -> Mark {
        let saved = match number {
            0 => self.nodes.open.last().map(|open| open.0),
            u16::MAX => None,
            _ => self.places.iter().rfind(|place| place.0 == number).map(|place| place.1),
        };
        saved.unwrap_or(self.nodes.tree.mark())
    }
}
