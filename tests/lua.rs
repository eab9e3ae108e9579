//! The Lua example. Every verdict here is that of `luac5.4 -p`, nesting limits aside.

#[path = "../examples/lua/grammar.rs"]
mod grammar;
mod support;

use grammar::ast::{Exp, ExpKind, StatKind, Suffix};
use grammar::lua;
use ll1::ErrorKind;
use support::on_small_stack;

const SAMPLE: &[u8] = include_bytes!("../examples/lua/sample.lua");

/// Checks that all three ways to parse put the first error at the `•`, or find none if there is none.
#[track_caller]
fn check(cases: &[&str]) {
    for case in cases {
        let source = case.replace('•', "");
        assert_eq!(first_errors(source.as_bytes()), [case.find('•'); 3], "on {case:?}");
    }
}

fn first_errors(source: &[u8]) -> [Option<usize>; 3] {
    let (tree, tree_errors) = lua::Parser::new(source).tree_chunk();
    assert_eq!(tree.tokens().flat_map(ll1::Node::text).copied().collect::<Vec<_>>(), source);
    let (plain, recovered) = (lua::parse_chunk(source), lua::Parser::new(source).recover_chunk());
    [plain.as_ref().err(), recovered.1.first(), tree_errors.first()]
        .map(|error| error.map(|error| error.span().start))
}

#[test]
fn the_sample_is_accepted_and_each_truncation_gets_one_verdict() {
    assert_eq!(first_errors(SAMPLE), [None; 3]);
    for end in 0..SAMPLE.len() {
        let errors = first_errors(&SAMPLE[..end]);
        assert_eq!(errors, [errors[0]; 3], "on the first {end} bytes");
    }
}

#[test]
fn numerals() {
    check(&["x = 3, 3., .5, 3.e-2, 1E5, 0xA, 0Xa.8P+1, 0x.1, 0xe+1, 1e1+1, 1 ..2, a..1"]);
    for bad in
        ["3x", "1..2", "1.2.3", "1e", "1e+", "1e+1x", "0x", "0x.", "0x1p", "0xg", "1_", "1or 2"]
    {
        check(&[&format!("x = •{bad}")]);
    }
}

#[test]
fn escapes() {
    let good = [r"\0", r"\99x", r"\255", r"\2555", r"\1\2", r"\xfF", r"\u{0}", r"\u{007FFFFFFF}"];
    let breaks = ["\\\n", "\\\r\n", "\\\n\r", "\\z \n\n 1", r"\z", r#"\"\'\\"#];
    let bad =
        [r"\256", r"\400", r"\1\999", r"\xf", r"\u{}", r"\u{80000000}", r"\q", "\n", "\\\n\n"];
    for quote in ['"', '\''] {
        for text in good.iter().chain(&breaks) {
            check(&[&format!("x = {quote}{text}{quote}")]);
        }
        for text in bad {
            check(&[&format!("x = •{quote}{text}{quote}")]);
        }
    }
}

#[test]
fn long_brackets_and_comments() {
    check(&["x = [[]]", "x = [=[ ]] ]==] ]]=]", "f[[a]]", "x = •[==[ ]=]", "x = [[]]•]"]);
    check(&[
        "--",
        "--[",
        "--[= ]",
        "--[[\n]] x = 1",
        "-- a\rx = 1",
        "---[[\nx = 1",
        "f() •--[=[ ]]",
    ]);
}

#[test]
fn only_the_first_line_may_begin_with_a_hash() {
    check(&["#", "#!/bin/lua\nx = #y", "\u{feff}# note\nf()", "\n•#!lua", " •#", "#\n•#"]);
}

#[test]
fn source_need_not_be_utf8() {
    assert_eq!(first_errors(b"x = '\xff\0' --\xe9"), [None; 3]);
    assert_eq!(first_errors(b"caf\xe9 = 1"), [Some(3); 3]);
}

#[test]
fn targets_are_assignable_and_statements_are_calls() {
    check(&["a, b.c, f()[1], (g).h = 1", "a:b()", "(f)()", "f{}''"]);
    check(&[
        "f() •= 1",
        "(a) •= 1",
        "a, f() •= 1",
        "a:b •= 1",
        "a.b•",
        "(f())•",
        "a •+ 1",
        "f()•, a = 1",
    ]);
    assert_eq!(lua::parse_chunk(b"a = b\n(f)()").unwrap().len(), 1);
}

#[test]
fn statements() {
    check(&["", "local close <close>, const <const> = const", "return;", "for a, b in c do end"]);
    check(&[
        "local a <•other>",
        "return •return",
        "return;•;",
        "for a, b •= 1, 2 do end",
        "goto •end",
    ]);
    check(&[
        "function f(...•, a) end",
        "function f(a, •) end",
        "function a:b•.c() end",
        "x = {•,}",
    ]);
    let error = lua::parse_chunk(b"local a <close>, b <close>").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Action, 6..26));
}

/// The expression with brackets round each operation, and the rest as its span has it.
fn bracketed(exp: &Exp<'_>, source: &str) -> String {
    match &exp.node {
        ExpKind::Unary(op, operand) => format!("({op:?} {})", bracketed(operand, source)),
        ExpKind::Binary(chain) => {
            chain.steps.iter().fold(bracketed(&chain.first, source), |left, (op, right)| {
                format!("({left} {op:?} {})", bracketed(right, source))
            })
        }
        _ => source[exp.span.clone()].to_owned(),
    }
}

#[test]
fn operators_bind_as_the_manual_says() {
    let cases = [
        ("a or b and c < d | e", "(a Or (b And (c Less (d BitOr e))))"),
        ("a | b ~ c & d << e .. f", "(a BitOr (b BitXor (c BitAnd (d ShiftLeft (e Concat f)))))"),
        ("a .. b .. c + d * e", "(a Concat (b Concat (c Add (d Multiply e))))"),
        ("a * b - c // d - e", "(((a Multiply b) Subtract (c FloorDivide d)) Subtract e)"),
        ("-a ^ -b ^ c % d", "((Negate (a Power (Negate (b Power c)))) Modulo d)"),
        ("not a.b[1] == #f 'x' ~= (1+2)", "(((Not a.b[1]) Equal (Length f 'x')) NotEqual (1+2))"),
    ];
    for (exp, expected) in cases {
        let source = format!("return {exp}");
        let block = lua::parse_chunk(source.as_bytes()).unwrap();
        let StatKind::Return(values) = &block[0].node else { panic!("{block:?}") };
        assert_eq!(
            (bracketed(&values[0], &source), &values[0].span),
            (expected.into(), &(7..source.len()))
        );
    }
}

#[test]
fn a_call_keeps_its_suffixes_and_spans() {
    let block = lua::parse_chunk(b" a.b :c(1, 2) -- note").unwrap();
    let StatKind::Call(Exp { node: ExpKind::Suffixed(chain), span }) = &block[0].node else {
        panic!("{block:?}")
    };
    assert_eq!([&block[0].span, span], [&(1..13); 2]);
    assert_eq!(chain.first, Exp { node: ExpKind::Name(b"a"), span: 1..2 });
    assert!(chain.steps.iter().map(|step| step.span.clone()).eq([2..4, 5..13]));
    assert!(
        matches!(&chain.steps[1].node, Suffix::Method(name, all) if name.node == b"c" && all.len() == 2)
    );
}

#[test]
fn a_million_links_parse_and_drop_on_a_small_stack() {
    let chains = [
        ("x=1", "+1", ""),
        ("x=a", ".b", ""),
        ("f", "()", ""),
        ("if a then ", "elseif a then ", "end"),
    ];
    on_small_stack(move || {
        for (head, link, tail) in chains {
            let source = [head, &link.repeat(1_000_000), tail].concat();
            assert_eq!(lua::parse_chunk(source.as_bytes()).unwrap()[0].span, 0..source.len());
        }
    });
}

#[test]
fn nesting_is_limited() {
    let nests = [
        ("x=", "(", "1", ")"),
        ("x=", "{", "", "}"),
        ("x=", "- ", "1", ""),
        ("x=", "a..", "a", ""),
        ("", "f(", "", ")"),
        ("", "do ", "", "end "),
        ("", "x=function() ", "", "end "),
    ];
    on_small_stack(move || {
        for (head, open, core, close) in nests {
            let nested = |depth| [head, &open.repeat(depth), core, &close.repeat(depth)].concat();
            check(&[&nested(40)]);
            let error = lua::parse_chunk(nested(100_000).as_bytes()).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::TooDeep, "on {open}");
        }
    });
}

#[test]
fn source_that_is_cut_short_is_incomplete() {
    let error = |text: &str| lua::parse_chunk(text.as_bytes()).err();
    support::check_prefixes(std::str::from_utf8(SAMPLE).unwrap(), "\n)", error);
    let corners =
        "x = 0x1p-2 + 1e+3 ~= [==[a]]]==] --[[ b ]] if t.a then goto c elseif y then ::c:: end";
    support::check_prefixes(corners, ")", error);
    for text in ["x = )", "x = 'a\n", "x = 1 1", "if a then else elseif ", "x = 3y ", "x 'a' = "] {
        assert!(!error(text).unwrap().is_incomplete(), "{text}");
    }
}

/// Whether the error of `source` has a suggestion, which must get the parse past that error.
#[track_caller]
fn check_suggestion(source: &[u8]) -> bool {
    let Err(error) = lua::parse_chunk(source) else { return false };
    let Some((span, text)) = error.suggestion() else { return false };
    let mended = [&source[..span.start], text.as_bytes(), &source[span.end..]].concat();
    let passed = error.span().end.max(span.end) + text.len() - span.len();
    let next = lua::parse_chunk(&mended).err();
    assert!(next.as_ref().is_none_or(|next| next.span().end > passed), "{error:?}, then {next:?}");
    true
}

#[test]
fn a_suggestion_gets_past_its_error() {
    let tree = lua::Parser::new(SAMPLE).tree_chunk().0;
    let tokens = tree.tokens().filter(|token| !token.is_skipped());
    let without =
        |span: std::ops::Range<usize>| [&SAMPLE[..span.start], &SAMPLE[span.end..]].concat();
    assert!(tokens.filter(|token| check_suggestion(&without(token.span()))).count() > 50);
}

#[test]
#[ignore = "needs the folder that LUA_MUTANTS names; .ci/corpora runs it"]
fn messages_on_mutants_are_short_and_their_suggestions_work() {
    let folder = std::fs::read_dir(std::env::var_os("LUA_MUTANTS").unwrap()).unwrap();
    let paths = folder.map(|entry| entry.unwrap().path());
    let (mut all, mut short, mut suggested) = (0, 0, 0);
    for path in paths.filter(|path| path.extension().is_some_and(|it| it == "lua")) {
        let source = std::fs::read(path).unwrap();
        let Err(error) = lua::parse_chunk(&source) else { continue };
        all += 1;
        short += usize::from(error.message().chars().count() <= 80);
        suggested += usize::from(check_suggestion(&source));
    }
    println!(
        "{all} messages: {short} fit in 80 characters; {suggested} have a suggestion that works"
    );
    assert!(all > 0 && 100 * short >= 95 * all);
}
