//! Names that are unknown, repeated or misused. Each grammar has one mistake and draws one report.

ll1::grammar! { grammar g0; pub rule start = "s"; rule s = strat; }
ll1::grammar! { grammar g1; pub rule start = "s"; rule s = nothing; }
ll1::grammar! { grammar g2; pub rule start = "s"; rule start = "b"; }
ll1::grammar! { grammar g3; pub rule start = "s"; token start = "b"; }
ll1::grammar! { grammar g4; pub rule start = "s"; token A = "a"; token A = "b"; }
ll1::grammar! { grammar g5; pub rule start = "s"; rule t<X, X> = X; }
ll1::grammar! { grammar g6; pub rule start = "s"; mode m { token A = "a"; } mode m { token B = "b"; } }
ll1::grammar! { grammar g7; pub rule start = "s"; #[push(strng)] token A = "a"; mode string { token B = "b"; } }
ll1::grammar! { grammar g8; pub rule start = "s"; #[push(other)] token A = "a"; }
ll1::grammar! { grammar g9; pub rule start = "s"; pub rule t<X> = X; }
ll1::grammar! { grammar g10; pub rule start = "s"; rule t<X> = X; rule s = t; }
ll1::grammar! { grammar g11; pub rule start = "s"; rule s = start<"a">; }
ll1::grammar! { grammar g12; pub rule start = "s"; rule t<X> = X missing; }
ll1::grammar! { grammar g13; pub rule start = "s"; rule t(n: u8) = "a"; rule s = t; }
ll1::grammar! { grammar g14(env: u8); pub rule s = env:"a"; }
ll1::grammar! { grammar g15; pub rule start = "s"; rule t<X> = X | "a" t<u<X>>; rule u<X> = "u" X; rule s = t<"b">; }

fn main() {}
