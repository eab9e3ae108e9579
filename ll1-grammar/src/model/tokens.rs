//! Gathers a grammar's tokens and gives each an id.

use crate::diagnostic::{Diagnostic, Span};
use crate::iter::{IteratorExt, VecExt};
use crate::sorted::{Map, sort, sort_by_key};
use crate::spelling::nearest;
use crate::syntax::{
    Alt, Attr, AttrKind, FragmentDecl, Grammar, ItemKind, Name, Outside, Symbol, TokenDecl, marked,
};
use crate::tokens::{
    BRACKET_LISTS, Brackets, Fragment, MAIN, Matcher, ModeId, Pattern, Switch, Token, TokenId,
    Tokens,
};

/// The tokens so far, and how to find one.
pub struct TokenTable {
    pub tokens: Tokens,
    pub by_name: Map<String, TokenId>,
    /// The skips that have names, which rules cannot use.
    skips: Map<String, TokenId>,
    by_literal: Map<Vec<u8>, TokenId>,
    outside: bool,
}

impl TokenTable {
    /// A table of what `grammar` declares.
    pub fn new(grammar: &Grammar, errors: &mut Vec<Diagnostic>) -> Self {
        let bytes = marked(grammar.attrs(), |kind| matches!(kind, AttrKind::Bytes));
        let ignore_case = marked(grammar.attrs(), |kind| matches!(kind, AttrKind::IgnoreCase));
        let (list, modes) = (vec![unnamed(Span::default())], vec!["main".to_owned()]);
        let tokens = Tokens {
            list,
            modes,
            bytes: bytes.is_some(),
            ignore_case: ignore_case.is_some(),
            ..Tokens::default()
        };
        let outside = grammar.outside.is_some();
        let mut table = TokenTable {
            tokens,
            by_name: Map::new(),
            skips: Map::new(),
            by_literal: Map::new(),
            outside,
        };
        let declared = if let Some(outside) = &grammar.outside {
            let lexical =
                grammar.tokens.iter().map(|decl| decl.span).chain(bytes).chain(ignore_case);
            let lexical = lexical.chain(grammar.fragments.iter().map(|decl| decl.span));
            errors.push_all(lexical.map(|span| {
                Diagnostic::error(span, "this is for the built-in lexer, which `extern` replaces")
                    .help("remove it, or remove the `extern` block")
            }));
            errors.push_all(conditions_on_text(grammar));
            table.declare_outside(outside, errors)
        } else {
            table.declare_modes(grammar, errors);
            table.declare_fragments(grammar, errors);
            // The outer mode goes first, so that a literal in a rule means its token if it has one.
            let mut decls: Vec<&TokenDecl> = grammar.tokens.iter().collect_vec();
            sort_by_key(&mut decls, |decl| {
                decl.mode.as_ref().is_some_and(|mode| mode.text != "main")
            });
            decls
                .into_iter()
                .map(|decl| (table.declare(decl, grammar, errors), &decl.attrs[..]))
                .collect_vec()
        };
        for (id, attrs) in declared {
            table.annotate(id, attrs, errors);
        }
        table.check_skip_names(grammar, errors);
        table
    }

    /// Why rules cannot use `name`, if it is a skip or a fragment.
    pub fn not_a_token(&self, name: &str) -> Option<String> {
        if self.skips.contains_key(name) {
            return Some(format!(
                "`{name}` is a skip, which rules never see: declare it with `token`"
            ));
        }
        let is_fragment = self.tokens.fragments.iter().any(|fragment| fragment.name == name);
        is_fragment.then(|| {
            format!(
                "`{name}` is a fragment: to make it a token, add `token {name} = r\"(?&{name})\";`"
            )
        })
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
            ..unnamed(span)
        });
        self.by_literal.insert(self.key(text), id);
        Ok(id)
    }

    /// A new token for an item that could not be resolved. Being new, it causes no conflict.
    pub fn missing(&mut self, name: &str, span: Span) -> TokenId {
        self.push(Token { name: Some(name.to_owned()), ..unnamed(span) })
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
        self.tokens.may_end =
            grammar.may_end.iter().map(|name| self.mode(name, errors)).collect_vec();
    }

    fn declare_fragments(&mut self, grammar: &Grammar, errors: &mut Vec<Diagnostic>) {
        let mut seen = Map::new();
        for FragmentDecl { name, pattern, span, .. } in &grammar.fragments {
            if let Some(first) = seen.insert(&name.text, name.span) {
                errors.push(duplicate(&name.text, name.span, first));
                continue;
            }
            let mut pattern = pattern.clone();
            if let Some(Pattern::Literal(text)) = &pattern {
                if let Err(error) = self.check_text(text, *span) {
                    errors.push(*error);
                    pattern = None;
                }
            }
            let (name, name_span) = (name.text.clone(), name.span);
            self.tokens.fragments.push(Fragment { name, name_span, pattern, span: *span });
        }
    }

    /// A skip's name is a kind in trees, as those of tokens and rules are.
    fn check_skip_names(&self, grammar: &Grammar, errors: &mut Vec<Diagnostic>) {
        for (name, &skip) in &self.skips {
            let token = self.by_name.get(name).map(|&id| self.tokens.list[id].span);
            let rule = grammar.rules.iter().find(|rule| rule.name.text == *name);
            let other = token.or(rule.map(|rule| rule.name.span));
            errors.push_all(other.map(|other| duplicate(name, self.tokens.list[skip].span, other)));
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
    fn declare(
        &mut self,
        decl: &TokenDecl,
        grammar: &Grammar,
        errors: &mut Vec<Diagnostic>,
    ) -> TokenId {
        let mut mode = decl.mode.as_ref().map_or(MAIN, |name| self.mode(name, errors));
        let literal = match &decl.pattern {
            Some(Pattern::Literal(text)) => Some(text.clone()),
            _ => None,
        };
        let (skip, name) = (decl.name.is_none(), decl.name.as_ref().or(grammar.skip_name(decl)));
        let span = name.map_or(decl.span, |name| name.span);
        let name = name.map(|name| name.text.clone());
        let names = if skip { &self.skips } else { &self.by_name };
        let id = match name.as_ref().and_then(|name| Some((name, names.get(name)?))) {
            Some((name, &id))
                if self.tokens.list[id].matchers.iter().any(|matcher| matcher.mode == mode) =>
            {
                errors.push(duplicate(name, span, self.tokens.list[id].span));
                return id;
            }
            Some((_, &id)) => id,
            None => {
                let token =
                    Token { name: name.clone(), skip, literal: literal.clone(), ..unnamed(span) };
                let id = self.push(token);
                self.declare_indent(id, grammar, errors);
                id
            }
        };
        if let (Some(name), true) = (&name, skip) {
            self.skips.insert(name.clone(), id);
        } else if let Some(name) = name {
            self.by_name.insert(name, id);
            if let Some(text) = &literal {
                self.by_literal.get_or_insert(self.key(text), id);
            }
        }
        if let Some(Err(error)) = literal.as_ref().map(|text| self.check_text(text, decl.span)) {
            errors.push(*error);
            return id;
        }
        let (mut scan, mut push, mut pop, mut contextual) = (None, None, false, false);
        for attr in &decl.attrs {
            match &attr.kind {
                AttrKind::Scan(path) => scan = Some(path.tokens.clone()),
                AttrKind::Push(name) => push = Some(self.mode(name, errors)),
                AttrKind::Pop => pop = true,
                AttrKind::Contextual => contextual = true,
                _ => {}
            }
        }
        let switch = match (pop, push) {
            (true, Some(mode)) => Some(Switch::Replace(mode)),
            (true, None) => Some(Switch::Pop),
            (false, mode) => mode.map(Switch::Push),
        };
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
        token.matchers.push_all(decl.pattern.clone().map(|pattern| Matcher {
            mode,
            pattern,
            scan,
            switch,
            contextual,
            span: decl.span,
        }));
        id
    }

    /// Declares `INDENT` and `DEDENT` straight after the new token `id`, if it has `#[indent]` in
    /// any mode.
    fn declare_indent(&mut self, id: TokenId, grammar: &Grammar, errors: &mut Vec<Diagnostic>) {
        let own = self.tokens.list[id].name.clone().filter(|_| !self.tokens.list[id].skip);
        let decls = grammar.tokens.iter().filter(|decl| !decl.attrs.is_empty());
        let decls = decls
            .filter(|decl| decl.name.as_ref().is_some_and(|it| Some(&it.text) == own.as_ref()));
        for attr in decls.concat_map(|decl| &decl.attrs) {
            let AttrKind::Indent(names) = &attr.kind else { continue };
            let is_repeated = |(offset, name): (usize, &Name)| {
                self.by_name.get(&name.text) == Some(&(id + 1 + offset))
            };
            if names.iter().enumerate().all(is_repeated) {
                continue;
            }
            if let Some(first) = self.tokens.layout.line_break {
                let error = Diagnostic::error(attr.span, "a grammar has at most one `#[indent]`")
                    .related(self.tokens.list[first].span, "this token already has one");
                errors.push(error.help("let one token match every kind of line break"));
            }
            self.tokens.layout.line_break.get_or_insert(id);
            for name in names {
                let declared = grammar.tokens.iter().filter_map(|decl| decl.name.as_ref());
                let other =
                    declared.chain(names).find(|it| it.text == name.text && it.span != name.span);
                errors.push_all(other.map(|other| duplicate(&name.text, name.span, other.span)));
                let token =
                    self.push(Token { name: Some(name.text.clone()), ..unnamed(name.span) });
                self.by_name.get_or_insert(name.text.clone(), token);
            }
        }
    }

    /// Makes the token `id` skipped between the brackets of the attribute at `span`.
    fn add_brackets(
        &mut self,
        id: TokenId,
        written: &[[Symbol; 2]],
        span: Span,
    ) -> Result<(), Box<Diagnostic>> {
        let mut pairs = Vec::new();
        for [opener, closer] in written {
            pairs.push((self.bracket(opener)?, self.bracket(closer)?));
        }
        sort(&mut pairs);
        pairs.dedup();
        let fail =
            |message: String, help: &str| Err(Diagnostic::error(span, message).help(help).into());
        let closes = |token: TokenId| pairs.iter().any(|pair| pair.1 == token);
        if let Some(&(both, _)) = pairs.iter().find(|pair| closes(pair.0)) {
            let message = format!("`{}` both opens and closes a bracket", self.tokens.symbol(both));
            return fail(message, "for text between two equal marks, use a mode");
        }
        let lists = &self.tokens.layout.brackets;
        let all_pairs = lists.iter().concat_map(|list| &list.pairs).chain(&pairs);
        let is_skipped =
            |&token: &TokenId| token == id || lists.iter().any(|it| it.skipped.contains(&token));
        if let Some(both) = all_pairs.concat_map(|pair| [pair.0, pair.1]).find(is_skipped) {
            let message =
                format!("`{}` is both a bracket and skipped in brackets", self.tokens.symbol(both));
            return fail(message, "take it out of the list, or remove its own `#[brackets]`");
        }
        let lists = &mut self.tokens.layout.brackets;
        if lists.iter().any(|list| list.pairs != pairs && list.skipped.contains(&id)) {
            return fail(
                "this token already has other brackets".into(),
                "list them all in one place",
            );
        }
        match lists.iter().position(|list| list.pairs == pairs) {
            Some(list) => lists[list].skipped.push(id),
            None if lists.len() < BRACKET_LISTS => {
                lists.push(Brackets { pairs, skipped: vec![id] })
            }
            None => {
                let message = format!(
                    "the grammar passes the limit of {BRACKET_LISTS} different `#[brackets]` lists"
                );
                return fail(message, "give several tokens the same list");
            }
        }
        Ok(())
    }

    /// The token that `symbol` names in a `#[brackets]` list.
    fn bracket(&mut self, symbol: &Symbol) -> Result<TokenId, Box<Diagnostic>> {
        let name = match symbol {
            Symbol::Literal(text, span) => return self.literal(text, *span),
            Symbol::Named(name, _) => name,
            Symbol::End(span) => {
                return Err(Diagnostic::error(*span, "`@end` is no bracket").into());
            }
        };
        let is_generated = |id: TokenId| {
            self.tokens.layout.line_break.is_some_and(|it| (it..=it + 2).contains(&id))
        };
        let message = match self.by_name.get(&name.text) {
            Some(&id) if !is_generated(id) => return Ok(id),
            Some(_) => format!("`{}` belongs to `#[indent]`, and cannot be a bracket", name.text),
            None => format!("unknown token `{}`", name.text),
        };
        Err(Diagnostic::error(name.span, message)
            .help("a bracket is a literal or a declared token")
            .into())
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
                    *self.by_literal.get_or_insert(text.clone(), id),
                    Token { literal: Some(text.clone()), ..unnamed(span) },
                ),
                Symbol::Named(name, _) => (
                    *self.by_name.get_or_insert(name.text.clone(), id),
                    Token { name: Some(name.text.clone()), ..unnamed(span) },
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
            errors.push_all(soft.filter(|_| decl.ty.is_some()).map(|span| {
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
                AttrKind::Brackets(pairs) => {
                    errors.push_all(
                        self.add_brackets(id, pairs, attr.span).err().map(|error| *error),
                    );
                }
                AttrKind::Soft(words) => {
                    errors.push_all(
                        words
                            .iter()
                            .filter_map(|(text, span)| self.add_soft_keyword(id, text, *span).err())
                            .map(|error| *error),
                    );
                }
                _ => {}
            }
        }
    }

    fn add_soft_keyword(
        &mut self,
        id: TokenId,
        text: &[u8],
        span: Span,
    ) -> Result<(), Box<Diagnostic>> {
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

/// An error for each `#[when(|at| …)]`, in a grammar whose parser has no text.
fn conditions_on_text(grammar: &Grammar) -> Vec<Diagnostic> {
    let mut alts: Vec<&Alt> = grammar.rules.iter().concat_map(|rule| &rule.alts).collect_vec();
    for item in grammar.rules.iter().concat_map(|rule| &rule.alts).concat_map(|alt| &alt.items) {
        item.walk(&mut |item| {
            if let ItemKind::Group(inner) = &item.kind {
                alts.push_all(inner);
            }
        });
    }
    let is_closure = |kind: &AttrKind| matches!(kind, AttrKind::When(code) if code.is_closure());
    let errors = alts.iter().filter_map(|alt| marked(&alt.attrs, is_closure)).map(|span| {
        Diagnostic::error(span, "this condition needs the text, which `extern` does not give")
            .help("test the token instead: `next` is an `Option` of a reference to it")
    });
    errors.collect_vec()
}

fn unnamed(span: Span) -> Token {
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
