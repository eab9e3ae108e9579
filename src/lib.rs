//! A parser generator in a macro: inline, proved deterministic, and as fast as hand-written code.
//!
//! [`grammar!`] checks a grammar at compile time and expands to a module with a function for each
//! `pub` rule. A parse gives the rule's value or an [`Error`]; with `#[tree]` it can give a lossless
//! [`Tree`] instead.
//!
//! ```
//! ll1::grammar! {
//!     grammar list;
//!     skip r"\s+";
//!     token NUM = r"[0-9]+";
//!     pub rule numbers -> Vec<u32> = "[" (digits:NUM { digits.parse()? }) ** "," "]";
//! }
//!
//! assert_eq!(list::parse_numbers("[1, 2]"), Ok(vec![1, 2]));
//! assert_eq!(list::parse_numbers("[1 2]").unwrap_err().expected(), ["`,`", "`]`"]);
//! ```
//!
//! A grammar that compiles is deterministic. Its parser takes time linear in the input, and with the
//! default limits no input overflows a stack of 2 MiB.
//!
//! The feature `miette` makes [`Error`] a `miette::Diagnostic`. Without it the crate is `no_std`.

#![no_std]

pub use ll1_runtime::{BlockError, Error, ErrorKind, LineIndex, Node, Tree};

/// Declares a grammar, checks that it is deterministic, and generates its parser.
///
/// The pages that this one links to are in the package's `docs` folder.
///
#[doc = include_str!("../docs/grammar.md")]
#[macro_export]
macro_rules! grammar {
    ($($grammar:tt)*) => {
        $crate::__private::grammar! { $crate [] $($grammar)* }
    };
}

/// What only generated code uses. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use ll1_derive::grammar;
    pub use ll1_runtime::private::*;
}

/// Runs the manual's examples as tests.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../docs/conflicts.md")]
    mod conflicts {}
    #[doc = include_str!("../docs/calling.md")]
    mod calling {}
    #[doc = include_str!("../docs/recovery.md")]
    mod recovery {}
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[doc = include_str!("../docs/recipes.md")]
    mod recipes {}
    #[doc = include_str!("../docs/tutorial.md")]
    mod tutorial {}
}
