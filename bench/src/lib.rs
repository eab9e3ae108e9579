//! The contestants and their inputs, and the harness that times them.

pub mod chart;
#[cfg(feature = "languages")]
pub mod graphql;
pub mod harness;
pub mod json;
#[cfg(feature = "languages")]
pub mod lua;
mod random;
pub mod report;
