//! Cuts a grammar into declarations, and reads all but the rules.

use proc_macro2::{Delimiter, TokenStream};

use super::attrs::{Pending, Target};
use super::cursor::{Cursor, Read, Tree, code};
use super::header::header;
use super::reader::Reader;
use super::{AttrKind, FragmentDecl, Name, Outside, OutsideToken, Symbol, TokenDecl, Use, marked};
use crate::diagnostic::{Diagnostic, Span};
use crate::spelling::nearest;
use crate::tokens::Pattern;

/// One declaration, read up to its keyword.
struct Declaration<'a> {
    attrs: Pending<'a>,
    visibility: &'a [Tree],
    /// The keyword and the rest, without the semicolon.
    cursor: Cursor<'a>,
    /// The last token, if a semicolon should follow it and does not.
    missing_semicolon: Option<Span>,
}

impl Reader<'_> {
    /// Reads every declaration into the grammar.
    pub fn declarations(&mut self, trees: &[Tree]) {
        let declarations = self.split(trees);
        for declaration in &declarations {
            let mut cursor = declaration.cursor.clone();
            if cursor.eat_word("rule") {
                self.note_params(&mut cursor);
            }
        }
        self.read_all(declarations, |reader, declaration| reader.declaration(declaration));
    }

    /// The declarations that `#[cfg]` leaves on. One ends at a semicolon, at the brace of `mode` or
    /// `extern`, or, if its semicolon is missing, where the next one starts.
    fn split<'a>(&mut self, trees: &'a [Tree]) -> Vec<Declaration<'a>> {
        let mut all = Cursor::new(trees, trees.last().map_or(Span::default(), |tree| tree.span));
        let mut declarations = Vec::new();
        while !all.is_empty() {
            if all.eat(';') {
                continue;
            }
            let (mut attrs, visibility) = (Pending::take(&mut all), all.visibility());
            let braced = all.sees(0, |tree| tree.is_word("mode") || tree.is_word("extern"));
            let (start, mut length) = (all.rest(), 0);
            while !all.is_empty()
                && !all.sees(0, |tree| tree.is(';'))
                && (length == 0 || !starts_declaration(&all))
            {
                length += 1;
                if all.take(1)[0].is_group(Delimiter::Brace) && braced {
                    break;
                }
            }
            let missing_semicolon = (!all.eat(';') && !braced).then_some(all.last);
            if self.enabled(&mut attrs) {
                let cursor = Cursor::new(&start[..length], all.last);
                declarations.push(Declaration { attrs, visibility, cursor, missing_semicolon });
            } else {
                self.grammar.turned_off |=
                    start.first().is_some_and(|tree| tree.is_word("grammar"));
            }
        }
        declarations
    }

    /// Reads each declaration with `one`. A missing semicolon counts only if nothing else is wrong.
    fn read_all<'a>(
        &mut self,
        all: Vec<Declaration<'a>>,
        mut one: impl FnMut(&mut Self, Declaration<'a>) -> Read<()>,
    ) {
        for declaration in all {
            let (missing_semicolon, errors) = (declaration.missing_semicolon, self.errors.len());
            if let Err(error) = one(self, declaration) {
                self.grammar.damaged = true;
                self.errors.push(*error);
            }
            if let Some(span) = missing_semicolon.filter(|_| self.errors.len() == errors) {
                self.errors.push(Diagnostic::error(span, "expected `;` after this"));
            }
        }
    }

    fn declaration(&mut self, declaration: Declaration<'_>) -> Read<()> {
        const KEYWORDS: [&str; 8] =
            ["rule", "token", "skip", "fragment", "grammar", "use", "mode", "extern"];
        const ANY: &str =
            "`rule`, `token`, `skip`, `fragment`, `grammar`, `use`, `mode` or `extern`";
        let Declaration { attrs, visibility, mut cursor, missing_semicolon } = declaration;
        let keyword = cursor.name(ANY)?;
        let public = code(visibility, keyword.span);
        match (keyword.text.as_str(), visibility.len()) {
            ("grammar", _) => self.header(&mut cursor, attrs, public.tokens),
            ("rule", length) => {
                if length > 1 {
                    let error = Diagnostic::error(public.span, "a rule is either `pub` or private");
                    self.errors.push(
                        error.help("restrict the whole module instead: `pub(crate) grammar …;`"),
                    );
                }
                let attrs = self.attrs(attrs, Target::Rule);
                self.rule(&mut cursor, attrs, length > 0, missing_semicolon)
            }
            (word, 1..) if KEYWORDS.contains(&word) => {
                Err(Diagnostic::error(public.span, "only `grammar` and `rule` can be `pub`").into())
            }
            ("token" | "skip", _) => self.token(&mut cursor, attrs, &keyword, None),
            ("fragment", _) => {
                let attrs = self.attrs(attrs, Target::Other);
                let name = cursor.name("the fragment's name")?;
                let pattern = self.pattern(&mut cursor, true, "fragment");
                self.grammar.fragments.push(FragmentDecl {
                    attrs,
                    name,
                    pattern,
                    span: cursor.last,
                });
                Ok(())
            }
            ("use", _) => {
                let (attrs, path) =
                    (self.attrs(attrs, Target::Other), cursor.rust_until(&[], "a path")?);
                self.grammar.uses.push(Use { attrs, path });
                Ok(())
            }
            ("mode", _) => self.mode(&mut cursor, attrs),
            ("extern", _) => self.outside(&mut cursor, attrs),
            (word, _) => {
                let help = match nearest(word, KEYWORDS.into_iter().chain(["include"])) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => format!("a rule is written `rule {word} = …;`"),
                };
                Err(Diagnostic::error(keyword.span, format!("expected {ANY}")).help(help).into())
            }
        }
    }

    fn header(
        &mut self,
        cursor: &mut Cursor<'_>,
        attrs: Pending<'_>,
        visibility: TokenStream,
    ) -> Read<()> {
        let header = header(cursor, self.attrs(attrs, Target::Grammar), visibility)?;
        if self.grammar.header.is_some() {
            let error =
                Diagnostic::error(header.name.span, "this call already has a `grammar` line");
            return Err(error.help("give each grammar a `grammar!` call of its own").into());
        }
        self.grammar.header = Some(header);
        Ok(())
    }

    fn token(
        &mut self,
        cursor: &mut Cursor<'_>,
        attrs: Pending<'_>,
        keyword: &Name,
        mode: Option<&Name>,
    ) -> Read<()> {
        let skip = keyword.text == "skip";
        let attrs = self.attrs(attrs, if skip { Target::Skip } else { Target::Token });
        let is_named = !skip || cursor.sees(0, Tree::is_ident);
        let name = if is_named { Some(cursor.name("the token's name")?) } else { None };
        let pattern = self.pattern(cursor, is_named, "token");
        let (name, skip_name) = if skip { (None, name) } else { (name, None) };
        let (mode, span) = (mode.cloned(), cursor.last);
        self.grammar.skip_names.extend(skip_name.map(|name| (span, name)));
        self.grammar.tokens.push(TokenDecl { attrs, name, mode, pattern, span });
        Ok(())
    }

    /// Reads the literal or pattern that ends the declaration of a `what`, after `=` if it `is_named`.
    fn pattern(&mut self, cursor: &mut Cursor<'_>, is_named: bool, what: &str) -> Option<Pattern> {
        let mut read = || {
            if is_named {
                cursor.expect('=')?;
            }
            let pattern = cursor.rest().first().and_then(Tree::pattern);
            let pattern =
                pattern.ok_or_else(|| cursor.expected(r#"a literal "…" or a pattern r"…""#))?;
            cursor.take(1);
            cursor.finish(&format!("`;`: a {what} is one literal or one pattern")).map(|()| pattern)
        };
        read().map_err(|error| self.errors.push(*error)).ok()
    }

    fn mode(&mut self, cursor: &mut Cursor<'_>, attrs: Pending<'_>) -> Read<()> {
        let attrs = self.attrs(attrs, Target::Mode);
        let name = cursor.name("the mode's name")?;
        let body = cursor
            .take_if(|tree| tree.is_group(Delimiter::Brace))
            .ok_or_else(|| cursor.expected("`{`"))?;
        let declarations = self.split(body.enter()?.rest());
        self.read_all(declarations, |reader, Declaration { attrs, mut cursor, .. }| {
            if !cursor.sees(0, |tree| tree.is_word("token") || tree.is_word("skip")) {
                return Err(cursor.expected("`token` or `skip`: a mode holds nothing else"));
            }
            let keyword = cursor.name("`token`")?;
            reader.token(&mut cursor, attrs, &keyword, Some(&name))
        });
        if marked(&attrs, |kind| matches!(kind, AttrKind::MayEnd)).is_some() {
            self.grammar.may_end.push(name.clone());
        }
        self.grammar.modes.push(name);
        self.grammar.mode_attrs.push(attrs);
        Ok(())
    }

    fn outside(&mut self, cursor: &mut Cursor<'_>, attrs: Pending<'_>) -> Read<()> {
        let error =
            self.attrs(attrs, Target::Outside).into_iter().find_map(|attr| match attr.kind {
                AttrKind::LexerError(ty) => Some(ty),
                _ => None,
            });
        let (ty, body) = match cursor.rest() {
            [ty @ .., body] if !ty.is_empty() && body.is_group(Delimiter::Brace) => {
                (code(ty, body.span), body)
            }
            _ => {
                return Err(cursor.expected(
                    "a token type and its terminals: `extern Tok { \"+\" = Tok::Plus; }`",
                ));
            }
        };
        if self.grammar.outside.is_some() {
            return Err(
                Diagnostic::error(ty.span, "a grammar has at most one `extern` block").into()
            );
        }
        let mut tokens = Vec::new();
        let declarations = self.split(body.enter()?.rest());
        self.read_all(declarations, |reader, Declaration { attrs, mut cursor, .. }| {
            let attrs = reader.attrs(attrs, Target::OutsideToken);
            let symbol = match cursor.rest().first().and_then(Tree::pattern) {
                Some(Pattern::Literal(text)) => Symbol::Literal(text, cursor.take(1)[0].span),
                _ => Symbol::Named(cursor.name("a literal or a token's name")?, Vec::new()),
            };
            let ty =
                if cursor.eat(':') { Some(cursor.rust_until(&['='], "a type")?) } else { None };
            cursor.expect('=')?;
            if cursor.is_empty() {
                return Err(cursor.expected("a Rust pattern"));
            }
            tokens.push(OutsideToken {
                attrs,
                symbol,
                ty,
                pattern: code(cursor.rest(), cursor.last),
            });
            Ok(())
        });
        self.grammar.outside = Some(Outside { ty, error, tokens });
        Ok(())
    }
}

/// Whether what comes next cannot be part of a declaration, only the start of one.
fn starts_declaration(cursor: &Cursor<'_>) -> bool {
    let mut cursor = cursor.clone();
    Pending::take(&mut cursor);
    cursor.visibility();
    let word = |word| cursor.sees(0, |tree| tree.is_word(word));
    let punct = |ahead, punct| cursor.sees(ahead, |tree| tree.is(punct));
    let defines = |ahead| punct(ahead, '=') || cursor.sees_pair(ahead, ['-', '>']);
    if (word("skip") || word("fragment")) && cursor.sees(1, Tree::is_ident) && punct(2, '=') {
        return true;
    }
    if word("skip") {
        return cursor.sees(1, |tree| matches!(tree.pattern(), Some(Pattern::Regex(_))));
    }
    let takes_params = cursor.sees(2, |tree| tree.is_group(Delimiter::Parenthesis)) && defines(3);
    let is_template = punct(2, '<') && (punct(4, ':') || defines(5));
    (word("rule") || word("token"))
        && cursor.sees(1, Tree::is_ident)
        && (defines(2) || takes_params || is_template)
}
