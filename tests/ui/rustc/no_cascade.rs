//! All errors come in one compile, callers stay quiet, and sound rules are still compiled.

ll1::grammar! {
    #[recover]
    #[tree]
    grammar broken;

    token NUM = r"[0-9]+";
    token BAD = r"[0-9";

    pub rule half_typed -> u8 = n:NUM "+" m: ;
    pub rule unknown -> u8 = n:nmber BAD { n + 1 };
    pub rule unfinished ->
    pub rule sound -> u8 = a:half_typed "," b:number { a + b };
    rule number -> u8 = digits:NUM { digits };
}

ll1::grammar! {
    grammar at_the_end;

    pub rule first -> u8 = "a" second { 1 };
    pub rule second -> u8 = "b" x:
}

ll1::grammar! {
    grammar in_a_block;

    pub rule first -> usize = text:"a" { text. };
    pub rule second -> u8 = "b" { "still checked" };
}

fn main() {
    let _: Result<u8, ll1::Error> = broken::parse_half_typed("");
    let _: Result<u8, ll1::Error> = broken::parse_unknown("");
    let _ = broken::parse_unfinished("");
    let _: Option<u8> = broken::Parser::new("").recover_sound().0;
    let _ = broken::Parser::new("").tree_sound().0.root().kind() == broken::Kind::number;
    let _: Result<u8, ll1::Error> = at_the_end::parse_second("");
}
