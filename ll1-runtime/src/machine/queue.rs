//! The machine's own view of the input, with any amount of lookahead.

use alloc::collections::VecDeque;
use core::ops::Range;

use super::program::{Program, Sort};
use crate::cursor::Cursor;
use crate::feed::{END, Fault, Lexeme};
use crate::tree::TreeBuilder;

/// What the machine needs from outside. It is a trait object so that the machine is compiled once.
pub trait Host {
    /// The next lexeme, from the start of the input on.
    fn lexeme(&mut self) -> (Cursor, Lexeme);

    /// The whole input, unless an outside lexer reads it.
    fn source(&self) -> Option<&[u8]>;

    /// Whether a `#[when]` condition holds for the lookahead at `next`, if that can be known.
    fn guard(&mut self, guard: u32, next: Range<usize>) -> Option<bool>;
}

/// The tokens not yet taken, and the tree that they go into.
pub struct Queue {
    program: &'static Program,
    tokens: VecDeque<Lexeme>,
    /// The position before each of them.
    pub cursors: VecDeque<Cursor>,
    /// The token and end of each piece of skipped text among `tokens`, if there is a tree.
    skipped: VecDeque<(u16, usize)>,
    /// The end of the last token that was taken or dropped.
    pub last_end: usize,
    pub tree: Option<TreeBuilder>,
}

impl Queue {
    pub fn new(program: &'static Program, tree: Option<TreeBuilder>) -> Self {
        Queue {
            program,
            tokens: VecDeque::new(),
            cursors: VecDeque::new(),
            skipped: VecDeque::new(),
            last_end: 0,
            tree,
        }
    }

    /// The token this far after the lookahead.
    pub fn get(&mut self, host: &mut dyn Host, distance: usize) -> &mut Lexeme {
        while self.tokens.len() <= distance {
            let (cursor, lexeme) = host.lexeme();
            if !lexeme.is_skipped {
                self.cursors.push_back(cursor);
                self.tokens.push_back(lexeme);
            } else if self.tree.is_some() {
                self.skipped.push_back((lexeme.token, lexeme.span.end));
            }
        }
        &mut self.tokens[distance]
    }

    /// What the token this far after the lookahead is, or was meant to be. Text that stands for no
    /// token gives `None`.
    pub fn meant(&mut self, host: &mut dyn Host, distance: usize) -> Option<u16> {
        let lexeme = self.get(host, distance);
        let token = match lexeme.fault.as_deref() {
            None => lexeme.token,
            Some(&(Fault::Malformed { token, .. } | Fault::Refused { token: Some(token), .. })) => {
                token
            }
            Some(_) => return None,
        };
        (self.program.sort(token) != Sort::Skipped).then_some(token)
    }

    /// Moves past the lookahead, which goes into the tree as itself if it `fits`, else as an error.
    pub fn pop(&mut self, host: &mut dyn Host, fits: bool) {
        let Lexeme { token, ref span, .. } = *self.get(host, 0);
        let span = span.clone();
        if token == END {
            return;
        }
        self.tokens.pop_front();
        self.cursors.pop_front();
        if !span.is_empty() || host.source().is_none() {
            self.last_end = span.end;
        }
        if let Some(tree) = self.tree.as_mut().filter(|_| !span.is_empty()) {
            tree.token(if fits { token } else { self.program.tokens.len() as u16 }, span.end);
        }
        self.flush(host);
    }

    /// Puts the skipped text before the lookahead into the tree.
    pub fn flush(&mut self, host: &mut dyn Host) {
        let start = self.get(host, 0).span.start;
        let Some(tree) = &mut self.tree else { return };
        while let Some(&(token, end)) = self.skipped.front().filter(|&&(_, end)| end <= start) {
            tree.skipped(token, end);
            self.skipped.pop_front();
        }
    }
}
