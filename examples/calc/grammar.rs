//! Integer arithmetic that is worked out as it is parsed.

ll1::grammar! {
    /// Integer arithmetic.
    pub grammar calc;

    skip r"\s+";

    #[label("a number")]
    token NUM = r"[0-9]+";

    /// An expression. A comparison is 1 if it holds, else 0.
    #[label("an expression")]
    pub rule expr -> i64
        = #[right(1)] test:expr "?" yes:expr ":" no:expr { if test != 0 { yes } else { no } }
        | #[nonassoc(2)] l:expr "==" r:expr { i64::from(l == r) }
        | #[nonassoc(2)] l:expr "<" r:expr { i64::from(l < r) }
        | #[nonassoc(2)] l:expr ">" r:expr { i64::from(l > r) }
        | #[left(3)] l:expr "+" r:expr { l.checked_add(r).ok_or(OVERFLOW)? }
        | #[left(3)] l:expr "-" r:expr { l.checked_sub(r).ok_or(OVERFLOW)? }
        | #[left(4)] l:expr "*" r:expr { l.checked_mul(r).ok_or(OVERFLOW)? }
        | #[left(4)] l:expr "/" r:expr { l.checked_div(divisor(r)?).ok_or(OVERFLOW)? }
        | #[prefix(5)] "-" n:expr { n.checked_neg().ok_or(OVERFLOW)? }
        | #[right(6)] l:expr "^" r:expr { l.checked_pow(natural(r)?).ok_or(OVERFLOW)? }
        | #[postfix(7)] n:expr "!" { (1..=natural(n)?.into()).try_fold(1, i64::checked_mul).ok_or(OVERFLOW)? }
        | digits:NUM { digits.parse()? }
        | "(" expr ")";
}

const OVERFLOW: &str = "the result does not fit in 64 bits";

fn divisor(n: i64) -> Result<i64, &'static str> {
    if n == 0 { Err("division by zero") } else { Ok(n) }
}

fn natural(n: i64) -> Result<u32, String> {
    u32::try_from(n).map_err(|_| format!("{n} is not between 0 and {}", u32::MAX))
}
