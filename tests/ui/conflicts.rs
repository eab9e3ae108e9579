//! Each kind of conflict. The rival gets a second error, and callers get none.

ll1::grammar! {
    grammar first_first;

    token ID = r"[a-z]+";
    pub rule stmt = ID "=" ID | ID "(" ")";
}

ll1::grammar! {
    grammar first_follow;

    token ID = r"[a-z]+";
    pub rule stmt = "if" ID "then" stmt ("else" stmt)? | "pass";
}

ll1::grammar! {
    grammar behind_an_empty_rule;

    pub rule a = t "[" "0" "]";
    rule t = "int" q;
    rule q = "[" "]" q | ();
}

ll1::grammar! {
    grammar two_empty;

    pub rule s = "a"? | "b"*;
}

ll1::grammar! {
    grammar empty_loop;

    pub rule s = ("a"?)*;
}

ll1::grammar! {
    grammar direct_recursion;

    pub rule sum -> u8 = n:sum "+" "1" { n + 1 } | "1" { 1 };
}

ll1::grammar! {
    grammar indirect_recursion;

    pub rule a = b "x" | "y";
    rule b = a "z" | "w";
}

ll1::grammar! {
    grammar hidden_recursion;

    pub rule a = "-"? a "x" | "y";
}

ll1::grammar! {
    grammar shared_operator;

    pub rule e = #[left(1)] e "+" e | #[left(2)] e "+" e | "1";
}

ll1::grammar! {
    grammar too_little_lookahead;

    #[lookahead(2)]
    pub rule s = "a" "b" "c" | "a" "b" "d";
}

fn main() {
    let _: Result<(), ll1::Error> = first_first::parse_stmt("");
    let _: Result<u8, ll1::Error> = direct_recursion::parse_sum("");
}
