//! The macro as a guest in a strict crate that knows it by another name.
//!
//! A package for each edition builds these files. Clippy's part is tested by running it.

#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, missing_debug_implementations, rust_2018_idioms)]
#![deny(trivial_casts, trivial_numeric_casts, unreachable_pub, unused_lifetimes)]
#![deny(unused_qualifications, unused_results)]
#![deny(clippy::all, clippy::pedantic, clippy::nursery)]

extern crate alloc;

pub mod features;
pub mod linted;
pub mod names;
pub mod places;
