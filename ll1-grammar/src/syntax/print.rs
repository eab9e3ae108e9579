//! Writes syntax back as text that reads the same way again.

use std::fmt::{self, Display, Formatter};

use super::{Alt, Attr, AttrKind, Item, ItemKind, Param, Rule, Symbol};

/// A rule on one line, or with `{:#}` an alternative a line. Doc comments are left out.
impl Display for Rule {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let tall = f.alternate();
        attrs(f, &self.attrs, if tall { "\n" } else { " " })?;
        write!(f, "{}rule {}", if self.public { "pub " } else { "" }, self.name.text)?;
        let templates = self.templates.iter().map(|(name, ty)| match ty {
            Some(ty) => format!("{}: {}", name.text, ty.text),
            None => name.text.clone(),
        });
        list(f, ["<", ", ", ">"], templates)?;
        list(f, ["(", ", ", ")"], &self.params)?;
        if let Some(ty) = &self.ty {
            write!(f, " -> {ty}")?;
        }
        let tall = tall && self.alts.len() > 1;
        list(f, if tall { ["\n    = ", "\n    | ", ""] } else { [" = ", " | ", ""] }, &self.alts)?;
        f.write_str(";")
    }
}

impl Display for Param {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}: {}", if self.mutable { "mut " } else { "" }, self.name, self.ty)
    }
}

impl Display for Alt {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        attrs(f, &self.attrs, " ")?;
        if self.items.is_empty() { f.write_str("()") } else { list(f, ["", " ", ""], &self.items) }
    }
}

impl Display for Item {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        attrs(f, &self.attrs, " ")?;
        if let Some(binding) = &self.binding {
            write!(f, "{binding}:")?;
        }
        match &self.kind {
            ItemKind::Symbol(symbol, None) => write!(f, "{symbol}"),
            ItemKind::Symbol(symbol, Some(arguments)) => write!(f, "{symbol}({arguments})"),
            ItemKind::Group(alts) if alts.len() == 1 && alts[0].items.is_empty() => alts[0].fmt(f),
            ItemKind::Group(alts) => list(f, ["(", " | ", ")"], alts),
            ItemKind::Optional(item) => write!(f, "{item}?"),
            ItemKind::Counted(item, count) => write!(f, "{item}*{count}"),
            ItemKind::Repeat { item, at_least_one, separator, trailing } => {
                let mark = if *at_least_one { '+' } else { '*' };
                match separator {
                    Some(between) => write!(
                        f,
                        "{item} {mark}{mark}{} {between}",
                        if *trailing { "?" } else { "" }
                    ),
                    None => write!(f, "{item}{mark}"),
                }
            }
            ItemKind::Block(code) => write!(f, "{code}"),
            ItemKind::Span => f.write_str("@span"),
            ItemKind::Text => f.write_str("@text"),
        }
    }
}

impl Display for Symbol {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Symbol::Literal(text, _) => f.write_str(&quoted(text)),
            Symbol::End(_) => f.write_str("@end"),
            Symbol::Named(name, arguments) => {
                f.write_str(&name.text)?;
                list(f, ["<", ", ", ">"], arguments)
            }
        }
    }
}

impl Display for AttrKind {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            AttrKind::Doc(_, code) | AttrKind::Lint(code) => write!(f, "{code}"),
            AttrKind::Label(text) => write!(f, "#[label({text:?})]"),
            AttrKind::Soft(words) => {
                list(f, ["#[soft(", ", ", ")]"], words.iter().map(|word| quoted(&word.0)))
            }
            AttrKind::Scan(path) => write!(f, "#[scan({path})]"),
            AttrKind::Push(mode) => write!(f, "#[push({})]", mode.text),
            AttrKind::MayEnd => f.write_str("#[may_end]"),
            AttrKind::Contextual => f.write_str("#[contextual]"),
            AttrKind::Indent([indent, dedent]) => {
                write!(f, "#[indent({}, {})]", indent.text, dedent.text)
            }
            AttrKind::Brackets(pairs) => {
                let pairs = pairs.iter().map(|[opener, closer]| format!("{opener} {closer}"));
                list(f, ["#[brackets(", ", ", ")]"], pairs)
            }
            AttrKind::AtStart => f.write_str("#[at_start]"),
            AttrKind::Pop => f.write_str("#[pop]"),
            AttrKind::IgnoreCase => f.write_str("#[ignore_case]"),
            AttrKind::Bytes => f.write_str("#[bytes]"),
            AttrKind::Recover => f.write_str("#[recover]"),
            AttrKind::Tree => f.write_str("#[tree]"),
            AttrKind::LeftRecursive => f.write_str("#[left_recursive]"),
            AttrKind::LeftFactor => f.write_str("#[left_factor]"),
            AttrKind::Recursive => f.write_str("#[recursive]"),
            AttrKind::Greedy => f.write_str("#[greedy]"),
            AttrKind::Level(level) => write!(f, "#[level({level})]"),
            AttrKind::Lookahead(k) => write!(f, "#[lookahead({k})]"),
            AttrKind::LexerError(ty) => write!(f, "#[error({ty})]"),
            AttrKind::Partial => f.write_str("#[partial]"),
            AttrKind::Fallback(value) => write!(f, "#[fallback({value})]"),
            AttrKind::Ast => f.write_str("#[ast]"),
            AttrKind::Node(name) => write!(f, "#[node({})]", name.text),
            AttrKind::Inline => f.write_str("#[inline]"),
            AttrKind::Operator(fixity, level) => write!(f, "#[{}({level})]", fixity.name()),
            AttrKind::When(condition) => write!(f, "#[when({condition})]"),
            AttrKind::Error(message) => write!(f, "#[error({message:?})]"),
        }
    }
}

/// A literal as Rust source.
fn quoted(text: &[u8]) -> String {
    match std::str::from_utf8(text) {
        Ok(text) => format!("{text:?}"),
        Err(_) => format!("b\"{}\"", text.escape_ascii()),
    }
}

fn attrs(f: &mut Formatter<'_>, attrs: &[Attr], after: &str) -> fmt::Result {
    let mut shown = attrs.iter().filter(|attr| !matches!(attr.kind, AttrKind::Doc(..)));
    shown.try_for_each(|attr| write!(f, "{}{after}", attr.kind))
}

/// Writes nothing for an empty list.
fn list(
    f: &mut Formatter<'_>,
    [open, between, close]: [&str; 3],
    parts: impl IntoIterator<Item = impl Display>,
) -> fmt::Result {
    let mut any = false;
    for part in parts {
        write!(f, "{}{part}", if any { between } else { open })?;
        any = true;
    }
    if any { f.write_str(close) } else { Ok(()) }
}
