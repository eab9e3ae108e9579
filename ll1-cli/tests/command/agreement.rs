//! The table engine against parsers that the macro generates.

use fastrand::Rng;
use ll1::ErrorKind;

use crate::{ATTRIBUTES, CALC, JSON, LUA, ll1, sentences};

#[path = "../../../examples/calc/grammar.rs"]
mod calc_example;
#[path = "../../../examples/json/grammar.rs"]
mod json_example;
#[allow(dead_code)]
#[path = "../../../examples/lua/grammar.rs"]
mod lua_example;

include!("../grammars/attributes.rs");

/// Gives both parsers `count` inputs, of which about half are mutants, and compares their verdicts
/// and messages. `same` compares the command's tree with the generated parser's value. An input on
/// which a block fails does not count, since the command runs no blocks.
fn compare<T>(
    grammar: &str,
    count: usize,
    generated: impl Fn(&str) -> Result<T, ll1::Error>,
    same: impl Fn(&str, T) -> bool,
) {
    let (mut rng, pool) = (Rng::with_seed(7), sentences(grammar, 4 * count));
    let words: Vec<&str> =
        pool.iter().flat_map(|sentence| sentence.split(' ')).chain(["@", "\"", "\n"]).collect();
    let inputs = pool.iter().map(|sentence| {
        // Small numbers keep arithmetic from overflowing.
        let shorten = |word: &'_ str| {
            if word.parse::<u64>().is_ok() {
                (word.len() % 3 + 1).to_string()
            } else {
                word.to_owned()
            }
        };
        let mut input: Vec<String> = sentence.split(' ').map(shorten).collect();
        for _ in 0..[0, 0, 1, 2][rng.usize(..4)] {
            let at = rng.usize(..=input.len());
            let end = input.len().min(at + rng.usize(..2));
            let word = shorten(words[rng.usize(..words.len())]);
            input.splice(at..end, (at == end || rng.bool()).then_some(word));
        }
        input.join(" ")
    });
    let judged = inputs.map(|input| (generated(&input), input));
    let judged = judged.filter(|(verdict, _)| {
        !verdict.as_ref().is_err_and(|error| error.kind() == ErrorKind::Action)
    });
    let (mut accepted, mut rejected) = (0, 0);
    for (verdict, input) in judged.take(count) {
        let output = ll1(&["parse", grammar, "--text", &input]);
        assert_eq!(output.status, i32::from(verdict.is_err()), "{input:?}: {output:?}");
        match verdict {
            Ok(value) => {
                assert!(same(&output.out, value), "{input:?}: {}", output.out);
                accepted += 1;
            }
            Err(error) => {
                let (line, column) = error.line_column().unwrap();
                let message = output.err.lines().next().unwrap();
                assert!(
                    message.ends_with(&format!("at line {line}, column {column}")),
                    "{input:?}: {message} against {error}"
                );
                if error.kind() != ErrorKind::InvalidToken {
                    let wanted = message
                        .strip_prefix("error: expected ")
                        .unwrap()
                        .split(", found ")
                        .next()
                        .unwrap();
                    let mut wanted: Vec<&str> =
                        wanted.split(", ").flat_map(|part| part.split(" or ")).collect();
                    let mut expected = error.expected().to_vec();
                    wanted.sort_unstable();
                    expected.sort_unstable();
                    assert_eq!(wanted, expected, "{input:?}");
                }
                rejected += 1;
            }
        }
    }
    assert!(
        accepted + rejected == count && accepted.min(rejected) > count / 5,
        "{accepted} and {rejected}"
    );
}

#[test]
fn json() {
    use json_example::Value;
    fn size(value: &Value<'_>) -> usize {
        1 + match value {
            Value::Array(items) => items.iter().map(size).sum(),
            Value::Object(members) => members.iter().map(|(_, value)| size(value)).sum(),
            _ => 0,
        }
    }
    let values = |tree: &str| tree.lines().filter(|line| line.ends_with("value")).count();
    compare(
        JSON,
        400,
        |text| json_example::json::parse_value(text).map(|value| size(&value)),
        |tree, size| values(tree) == size,
    );
}

#[test]
fn calc() {
    compare(CALC, 400, calc_example::calc::parse_expr, |tree, value| {
        calc_example::calc::parse_expr(&bracketed(tree)).ok() == Some(value)
    });
}

#[test]
fn lua() {
    let generated =
        |text: &str| lua_example::lua::parse_chunk(text.as_bytes()).map(|block| block.len());
    compare(LUA, 100, generated, |tree, statements| {
        tree.lines()
            .filter(|line| {
                line.starts_with("    ")
                    && line[4..].ends_with("stat")
                    && !line[4..].starts_with(' ')
            })
            .count()
            == statements
    });
}

#[test]
fn the_other_attributes() {
    compare(ATTRIBUTES, 400, attributes::parse_program, |tree, ()| tree.starts_with("program\n"));
}

/// The expression of a calc tree with brackets round every node, so that precedence has no say.
fn bracketed(tree: &str) -> String {
    let (mut text, mut open) = (String::new(), 0);
    for line in tree.lines() {
        let node = line.trim_start();
        let depth = (line.len() - node.len()) / 2;
        text += &")".repeat(open - depth);
        open = depth + usize::from(node == "expr");
        text +=
            if node == "expr" { "(" } else { node.trim_start_matches("NUM ").trim_matches('`') };
    }
    text + &")".repeat(open)
}
