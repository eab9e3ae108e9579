//! The `ll1` command. This library serves the binary, its tests and the fuzzer, and may change in
//! any release.
//!
//! [`source`] turns a file of any notation into the syntax that the macro reads, so every subcommand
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
mod help;
mod parse;
mod print;
mod rewrite;
mod sets;
pub mod source;
mod symbols;
mod table;
mod view;
mod why;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::{Arguments, Command};
use console::Console;

/// Bytes of stack. Printing a user's Rust recurses as deeply as its expressions nest.
const STACK: usize = 256 << 20;

/// Runs the command on this process's arguments.
pub fn main() -> ExitCode {
    match std::thread::Builder::new().stack_size(STACK).spawn(run) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => run(),
    }
}

fn run() -> ExitCode {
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
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "ll1", &mut script);
            console.write_all(&script).map_err(Into::into)
        }
    };
    console.finish(outcome)
}
