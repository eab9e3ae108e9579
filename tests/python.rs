//! The Python example, against the language reference of 3.11. `.ci/python` runs it over real files.

#[path = "../examples/python/grammar.rs"]
mod grammar;
#[path = "../examples/python/outline.rs"]
mod outline;
mod support;

use grammar::python::ast::{Arithmetic, Expression, File, Statement};
use grammar::python::{self, Kind};
use ll1::ErrorKind;
use support::on_small_stack;

const SAMPLE: &str = include_str!("../examples/python/sample.py");

/// Whether `text` is valid. All three ways to parse must put the first error in one place.
#[track_caller]
fn is_valid(text: &str) -> bool {
    let (tree, tree_errors) = python::Parser::new(text).tree_file();
    assert_eq!(tree.tokens().map(ll1::Node::text).collect::<String>(), text);
    let (plain, recovered) = (python::parse_file(text), python::Parser::new(text).recover_file().1);
    let places = [plain.as_ref().err(), recovered.first(), tree_errors.first()]
        .map(|it| it.map(ll1::Error::span));
    assert!(places[0] == places[1] && places[0] == places[2], "{places:?} on {text:?}");
    plain.is_ok()
}

/// Checks each of the cases, which `¦` separates.
#[track_caller]
fn check(valid: bool, cases: &str) {
    for case in cases.split('¦') {
        assert_eq!(is_valid(case.trim()), valid, "on {:?}", case.trim());
    }
}

#[test]
fn the_sample_is_accepted_with_any_line_ending() {
    for ending in ["\n", "\r\n", "\r"] {
        assert!(is_valid(&SAMPLE.replace('\n', ending)));
    }
}

#[test]
fn each_truncation_gets_one_verdict() {
    for (end, _) in SAMPLE.char_indices().step_by(13) {
        is_valid(&SAMPLE[..end]);
    }
}

#[test]
fn only_targets_are_assigned_to() {
    check(true, "() = [] = a ¦ (a + b).c = d ¦ 'a'.b = c ¦ f(a=1)[b] = c ¦ ((a)) += 1 ¦ (a.b): c ¦ *a, = b
        ¦ [(a, b)\n.c, *d] = e ¦ a = lambda b=1: c ¦ a[b == c] = d >= e ¦ del (a)\n(b).c() ¦ del ((a + b)\n.c)
        ¦ a('=', \"\"\")\"\"\") ¦ a # = b ¦ a \\\n = b ¦ a; b = c ¦ for a.b in c: d ¦ with a as *b: c");
    check(false, "f() = a ¦ a + b = c ¦ a = 1 = b ¦ (a, 1) = b ¦ [a, f()] = b ¦ a, b += c ¦ [a] += b ¦ (a, b): c
        ¦ (*a) = b ¦ * *a = b ¦ None = a ¦ del *a ¦ del f() ¦ del (a, 1) ¦ for f() in a: b ¦ with a as f(): b
        ¦ [a for b + c in d] ¦ a = b += c ¦ a: b = c = d ¦ (yield) = a ¦ a if b else c = d");
}

#[test]
fn the_walrus_stands_only_where_it_may() {
    check(
        true,
        "(a := b) ¦ f(a := b, c) ¦ a[b := c] ¦ [a := b for c in d] ¦ {a := b} ¦ while a := b: c",
    );
    check(
        false,
        "a := b ¦ a = b := c ¦ (a.b := c) ¦ f(a=b := c) ¦ {a := b: c} ¦ a[b := c:d] ¦ (a := b := c)",
    );
}

#[test]
fn operators_take_only_tighter_operands() {
    check(
        true,
        "not not a ¦ a ** -b ¦ - + ~a ¦ await a ** b ¦ a if b else lambda: c ¦ 1if a else 2",
    );
    check(
        false,
        "a + not b ¦ a == not b ¦ a or lambda: b ¦ await -a ¦ a if b ¦ (*a) ¦ [*a for a in b] ¦ a <> b",
    );
}

#[test]
fn parameters_and_arguments_keep_their_order() {
    check(
        true,
        "def f(a, /): b ¦ def f(a=1, /, b=2, *, c, d=3, e,): g ¦ lambda *a, **b,: c ¦ f(a=1, *b, **c, d=2,)",
    );
    check(false, "def f(a=1, b): c ¦ def f(a=1, /, b): c ¦ def f(/): a ¦ def f(a, /, b, /): c ¦ def f(*): a
        ¦ def f(*, **a): b ¦ def f(*a, *b): c ¦ def f(**a, b): c ¦ def f(*a=1): b ¦ lambda (a): b ¦ f(a=1, b)
        ¦ f(**a, *b) ¦ f(a.b=1) ¦ f(a for a in b, c) ¦ f(,) ¦ class A(b for b in c): d");
}

#[test]
fn match_and_case_are_names_elsewhere() {
    check(true, "match ¦ match * a ¦ match (a) ¦ match [a]: b ¦ match.case = case(match) ¦ match -a, b
        ¦ match match:\n case case: match ¦ match [a]: # b\n case [a]: b ¦ match *a, b:\n case {**a}: b");
    check(
        false,
        "match a: b ¦ match a:\n b ¦ case a: b ¦ match *a:\n case b: c ¦ match a:\n case *b: c
        ¦ match a:\n case 1 + 2: b ¦ match a:\n case A(b=1, c): d ¦ match a:\n case {b: c}: d",
    );
}

#[test]
fn brackets_after_with_hold_items_or_an_expression() {
    check(
        true,
        "with (a as b): c ¦ with (a, # (\n b as c,): d ¦ with (a, b) as c: d ¦ with (a)(b) as c: d
        ¦ with (yield): a ¦ with (a for a in b): c ¦ with ('as'): a ¦ with (): a",
    );
    check(
        false,
        "with (a as b) as c: d ¦ with (a as b), c: d ¦ with a as b,: c ¦ with ((a as b)): c",
    );
}

#[test]
fn malformed_tokens_and_layout_are_refused() {
    check(false, "012 ¦ 1_ ¦ 1__0 ¦ 0x ¦ 0b2 ¦ 1e ¦ 'a ¦ 'a\nb' ¦ '''a' ¦ r\"\"\"a\" ¦ 'a' b'c' ¦ ub'a' ¦ a \\ b ¦ $ ¦ a?
        ¦ a\n b ¦ if a:\nb ¦ if a:\n  b\n c ¦ if a:\n\tb\n        c ¦ (a ¦ a) ¦ a;; ¦ if a: if b: c
        ¦ try: a ¦ try: a\nelse: b ¦ try: a\nexcept* B: c\nexcept D: e ¦ from a import b, ¦ import a.");
}

#[test]
fn recovery_finds_each_mistake() {
    let text = "def f(a)\n    return a +\n\nclass B:\n    c = = 1\n    def g(self): pass\n";
    let (tree, errors) = python::Parser::new(text).tree_file();
    assert_eq!(errors.iter().map(|it| it.line_column().unwrap().0).collect::<Vec<_>>(), [1, 2, 5]);
    assert_eq!(
        tree.root().descendants().filter(|it| it.kind() == Kind::function_definition).count(),
        2
    );
}

#[test]
fn messages_name_the_mistake() {
    for (text, message, related) in [
        ("f() = 1", "expected an assignment target, found `f()`", "f()"),
        ("x, a + b = c", "expected an assignment target, found `a + b`", "a + b"),
        ("for f() in a: b", "expected an assignment target, found `f()`", "f()"),
        ("a, b += 1", "expected one assignment target, found `a, b`", "a, b"),
        ("del f()", "expected something to delete, found `f()`", "f()"),
        ("f(a=1, b.c, d=2)", "expected another keyword argument, found `b.c`", "b.c"),
        ("f(a=1, 2)", "expected `)`, `**` or another keyword argument, found `2`", ""),
        ("def f(a=1, b): c", "expected another parameter with a default, found `b`", "b"),
        ("print a, b", "expected `(` and `)` around `a, b`, or an operator before it", ""),
        ("[1 2]", "expected `,` or an operator after `1`, found `2`", ""),
        ("[a, b for a in c]", "expected `:=`, `]`, `,` or an operator, found `for`", "a, b"),
        ("a = b c", "expected a line break, `,`, `;` or an operator, found `c`", ""),
        ("a = 12px, 3", "`12` begins a number, but `p` cannot come next", "12"),
        ("{1: 2, 3}", "expected `:` or an operator, found `}`", ""),
    ] {
        let error = python::parse_file(text).unwrap_err();
        let marked = error.related().map_or("", |(span, _)| &text[span]);
        assert_eq!((error.message(), marked, error.suggestion()), (message, related, None));
    }
}

#[test]
fn a_closer_that_belongs_some_tokens_earlier_is_put_there() {
    let text = "def f(a:\n    return a\n\ndef g(b):\n    pass\n";
    let (tree, errors) = python::Parser::new(text).tree_file();
    assert_eq!(errors, python::Parser::new(text).recover_file().1);
    let [error] = &errors[..] else { panic!("{errors:?}") };
    assert_eq!((error.related().unwrap().0, error.suggestion()), (5..6, Some((7..7, ")"))));
    assert_eq!(
        tree.root().descendants().filter(|it| it.kind() == Kind::return_statement).count(),
        1
    );
}

#[test]
fn the_outline_has_each_definition_even_in_a_broken_file() {
    let text = "@a\nclass B:\n  async def c():\n    d(\n    ) # e\n\n  # f\n  def (): g\nif h:\n  def i(): j";
    let mut out = Vec::new();
    outline::write(&python::Parser::new(text).tree_file().0, &mut out).unwrap();
    let expected = "class B 2-8\n  async def c 3-5\n  def ? 8-8\ndef i 10-10\n";
    assert_eq!(String::from_utf8(out).unwrap(), expected);
}

#[test]
fn views_give_the_parts() {
    let (tree, _) = python::Parser::new("def f(a, b=1) -> c - d * -e: g; h").tree_file();
    let first = File::cast(tree.root()).unwrap().statements().next();
    let Some(Statement::FunctionDefinition(function)) = first else { panic!("{tree}") };
    let parameters = function.parameters().unwrap().items().map(ll1::Node::text);
    assert_eq!(parameters.collect::<Vec<_>>(), ["a", "b", "=1"]);
    assert_eq!(function.body().unwrap().line().unwrap().statements().count(), 2);
    let Some(Expression::Binary(difference)) = function.returns() else { panic!("{tree}") };
    let Some(Arithmetic::Binary(product)) = difference.right() else { panic!("{tree}") };
    assert_eq!(product.right().unwrap().node().text(), "-e");
}

#[test]
fn nesting_is_limited_but_length_is_not() {
    on_small_stack(|| {
        for open in ["(", "[", "a(", "-", "not ", "{a: "] {
            assert_eq!(
                python::parse_file(&open.repeat(10_000)).unwrap_err().kind(),
                ErrorKind::TooDeep
            );
        }
        let many =
            |head: &str, part: &str, tail: &str| format!("{head}{}{tail}", part.repeat(2_000));
        let flat = [
            many("f(", "a, *b, ", ")"),
            many("f(", "a=1, *b, ", ")"),
            many("def f(", "a, ", "): b"),
            many("def f(*a, ", "b=1, ", "): c"),
            many("", "a = ", "b"),
            many("a", ".b()", ""),
            many("if a: b", "\nelif a: b", ""),
            many("match a:\n case A(", "b, ", "): c"),
            many("match a:\n case {", "1: b, ", "}: c"),
        ];
        assert!(flat.iter().all(|text| is_valid(text)));
    });
}
