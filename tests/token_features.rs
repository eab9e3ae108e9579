//! Fragments, contextual tokens, modes that switch or end, indentation, brackets and named skips.

mod support;

use ll1::ErrorKind;
use support::{check, on_small_stack, outcome, shape};

/// The kind and line of each error.
fn lines(errors: &[ll1::Error]) -> Vec<(ErrorKind, usize)> {
    errors.iter().map(|error| (error.kind(), error.line_column().unwrap().0)).collect()
}

#[test]
fn a_lazy_repetition_shortens_only_itself() {
    ll1::grammar! {
        grammar g;
        skip r"\s+";
        skip r"//[^\n]*|/\*(?s:.)*?\*/";
        token WORD = r"\w+";
        pub rule s -> Vec<&'input str> = WORD*;
    }
    assert_eq!(g::parse_s("a // old note\nb /* c */ d /* e */").unwrap(), ["a", "b", "d"]);
}

#[test]
fn a_fragment_is_a_group() {
    ll1::grammar! {
        #[ignore_case]
        grammar g;
        fragment DIGITS = r"[0-9](_?[0-9])*";
        fragment SIGN = r"\+|-";
        fragment MARK = "e.";
        fragment NOTE = r" #[a-z]";
        fragment FLOAT = r"(?x) (?&DIGITS) \. (?&DIGITS) # not (?&MISSING)";
        token FLOAT = r"(?&FLOAT)(e(?&SIGN)?(?&DIGITS))?";
        token ODD = r"(?xi) [(?&] (?&MARK) (?&NOTE)";
        pub rule s -> &'input str = FLOAT | ODD;
    }
    for text in ["1_0.5e-3", "1.5", "&E. #X"] {
        assert_eq!(g::parse_s(text), Ok(text));
    }
    for text in ["-3", "1.5e+", "&ex #x", "&e.#x"] {
        assert!(g::parse_s(text).is_err(), "{text}");
    }
}

#[test]
fn modes_switch_and_may_end() {
    ll1::grammar! {
        #[tree]
        grammar g;
        token KEY = r"[a-z]+";
        #[push(value)] token IS = "=";
        #[may_end]
        mode value { token N = r"[0-9]+"; #[pop] token BREAK = "\n"; #[pop] #[push(list)] token OPEN = "["; }
        mode list { token N = r"[0-9]+"; skip " "; #[pop] token CLOSE = "]"; }
        pub rule file = (KEY IS (N BREAK? | OPEN N* CLOSE))*;
    }
    check(g::parse_file, &[("a=[1 2]b=1\nc=2", "()"), ("a=[1", "InvalidToken 2..3 `]` N")]);
    assert_eq!(g::Parser::new("a=[1]b=2").tree_file().1, []);
}

#[test]
fn the_outer_mode_must_be_closed_once_pushed() {
    ll1::grammar! { grammar g; #[push(main)] token O = "("; #[pop] token C = ")"; pub rule s = O* C*; }
    check(g::parse_s, &[("()", "()"), ("(", "InvalidToken 0..1 `(` `)` end of input")]);
}

ll1::grammar! {
    #[recover]
    #[tree]
    grammar ini;
    skip r"[ \t]+";
    skip COMMENT = r";[^\r\n]*";
    token BREAK = r"\r\n?|\n";
    token KEY = r"[a-z]+";
    #[contextual] token VALUE = r"[^ \t\r\n][^\r\n]*";
    pub rule file -> Vec<(&'input str, &'input str)>
        = BREAK* pairs:(k:KEY "=" v:VALUE? { (k, v.unwrap_or("")) }) **? (BREAK+) { pairs };
}

#[test]
fn the_rest_of_a_line_is_a_token_only_after_its_key() {
    let text = "a=b\nc = d = e\nf=\n; note\ng=;h";
    assert_eq!(
        ini::parse_file(text).unwrap(),
        [("a", "b"), ("c", "d = e"), ("f", ""), ("g", ";h")]
    );
    check(ini::parse_file, &[("a b", "UnexpectedToken 2..3 `=`")]);
    let (tree, errors) = ini::Parser::new(text).tree_file();
    let texts =
        |kind| tree.tokens().filter(|it| it.kind() == kind).map(|it| it.text()).collect::<Vec<_>>();
    assert_eq!((texts(ini::Kind::VALUE), errors), (vec!["b", "d = e", ";h"], vec![]));
    assert_eq!(texts(ini::Kind::COMMENT), ["; note"]);
    assert!(tree.tokens().all(|it| it.kind() != ini::Kind::COMMENT || it.is_skipped()));
}

#[test]
fn text_is_cut_again_after_a_repair() {
    let text = "a b, c\nd = e\nf = g";
    let (pairs, errors) = ini::Parser::new(text).recover_file();
    assert_eq!((pairs.unwrap(), errors.len()), (vec![("a", "b, c"), ("d", "e"), ("f", "g")], 1));
    let (tree, errors) = ini::Parser::new(text).tree_file();
    assert_eq!((shape(tree.root()), errors.len()), ("file(a b, c \n d = e \n f = g)".into(), 1));
}

#[test]
fn two_closers_or_a_shift() {
    ll1::grammar! {
        grammar g;
        skip " ";
        token NAME = r"[A-Za-z]+";
        #[contextual] token SHIFT = ">>";
        pub rule e -> u8 = #[left(1)] a:e SHIFT b:e { a + b + 1 } | NAME ("as" type)? { 0 };
        rule type = NAME ("<" type ">")?;
    }
    check(
        g::parse_e,
        &[
            ("a as Vec<Vec<T>> >> b", "1"),
            ("a as Vec<T>>> b", "1"),
            ("a as T >> b", "1"),
            ("a > > b", "UnexpectedToken 2..3 `>>` `as` end of input"),
        ],
    );
}

#[test]
fn an_operator_that_may_not_come_is_not_tried() {
    ll1::grammar! {
        grammar g;
        token N = r"[0-9]";
        #[contextual] token SAME = "==";
        pub rule s -> String = e:e rest:("=" "=" N)? { format!("{e}{}", if rest.is_some() { "!" } else { "" }) };
        rule e -> String
            = #[nonassoc(1)] a:e SAME b:e { format!("({a}={b})") }
            | #[left(2)] a:e "+" b:e { format!("({a}+{b})") }
            | n:N { n.into() };
    }
    assert_eq!(g::parse_s("1+2==3").unwrap(), "((1+2)=3)");
    assert_eq!(g::parse_s("1==2+3==4").unwrap(), "(1=(2+3))!");
}

#[test]
fn a_contextual_token_is_compared_with_the_others() {
    ll1::grammar! {
        grammar g;
        skip r" +";
        token EARLY = r"[0-9]+";
        #[contextual] token WORD = r"[a-z0-9]+| ";
        token LATE = r"[a-z]+";
        token LONG = r"[a-z]+\?";
        pub rule s = ("!" any | "." only | "," LONG) ** ";";
        pub rule any -> &'static str = EARLY { "early" } | WORD { "word" } | LATE { "late" } | "if" { "if" };
        pub rule only -> &'static str = WORD "?"? { "word" };
    }
    for (text, token) in [
        ("1", "early"),
        ("1a", "word"),
        ("a", "word"),
        ("if", "if"),
        (" ", "word"),
        ("  1", "early"),
    ] {
        assert_eq!(g::parse_any(text), Ok(token), "{text:?}");
    }
    for text in ["1", "if", "a?"] {
        assert_eq!(g::parse_only(text), Ok("word"), "{text:?}");
    }
    assert!(g::parse_s(".a?;,a?;!if").is_ok());
}

#[test]
fn a_peeked_token_is_cut_by_what_can_come_there() {
    ll1::grammar! {
        #[tree]
        grammar g;
        token NAME = r"[a-z]+";
        #[contextual] token TAG = r"<[a-z]+>";
        pub rule all -> Vec<&'static str> = line ** ";";
        #[lookahead(2)]
        rule line -> &'static str = NAME TAG { "tag" } | NAME "<" NAME { "less" } | "!" NAME "<" NAME ">" { "both" };
    }
    let text = "a<b>;a<b;!a<b>;a<c>";
    assert_eq!(g::parse_all(text).unwrap(), ["tag", "less", "both", "tag"]);
    assert_eq!(g::Parser::new(text).tree_all().1, []);
    check(g::parse_all, &[("a<b>;a>", "UnexpectedToken 6..7 `<` TAG")]);
}

/// A digit says how many bytes follow.
fn counted(digit: &[u8], _: &[u8]) -> Result<usize, std::num::ParseIntError> {
    String::from_utf8_lossy(digit).parse()
}

#[test]
fn contextual_tokens_work_with_bytes_modes_and_scanners() {
    ll1::grammar! {
        #[bytes]
        grammar g;
        token N = r"[0-9]+";
        #[contextual] #[push(data)] token OPEN = "[";
        mode data {
            token N = r"[0-9]+";
            #[contextual] #[scan(counted)] token BLOB = r"[0-9]";
            #[pop] token CLOSE = "]";
        }
        pub rule s -> &'input [u8] = N OPEN blob:BLOB N CLOSE { blob };
    }
    assert_eq!(g::parse_s(b"12[2\xFF]34]"), Ok(&b"2\xFF]"[..]));
    assert_eq!(g::parse_s(b"1[9]").unwrap_err().kind(), ErrorKind::InvalidToken);
}

/// Each of these would take minutes if a long scan were repeated at every token.
#[test]
fn long_scans_that_lose_are_not_repeated() {
    ll1::grammar! {
        grammar g;
        token WORD = r"[a-z]+";
        token STRING = r"'[^!]*!";
        #[contextual] token ONE = r"[a-z']";
        #[contextual] token TAG = r"<[^>]*>";
        pub rule s -> usize = all:(ONE | TAG | "<")* ("." WORD STRING)? { all.len() };
    }
    for text in ["a", "'", "<"].map(|text| text.repeat(60_000)) {
        assert_eq!(g::parse_s(&text), Ok(60_000));
        assert_eq!(g::parse_s(&(text + "\u{1}")).unwrap_err().span().start, 60_000);
    }
}

ll1::grammar! {
    #[recover]
    #[tree]
    grammar blocks;
    skip r"[ \t]+";
    skip r"#[^\r\n]*|\\\n";
    token NAME = r"[a-z]+";
    #[indent(INDENT, DEDENT)]
    #[brackets("(" ")")]
    token NEWLINE = r"\r\n?|\n";
    pub rule file -> String = all:stmt* { all.join(" ") };
    pub rule first -> &'input str = stmt text:@text { text };
    #[lookahead(2)]
    rule stmt -> String
        = "if" NAME ":" NEWLINE INDENT body:stmt+ DEDENT { format!("[{}]", body.join(" ")) }
        | NAME "=" name:NAME NEWLINE { name.to_owned() }
        | name:NAME ("(" argument ** "," ")")? NEWLINE { name.to_owned() };
    #[lookahead(2)]
    rule argument = NAME "=" NAME | NAME;
}

#[test]
fn indentation_opens_and_closes_levels() {
    for (text, value) in [
        ("if a:\n  if b:\n    c(d,\ne\n=f)\n\n # note\n  f\ng\nif h:\n\ti", "[[c] f] g [i]"),
        ("", ""),
        ("\n  \n # note", ""),
        ("\u{feff}if a:\r\n b = \\\nc\r\n \r\n", "[c]"),
        ("if a:\n\tif b:\n\t c\n\x0Cd\n  ", "[[c]] d"),
        ("if a:\n if b:\n  c # note", "[[c]]"),
    ] {
        assert_eq!(blocks::parse_file(text).unwrap(), value, "{text:?}");
        let (tree, errors) = blocks::Parser::new(text).tree_file();
        assert_eq!(
            (tree.tokens().map(|it| it.text()).collect::<String>(), errors),
            (text.into(), vec![])
        );
    }
    assert_eq!(blocks::parse_first("if a:\n b\n\n# note\n"), Ok("if a:\n b\n"));
}

#[test]
fn bad_indentation_is_an_error_on_its_line() {
    let error = |text| blocks::parse_file(text).unwrap_err();
    assert_eq!(lines(&[error("if a:\n    b\n  c\n")]), [(ErrorKind::InvalidToken, 3)]);
    assert_eq!(lines(&[error("a\n\n  b\n")]), [(ErrorKind::UnexpectedToken, 3)]);
    assert_eq!(lines(&[error(" a")]), [(ErrorKind::UnexpectedToken, 1)]);
    assert_eq!(outcome(blocks::parse_file("if a:\nb")), "UnexpectedToken 6..7 INDENT");
    assert_eq!(error("a(b,\n").kind(), ErrorKind::UnexpectedEnd);
    let mixed = error("if a:\n\tb\n        c\n").to_string();
    assert!(mixed.contains("tabs") && mixed.contains("spaces"), "{mixed}");
}

#[test]
fn one_mistake_in_indentation_is_one_error() {
    for (text, line) in [
        ("if a:\n    b\n  c\n  d\n    e\ny\nz\n", 3),
        ("a\n  b\n  c\ny\nz\n", 2),
        ("if a:\n\tb\n  c\n\td\ny\nz\n", 3),
        ("if a:\n  b(c\n  d\n  e\ny\nz\n", 2),
        ("if a\n  b\ny\nz\n", 1),
    ] {
        let (value, errors) = blocks::Parser::new(text).recover_file();
        assert!(value.unwrap().ends_with("y z"), "{text:?}");
        assert!(
            matches!(lines(&errors)[..], [(_, at)] if at == line || at == line + 1),
            "{text:?}: {errors:?}"
        );
        let (tree, in_tree) = blocks::Parser::new(text).tree_file();
        assert_eq!((tree.root().text(), in_tree), (text, errors));
    }
}

#[test]
fn levels_count_against_the_depth_limit() {
    ll1::grammar! {
        grammar flat;
        #[indent(IN, OUT)] token NL = "\n";
        pub rule s = ("x" | NL | IN | OUT)*;
    }
    let text = |levels: usize| (0..=levels).map(|it| " ".repeat(it) + "x\n").collect::<String>();
    on_small_stack(move || {
        assert_eq!(flat::Parser::new(&text(5)).max_depth(5).parse_s(), Ok(()));
        assert_eq!(
            flat::Parser::new(&text(6)).max_depth(5).parse_s().unwrap_err().kind(),
            ErrorKind::TooDeep
        );
    });
}

#[test]
fn indentation_works_with_contextual_tokens_and_modes() {
    ll1::grammar! {
        grammar g;
        skip r" +|#[^\n]*";
        token KEY = r"[a-z]+";
        #[push(value)] token IS = "=";
        #[indent(IN, OUT)] token NL = "\n";
        #[contextual] token TEXT = r"[^\n]+";
        mode value { token N = r"[0-9]+"; #[pop] token NL = "\n"; }
        pub rule s -> Vec<Vec<&'input str>> = (KEY value:value { value })*;
        rule value -> Vec<&'input str> = ":" NL IN lines:(TEXT NL line:@text { line })+ OUT { lines } | IS n:N NL { vec![n] };
    }
    let parsed = g::parse_s("a:\n # note\n  b c\n  # d\n# note\ne=1\nf=2").unwrap();
    assert_eq!(parsed, [vec!["b c\n", "# d\n"], vec!["1"], vec!["2"]]);
}

#[test]
fn each_token_has_its_own_brackets() {
    ll1::grammar! {
        grammar g;
        token OPEN = "[";
        #[brackets("(" ")", OPEN "]")] token BREAK = "\n";
        #[brackets("(" ")")] token SPACE = " ";
        pub rule s -> String = all:("(" | ")" | OPEN | "]" | BREAK | SPACE)* { all.concat() };
    }
    assert_eq!(g::parse_s(") \n( \n[ \n] \n)[ \n]\n").unwrap(), ") \n([])[ ]\n");
}

#[test]
fn a_condition_sees_its_place() {
    ll1::grammar! {
        #[tree]
        grammar g;
        skip r"\s+";
        token ID = r"[a-z]+";
        pub rule lines -> usize
            = all:(ID (";" | #[when(|at| at.skipped().contains('\n') || at.rest().is_empty())] ()) { 1 })* { all.len() };
        pub rule second -> bool = "." (#[when(|at| at.text() == "bc" && at.span() == (2..4))] ID { true } | ID { false });
    }
    assert_eq!(g::parse_lines("a; b\nc"), Ok(3));
    assert!(g::parse_lines("a b").is_err());
    assert_eq!((g::parse_second(". bc"), g::parse_second(".  bc")), (Ok(true), Ok(false)));
    let errors = |text| g::Parser::new(text).tree_lines().1.len();
    assert_eq!((errors("a; b\nc"), errors("a\nb\nc d\ne\nf")), (0, 1));
}

#[test]
fn a_byte_order_mark_is_skipped_only_if_no_token_matches_it() {
    ll1::grammar! { grammar g; token ANY = r"."; pub rule s -> Vec<&'input str> = ANY*; }
    assert_eq!(g::parse_s("\u{feff}a").unwrap(), ["\u{feff}", "a"]);
}

/// A parser with many tokens finds names and operators in a block of bytes, except near the end.
#[test]
fn short_tokens_are_cut_alike_at_every_distance_from_the_end() {
    ll1::grammar! {
        #[tree]
        grammar g;
        skip r" +";
        token NAME = r"[\p{XID_Start}_]\p{XID_Continue}*";
        token STRING = r"r?'[^']*'";
        token NUMBER = r"\.?[0-9]+";
        pub rule all -> Vec<&'input str> = (NAME { "name" } | STRING { "string" } | NUMBER { "number" } | other)*;
        rule other -> &'input str
            = "return" | "continue" | "implements" | "." | "..." | "<" | "<<" | "<<=" | "<<<<" | "→";
        pub rule many = "0" "0" "0" "0" "0" "0" "0" "0" "0" "0" "0" "0" "0" "0" "0" "0" "0" "0" "0" "0" "0" "0" "0" "0" "0" "0" "0" "0";
    }
    let text = "r r'a' ra'a' return returns continue continued implements implement returné é𠀀 \
        a_name_of_16_byt a_name_of_15_by . .. ... .5 <<=<<<<<<< →";
    let wanted = "name string name string return name continue name implements name name name \
        name name . . . ... number <<= <<<< << < →";
    for padding in 0..20 {
        let text = text.to_owned() + &" ".repeat(padding);
        assert_eq!(g::parse_all(&text).unwrap().join(" "), wanted);
        let (tree, errors) = g::Parser::new(&text).tree_all();
        assert_eq!((tree.tokens().filter(|it| !it.is_skipped()).count(), errors), (24, vec![]));
    }
    assert!(g::parse_many("0").is_err());
}

#[test]
fn words_in_any_script_are_cut_alike_at_every_distance_from_the_end() {
    ll1::grammar! {
        grammar g;
        skip r"\s+";
        token NAME = r"\p{XID_Start}\p{XID_Continue}*";
        pub rule all -> Vec<&'input str> = (NAME | "если" { "if" } | "。" | "٣" | "😀")*;
    }
    let text = "größe если еслия 小火车。छोटी ٣a٣\u{3000}𠀀a a𠀀b😀é";
    let wanted = "größe if еслия 小火车 。 छोटी ٣ a٣ 𠀀a a𠀀b 😀 é";
    for padding in 0..20 {
        assert_eq!(
            g::parse_all(&(text.to_owned() + &" ".repeat(padding))).unwrap().join(" "),
            wanted
        );
    }
}
