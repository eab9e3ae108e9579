ll1::grammar! {
    grammar unknown;
    token WORD = r"[a-z]+";
    pub rule start -> usize = first:part rest:par { first };
    rule part -> usize = word:WORD { word.len() };
    rule tail = WORD part;
}

ll1::grammar! {
    grammar conflict;
    pub rule either = one | two;
    rule one = "a" "b";
    rule two = "a" "c";
}

ll1::grammar! {
    grammar syntax;
    pub rule whole = piece ~ piece;
    rule piece = "a";
}
