//! What the reader knows as it goes.

use std::collections::BTreeSet;

use super::Grammar;
use crate::code::Code;
use crate::diagnostic::Diagnostic;

/// What is known while a grammar is being read.
pub struct Reader<'c> {
    pub grammar: Grammar,
    pub errors: Vec<Diagnostic>,
    pub cfg: &'c mut dyn FnMut(&Code) -> bool,
    /// The rules after whose names brackets are arguments.
    pub with_params: BTreeSet<String>,
    /// The first syntax error in the rule being read.
    pub broken: Option<Diagnostic>,
}
