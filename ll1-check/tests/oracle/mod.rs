//! An independent judge of grammars, for the tests of any crate: include this file with `#[path]`.
//!
//! [`earley`] and [`random`] need nothing but `std`. [`written`] needs only the reader of
//! `ll1_grammar`, and shares nothing with its analysis.

#![allow(dead_code)]

pub mod earley;
pub mod random;
pub mod written;
