//! Ways to state what a parse should give.

#![allow(dead_code, reason = "each test file uses some of these")]

use std::fmt::Debug;

/// The value, or the error's kind, span and expected tokens.
pub fn outcome<T: Debug>(result: Result<T, ll1::Error>) -> String {
    match result {
        Ok(value) => format!("{value:?}"),
        Err(error) => {
            format!("{:?} {:?} {}", error.kind(), error.span(), error.expected().join(" "))
                .trim_end()
                .to_owned()
        }
    }
}

/// Checks the [`outcome`] of each input.
#[track_caller]
pub fn check<'a, T: Debug>(
    parse: impl Fn(&'a str) -> Result<T, ll1::Error>,
    cases: &[(&'a str, &str)],
) {
    for &(input, expected) in cases {
        assert_eq!(outcome(parse(input)), expected, "on {input:?}");
    }
}

/// Runs `test` on a stack of the size that Rust gives a new thread.
pub fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

/// A tree on one line: `rule(token token)`, with no skipped text, and `!` before an error.
pub fn shape<K: Copy>(node: ll1::Node<'_, '_, K>) -> String {
    if node.is_token() {
        return format!("{}{}", if node.name() == "error" { "!" } else { "" }, node.text());
    }
    let children: Vec<String> =
        node.children().filter(|child| !child.is_skipped()).map(shape).collect();
    format!("{}({})", node.name(), children.join(" "))
}

/// Checks that every proper prefix of the valid `text` parses or is incomplete, and that it is not
/// incomplete with `junk` after it, which no valid text holds.
#[track_caller]
pub fn check_prefixes(text: &str, junk: &str, error: impl Fn(&str) -> Option<ll1::Error>) {
    assert_eq!(error(text), None);
    for (end, _) in text.char_indices() {
        let found = error(&text[..end]);
        assert!(found.as_ref().is_none_or(ll1::Error::is_incomplete), "{found:?} at {end}");
    }
    assert!(!error(&format!("{text}{junk}")).unwrap().is_incomplete());
}
