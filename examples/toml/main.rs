//! Checks TOML 1.0 files: `cargo run --example toml -- [--recover] [--tree] FILE…`

#[path = "../common/mod.rs"]
mod common;
mod grammar;

use std::process::ExitCode;

use grammar::toml;

fn main() -> ExitCode {
    common::Command::new("toml", |text: &str| toml::parse_document(text).map(drop))
        .recover(|text| toml::Parser::new(text).recover_document().1)
        .tree(|text| {
            // A tree runs no blocks, so duplicate keys and values out of range take a second parse.
            let (tree, errors) = toml::Parser::new(text).tree_document();
            (
                tree,
                if errors.is_empty() {
                    toml::Parser::new(text).recover_document().1
                } else {
                    errors
                },
            )
        })
        .utf8_only()
        .run()
}
