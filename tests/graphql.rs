//! The GraphQL example, against the specification of September 2025.

#[path = "../examples/graphql/grammar.rs"]
mod grammar;
mod support;

use grammar::ast::{Definition, Selection, TypeBody, TypeKind, Value};
use grammar::graphql::{self, Kind};
use ll1::ErrorKind;
use support::on_small_stack;

const SAMPLE: &str = include_str!("../examples/graphql/sample.graphql");

/// Checks that all three ways to parse put the first error at the `•`, or find none if there is none.
#[track_caller]
fn check(cases: &[&str]) {
    for case in cases {
        assert_eq!(first_errors(&case.replace('•', "")), [case.find('•'); 3], "on {case:?}");
    }
}

fn first_errors(text: &str) -> [Option<usize>; 3] {
    let (tree, tree_errors) = graphql::Parser::new(text).tree_document();
    assert_eq!(tree.tokens().map(ll1::Node::text).collect::<String>(), text);
    let (plain, recovered) =
        (graphql::parse_document(text), graphql::Parser::new(text).recover_document());
    [plain.as_ref().err(), recovered.1.first(), tree_errors.first()]
        .map(|error| error.map(|error| error.span().start))
}

#[test]
fn the_sample_is_accepted_and_each_truncation_gets_one_verdict() {
    assert_eq!(first_errors(SAMPLE), [None; 3]);
    for (end, _) in SAMPLE.char_indices() {
        let errors = first_errors(&SAMPLE[..end]);
        assert_eq!(errors, [errors[0]; 3], "on the first {end} bytes");
    }
}

#[test]
fn every_keyword_is_a_name() {
    let (tree, _) = graphql::Parser::new(SAMPLE).tree_document();
    let is_keyword =
        |kind| matches!(kind, Kind::Literal(text) if text.starts_with(char::is_alphabetic));
    let keywords = tree.tokens().filter(|token| is_keyword(token.kind())).map(ll1::Node::text);
    let keywords = std::collections::BTreeSet::from_iter(keywords);
    assert_eq!(keywords.len(), 38);
    for keyword in keywords {
        let text =
            "query K($K: K) @K { K: K(K: K) ... on K { K } } type K implements K { K(K: K): K }";
        check(&[&text.replace('K', keyword)]);
    }
}

#[test]
fn a_keyword_that_serves_as_a_name_is_one_in_the_tree() {
    let (tree, _) = graphql::Parser::new("query query{type}").tree_document();
    let kinds: Vec<Kind> = tree.tokens().map(ll1::Node::kind).collect();
    let literal = Kind::Literal;
    assert_eq!(
        kinds,
        [literal("query"), Kind::Skipped, Kind::NAME, literal("{"), Kind::NAME, literal("}")]
    );
}

#[test]
fn some_names_are_excluded() {
    check(&["fragment true on on { a }", "fragment •on on T { a }", "{ ...on •}", "enum E { on }"]);
    check(&[
        "enum E { •true }",
        "enum E { A •false }",
        "enum E { •null }",
        "directive @d on •field",
    ]);
}

#[test]
fn nothing_may_touch_a_number() {
    check(&["{ a(b: [0 -0 1-2 1.5e-3 1E+2 1$c 1\"\"]) }"]);
    for bad in
        ["01", "-01", "1x", "0x1", "1_", "1.", "1.2.3", "1e", "1e+", "1e3e", "1...", ".5", "-"]
    {
        check(&[&format!("{{ a(b: [•{bad}]) }}")]);
    }
}

#[test]
fn strings_and_ignored_text() {
    check(&[
        r#"{ a(b: ["" "" "x""y" """""" """a"""""]) }"#,
        "\u{feff}{ a,,\u{feff} b(c: \"\t🦀\") } #🦀",
    ]);
    let bad = [
        r#""""x""#,
        r#""""\""""#,
        r#""\q""#,
        r#""\u12""#,
        r#""\u{}""#,
        r#""\u{110000}""#,
        r#""\u{0D800}""#,
        r#""\u{D83E}\u{DD80}""#,
        r#""\ud83e""#,
        r#""\udd80""#,
        r#""\ud83e\u0041""#,
        r#""\ud83e\Udd80""#,
        "\"\n\"",
        "\"\r\"",
    ];
    for text in bad {
        check(&[&format!("{{ a(b: [•{text}]) }}")]);
    }
    check(&["•", "# note•", "{ a } # note\0", "{ a } •\0", "{ a(b: [\"\0\" \"\"\"\0\"\"\"]) }"]);
}

#[test]
fn all_but_the_shorthand_query_and_extensions_may_have_a_description() {
    check(&[r#""a" query ("b" $c: T) { d } "e" fragment F on T { g }"#, r#"query ("a"•) { b }"#]);
    let document = graphql::parse_document(r#""a" query ("b" $c: T) { d }"#).unwrap();
    let Definition::Operation(Some(outer), query) = &document[0].node else {
        panic!("{document:?}")
    };
    let inner = query.variables[0].description.as_ref().unwrap();
    assert_eq!([outer.node.value(), inner.node.value()], ["a", "b"]);
}

#[test]
fn a_constant_holds_no_variable() {
    check(&[
        "query($a: T = [{ b: •$c }]) { a }",
        "query($a: T @d(b: •$c)) { a }",
        "scalar S @d(a: •$b)",
    ]);
    check(&["query @d(a: [{ b: $c }]) { a }"]);
}

#[test]
fn an_extension_adds_something() {
    for subject in ["schema", "scalar S", "type T", "interface I", "union U", "enum E", "input I"] {
        check(&[&format!("extend {subject}•"), &format!("extend {subject} @d")]);
    }
    check(&["\"note\" •extend type T @d", "\"note\" •{ a }", "extend •directive @d on FIELD"]);
}

#[test]
fn a_brace_opens_the_body_of_a_type_that_can_have_one() {
    check(&["type T { a •}", "extend input I @d { a •}", "extend schema @d { •a }", "type T {•}"]);
    check(&["scalar S { a }", "union U { a }", "type T { a: B } { a }"]);
}

#[test]
fn strings_are_decoded() {
    let cases = [
        (r#""plain""#, "plain"),
        (r#""\"\\\/\b\f\n\r\t\u00e9\ud83e\udd80!""#, "\"\\/\u{8}\u{c}\n\r\té🦀!"),
        (
            r#""\u{0}\u{00041}\u{D7FF}\u{E000}\u{1F600}\u{10ffff}}""#,
            "\0A\u{d7ff}\u{e000}😀\u{10ffff}}",
        ),
        ("\"\"\"\n    a\r\n\r      b\\n\n  \"\"\"", "a\n\n  b\\n"),
        ("\"\"\" a\n  \\\"\"\" \"\"\"", " a\n\"\"\" "),
        ("\"\"\" \n \"\"\"", ""),
    ];
    for (written, expected) in cases {
        let text = format!("{written} scalar S");
        let document = graphql::parse_document(&text).unwrap();
        let Definition::Type(Some(description), _) = &document[0].node else {
            panic!("{document:?}")
        };
        assert_eq!(
            (&*description.node.value(), &description.span),
            (expected, &(0..written.len()))
        );
    }
}

#[test]
fn the_tree_has_the_parts_and_their_spans() {
    let text = "{ x: y(z: null) } extend interface I { f: [T]! @d } ";
    let document = graphql::parse_document(text).unwrap();
    let [query, extension] = &document[..] else { panic!("{document:?}") };
    assert_eq!([&query.span, &extension.span], [&(0..17), &(18..51)]);

    let Definition::Operation(None, query) = &query.node else { panic!("{query:?}") };
    let Selection::Field { alias: Some(alias), name, arguments, .. } = &query.selections[0].node
    else {
        panic!("{query:?}")
    };
    assert_eq!((alias.node, name.node, &arguments[0].value.node), ("x", "y", &Value::Null));

    let Definition::TypeExtension(extension) = &extension.node else { panic!("{extension:?}") };
    let TypeBody::Interface(body) = &extension.body else { panic!("{extension:?}") };
    let field = &body.fields[0];
    let spans = [&field.span, &field.ty.span, &field.directives[0].span];
    assert_eq!(spans.map(|span| &text[span.clone()]), ["f: [T]! @d", "[T]!", "@d"]);
    assert!(field.ty.non_null && matches!(&field.ty.kind, TypeKind::List(item) if !item.non_null));
}

#[test]
fn nesting_is_limited_but_length_is_not() {
    on_small_stack(|| {
        for (head, open) in [("", "{a"), ("{a(b:", "["), ("{a(b:", "{c:"), ("query($a:", "[")] {
            let error =
                graphql::parse_document(&[head, &open.repeat(100_000)].concat()).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::TooDeep, "on {open}");
        }
        assert_eq!(graphql::parse_document(&"{a}".repeat(100_000)).unwrap().len(), 100_000);
    });
}
