//! Standard output and error, and the ways in which a command ends.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Stdout, Write};
use std::process::ExitCode;

use anstream::AutoStream;
use anstyle::{AnsiColor, Style};
use clap::ColorChoice;

pub use ll1_grammar::words::listed_in_full as listed;

pub const BOLD: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dimmed();
pub const ALARM: Style = AnsiColor::Red.on_default().bold();

/// Why a command did not succeed.
#[derive(Debug)]
pub enum Failure {
    /// The grammar or input was rejected, for reasons already printed.
    Reported,
    /// The grammar or input was rejected, for this reason.
    Rejected(String),
    /// The call or file was unusable, for this reason.
    Unusable(String),
    /// Standard output could not be written.
    Output(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Failure::Output(error)
    }
}

pub type Outcome<T = ()> = Result<T, Failure>;

/// Where a command prints. Writing to it writes to standard output.
pub struct Console {
    out: BufWriter<Stdout>,
    /// Whether standard output takes colour.
    pub colour: bool,
    /// Whether standard error takes colour.
    pub error_colour: bool,
}

impl Console {
    pub fn new(choice: ColorChoice) -> Self {
        let wanted = |detected| match choice {
            ColorChoice::Auto => detected != anstream::ColorChoice::Never,
            _ => choice == ColorChoice::Always,
        };
        Console {
            out: BufWriter::new(io::stdout()),
            colour: wanted(AutoStream::choice(&io::stdout())),
            error_colour: wanted(AutoStream::choice(&io::stderr())),
        }
    }

    /// Prints a line on standard error, after all that has been printed so far.
    pub fn remark(&mut self, line: impl Display) {
        // A failed flush fails again at the end, and a failed remark has nowhere to be reported.
        let _ = self.out.flush();
        let _ = writeln!(io::stderr(), "{line}");
    }

    pub fn json(&mut self, value: &serde_json::Value) -> io::Result<()> {
        writeln!(self, "{value:#}")
    }

    pub fn error(&mut self, message: &str) {
        let style = if self.error_colour { ALARM } else { Style::new() };
        self.remark(format_args!("{style}error{style:#}: {message}"));
    }

    /// Says what went wrong, if anything, and gives the exit status.
    pub fn finish(mut self, outcome: Outcome) -> ExitCode {
        let (status, message) = match outcome.and(self.out.flush().map_err(Failure::Output)) {
            Ok(()) => return ExitCode::SUCCESS,
            // Whoever closed the pipe has read all that they wanted.
            Err(Failure::Output(error)) if error.kind() == ErrorKind::BrokenPipe => {
                return ExitCode::SUCCESS;
            }
            Err(Failure::Reported) => return ExitCode::FAILURE,
            Err(Failure::Rejected(message)) => (1, message),
            Err(Failure::Unusable(message)) => (2, message),
            Err(Failure::Output(error)) => (2, format!("cannot write the output: {error}")),
        };
        self.error(&message);
        ExitCode::from(status)
    }
}

impl Write for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// `1 rule` or `2 rules`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
