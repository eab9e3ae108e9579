//! Checks Lua 5.4 files: `cargo run --example lua -- [--recover] [--tree] FILE…`

#[path = "../common/mod.rs"]
mod common;
mod grammar;

use std::process::ExitCode;

use grammar::lua;

fn main() -> ExitCode {
    common::Command::new("lua", |source: &[u8]| lua::parse_chunk(source).map(drop))
        .recover(|source| lua::Parser::new(source).recover_chunk().1)
        .tree(|source| lua::Parser::new(source).tree_chunk())
        .run()
}
