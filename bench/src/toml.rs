//! TOML: the example's grammar against the toml crate's borrowing table.

#[path = "../../examples/toml/grammar.rs"]
pub mod example;

use std::hint::black_box;

use ::toml::de::DeTable;

use crate::harness::{Contestant, Input, Workload, digest};
use example::toml;

/// This crate's own lock file, with its packages repeated up to about a megabyte.
fn lock_file() -> String {
    let lock = include_str!("../Cargo.lock");
    let (head, packages) = lock.split_at(lock.find("[[package]]").expect("it has packages"));
    head.to_owned() + &packages.repeat(1_000_000 / packages.len())
}

/// Each parser's own value, on all the files together. They must find as many keys in the root.
pub fn workloads(files: Vec<Input>) -> Vec<Workload> {
    let contestants = vec![
        Contestant::new("toml", |text| black_box(DeTable::parse(text)).is_ok())
            .with_digest(|text| digest(DeTable::parse(text).ok().map(|it| it.get_ref().len())))
            .with_note(Some("keeps spans, sorts keys, and leaves numbers as text")),
        Contestant::new("ll1", |text| black_box(toml::parse_document(text)).is_ok())
            .with_digest(|text| digest(toml::parse_document(text).ok().map(|it| it.iter().len()))),
    ];
    let inputs = vec![Input::together(files, lock_file)];
    vec![Workload { name: "toml typed value".into(), is_headline: true, inputs, contestants }]
}
