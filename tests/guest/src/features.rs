//! Every way of generating code, none of which may draw a lint.

use alloc::string::String;
use alloc::vec::Vec;

renamed::grammar! {
    #[recover]
    #[tree]
    pub grammar text<'log, T: Default>(log: &'log mut Vec<T>, strict: bool);

    skip r"\s+";
    #[scan(comment)]
    skip "/*";
    #[soft("on")]
    token ID = r"\p{XID_Start}\p{XID_Continue}*";
    token NUM = r"[0-9]+";
    #[push(string)]
    token OPEN = "\"";
    mode string {
        token CHARS = r#"[^"]+"#;
        #[pop]
        token CLOSE = "\"";
    }

    pub rule program -> Vec<i64> = statement*;

    #[lookahead(2)]
    #[fallback(0)]
    rule statement -> i64
        = ID "=" value:expr ";" { log.push(T::default()); value }
        | ID ":" ping "on"? ";" { 0 }
        | "if" test:expr ":" yes:statement no:otherwise { if test == 0 { no } else { yes } }
        | #[when(!strict && next == "print")] "print" ";" { 0 }
        | "print" digits:digits(0) ";" { digits }
        | #[error("remove this")] ";" { 0 };

    #[greedy]
    rule otherwise -> i64 = "else" statement | { 0 };
    rule ping = "<" pong | ();
    #[inline]
    rule pong = ">" ping;
    rule digits(sum: i64) -> i64 = n:number rest:digits(sum + n) { rest } | "," n:digits(sum) { -n } | { sum };
    rule number -> i64 = digits:NUM { digits.parse()? };

    rule expr -> i64
        = #[nonassoc(1)] l:expr "<" r:expr { i64::from(l < r) }
        | #[left(2)] l:expr "+" r:expr { l + r }
        | #[prefix(3)] "-" n:expr { -n }
        | #[postfix(4)] n:expr "!" { n * n }
        | number
        | items:brackets<expr> { items.iter().sum() }
        | OPEN parts:CHARS* CLOSE span:@span { i64::from(parts.len() < span.len()) }
        | "#" path;

    rule brackets<X: V> -> Vec<V> = "[" items:X **? "," "]" { items };

    #[left_recursive]
    #[left_factor]
    rule path -> i64 = n:path "." ID { n + 1 } | "(" ")" { 0 } | "(" ID ++ "," ")" { 1 };
}

renamed::grammar! {
    #[bytes]
    #[ignore_case]
    pub grammar bytes;

    token HIGH = r"[\x80-\xFF]+";
    pub rule all -> &[u8] = "begin" HIGH "end"? text:@text { text };
    pub rule nothing = ();
}

/// A token from a lexer of the user's own.
#[derive(Clone, Debug)]
pub enum Tok {
    /// `,`
    Comma,
    /// A word.
    Word(String),
}

renamed::grammar! {
    #[recover]
    pub grammar outside;

    extern Tok { "," = Tok::Comma; WORD: String = Tok::Word(_); }
    pub rule words -> Vec<String> = WORD ** ",";
}

renamed::grammar! {
    #[recover]
    #[tree]
    pub grammar arguments(count: &mut usize, name: &str, _unused: Option<u8>);

    pub rule all(owned: String, list: &mut Vec<String>) = "(" marks ")" { list.push(owned + name) };
    rule marks = "!" { *count += 1 } marks | nested;
    rule nested = "[" nested? "]";
}

renamed::grammar! {
    #[recover]
    #[tree]
    pub grammar anonymous<T: Default>(
        visit: &mut impl FnMut(&str, T) -> usize,
        show: &(impl core::fmt::Display + ?Sized),
        numbers: &mut impl Iterator<Item = impl Into<usize>>,
        pair: Option<(impl Fn(u8) -> Vec<u8> + Copy, [impl Copy; 1])>,
    );

    token ID = r"[a-z]";
    pub rule sum -> usize
        = id:ID n:sum { visit(id, T::default()) + n }
        | "(" n:sum ")" { n + numbers.next().map_or(0, Into::into) }
        | { alloc::format!("{show}").len() + pair.map_or(0, |(make, _)| make(1).len()) };
}

#[test]
fn arguments_may_be_impl_trait() {
    let (visit, pair) = (&mut |_: &str, _| 100, Some((|n| alloc::vec![n], [()])));
    let sum = anonymous::parse_sum::<u8>("a(b)", visit, "abc", &mut (10_u8..), pair);
    assert_eq!(sum, Ok(214));
    let numbers = &mut (0_u8..);
    assert_eq!(anonymous::Parser::new("(a", visit, &1, numbers, pair).tree_sum().1.len(), 1);
}

fn comment(_: &str, rest: &str) -> Result<usize, &'static str> {
    rest.find("*/").map(|end| end + 2).ok_or("the comment is not closed")
}

#[test]
fn they_parse() {
    let (log, source) =
        (&mut Vec::<u8>::new(), "on = -[1, 2,]! /* */ + #().a; print 1 2, 3; a: <> on;");
    assert_eq!(text::parse_program(source, log, true).unwrap(), [-8, -6, 0]);
    assert_eq!(text::Parser::new("a = 1 1;", log, true).recover_program().1.len(), 1);
    assert_eq!(text::Parser::new(source, log, true).tree_program().0.root().text(), source);
    assert_eq!(bytes::parse_all(b"BEGIN\xff").unwrap(), b"BEGIN\xff");
    assert_eq!(outside::parse_words([(Tok::Word("a".into()), 0..1)]).unwrap(), ["a"]);
}
