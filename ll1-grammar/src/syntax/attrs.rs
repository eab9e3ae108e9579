//! Reads attributes, and knows where each may stand.

use proc_macro2::{Delimiter, Group, TokenTree};

use super::cursor::{Cursor, Read, Tree, code};
use super::reader::Reader;
use super::{Attr, AttrKind, Fixity, Symbol};
use crate::code::Code;
use crate::diagnostic::{Diagnostic, Span};
use crate::iter::{IteratorExt, VecExt};
use crate::limits;
use crate::spelling::nearest;
use crate::tokens::Pattern;

/// What an attribute stands on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Grammar,
    Token,
    Skip,
    OutsideToken,
    Rule,
    Alternative,
    Item,
    /// An `extern` block.
    Outside,
    Mode,
    /// A `use` line or a fragment.
    Other,
}

/// Each attribute: its name, an example, its allowed targets, and how a message names those.
const KNOWN: &[(&str, &str, &[Target], &str)] = {
    use Target::{Alternative, Grammar, Item, Mode, Outside, OutsideToken, Rule, Skip, Token};
    &[
        ("label", r#"label("a number")"#, &[Token, OutsideToken, Rule], "a token or a rule"),
        ("soft", r#"soft("query", "type")"#, &[Token, OutsideToken], "a token"),
        ("scan", "scan(function)", &[Token, Skip], "a `token` or `skip` line"),
        ("push", "push(mode)", &[Token, Skip], "a `token` or `skip` line"),
        ("pop", "pop", &[Token, Skip], "a `token` or `skip` line"),
        ("contextual", "contextual", &[Token], "a `token` line"),
        ("indent", "indent(INDENT, DEDENT)", &[Token], "the `token` line for a line break"),
        ("brackets", r#"brackets("(" ")", "[" "]")"#, &[Token], "a `token` line"),
        ("may_end", "may_end", &[Mode], "a mode"),
        ("at_start", "at_start", &[Skip], "a `skip` line"),
        ("ignore_case", "ignore_case", &[Grammar], "the `grammar` line"),
        ("bytes", "bytes", &[Grammar], "the `grammar` line"),
        ("recover", "recover", &[Grammar], "the `grammar` line"),
        ("ast", "ast", &[Grammar], "the `grammar` line"),
        ("tree", "tree", &[Grammar], "the `grammar` line"),
        ("left_recursive", "left_recursive", &[Rule], "a rule"),
        ("left_factor", "left_factor", &[Rule], "a rule"),
        ("recursive", "recursive", &[Rule], "a rule"),
        ("lookahead", "lookahead(2)", &[Rule], "a rule"),
        ("fallback", "fallback(value)", &[Rule], "a rule"),
        ("partial", "partial", &[Rule], "a `pub` rule"),
        ("inline", "inline", &[Rule, Alternative], "a rule or an alternative"),
        ("node", "node(name)", &[Alternative], "an alternative"),
        ("greedy", "greedy", &[Rule, Item], "a rule, or an item with `?`, `*` or `+`"),
        ("level", "level(3)", &[Item], "a use of a rule that has operators"),
        ("left", "left(1)", &[Alternative], "an alternative"),
        ("right", "right(1)", &[Alternative], "an alternative"),
        ("nonassoc", "nonassoc(1)", &[Alternative], "an alternative"),
        ("prefix", "prefix(1)", &[Alternative], "an alternative"),
        ("postfix", "postfix(1)", &[Alternative], "an alternative"),
        ("when", "when(condition)", &[Alternative], "an alternative"),
        ("error", r#"error("message")"#, &[Alternative, Outside], "an alternative or `extern`"),
    ]
};

/// Attributes that have been passed but not read. Which are allowed depends on what comes after them.
pub struct Pending<'a>(Vec<Unread<'a>>);

#[derive(Clone, Copy)]
struct Unread<'a> {
    /// The `#` and the brackets. For an attribute from `#[cfg_attr]` they are that attribute's.
    outer: &'a [Tree],
    /// Its name and its arguments.
    inner: &'a [Tree],
    span: Span,
}

impl Unread<'_> {
    fn is(&self, name: &str) -> bool {
        self.inner.first().is_some_and(|tree| tree.is_word(name))
    }

    /// The attribute as Rust.
    fn code(&self) -> Code {
        let mut brackets = Group::new(Delimiter::Bracket, code(self.inner, self.span).tokens);
        brackets.set_span(self.outer[1].token.span());
        let tokens = [self.outer[0].token.clone(), brackets.into()].into_iter().collect();
        Code { tokens, span: self.span }
    }
}

impl<'a> Pending<'a> {
    /// Takes every `#[…]` at the cursor.
    pub fn take(cursor: &mut Cursor<'a>) -> Self {
        let mut attrs = Vec::new();
        while cursor.sees(0, |tree| tree.is('#'))
            && cursor.sees(1, |tree| tree.is_group(Delimiter::Bracket))
        {
            let outer = cursor.take(2);
            let inner = outer[1].inner.as_deref().unwrap_or_default();
            attrs.push(Unread { outer, inner, span: outer[0].span.to(outer[1].span) });
        }
        Pending(attrs)
    }

    /// Splits off those that belong to an item, though they stand at the start of an alternative.
    pub fn for_first_item(&mut self) -> Self {
        Pending([self.split("greedy"), self.split("level")].concat())
    }

    pub fn join(&mut self, more: Self) {
        self.0.push_all(more.0);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn split(&mut self, name: &str) -> Vec<Unread<'a>> {
        let (taken, left) = self.0.iter().partition(|attr| attr.is(name));
        self.0 = left;
        taken
    }
}

impl Reader<'_> {
    /// Takes out each `#[cfg(…)]`, and says whether all of them hold.
    pub fn enabled(&mut self, pending: &mut Pending<'_>) -> bool {
        self.expand_cfg_attr(pending);
        pending.split("cfg").into_iter().all(|attr| match attr.inner {
            [_, predicate] if predicate.is_group(Delimiter::Parenthesis) => {
                self.environment.cfg(&predicate.contents())
            }
            _ => {
                self.errors.push(Diagnostic::error(attr.span, "expected `#[cfg(predicate)]`"));
                true
            }
        })
    }

    /// Replaces each `#[cfg_attr(predicate, a, b)]` by `#[a] #[b]` if the predicate holds, and
    /// else by nothing.
    fn expand_cfg_attr(&mut self, pending: &mut Pending<'_>) {
        let mut todo = std::mem::take(&mut pending.0);
        todo.reverse();
        while let Some(attr) = todo.pop() {
            if !attr.is("cfg_attr") {
                pending.0.push(attr);
                continue;
            }
            let list = match attr.inner {
                [_, list] if list.is_group(Delimiter::Parenthesis) => list.inner.as_deref(),
                _ => None,
            };
            let mut parts = list.unwrap_or_default().split(|tree| tree.is(','));
            let predicate =
                parts.next().filter(|one| !one.is_empty() && parts.clone().next().is_some());
            let Some(predicate) = predicate else {
                let message = "expected `#[cfg_attr(predicate, attribute)]`";
                self.errors.push(Diagnostic::error(attr.span, message));
                continue;
            };
            if self.environment.cfg(&code(predicate, attr.span)) {
                let parts = parts.rev().filter(|inner| !inner.is_empty());
                todo.push_all(parts.map(|inner| Unread {
                    inner,
                    span: code(inner, attr.span).span,
                    ..attr
                }));
            }
        }
    }

    /// Reads attributes that stand on `target`, reporting and dropping the wrong ones.
    pub fn attrs(&mut self, mut pending: Pending<'_>, target: Target) -> Vec<Attr> {
        self.expand_cfg_attr(&mut pending);
        let mut attrs: Vec<Attr> = Vec::new();
        for attr in pending.0 {
            let span = attr.span;
            match read(attr, target) {
                Err(error) => self.errors.push(*error),
                Ok(kind) if attrs.iter().any(|earlier| contradicts(&earlier.kind, &kind)) => {
                    let error =
                        Diagnostic::error(span, "this repeats or contradicts an earlier attribute");
                    self.errors.push(error.help("keep one of the two"));
                }
                Ok(kind) => attrs.push(Attr { kind, span }),
            }
        }
        // `#[ast]` includes `#[tree]`.
        let ast = super::marked(&attrs, |kind| matches!(kind, AttrKind::Ast));
        let tree = super::marked(&attrs, |kind| matches!(kind, AttrKind::Tree));
        attrs.push_all(
            ast.filter(|_| tree.is_none()).map(|span| Attr { kind: AttrKind::Tree, span }),
        );
        attrs
    }
}

fn contradicts(earlier: &AttrKind, later: &AttrKind) -> bool {
    use AttrKind::{Doc, Lint, Soft};
    match (earlier, later) {
        (Doc(..) | Lint(_) | Soft(_), _) => false,
        _ => std::mem::discriminant(earlier) == std::mem::discriminant(later),
    }
}

fn read(attr: Unread<'_>, target: Target) -> Read<AttrKind> {
    attr.outer[1].enter()?;
    let (mut cursor, span) = (Cursor::new(attr.inner, attr.outer[1].span), attr.span);
    let name = cursor.name("the name of an attribute")?.text;
    match name.as_str() {
        "doc" => {
            let text = if cursor.eat('=') { cursor.rest().first().and_then(string) } else { None };
            return Ok(AttrKind::Doc(text, attr.code()));
        }
        "allow" | "expect" | "warn" | "deny" | "forbid" => {
            return Ok(AttrKind::Lint(attr.code()));
        }
        "cfg" => {
            let error = Diagnostic::error(span, "`#[cfg]` cannot stand on a single item");
            return Err(error
                .help("put it on an alternative, as in `(#[cfg(…)] a | #[cfg(not(…))] b)`")
                .into());
        }
        _ => {}
    }
    let Some((_, example, targets, target_names)) = KNOWN.iter().find(|known| known.0 == name)
    else {
        let here = || KNOWN.iter().filter(|known| known.2.contains(&target)).map(|known| known.0);
        let help = match nearest(&name, here()) {
            Some(near) => format!("did you mean `#[{near}]`?"),
            None => format!(
                "these can stand here: {}",
                here().chain(["cfg", "allow"]).collect_vec().join(", ")
            ),
        };
        return Err(Diagnostic::error(span, format!("unknown attribute `#[{name}]`"))
            .help(help)
            .into());
    };
    if !targets.contains(&target) {
        let error = Diagnostic::error(span, format!("`#[{name}]` cannot stand here"));
        return Err(error.help(format!("put it before {target_names}")).into());
    }
    if target == Target::Outside {
        return lexer_error(cursor.rest(), span);
    }
    match parse_known(&name, cursor.rest()) {
        Some(AttrKind::Lookahead(k)) if !(1..=limits::LOOKAHEAD).contains(&k) => {
            let message =
                format!("lookahead is limited to between 1 and {} tokens", limits::LOOKAHEAD);
            Err(Diagnostic::error(span, message)
                .help("`#[left_factor]` handles a prefix of any length")
                .into())
        }
        Some(kind) => Ok(kind),
        None => {
            let error = Diagnostic::error(span, format!("malformed `#[{name}]`"));
            Err(error.help(format!("write it like `#[{example}]`")).into())
        }
    }
}

/// Reads the `(Type)` of `#[error(Type)]` on an `extern` block.
fn lexer_error(rest: &[Tree], span: Span) -> Read<AttrKind> {
    if let [group] = rest {
        let first = group.inner.as_deref().and_then(<[Tree]>::first);
        if group.is_group(Delimiter::Parenthesis) && first.is_some_and(|it| string(it).is_none()) {
            return Ok(AttrKind::LexerError(group.contents()));
        }
    }
    let error = Diagnostic::error(span, "on `extern`, `#[error]` names the lexer's error type");
    Err(error.help("write it like `#[error(LexError)]`").into())
}

/// What a known attribute says, if `rest`, which follows its name, has the right form.
fn parse_known(name: &str, rest: &[Tree]) -> Option<AttrKind> {
    let group = match rest {
        [] => None,
        [group] if group.is_group(Delimiter::Parenthesis) => Some(group),
        _ => return None,
    };
    let arguments = group.and_then(|group| group.inner.as_deref()).unwrap_or_default();
    let operator = |fixity, level| Some(AttrKind::Operator(fixity, number(level)?));
    Some(match (name, arguments) {
        ("pop", []) => AttrKind::Pop,
        ("contextual", []) => AttrKind::Contextual,
        ("may_end", []) => AttrKind::MayEnd,
        ("indent", _) => {
            let names = group?.enter().ok()?.list(None, |cursor| cursor.name("a name")).ok()?;
            AttrKind::Indent(names.try_into().ok()?)
        }
        ("brackets", [_, ..]) => {
            let pair = |cursor: &mut Cursor<'_>| Ok([bracket(cursor)?, bracket(cursor)?]);
            AttrKind::Brackets(group?.enter().ok()?.list(None, pair).ok()?)
        }
        ("at_start", []) => AttrKind::AtStart,
        ("ignore_case", []) => AttrKind::IgnoreCase,
        ("bytes", []) => AttrKind::Bytes,
        ("recover", []) => AttrKind::Recover,
        ("ast", []) => AttrKind::Ast,
        ("node", [_]) => AttrKind::Node(group?.enter().ok()?.name("a name").ok()?),
        ("tree", []) => AttrKind::Tree,
        ("left_recursive", []) => AttrKind::LeftRecursive,
        ("left_factor", []) => AttrKind::LeftFactor,
        ("recursive", []) => AttrKind::Recursive,
        ("greedy", []) => AttrKind::Greedy,
        ("partial", []) => AttrKind::Partial,
        ("inline", []) => AttrKind::Inline,
        ("label", [text]) => AttrKind::Label(string(text).filter(|text| !text.is_empty())?),
        ("error", [text]) => AttrKind::Error(string(text)?),
        ("push", [_]) => AttrKind::Push(group?.enter().ok()?.name("a mode").ok()?),
        ("lookahead", [k]) => AttrKind::Lookahead(number(k)? as usize),
        ("level", [level]) => AttrKind::Level(number(level)?),
        ("left", [level]) => operator(Fixity::Left, level)?,
        ("right", [level]) => operator(Fixity::Right, level)?,
        ("nonassoc", [level]) => operator(Fixity::Nonassoc, level)?,
        ("prefix", [level]) => operator(Fixity::Prefix, level)?,
        ("postfix", [level]) => operator(Fixity::Postfix, level)?,
        ("scan", [_, ..]) => AttrKind::Scan(group?.contents()),
        ("fallback", [_, ..]) => AttrKind::Fallback(group?.contents()),
        ("when", [_, ..]) => AttrKind::When(group?.contents()),
        ("soft", [_, ..]) => AttrKind::Soft(group?.enter().ok()?.list(None, keyword).ok()?),
        _ => return None,
    })
}

fn bracket(cursor: &mut Cursor<'_>) -> Read<Symbol> {
    if cursor.sees(0, Tree::is_ident) {
        return Ok(Symbol::Named(cursor.name("a token")?, Vec::new()));
    }
    keyword(cursor).map(|(text, span)| Symbol::Literal(text, span))
}

fn keyword(cursor: &mut Cursor<'_>) -> Read<(Vec<u8>, Span)> {
    match cursor.take(1).first().and_then(Tree::pattern) {
        Some(Pattern::Literal(text)) => Ok((text, cursor.last)),
        _ => Err(cursor.expected("a literal")),
    }
}

fn string(tree: &Tree) -> Option<String> {
    match tree.pattern()? {
        Pattern::Literal(bytes) => String::from_utf8(bytes).ok(),
        Pattern::Regex(text) => Some(text),
    }
}

fn number(tree: &Tree) -> Option<u32> {
    let TokenTree::Literal(literal) = &tree.token else { return None };
    let syn::Lit::Int(number) = syn::Lit::new(literal.clone()) else { return None };
    number.base10_parse().ok()
}
