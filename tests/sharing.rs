//! `rules!` and `include`, `@end`, items as template arguments, and `#[cfg_attr]`.

#![deny(warnings)]

use ll1::ErrorKind;

mod lexical {
    pub struct Number(pub u32);

    ll1::rules! {
        /// What every grammar here is made of.
        pub(crate) rules tokens;
        use std::collections::{BTreeMap, BTreeSet};

        skip r"\s+";
        token NUM = r"[0-9]+";
        token WORD = r"[a-z]+";
        #[push(text)] token QUOTE = "'";
        mode text { token TEXT = r"[^']+"; #[pop] token QUOTE = "'"; }
        mode never_entered { token NEVER = "never"; }

        rule number -> Number = digits:NUM { Number(digits.parse()?) };
        #[greedy] rule unused -> BTreeMap<u8, u8> = "?" { BTreeMap::new() };
    }
}

mod parts {
    use crate::lexical::tokens as private_import;

    ll1::rules! {
        pub rules sets;
        include private_import;
        use std::collections::BTreeSet;

        pub rule set -> BTreeSet<&'input str> = "{" all:WORD ** "," "}" { all.into_iter().collect() };
    }

    ll1::rules! {
        #[allow(non_snake_case)]
        pub(crate) rules sums;
        include super::lexical::tokens;
        include crate::parts::atoms;

        rule sum -> u32 = All:atom ++ "+" { All.iter().sum() };
    }

    ll1::rules! {
        pub(crate) rules atoms;
        include sums;
        #[cfg(any())] include nowhere;

        rule atom -> u32
            = n:number { n.0 * scale }
            | "(" sum ")"
            | #[cfg(all())] all:set { all.len() as u32 }
            | extra;
    }
}

ll1::grammar! {
    grammar scaled(scale: u32);
    use std::collections::BTreeSet;
    include crate::lexical::tokens;
    include parts::sums;
    include self::parts::sets;

    pub rule total -> u32 = sum;
    rule extra -> u32 = "#" { BTreeSet::from([1, 2]).len() as u32 };
}

#[test]
fn includes_nest_repeat_and_see_the_grammar() {
    assert_eq!(scaled::parse_total("1 + (2 + {a, b, a}) + #", 10), Ok(34));
    assert_eq!(scaled::parse_set("{a}", 0), Ok(["a"].into()));
}

#[test]
fn rules_can_be_local_and_follow_their_grammar() {
    ll1::grammar! {
        grammar early;
        token FIRST = r"[a-m]+";
        include letters;
        pub rule s -> u8 = FIRST { 1 } | LETTERS { 2 } | twice;
    }
    ll1::rules! {
        rules letters;
        token LETTERS = r"[a-z]+";
        rule twice -> u8 = "!" {
            macro_rules! sum { ($($term:expr),*) => { 0 $(+ $term)* } }
            sum!(2, 2)
        };
    }
    assert_eq!(["abc", "xyz", "!"].map(early::parse_s), [Ok(1), Ok(2), Ok(4)]);
}

#[test]
fn the_new_words_are_still_names() {
    ll1::grammar! {
        grammar rules;
        token end = "e";
        pub rule include = rules end;
        rule rules = "r";
    }
    assert_eq!(rules::parse_include("re"), Ok(()));
}

ll1::grammar! {
    #[recover] #[tree]
    grammar lines;
    skip " ";
    token WORD = r"[a-z]+";
    pub rule all -> Vec<&'input str> = (word:WORD (";" | @end) { word })*;
    #[lookahead(2)]
    pub rule last -> u8 = WORD @end { 1 } | WORD ";" { 2 };
    pub rule only -> &'input str = WORD @end @end;
}

#[test]
fn the_end_of_input_is_a_token_that_takes_nothing() {
    assert_eq!(lines::parse_all("a; b"), Ok(vec!["a", "b"]));
    assert_eq!(lines::parse_all("a; b;"), Ok(vec!["a", "b"]));
    assert_eq!(lines::parse_all("a b").unwrap_err().expected(), ["`;`", "end of input"]);
    assert_eq!(["a", "a;"].map(lines::parse_last), [Ok(1), Ok(2)]);
    assert_eq!(lines::parse_last("a b").unwrap_err().expected(), ["`;`", "end of input"]);
    assert_eq!(lines::parse_only("a "), Ok("a"));
    assert_eq!(lines::parse_only("a b").unwrap_err().kind(), ErrorKind::UnexpectedToken);
}

#[test]
fn the_end_of_input_works_with_recovery_and_trees() {
    let (words, errors) = lines::Parser::new("a b; c").recover_all();
    assert_eq!((words, errors.len()), (Some(vec!["a", "b", "c"]), 1));
    let (word, errors) = lines::Parser::new("a b c d e f").recover_only();
    assert_eq!((word, errors.len()), (Some("a"), 1));
    for (text, count) in [("a; b ", 0), ("a b", 1), ("; a", 1)] {
        let (tree, errors) = lines::Parser::new(text).tree_all();
        assert_eq!(errors.len(), count, "{text}");
        assert!(tree.tokens().all(|token| !token.text().is_empty()));
        assert_eq!(tree.tokens().map(|token| token.text()).collect::<String>(), text);
    }
}

#[test]
fn the_end_of_input_works_with_an_outside_lexer() {
    ll1::grammar! {
        #[recover]
        grammar chars;
        extern char { "a" = 'a'; ";" = ';'; }
        pub rule s -> usize = all:("a" (";" | @end) {})* { all.len() };
    }
    let tokens = |text: &'static str| text.char_indices().map(|(at, c)| (c, at..at + 1));
    assert_eq!(chars::parse_s(tokens("a;a")), Ok(2));
    assert_eq!(chars::parse_s(tokens("aa")).unwrap_err().expected(), ["`;`", "end of input"]);
}

ll1::grammar! {
    grammar arguments;
    skip " ";
    token NUM = r"[0-9a-f]+";

    pub rule signs -> Vec<&'input str> = list<("+" | "-")>;
    pub rule hex -> Vec<u32> = list<number(16)>;
    pub rule rows -> Vec<Vec<Option<u32>>> = list<list<("<" number(10)? ">")>>;
    pub rule pairs -> usize = all:list<(NUM NUM)> { all.len() };
    pub rule lengths -> Vec<usize> = only_in_place<(text:NUM { text.len() })>;
    pub rule based -> Vec<Vec<u32>> = radix:number(10) all:list<list<number(radix)>> { all };
    pub rule deep -> Vec<&'input str> = nested<NUM+>;
    #[left_factor]
    pub rule tagged -> u8 = list<("+" | "-")> "!" { 1 } | list<("+" | "-")> "?" { 2 };
    pub rule ended -> &'input str = then<NUM, @end>;

    rule number(radix: u32) -> u32 = digits:NUM { u32::from_str_radix(digits, radix)? };
    rule list<X: T> -> Vec<T> = "[" X ** "," "]";
    rule only_in_place<X: T> -> Vec<T> = all:X* { all.into_iter().rev().collect() };
    rule nested<X: T> -> T = "(" nested<X> ")" | X;
    rule then<X: T, Y> -> T = value:X Y { value };
}

#[test]
fn any_item_is_a_template_argument() {
    assert_eq!(arguments::parse_signs("[+, -]"), Ok(vec!["+", "-"]));
    assert_eq!(arguments::parse_hex("[1f, 2]"), Ok(vec![31, 2]));
    assert_eq!(arguments::parse_rows("[[<1>, <>], []]"), Ok(vec![vec![Some(1), None], vec![]]));
    assert_eq!(arguments::parse_pairs("[1 2, 3 4]"), Ok(2));
    assert_eq!(arguments::parse_deep("((1 2))"), Ok(vec!["1", "2"]));
    assert_eq!(arguments::parse_tagged("[+]?"), Ok(2));
    assert_eq!(arguments::parse_ended("1"), Ok("1"));
}

#[test]
fn an_argument_can_have_blocks_and_read_variables() {
    assert_eq!(arguments::parse_lengths("1 22"), Ok(vec![2, 1]));
    assert_eq!(arguments::parse_based("2 [[10, 11], [1]]"), Ok(vec![vec![2, 3], vec![1]]));
    assert_eq!(arguments::parse_based("2 [[2]]").unwrap_err().span(), 4..5);
}

#[test]
fn cfg_attr_gives_attributes_only_if_its_predicate_holds() {
    ll1::grammar! {
        #[cfg_attr(all(), ignore_case, cfg_attr(not(any()), recover), doc = "A grammar.")]
        #[cfg_attr(any(), bytes, no_such_attribute)]
        grammar g;
        #[cfg_attr(all(), label("a number"),)]
        token NUM = r"[0-9]+";
        pub rule s -> u8
            = #[cfg_attr(all(), greedy)] "a"? "a"? { 1 }
            | #[cfg_attr(all(), cfg(any()))] "b" { 2 }
            | NUM #[cfg_attr(all(), greedy)] "c"* "c"? { 3 };
    }
    assert_eq!(g::Parser::new("Aa").recover_s(), (Some(1), vec![]));
    assert_eq!(g::parse_s("b").unwrap_err().expected(), ["`a`", "a number", "end of input"]);
}
