//! The attributes that resolve conflicts, as parsers.

#[path = "ways_round/conditions.rs"]
mod conditions;
#[path = "ways_round/levels.rs"]
mod levels;
#[path = "ways_round/soft_keywords.rs"]
mod soft_keywords;
mod support;

use support::{check, on_small_stack, outcome, shape};

ll1::grammar! {
    #[tree]
    grammar operators;
    skip " ";
    token ID = r"[a-z]";

    pub rule e -> String
        = #[prefix(0)] "not" x:e { format!("(not {x})") }
        | #[right(1)] c:e "?" a:e ":" b:e { format!("({c}?{a}:{b})") }
        | #[left(2)] l:e "&" r:e { format!("({l}&{r})") }
        | #[nonassoc(3)] l:e op:("<" | ">") r:e { format!("({l}{op}{r})") }
        | #[left(40)] l:e op:("+" | "-") r:e { format!("({l}{op}{r})") }
        | #[prefix(50)] "-" x:e { format!("(-{x})") }
        | #[right(60)] l:e "^" r:e { format!("({l}^{r})") }
        | #[postfix(70)] x:e "[" i:e "]" { format!("{x}[{i}]") }
        | #[postfix(70)] f:e "(" xs:e ** "," ")" { format!("{f}({})", xs.join(",")) }
        | #[postfix(70)] e "!" text:@text { format!("<{text}>") }
        | x:ID { x.to_owned() }
        | "(" e ")";

    pub rule signed -> i8 = #[prefix(1)] "-" n:signed { -n } | ID { 1 };
    pub rule count -> u32 = #[left(1)] l:count "+" r:count { l + r } | ID { 1 };
}

#[test]
fn operators_bind_by_level_and_associativity() {
    let cases = [
        ("a-b-c", "((a-b)-c)"),
        ("a^b^c", "(a^(b^c))"),
        ("-a^b", "(-(a^b))"),
        ("-a+b", "((-a)+b)"),
        ("a^-b", "(a^(-b))"),
        ("a^-b+c", "((a^(-b))+c)"),
        ("a+not b&c", "(a+(not (b&c)))"),
        ("a?b:c?d:e", "(a?b:(c?d:e))"),
        ("a?b?c:d:e", "(a?(b?c:d):e)"),
        ("-a[i+j](x,y)", "(-a[(i+j)](x,y))"),
        ("a<b&b<c", "((a<b)&(b<c))"),
        ("(a<b)<c", "((a<b)<c)"),
        ("a + (b) [c] ! ", "(a+<(b) [c] !>)"),
    ];
    assert_eq!(operators::parse_signed("---a"), Ok(-1));
    for (input, expected) in cases {
        assert_eq!(operators::parse_e(input).unwrap(), expected);
    }
}

#[test]
fn an_operator_that_does_not_associate_cannot_be_chained() {
    let others = "`!` `&` `(` `+` `-` `?` `[` `^` end of input";
    for (input, at) in [("a<b<c", 3), ("a<b>c", 3), ("x&a<b<c", 5), ("a<b+c<d", 5), ("a<b x", 4)] {
        assert_eq!(
            outcome(operators::parse_e(input)),
            format!("UnexpectedToken {:?} {others}", at..at + 1)
        );
    }
}

#[test]
fn a_million_operators_need_no_stack() {
    on_small_stack(|| {
        let input = format!("a{}", "+a".repeat(1_000_000));
        assert_eq!(operators::parse_count(&input), Ok(1_000_001));
        let (tree, errors) = operators::Parser::new(&input).tree_count();
        assert_eq!((tree.tokens().count(), errors.len()), (2_000_001, 0));
        for deep in ["-".repeat(1_000_000), "a^".repeat(1_000_000)] {
            assert_eq!(operators::parse_e(&deep).unwrap_err().kind(), ll1::ErrorKind::TooDeep);
        }
    });
}

ll1::grammar! {
    #[tree]
    grammar recursive;
    skip " ";
    token NUM = r"[0-9]+";
    token ID = r"[a-z]+";

    #[left_recursive]
    pub rule direct -> i64 = l:direct "-" r:num { l - r } | num;
    rule num -> i64 = n:NUM { n.parse()? };

    #[left_recursive]
    pub rule grouped -> i64 = l:(x:grouped "-" { x } | x:grouped "~" { -x } | "#" { 100 }) r:num { l - r } | num;

    #[left_recursive]
    pub rule optional -> Vec<usize> = before:(l:optional "," { l })? word:ID {
        let mut lengths = before.unwrap_or_default();
        lengths.push(word.len());
        lengths
    };

    // S -> A a | b, A -> A c | S d | ε
    #[left_recursive]
    pub rule s -> String = x:a "A" { format!("({x}A)") } | "B" { "B".into() };
    #[left_recursive]
    rule a -> String = x:a "C" { format!("[{x}C]") } | x:s "D" { format!("[{x}D]") } | { "[]".into() };

    #[left_recursive]
    pub rule hidden -> usize = nothing n:hidden "+" { n + 1 } | "." { 0 };
    #[inline]
    rule nothing = ();

    #[left_recursive]
    pub rule statement -> String = v:var "=" n:NUM { format!("set {v} {n}") } | c:call { format!("do {c}") };
    #[left_recursive]
    rule prefix -> String = var | call;
    #[left_recursive]
    rule var -> String = x:ID { x.into() } | p:prefix "." x:ID { format!("({p}.{x})") };
    #[left_recursive]
    rule call -> String = p:prefix "(" ")" { format!("({p}())") };
}

#[test]
fn left_recursion_keeps_values_left_associated() {
    check(recursive::parse_direct, &[("10 - 3 - 2", "5"), ("10 -", "UnexpectedEnd 4..4 NUM")]);
    check(recursive::parse_grouped, &[("10 - 3 ~ 2", "-9"), ("# 1 - 2", "97")]);
    check(recursive::parse_optional, &[("a, bb, ccc", "[1, 2, 3]")]);
    check(
        recursive::parse_s,
        &[
            ("B", r#""B""#),
            ("CA", r#""([[]C]A)""#),
            ("BDCADA", r#""([([[BD]C]A)D]A)""#),
            ("BD", "UnexpectedEnd 2..2 `A` `C`"),
        ],
    );
    check(recursive::parse_hidden, &[(".++", "2")]);
}

#[test]
fn a_rule_that_begins_with_a_cycle_joins_its_loop() {
    check(
        recursive::parse_statement,
        &[
            ("a().b = 1", r#""set ((a()).b) 1""#),
            ("a.b()", r#""do ((a.b)())""#),
            ("a() = 1", "UnexpectedToken 4..5 `(` `.` end of input"),
            ("a.b", "UnexpectedEnd 3..3 `(` `.` `=`"),
        ],
    );
}

#[test]
fn trees_follow_the_rules_as_written() {
    assert_eq!(
        shape(operators::Parser::new("a-b-c^d").tree_e().0.root()),
        "e(e(e(a) - e(b)) - e(e(c) ^ e(d)))"
    );
    assert_eq!(
        shape(recursive::Parser::new("a.b()").tree_statement().0.root()),
        "statement(call(prefix(var(prefix(var(a)) . b)) ( )))"
    );
    assert_eq!(shape(recursive::Parser::new("CA").tree_s().0.root()), "s(a(a() C) A)");
}

ll1::grammar! {
    grammar factored(log: &mut Vec<String>);
    skip " ";
    token ID = r"[a-z]+";

    #[left_factor]
    pub rule s -> String
        = a:ID b:list "=" text:@text { format!("{a} {b:?} {text}") }
        | x:ID early:@text { log.push(x.into()) } "!" "?" { format!("? {early}") }
        | y:ID { log.push(y.to_uppercase()) } "!" before:@span "." { format!(". {before:?}") }
        | ID c:list { format!("{}", c.len()) };
    rule list -> Vec<&'input str> = "[" ID* "]";

    #[left_factor]
    pub rule loops -> usize = xs:ID+ ";" { xs.len() } | ID+ "." { 0 };

    #[left_factor]
    pub rule is -> String
        = #[left(1)] l:is "IS" r:is { format!("({l}={r})") }
        | #[left(1)] l:is "IS" "NOT" r:is { format!("({l}!={r})") }
        | x:ID { x.into() };
}

#[test]
fn factoring_keeps_bindings_blocks_and_spans() {
    check(
        |input| factored::parse_s(input, &mut vec![]),
        &[
            (" a [b c] = ", r#""a [\"b\", \"c\"] a [b c] =""#),
            ("a [b c]", r#""2""#),
            ("ab ! ?", r#""? ab""#),
            (" ab ! .", r#"". 1..5""#),
            ("a [] b", "UnexpectedToken 5..6 `=` end of input"),
        ],
    );
    check(|input| factored::parse_loops(input, &mut vec![]), &[("a b;", "2"), ("a b.", "0")]);
    check(
        |input| factored::parse_is(input, &mut vec![]),
        &[("a IS NOT b IS c", r#""((a!=b)=c)""#)],
    );
    let mut log = Vec::new();
    factored::parse_s("ab ! .", &mut log).unwrap();
    assert_eq!(log, ["AB"]);
}

ll1::grammar! {
    grammar decided(types: &[&str]);
    skip " ";
    token ID = r"[a-z]";

    pub rule stmt -> String
        = "if" s:stmt other:#[greedy] ("else" stmt)? { format!("if({s}|{})", other.unwrap_or_default()) }
        | x:ID { x.into() };

    #[lookahead(3)]
    pub rule ahead -> u8 = ID "." ID { 1 } | ID "." "*" { 2 } | ID "=" { 3 } | "(" { 4 };

    #[lookahead(2)]
    pub rule rest -> (usize, bool) = xs:ID ++ "," more:("," "..." {})? { (xs.len(), more.is_some()) };

    pub rule guarded -> &'static str = ID "*" ID { "product" } | #[when(types.contains(&next))] ID "*" ID { "pointer" };

    pub rule leading -> usize = xs:(#[when(types.contains(&next))] ID)* ID { xs.len() };
}

#[test]
fn greedy_gives_else_to_the_nearest_if() {
    check(
        |input| decided::parse_stmt(input, &[]),
        &[("if if a else b", r#""if(if(a|b)|)""#), ("if if a else b else c", r#""if(if(a|b)|c)""#)],
    );
}

#[test]
fn lookahead_decides_and_errors_name_every_alternative() {
    check(
        |input| decided::parse_ahead(input, &[]),
        &[
            ("a.b", "1"),
            ("a.*", "2"),
            ("a=", "3"),
            ("a b", "UnexpectedToken 2..3 `.` `=`"),
            ("a.=", "UnexpectedToken 2..3 `*` ID"),
            ("a.", "UnexpectedEnd 2..2 `*` ID"),
            ("a.$", "InvalidToken 2..3 `*` ID"),
        ],
    );
    check(
        |input| decided::parse_rest(input, &[]),
        &[("a,b", "(2, false)"), ("a,b,...", "(2, true)"), ("a,", "UnexpectedEnd 2..2 `...` ID")],
    );
}

#[test]
fn a_condition_is_tried_before_what_it_overlaps() {
    check(
        |input| decided::parse_guarded(input, &["t"]),
        &[("t*x", r#""pointer""#), ("a*x", r#""product""#), ("t*", "UnexpectedEnd 2..2 ID")],
    );
    check(
        |input| decided::parse_leading(input, &["t", "u"]),
        &[
            ("t u x", "2"),
            ("t x y", "UnexpectedToken 4..5 end of input"),
            ("t u", "UnexpectedEnd 3..3 ID"),
        ],
    );
}

thread_local!(static SCANS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });

fn count_scan(_: &str, _: &str) -> Result<usize, &'static str> {
    SCANS.set(SCANS.get() + 1);
    Ok(0)
}

ll1::grammar! {
    grammar peeking;
    skip r" +";
    #[scan(count_scan)]
    skip r"#[a-z]*";
    #[scan(count_scan)]
    token WORD = r"[a-z]+";

    pub rule list = item*;
    #[lookahead(4)]
    rule item = WORD WORD WORD "!" | WORD WORD WORD WORD ";";
}

#[test]
fn a_token_that_was_peeked_at_is_not_lexed_again() {
    let scans = |input| {
        SCANS.set(0);
        peeking::parse_list(input).map(|()| SCANS.get())
    };
    check(
        scans,
        &[("a b c!", "3"), ("a b c d; e f g! h i j k;", "11"), ("a #x b #y c #z d;", "7")],
    );
}
