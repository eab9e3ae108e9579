ll1::grammar! {
    pub grammar calc;

    token POWER = "**";
    skip r"\s+";
    token NUM = r"[0-9]+";

    rule line = exp ";";
    #[left_recursive]
    pub rule input = () | input line;
    rule exp
        = NUM
        | #[nonassoc(1)] exp "<" exp
        | #[left(2)] exp "+" exp
        | #[left(2)] exp "-" exp
        | #[left(3)] exp "*" exp
        | #[prefix(4)] "-" exp
        | #[right(5)] exp POWER exp
        | "(" exp ")";
}
ll1::grammar! {
    pub grammar statements;

    token TIMES = "*";
    token ID = r"[a-zA-Z_À-Ö]([a-zA-Z_À-Ö]|[0-9])*";
    token NUMBER = r"[0-9]+(\.[0-9]+)?";
    token TEXT = r#""([^"\\\r\n]|\\(?s:.))*""#;
    skip r"/\*(?s:.)*?\*/";
    skip r"[ \t\r\n]+";

    pub rule program = statement*;
    #[lookahead(2)]
    rule statement
        = ID "=" expr end
        | "if" expr "then" statement #[greedy] ("else" statement)?
        | expr ("," expr)* end;
    rule end = ";" | @end;
    rule expr
        = #[postfix(5)] expr "!"
        | #[right(4)] expr "^" expr
        | #[prefix(3)] "~" expr
        | #[left(2)] expr (TIMES | "/") expr
        | #[left(1)] expr ("+" | "-") expr
        | "(" expr ")"
        | ID
        | NUMBER
        | TEXT;
}
