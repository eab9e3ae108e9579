//! Malformed declarations. Each grammar has one mistake and draws one report.

ll1::grammar! { pub rule s = "a"; }
ll1::grammar! { grammar g1; pub rule start = "s"; grammar h; }
ll1::grammar! { grammar self; }
ll1::grammar! { grammar; }
ll1::grammar! { grammar g4 h; }
ll1::grammar! { grammar g5(1); }
ll1::grammar! { grammar g6(x u8); }
ll1::grammar! { grammar g7(x: Vec<u8); }
ll1::grammar! { grammar g8<,>; }
ll1::grammar! { grammar g9; pub rule start = "s"; rul s = "a"; }
ll1::grammar! { grammar g10; pub rule start = "s"; expression = "a"; }
ll1::grammar! { grammar g11; pub rule start = "s"; pub(crate) rule s = "a"; }
ll1::grammar! { grammar g12; pub rule start = "s"; pub token A = "a"; }
ll1::grammar! { grammar g13; pub rule start = "s"; use; }
ll1::grammar! { grammar g14; pub rule start = "s"; token = "a"; }
ll1::grammar! { grammar g15; pub rule start = "s"; token A "a"; }
ll1::grammar! { grammar g16; pub rule start = "s"; token A = 1; }
ll1::grammar! { grammar g17; pub rule start = "s"; token A = "a" "b"; }
ll1::grammar! { grammar g18; pub rule start = "s"; token A = "a" token B = "b"; }
ll1::grammar! { grammar g19; pub rule start = "s"; mode m; }
ll1::grammar! { grammar g20; pub rule start = "s"; mode m { rule a = "a"; } }
ll1::grammar! { grammar g21; extern { } }
ll1::grammar! { grammar g22; extern T { } extern T { } }
ll1::grammar! { grammar g23; extern T { A = ; } }
ll1::grammar! { grammar g24; extern T { 1 = T::A; } }

enum T {
    A,
    B,
    On,
    Byte(u8),
}

fn main() {}
