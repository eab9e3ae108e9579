//! Errors in the user's Rust are shown at it, once, and name nothing of ours.

ll1::grammar! {
    #[recover]
    #[tree]
    grammar blocks(limit: usize);

    token ID = r"[a-z]+";

    pub rule wrong_value -> u8 = ID { "text" };
    pub rule wrong_in_fallible_block -> u8 = n:ID { n.parse::<i64>()? };
    pub rule no_such_method -> usize = names:ID* { names.size() };
    pub rule wrong_item -> u8 = "(" ID ")";
    pub rule wrong_empty -> u8 = ID { 1 } | ();
    pub rule arms_disagree -> u8 = n:("a" { 1_u8 } | "b" { "two" }) { n };
    pub rule wrong_operand -> u8 = #[left(1)] l:wrong_operand "+" wrong_operand { l > 1 } | ID { 1 };
    pub rule wrong_after_tail -> u8 = ID n:wrong_after_tail { n > 1 } | { 0 };
    pub rule not_an_error -> u8 = ID { Err(Unprintable)? };
    pub rule option_tried -> char = n:ID { n.chars().next()? };
    pub rule returns -> u8 = ID { return 1; };
    pub rule wrong_pattern -> u8 = (a, b):ID { a + b };
    pub rule wrong_condition = #[when(limit)] ID "+" | ID;
    #[fallback("none")]
    pub rule wrong_fallback -> u8 = ID { 1 };
}

ll1::grammar! {
    grammar arguments;

    token WORD = r"[A-Z]+";

    rule takes(n: u8) -> u8 = "t" { n };
    pub rule wrong_type = takes("one");
    pub rule too_many = takes(1, 2);
    pub rule too_few = takes();
    rule parens<X: T> -> T = "(" X ")";
    pub rule wrong_template -> u8 = parens<WORD>;
}

ll1::grammar! {
    grammar borrows;

    pub rule not_mut -> u8 = n:{ 0 } "a" { n += 1; n };
    pub rule moved -> (String, String) = s:{ String::new() } "a" { (s, s) };
}

ll1::grammar! {
    grammar scanners;

    #[scan(one_argument)]
    token A = "a";
    #[scan(no_result)]
    token B = "b";
    #[scan(takes_bytes)]
    token C = "c";
    #[scan(odd_error)]
    token D = "d";
    pub rule all = A B C D;
}

ll1::grammar! {
    grammar outside;

    extern Tok { NUM: u8 = Tok::Num(_); "+" = Some(1); }
    pub rule all = NUM "+";
}

struct Unprintable;

enum Tok {
    Num(i64),
}

fn one_argument(_: &str) -> Result<usize, String> {
    Ok(0)
}

fn no_result(_: &str, _: &str) -> usize {
    0
}

fn takes_bytes(_: &[u8], _: &[u8]) -> Result<usize, String> {
    Ok(0)
}

fn odd_error(_: &str, _: &str) -> Result<usize, ()> {
    Ok(0)
}

fn main() {
    let _ = outside::parse_all([(1_u8, 0..1)]);
}
