//! What miette draws for our errors.

use miette::{GraphicalReportHandler, GraphicalTheme, Report};

ll1::grammar! {
    grammar list;

    skip r"\s+";
    token WORD = r"\w+";
    pub rule all -> usize = "[" words:WORD ** "," "]" { words.len() } | "#" n:WORD { n.parse()? };
}

fn drawn(text: &'static str) -> String {
    let report = Report::new(list::parse_all(text).unwrap_err()).with_source_code(text);
    let mut out = String::new();
    let handler = GraphicalReportHandler::new_themed(GraphicalTheme::none()).with_width(200);
    handler.render_report(&mut out, &*report).unwrap();
    out
}

#[test]
fn an_error_at_the_end_has_its_label() {
    for text in ["[1,\n2", "[1,\n2\n", "[1,\r\n2\r\n", "[1, 2", "[1,\n漢", "[1,\n2\n\n\n"] {
        let out = drawn(text);
        assert!(out.contains("the input ends after this"), "{out}");
    }
    assert!(drawn("").contains("end of input"));
}

#[test]
fn the_message_is_printed_once() {
    for (text, message) in [("#x", "invalid digit"), ("[1 2]", "found `2`")] {
        let out = drawn(text);
        assert!(out.matches(message).count() == 1 && out.contains("-- here"), "{out}");
    }
}
