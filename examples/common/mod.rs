//! The command line that the examples share: `[--recover] [--tree] FILE…`.
//!
//! Each file gets a line, `FILE: ok` or `FILE: N error(s)`, and its errors are rendered to stderr.
//! The exit status is 0 if all files are fine, 1 if any is not, and 2 for a wrong call.
//!
//! ```ignore
//! fn main() -> ExitCode {
//!     common::Command::new("json", |text: &str| json::parse_document(text).map(drop))
//!         .recover(|text| json::Parser::new(text).recover_document().1)
//!         .tree(|text| json::Parser::new(text).tree_document())
//!         .run()
//! }
//! ```

mod encoding;

use std::ffi::OsString;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use encoding::Input;
use ll1::{Error, Tree};

const FINE: u8 = 0;
const REJECTED: u8 = 1;
const UNUSABLE: u8 = 2;

/// Parses an input, perhaps prints something, and gives the errors in the input.
type Action<S> = Box<dyn Fn(&S, &mut dyn Write) -> io::Result<Vec<Error>>>;

type BuildTree<K, S> = fn(&S) -> (Tree<'_, K, S>, Vec<Error>);

/// A program that checks files. `S` is `str`, or `[u8]` if a file need not be UTF-8.
pub struct Command<S: ?Sized> {
    name: &'static str,
    parse: Action<S>,
    recover: Option<Action<S>>,
    tree: Option<Action<S>>,
    /// An option of the example's own, and what it does.
    extra: Option<(&'static str, Action<S>)>,
    /// Whether a file in UTF-16 is converted, and not refused.
    takes_utf16: bool,
}

impl<S: Input + ?Sized + 'static> Command<S> {
    /// A command that checks each file with `parse`.
    pub fn new(name: &'static str, parse: fn(&S) -> Result<(), Error>) -> Self {
        let parse: Action<S> = Box::new(move |input, _| Ok(Vec::from_iter(parse(input).err())));
        Self { name, parse, recover: None, tree: None, extra: None, takes_utf16: true }
    }

    /// Offers `--recover`, which reports all the errors that `recover` finds.
    #[allow(dead_code, reason = "not every example recovers")]
    pub fn recover(mut self, recover: fn(&S) -> Vec<Error>) -> Self {
        self.recover = Some(Box::new(move |input, _| Ok(recover(input))));
        self
    }

    /// Offers `--tree`, which prints the outline of each file before its verdict.
    #[allow(dead_code, reason = "not every example has a tree")]
    pub fn tree<K: 'static>(mut self, tree: BuildTree<K, S>) -> Self {
        self.tree = Some(Box::new(move |input, out| {
            let (tree, errors) = tree(input);
            let bytes = input.as_ref();
            debug_assert!(
                tree.tokens().flat_map(|token| &bytes[token.span()]).eq(bytes),
                "a tree is lossless"
            );
            write!(out, "{tree}").map(|()| errors)
        }));
        self
    }

    /// Offers one more option, with which `action` prints something before each file's verdict.
    #[allow(dead_code, reason = "most examples have no option of their own")]
    pub fn option(
        self,
        name: &'static str,
        action: impl Fn(&S, &mut dyn Write) -> io::Result<Vec<Error>> + 'static,
    ) -> Self {
        Self { extra: Some((name, Box::new(action))), ..self }
    }

    /// Refuses UTF-16, for a format that must be UTF-8.
    #[allow(dead_code, reason = "most formats allow both")]
    pub fn utf8_only(self) -> Self {
        Self { takes_utf16: false, ..self }
    }

    /// Runs on the arguments of the process.
    pub fn run(&self) -> ExitCode {
        let mut out = BufWriter::new(Pipe(io::stdout().lock()));
        let mut err = Pipe(io::stderr().lock());
        let status = self.execute(env::args_os().skip(1), &mut out, &mut err);
        ExitCode::from(status.unwrap_or_else(|cause| {
            let _ = writeln!(err, "error: cannot write the output: {cause}");
            UNUSABLE
        }))
    }

    /// Runs on `arguments` and gives the exit status.
    pub fn execute(
        &self,
        mut arguments: impl Iterator<Item = OsString>,
        out: &mut dyn Write,
        err: &mut dyn Write,
    ) -> io::Result<u8> {
        let (mut recover, mut tree, mut extra, mut paths) = (None, None, None, Vec::new());
        while let Some(argument) = arguments.next() {
            match &*argument.to_string_lossy() {
                "--recover" if self.recover.is_some() => recover = self.recover.as_ref(),
                "--tree" if self.tree.is_some() => tree = self.tree.as_ref(),
                option if self.extra.as_ref().is_some_and(|extra| extra.0 == option) => {
                    extra = self.extra.as_ref().map(|extra| &extra.1);
                }
                "-h" | "--help" => return self.usage(out).map(|()| FINE),
                "--" => paths.extend(arguments.by_ref().map(PathBuf::from)),
                option if option.starts_with('-') => {
                    writeln!(err, "error: unknown option `{}`", option.escape_debug())?;
                    return self.usage(err).map(|()| UNUSABLE);
                }
                _ => paths.push(argument.into()),
            }
        }
        if paths.is_empty() {
            writeln!(err, "error: no file given")?;
            return self.usage(err).map(|()| UNUSABLE);
        }

        let action = extra.or(tree).or(recover).unwrap_or(&self.parse);
        let mut status = FINE;
        for path in paths {
            match check(&path, self.takes_utf16, action, out, err)? {
                0 => writeln!(out, "{}: ok", path.display())?,
                count => {
                    writeln!(out, "{}: {count} error(s)", path.display())?;
                    status = REJECTED;
                }
            }
            out.flush()?;
        }
        Ok(status)
    }

    fn usage(&self, out: &mut dyn Write) -> io::Result<()> {
        let recover = if self.recover.is_some() { " [--recover]" } else { "" };
        let tree = if self.tree.is_some() { " [--tree]" } else { "" };
        let extra = self.extra.as_ref().map(|extra| format!(" [{}]", extra.0)).unwrap_or_default();
        writeln!(out, "usage: {}{recover}{tree}{extra} FILE...", self.name)?;
        out.flush()
    }
}

/// Runs `action` on one file, shows its errors and counts them.
fn check<S: Input + ?Sized>(
    path: &Path,
    takes_utf16: bool,
    action: &Action<S>,
    out: &mut dyn Write,
    err: &mut dyn Write,
) -> io::Result<usize> {
    let bytes = fs::read(path).map_err(|cause| cause.to_string());
    let bytes = bytes.and_then(|bytes| encoding::decode(bytes, takes_utf16));
    let input = match bytes.as_deref().map_err(String::clone).and_then(S::from_bytes) {
        Ok(input) => input,
        Err(cause) => {
            writeln!(err, "error: cannot read {}: {cause}", path.display())?;
            return Ok(1);
        }
    };
    let errors = action(input, out)?;
    out.flush()?;
    for error in &errors {
        writeln!(err, "{}\n", error.render(input, path.display()))?;
    }
    Ok(errors.len())
}

/// Drops output once its reader has gone, so that the exit status still covers every file.
struct Pipe<W>(W);

impl<W: Write> Write for Pipe<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).or_else(|cause| forgive_closed_pipe(cause).map(|()| bytes.len()))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().or_else(forgive_closed_pipe)
    }
}

fn forgive_closed_pipe(cause: io::Error) -> io::Result<()> {
    if cause.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(cause) }
}
