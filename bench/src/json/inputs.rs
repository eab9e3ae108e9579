//! Generates JSON, the same on every run.

use crate::harness::Input;
use crate::random::Random;

const LARGE: usize = 1 << 20;

const WORDS: &[&str] = &[
    "a",
    "of",
    "the",
    "rule",
    "token",
    "parser",
    "grammar",
    "lookahead",
    "deterministic",
    "naïve",
    "文法",
    "🦀",
    r"\n",
    r#"\"first\""#,
    r"\u00e9",
];

/// Three indented documents of a megabyte each: mostly structure, numbers and text.
pub fn indented() -> Vec<Input> {
    let document = |name, item: fn(&mut Random) -> String| {
        let mut random = Random::default();
        let mut text = format!("[\n  {}", item(&mut random));
        while text.len() < LARGE {
            text += ",\n  ";
            text += &item(&mut random);
        }
        Input::new(name, vec![text + "\n]\n"])
    };
    vec![document("records", record), document("points", point), document("prose", post)]
}

/// A thousand different messages of about 100 bytes.
pub fn small() -> Input {
    let mut random = Random::default();
    let message = |_| {
        let (id, method) = (random.below(100_000), random.pick(&["get", "update", "subscribe"]));
        let (name, at, urgent) = (words(&mut random, 4), decimal(&mut random), flag(&mut random));
        format!(r#"{{"id":{id},"method":"{method}","params":["{name}",{at}],"urgent":{urgent}}}"#)
    };
    Input::new("messages", (0..1000).map(message).collect())
}

/// `input` without the white space outside its strings.
pub fn minified(input: &Input) -> Input {
    let minify = |document: &String| {
        let (mut in_string, mut escaped) = (false, false);
        let keep = |&c: &char| {
            in_string ^= c == '"' && !escaped;
            escaped = c == '\\' && !escaped;
            in_string || !matches!(c, ' ' | '\t' | '\r' | '\n')
        };
        document.chars().filter(keep).collect()
    };
    Input::new(&input.name, input.documents.iter().map(minify).collect())
}

fn record(random: &mut Random) -> String {
    let tags = (0..random.below(5)).map(|_| format!("\n        {}", random.below(1_000_000)));
    let tags = tags.collect::<Vec<_>>().join(",");
    let (id, name, active) = (random.below(1 << 30), words(random, 2), flag(random));
    format!(
        r#"{{
    "id": {id},
    "name": "{name}",
    "details": {{
      "active": {active},
      "tags": [{tags}
      ]
    }}
  }}"#
    )
}

fn point(random: &mut Random) -> String {
    format!("[\n    {},\n    {}\n  ]", decimal(random), decimal(random))
}

fn post(random: &mut Random) -> String {
    let length = 5 + random.below(60);
    let (title, body) = (words(random, 4), words(random, length));
    format!("{{\n    \"title\": \"{title}\",\n    \"body\": \"{body}\"\n  }}")
}

/// The plain words, which come first, are picked most often.
fn words(random: &mut Random, count: usize) -> String {
    let word = |_| WORDS[random.below(WORDS.len()).min(random.below(WORDS.len()))];
    (0..count).map(word).collect::<Vec<_>>().join(" ")
}

fn decimal(random: &mut Random) -> String {
    let (sign, exponent) =
        (random.pick(&["", "-"]), if random.below(20) == 0 { "e-7" } else { "" });
    let (whole, high, low) = (random.below(180), random.below(1 << 30), random.below(100_000));
    format!("{sign}{whole}.{high}{low}{exponent}")
}

fn flag(random: &mut Random) -> &'static str {
    random.pick(&["true", "false", "null"])
}
