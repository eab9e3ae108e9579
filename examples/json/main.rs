//! Checks JSON files: `cargo run --example json -- [--recover] [--tree] FILE…`

#[path = "../common/mod.rs"]
mod common;
mod grammar;

use std::process::ExitCode;

use grammar::json;

fn main() -> ExitCode {
    common::Command::new("json", |text: &str| json::parse_value(text).map(drop))
        .recover(|text| json::Parser::new(text).recover_value().1)
        .tree(|text| json::Parser::new(text).tree_value())
        .run()
}
