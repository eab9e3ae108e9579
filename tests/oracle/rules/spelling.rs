//! Writes a grammar in other ways that mean the same: with templates, `@end`, `#[cfg_attr]` and
//! shared rules.

use crate::grammar::Grammar;
use crate::sound::is_sound;

/// Templates for `x*` and `x?`. Those that start with `skip_` give no value.
const TEMPLATES: &str = "\
    #[inline] #[allow(unused)] rule many<X: T> -> Vec<T> = X*;
    #[inline] #[allow(unused)] rule maybe<X: T> -> Option<T> = X?;
    #[inline] #[allow(unused)] rule skip_many<X> = X*;
    #[inline] #[allow(unused)] rule skip_maybe<X> = X?;\n";

/// The macro calls for `grammar`. `finish` may change the text of its declarations.
pub fn calls(grammar: &Grammar, seed: u64, finish: impl Fn(String) -> String) -> String {
    let text =
        |grammar: &Grammar| grammar.to_string() + if grammar.templates { TEMPLATES } else { "" };
    let mut grammar = grammar.clone();
    // An attribute on a rule does not reach into a template, so not every grammar can have them.
    grammar.templates = seed % 5 < 2;
    grammar.templates &= is_sound(&text(&grammar));
    // `@end` changes the meaning of a rule that is called, or that is partial as for odd seeds.
    grammar.ends = seed.is_multiple_of(2) && grammar.outline().matches("r0").count() == 1;
    grammar.ends &= is_sound(&text(&grammar));
    let text = finish(text(&grammar));
    if seed % 7 > 1 {
        return format!("ll1::grammar! {{ {text} }}");
    }
    let text = text.replace("#[inline]", "#[cfg_attr(all(), inline)]");
    let (header, rest) = text.split_once('\n').expect("the header has a line of its own");
    let [first, second] = [0, 1].map(|half| rest.lines().skip(half).step_by(2).collect::<String>());
    format!(
        "ll1::grammar! {{ {header} include first; include second; }}
        ll1::rules! {{ rules first; {first} }}
        ll1::rules! {{ rules second; include first; {second} }}"
    )
}
