//! A calculator: `cargo run --example calc -- '2 * (3 + 4)'`
//!
//! It works out each argument, or with none, each line of its input.

mod grammar;

use std::io::{self, Write};
use std::process::ExitCode;

use grammar::calc;

fn main() -> io::Result<ExitCode> {
    let arguments =
        std::env::args_os().skip(1).map(|argument| Ok(argument.to_string_lossy().into_owned()));
    let lines: Box<dyn Iterator<Item = io::Result<String>>> =
        if arguments.len() > 0 { Box::new(arguments) } else { Box::new(io::stdin().lines()) };
    let mut status = ExitCode::SUCCESS;
    for line in lines {
        let line = line?;
        match calc::parse_expr(&line) {
            Ok(value) => writeln!(io::stdout(), "{value}")?,
            Err(error) => {
                writeln!(io::stderr(), "{}", error.render(&line, "input"))?;
                status = ExitCode::FAILURE;
            }
        }
    }
    Ok(status)
}
