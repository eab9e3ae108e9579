//! Python: the example's grammar against ruff's parser.

#[path = "../../examples/python/grammar.rs"]
pub mod example;

#[cfg(feature = "python")]
use {
    crate::harness::{Contestant, Input, Workload},
    example::python,
    std::hint::black_box,
};

/// The lossless tree, on all the files together.
#[cfg(feature = "python")]
pub fn workloads(files: Vec<Input>) -> Vec<Workload> {
    let contestants = vec![
        Contestant::new("ruff", |text| black_box(ruff_python_parser::parse_module(text)).is_ok())
            .with_note(Some("builds a typed tree and a list of tokens, and parses f-strings")),
        Contestant::new("ll1", |text| {
            black_box(python::Parser::new(text).tree_file()).1.is_empty()
        }),
    ];
    let sample = || include_str!("../../examples/python/sample.py").repeat(10);
    let inputs = vec![Input::together(files, sample)];
    vec![Workload {
        name: "python: lossless tree (ll1), typed tree (ruff)".into(),
        is_headline: true,
        inputs,
        contestants,
    }]
}
