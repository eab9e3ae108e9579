//! Every warning. Each grammar has one mistake and draws one report.

#![deny(deprecated)]

ll1::grammar! { grammar g0; rule s = "a"; }
ll1::grammar! { grammar g1; pub rule start = "s"; rule s = "a"; }
ll1::grammar! { grammar g2; pub rule start = "s"; rule t<X> = X; }
ll1::grammar! { grammar g3; pub rule start = "s"; token A = "a"; }
ll1::grammar! { grammar g4; extern T { A = T::A; } pub rule s = (); }
ll1::grammar! { grammar g5; pub rule start = "s"; mode m { skip r" "; } }
ll1::grammar! { grammar g6; pub rule start = "s"; #[fallback(())] pub rule s = "a"; }
ll1::grammar! { grammar g7; pub rule start = "s"; #[inline] pub rule s = "a"; }
ll1::grammar! { grammar g8; pub rule start = "s"; pub rule s = #[when(true)] "a" | "b"; }
ll1::grammar! { grammar g9; pub rule start = "s"; pub rule s = #[greedy] "a"? "b"; }
ll1::grammar! { grammar g10; pub rule start = "s"; #[greedy] pub rule s = "a"; }
ll1::grammar! { grammar g11; pub rule start = "s"; #[lookahead(2)] pub rule s = "a" | "b"; }
ll1::grammar! { grammar g12; pub rule start = "s"; #[left_factor] pub rule s = "a" | "b"; }
ll1::grammar! { grammar g13; pub rule start = "s"; #[left_recursive] pub rule s = "a" s?; }

enum T {
    A,
    B,
    On,
    Byte(u8),
}

fn main() {}
