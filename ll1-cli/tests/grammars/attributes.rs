// Every attribute that bears on parsing and needs no Rust code.
ll1::grammar! {
    pub grammar attributes;

    skip r"\s+";
    #[soft("type")]
    token NAME = r"[a-z]+";
    #[push(text)]
    token OPEN = "<";
    mode text {
        token WORDS = r"[^>]+";
        #[pop]
        token CLOSE = ">";
    }

    pub rule program = statement ++? ";";

    #[lookahead(2)]
    rule statement
        = NAME "=" value
        | NAME ":" NAME
        | "type" NAME
        | "if" value "then" statement #[greedy] ("else" statement)?
        | "print" (NAME | "!")* ("," value)+
        | declaration;

    #[left_factor]
    rule declaration = "let" NAME | "let" NAME "=" value;

    rule value = place | OPEN WORDS? CLOSE | list<value>;

    #[left_recursive]
    rule place = NAME | field | place "(" ")";
    #[left_recursive]
    rule field = place "." NAME;

    rule list<X> = "[" X **? "," "]";
}
