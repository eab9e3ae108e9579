//! Unknown, misplaced and malformed attributes. Each grammar has one mistake and draws one report.

ll1::grammar! { grammar g0; pub rule start = "s"; #[left_factr] rule s = "a"; }
ll1::grammar! { grammar g1; pub rule start = "s"; #[memoize] rule s = "a"; }
ll1::grammar! { grammar g2; pub rule start = "s"; #[soft("xy")] rule s = "a"; }
ll1::grammar! { grammar g3; pub rule start = "s"; #[lookahead] rule s = "a"; }
ll1::grammar! { grammar g4; pub rule start = "s"; #[lookahead(0)] rule s = "a"; }
ll1::grammar! { grammar g5; pub rule start = "s"; #[label("")] token A = "a"; }
ll1::grammar! { grammar g6; pub rule start = "s"; #[] rule s = "a"; }
ll1::grammar! { grammar g7; pub rule start = "s"; #[greedy] #[greedy] rule s = "a"; }
ll1::grammar! { grammar g8; pub rule start = "s"; #[pop] #[pop] token A = "a"; }
ll1::grammar! { grammar g9; pub rule start = "s"; rule s = #[greedy] "a"; }
ll1::grammar! { grammar g10; pub rule start = "s"; rule s = "a" #[cfg(any())] "b"; }
ll1::grammar! { grammar g11; pub rule start = "s"; #[cfg] rule s = "a"; }

fn main() {}
