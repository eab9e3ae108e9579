//! The four LL(1) grammars of `tests/textbook`, as parsers.

mod support;

use support::check;

ll1::grammar! {
    grammar textbook;
    skip " ";

    // expr.bnf
    pub rule E = T E_;
    rule E_ = "+" T E_ | ();
    rule T = F T_;
    rule T_ = "*" F T_ | ();
    rule F = "(" E ")" | "id";

    // panic-mode.bnf
    pub rule S = A "b" S | "e" | ();
    rule A = "a" | "c" A "d";

    // pascal-type.bnf
    pub rule type = simple | "^" "id" | "array" "[" simple "]" "of" type;
    rule simple = "integer" | "char" | "num" "dotdot" "num";

    // sums.bnf
    pub rule sum = term more;
    rule more = () | "+" sum;
    rule term = "num" | "(" sum ")";
}

#[test]
fn each_accepts_its_sentences_and_refuses_others() {
    check(
        textbook::parse_E,
        &[
            ("id + id * ( id + id )", "()"),
            ("id id", "UnexpectedToken 3..5 `*` `+` end of input"),
            ("( id", "UnexpectedEnd 4..4 `)` `*` `+`"),
        ],
    );
    check(
        textbook::parse_S,
        &[
            ("", "()"),
            ("a b c a d b e", "()"),
            ("a a b", "UnexpectedToken 2..3 `b`"),
            ("c e a d b", "UnexpectedToken 2..3 `a` `c`"),
        ],
    );
    check(
        textbook::parse_type,
        &[
            ("array [ num dotdot num ] of ^ id", "()"),
            ("array [ ^", "UnexpectedToken 8..9 `char` `integer` `num`"),
        ],
    );
    check(
        textbook::parse_sum,
        &[("( num + num ) + num", "()"), ("num +", "UnexpectedEnd 5..5 `(` `num`")],
    );
}
