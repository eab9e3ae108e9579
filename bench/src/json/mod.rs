//! JSON to the syntax of RFC 8259: recognising it, and building a [`Value`].

mod by_hand;
#[cfg(feature = "all-peers")]
mod chumsky;
pub mod inputs;
#[cfg(feature = "all-peers")]
mod lalrpop;
pub mod ll1;
mod logos;
mod peg;
#[cfg(feature = "all-peers")]
mod pest;
#[cfg(test)]
mod tests;
mod value;
mod winnow;

use std::hint::black_box;

use crate::harness::{Contestant, Input, Workload, digest};
use value::Value;

/// How many brackets may be open at once.
const MAX_DEPTH: usize = 256;

/// One way to do both tasks.
pub struct Parser {
    pub name: &'static str,
    /// How its work differs from the others', if it does.
    note: Option<&'static str>,
    pub recognise: fn(&str) -> bool,
    build: fn(&str) -> Option<Value<'_>>,
}

const PARSERS: &[Parser] = &[
    by_hand::PARSER,
    ll1::PARSER,
    ll1::RECOVERING,
    logos::PARSER,
    winnow::PARSER,
    peg::PARSER,
    #[cfg(feature = "all-peers")]
    chumsky::PARSER,
    #[cfg(feature = "all-peers")]
    lalrpop::PARSER,
    #[cfg(feature = "all-peers")]
    pest::PARSER,
];

/// Both tasks on the files as they are, on the same minified, and on small generated documents.
pub fn workloads(files: Vec<Input>) -> Vec<Workload> {
    let (layout, large) = if files.is_empty() {
        ("indented", inputs::indented())
    } else {
        ("unchanged files", files)
    };
    let minified = large.iter().map(inputs::minified).collect();
    let groups = [(layout, large), ("minified", minified), ("100 bytes", vec![inputs::small()])];
    let mut workloads = Vec::new();
    for (group, inputs) in groups {
        for (task, contestants) in [("recognise", recognisers()), ("build", builders())] {
            let name = format!("json {task}, {group}");
            workloads.push(Workload {
                name,
                is_headline: group == layout,
                inputs: inputs.clone(),
                contestants,
            });
        }
    }
    workloads
}

fn recognisers() -> Vec<Contestant> {
    let all = PARSERS.iter().map(|it| Contestant::new(it.name, it.recognise).with_note(it.note));
    #[cfg(feature = "all-peers")]
    let all = all.chain([Contestant::new("serde_json", |text| {
        serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok()
    })
    .with_note(Some("reads into `IgnoredAny`, with no depth limit"))]);
    all.collect()
}

fn builders() -> Vec<Contestant> {
    let all = PARSERS.iter().map(|&Parser { name, note, build, .. }| {
        Contestant::new(name, move |text| black_box(build(text)).is_some())
            .with_digest(move |text| digest(build(text)))
            .with_note(note)
    });
    #[cfg(feature = "all-peers")]
    let all = all.chain([Contestant::new("serde_json", |text| {
        black_box(serde_json::from_str::<serde_json::Value>(text)).is_ok()
    })
    .with_note(Some("does more: its own `Value` has decoded strings, numbers and maps"))]);
    all.collect()
}
