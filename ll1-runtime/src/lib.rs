//! What parsers made by `ll1::grammar!` run on.
//!
//! Depend on the crate `ll1`, which re-exports the stable part. Everything in `private` is for
//! generated code alone and may change in any release.

#![no_std]

extern crate alloc;

mod feed;

/// What only generated code calls.
#[doc(hidden)]
pub mod private {
    pub use crate::feed::{BoxError, END, Fault, Feed, INVALID, Lexeme, NOTHING, Terminal};
}
