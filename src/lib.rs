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
//! Start with the [tutorial](manual::tutorial). The rest of the [manual] is for looking things up.
//!
//! The feature `miette` makes [`Error`] a `miette::Diagnostic`. Without it the crate is `no_std`.

#![no_std]

pub use ll1_runtime::{BlockError, Error, ErrorKind, LineIndex, Node, Tree};

/// Declares a grammar, checks that it is deterministic, and generates its parser.
///
#[cfg_attr(any(doctest, not(doc)), doc = include_str!("../docs/grammar.md"))]
#[cfg_attr(all(doc, not(doctest)), doc = ll1_derive::manual_page!(grammar))]
#[macro_export]
macro_rules! grammar {
    ($($grammar:tt)*) => {
        $crate::__private::grammar! { $crate [] $($grammar)* }
    };
}

/// Declares tokens and rules that the grammars of this crate can `include`.
///
/// ```
/// ll1::rules! {
///     pub(crate) rules numbers;
///     skip r"\s+";
///     token NUM = r"[0-9]+";
///     rule number -> u32 = digits:NUM { digits.parse()? };
/// }
///
/// ll1::grammar! {
///     grammar sums;
///     include numbers;
///     pub rule sum -> u32 = all:number ++ "+" { all.iter().sum() };
/// }
///
/// assert_eq!(sums::parse_sum("1 + 2"), Ok(3));
/// ```
///
/// [Sharing rules](manual::sharing) has the details.
#[macro_export]
macro_rules! rules {
    ($($rules:tt)*) => {
        $crate::__private::rules! { $crate [] $($rules)* }
    };
}

/// What only generated code uses. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use ll1_derive::{grammar, rules};
    pub use ll1_runtime::private::*;
}

/// The manual. The grammar reference is on the page of [`grammar!`].
#[cfg(any(doc, doctest))]
pub mod manual {
    /// Declares a module for each page in `docs`. Its Rust listings run as tests.
    macro_rules! pages {
        ($($name:ident)*) => {$(
            #[cfg_attr(doctest, doc = include_str!(concat!("../docs/", stringify!($name), ".md")))]
            #[cfg_attr(not(doctest), doc = ll1_derive::manual_page!($name))]
            pub mod $name {}
        )*};
    }

    pages! {
        tutorial
        tokens
        conflicts
        sharing
        editor
        calling
        messages
        recovery
        views
        recipes
        streaming
        command
        notations
        performance
        architecture
    }

    #[cfg(doctest)]
    #[doc = include_str!("../README.md")]
    mod readme {}
}
