//! Gathers a grammar's tokens and gives each an id.

use std::collections::BTreeMap;

use crate::diagnostic::{Diagnostic, Span};
use crate::spelling::nearest;
use crate::syntax::{Attr, AttrKind, Grammar, Name, Outside, Symbol, TokenDecl, marked};
use crate::tokens::{MAIN, Matcher, ModeId, Pattern, Switch, Token, TokenId, Tokens};

/// The tokens so far, and how to find one.
pub struct TokenTable {
    pub tokens: Tokens,
    pub by_name: BTreeMap<String, TokenId>,
    by_literal: BTreeMap<Vec<u8>, TokenId>,
    outside: bool,
}

impl TokenTable {
    /// A table of what `grammar` declares.
    pub fn new(grammar: &Grammar, errors: &mut Vec<Diagnostic>) -> Self {
        let bytes = marked(grammar.attrs(), |kind| matches!(kind, AttrKind::Bytes));
        let ignore_case = marked(grammar.attrs(), |kind| matches!(kind, AttrKind::IgnoreCase));
        let (list, modes) = (vec![blank(Span::default())], vec!["main".to_owned()]);
        let tokens = Tokens {
            list,
            modes,
            bytes: bytes.is_some(),
            ignore_case: ignore_case.is_some(),
            ..Tokens::default()
        };
        let outside = grammar.outside.is_some();
        let mut table =
            TokenTable { tokens, by_name: BTreeMap::new(), by_literal: BTreeMap::new(), outside };
        let declared = if let Some(outside) = &grammar.outside {
            let lexical =
                grammar.tokens.iter().map(|decl| decl.span).chain(bytes).chain(ignore_case);
            errors.extend(lexical.map(|span| {
                Diagnostic::error(span, "this is for the built-in lexer, which `extern` replaces")
                    .help("remove it, or remove the `extern` block")
            }));
            table.declare_outside(outside, errors)
        } else {
            table.declare_modes(grammar, errors);
            // The outer mode goes first, so that a literal in a rule means its token if it has one.
            let mut decls: Vec<&TokenDecl> = grammar.tokens.iter().collect();
            decls.sort_by_key(|decl| decl.mode.as_ref().is_some_and(|mode| mode.text != "main"));
            decls.into_iter().map(|decl| (table.declare(decl, errors), &decl.attrs[..])).collect()
        };
        for (id, attrs) in declared {
            table.annotate(id, attrs, errors);
        }
        table
    }

    /// The token for a literal in a rule, which needs no declaration unless the lexer is the user's.
    pub fn literal(&mut self, text: &[u8], span: Span) -> Result<TokenId, Box<Diagnostic>> {
        if let Some(&id) = self.by_literal.get(&self.key(text)) {
            return Ok(id);
        }
        if self.outside {
            let symbol = Symbol::Literal(text.to_vec(), span);
            let error =
                Diagnostic::error(span, format!("the `extern` block has no token {symbol}"));
            return Err(error.help(format!("add `{symbol} = …;` to it")).into());
        }
        self.check_text(text, span)?;
        let matcher = Matcher {
            mode: MAIN,
            pattern: Pattern::Literal(text.to_vec()),
            scan: None,
            switch: None,
            contextual: false,
            span,
        };
        let id = self.push(Token {
            literal: Some(text.to_vec()),
            matchers: vec![matcher],
            ..blank(span)
        });
        self.by_literal.insert(self.key(text), id);
        Ok(id)
    }

    /// A token that stands for something which an error hides, and so clashes with nothing.
    pub fn missing(&mut self, name: &str, span: Span) -> TokenId {
        self.push(Token { name: Some(name.to_owned()), ..blank(span) })
    }

    fn push(&mut self, token: Token) -> TokenId {
        self.tokens.list.push(token);
        self.tokens.list.len() - 1
    }

    fn key(&self, text: &[u8]) -> Vec<u8> {
        if self.tokens.ignore_case { text.to_ascii_lowercase() } else { text.to_vec() }
    }

    fn check_text(&self, text: &[u8], span: Span) -> Result<(), Box<Diagnostic>> {
        if self.tokens.bytes || std::str::from_utf8(text).is_ok() {
            return Ok(());
        }
        Err(Diagnostic::error(span, "this literal is not UTF-8")
            .help("put `#[bytes]` on the `grammar` line")
            .into())
    }

    fn declare_modes(&mut self, grammar: &Grammar, errors: &mut Vec<Diagnostic>) {
        for (index, mode) in grammar.modes.iter().enumerate() {
            if let Some(first) = grammar.modes[..index].iter().find(|other| other.text == mode.text)
            {
                errors.push(duplicate(&mode.text, mode.span, first.span));
            } else if mode.text != "main" {
                self.tokens.modes.push(mode.text.clone());
            }
        }
    }

    fn mode(&self, name: &Name, errors: &mut Vec<Diagnostic>) -> ModeId {
        self.tokens.modes.iter().position(|mode| *mode == name.text).unwrap_or_else(|| {
            let help = match nearest(&name.text, self.tokens.modes.iter().map(String::as_str)) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("declare it with `mode {} {{ … }}`", name.text),
            };
            errors.push(
                Diagnostic::error(name.span, format!("unknown mode `{}`", name.text)).help(help),
            );
            MAIN
        })
    }

    /// Adds a declaration. One name may be declared once in each mode, and is then one token.
    fn declare(&mut self, decl: &TokenDecl, errors: &mut Vec<Diagnostic>) -> TokenId {
        let mut mode = decl.mode.as_ref().map_or(MAIN, |name| self.mode(name, errors));
        let literal = match &decl.pattern {
            Some(Pattern::Literal(text)) => Some(text.clone()),
            _ => None,
        };
        let span = decl.name.as_ref().map_or(decl.span, |name| name.span);
        let name = decl.name.as_ref().map(|name| name.text.clone());
        let id = match name.as_ref().and_then(|name| self.by_name.get_key_value(name)) {
            Some((name, &id))
                if self.tokens.list[id].matchers.iter().any(|matcher| matcher.mode == mode) =>
            {
                errors.push(duplicate(name, span, self.tokens.list[id].span));
                return id;
            }
            Some((_, &id)) => id,
            None => self.push(Token {
                name: name.clone(),
                skip: name.is_none(),
                literal: literal.clone(),
                ..blank(span)
            }),
        };
        if let Some(name) = name {
            self.by_name.insert(name, id);
            if let Some(text) = &literal {
                self.by_literal.entry(self.key(text)).or_insert(id);
            }
        }
        if let Some(Err(error)) = literal.as_ref().map(|text| self.check_text(text, decl.span)) {
            errors.push(*error);
            return id;
        }
        let (mut scan, mut switch) = (None, None);
        for attr in &decl.attrs {
            match &attr.kind {
                AttrKind::Scan(path) => scan = Some(path.tokens.clone()),
                AttrKind::Push(name) => switch = Some(Switch::Push(self.mode(name, errors))),
                AttrKind::Pop => switch = Some(Switch::Pop),
                _ => {}
            }
        }
        if let Some(span) = marked(&decl.attrs, |kind| matches!(kind, AttrKind::AtStart)) {
            if mode != MAIN || scan.is_some() || switch.is_some() {
                let error = Diagnostic::error(span, "`#[at_start]` needs a plain `skip` line");
                errors.push(
                    error.help(
                        "write it outside any mode, with no `#[scan]`, `#[push]` or `#[pop]`",
                    ),
                );
            }
            mode = self.tokens.preamble_mode();
        }
        let token = &mut self.tokens.list[id];
        if token.literal != literal || scan.is_some() {
            token.literal = None;
        }
        token.matchers.extend(decl.pattern.clone().map(|pattern| Matcher {
            mode,
            pattern,
            scan,
            switch,
            contextual: false,
            span: decl.span,
        }));
        id
    }

    fn declare_outside<'g>(
        &mut self,
        outside: &'g Outside,
        errors: &mut Vec<Diagnostic>,
    ) -> Vec<(TokenId, &'g [Attr])> {
        let mut declared = Vec::new();
        for decl in &outside.tokens {
            let (id, span) = (self.tokens.list.len(), decl.symbol.span());
            let (first, token) = match &decl.symbol {
                Symbol::Literal(text, _) => (
                    *self.by_literal.entry(text.clone()).or_insert(id),
                    Token { literal: Some(text.clone()), ..blank(span) },
                ),
                Symbol::Named(name, _) => (
                    *self.by_name.entry(name.text.clone()).or_insert(id),
                    Token { name: Some(name.text.clone()), ..blank(span) },
                ),
                Symbol::End(_) => continue,
            };
            if first != id {
                errors.push(duplicate(
                    &decl.symbol.to_string(),
                    span,
                    self.tokens.list[first].span,
                ));
            }
            let holes = decl
                .pattern
                .flat()
                .filter(|tree| matches!(tree, proc_macro2::TokenTree::Ident(name) if name == "_"));
            if decl.ty.is_some() && holes.count() != 1 {
                let error = Diagnostic::error(
                    decl.pattern.span,
                    "a token with a type needs exactly one `_` in its pattern",
                );
                errors.push(
                    error.help("the `_` marks the token's value; pass over other fields with `..`"),
                );
            }
            let soft = marked(&decl.attrs, |kind| matches!(kind, AttrKind::Soft(_)));
            errors.extend(soft.filter(|_| decl.ty.is_some()).map(|span| {
                let message = format!("a soft keyword has no value to give as `{}`", decl.symbol);
                Diagnostic::error(span, message).help(
                    "remove the token's type, so that its value is the whole token, keyword or not",
                )
            }));
            declared.push((self.push(token), &decl.attrs[..]));
        }
        declared
    }

    /// Applies the attributes that concern the token in every mode.
    fn annotate(&mut self, id: TokenId, attrs: &[Attr], errors: &mut Vec<Diagnostic>) {
        for attr in attrs {
            match &attr.kind {
                AttrKind::Label(label) => self.tokens.list[id].label = Some(label.clone()),
                AttrKind::Soft(words) => {
                    errors.extend(
                        words
                            .iter()
                            .filter_map(|(text, span)| self.soften(id, text, *span).err())
                            .map(|error| *error),
                    );
                }
                _ => {}
            }
        }
    }

    fn soften(&mut self, id: TokenId, text: &[u8], span: Span) -> Result<(), Box<Diagnostic>> {
        let keyword = self.literal(text, span)?;
        let list = &self.tokens.list;
        if list[id].literal.is_some() {
            let error = Diagnostic::error(span, "a literal cannot have soft keywords");
            return Err(error.help("put `#[soft]` on the token for names").into());
        }
        if let Some(owner) = list.iter().position(|token| token.soft.contains(&keyword)) {
            let message = format!("this keyword already counts as `{}`", self.tokens.symbol(owner));
            return Err(Diagnostic::error(span, message)
                .help("list each soft keyword once")
                .into());
        }
        self.tokens.list[id].soft.push(keyword);
        Ok(())
    }
}

fn blank(span: Span) -> Token {
    Token {
        name: None,
        label: None,
        skip: false,
        soft: Vec::new(),
        matchers: Vec::new(),
        literal: None,
        span,
    }
}

/// The error for a second declaration of `name`.
pub fn duplicate(name: &str, span: Span, other: Span) -> Diagnostic {
    Diagnostic::error(span.max(other), format!("`{name}` is declared twice"))
        .related(span.min(other), format!("`{name}` is first declared here"))
        .help("rename one of them, or join the two with `|`")
}
