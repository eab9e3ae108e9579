//! `#[level(n)]` on a use of an operator rule.

use crate::support::{check, on_small_stack, shape};

ll1::grammar! {
    #[recover]
    #[tree]
    grammar sql;
    skip " ";
    token ID = r"[a-z]";

    #[left_factor]
    pub rule e -> String
        = #[left(10)] a:e "and" b:e { format!("({a} & {b})") }
        | #[prefix(15)] "not" a:e { format!("(not {a})") }
        | #[left(20)] a:e "between" #[level(30)] b:e "and" c:e { format!("({b} < {a} < {c})") }
        | #[left(20)] a:e "like" #[level(21)] b:e { format!("({a} ~ {b})") }
        | #[left(20)] a:e "like" #[level(21)] b:e "escape" c:e { format!("({a} ~ {b} / {c})") }
        | #[left(30)] a:e "+" b:e { format!("({a} + {b})") }
        | #[left(40)] a:e "*" b:e { format!("({a} * {b})") }
        | cast
        | n:ID { n.into() }
        | "(" e ")";
    rule cast -> String = "<" t:ID ">" #[level(40)] a:e { format!("{t}[{a}]") };

    pub rule terms -> Vec<String> = #[level(40)] e ++ "+";
    pub rule atom -> String = #[level(99)] e;
}

#[test]
fn a_use_takes_the_operators_of_its_level_and_up() {
    for (input, expected) in [
        ("a between b + c and d and e", "(((b + c) < a < d) & e)"),
        ("a between (b and c) and d * e", "((b & c) < a < (d * e))"),
        ("<t> a * b + c", "(t[(a * b)] + c)"),
        ("a like b + c and d", "((a ~ (b + c)) & d)"),
        ("a like b escape c + d", "(a ~ b / (c + d))"),
    ] {
        assert_eq!(sql::parse_e(input).unwrap(), expected);
        assert_eq!(sql::Parser::new(input).recover_e(), (Some(expected.to_owned()), vec![]));
    }
    assert_eq!(sql::parse_terms("a * b + c").unwrap(), ["(a * b)", "c"]);
    let (tree, errors) = sql::Parser::new("a between b + c and d").tree_e();
    assert_eq!((&*shape(tree.root()), errors), ("e(e(a) between e(e(b) + e(c)) and e(d))", vec![]));
}

#[test]
fn looser_operators_are_not_expected() {
    check(sql::parse_e, &[("a between b like c and d", "UnexpectedToken 12..16 `*` `+` `and`")]);
    assert!(
        sql::parse_e("a between not b and c").is_err() && sql::parse_terms("a * not b").is_err()
    );
    assert!(sql::parse_e("not a between (not b) and not c").is_ok());
    check(sql::parse_terms, &[("a and b", "UnexpectedToken 2..5 `*` `+` end of input")]);
    check(sql::parse_atom, &[("a * b", "UnexpectedToken 2..3 end of input")]);
    let parser = || sql::Parser::new("a between b like c and d");
    let first = parser().parse_e().unwrap_err();
    assert_eq!(parser().recover_e().1[0].expected(), first.expected());
    assert_eq!(parser().tree_e().1[0].expected(), first.expected());
}

ll1::grammar! {
    grammar nested;
    pub rule e = #[left(1)] e "-" e | #[left(2)] e "+" #[level(1)] e | "x";
}

#[test]
fn an_operand_with_a_looser_level_counts_towards_the_depth_limit() {
    on_small_stack(|| {
        let error = nested::parse_e(&("x+".repeat(100_000) + "x")).unwrap_err();
        assert_eq!(error.kind(), ll1::ErrorKind::TooDeep);
        assert_eq!(nested::parse_e(&("x-".repeat(100_000) + "x")), Ok(()));
    });
}

ll1::grammar! {
    grammar peeking;
    skip " ";
    #[left_factor]
    pub rule s -> (u8, bool) = #[level(2)] n:e rest:("not" "like" {} | "not" "null" {})? { (n, rest.is_some()) };
    #[lookahead(2)]
    rule e -> u8
        = #[left(1)] a:e "not" "like" b:e { a + b }
        | #[left(2)] a:e "not" "in" b:e { a + b }
        | "x" { 1 }
        | "(" e ")";
}

#[test]
fn lookahead_decides_for_each_level() {
    check(
        peeking::parse_s,
        &[("x not in x not null", "(2, true)"), ("(x not like x) not like", "(2, true)")],
    );
}
