//! Deep input is an error, and flat input is never deep.

mod support;

use ll1::ErrorKind;
use support::on_small_stack;

const MILLION: usize = 1_000_000;

ll1::grammar! {
    #[recover]
    #[tree]
    grammar nested;

    pub rule value = "1" | array | object;
    rule array = "[" value ** "," "]";
    rule object = "{" member ** "," "}";
    rule member = "k" ":" value;

    pub rule sum = #[left(1)] sum "+" sum | #[left(2)] sum "*" sum | "1" | "(" sum ")";

    pub rule fields = "{" ("k" fields?)* "}";

    pub rule heavy -> u8 = "(" frame:{ std::hint::black_box([1_u8; 40_000]) } n:heavy ")" { n | std::hint::black_box(&frame)[0] } | { 0 };
}

fn kind<T>(result: Result<T, ll1::Error>) -> Option<ErrorKind> {
    result.err().map(|error| error.kind())
}

#[test]
fn a_bracket_costs_one_level() {
    for (open, inner, close) in
        [("[", "", "]"), ("[", "1", "]"), ("{k:", "1", "}"), ("[1,", "1", "]")]
    {
        for (levels, expected) in [(256, None), (257, Some(ErrorKind::TooDeep))] {
            let input = open.repeat(levels) + inner + &close.repeat(levels);
            assert_eq!(kind(nested::parse_value(&input)), expected, "{open} × {levels}");
            assert_eq!(
                nested::Parser::new(&input).tree_value().1.first().map(ll1::Error::kind),
                expected
            );
        }
    }
    assert_eq!(kind(nested::Parser::new("1+1*(1+1*(1))").max_depth(2).parse_sum()), None);
    assert_eq!(nested::Parser::new("1+((1))").max_depth(1).parse_sum().unwrap_err().span(), 3..4);
}

#[test]
fn a_wrong_token_at_the_limit_is_not_too_deep() {
    let parser = |input| nested::Parser::new(input).max_depth(0);
    for (input, expected) in [
        ("{}", ErrorKind::TooDeep),
        ("1", ErrorKind::UnexpectedToken),
        ("?", ErrorKind::InvalidToken),
        ("", ErrorKind::UnexpectedEnd),
    ] {
        assert_eq!(kind(parser(input).parse_fields()), Some(expected), "on {input:?}");
        for errors in [parser(input).recover_fields().1, parser(input).tree_fields().1] {
            assert_eq!(errors[0].kind(), expected, "on {input:?}");
        }
    }
}

#[test]
fn a_million_brackets_are_too_deep() {
    on_small_stack(|| {
        let input = "(".repeat(MILLION);
        assert_eq!(kind(nested::parse_sum(&input)), Some(ErrorKind::TooDeep));
        assert_eq!(
            kind(nested::Parser::new(&input).max_depth(usize::MAX).parse_sum()),
            Some(ErrorKind::TooDeep)
        );
        assert_eq!(kind(nested::parse_heavy(&input)), Some(ErrorKind::TooDeep));

        let (value, errors) = nested::Parser::new(&input).recover_sum();
        assert_eq!((value, errors.len(), errors[0].kind()), (None, 1, ErrorKind::TooDeep));
        let (tree, errors) = nested::Parser::new(&input).tree_sum();
        assert_eq!((tree.tokens().count(), errors.len(), errors[0].span()), (MILLION, 1, 256..257));
    });
}

#[test]
fn the_stack_limit_can_be_raised() {
    let input = "(".repeat(100) + &")".repeat(100);
    let parse = move || nested::Parser::new(&input).max_stack(48 << 20).parse_heavy();
    assert_eq!(
        std::thread::Builder::new().stack_size(64 << 20).spawn(parse).unwrap().join().unwrap(),
        Ok(1)
    );
}

ll1::grammar! {
    #[tree]
    grammar flat;
    token X = r"[a-z]";

    pub rule plain = X plain | ();
    pub rule counted -> usize = X n:counted { n + 1 } | { 0 };
    pub rule optional -> usize = X n:("," optional)? { n.unwrap_or(0) + 1 };
    pub rule two_ways -> String = "+" x:X mut s:two_ways { s += x; s } | "-" x:X mut s:two_ways { s += &x.to_uppercase(); s } | { String::new() };
    pub rule downwards(total: usize) -> usize = X downwards(total + 1) { total } | { total };
    pub rule borrowed -> usize = mut out:{ Vec::new() } fill(&mut out) { out.len() };
    rule fill(out: &mut Vec<&'input str>) = x:X { out.push(x) } fill(out) | ();
    pub rule spanned -> usize = X spanned text:@text { text.len() } | { 0 };

    pub rule sums = term more;
    rule more = "+" sums | ();
    rule term = X | "(" sums ")";
}

#[test]
fn rules_that_end_in_themselves_are_loops() {
    on_small_stack(|| {
        let letters = "x".repeat(MILLION);
        assert_eq!(flat::parse_plain(&letters), Ok(()));
        assert_eq!(flat::parse_counted(&letters), Ok(MILLION));
        assert_eq!(flat::parse_downwards(&letters, 7), Ok(7));
        assert_eq!(flat::parse_borrowed(&letters), Ok(MILLION));
        assert_eq!(flat::parse_spanned(&letters), Ok(MILLION));
        assert_eq!(flat::parse_optional(&format!("x{}", ",x".repeat(MILLION))), Ok(MILLION + 1));
        assert_eq!(
            flat::parse_two_ways(&"+a-b-c".repeat(MILLION / 3)),
            Ok("CBa".repeat(MILLION / 3))
        );
        assert_eq!(
            flat::parse_counted(&(letters + "+")).unwrap_err().expected(),
            ["X", "end of input"]
        );
    });
}

#[test]
fn rules_that_end_in_one_another_are_loops() {
    on_small_stack(|| {
        let input = format!("x{}", "+(x)".repeat(MILLION / 4));
        assert_eq!(flat::parse_sums(&input), Ok(()));
        assert_eq!(flat::Parser::new(&input).tree_sums().1, []);
        assert_eq!(kind(flat::parse_sums(&"x+(".repeat(MILLION))), Some(ErrorKind::TooDeep));
    });
    for input in ["x+y", "x+y+"] {
        let shape = support::shape(flat::Parser::new(input).tree_sums().0.root());
        assert!(shape.starts_with("sums(term(x) more(+ sums(term(y) more("), "{shape}");
    }
}
