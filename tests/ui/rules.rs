//! Malformed rules. Each grammar has one mistake and draws one report.

ll1::grammar! { grammar g0; pub rule start = "s"; rule = "a"; }
ll1::grammar! { grammar g1; pub rule start = "s"; rule s "a"; }
ll1::grammar! { grammar g2; pub rule start = "s"; rule s -> = "a"; }
ll1::grammar! { grammar g3; pub rule start = "s"; rule s = "a" rule t = "b"; }
ll1::grammar! { grammar g4; pub rule start = "s"; rule s<1> = "a"; }
ll1::grammar! { grammar g5; pub rule start = "s"; rule s<X Y> = X; }
ll1::grammar! { grammar g6; pub rule start = "s"; rule s = r"a"; }
ll1::grammar! { grammar g7; pub rule start = "s"; rule s = 'a'; }
ll1::grammar! { grammar g8; pub rule start = "s"; rule s = ["a"]; }
ll1::grammar! { grammar g9; pub rule start = "s"; rule s = "a" / "b"; }
ll1::grammar! { grammar g10; pub rule start = "s"; rule s = "a" => { 1 }; }
ll1::grammar! { grammar g11; pub rule start = "s"; rule s = "a", "b"; }
ll1::grammar! { grammar g12; pub rule start = "s"; rule s = <x:"a">; }
ll1::grammar! { grammar g13; pub rule start = "s"; rule s = %; }
ll1::grammar! { grammar g14; pub rule start = "s"; rule s = x:; }
ll1::grammar! { grammar g15; pub rule start = "s"; rule s = "a" **; }
ll1::grammar! { grammar g16; pub rule start = "s"; rule s = @place; }
ll1::grammar! { grammar g17; pub rule start = "s"; rule s = (a, 1):"a"; }

fn main() {}
