//! Large rules get other code than small ones, which must mean the same.

use std::cell::RefCell;

ll1::grammar! {
    #[recover]
    #[tree]
    grammar words;
    skip " ";
    #[soft("ka")]
    token NAME = r"[a-z]+";

    pub rule all -> Vec<&'input str> = (word ";")*;
    rule word -> &'input str
        = "ka" | "kb" | "kc" | "kd" | "ke" | "kf" | "kg" | "kh" | "ki" | "+"
        | "kj" | "kk" | "kl" | "km" | "kn" | "ko" | "kp" | "kq" | "kr" | "(" word ")";

    pub rule commands = command*;
    rule command
        = "ka" NAME ";" | "kb" NAME ";" | "kc" NAME ";" | "kd" NAME ";" | "ke" NAME ";" | "kf" NAME ";"
        | "kg" NAME ";" | "kh" NAME ";" | "ki" NAME ";" | "kj" NAME ";" | "kk" NAME ";" | "kl" NAME ";"
        | "km" NAME ";" | "kn" NAME ";" | "ko" NAME ";" | "kp" NAME ";" | "kq" word ";" | "kr" ";";
}

#[test]
fn alternatives_that_differ_in_a_keyword_keep_their_own_token() {
    let input = "ka; kr; (kj); +; kb;";
    assert_eq!(words::parse_all(input).unwrap(), ["ka", "kr", "kj", "+", "kb"]);
    let (tree, _) = words::Parser::new(input).tree_all();
    for token in tree.tokens().filter(|token| !token.is_skipped()) {
        assert!(matches!(token.kind(), words::Kind::Literal(text) if text == token.text()));
    }
    assert_eq!(words::parse_commands("ka ka; kp x; kq kb; kr;"), Ok(()));
    assert_eq!(words::parse_commands("kr x;").unwrap_err().span(), 3..4);
    assert_eq!(words::parse_commands("kq x;").unwrap_err().span(), 3..4);

    let (values, errors) = words::Parser::new("kc; ; ka; kb; kf; kd kd; ka; ke;").recover_all();
    let values = values.unwrap();
    assert_eq!((values.first(), values.last(), errors.len()), (Some(&"kc"), Some(&"ke"), 2));
}

struct Noisy<'a>(&'a RefCell<String>, char);

impl Drop for Noisy<'_> {
    fn drop(&mut self) {
        self.0.borrow_mut().push(self.1);
    }
}

ll1::grammar! {
    #[recover]
    grammar sums<'log>(log: &'log RefCell<String>, count: &mut u32);
    token NUM = r"[0-9]";

    pub rule sum -> u32
        = #[left(1)] l:sum "+" r:sum { l + r }
        | #[left(1)] l:sum "-" r:sum { l.checked_sub(r).ok_or("below zero")? }
        | #[left(2)] l:sum "*" r:sum { l * r }
        | #[left(2)] l:sum "/" r:sum { if r == 0 { return Ok(0) } l / r }
        | #[left(2)] l:sum "%" r:sum { l % r }
        | #[right(3)] l:sum "^" r:sum { l.pow(r) }
        | "(" _a:{ Noisy(log, 'a') } inner:sum _b:{ Noisy(log, 'b') } ")" { *count += 1; inner }
        | "[" items:sum ** "," "]" { items.iter().sum() }
        | #[error("use brackets")] "<" inner:sum ">" { inner }
        | digit:NUM { digit.parse()? };
}

#[test]
fn alternatives_of_a_large_rule_keep_their_values_errors_and_drops() {
    let (log, mut count) = (RefCell::default(), 0);
    assert_eq!(sums::parse_sum("1+(2*(3))^2/[1,1]+4/0", &log, &mut count), Ok(19));
    assert_eq!((log.take().as_str(), count), ("baba", 2));

    let error = sums::parse_sum("(1-2)", &log, &mut count).unwrap_err();
    assert_eq!((error.message(), error.span(), log.take().as_str()), ("below zero", 1..4, "a"));

    let (value, errors) = sums::Parser::new("[<1>,1-2,(3]", &log, &mut count).recover_sum();
    assert_eq!((value, errors.len()), (Some(4), 3));
}
