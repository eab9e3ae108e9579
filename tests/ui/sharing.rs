mod common {
    ll1::rules! {
        pub(crate) rules broken;
        token NUM = r"[0-9]+";
        rule number = NUMM;
        rule twice = "a" "b" | "a" "c";
    }
}

ll1::grammar! {
    grammar first;
    include common::broken;
    token NUM = "0";
    pub rule s = number twice;
}

ll1::rules! {
    rule nameless = "a";
}

ll1::rules! {
    #[bytes]
    rules with_arguments(depth: usize);
}

fn main() {}
