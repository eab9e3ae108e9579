//! Writes a grammar as text, in any notation.

pub mod call;
mod names;
pub mod text;
