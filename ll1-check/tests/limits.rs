//! Each limit is named when it is passed, and nothing large or hostile overflows a test's stack.

mod support;

use ll1_grammar::limits;

/// `part(0)`, `part(1)` and so on, with `between` between them.
fn many(count: usize, between: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(between)
}

/// Checks that `rules` draw `count` errors, each of which has `text` in it.
#[track_caller]
fn check(rules: &str, count: usize, text: &str) {
    let verdict = support::verdict(&format!("grammar g; {rules}"));
    let errors: Vec<String> =
        verdict.diagnostics.iter().filter(|one| one.is_error()).map(|one| one.text()).collect();
    assert_eq!(errors.iter().find(|error| !error.contains(text)), None);
    assert_eq!(errors.len(), count, "{:?}", errors.first());
    assert_eq!(errors.iter().find(|error| error.len() > 4_000), None);
}

fn chain(rules: usize) -> String {
    format!(
        "pub {} rule r{} = \"x\";",
        many(rules - 1, " ", |n| format!("rule r{n} = r{};", n + 1)),
        rules - 1
    )
}

#[test]
fn rules() {
    check(&chain(limits::RULES), 0, "");
    check(&chain(limits::RULES + 1), 1, "limit of 10000 rules");
}

#[test]
fn tokens() {
    let rule = |count| format!("pub rule s = {};", many(count, "|", |n| format!("\"t{n}\"")));
    check(&rule(limits::TOKENS), 0, "");
    check(&rule(limits::TOKENS + 1), 1, "limit of 4000 tokens");
}

#[test]
fn items_in_one_rule() {
    let rule = |count| format!("pub rule s = {}; rule x = \"x\";", "x ".repeat(count));
    check(&rule(limits::ITEMS - 1), 0, "");
    check(&rule(limits::ITEMS), 1, "limit of 200000 items");
}

#[test]
fn items_in_the_uses_of_a_template() {
    let uses = many(3_000, " ", |n| format!("t<\"t{n}\">"));
    check(
        &format!("pub rule s = {uses}; rule t<X> = {};", "X ".repeat(20_000)),
        1,
        "limit of 200000 items",
    );
    check(
        &format!("pub rule s = {uses}; rule t<X: T> = X {{ {} }};", "T; ".repeat(50_000)),
        1,
        "limit of 200000 items",
    );
}

#[test]
fn items_after_rewriting() {
    let tail = "x ".repeat(2_000);
    let group = many(2_000, "|", |n| format!("s \"t{n}\""));
    check(
        &format!("#[left_recursive] pub rule s = ({group}) {tail} | x; rule x = \"x\";"),
        1,
        "limit of 200000 items once",
    );
    let cycle = many(30, " ", |n| {
        format!("#[left_recursive] pub rule r{n} = r{} {tail} | \"t{n}\";", (n + 1) % 30)
    });
    check(&format!("{cycle} rule x = \"x\";"), 1, "limit of 200000 items once");
}

#[test]
fn nesting() {
    let nested = |depth, open: &str, close: &str| {
        format!("pub rule s = {}\"x\"{};", open.repeat(depth), close.repeat(depth))
    };
    check(&nested(limits::NESTING, "(", ")"), 0, "");
    check(&nested(limits::NESTING - 1, "(\"a\" ", ")?"), 0, "");
    check(&nested(limits::NESTING + 1, "(", ")"), 1, "limit of 64 levels");
    check(&nested(100_000, "(", ")"), 1, "limit of 64 levels");
    check(&nested(100_000, "", " ?"), 1, "limit of 64 levels");
    check(&nested(30, "(", &format!("){}", " ?".repeat(30))), 1, "limit of 64 levels");
    check(&format!("{} rule t<X> = X;", nested(100_000, "t<", ">")), 1, "limit of 64 levels");
}

#[test]
fn blocks_nest_without_limit() {
    let block = format!("{}T{}", "{".repeat(100_000), "}".repeat(100_000));
    check(&format!("pub rule s = t<\"x\">; rule t<X: T> = X {block};"), 0, "");
    check(
        &format!("#[left_factor] pub rule s = (\"a\" {block}) \"b\" | (\"a\" {block}) \"c\";"),
        0,
        "",
    );
}

#[test]
fn templates_that_grow() {
    let levels = |count: usize, signature: &str, argument: &str| {
        let rules =
            many(count, " ", |n| format!("rule t{n}<{signature}> = t{}<{argument}>;", n + 1));
        format!("pub rule s = t0<\"x\">; {rules} rule t{count}<X> = X;")
    };
    check(&levels(limits::TEMPLATE_DEPTH - 1, "X", "X"), 0, "");
    check(&levels(limits::TEMPLATE_DEPTH, "X", "X"), 1, "limit of 32 levels");
    check(&(levels(30, "X", "p<X, X>") + "rule p<A, B> = A B;"), 1, "limit of 32 levels");
    check(
        &(levels(30, "X: T", "p<X>") + "rule p<A: T> -> (T, T) = A;"),
        1,
        "limit of 10000 Rust tokens",
    );
    check(
        "pub rule s = t<\"x\">; rule t<X> = X | \"a\" t<u<X>> t<v<X>>; rule u<X> = X; rule v<X> = X;",
        1,
        "limit of",
    );
}

#[test]
fn cycle() {
    let cycle = |count| {
        many(count, " ", |n| {
            format!("#[left_recursive] rule r{n} = r{} \"x\" | \"t{n}\";", (n + 1) % count)
        }) + "pub rule s = r0;"
    };
    check(&cycle(limits::CYCLE), 0, "");
    check(&cycle(limits::CYCLE + 1), 2, "limit of 32 rules");
}

#[test]
fn lookahead() {
    check(r#"#[lookahead(4)] pub rule s = "a" "a" "a" "b" | "a" "a" "a" "c";"#, 0, "");
    check(r#"#[lookahead(5)] pub rule s = "a";"#, 1, "between 1 and 4 tokens");
    let any = format!("rule x = {};", many(100, "|", |n| format!("\"t{n}\"")));
    let rules = |count| {
        many(count, " ", |n| format!("#[lookahead(4)] pub rule s{n} = x x x \"a\" | x x x \"b\";"))
    };
    check(&(rules(1) + &any), 1, "limit of 300000 steps");
    check(&(rules(200) + &any), 200, "or 1000000 for a grammar");
}

#[test]
fn ten_thousand_alternatives() {
    let alts = |attrs: &dyn Fn(usize) -> String| {
        many(10_000, "|", |n| format!("{} \"a{}\" \"b{}\"", attrs(n), n % 1_000, n / 1_000))
    };
    let plain = alts(&|_| String::new());
    check(&format!("#[left_factor] pub rule s = {plain};"), 0, "");
    check(&format!("#[lookahead(2)] pub rule s = {plain};"), 0, "");
    check(&format!("pub rule s = {plain};"), 1_000, "LL(1) conflict (FIRST/FIRST)");
    check(&format!("pub rule s = {};", alts(&|n| format!("#[when(f({n}))]"))), 0, "");
    check(
        &format!(
            "pub rule s = {} | \"x\";",
            many(10_000, "|", |n| format!("#[left({n})] s \"+\" s"))
        ),
        1,
        "9998 more alternatives",
    );
}

#[test]
fn long_shared_prefix() {
    let prefix = "\"x\" ".repeat(30_000);
    check(&format!("#[left_factor] pub rule s = {prefix} \"a\" | {prefix} \"b\";"), 0, "");
}

#[test]
fn reports() {
    check(
        &format!("pub rule s = {};", "(\"a\"?)* \"b\" ".repeat(10_000)),
        limits::REPORTS + 1,
        "conflict",
    );
    check(&format!("pub rule s = {};", "\"a\"? ".repeat(20_000)), limits::REPORTS + 1, "conflict");
    check(
        &format!("pub rule s = {};", many(20_000, " ", |n| format!("x{n}"))),
        20_000,
        "unknown rule",
    );
}

#[test]
fn a_thousand_rules_with_hundreds_of_conflicts() {
    let rule = |n: usize| match n % 6 {
        0 => format!("rule r{n} = \"a\" r{} | \"a\" \"z\";", n + 1),
        2 => format!("rule r{n} = r{n} \"p{n}\" | \"b\" r{};", n + 1),
        4 => format!("rule r{n} = \"c\"? \"c\" r{};", n + 1),
        _ => format!("rule r{n} = \"d\" r{};", n + 1),
    };
    check(&format!("pub {} rule r1000 = \"x\";", many(1_000, " ", rule)), 500, " • ");
}

#[test]
fn a_shortest_example_that_is_exponentially_long() {
    let doubling = many(200, " ", |n| format!("rule r{n} = r{0} r{0};", n + 1));
    check(&format!("pub rule s = r0 \"a\"? \"a\"; {doubling} rule r200 = \"x\";"), 1, "x x … x x");
    check(&format!("pub rule s = r0 \"a\"? \"a\"; {doubling} rule r200 = ();"), 1, "example: • a");
}
