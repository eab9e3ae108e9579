//! Checks ll1 grammars: it builds the lexer's automaton, and words the errors and warnings.
//!
//! This crate serves `ll1::grammar!` and the `ll1` command, which pin its version. Its interface
//! may change in any release. It is apart from `ll1-grammar` so that it builds beside `ll1-codegen`,
//! and so that neither of those waits for `regex-syntax`.
//!
//! ```
//! let source = r#"grammar g; pub rule s = "a" "b" | "a" "c";"#.parse().unwrap();
//! let reading = ll1_grammar::syntax::read(source, &mut |_| true);
//! let verdict = ll1_check::check(&reading.grammar, reading.diagnostics);
//! assert!(verdict.diagnostics[0].message.starts_with("LL(1) conflict (FIRST/FIRST) in rule `s`"));
//! ```

pub mod automaton;
mod check;
pub mod report;

pub use check::check;
