//! What the reader knows as it goes, and what it asks about the world outside the macro call.

use proc_macro2::TokenStream;

use super::{Grammar, SharedId};
use crate::code::Code;
use crate::diagnostic::Diagnostic;
use crate::sorted::Set;

/// Answers the questions that a grammar's own text cannot.
pub trait Environment {
    /// Whether the predicate of a `#[cfg(…)]` holds.
    fn cfg(&mut self, predicate: &Code) -> bool;

    /// The `rules!` call that `include path;` names, as an id and the tokens between its brackets.
    /// The line stands in the shared rules `from`, or else in the text being read.
    ///
    /// # Errors
    ///
    /// Says why the call cannot be found.
    fn include(
        &mut self,
        from: Option<SharedId>,
        path: &Code,
    ) -> Result<(SharedId, TokenStream), String>;
}

/// An environment with no shared rules, in which a function decides `#[cfg]`.
pub struct OnlyCfg<'f>(pub &'f mut dyn FnMut(&Code) -> bool);

impl Environment for OnlyCfg<'_> {
    fn cfg(&mut self, predicate: &Code) -> bool {
        (self.0)(predicate)
    }

    fn include(
        &mut self,
        _: Option<SharedId>,
        _: &Code,
    ) -> Result<(SharedId, TokenStream), String> {
        Err("this grammar is read without its crate".to_owned())
    }
}

/// What is known while a grammar is being read.
pub struct Reader<'e> {
    pub grammar: Grammar,
    pub errors: Vec<Diagnostic>,
    pub environment: &'e mut dyn Environment,
    /// The Rust span of each place so far.
    pub places: Vec<proc_macro2::Span>,
    /// The rules that take arguments, so that brackets after their names are not a group.
    pub with_params: Set<String>,
    /// The first syntax error in the rule being read.
    pub broken: Option<Diagnostic>,
}

impl<'e> Reader<'e> {
    pub fn new(environment: &'e mut dyn Environment) -> Self {
        Reader {
            grammar: Grammar::default(),
            errors: Vec::new(),
            environment,
            places: Vec::new(),
            with_params: Set::new(),
            broken: None,
        }
    }
}
