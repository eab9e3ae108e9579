//! The `ll1` command. This library serves the binary, its tests and the fuzzer, and may change in
//! any release.
//!
//! [`source`] turns either kind of file into the syntax that the macro reads, so every subcommand
//! works on the macro's own analysis. Each subcommand is one module.

#![doc(hidden)]

mod args;
mod check;
mod columns;
mod console;
mod doc;
mod encoding;
mod excerpt;
mod expand;
mod generate;
mod parse;
mod rewrite;
mod sets;
pub mod source;
mod table;
mod view;
mod why;

use std::process::ExitCode;

use clap::Parser;

use args::{Arguments, Command};
use console::Console;

/// Runs the command on this process's arguments.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let mut console = Console::new(arguments.color);
    let outcome = match &arguments.command {
        Command::Check(call) => check::run(call, &mut console),
        Command::Sets(call) => sets::run(call, &mut console),
        Command::Table(call) => table::run(call, &mut console),
        Command::Rewrite(call) => rewrite::run(call, &mut console),
        Command::Parse(call) => parse::run(call, &mut console),
        Command::Generate(call) => generate::run(call, &mut console),
        Command::Expand(call) => expand::run(call, &mut console),
        Command::Doc(call) => doc::run(call, &mut console),
    };
    console.finish(outcome)
}
