ll1::grammar! {
    #[ast]
    grammar script;

    skip r"\s+";
    skip COMMENT = r"#.*";
    token NAME = r"[a-z]+";
    token NUM = r"[0-9]+";

    pub rule file = statements:stmt*;

    rule stmt
        = #[node(declare)] "let" name:NAME "=" value:expr ";"
        | #[node(print)] "print" values:expr ++ "," ";";

    rule expr
        = #[node(binary)] #[left(1)] left:expr operator:("+" | "-") right:expr
        | #[node(variable)] name:NAME
        | #[node(number)] digits:NUM
        | #[inline] "(" expr ")";
}
