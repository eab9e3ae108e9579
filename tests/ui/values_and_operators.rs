//! Missing values, malformed operators and rules that never finish. Each grammar has one mistake and draws one report.

ll1::grammar! { grammar g0; pub rule start = "s"; rule s -> u8 = start start; }
ll1::grammar! { grammar g1; pub rule start = "s"; rule s = x:(start start); }
ll1::grammar! { #[tree] grammar g2; pub rule s = x:"a" (#[when(x == "a")] "b" | "b"); }
ll1::grammar! { grammar g3; pub rule start = "s"; rule e = "a" (#[prefix(1)] "-" e | "b"); }
ll1::grammar! { grammar g4; pub rule start = "s"; rule e = #[left(1)] e "!" | "a"; }
ll1::grammar! { grammar g5; pub rule start = "s"; rule e = #[prefix(1)] "-" | "a"; }
ll1::grammar! { grammar g6; pub rule start = "s"; rule e = #[postfix(1)] "-" "b" | "a"; }
ll1::grammar! { grammar g7; pub rule start = "s"; rule e = #[left(1)] e "+" e | #[right(1)] e "-" e | "a"; }
ll1::grammar! { grammar g8; pub rule start = "s"; #[left_recursive] rule e(n: u8) = e(n + 1) "+" | "a"; }
ll1::grammar! { grammar g9; pub rule start = "s"; rule s = "(" s ")"; }
ll1::grammar! { grammar g10; pub rule start = "s"; rule s = t; rule t = "a" u; rule u = "b" t; }
ll1::grammar! { grammar g11; pub rule start = "s"; #[left_recursive] rule s = s "a"; }
ll1::grammar! { grammar g12; pub rule start = "s"; rule s = #[cfg(any())] "a"; }

fn main() {}
