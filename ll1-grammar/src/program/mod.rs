//! What the runtime runs, as typed and owned data: a [`Program`] for its machine, and
//! [`Tables`](tables::Tables) for its lexer.
//!
//! The macro writes this data out as Rust, and the command hands it straight to the runtime. See
//! [`Mirror`] for both.

mod brackets;
mod compile;
mod instructions;
mod keywords;
pub mod kinds;
mod labels;
mod mirror;
pub mod tables;

pub use compile::{Compiled, Decision, Options, compile};
pub use instructions::*;
pub use mirror::Mirror;
