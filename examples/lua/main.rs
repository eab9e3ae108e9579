//! Checks Lua 5.4 files: `cargo run --example lua -- [--recover] [--tree] FILE…`

#[path = "../common/mod.rs"]
mod common;
mod grammar;

use std::process::ExitCode;
use std::thread;

use grammar::lua;

/// A debug build's frames are so large that the default would refuse some nesting that Lua allows.
const STACK: usize = 8 << 20;

fn main() -> std::io::Result<ExitCode> {
    let checker = thread::Builder::new().stack_size(2 * STACK).spawn(|| {
        common::Command::new("lua", |source: &[u8]| parser(source).parse_chunk().map(drop))
            .recover(|source| parser(source).recover_chunk().1)
            .tree(|source| parser(source).tree_chunk())
            .run()
    })?;
    Ok(checker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
}

fn parser(source: &[u8]) -> lua::Parser<'_> {
    lua::Parser::new(source).max_stack(STACK)
}
