//! Lua 5.4: the example's grammar against full_moon, and against a parser by hand.

#[path = "../../../examples/lua/grammar.rs"]
pub mod example;

mod by_hand;
mod lexer;

/// The same grammar without `#[recover]`.
mod plain {
    use std::convert::Infallible;

    use super::example::ast::*;
    include!(concat!(env!("OUT_DIR"), "/plain_lua.rs"));
}

use std::hint::black_box;

use full_moon::LuaVersion;

use crate::harness::{Contestant, Input, Workload, digest};
use example::lua;

/// The example's sample as a block that can be repeated, and so without its `#!` line.
pub fn sample() -> String {
    let lines = include_str!("../../../examples/lua/sample.lua").lines();
    let body = Vec::from_iter(lines.filter(|line| !line.starts_with('#'))).join("\n");
    format!("do\n{body}\nend\n")
}

/// The lossless tree and the typed one, on all the files together.
pub fn workloads(files: Vec<Input>) -> Vec<Workload> {
    let input = Input::together(files, || sample().repeat(10));
    let lossless = vec![
        Contestant::new("full_moon", |text| {
            black_box(full_moon::parse_fallible(text, LuaVersion::lua54())).errors().is_empty()
        })
        .with_note(Some("its lossless tree is typed, and owns its text")),
        Contestant::new("ll1", |text| {
            black_box(lua::Parser::new(text.as_bytes()).tree_chunk()).1.is_empty()
        })
        .with_digest(|text| {
            let (tree, errors) = lua::Parser::new(text.as_bytes()).tree_chunk();
            digest(errors.is_empty().then(|| tree.to_string()))
        }),
        Contestant::new("by hand", |text| black_box(by_hand::tree(text.as_bytes())).is_some())
            .with_digest(|text| digest(by_hand::tree(text.as_bytes()).map(|tree| tree.to_string())))
            .with_note(Some("builds the same tree as ll1, but reports no errors")),
    ];
    let typed = vec![
        Contestant::new("ll1", |text| black_box(plain::lua::parse_chunk(text.as_bytes())).is_ok()),
        Contestant::new("ll1 #[recover]", |text| {
            black_box(lua::Parser::new(text.as_bytes()).recover_chunk()).1.is_empty()
        }),
    ];
    let workload = |name: &str, is_headline, contestants| Workload {
        name: name.into(),
        is_headline,
        inputs: vec![input.clone()],
        contestants,
    };
    vec![
        workload("lua: lossless tree (ll1), typed tree (full_moon)", true, lossless),
        workload("lua typed tree", false, typed),
    ]
}
