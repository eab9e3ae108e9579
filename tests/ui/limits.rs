//! Limits that a small grammar can pass. The tests of `ll1-grammar` pass each of the others.

ll1::grammar! {
    grammar nesting;

    pub rule s =
        (((((((((((((((((((((((((((((((((((
        (((((((((((((((((((((((((((((((((((
        "a"
        )))))))))))))))))))))))))))))))))))
        )))))))))))))))))))))))))))))))))));
}

fn main() {
    let _ = nesting::parse_s("");
}
