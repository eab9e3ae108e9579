use super::*;

const SAMPLE: &str = r#" {"a é\"\u00e9" :[ -0.5e+3,123456789012 , true,false,null,[ ],{ }],
         "":"long enough to fill words 🦀"} "#;

#[track_caller]
fn check(text: &str, expected: Option<Value<'_>>) {
    for Parser { name, recognise, build, .. } in PARSERS {
        assert_eq!(recognise(text), expected.is_some(), "{name} on {text:?}");
        assert_eq!(build(text), expected, "{name} on {text:?}");
    }
}

#[test]
fn all_build_the_same_tree() {
    let items = vec![
        Value::Number("-0.5e+3"),
        Value::Number("123456789012"),
        Value::Bool(true),
        Value::Bool(false),
        Value::Null,
        Value::Array(vec![]),
        Value::Object(vec![]),
    ];
    let members = vec![
        (r#""a é\"\u00e9""#, Value::Array(items)),
        (r#""""#, Value::String(r#""long enough to fill words 🦀""#)),
    ];
    check(SAMPLE, Some(Value::Object(members)));
}

#[test]
fn all_are_strict() {
    let numbers = ["01", "-", "1.", ".5", "1e", "+1", "1 2", "1\0"];
    let strings = ["\"", "\"\t\"", r#""\x""#, r#""\u123""#, "\"\\"];
    let others = ["", "[1,]", "[,]", r#"{"a":1,}"#, "{1:1}", "nul", "\u{c}1", "[}"];
    for text in [&numbers[..], &strings, &others].concat() {
        check(text, None);
    }
}

#[test]
fn all_agree_on_every_truncation_and_replacement() {
    let reference = logos::PARSER.build;
    for (offset, old) in SAMPLE.char_indices() {
        let (before, after) = (&SAMPLE[..offset], &SAMPLE[offset + old.len_utf8()..]);
        check(before, reference(before));
        for new in ('\0'..='\u{a2}').chain(['\u{71c}']) {
            let text = format!("{before}{new}{after}");
            check(&text, reference(&text));
        }
    }
}

#[test]
fn depth_is_limited_unless_noted() {
    let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
    for parser in PARSERS.iter().filter(|parser| parser.note.is_none()) {
        for (depth, valid) in [(MAX_DEPTH, true), (MAX_DEPTH + 1, false)] {
            assert_eq!((parser.recognise)(&nested(depth)), valid, "{}", parser.name);
            assert_eq!((parser.build)(&nested(depth)).is_some(), valid, "{}", parser.name);
        }
    }
}

#[test]
fn generated_input_is_valid_and_minifying_keeps_its_value() {
    let build = by_hand::PARSER.build;
    for input in inputs::indented() {
        let (text, minified) = (&input.documents[0], &inputs::minified(&input).documents[0]);
        assert!(minified.len() < text.len() && build(text).is_some());
        assert!(build(minified) == build(text), "{}", input.name);
    }
    let small = inputs::small().documents;
    assert!(small.iter().all(|text| build(text).is_some()));
    let mean = small.iter().map(String::len).sum::<usize>() / small.len();
    assert!((95..=105).contains(&mean), "{mean}");
}
