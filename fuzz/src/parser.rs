//! What must hold for any input to a generated parser.

use std::fmt::Debug;

use ll1::{Error, ErrorKind};

use crate::tree::Shape;

/// The limits of one parse.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// For `max_depth`.
    pub depth: usize,
    /// For `max_errors`.
    pub errors: usize,
}

/// What the three modes of a parser made of one input.
#[derive(Debug, PartialEq)]
pub struct Outcome<T> {
    /// From `parse_x`.
    pub plain: Result<T, Error>,
    /// From `recover_x`.
    pub recovered: (Option<T>, Vec<Error>),
    /// From `tree_x`: what `check_tree` gives, and the errors.
    pub tree: (Shape, Vec<Error>),
}

/// Checks the parser of the grammar `$module` on `$input`, by way of its three entry methods.
#[macro_export]
macro_rules! check_parser {
    ($module:ident, $input:expr, $parse:ident, $recover:ident, $tree:ident) => {
        $crate::check($input.as_ref(), |limits| {
            // The modes' frames differ in size, so only `max_depth` stops them all at one place.
            let parser = || {
                $module::Parser::new($input)
                    .max_stack(usize::MAX)
                    .max_depth(limits.depth)
                    .max_errors(limits.errors)
            };
            let (tree, errors) = parser().$tree();
            $crate::Outcome {
                plain: parser().$parse(),
                recovered: parser().$recover(),
                tree: ($crate::check_tree(&tree, $input), errors),
            }
        })
    };
}

/// Calls `parse` under the default limits and under tight ones, and compares all that comes back.
pub fn check<T: Debug + PartialEq>(input: &[u8], parse: impl Fn(Limits) -> Outcome<T>) {
    let limits = Limits { depth: 256, errors: 100 };
    let outcome = parse(limits);
    outcome.check(input, limits);
    outcome.errors().for_each(|error| check_rendering(error, input));
    assert_eq!(outcome, parse(limits), "a second run differs");

    // They come from the length, so that any sample file serves as a seed.
    let tight = Limits { depth: input.len() % 7, errors: input.len() % 5 };
    let limited = parse(tight);
    limited.check(input, tight);
    if !limited.plain.as_ref().is_err_and(is_limit) {
        assert_eq!(limited.plain, outcome.plain, "{tight:?} changed the result");
    }
    for (some, all) in limited.error_lists().into_iter().zip(outcome.error_lists()) {
        // A limit only cuts the list short.
        let found = some.iter().take_while(|error| !is_limit(error)).count();
        let places = some[..found].iter().map(Error::span);
        assert!(places.eq(all.iter().take(found).map(Error::span)), "{some:?} against {all:?}");
        assert!(found < some.len() || found == all.len(), "{tight:?} lost some of {all:?}");
    }
}

impl<T: Debug + PartialEq> Outcome<T> {
    fn check(&self, input: &[u8], limits: Limits) {
        let (value, errors) = &self.recovered;
        let (shape, tree_errors) = &self.tree;
        match &self.plain {
            Ok(plain) => {
                assert_eq!((value.as_ref(), &errors[..]), (Some(plain), &[][..]), "{limits:?}");
                assert_eq!(tree_errors[..], [], "{limits:?}");
                assert!(shape.iter().all(|(name, _)| *name != "error"), "{shape:?}");
            }
            // A tree parser runs no blocks, so it may see nothing wrong.
            Err(error) if error.kind() == ErrorKind::Action => {
                let is_there = |other: &Error| other == error || is_limit(other);
                assert!(errors.iter().any(is_there), "{error:?} is not in {errors:?}");
            }
            Err(error) => {
                for errors in self.error_lists() {
                    let first = errors.iter().find(|other| other.kind() != ErrorKind::Action);
                    let first = first.expect("recovery missed the error");
                    if first.kind() != ErrorKind::TooManyErrors {
                        assert_eq!(first.span(), error.span(), "{limits:?}: {first}; {error}");
                        assert_eq!(is_limit(first), is_limit(error), "{first}; {error}");
                    }
                }
            }
        }
        for errors in self.error_lists() {
            let counted = errors.iter().take_while(|error| !is_limit(error)).count();
            assert!(counted <= limits.errors.max(1), "{limits:?} let {errors:?} through");
            assert!(errors.len() <= counted + 1, "recovery went on past a limit: {errors:?}");
        }
        self.errors().for_each(|error| check_places(error, input));
    }

    fn error_lists(&self) -> [&[Error]; 2] {
        [&self.recovered.1, &self.tree.1]
    }

    fn errors(&self) -> impl Iterator<Item = &Error> {
        self.plain.as_ref().err().into_iter().chain(self.error_lists().into_iter().flatten())
    }
}

fn is_limit(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::TooDeep | ErrorKind::TooManyErrors)
}

fn check_places(error: &Error, input: &[u8]) {
    for span in [error.span()].into_iter().chain(error.related().map(|(span, _)| span)) {
        assert!(input.get(span).is_some(), "{error:?} lies outside the input");
    }
    if error.kind() == ErrorKind::UnexpectedEnd {
        assert_eq!(error.span(), input.len()..input.len());
    }
    if matches!(error.kind(), ErrorKind::UnexpectedEnd | ErrorKind::UnexpectedToken) {
        assert!(!error.expected().is_empty(), "{error:?} expects nothing");
    }
}

fn check_rendering(error: &Error, input: &[u8]) {
    let (line, column) = error.line_column().expect("text has lines");
    let before = &input[..error.span().start];
    let pairs = input.windows(2).take(before.len()).filter(|pair| pair == b"\r\n").count();
    let ends = before.iter().filter(|byte| matches!(byte, b'\r' | b'\n')).count();
    assert_eq!(line, 1 + ends - pairs, "{error:?}");

    let excerpt = error.render(input, "input");
    assert!(excerpt.contains(&format!("input:{line}:{column}\n")), "{excerpt}");
    assert!(excerpt.contains('^'), "{excerpt}");
    assert!(!excerpt.contains(|c: char| c.is_control() && c != '\n'), "{excerpt:?}");
    assert!(!error.to_string().contains(char::is_control), "{error:?}");
}
