//! A grammar as it was written, and the reader that gets it from the tokens of a `grammar!` call.
//!
//! The reader never gives up: after a mistake it keeps what it can, so that every error comes in
//! one compile and the user's blocks still reach the compiler.

mod attrs;
mod count;
mod cursor;
mod decls;
mod header;
mod include;
mod notations;
mod print;
mod reader;
mod rules;
mod uses;

pub use notations::for_name as help_for_built_in_name;
pub use reader::Environment;

pub use count::Count;

use proc_macro2::TokenStream;

use crate::code::Code;
use crate::diagnostic::{Diagnostic, Span};
use crate::iter::IteratorExt;
use crate::sorted::Map;
use crate::tokens::Pattern;
use reader::{OnlyCfg, Reader};

/// Reads the body of a `grammar!` call that includes nothing.
///
/// `cfg` says whether the predicate of a `#[cfg(…)]` holds. What it turns off is left out.
pub fn read(tokens: TokenStream, cfg: &mut dyn FnMut(&Code) -> bool) -> Reading {
    read_in(tokens, &mut OnlyCfg(cfg))
}

/// Reads the body of a `grammar!` call, with the rules that it includes.
pub fn read_in(tokens: TokenStream, environment: &mut dyn Environment) -> Reading {
    let mut reader = Reader::new(environment);
    let gathered = reader.gather(tokens);
    reader.declarations(&gathered.trees);
    let Reader { mut grammar, places, errors: mut diagnostics, .. } = reader;
    if let Some(line) = gathered.rules_line {
        let error = Diagnostic::error(line.name.span, "a `rules` line cannot stand in `grammar!`");
        diagnostics.push(error.help("write `grammar name;`, or call `ll1::rules!`"));
    } else if grammar.header.is_none() && !grammar.damaged && !grammar.turned_off {
        let error = Diagnostic::error(Span::default(), "the grammar has no name");
        diagnostics.push(error.help("begin with a line such as `pub grammar calc;`"));
    }
    uses::merge(&mut grammar);
    for index in 0..grammar.rules.len() {
        let lints = grammar.origin(grammar.rules[index].name.span).map(|one| one.lints.clone());
        grammar.rules[index].attrs.splice(..0, lints.into_iter().flatten());
    }
    Reading { grammar, places, diagnostics }
}

/// Reads the body of a `rules!` call. The header is its `rules` line, and only the errors of that
/// and of `include` lines are given: what the other declarations mean depends on the grammar.
pub fn read_shared(tokens: TokenStream, environment: &mut dyn Environment) -> Reading {
    let mut reader = Reader::new(environment);
    let gathered = reader.gather(tokens);
    let mut diagnostics = std::mem::take(&mut reader.errors);
    if gathered.rules_line.is_none() && !gathered.turned_off && diagnostics.is_empty() {
        let error = Diagnostic::error(Span::default(), "these rules have no name");
        diagnostics.push(error.help("begin with a line such as `pub(crate) rules common;`"));
    }
    reader.declarations(&gathered.trees);
    let grammar = Grammar { header: gathered.rules_line, ..reader.grammar };
    Reading { grammar, places: reader.places, diagnostics }
}

/// What [`read`] found.
#[derive(Debug)]
pub struct Reading {
    /// The grammar, as far as it could be read.
    pub grammar: Grammar,
    /// The Rust span of each place that a [`Span`] names.
    pub places: Vec<proc_macro2::Span>,
    /// The syntax errors.
    pub diagnostics: Vec<Diagnostic>,
}

/// A whole grammar.
#[derive(Clone, Debug, Default)]
pub struct Grammar {
    /// The `grammar name;` line.
    pub header: Option<Header>,
    /// The `use` lines, without their semicolons.
    pub uses: Vec<Use>,
    /// The shared rules that were brought in, each before those that it includes in turn.
    pub includes: Vec<Include>,
    /// The `token` and `skip` declarations of every mode.
    pub tokens: Vec<TokenDecl>,
    /// The name in each `skip NAME = …;`, by the span of its pattern.
    pub skip_names: Map<Span, Name>,
    /// The names after `mode`.
    pub modes: Vec<Name>,
    /// The attributes of each of them.
    pub mode_attrs: Vec<Vec<Attr>>,
    /// Those of them with `#[may_end]`.
    pub may_end: Vec<Name>,
    /// The `fragment` declarations.
    pub fragments: Vec<FragmentDecl>,
    /// The user's own lexer.
    pub outside: Option<Outside>,
    /// The rules and templates.
    pub rules: Vec<Rule>,
    /// Whether a declaration was too broken to keep, so that names may be missing.
    pub damaged: bool,
    /// Whether `#[cfg]` turned a `grammar` line off.
    pub turned_off: bool,
}

impl Grammar {
    /// The attributes on the header.
    pub fn attrs(&self) -> &[Attr] {
        self.header.as_ref().map_or(&[], |header| &header.attrs)
    }

    /// The name of a skip, which is a kind in trees.
    pub fn skip_name(&self, decl: &TokenDecl) -> Option<&Name> {
        self.skip_names.get(&decl.span)
    }

    /// The shared rules in which `span` is written, unless it is in the grammar's own text.
    pub fn origin(&self, span: Span) -> Option<&Include> {
        self.includes.iter().rfind(|one| (one.span.first..=one.span.last).contains(&span.first))
    }

    /// Whether `span` is in shared rules.
    pub fn is_included(&self, span: Span) -> bool {
        self.origin(span).is_some()
    }
}

/// Tells one `rules!` call from another.
pub type SharedId = u64;

/// `include path;`
#[derive(Clone, Debug)]
pub struct Include {
    /// The rules that it names.
    pub id: SharedId,
    /// Its path.
    pub path: Code,
    /// The index of the include that brought this line in, if any did.
    pub parent: Option<usize>,
    /// The places of all that it brought in.
    pub span: Span,
    /// The lint attributes on its `rules` line, which are also given to each of its rules.
    pub lints: Vec<Attr>,
}

/// `pub grammar name<generics>(arguments) where …;`
#[derive(Clone, Debug)]
pub struct Header {
    /// Its attributes.
    pub attrs: Vec<Attr>,
    /// The module's visibility.
    pub visibility: TokenStream,
    /// The module's name.
    pub name: Name,
    /// Each generic parameter with its bounds.
    pub generics: Vec<Code>,
    /// The arguments that every block sees.
    pub params: Vec<Param>,
    /// What follows `where`.
    pub bounds: TokenStream,
}

/// A `use` line.
#[derive(Clone, Debug)]
pub struct Use {
    /// Its attributes.
    pub attrs: Vec<Attr>,
    /// What follows `use`.
    pub path: Code,
}

/// An identifier, without any `r#`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    /// Its text.
    pub text: String,
    /// Where it stands.
    pub span: Span,
}

/// `name: Type` or `mut name: Type`.
#[derive(Clone, Debug)]
pub struct Param {
    /// Whether it says `mut`.
    pub mutable: bool,
    /// Its name.
    pub name: proc_macro2::Ident,
    /// Its type.
    pub ty: Code,
}

/// `token NAME = …;` or `skip …;`
#[derive(Clone, Debug)]
pub struct TokenDecl {
    /// Its attributes.
    pub attrs: Vec<Attr>,
    /// The name by which rules use it. Skipped text has none, but see [`Grammar::skip_name`].
    pub name: Option<Name>,
    /// The mode that it stands in, unless that is the outer one.
    pub mode: Option<Name>,
    /// What it matches, unless that could not be read.
    pub pattern: Option<Pattern>,
    /// Where the pattern stands.
    pub span: Span,
}

/// `fragment NAME = …;`
#[derive(Clone, Debug)]
pub struct FragmentDecl {
    /// Its attributes.
    pub attrs: Vec<Attr>,
    /// Its name.
    pub name: Name,
    /// What it matches, unless that could not be read.
    pub pattern: Option<Pattern>,
    /// Where the pattern stands.
    pub span: Span,
}

/// `extern Type { … }`
#[derive(Clone, Debug)]
pub struct Outside {
    /// The lexer's token type.
    pub ty: Code,
    /// The lexer's error type, if `#[error(…)]` names it.
    pub error: Option<Code>,
    /// The terminals.
    pub tokens: Vec<OutsideToken>,
}

/// `"+" = Tok::Plus;` or `NUM: i64 = Tok::Num(_);`
#[derive(Clone, Debug)]
pub struct OutsideToken {
    /// Its attributes.
    pub attrs: Vec<Attr>,
    /// What rules call it.
    pub symbol: Symbol,
    /// The type of the `_` in the pattern, which is then its value.
    pub ty: Option<Code>,
    /// A Rust pattern for the lexer's token.
    pub pattern: Code,
}

/// `pub rule name<templates>(parameters) -> Type = alternatives;`
#[derive(Clone, Debug)]
pub struct Rule {
    /// Its attributes.
    pub attrs: Vec<Attr>,
    /// Whether it is an entry rule.
    pub public: bool,
    /// Its name.
    pub name: Name,
    /// Each template parameter, with the name of its value type.
    pub templates: Vec<(Name, Option<Name>)>,
    /// The values that it takes.
    pub params: Vec<Param>,
    /// The type of its value.
    pub ty: Option<Code>,
    /// Its alternatives.
    pub alts: Vec<Alt>,
    /// The syntax error in it, if there is one. Its alternatives are then a guess.
    pub broken: Option<Diagnostic>,
}

/// One alternative.
#[derive(Clone, Debug, Default)]
pub struct Alt {
    /// Its attributes.
    pub attrs: Vec<Attr>,
    /// Its items.
    pub items: Vec<Item>,
    /// Its items' span, or the token beside it if it has none.
    pub span: Span,
}

/// One item of an alternative.
#[derive(Clone, Debug)]
pub struct Item {
    /// Its attributes.
    pub attrs: Vec<Attr>,
    /// The pattern before the colon.
    pub binding: Option<Code>,
    /// What it matches.
    pub kind: ItemKind,
    /// Where it stands, without attributes and binding.
    pub span: Span,
}

impl Item {
    /// An item with no attribute and no binding.
    pub fn bare(kind: ItemKind, span: Span) -> Item {
        Item { attrs: Vec::new(), binding: None, kind, span }
    }

    /// Calls `visit` on this item and on every item inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Item)) {
        visit(self);
        match &self.kind {
            ItemKind::Group(alts) => {
                for item in alts.iter().concat_map(|alt| &alt.items) {
                    item.walk(visit);
                }
            }
            ItemKind::Symbol(Symbol::Named(_, arguments), _) => {
                for argument in arguments {
                    argument.walk(visit);
                }
            }
            ItemKind::Optional(item) | ItemKind::Counted(item, _) => item.walk(visit),
            ItemKind::Repeat { item, separator, .. } => {
                item.walk(visit);
                if let Some(separator) = separator {
                    separator.walk(visit);
                }
            }
            ItemKind::Symbol(..) | ItemKind::Block(_) | ItemKind::Span | ItemKind::Text => {}
        }
    }
}

/// What an item matches.
#[derive(Clone, Debug)]
pub enum ItemKind {
    /// A token or a rule, and the arguments between its brackets.
    Symbol(Symbol, Option<Code>),
    /// `(a | b)`
    Group(Vec<Alt>),
    /// `x?`
    Optional(Box<Item>),
    /// `x*`, `x+`, `x ** s`, `x ++ s`, `x **? s` or `x ++? s`
    Repeat {
        /// The `x`.
        item: Box<Item>,
        /// Whether it is written with `+`.
        at_least_one: bool,
        /// The `s`.
        separator: Option<Box<Item>>,
        /// Whether a separator may come last.
        trailing: bool,
    },
    /// `x*<4>` and its kin.
    Counted(Box<Item>, Count),
    /// `{ … }`, braces included.
    Block(Code),
    /// `@span`
    Span,
    /// `@text`
    Text,
}

/// A way to name a token or a rule.
#[derive(Clone, Debug)]
pub enum Symbol {
    /// `"text"`
    Literal(Vec<u8>, Span),
    /// `name`, or `name<arguments>` for a template.
    Named(Name, Vec<Item>),
    /// `@end`
    End(Span),
}

impl Symbol {
    /// Where the literal or name stands.
    pub fn span(&self) -> Span {
        match self {
            Symbol::Literal(_, span) | Symbol::Named(Name { span, .. }, _) | Symbol::End(span) => {
                *span
            }
        }
    }
}

/// `#[…]`
#[derive(Clone, Debug)]
pub struct Attr {
    /// What it says.
    pub kind: AttrKind,
    /// Where it stands.
    pub span: Span,
}

/// The span of the attribute that `is` picks.
pub fn marked(attrs: &[Attr], is: fn(&AttrKind) -> bool) -> Option<Span> {
    attrs.iter().find(|attr| is(&attr.kind)).map(|attr| attr.span)
}

/// What an attribute says.
#[derive(Clone, Debug)]
pub enum AttrKind {
    /// A doc comment: its text if that is a plain string, and the whole attribute.
    Doc(Option<String>, Code),
    /// `allow`, `expect`, `warn`, `deny` or `forbid`: the whole attribute.
    Lint(Code),
    /// `#[label("…")]`
    Label(String),
    /// `#[soft("…", …)]`
    Soft(Vec<(Vec<u8>, Span)>),
    /// `#[error(Type)]` on an `extern` block
    LexerError(Code),
    /// `#[partial]`
    Partial,
    /// `#[scan(path)]`
    Scan(Code),
    /// `#[push(mode)]`
    Push(Name),
    /// `#[pop]`
    Pop,
    /// `#[may_end]`
    MayEnd,
    /// `#[contextual]`
    Contextual,
    /// `#[indent(INDENT, DEDENT)]`
    Indent([Name; 2]),
    /// `#[brackets("(" ")", …)]`
    Brackets(Vec<[Symbol; 2]>),
    /// `#[at_start]`
    AtStart,
    /// `#[ignore_case]`
    IgnoreCase,
    /// `#[bytes]`
    Bytes,
    /// `#[recover]`
    Recover,
    /// `#[tree]`
    Tree,
    /// `#[left_recursive]`
    LeftRecursive,
    /// `#[left_factor]`
    LeftFactor,
    /// `#[recursive]`
    Recursive,
    /// `#[greedy]`
    Greedy,
    /// `#[level(n)]`
    Level(u32),
    /// `#[lookahead(k)]`
    Lookahead(usize),
    /// `#[fallback(value)]`
    Fallback(Code),
    /// `#[inline]`
    Inline,
    /// `#[ast]`
    Ast,
    /// `#[node(name)]`
    Node(Name),
    /// `#[left(n)]` and the other operator attributes.
    Operator(Fixity, u32),
    /// `#[when(condition)]`
    When(Code),
    /// `#[error("…")]`
    Error(String),
}

/// Where an operator stands, and how it associates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    /// `a - b - c` is `(a - b) - c`.
    Left,
    /// `a ^ b ^ c` is `a ^ (b ^ c)`.
    Right,
    /// `a < b < c` is refused.
    Nonassoc,
    /// `-a`
    Prefix,
    /// `a!`
    Postfix,
}

impl Fixity {
    /// The name of its attribute.
    pub fn name(self) -> &'static str {
        match self {
            Fixity::Left => "left",
            Fixity::Right => "right",
            Fixity::Nonassoc => "nonassoc",
            Fixity::Prefix => "prefix",
            Fixity::Postfix => "postfix",
        }
    }
}
