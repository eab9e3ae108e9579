//! An inline LL(1) parser generator.

#![no_std]

pub use ll1_runtime::{Error, ErrorKind, LineIndex, Node, Tree};

/// Declares a grammar, checks that it is deterministic, and generates its parser.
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
}
