//! What is said of mistakes with `include`, `@end`, template arguments, `#[cfg_attr]`, and the
//! notation of other tools.

mod support;

use ll1_grammar::code::Code;
use ll1_grammar::syntax::{self, Environment, SharedId};
use proc_macro2::TokenStream;

/// Checks that each grammar draws just one diagnostic, whose text holds the words beside it.
fn check(cases: &[(&str, &str)]) {
    let wrong = cases.iter().filter_map(|(rules, words)| {
        let source = format!("grammar g; {rules}");
        match &support::verdict(&source).diagnostics[..] {
            [one] if one.text().contains(words) => None,
            _ => Some(format!("{rules}\nshould say {words}, not\n{}\n", support::report(&source))),
        }
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn the_notation_of_peg_and_pest() {
    check(&[
        (r#"pub rule s = !"x" "a";"#, "there is no lookahead operator"),
        (r#"pub rule s = &"x" "a";"#, "there is no lookahead operator"),
        (r#"pub rule s = "a" ![_];"#, "write `@end`"),
        (r#"pub rule s = "a" !ANY;"#, "write `@end`"),
        (r#"pub rule s = n:$("a" "b");"#, "@text"),
        (r#"pub rule s = "a" / "b";"#, "separated by `|`"),
        (r#"pub rule s = "a" ~ "b";"#, "separated by spaces"),
        (r#"pub rule s = ^"a";"#, "#[ignore_case]"),
        (r#"pub rule s = 'a'..'z';"#, "characters are matched by tokens"),
        (r#"pub rule s = "a" EOF;"#, "write `@end`"),
        (r#"pub rule s = "a" EOI;"#, "write `@end`"),
        (r#"pub rule s = SOI "a";"#, "remove it"),
        (r#"pub rule s = ASCII_DIGIT+;"#, "characters are matched by tokens"),
        (r#"pub rule s = "a" _ "b";"#, "declare `skip"),
        (r#"pub rule s = "a" position!();"#, "`@span`"),
        (r#"pub rule s = quiet!{ "a" };"#, "#[label"),
    ]);
}

#[test]
fn the_end_of_input() {
    check(&[
        (r#"pub rule s = ("a" | @end)*;"#, "can repeat for ever"),
        (r#"#[greedy] pub rule s = line*; rule line = "a"* (";" | @end);"#, "can repeat for ever"),
        (r#"pub rule s = "a" | @end s?;"#, "can repeat for ever"),
        (r#"pub rule s = @end ++ @end;"#, "can repeat for ever"),
        (r#"pub rule s = ("a" | @end) "b";"#, "no input can match this `@end`"),
        (r#"pub rule s = "(" t ")"; rule t = "a" (";" | @end);"#, "no input can match this `@end`"),
        (r#"pub rule s = "a" @end?;"#, "FIRST/FOLLOW"),
        (r#"pub rule s = "a" (@end | ());"#, "FIRST/FOLLOW"),
        (r#"pub rule s = @end | t; rule t = "a" | @end;"#, "FIRST/FIRST"),
        (r#"#[lookahead(3)] pub rule s = "a" @end | "a";"#, "FIRST/FIRST"),
        (r#"#[lookahead(4)] pub rule s = "a" @end @end | "a" @end;"#, "FIRST/FIRST"),
        (r#"extern T { "a" = T::A; } pub rule s -> T = "a" | @end;"#, "`@end` has no value"),
        (r#"pub rule s = @ned;"#, "`span`, `text` or `end`"),
    ]);
}

#[test]
fn template_arguments() {
    let uses = |rules: &str| format!(r#"{rules} rule n(radix: u32) -> u32 = "1" {{ radix }};"#);
    check(&[
        (r#"pub rule s = t<"a" "b">; rule t<X> = X;"#, "an argument is one item"),
        (r#"pub rule s = t<x:"a">; rule t<X> = X;"#, "cannot be bound"),
        (r#"pub rule s = t<("a" | "a" "b")>; rule t<X> = X;"#, "FIRST/FIRST"),
        (r#"pub rule s = t<"a"?>; rule t<X> = X "a";"#, "FIRST/FOLLOW"),
        (r#"pub rule s = t<"a">; rule t<X> = X | "b" t<(X X)>;"#, "limit"),
        (r#"pub rule s = t<"a">; rule t<X> = X | "b" t<((((X?))))>;"#, "limit"),
        (&uses(r#"pub rule s(r: u32) = t<n(r)>; rule t<X> = "(" t<X> ")" | X;"#), "uses itself"),
        (
            &uses(r#"pub rule s(r: u32) = t<n(r)>; rule t<X> = r:"(" X;"#),
            "which this template also binds",
        ),
        (&uses(r#"pub rule s = t<n(r)>; rule t<X> = r:"(" X;"#), "which this template also binds"),
        (&uses(r#"pub rule s(r: u32) = t<n(r)>; rule t<X> = X { r() };"#), "something else by `r`"),
        (&uses(r#"pub rule s(r: u32) = t<n(r)>; #[greedy] rule t<X> = X* X?;"#), "has `#[greedy]`"),
    ]);
}

#[test]
fn conditional_attributes() {
    check(&[
        (r#"#[cfg_attr] pub rule s = "a";"#, "expected `#[cfg_attr(predicate, attribute)]`"),
        (r#"#[cfg_attr(on)] pub rule s = "a";"#, "expected `#[cfg_attr(predicate, attribute)]`"),
        (r#"#[cfg_attr(on, gready)] pub rule s = "a";"#, "did you mean `#[greedy]`?"),
        (r#"#[cfg_attr(off, greedy)] pub rule s = "a"? "a";"#, "FIRST/FOLLOW"),
    ]);
}

#[test]
fn include_lines() {
    check(&[
        ("include;", "expected the path of a `rules!` call"),
        ("include a::*;", "expected the path of a `rules!` call"),
        (r#"include a rule s = "a";"#, "names one `rules!` call"),
        ("pub include a;", "cannot be `pub`"),
        ("include a;", "cannot find the rules `a`"),
        (r#"rules a; pub rule s = "a";"#, "cannot stand in `grammar!`"),
        (r#"rules s = "a";"#, "did you mean `rule`?"),
        ("inclde a;", "did you mean `include`?"),
    ]);
}

/// Shared rules `r0`, `r1` and so on, each of which includes the next until the one at `self.0`.
struct Chain(u64);

impl Environment for Chain {
    fn cfg(&mut self, _: &Code) -> bool {
        true
    }

    fn include(
        &mut self,
        _: Option<SharedId>,
        path: &Code,
    ) -> Result<(SharedId, TokenStream), String> {
        let id: u64 = path.to_string()[1..].parse().unwrap();
        let next = if id == self.0 { 0 } else { id + 1 };
        let text =
            format!(r#"rules r{id}; mode m{id} {{ token T{id} = "{id}"; }} include r{next};"#);
        Ok((id, text.parse().unwrap()))
    }
}

#[test]
fn a_cycle_of_includes_ends_and_a_long_chain_is_refused() {
    let diagnostics = |last| {
        let source = r#"grammar g; include r0; pub rule s = "a";"#.parse().unwrap();
        let reading = syntax::read_in(source, &mut Chain(last));
        let includes = reading.grammar.includes.len();
        (includes, ll1_check::check(&reading.grammar, reading.diagnostics).diagnostics)
    };
    assert_eq!(diagnostics(9), (10, Vec::new()));
    assert!(diagnostics(100_000).1[0].message.contains("past the limit of 64"));
}
