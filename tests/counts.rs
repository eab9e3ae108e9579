//! Counted repetition.

mod support;

use support::{check, shape};

ll1::grammar! {
    #[recover]
    grammar counts;
    token D = r"[0-9]";

    pub rule month -> usize = year:D*<4> "-" D*<1,2> { year.len() };
    pub rule open -> usize = all:("a" | "b")*<2,> ";" { all.len() };
    pub rule large -> usize = all:"a"*<1000> "a"* { all.len() };
    pub rule counted -> Vec<&'input str> = n:length first:"x"*<{n}> "x"* { first };
    pub rule records -> Vec<String> = (n:length all:("x" | "y")*<{n}> "." { all.concat() })*;
    pub rule checked = d:D "x"*<{ d.parse::<usize>()?.checked_sub(1).ok_or("zero")? }>;
    rule length -> usize = digits:D+ ":" { digits.concat().parse()? };

    #[lookahead(3)]
    pub rule ahead -> u8 = D*<2> ":" { 2 } | D*<3> { 3 };
    pub rule greedy = #[greedy] "a"*<0,2> "a";
}

#[test]
fn a_count_that_is_due_takes_no_decision() {
    check(
        counts::parse_month,
        &[
            ("2024-1", "4"),
            ("2024-12", "4"),
            ("202-1", "UnexpectedToken 3..4 D"),
            ("20245-1", "UnexpectedToken 4..5 `-`"),
            ("2024-", "UnexpectedEnd 5..5 D"),
            ("2024-1-", "UnexpectedToken 6..7 D end of input"),
            ("2024-123", "UnexpectedToken 7..8 end of input"),
        ],
    );
    check(counts::parse_open, &[("abab;", "4"), ("a;", "UnexpectedToken 1..2 `a` `b`")]);
    check(counts::parse_large, &[(&"a".repeat(1001), "1000"), ("aa", "UnexpectedEnd 2..2 `a`")]);
    check(counts::parse_ahead, &[("12:", "2"), ("123", "3")]);
    check(counts::parse_greedy, &[("aaa", "()"), ("aa", "UnexpectedEnd 2..2 `a`")]);
}

#[test]
fn a_count_can_come_from_the_input() {
    check(
        counts::parse_counted,
        &[
            ("2:xxx", r#"["x", "x"]"#),
            ("0:", "[]"),
            ("3:xx", "UnexpectedEnd 4..4 `x`"),
            ("3:", "UnexpectedEnd 2..2 `x`"),
            ("1000000000000000:x", "UnexpectedEnd 18..18 `x`"),
        ],
    );
    check(
        counts::parse_records,
        &[("1:x.0:x", "UnexpectedToken 6..7 `.`"), ("1:x.2:x.", "UnexpectedToken 7..8 `x` `y`")],
    );
    check(counts::parse_checked, &[("3xx", "()"), ("0", "Action 0..1")]);
}

#[test]
fn recovery_never_gives_a_list_of_the_wrong_length() {
    for (input, records) in [
        ("2:xy.3:xx.1:y.", ["xy", "y"]),
        ("2:xy.1000000000000000:xx.1:y.", ["xy", "y"]),
        ("2:xy.1:yx.", ["xy", "y"]),
    ] {
        let (value, errors) = counts::Parser::new(input).recover_records();
        assert_eq!(
            (value.unwrap(), errors.len()),
            (records.map(String::from).into(), 1),
            "{input}"
        );
    }
}

ll1::grammar! {
    #[tree]
    grammar fields;
    token KEY = r"[a-z]";
    #[contextual]
    token REST = r"[a-z]{2,}";

    pub rule line = letter*<2> REST;
    rule letter = KEY;
}

#[test]
fn a_contextual_token_is_tried_only_once_the_count_is_reached() {
    let (tree, errors) = fields::Parser::new("abcde").tree_line();
    assert_eq!((shape(tree.root()), errors), ("line(letter(a) letter(b) cde)".into(), vec![]));
    let (tree, errors) = fields::Parser::new("a?bcde").tree_line();
    assert_eq!((shape(tree.root()), errors.len()), ("line(letter(a) letter(!?) bcde)".into(), 1));
}

ll1::grammar! {
    #[recover]
    #[tree]
    grammar pairs;
    skip " ";
    token ID = r"[k-z]+";

    pub rule two -> usize = a:item b:item ID { a + b };
    #[fallback(0)]
    rule item -> usize = ID { 1 } | marks:"d"*<1> "d" name:ID ID ++ "e" "m" { marks.len() + name.len() };
}

#[test]
fn a_count_that_begins_after_a_broken_element_takes_its_elements() {
    for input in ["d d % d d x y m z", "d d % d x", "d d ) d d"] {
        let (recovering, tree) = (pairs::Parser::new(input), pairs::Parser::new(input));
        assert_eq!(recovering.recover_two().1, tree.tree_two().1, "{input}");
    }
    let (value, errors) = pairs::Parser::new("d d % d d xx y m z").recover_two();
    assert_eq!((value, errors.len()), (Some(3), 1));
}
