//! Checks ll1 grammars, and puts what the analysis found into words.
//!
//! This crate serves `ll1::grammar!` and the `ll1` command, which pin its version. Its interface
//! may change in any release. It is apart from `ll1-grammar` so that it builds beside `ll1-codegen`.
//!
//! ```
//! let source = r#"grammar g; pub rule s = "a" "b" | "a" "c";"#.parse().unwrap();
//! let reading = ll1_grammar::syntax::read(source, &mut |_| true);
//! let verdict = ll1_report::check(&reading.grammar, reading.diagnostics);
//! assert!(verdict.diagnostics[0].message.starts_with("LL(1) conflict (FIRST/FIRST) in rule `s`"));
//! ```

mod advice;
mod check;
mod clash;
mod conflicts;
mod fix;
mod lexing;
mod lost;
mod paths;
mod source;
mod unmatchable;
mod usage;
mod wording;

pub use check::check;
pub use conflicts::{Example, Explanation, Fix, explain, explain_with};
pub use unmatchable::unmatchable;
