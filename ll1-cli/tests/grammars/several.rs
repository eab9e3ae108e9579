// Grammars at several depths. This file is only read, never compiled.
mod outer {
    fn inner() {
        ll1::grammar! {
            grammar first;
            pub rule s = "a" | #[cfg(all(feature = "more", not(small)))] "b";
            pub rule other = "o";
        }
    }
}

grammar!(
    grammar needs_rust;
    skip " ";
    #[scan(raw::finish)]
    token RAW = "r#";
    token NAME = r"[a-z]+";
    pub rule s = RAW | "0" | "1" t | #[error("2 is too many")] "2";
    rule t = #[when(next == "x")] NAME NAME | NAME;
);

grammar! {
    grammar outside;
    extern Tok { "+" = Tok::Plus; NUM: i64 = Tok::Num(_); }
    pub rule sum = NUM ++ "+";
}
