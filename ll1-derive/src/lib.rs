//! The macro behind `ll1::grammar!`.

#[allow(dead_code)]
mod lexer;
