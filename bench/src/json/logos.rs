//! A logos lexer under hand-written recursive descent.
//!
//! It lexes bytes, which spares it from following UTF-8 sequences through strings.

use logos::{Lexer, Logos};

use super::value::Output;
use super::{MAX_DEPTH, Parser};

pub const PARSER: Parser = Parser {
    name: "logos",
    note: None,
    recognise: |text| document::<()>(text).is_some(),
    build: |text| document(text),
};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(utf8 = false, skip r"[ \t\r\n]+")]
pub enum Token {
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token("null")]
    Null,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number,
    #[regex(br#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#)]
    String,
}

fn document<'a, O: Output<'a>>(text: &'a str) -> Option<O> {
    let mut descent = Descent { text, lexer: Token::lexer(text.as_bytes()) };
    let first = descent.next()?;
    let value = descent.value(first, MAX_DEPTH)?;
    descent.lexer.next().is_none().then_some(value)
}

struct Descent<'a> {
    text: &'a str,
    lexer: Lexer<'a, Token>,
}

impl<'a> Descent<'a> {
    #[inline(always)]
    fn next(&mut self) -> Option<Token> {
        self.lexer.next()?.ok()
    }

    #[inline(always)]
    fn value<O: Output<'a>>(&mut self, first: Token, depth: usize) -> Option<O> {
        match first {
            Token::String => Some(O::string(self.text, self.lexer.span())),
            Token::Number => Some(O::number(self.text, self.lexer.span())),
            Token::OpenBracket => self.array(depth.checked_sub(1)?),
            Token::OpenBrace => self.object(depth.checked_sub(1)?),
            Token::True => Some(O::bool(true)),
            Token::False => Some(O::bool(false)),
            Token::Null => Some(O::null()),
            _ => None,
        }
    }

    fn array<O: Output<'a>>(&mut self, depth: usize) -> Option<O> {
        let mut items = O::Items::default();
        let mut token = self.next()?;
        if token == Token::CloseBracket {
            return Some(O::array(items));
        }
        loop {
            O::push_item(&mut items, self.value(token, depth)?);
            match self.next()? {
                Token::Comma => token = self.next()?,
                Token::CloseBracket => return Some(O::array(items)),
                _ => return None,
            }
        }
    }

    fn object<O: Output<'a>>(&mut self, depth: usize) -> Option<O> {
        let mut members = O::Members::default();
        let mut token = self.next()?;
        if token == Token::CloseBrace {
            return Some(O::object(members));
        }
        loop {
            let Token::String = token else { return None };
            let key = O::key(self.text, self.lexer.span());
            let Token::Colon = self.next()? else { return None };
            let first = self.next()?;
            O::push_member(&mut members, key, self.value(first, depth)?);
            match self.next()? {
                Token::Comma => token = self.next()?,
                Token::CloseBrace => return Some(O::object(members)),
                _ => return None,
            }
        }
    }
}
