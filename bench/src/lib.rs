//! The contestants and their inputs, and the harness that times them.

pub mod chart;
pub mod failing;
#[cfg(feature = "languages")]
pub mod graphql;
pub mod harness;
pub mod json;
#[cfg(feature = "languages")]
pub mod lua;
#[cfg(any(feature = "languages", feature = "python"))]
pub mod python;
mod random;
pub mod report;
mod swar;
#[cfg(feature = "toml")]
pub mod toml;
pub mod words;
