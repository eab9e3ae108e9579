//! Checks Python 3.11 files: `cargo run --example python -- [--recover] [--tree] [--outline] FILE…`
//!
//! `--outline` lists the classes and functions of each file, with their lines.

#[path = "../common/mod.rs"]
mod common;
mod grammar;
mod outline;

use std::process::ExitCode;
use std::thread;

use grammar::python;

/// A debug build's frames are so large that the default would refuse some nesting that Python allows.
const STACK: usize = 16 << 20;

fn main() -> std::io::Result<ExitCode> {
    let checker = thread::Builder::new().stack_size(2 * STACK).spawn(|| {
        common::Command::new("python", |source: &str| parser(source).parse_file())
            .recover(|source| parser(source).recover_file().1)
            .tree(|source| parser(source).tree_file())
            .option("--outline", |source, out| {
                let (tree, errors) = parser(source).tree_file();
                debug_assert!(tree.tokens().map(ll1::Node::text).collect::<String>() == source);
                outline::write(&tree, out).map(|()| errors)
            })
            .run()
    })?;
    Ok(checker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
}

fn parser(source: &str) -> python::Parser<'_> {
    python::Parser::new(source).max_stack(STACK)
}
