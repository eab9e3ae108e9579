//! Rules, their values, and their errors.

mod support;

use std::error::Error as _;
use std::ops::Range;

use ll1::ErrorKind;
use support::{check, outcome};

ll1::grammar! {
    grammar exact;
    skip r"\s+";
    token ID = r"[x-z]";
    #[label("a number")]
    token NUM = r"[0-9]+";

    pub rule optional = "a" "b"? "c"* "d";
    pub rule context = w ";" | "(" w ")";
    rule w = ID "!"?;
    pub rule number = NUM;
    pub rule empty = ();
}

#[test]
fn expected_tokens_are_those_of_this_input() {
    check(
        exact::parse_optional,
        &[
            ("a a", "UnexpectedToken 2..3 `b` `c` `d`"),
            ("a c b", "UnexpectedToken 4..5 `c` `d`"),
            ("a b c c d", "()"),
        ],
    );
    check(
        exact::parse_context,
        &[
            ("x", "UnexpectedEnd 1..1 `!` `;`"),
            ("x )", "UnexpectedToken 2..3 `!` `;`"),
            ("(x ", "UnexpectedEnd 3..3 `!` `)`"),
        ],
    );
    check(
        exact::parse_number,
        &[
            ("1 2", "UnexpectedToken 2..3 end of input"),
            ("", "UnexpectedEnd 0..0 a number"),
            ("é", "InvalidToken 0..2 a number"),
        ],
    );
    check(exact::parse_empty, &[(" ", "()"), ("a", "UnexpectedToken 0..1 end of input")]);
}

#[test]
fn an_error_says_what_and_where() {
    let error = exact::parse_context("\r\n\r(\tx ;").unwrap_err();
    assert_eq!(error.to_string(), "expected `!` or `)`, found `;` at line 3, column 5");
    assert_eq!(
        exact::parse_context("( x").unwrap_err().related(),
        Some((0..1, "this is not closed by `)`"))
    );
}

ll1::grammar! {
    grammar values;
    skip " ";
    token NUM = r"[0-9]+";
    token OPEN = "(";

    pub rule num -> u8 = n:NUM { n.parse()? };
    pub rule only -> u8 = OPEN num ")";
    pub rule group -> &str = ("a" | "b");
    pub rule option -> Option<u8> = num?;
    pub rule star -> Vec<u8> = num*;
    pub rule plus -> Vec<u8> = num+;
    pub rule any -> Vec<u8> = num ** ",";
    pub rule some -> Vec<u8> = num ++ ",";
    pub rule any_trailing -> Vec<u8> = num **? ",";
    pub rule some_trailing -> Vec<u8> = num ++? ("," | ";");
    pub rule loose -> Vec<u8> = num ** ","?;
    pub rule gaps -> Vec<Option<u8>> = num? ++ ",";
    pub rule sum -> u8 = mut total:num ("+" n:num { total += n })* { total };
    pub rule swapped -> (u8, u8) = (a, b):pair _:num? { (b, a) };
    rule pair -> (u8, u8) = | a:num b:num { (a, b) };
    pub rule r#type -> u8 = "t" match;
    rule match -> u8 = "m" { 1 } | { 2 };

    pub rule down -> u8 = n:num rest:tail(n) { rest };
    rule tail(total: u8) -> u8 = "-" n:NUM r:tail(total - n.parse::<u8>()?) { r } | { total };
    pub rule joined -> String = n:num after(n.to_string().as_str(), &[1, 2]) { n.to_string() };
    rule after(text: &str, more: &[u8]) = "!" { assert_eq!((text, more), ("7", &[1, 2][..])) };
    pub rule scaled(by: u8) -> u8 = n:num { n * by };

    pub rule spans -> (Range<usize>, &str) = "(" x ")";
    rule x -> (Range<usize>, &str) = "foo" "bar"? span:@span text:@text { (span, text) };
    pub rule nothing -> Range<usize> = "(" gap ")";
    rule gap -> Range<usize> = "bar"? span:@span { span };

    pub rule templated -> (Vec<u8>, Vec<&str>) = a:list<parens<num>, ","> b:list<parens<"a">, ";"> { (a, b) };
    rule parens<X: T> -> T = "(" X ")";
    rule list<X: T, S> -> Vec<T> = "[" xs:X ** S "]" { Vec::<T>::from_iter(xs) };
}

#[test]
fn each_item_has_its_value() {
    check(values::parse_only, &[("(7)", "7")]);
    check(values::parse_group, &[("b", r#""b""#)]);
    check(values::parse_option, &[("", "None"), ("1", "Some(1)")]);
    check(values::parse_star, &[("", "[]"), ("1 2", "[1, 2]")]);
    check(values::parse_plus, &[("", "UnexpectedEnd 0..0 NUM"), ("1 2", "[1, 2]")]);
    check(values::parse_any, &[("", "[]"), ("1,2", "[1, 2]"), ("1,", "UnexpectedEnd 2..2 NUM")]);
    check(
        values::parse_some,
        &[("", "UnexpectedEnd 0..0 NUM"), ("1,2", "[1, 2]"), ("1,", "UnexpectedEnd 2..2 NUM")],
    );
    check(
        values::parse_any_trailing,
        &[("", "[]"), ("1,2,", "[1, 2]"), (",", "UnexpectedToken 0..1 NUM end of input")],
    );
    check(values::parse_some_trailing, &[("", "UnexpectedEnd 0..0 NUM"), ("1;2,", "[1, 2]")]);
    check(values::parse_loose, &[("1 2,3", "[1, 2, 3]"), ("1,", "UnexpectedEnd 2..2 NUM")]);
    check(values::parse_gaps, &[(",1,", "[None, Some(1), None]")]);
    check(values::parse_sum, &[("1+2+3", "6")]);
    check(values::parse_swapped, &[("1 2 3", "(2, 1)")]);
    check(values::parse_type, &[("t m", "1"), ("t", "2")]);
    check(values::parse_templated, &[("[(1),(2)] [(a);(a)]", r#"([1, 2], ["a", "a"])"#)]);
}

#[test]
fn values_go_down_as_arguments() {
    check(values::parse_down, &[("10-3-2", "5"), ("10-300", "Action 2..6")]);
    check(values::parse_joined, &[("7!", r#""7""#)]);
    assert_eq!(values::parse_scaled("3", 4), Ok(12));
}

#[test]
fn spans_leave_out_skipped_text() {
    check(
        values::parse_spans,
        &[("( foo )", r#"(2..5, "foo")"#), ("( foo  bar )", r#"(2..10, "foo  bar")"#)],
    );
    check(values::parse_nothing, &[("(  )", "3..3"), ("( bar )", "2..5")]);
}

#[test]
fn a_failed_block_keeps_its_cause() {
    let error = values::parse_only("( 256 )").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Action, 2..5));
    assert!(error.source().unwrap().is::<std::num::ParseIntError>());
}

trait Factory {
    type Node;
    fn leaf(&mut self, text: &str) -> Self::Node;
}

impl Factory for Vec<String> {
    type Node = usize;
    fn leaf(&mut self, text: &str) -> usize {
        self.push(text.into());
        self.len()
    }
}

ll1::grammar! {
    #[allow(private_bounds)]
    #[recover]
    #[tree]
    grammar generic<'e, F: Factory, const N: usize>(env: &'e mut F, names: &[&str; N], check: &dyn Fn(&str) -> bool) where F::Node: Copy;
    use std::collections::VecDeque;
    skip " ";
    token ID = r"[a-z]+";

    pub rule all -> VecDeque<F::Node> = first:one rest:all { let mut rest = rest; rest.push_front(first); env.leaf("up"); rest } | { VecDeque::new() };
    rule one -> F::Node = #[when(check(next))] ID { env.leaf(names[N - 1]) } | x:ID { env.leaf(x) };
}

#[test]
fn generics_and_arguments_reach_every_block_once() {
    let mut seen = Vec::new();
    let parsed = generic::parse_all("a bb c", &mut seen, &["long"], &|text| text.len() > 1);
    assert_eq!(
        (outcome(parsed).as_str(), seen.join(" ").as_str()),
        ("[1, 2, 3]", "a long c up up up")
    );

    seen.clear();
    assert!(generic::parse_all("a b 1", &mut seen, &["long"], &|_| false).is_err());
    assert_eq!(seen.join(" "), "a b up up");

    seen.clear();
    let (tree, errors) =
        generic::Parser::new("a 1 bb", &mut seen, &["long"], &|text| text.len() > 1).tree_all();
    assert_eq!(
        (support::shape(tree.root()).as_str(), errors.len(), seen.len()),
        ("all(one(a) all(!1 one(bb) all()))", 1, 0)
    );
}

ll1::grammar! {
    grammar configured;
    #[cfg(test)]
    token WORD = r"[a-z]+";
    #[cfg(not(test))]
    token WORD = r"[A-Z]+";

    pub rule s -> u8 = #[cfg(any())] WORD { missing } | #[cfg(all(test, not(any())))] WORD { 1 } | other;
    #[cfg(any())]
    rule other -> u8 = WORD { 2 };
    #[cfg(not(any()))]
    rule other -> u8 = "!" { 3 };
}

ll1::grammar! {
    #[cfg(any())]
    grammar configured;
    pub rule s = unknown;
}

#[test]
fn cfg_decides_what_is_analysed() {
    check(configured::parse_s, &[("abc", "1"), ("!", "3"), ("ABC", "InvalidToken 0..3 `!` WORD")]);
}

macro_rules! lists {
    ($separator:literal) => {
        ll1::grammar! {
            grammar from_macro;
            pub rule any -> Vec<&'input str> = "a" ** $separator;
            pub rule some -> Vec<&'input str> = "a" ++? $separator;
        }
    };
}

lists!(",");

#[test]
fn separators_survive_a_users_macro() {
    check(from_macro::parse_any, &[("", "[]"), ("a,a", r#"["a", "a"]"#)]);
    check(from_macro::parse_some, &[("a,a,", r#"["a", "a"]"#)]);
}

ll1::grammar! {
    grammar converting<E>(check: fn(&str) -> Result<(), E>)
    where E: Into<Box<dyn std::error::Error + Send + Sync>>;

    pub rule s = x:"x" { check(x)? };
}

#[test]
fn a_block_takes_an_error_that_is_only_known_to_convert() {
    assert_eq!(converting::parse_s("x", |_| Err("no")).unwrap_err().message(), "no");
}
