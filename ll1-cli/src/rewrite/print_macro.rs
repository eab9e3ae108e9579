//! Writes productions as a `grammar!` call.

use std::collections::{HashMap, HashSet};

use ll1_grammar::analysis::Sym;
use ll1_grammar::diagnostic::Span;
use ll1_grammar::model::{Choice, Expr};
use ll1_grammar::syntax::{Attr, AttrKind, Grammar, Symbol, TokenDecl};
use ll1_grammar::tokens::Pattern;
use ll1_grammar::{Checked, graph};

use super::rules::Rules;
use crate::source::Loaded;

/// A longer rule gets a line for each alternative.
const LONGEST_LINE: usize = 96;

pub struct Printer<'a> {
    rules: &'a Rules,
    loaded: &'a Loaded,
    /// The groups, options and loops that no step has touched, which stay as they were written.
    kept: HashMap<usize, &'a Expr>,
    /// The rules to print.
    order: Vec<usize>,
    /// Their names as identifiers.
    names: HashMap<usize, String>,
}

impl<'a> Printer<'a> {
    /// With `plain`, every group, option and loop becomes a rule.
    pub fn new(rules: &'a Rules, loaded: &'a Loaded, plain: bool) -> Self {
        let kept = if plain { HashMap::new() } else { untouched(rules, &loaded.checked) };
        let mut order = rules.in_order(&rules.analysis());
        let written = loaded.checked.model.rules.len();
        let is_named = |&id: &usize| id < written || rules.entries.contains(&id);
        let uses = rules.list.iter().enumerate().map(|(id, rule)| {
            let used = rule.alts.iter().flatten().filter_map(|&symbol| nonterminal(symbol));
            used.filter(|_| !kept.contains_key(&id)).collect()
        });
        let mut uses: Vec<Vec<usize>> = uses.collect();
        uses.iter_mut().for_each(|used| used.retain(|id| !kept.contains_key(id)));
        let named = graph::reachable(&uses, order.iter().copied().filter(is_named));
        order.retain(|&id| named[id]);

        let tokens = loaded.checked.model.tokens.list.iter().filter_map(|token| token.name.clone());
        let mut taken: HashSet<String> = tokens.collect();
        let mut by_age = order.clone();
        by_age.sort_unstable();
        let names = by_age.into_iter().map(|id| {
            let stem = identifier(&rules.list[id].name);
            let mut names = [stem.clone()].into_iter().chain((2..).map(|n| format!("{stem}_{n}")));
            (id, names.find(|name| taken.insert(name.clone())).unwrap_or_default())
        });
        Printer { rules, loaded, kept, names: names.collect(), order }
    }

    /// The call. Given the analysis of a first print, it leaves out attributes that settle nothing.
    pub fn print(&self, draft: Option<&Checked>) -> String {
        let source = &self.loaded.source;
        let mut lines = if source.is_bnf() {
            let name = identifier(&source.name).to_lowercase();
            let suffix = if syn::parse_str::<syn::Ident>(&name).is_ok() && name != "gen" {
                ""
            } else {
                "_grammar"
            };
            vec![
                format!("pub grammar {name}{suffix};"),
                String::new(),
                r#"skip r"\s+";"#.to_owned(),
            ]
        } else {
            declarations(&source.grammar)
        };
        lines.push(String::new());
        for (index, &id) in self.order.iter().enumerate() {
            let rule = &self.rules.list[id];
            let drafted = draft.and_then(|draft| {
                Some((draft.model.rules.get(index)?, &draft.decisions.effective))
            });
            let (greedy, lookahead) = drafted.map_or((true, true), |(rule, effective)| {
                let counts =
                    |span: Option<Span>| span.is_some_and(|span| effective.contains(&span));
                (counts(rule.greedy), counts(rule.lookahead.map(|(_, span)| span)))
            });
            lines
                .extend(rule.lookahead.filter(|_| lookahead).map(|k| format!("#[lookahead({k})]")));
            lines.extend((rule.greedy && greedy).then(|| "#[greedy]".to_owned()));
            let head = format!(
                "{}rule {}",
                if self.rules.entries.contains(&id) { "pub " } else { "" },
                self.names[&id]
            );
            let alts: Vec<String> =
                rule.alts.iter().map(|body| self.body(body.iter().copied())).collect();
            let line = format!("{head} = {};", alts.join(" | "));
            let is_short = line.len() <= LONGEST_LINE;
            lines.push(if is_short {
                line
            } else {
                format!("{head}\n        = {};", alts.join("\n        | "))
            });
        }
        let indented = lines
            .iter()
            .map(|line| if line.is_empty() { "\n".to_owned() } else { format!("    {line}\n") });
        format!("ll1::grammar! {{\n{}}}\n", indented.collect::<String>())
    }

    fn body(&self, symbols: impl Iterator<Item = Sym>) -> String {
        let parts: Vec<String> = symbols.map(|symbol| self.symbol(symbol)).collect();
        if parts.is_empty() { "()".to_owned() } else { parts.join(" ") }
    }

    fn symbol(&self, symbol: Sym) -> String {
        let id = match symbol {
            Sym::Nonterminal(id) => id,
            Sym::Token(id) => {
                let token = &self.loaded.checked.model.tokens.list[id];
                return token
                    .name
                    .clone()
                    .unwrap_or_else(|| literal(token.literal.as_deref().unwrap_or_default()));
            }
        };
        let Some(expr) = self.kept.get(&id) else { return self.names[&id].clone() };
        let parts: Vec<String> = expr.choices().map(|choice| self.choice(choice)).collect();
        let greedy =
            if expr.choices().any(|choice| choice.greedy.is_some()) { "#[greedy] " } else { "" };
        let suffix = match expr {
            Expr::Optional(_) => "?".to_owned(),
            Expr::Repeat(repeat) => {
                let mark = if repeat.at_least_one { "+" } else { "*" };
                let trailing = if repeat.trailing { "?" } else { "" };
                parts
                    .get(1)
                    .map_or(mark.to_owned(), |between| format!(" {mark}{mark}{trailing} {between}"))
            }
            _ => String::new(),
        };
        format!("{greedy}{}{suffix}", parts[0])
    }

    /// A choice as one item.
    fn choice(&self, choice: &Choice) -> String {
        let bodies =
            choice.alts.iter().map(|alt| alt.items.iter().filter_map(|item| item.expr.symbol()));
        let bodies: Vec<Vec<Sym>> = bodies.map(Iterator::collect).collect();
        let is_kept = |symbol| nonterminal(symbol).is_some_and(|id| self.kept.contains_key(&id));
        let texts: Vec<String> =
            bodies.iter().map(|body| self.body(body.iter().copied())).collect();
        let is_bare = matches!(&bodies[..], [body] if matches!(body[..], [only] if !is_kept(only)));
        if is_bare { texts.concat() } else { format!("({})", texts.join(" | ")) }
    }
}

fn nonterminal(symbol: Sym) -> Option<usize> {
    match symbol {
        Sym::Nonterminal(id) => Some(id),
        Sym::Token(_) => None,
    }
}

/// The items whose productions, and those of all items inside them, are as they were.
fn untouched<'a>(rules: &Rules, checked: &'a Checked) -> HashMap<usize, &'a Expr> {
    let parts = checked.analysis.nonterminals.iter().enumerate().skip(checked.model.rules.len());
    let mut users = vec![Vec::new(); checked.analysis.nonterminals.len()];
    let mut changed = Vec::new();
    for (id, part) in parts {
        let bodies = part.productions.iter().map(|production| &production.symbols);
        let is_state = matches!(part.role, ll1_grammar::analysis::Role::State(_));
        changed.extend((is_state || !bodies.clone().eq(&rules.list[id].alts)).then_some(id));
        bodies
            .flatten()
            .filter_map(|&symbol| nonterminal(symbol))
            .for_each(|used| users[used].push(id));
    }
    let touched = graph::reachable(&users, changed);
    let mut kept = HashMap::new();
    for rule in &checked.model.rules {
        rule.walk(&mut |alt| {
            let nested = alt
                .items
                .iter()
                .map(|item| &item.expr)
                .filter(|expr| expr.choices().next().is_some());
            let nested = nested.filter_map(|expr| Some((nonterminal(expr.symbol()?)?, expr)));
            kept.extend(nested.filter(|&(id, _)| !touched[id]));
        });
    }
    kept
}

/// The nearest name that the macro takes.
fn identifier(name: &str) -> String {
    let fits = |c: char| c.is_ascii_alphanumeric() || c == '_' || c.is_alphabetic() && is_letter(c);
    let name = name.replace('\'', "_prime");
    let words: Vec<&str> = name.split(|c| !fits(c)).filter(|word| !word.is_empty()).collect();
    let name = words.join("_");
    let is_reserved =
        ["", "_", "rule", "token", "skip", "pub", "mut", "grammar"].contains(&name.as_str());
    if is_reserved || name.starts_with(|c: char| c.is_ascii_digit()) {
        format!("r_{name}")
    } else {
        name
    }
}

fn is_letter(c: char) -> bool {
    syn::parse_str::<syn::Ident>(&c.to_string()).is_ok()
}

fn literal(text: &[u8]) -> String {
    Symbol::Literal(text.to_vec(), Span::default()).to_string()
}

fn attributes(attrs: &[Attr]) -> String {
    let shown = attrs.iter().filter(|attr| !matches!(attr.kind, AttrKind::Doc(..)));
    shown.map(|attr| format!("{} ", attr.kind)).collect()
}

/// All that a grammar declares but its rules.
fn declarations(grammar: &Grammar) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some(header) = &grammar.header {
        let line = format!("{} grammar {}", header.visibility, header.name.text);
        let mut line = line.trim_start().to_owned();
        lines.extend(
            header
                .attrs
                .chunks(1)
                .map(attributes)
                .filter(|text| !text.is_empty())
                .map(|text| text.trim_end().to_owned()),
        );
        // The user's own token type is the only code left that can name a generic parameter.
        let generics: Vec<String> = header.generics.iter().map(ToString::to_string).collect();
        if grammar.outside.is_some() && !generics.is_empty() {
            line += &format!("<{}>", generics.join(", "));
        }
        lines.extend([line + ";", String::new()]);
    }
    let needs_uses = grammar.outside.is_some()
        || grammar
            .tokens
            .iter()
            .flat_map(|decl| &decl.attrs)
            .any(|attr| matches!(attr.kind, AttrKind::Scan(_)));
    let uses = grammar.uses.iter().filter(|_| needs_uses);
    lines.extend(uses.map(|line| format!("#[allow(unused_imports)] use {};", line.path)));
    if let Some(outside) = &grammar.outside {
        lines.extend(outside.error.iter().map(|ty| format!("#[error({ty})]")));
        lines.push(format!("extern {} {{", outside.ty));
        for token in &outside.tokens {
            let ty = token.ty.as_ref().map(|ty| format!(": {ty}")).unwrap_or_default();
            lines.push(format!(
                "    {}{}{ty} = {};",
                attributes(&token.attrs),
                token.symbol,
                token.pattern
            ));
        }
        lines.push("}".to_owned());
    }
    let mode_of = |decl: &TokenDecl| decl.mode.as_ref().map(|mode| mode.text.clone());
    for run in grammar.tokens.chunk_by(|a, b| mode_of(a) == mode_of(b)) {
        let mode = mode_of(&run[0]);
        let indent = if mode.is_some() { "    " } else { "" };
        lines.extend(mode.as_ref().map(|mode| format!("mode {mode} {{")));
        lines.extend(run.iter().map(|decl| format!("{indent}{}", token(decl))));
        lines.extend(mode.map(|_| "}".to_owned()));
    }
    lines
}

fn token(decl: &TokenDecl) -> String {
    let head =
        decl.name.as_ref().map_or("skip".to_owned(), |name| format!("token {} =", name.text));
    format!(
        "{}{head} {};",
        attributes(&decl.attrs),
        decl.pattern.as_ref().map(pattern).unwrap_or_default()
    )
}

/// A pattern as Rust source.
pub fn pattern(pattern: &Pattern) -> String {
    match pattern {
        Pattern::Literal(text) => literal(text),
        Pattern::Regex(text) => {
            let runs = text
                .split('"')
                .skip(1)
                .map(|rest| rest.len() - rest.trim_start_matches('#').len() + 1);
            let hashes = "#".repeat(runs.max().unwrap_or(0));
            format!("r{hashes}\"{text}\"{hashes}")
        }
    }
}
