//! Checks GraphQL files: `cargo run --example graphql -- [--recover] [--tree] FILE…`

#[path = "../common/mod.rs"]
mod common;
mod grammar;

use std::process::ExitCode;

use grammar::graphql;

fn main() -> ExitCode {
    common::Command::new("graphql", |text: &str| graphql::parse_document(text).map(drop))
        .recover(|text| graphql::Parser::new(text).recover_document().1)
        .tree(|text| graphql::Parser::new(text).tree_document())
        .run()
}
