//! Reads, checks and analyses ll1 grammars. It generates no code.

pub mod diagnostic;
pub mod lexer;
pub mod tokens;
