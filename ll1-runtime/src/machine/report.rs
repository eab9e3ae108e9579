//! Words the machine's errors.

use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use super::state::{State, Taking};
use super::{Host, Machine, Sort};
use crate::error::{Error, ErrorKind, excerpt, one_of};
use crate::feed::{END, Fault, NOTHING};

/// A token that cannot come where it is.
pub struct Finding {
    /// The token's place.
    place: usize,
    expected: Vec<u16>,
}

/// What a repair took the input to mean.
pub enum Reading<'a> {
    /// One of these tokens is missing.
    Missing(&'a [u16]),
    /// The token is one too many.
    Extra,
    /// The token stands for one of these.
    Instead(&'a [u16]),
    /// Nothing in particular.
    Unknown,
}

impl Machine {
    /// Gives up because the machine cannot follow generated code, which no input should bring about.
    #[track_caller]
    pub fn lose_step(&mut self, host: &mut dyn Host) {
        super::out_of_step();
        self.reject(host);
    }

    /// Reports that the lookahead cannot come here, and gives up.
    pub fn reject(&mut self, host: &mut dyn Host) {
        let finding = self.finding(host);
        let error = self.describe(host, finding, Reading::Unknown);
        self.report(error);
        self.halted = true;
    }

    /// Reports nesting past the limit on depth, or else on the `stack`, and gives up.
    pub fn too_deep(&mut self, host: &mut dyn Host, stack: bool) {
        // An alternative with no rival is entered unseen. If it cannot begin here, that comes first.
        let token = self.look(host);
        if self.pretended().is_none()
            && self.history.is_in_step()
            && !self.takes_at(self.state.pc, token, Taking::Anyhow)
        {
            let finding = self.finding(host);
            let error = self.describe(host, finding, Reading::Unknown);
            self.report(error);
        }
        let message = if stack {
            format!("nesting needs more than {} bytes of stack", self.limits.stack)
        } else {
            self.depth_message()
        };
        let span = self.queue.get(host, 0).span.clone();
        self.report(Error::new(ErrorKind::TooDeep, span, message));
        self.halted = true;
    }

    /// Reports a failed block or an error production, unless a repair may be what it objects to.
    pub fn refuse(&mut self, error: Error) {
        if !self.history.touches(&error.span()) {
            self.report(error);
        }
    }

    /// Adds an error, or gives up if there are too many.
    pub(super) fn report(&mut self, error: Error) {
        if self.halted {
            return;
        }
        let limit = self.limits.errors.max(1);
        self.halted = self.errors.len() == limit;
        self.errors.push(if self.halted {
            Error::new(
                ErrorKind::TooManyErrors,
                error.span(),
                format!("too many errors: stopped after {limit}"),
            )
        } else {
            error
        });
    }

    /// The present error.
    pub(super) fn finding(&mut self, host: &mut dyn Host) -> Finding {
        // Generated code can stop at a decision on several tokens that the machine has yet to reach.
        let token = self.look(host);
        if self.trial().peeks(self.state.fork(), token) {
            self.foresee(host);
        }
        self.foreseen.take().unwrap_or_else(|| self.find(host, 0, &[self.state.fork()]))
    }

    /// The error of the token this far after the lookahead, which meets the parser in `states`.
    pub(super) fn find(
        &mut self,
        host: &mut dyn Host,
        distance: usize,
        states: &[State],
    ) -> Finding {
        let mut expected = self.trial().expected(states);
        let lexeme = self.queue.get(host, distance);
        // A `#[when]` condition may have turned down a token that trials let pass.
        expected.retain(|&token| token != lexeme.token);
        Finding { place: lexeme.place, expected }
    }

    pub(super) fn describe(
        &mut self,
        host: &mut dyn Host,
        finding: Finding,
        reading: Reading<'_>,
    ) -> Error {
        let distance = (0..super::MAX_LOOKAHEAD)
            .find(|&distance| self.queue.get(host, distance).place >= finding.place);
        let lexeme = self.queue.get(host, distance.unwrap_or(0));
        let (token, span) = (lexeme.token, lexeme.span.clone());
        let fault =
            lexeme.fault.as_mut().map(|fault| core::mem::replace(&mut **fault, Fault::Unknown));
        let found = match host.source().and_then(|source| source.get(span.clone())) {
            Some(text) if token != END => excerpt(text),
            _ => self.program.name(token).to_owned(),
        };
        let expected = self.names(&finding.expected);
        let reading = if distance == Some(0) { reading } else { Reading::Unknown };
        let mismatch = match expected.len() {
            0 => format!("unexpected {found}"),
            _ => format!("expected {}, found {found}", one_of(&expected)),
        };
        let error = match fault {
            Some(Fault::Unknown) if host.source().is_none() => {
                Error::new(ErrorKind::UnexpectedToken, span, mismatch)
            }
            Some(fault) => self.describe_fault(host, fault, span, &found, mismatch),
            None => {
                let message = match reading {
                    Reading::Missing(tokens) => {
                        format!("missing {} before {found}", self.some_of(tokens))
                    }
                    Reading::Extra => format!("unexpected {found}, assumed to be one too many"),
                    Reading::Instead(tokens) => {
                        format!("unexpected {found}, assumed to mean {}", self.some_of(tokens))
                    }
                    Reading::Unknown => mismatch,
                };
                let kind = if token == END {
                    ErrorKind::UnexpectedEnd
                } else {
                    ErrorKind::UnexpectedToken
                };
                let error = Error::new(kind, span, message);
                match self.unclosed(token, &finding.expected, &reading) {
                    Some((opener, closer)) => {
                        error.with_related(opener, format!("this is not closed by {closer}"))
                    }
                    None => error,
                }
            }
        };
        error.with_expected(expected)
    }

    fn describe_fault(
        &self,
        host: &dyn Host,
        fault: Fault,
        span: Range<usize>,
        found: &str,
        mismatch: String,
    ) -> Error {
        let invalid = |message| Error::new(ErrorKind::InvalidToken, span.clone(), message);
        let source = host.source().unwrap_or_default();
        match fault {
            Fault::Malformed { token, stopped }
                if !matches!(self.program.sort(token), Sort::Literal | Sort::Closer) =>
            {
                let name = self.program.name(token);
                let rest = source.get(stopped..).unwrap_or_default();
                let Some(chunk) = rest[..rest.len().min(4)].utf8_chunks().next() else {
                    return invalid(format!(
                        "{found} begins {name}, but the input ends before that is closed"
                    ));
                };
                let length = chunk.valid().chars().next().map_or(1, char::len_utf8);
                invalid(format!("{found} begins {name}, but is not closed or is malformed"))
                    .with_related(
                        stopped..stopped + length,
                        format!("{} cannot come here", excerpt(&rest[..length])),
                    )
            }
            Fault::Unknown | Fault::Malformed { .. } => invalid(mismatch),
            Fault::Refused { cause, .. } => invalid(cause.get().to_string()).with_source(cause),
            Fault::NothingToPop => invalid(format!("{found} closes nothing")),
            Fault::UnclosedMode { opener } => {
                let text = excerpt(source.get(opener.clone()).unwrap_or_default());
                Error::new(ErrorKind::InvalidToken, opener, format!("{text} is never closed"))
            }
            Fault::MixedIndentation => {
                invalid("this line mixes tabs and spaces differently from those above".into())
            }
            Fault::UnknownIndentation => {
                invalid("this line's indentation matches no outer level".into())
            }
            Fault::TooDeep => Error::new(ErrorKind::TooDeep, span, self.depth_message()),
        }
    }

    fn depth_message(&self) -> String {
        format!("nesting is deeper than the limit of {} levels", self.limits.depth)
    }

    /// The innermost bracket's opener and closer, if it looks as if that was left open.
    fn unclosed(
        &self,
        found: u16,
        expected: &[u16],
        reading: &Reading<'_>,
    ) -> Option<(Range<usize>, &'static str)> {
        let (opener, closer) = self.brackets.iter().rfind(|(_, closer)| *closer != NOTHING)?;
        let is_open = match reading {
            Reading::Missing(tokens) | Reading::Instead(tokens) => tokens.contains(closer),
            Reading::Extra => false,
            Reading::Unknown => {
                self.program.sort(found) == Sort::Closer && expected.contains(closer)
            }
        };
        (opener.end <= self.queue.last_end && (is_open || found == END))
            .then(|| (opener.clone(), self.program.name(*closer)))
    }

    /// A few of the tokens that a repair could have assumed. Those that are not literals say most.
    fn some_of(&self, tokens: &[u16]) -> String {
        const SHOWN: usize = 3;
        let mut names = self.names(tokens);
        if names.len() > SHOWN + 1 {
            names.sort_by_key(|name| name.starts_with('`'));
            names.truncate(SHOWN);
            names.push("the like");
        }
        one_of(&names)
    }

    /// The names of `tokens` in order: literals, then the others, then the end of input.
    fn names(&self, tokens: &[u16]) -> Vec<&'static str> {
        let mut names: Vec<&str> = tokens.iter().map(|&token| self.program.name(token)).collect();
        names.sort_unstable_by_key(|&name| {
            (name == self.program.name(END), !name.starts_with('`'), name.trim_matches('`'), name)
        });
        names.dedup();
        names
    }
}
