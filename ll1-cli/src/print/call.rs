//! Writes a grammar as a `grammar!` call.

use std::collections::HashSet;

use ll1_grammar::diagnostic::Span;
use ll1_grammar::syntax::{self, Attr, AttrKind, Grammar, Rule, Symbol, TokenDecl};
use ll1_grammar::tokens::Pattern;

use super::names::{self, identifier};
use crate::{source, symbols};

/// A longer rule gets a line for each alternative.
const LONGEST_LINE: usize = 96;

const ALLOW_UNUSED: &str = "#[allow(unused)]";

/// Gives the rules of a rewritten Rust grammar names that are identifiers.
pub fn fit_names(grammar: &mut Grammar) {
    names::rename(grammar, false, identifier);
}

/// Gives a grammar from another notation the header `name`, and names that are identifiers.
pub fn adopt(grammar: &mut Grammar, name: &str) {
    names::rename(grammar, true, identifier);
    let name = identifier(name).to_lowercase();
    let is_free = syn::parse_str::<syn::Ident>(&name).is_ok() && name != "gen";
    let attrs = attributes(grammar.attrs());
    let header = format!("{attrs}pub grammar {name}{};", if is_free { "" } else { "_grammar" });
    grammar.header = syntax::read(header.parse().unwrap_or_default(), &mut |_| true).grammar.header;

    // The readers skip one space at a time, in case a terminal is itself white space.
    let is_blank = |text: &[u8]| text.first().is_some_and(u8::is_ascii_whitespace);
    let mut has_blanks = grammar.tokens.iter().any(|decl| match (&decl.name, &decl.pattern) {
        (Some(name), _) if name.text.starts_with("CHARS_") => true,
        (_, Some(Pattern::Literal(text))) => is_blank(text),
        _ => false,
    });
    symbols::each_mut(grammar, &mut |symbol| {
        has_blanks |= matches!(symbol, Symbol::Literal(text, _) if is_blank(text))
    });
    let is_default = |decl: &&mut TokenDecl| decl.name.is_none() && decl.span == Span::default();
    if let Some(decl) = grammar.tokens.iter_mut().find(is_default).filter(|_| !has_blanks) {
        decl.pattern = Some(Pattern::Regex(r"\s+".to_owned()));
    }
}

/// The call. With `allow_unused`, the rules and tokens that nothing uses draw no warning.
pub fn print(grammar: &Grammar, allow_unused: bool) -> String {
    let mut grammar = grammar.clone();
    let mut unused = HashSet::new();
    if allow_unused {
        unused = unused_names(&grammar);
        let own = grammar.tokens.iter_mut().map(|decl| &mut decl.attrs);
        for attrs in own.chain(grammar.rules.iter_mut().map(|rule| &mut rule.attrs)) {
            attrs.retain(|attr| !matches!(attr.kind, AttrKind::Lint(_)));
        }
    }
    let mut lines = declarations(&grammar, &unused);
    lines.push(String::new());
    for rule in grammar.rules {
        lines.extend(unused.contains(&rule.name.text).then(|| ALLOW_UNUSED.to_owned()));
        let attrs = rule.attrs.chunks(1).map(attributes).filter(|text| !text.is_empty());
        lines.extend(attrs.map(|text| text.trim_end().to_owned()));
        let rule = Rule { attrs: Vec::new(), ..rule };
        let line = rule.to_string();
        let is_short = line.len() <= LONGEST_LINE;
        lines.extend(if is_short { line } else { format!("{rule:#}") }.lines().map(str::to_owned));
    }
    let indented = lines
        .iter()
        .map(|line| if line.is_empty() { "\n".to_owned() } else { format!("    {line}\n") });
    format!("ll1::grammar! {{\n{}}}\n", indented.collect::<String>())
}

/// The rules that no entry leads to, and the tokens that no rule names or spells.
fn unused_names(grammar: &Grammar) -> HashSet<String> {
    let (names, literals) = (symbols::names(grammar), symbols::literals(grammar));
    let tokens = grammar.tokens.iter().filter_map(|decl| {
        let is_spelt =
            matches!(&decl.pattern, Some(Pattern::Literal(text)) if literals.contains(&text[..]));
        decl.name.as_ref().filter(|name| !is_spelt && !names.contains(&*name.text))
    });
    let rules = grammar.rules.iter().zip(source::reached(grammar)).filter(|(_, is_used)| !is_used);
    tokens.chain(rules.map(|(rule, _)| &rule.name)).map(|name| name.text.clone()).collect()
}

fn literal(text: &[u8]) -> String {
    Symbol::Literal(text.to_vec(), Span::default()).to_string()
}

/// The attributes other than doc comments, each with a space after it.
pub fn attributes(attrs: &[Attr]) -> String {
    let shown = attrs.iter().filter(|attr| !matches!(attr.kind, AttrKind::Doc(..)));
    shown.map(|attr| format!("{} ", attr.kind)).collect()
}

/// All that a grammar declares but its rules.
fn declarations(grammar: &Grammar, unused: &HashSet<String>) -> Vec<String> {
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
    for decl in &grammar.fragments {
        let text = decl.pattern.as_ref().map(pattern).unwrap_or_default();
        lines.push(format!("{}fragment {} = {text};", attributes(&decl.attrs), decl.name.text));
    }
    let mode_of = |decl: &TokenDecl| decl.mode.as_ref().map(|mode| mode.text.clone());
    for run in grammar.tokens.chunk_by(|a, b| mode_of(a) == mode_of(b)) {
        let mode = mode_of(&run[0]);
        let indent = if mode.is_some() { "    " } else { "" };
        let may_end = grammar.may_end.iter().any(|name| Some(&name.text) == mode.as_ref());
        let attribute = if may_end { "#[may_end] " } else { "" };
        lines.extend(mode.as_ref().map(|mode| format!("{attribute}mode {mode} {{")));
        for decl in run {
            let is_unused = decl.name.as_ref().is_some_and(|name| unused.contains(&name.text));
            let allow = if is_unused { format!("{ALLOW_UNUSED} ") } else { String::new() };
            lines.push(format!("{indent}{allow}{}", token(decl, grammar)));
        }
        lines.extend(mode.map(|_| "}".to_owned()));
    }
    lines
}

fn token(decl: &TokenDecl, grammar: &Grammar) -> String {
    let head = match (&decl.name, grammar.skip_name(decl)) {
        (Some(name), _) => format!("token {} =", name.text),
        (None, Some(name)) => format!("skip {} =", name.text),
        (None, None) => "skip".to_owned(),
    };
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
