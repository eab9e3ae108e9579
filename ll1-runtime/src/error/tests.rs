use alloc::string::ToString;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::error::Error as _;

use super::*;

fn error(span: Range<usize>) -> Error {
    Error::new(ErrorKind::UnexpectedToken, span, "wrong".into())
}

fn located(error: Error, input: &[u8]) -> Error {
    error.located(Some(input))
}

impl Error {
    fn with(mut self, change: impl FnOnce(&mut Details)) -> Self {
        change(self.details_mut());
        self
    }

    fn with_related(self, span: Range<usize>, text: String) -> Self {
        self.with(|details| details.relate(span, &[&text]))
    }
}

/// Compares the rows of the excerpt, which are the same whether or not the error knows its line.
#[track_caller]
fn check(input: impl AsRef<[u8]>, error: Error, expected: &[&str]) {
    let unlocated = error.render(&input, "f");
    let rendered = located(error, input.as_ref()).render(&input, "f");
    assert_eq!(rendered.lines().skip(3).collect::<Vec<_>>(), expected);
    assert_eq!(rendered, unlocated);
}

#[test]
fn is_small_and_thread_safe() {
    fn size<T: Send + Sync + 'static>() -> usize {
        size_of::<T>()
    }
    assert_eq!(size::<Result<(), Error>>(), size_of::<usize>());
}

#[test]
fn prints_its_position() {
    assert_eq!(error(3..4).to_string(), "wrong at byte 3");
    let error = located(error(3..4).with(|it| it.expected = vec!["`]`"]), b"a\nbc");
    assert_eq!(error.to_string(), "wrong at line 2, column 2");
    assert_eq!(
        error.render("a\nbc", "f\x1b"),
        "error: wrong\n --> f\\u{1b}:2:2\n  |\n2 | bc\n  |  ^"
    );
    assert_eq!(
        format!("{error:?}"),
        r#"Error { kind: UnexpectedToken, message: "wrong", span: 3..4, line: 2, column: 2, expected: ["`]`"] }"#
    );
}

#[test]
fn keeps_the_users_error() {
    assert!(error(0..0).source().is_none());
    let failed = error(0..0).with(|it| it.source = Some(Cause::new(Box::new(fmt::Error))));
    for error in [failed.clone(), failed] {
        assert!(error.source().unwrap().is::<fmt::Error>());
    }
}

#[test]
fn locates_errors_in_any_order() {
    let mut errors = [error(5..5), error(0..1), error(2..3)];
    locate(&mut errors, b"a\nb\nc");
    assert_eq!(errors.map(|it| it.line_column().unwrap()), [(3, 2), (1, 1), (2, 1)]);
}

#[test]
fn carets_stand_under_their_text() {
    check("\ta\tbc", error(3..5), &["1 |     a    bc", "  |          ^^"]);
    check("漢字 漢", error(7..10), &["1 | 漢字 漢", "  |      ^^"]);
    check("e\u{301}x", error(3..4), &["1 | e\u{301}x", "  |  ^"]);
    check("\u{feff}ab", error(4..5), &["1 | ab", "  |  ^"]);
    check("a bc\r\nd", error(2..7), &["1 | a bc", "  |   ^^"]);
    check("ab\r\nd", error(3..4), &["1 | ab", "  |   ^"]);
    check("ab", error(2..2), &["1 | ab", "  |   ^"]);
    check("ab\n", error(3..3), &["2 |", "  | ^"]);
}

#[test]
fn unsafe_text_is_escaped() {
    check("\x1b\u{202e}x", error(4..5), &[r"1 | \u{1b}\u{202e}x", "  |               ^"]);
    check(b"a\xffb", error(1..2), &[r"1 | a\xffb", "  |  ^^^^"]);
}

#[test]
fn long_lines_are_clipped() {
    let input = format!("{}!{}", "a".repeat(5000), "b".repeat(5000));
    let text = format!("1 | ...{}!{}...", "a".repeat(70), "b".repeat(29));
    check(&input, error(5000..5001), &[&text, &format!("  | {}^", " ".repeat(73))]);
    assert!(error(5000..9000).render("\u{301}".repeat(5000), "f").len() < 400);
}

#[test]
fn the_related_place_is_shown() {
    let unclosed = |span| error(span).with_related(0..1, "opened here".into());
    check("[1 }", unclosed(3..4), &["1 | [1 }", "  |    ^", "  | - opened here"]);
    check("[\n}", unclosed(2..3), &["1 | [", "  | - opened here", "2 | }", "  | ^"]);
    let far = [" 1 | [", "   | - opened here", "...", "10 | }", "   | ^"];
    check(format!("[{}}}", "\n".repeat(9)), unclosed(10..11), &far);
}

#[test]
fn a_suggestion_is_shown_in_place() {
    let suggesting = |span, text: &str| {
        error(2..3).with(|it| it.suggestion = Some((span, String::from(text)).into()))
    };
    check("a\nb", suggesting(1..1, ";"), &["1 | a", "  |  - help: add `;` here", "2 | b", "  | ^"]);
    check("a b", suggesting(2..3, ""), &["1 | a b", "  |   ^ help: remove this"]);
    check("a b", suggesting(2..3, "by"), &["1 | a b", "  |   ^ help: did you mean `by`?"]);
}

#[test]
fn any_span_renders_on_any_input() {
    let input = b"\xef\xbb\xbf\r\n\xf0\x9f\xa6\x80\t\xf0\x9f\r";
    for length in 0..=input.len() {
        for start in (0..16).chain([usize::MAX]) {
            for end in [0, start, start.saturating_add(2), usize::MAX] {
                let error = located(error(start..end).with_related(end..start, "x".into()), input);
                assert!(error.render(&input[..length], "f").contains('^'));
            }
        }
    }
}

#[test]
fn messages_quote_and_list() {
    assert_eq!(one_of(&["a"]), "a");
    assert_eq!(one_of(&["`,`", "`]`"]), "`,` or `]`");
    assert_eq!(one_of(&["a", "b", "c"]), "a, b or c");
    assert_eq!(excerpt(b"\"a\t\xff"), r#"`"a\t\xff`"#);
    assert_eq!(excerpt(b"\"a\nb"), r#"`"a...`"#);
    assert_eq!(excerpt("é".repeat(25).as_bytes()), format!("`{}...`", "é".repeat(24)));
}

#[cfg(feature = "miette")]
#[test]
fn miette_sees_both_places() {
    let error = error(3..4).with_related(0..1, "opened here".into());
    let labels: Vec<_> = miette::Diagnostic::labels(&error).unwrap().collect();
    let labels: Vec<_> = labels.iter().map(|it| (it.offset(), it.label(), it.primary())).collect();
    assert_eq!(labels, [(3, Some("here"), true), (0, Some("opened here"), false)]);
}
