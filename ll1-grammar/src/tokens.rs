//! The tokens of a grammar, with every name resolved.

use proc_macro2::TokenStream;

use crate::diagnostic::Span;
use crate::iter::{IteratorExt, VecExt};

/// An index into [`Tokens::list`].
pub type TokenId = usize;

/// The end of input, which is the first token of every grammar.
pub const END: TokenId = 0;

/// An index into [`Tokens::modes`].
pub type ModeId = usize;

/// The outer mode.
pub const MAIN: ModeId = 0;

/// Everything that decides how text is cut into tokens.
#[derive(Clone, Debug, Default)]
pub struct Tokens {
    /// The end of input, then the declarations in order, then the literals that only rules name.
    pub list: Vec<Token>,
    /// The names of the lexer modes, `main` first.
    pub modes: Vec<String>,
    /// Whether the input is bytes rather than text.
    pub bytes: bool,
    /// Whether literals match in any ASCII case.
    pub ignore_case: bool,
    /// The parts that patterns may name.
    pub fragments: Vec<Fragment>,
    /// The modes inside which the input may end.
    pub may_end: Vec<ModeId>,
    /// What `#[indent]` and `#[brackets]` say.
    pub layout: Layout,
}

/// `fragment NAME = …;`
#[derive(Clone, Debug)]
pub struct Fragment {
    /// Its name.
    pub name: String,
    /// Where that is declared.
    pub name_span: Span,
    /// What it matches, unless that could not be read.
    pub pattern: Option<Pattern>,
    /// Where the pattern stands.
    pub span: Span,
}

/// The most distinct `#[brackets]` lists in a grammar, as the runtime counts each one.
pub const BRACKET_LISTS: usize = 4;

/// The tokens that depend on lines and brackets.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// The token with `#[indent]`. Its `INDENT` and `DEDENT` have the next two ids, and no matchers.
    pub line_break: Option<TokenId>,
    /// The distinct `#[brackets]` lists.
    pub brackets: Vec<Brackets>,
}

/// One `#[brackets]` list.
#[derive(Clone, Debug)]
pub struct Brackets {
    /// Each opener with its closer.
    pub pairs: Vec<(TokenId, TokenId)>,
    /// The tokens that are skipped between them.
    pub skipped: Vec<TokenId>,
}

/// One terminal, or one kind of skipped text.
#[derive(Clone, Debug)]
pub struct Token {
    /// The name it was declared under, if any.
    pub name: Option<String>,
    /// Its name in a parser's errors, if the author chose one.
    pub label: Option<String>,
    /// Whether the parser never sees it.
    pub skip: bool,
    /// The keywords that count as this token where they cannot come next themselves.
    pub soft: Vec<TokenId>,
    /// How it is recognised: one way for each mode that has it. The end of input and the tokens of
    /// an outside lexer have none.
    pub matchers: Vec<Matcher>,
    /// Its text, if it is a literal.
    pub literal: Option<Vec<u8>>,
    /// Its declaration, or else its first use.
    pub span: Span,
}

/// How one mode recognises a token.
#[derive(Clone, Debug)]
pub struct Matcher {
    /// The mode in which it is tried.
    pub mode: ModeId,
    /// What it matches.
    pub pattern: Pattern,
    /// The path of a function that lengthens the match.
    pub scan: Option<TokenStream>,
    /// What a match does to the stack of modes.
    pub switch: Option<Switch>,
    /// Whether it is tried only where the token can come next.
    pub contextual: bool,
    /// The literal or pattern as written. Of two patterns that tie, the one written first wins.
    pub span: Span,
}

/// The text that a token matches.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// These bytes, which are UTF-8 unless the grammar reads bytes.
    Literal(Vec<u8>),
    /// A pattern in the syntax of the `regex` crate.
    Regex(String),
}

/// A change of lexer mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    /// Enter this mode.
    Push(ModeId),
    /// Go back to the mode before.
    Pop,
    /// Leave the present mode for this one.
    Replace(ModeId),
}

impl Switch {
    /// The mode that it enters, if any.
    pub fn entered(self) -> Option<ModeId> {
        match self {
            Switch::Push(mode) | Switch::Replace(mode) => Some(mode),
            Switch::Pop => None,
        }
    }

    /// Changes a stack of modes, on which the outer mode is not listed. It fails if there is no
    /// mode to leave.
    pub fn apply(self, modes: &mut Vec<ModeId>) -> bool {
        let is_possible = matches!(self, Switch::Push(_)) || modes.pop().is_some();
        modes.push_all(self.entered().filter(|_| is_possible));
        is_possible
    }
}

impl Layout {
    /// Whether `token` is skipped in some places: between brackets, or on a blank line.
    pub fn may_skip(&self, token: TokenId) -> bool {
        self.line_break == Some(token) || self.brackets.iter().any(|it| it.skipped.contains(&token))
    }
}

impl Tokens {
    /// Whether any token is `#[contextual]`.
    pub fn has_contextual(&self) -> bool {
        self.list.iter().concat_map(|token| &token.matchers).any(|matcher| matcher.contextual)
    }

    /// The mode of `#[at_start]` patterns. It has no name, and is tried once, before the outer mode.
    pub fn preamble_mode(&self) -> ModeId {
        self.modes.len().max(1)
    }

    /// The token in a run of symbols: a literal's bare text, a name, or `$` for the end.
    pub fn symbol(&self, id: TokenId) -> String {
        let token = &self.list[id];
        match (&token.literal, &token.name) {
            (Some(text), _) => printable(text),
            (None, Some(name)) => name.clone(),
            (None, None) if id == END => "$".to_owned(),
            (None, None) => "skip".to_owned(),
        }
    }

    /// The token in a sentence: its label, a literal in backticks, its name, or `end of input`.
    pub fn describe(&self, id: TokenId) -> String {
        let token = &self.list[id];
        match (&token.label, &token.literal, &token.name) {
            (Some(label), _, _) => label.clone(),
            (None, Some(text), _) => format!("`{}`", printable(text)),
            (None, None, Some(name)) => name.clone(),
            (None, None, None) if id == END => "end of input".to_owned(),
            (None, None, None) => "skipped text".to_owned(),
        }
    }
}

/// A literal's text, with control characters and stray bytes escaped.
fn printable(text: &[u8]) -> String {
    let mut out = String::new();
    for chunk in text.utf8_chunks() {
        for c in chunk.valid().chars() {
            if c.is_control() {
                out.extend(c.escape_default());
            } else {
                out.push(c);
            }
        }
        out += &chunk.invalid().escape_ascii().to_string();
    }
    out
}
