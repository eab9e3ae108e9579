//! Puts lists into sentences.

use crate::iter::IteratorExt;

/// The most parts that are named in one list.
const LISTED: usize = 8;

/// `a`, `a and b`, or `a, b and c`, with `conjunction` for the "and". A long list ends in `5 more`.
pub fn listed(parts: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    let mut parts: Vec<String> = parts.into_iter().collect_vec();
    if parts.len() > LISTED {
        let more = parts.split_off(LISTED - 1).len();
        parts.push(format!("{more} more"));
    }
    listed_in_full(&parts, conjunction)
}

/// The same, however many parts there are.
pub fn listed_in_full(parts: &[String], conjunction: &str) -> String {
    match parts {
        [others @ .., last] if !others.is_empty() => {
            format!("{} {conjunction} {last}", others.join(", "))
        }
        _ => parts.concat(),
    }
}
