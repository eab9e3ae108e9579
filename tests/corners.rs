//! Corners in which features meet, and which random grammars reach only now and then.

ll1::grammar! {
    #[recover]
    #[tree]
    grammar corners;

    skip " ";
    #[soft("as")]
    token ID = r"[a-z]+";

    pub rule levels -> String
        = #[nonassoc(1)] l:levels "<" r:levels { format!("({l}<{r})") }
        | #[postfix(1)] n:levels "!" { format!("({n}!)") }
        | #[left(2)] l:levels "+" r:levels { format!("({l}+{r})") }
        | #[prefix(2)] "-" n:levels { format!("(-{n})") }
        | name:ID { name.to_owned() };

    #[lookahead(2)]
    pub rule pairs = ("1" "2")+ "1" "3";

    pub rule blanks = "[" blank "]";
    rule blank = #[nonassoc(1)] blank "<" blank | ID?;

    pub rule groups = "(" groups ")" groups | ();

    pub rule renamed -> Option<&str> = "1" name:name "as" { name } | "2" name:name ";" { name };
    rule name -> Option<&str> = ID?;
}

/// Checks that all three parsers first fail at byte `at`, expecting these tokens.
macro_rules! check {
    ($parse:ident $recover:ident $tree:ident, $text:expr, $at:expr, $expected:expr) => {
        let parser = || corners::Parser::new($text);
        let errors =
            [vec![parser().$parse().unwrap_err()], parser().$recover().1, parser().$tree().1];
        for errors in errors {
            assert_eq!((errors[0].span().start, errors[0].expected()), ($at, &$expected[..]));
        }
    };
}

#[test]
fn a_prefix_operator_binds_tighter_than_an_infix_one_of_its_level() {
    assert_eq!(corners::parse_levels("-a+b").unwrap(), "((-a)+b)");
}

#[test]
fn a_postfix_operator_may_follow_a_non_associative_one_of_its_level() {
    assert_eq!(corners::parse_levels("a<b!").unwrap(), "((a<b)!)");
    check!(parse_levels recover_levels tree_levels, "a<b!<", 5, ["`-`", "ID"]);
}

#[test]
fn a_decision_on_two_tokens_blames_the_second() {
    check!(parse_pairs recover_pairs tree_pairs, "1 1", 2, ["`2`"]);
}

#[test]
fn an_empty_operand_is_expected_before_a_barred_operator() {
    check!(parse_blanks recover_blanks tree_blanks, "[a<<", 3, ["`]`", "ID"]);
}

#[test]
fn a_soft_keyword_is_a_name_unless_it_can_follow_in_this_input() {
    assert_eq!(corners::parse_renamed("1 as").unwrap(), None);
    assert_eq!(corners::parse_renamed("2 as;").unwrap(), Some("as"));
}

#[test]
fn a_flat_run_of_groups_is_not_deep_in_a_broken_input() {
    let text = "()".repeat(300) + ")";
    check!(parse_groups recover_groups tree_groups, &text, 600, ["`(`", "end of input"]);
}
