//! Tokens that cannot work. Each grammar has one mistake and draws one report.

ll1::grammar! { grammar g0; pub rule start = "s"; rule s = b"\xff"; }
ll1::grammar! { grammar g1; pub rule start = "s"; #[soft("b")] token A = "a"; }
ll1::grammar! { grammar g2; pub rule start = "s"; #[soft("b", "b")] token A = r"[a-z]+"; }
ll1::grammar! { grammar g3; extern T { } skip r" "; }
ll1::grammar! { grammar g4; extern T { } pub rule s = "a"; }
ll1::grammar! { grammar g5; extern T { A = T::A; A = T::B; } }
ll1::grammar! { grammar g6; extern T { A: u8 = T::A; } }
ll1::grammar! { grammar g7; extern T { "on" = T::On; #[soft("on")] A: u8 = T::Byte(_); } }
ll1::grammar! { #[tree] grammar g8; extern T { } }
ll1::grammar! { grammar g9; extern T { } pub rule s = @text; }
ll1::grammar! { grammar g10; pub rule start = "s"; token A = r"a("; }
ll1::grammar! { grammar g11; pub rule start = "s"; token A = ""; }
ll1::grammar! { grammar g12; pub rule start = "s"; token A = r"b*"; }
ll1::grammar! { grammar g13; pub rule start = "s"; token A = r"^c"; }
ll1::grammar! { grammar g14; pub rule start = "s"; token A = r"e(?=f)"; }
ll1::grammar! { grammar g15; pub rule start = "s"; token A = r"(?-u:\xFF)"; }
ll1::grammar! { grammar g16; pub rule start = "s"; token A = r"[^\s\S]"; }
ll1::grammar! { grammar g17; pub rule start = "s"; token A = r"[a-z]+"; token B = r"if|else"; }
ll1::grammar! { #[bytes] grammar g18; token A = r"\p{L}"; }
ll1::grammar! { grammar g19; pub rule start = "s"; token A = r"(a|b)*a(a|b){30}"; }
ll1::grammar! { grammar g20; pub rule start = "s"; token A = r"a{1000}{1000}"; }

enum T {
    A,
    B,
    On,
    Byte(u8),
}

fn main() {}
