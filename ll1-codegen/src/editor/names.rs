//! Lists where a grammar declares and uses its names. It reads only the syntax, so it works while
//! the grammar has errors.

use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::sorted::{Map, Set, sort_by_key};
use ll1_grammar::syntax::{
    Attr, AttrKind, FragmentDecl, Grammar, ItemKind, Name, Symbol, TokenDecl,
};
use ll1_grammar::tokens::Pattern;

/// Names in different spaces do not clash.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Space {
    /// Rules and tokens.
    Symbol,
    Mode,
    Fragment,
}

/// The first declaration of a name.
pub struct Declaration {
    pub name: Name,
    /// `Rule`, `Token`, `Mode` or `Fragment`.
    pub sort: &'static str,
    /// Its text and its doc comment, in Markdown.
    pub hover: String,
}

/// Every name in a grammar.
#[derive(Default)]
pub struct Names {
    pub declarations: Map<(Space, String), Declaration>,
    /// In the order of the text. A further declaration, as of a token in a second mode, is a use.
    pub uses: Vec<(Space, Name)>,
    /// Each template's parameters, and their uses.
    pub templates: Vec<(Vec<Name>, Vec<Name>)>,
}

impl Names {
    pub fn new(grammar: &Grammar) -> Self {
        let mut names = Names::default();
        for rule in &grammar.rules {
            names.declare(Space::Symbol, &rule.name, "Rule", &format!("{rule:#}"), &rule.attrs);
            let params: Vec<Name> =
                rule.templates.iter().map(|(name, _)| name.clone()).collect_vec();
            let mut param_uses = Vec::new();
            for item in rule.alts.iter().concat_map(|alt| &alt.items) {
                item.walk(&mut |item| {
                    let ItemKind::Symbol(Symbol::Named(name, _), _) = &item.kind else { return };
                    if params.iter().any(|param| param.text == name.text) {
                        param_uses.push(name.clone());
                    } else {
                        names.uses.push((Space::Symbol, name.clone()));
                    }
                });
            }
            names.templates.push_all((!params.is_empty()).then_some((params, param_uses)));
        }
        names.tokens(grammar);
        sort_by_key(&mut names.uses, |(_, name)| name.span);
        names
    }

    fn tokens(&mut self, grammar: &Grammar) {
        for token in &grammar.tokens {
            if let Some(name) = &token.name {
                self.declare(Space::Symbol, name, "Token", &line(token), &token.attrs);
            }
            for attr in &token.attrs {
                match &attr.kind {
                    AttrKind::Push(mode) => self.uses.push((Space::Mode, mode.clone())),
                    AttrKind::Indent(pair) => {
                        for name in pair {
                            self.declare(Space::Symbol, name, "Token", &attr.kind.to_string(), &[]);
                        }
                    }
                    AttrKind::Brackets(pairs) => {
                        for symbol in pairs.iter().flatten() {
                            if let Symbol::Named(name, _) = symbol {
                                self.uses.push((Space::Symbol, name.clone()));
                            }
                        }
                    }
                    _ => {}
                }
            }
        }
        for token in grammar.outside.iter().concat_map(|outside| &outside.tokens) {
            if let Symbol::Named(name, _) = &token.symbol {
                let text = format!("{} = {};", name.text, token.pattern);
                self.declare(Space::Symbol, name, "Token", &text, &token.attrs);
            }
        }
        for (mode, attrs) in grammar.modes.iter().zip(&grammar.mode_attrs) {
            let inside = grammar.tokens.iter().filter(|token| token.mode.as_ref() == Some(mode));
            let lines: String = inside.map(|token| format!("    {}\n", line(token))).collect();
            let text = format!("mode {} {{\n{lines}}}", mode.text);
            self.declare(Space::Mode, mode, "Mode", &text, attrs);
        }
        for FragmentDecl { attrs, name, pattern: body, .. } in &grammar.fragments {
            let text = format!("fragment {} = {};", name.text, pattern(body.as_ref()));
            self.declare(Space::Fragment, name, "Fragment", &text, attrs);
        }
    }

    fn declare(
        &mut self,
        space: Space,
        name: &Name,
        sort: &'static str,
        text: &str,
        attrs: &[Attr],
    ) {
        let key = (space, name.text.clone());
        if self.declarations.contains_key(&key) {
            return self.uses.push((space, name.clone()));
        }
        let mut hover = format!("````text\n{text}\n````\n");
        for attr in attrs {
            if let AttrKind::Doc(Some(line), _) = &attr.kind {
                hover += &format!("\n{}", line.strip_prefix(' ').unwrap_or(line));
            }
        }
        self.declarations.insert(key, Declaration { name: name.clone(), sort, hover });
    }

    /// What a use refers to, if that is declared.
    pub fn declaration(&self, space: Space, name: &Name) -> Option<&Declaration> {
        self.declarations.get(&(space, name.text.clone()))
    }

    /// The place of every name.
    pub fn places(&self) -> Set<usize> {
        let declared = self.declarations.values().map(|declaration| &declaration.name);
        let params = self.templates.iter().concat_map(|(params, uses)| params.iter().chain(uses));
        let all = declared.chain(self.uses.iter().map(|(_, name)| name)).chain(params);
        all.map(|name| name.span.first).collect()
    }
}

/// A token's declaration, without its attributes.
fn line(token: &TokenDecl) -> String {
    let start =
        token.name.as_ref().map_or("skip".to_owned(), |name| format!("token {} =", name.text));
    format!("{start} {};", pattern(token.pattern.as_ref()))
}

fn pattern(pattern: Option<&Pattern>) -> String {
    match pattern {
        Some(Pattern::Literal(text)) => {
            Symbol::Literal(text.clone(), Default::default()).to_string()
        }
        Some(Pattern::Regex(text)) if text.contains('"') => format!("r#\"{text}\"#"),
        Some(Pattern::Regex(text)) => format!("r\"{text}\""),
        None => "…".to_owned(),
    }
}
