//! An inline LL(1) parser generator.

#![no_std]

pub use ll1_runtime::{Error, ErrorKind, LineIndex, Node, Tree};
