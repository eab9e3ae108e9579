//! The invariants that the targets assert.

mod parser;
mod tree;
#[cfg(feature = "readers")]
mod verdict;

pub use parser::{Limits, Outcome, check};
pub use tree::check_tree;
#[cfg(feature = "readers")]
pub use verdict::check_verdict;
