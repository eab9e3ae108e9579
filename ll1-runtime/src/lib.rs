//! What parsers made by `ll1::grammar!` run on.
//!
//! Depend on the crate `ll1`, which re-exports the stable part. Everything in `private` is for
//! generated code alone and may change in any release.

#![no_std]

extern crate alloc;

mod error;
mod feed;
mod lines;
mod scan;
mod text;
mod tree;

pub use error::{Error, ErrorKind};
pub use lines::LineIndex;
pub use tree::{Node, Tree};

/// What only generated code calls.
#[doc(hidden)]
pub mod private {
    pub use crate::feed::{BoxError, END, Fault, Feed, INVALID, Lexeme, NOTHING, Terminal};
    pub use crate::text::{Leaves, Text};
    pub use crate::tree::{Mark, TreeBuilder};

    /// What generated lexers are made of.
    pub mod lexer {
        pub use crate::scan::{Class, has, run, run_indented};
        pub use crate::text::{
            Input, Keyword, Keywords, Lexer, Match, Rule, Scan, Scanner, State, Switch, Tables,
            byte, call_scanner, end, lexed, literal, or_soft, scanned,
        };
    }
}
