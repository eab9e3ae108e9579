//! GraphQL schemas: the example's grammar against graphql-parser and apollo-parser.

#[path = "../../examples/graphql/grammar.rs"]
pub mod example;

use std::hint::black_box;

use crate::harness::{Contestant, Input, Workload, digest};
use example::graphql;

/// Definitions that can be repeated.
pub const SAMPLE: &str = r#"
"""
A rule of a grammar.
"""
type Rule implements Node & Named @key(fields: "id") {
  id: ID!

  "The alternatives, in the order in which they were written."
  alternatives(first: Int = 10, after: String, kinds: [Kind!] = [PLAIN]): [Alternative!]!
  nullable: Boolean @deprecated(reason: "Look at `first`.")
}

enum Kind {
  PLAIN
  OPERATOR
}

union Symbol = Rule | Token
"#;

/// Each parser's own tree, on all the files together. They must find as many definitions.
pub fn workloads(files: Vec<Input>) -> Vec<Workload> {
    let contestants = vec![
        Contestant::new("graphql-parser typed", |text| {
            black_box(graphql_parser::parse_schema::<&str>(text)).is_ok()
        })
        .with_digest(|text| {
            digest(graphql_parser::parse_schema::<&str>(text).ok().map(|it| it.definitions.len()))
        })
        .with_note(Some("decodes strings and numbers, and keeps lines and columns")),
        Contestant::new("apollo lossless", |text| {
            black_box(apollo_parser::Parser::new(text).parse()).errors().len() == 0
        })
        .with_note(Some("builds a lossless tree")),
        Contestant::new("ll1 typed", |text| black_box(graphql::parse_document(text)).is_ok())
            .with_digest(|text| digest(graphql::parse_document(text).ok().map(|it| it.len()))),
        Contestant::new("ll1 lossless", |text| {
            black_box(graphql::Parser::new(text).tree_document()).1.is_empty()
        }),
    ];
    let inputs = vec![Input::together(files, || SAMPLE.repeat(1000))];
    vec![Workload {
        name: "graphql: typed or lossless tree".into(),
        is_headline: true,
        inputs,
        contestants,
    }]
}
