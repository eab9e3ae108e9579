//! What parsers made by `ll1::grammar!` run on.
//!
//! Depend on the crate `ll1`, which re-exports the stable part. Everything in `private` is for
//! generated code alone and may change in any release.

#![no_std]

extern crate alloc;

mod completion;
mod cursor;
mod error;
mod feed;
mod lines;
mod machine;
mod run;
mod scan;
mod stream;
mod text;
mod tree;

pub use error::{Error, ErrorKind};
pub use lines::LineIndex;
pub use run::BlockError;
pub use tree::{Node, Tree};

/// What only generated code calls.
#[doc(hidden)]
pub mod private {
    pub use crate::completion::expected;
    pub use crate::cursor::Cursor;
    pub use crate::feed::{
        BoxError, CanCome, END, Fault, Feed, INVALID, Lexeme, Lexemes, NOTHING, Terminal,
        UNDECIDED, Wanted,
    };
    pub use alloc::vec::Vec;
    pub use core::option::Option::{None, Some};
    pub use core::result::Result::{Err, Ok};

    pub use crate::run::{
        Fail, Follow, Frame, HeapCalls, Limits, Nodes, Run, Stack, Step, discard, phantom, push,
        run, span, tree, unexpected,
    };
    pub use crate::stream::{IntoToken, IntoTokenOr, Outside, Stream};
    pub use crate::text::{At, Lazy, Leaves, Text};
    pub use crate::tree::{Mark, TreeBuilder, has_kind, parts, unwrapped};
    pub use crate::{Error, Node, Tree};

    /// What a grammar's program is made of.
    pub mod program {
        pub use crate::machine::{
            Case, Event, Host, Label, Machine, NOWHERE, Op, Program, Purpose, Sort, Test, Token,
        };
    }

    /// What generated lexers are made of.
    pub mod lexer {
        pub use crate::scan::{BLOCK, Class, byte_at, has, run, run_indented, short_run};
        pub use crate::text::{
            AnyTables, Chars, Contextual, Features, Indent, Input, Keyword, Keywords, Lexer, Match,
            Reader, Role, Rule, Scan, Scanner, State, Switch, Tables, by_byte, byte, decode, end,
            holds, lexed, literal, or_soft, overlap, run_chars, scanned, word_of,
        };
        pub use crate::text::{Byte, End, Lexed, Literal, Scanned, Soft};
    }
}
