//! Reads rules, their alternatives and their items.

use proc_macro2::{Delimiter, TokenTree};

use super::attrs::{Pending, Target};
use super::cursor::{Cursor, Read, Tree, code, too_nested};
use super::header::params;
use super::reader::Reader;
use super::{Alt, Attr, AttrKind, Item, ItemKind, Name, Rule, Symbol, marked, notations};
use crate::code::Code;
use crate::diagnostic::{Diagnostic, Span};
use crate::iter::{IteratorExt, VecExt};
use crate::limits;
use crate::tokens::Pattern;

impl Reader<'_> {
    /// Notes whether the rule at the cursor has parameters, since that decides whether brackets
    /// after its name are arguments or a group.
    pub fn note_params(&mut self, cursor: &mut Cursor<'_>) {
        if let (Ok(name), Ok(_)) = (cursor.name(""), templates(cursor)) {
            if cursor.sees(0, |tree| {
                tree.is_group(Delimiter::Parenthesis) && !tree.contents().tokens.is_empty()
            }) {
                self.with_params.insert(name.text);
            }
        }
    }

    /// Reads what follows the word `rule`. Only its first syntax error is reported.
    pub fn rule(
        &mut self,
        cursor: &mut Cursor<'_>,
        attrs: Vec<Attr>,
        public: bool,
        unfinished: Option<Span>,
    ) -> Read<()> {
        let name = cursor.name("the rule's name")?;
        let (templates, params, alts) = (Vec::new(), Vec::new(), Vec::new());
        let mut rule =
            Rule { attrs, public, name, templates, params, ty: None, alts, broken: None };
        match signature(cursor, &mut rule) {
            Ok(()) => rule.alts = self.alts(cursor, 0),
            Err(error) => self.broken = Some(*error),
        }
        if let Some(span) = unfinished {
            self.broken.get_or_insert_with(|| Diagnostic::error(span, "expected `;` after this"));
        }
        rule.broken = self.broken.take();
        self.errors.push_all(rule.broken.clone());
        self.grammar.rules.push(rule);
        Ok(())
    }

    fn alts(&mut self, cursor: &mut Cursor<'_>, depth: usize) -> Vec<Alt> {
        cursor.eat('|');
        let mut alts = Vec::new();
        loop {
            let mut attrs = Pending::take(cursor);
            if self.enabled(&mut attrs) {
                alts.push(self.alt(cursor, attrs, depth));
            } else {
                cursor.take(cursor.rest().iter().take_while(|tree| !tree.is('|')).count());
            }
            if !cursor.eat('|') {
                return alts;
            }
        }
    }

    fn alt<'a>(&mut self, cursor: &mut Cursor<'a>, mut attrs: Pending<'a>, depth: usize) -> Alt {
        let mut for_item = Some(attrs.for_first_item()).filter(|attrs| !attrs.is_empty());
        let attrs = self.attrs(attrs, Target::Alternative);
        let (start, mut items) = (cursor.span(), Vec::new());
        while for_item.is_some() || !cursor.is_empty() && !cursor.sees(0, |tree| tree.is('|')) {
            let left = cursor.rest().len();
            let attrs = for_item.take().unwrap_or_else(|| Pending::take(cursor));
            match self.item(cursor, attrs, depth) {
                Ok(item) => items.push(item),
                Err(error) => {
                    self.broken.get_or_insert(*error);
                    if cursor.rest().len() == left {
                        cursor.take_if(|tree| !tree.is('|'));
                    }
                }
            }
        }
        let span = if items.is_empty() { cursor.last } else { start.to(cursor.last) };
        Alt { attrs, items, span }
    }

    fn item<'a>(
        &mut self,
        cursor: &mut Cursor<'a>,
        mut attrs: Pending<'a>,
        depth: usize,
    ) -> Read<Item> {
        let binding = binding(cursor)?;
        attrs.join(Pending::take(cursor));
        let mut item = self.primary(cursor, depth)?;
        for depth in depth + height(&item).. {
            let start = item.span;
            // `**` and `* *` must read alike, because `macro_rules!` does not keep their spacing.
            let is_doubled = |mark| (0..2).all(|ahead| cursor.sees(ahead, |tree| tree.is(mark)));
            let separated = is_doubled('*') || is_doubled('+');
            let Some(mark) = cursor.take_if(|tree| tree.is('?') || tree.is('*') || tree.is('+'))
            else {
                break;
            };
            if depth > limits::NESTING {
                return Err(too_nested(mark.span));
            }
            if !mark.is('?') && cursor.sees(usize::from(separated), |tree| tree.is('<')) {
                cursor.take(1 + usize::from(separated));
                let count = super::count::read(cursor)?;
                if separated || mark.is('+') {
                    let error = Diagnostic::error(mark.span, "a count follows a single `*`");
                    return Err(error
                        .help("write `x*<2,4>`; with separators, `x (\",\" x)*<1,3>`")
                        .into());
                }
                item = Item::bare(ItemKind::Counted(Box::new(item), count), start.to(cursor.last));
                continue;
            }
            let (mut separator, mut trailing) = (None, false);
            if separated {
                cursor.take(1);
                trailing = cursor.eat('?');
                let mut between = self.primary(cursor, depth + 1)?;
                if cursor.eat('?') {
                    let span = between.span.to(cursor.last);
                    between = Item::bare(ItemKind::Optional(Box::new(between)), span);
                }
                separator = Some(Box::new(between));
            }
            let kind = if mark.is('?') {
                ItemKind::Optional(Box::new(item))
            } else {
                ItemKind::Repeat {
                    item: Box::new(item),
                    at_least_one: mark.is('+'),
                    separator,
                    trailing,
                }
            };
            item = Item::bare(kind, start.to(cursor.last));
        }
        let attrs = self.attrs(attrs, Target::Item);
        let chooses = matches!(
            item.kind,
            ItemKind::Optional(_)
                | ItemKind::Repeat { .. }
                | ItemKind::Counted(..)
                | ItemKind::Group(_)
        );
        if let Some(span) =
            marked(&attrs, |kind| matches!(kind, AttrKind::Greedy)).filter(|_| !chooses)
        {
            let error = Diagnostic::error(span, "`#[greedy]` cannot stand here");
            self.errors.push(
                error.help("put it before a rule's definition, or an item with `?`, `*` or `+`"),
            );
        }
        Ok(Item { attrs, binding, ..item })
    }

    fn primary(&mut self, cursor: &mut Cursor<'_>, depth: usize) -> Read<Item> {
        let start = cursor.span();
        let kind = if let Some(group) = cursor.take_if(|tree| tree.is_group(Delimiter::Parenthesis))
        {
            if depth >= limits::NESTING {
                return Err(too_nested(group.span));
            }
            ItemKind::Group(self.alts(&mut group.enter()?, depth + 1))
        } else if cursor.sees(0, |tree| tree.is_group(Delimiter::Brace)) {
            ItemKind::Block(code(cursor.take(1), start))
        } else if cursor.eat('@') {
            if cursor.eat_word("span") {
                ItemKind::Span
            } else if cursor.eat_word("text") {
                ItemKind::Text
            } else if cursor.eat_word("end") {
                ItemKind::Symbol(Symbol::End(start.to(cursor.last)), None)
            } else {
                return Err(cursor.expected("`span`, `text` or `end` after `@`"));
            }
        } else {
            let symbol = self.symbol(cursor, depth)?;
            let takes_values =
                matches!(&symbol, Symbol::Named(name, _) if self.with_params.contains(&name.text));
            let arguments =
                cursor.take_if(|tree| takes_values && tree.is_group(Delimiter::Parenthesis));
            ItemKind::Symbol(symbol, arguments.map(Tree::contents))
        };
        Ok(Item::bare(kind, start.to(cursor.last)))
    }

    fn symbol(&mut self, cursor: &mut Cursor<'_>, depth: usize) -> Read<Symbol> {
        let span = cursor.span();
        match cursor.rest().first().and_then(Tree::pattern) {
            Some(Pattern::Literal(text)) => {
                return Ok(Symbol::Literal(text, cursor.take(1)[0].span));
            }
            Some(Pattern::Regex(_)) => {
                let error = Diagnostic::error(span, "a pattern cannot stand in a rule");
                return Err(error
                    .help(r#"declare it with `token NAME = r"…";` and write `NAME` here"#)
                    .into());
            }
            None if !cursor.sees(0, Tree::is_ident) => return Err(not_an_item(cursor)),
            None if depth > limits::NESTING => return Err(too_nested(span)),
            None => {}
        }
        let name = cursor.name("a name")?;
        let is_macro = cursor.sees(0, |tree| tree.is('!'));
        if let Some(help) = notations::for_macro(&name.text).filter(|_| is_macro) {
            let error =
                Diagnostic::error(name.span, format!("there is no `{}!` in a rule", name.text));
            return Err(error.help(help).into());
        }
        let arguments = if cursor.eat('<') {
            cursor.list(Some('>'), |cursor| self.argument(cursor, depth + 1))?
        } else {
            Vec::new()
        };
        Ok(Symbol::Named(name, arguments))
    }

    /// Reads one argument of a template.
    fn argument(&mut self, cursor: &mut Cursor<'_>, depth: usize) -> Read<Item> {
        let attrs = Pending::take(cursor);
        let item = self.item(cursor, attrs, depth)?;
        if let Some(binding) = &item.binding {
            let error = Diagnostic::error(binding.span, "a template's argument cannot be bound");
            return Err(error.help("bind the whole use, as in `all:list<item>`").into());
        }
        if !cursor.is_empty() && !cursor.sees(0, |tree| tree.is(',') || tree.is('>')) {
            let help = "an argument is one item: put several in brackets, as in `list<(a | b c)>`";
            return Err(cursor.expected("`,` or `>`").help(help).into());
        }
        Ok(item)
    }
}

/// How many groups and repetitions stand inside one another in `item`.
fn height(item: &Item) -> usize {
    match &item.kind {
        ItemKind::Group(alts) => {
            1 + alts.iter().concat_map(|alt| &alt.items).map(height).max().unwrap_or(0)
        }
        ItemKind::Symbol(Symbol::Named(_, arguments), _) => {
            arguments.iter().map(height).max().unwrap_or(0)
        }
        ItemKind::Optional(inner) | ItemKind::Counted(inner, _) => repeated_height(inner),
        ItemKind::Repeat { item, separator, .. } => {
            repeated_height(item).max(separator.as_deref().map_or(0, repeated_height))
        }
        _ => 0,
    }
}

/// The height of a repetition of `inner`. A group and its first mark are one level.
fn repeated_height(inner: &Item) -> usize {
    height(inner) + usize::from(!matches!(inner.kind, ItemKind::Group(_)))
}

/// Reads from after a rule's name to after its `=`.
fn signature(cursor: &mut Cursor<'_>, rule: &mut Rule) -> Read<()> {
    rule.templates = templates(cursor)?;
    rule.params = params(cursor)?;
    if cursor.eat_pair(['-', '>']) {
        let ty = cursor.rust_until(&['='], "a type")?;
        cursor.expect('=')?;
        rule.ty = Some(ty);
        return Ok(());
    }
    if cursor.eat('=') { Ok(()) } else { Err(cursor.expected("`=`, or `->` and a type")) }
}

fn templates(cursor: &mut Cursor<'_>) -> Read<Vec<(Name, Option<Name>)>> {
    if !cursor.eat('<') {
        return Ok(Vec::new());
    }
    cursor.list(Some('>'), |cursor| {
        let name = cursor.name("a template parameter, such as `X: T`")?;
        let ty =
            if cursor.eat(':') { Some(cursor.name("a name for its value's type")?) } else { None };
        Ok((name, ty))
    })
}

/// Takes `name:`, `mut name:` or `(a, b):` if one comes next.
fn binding(cursor: &mut Cursor<'_>) -> Read<Option<Code>> {
    let length = if cursor.sees(0, |tree| tree.is_word("mut")) && cursor.sees(1, Tree::is_ident) {
        2
    } else {
        1
    };
    let is_pattern =
        cursor.sees(0, |tree| tree.is_ident() || tree.is_group(Delimiter::Parenthesis));
    if !is_pattern || !cursor.sees(length, |tree| tree.is(':')) {
        return Ok(None);
    }
    let pattern = code(cursor.take(length), cursor.last);
    cursor.take(1);
    let is_malformed = pattern.flat().any(|tree| match tree {
        TokenTree::Ident(_) => false,
        TokenTree::Group(group) => {
            matches!(group.delimiter(), Delimiter::Brace | Delimiter::Bracket)
        }
        TokenTree::Punct(punct) => !matches!(punct.as_char(), ',' | '.'),
        TokenTree::Literal(_) => true,
    });
    if is_malformed {
        return Err(Diagnostic::error(
            pattern.span,
            "expected a name, or a tuple of names, before `:`",
        )
        .into());
    }
    Ok(Some(pattern))
}

/// The error for something that starts no item, with help for habits from other notations.
fn not_an_item(cursor: &Cursor<'_>) -> Box<Diagnostic> {
    let error = cursor.expected("an item: a literal, a name, a group or a block");
    match notations::for_item(cursor) {
        Some(help) => error.help(help).into(),
        None => error,
    }
}
