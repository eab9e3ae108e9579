//! Reads and analyses ll1 grammars. It generates no code, and `ll1-check` words its conflicts.
//!
//! This crate serves `ll1::grammar!` and the `ll1` command, which pin its version. Its interface
//! may change in any release.
//!
//! Data moves one way: [`syntax`] → [`model`] → [`rewrite`] → [`analysis`] → [`plan`].
//! [`analyse`] runs the stages from the model to the analysis, [`lexer`] has the types of the automaton, and
//! [`program`] makes the data that the runtime runs.
//!
//! ```
//! let source = r#"grammar g; pub rule s = "a" "b" | "a" "c";"#.parse().unwrap();
//! let reading = ll1_grammar::syntax::read(source, &mut |_| true);
//! let checked = ll1_grammar::analyse(&reading.grammar, &mut Vec::new());
//! assert_eq!(checked.decisions.conflicts[0].kind.name(), "FIRST/FIRST");
//! ```
//!
//! No stage stops at an error. Each gives the next something usable, so that all errors come at once.

pub mod analysis;
pub mod bits;
mod check;
pub mod code;
pub mod diagnostic;
pub mod graph;
pub mod iter;
pub mod lexer;
pub mod limits;
pub mod model;
pub mod plan;
pub mod program;
pub mod rewrite;
pub mod sorted;
pub mod spelling;
pub mod syntax;
pub mod tokens;
pub mod views;
pub mod words;

pub use check::{Checked, Verdict, analyse};
