//! What the command line adds to a grammar whose notation cannot say it.

use std::collections::HashMap;

use ll1_grammar::diagnostic::{Diagnostic, Span};
use ll1_grammar::graph;
use ll1_grammar::spelling::nearest;
use ll1_grammar::syntax::{Attr, AttrKind, Grammar, ItemKind, Name, Symbol, TokenDecl};
use ll1_grammar::tokens::Pattern;

use super::reading::{MOST_WARNINGS, Reading, token};
use crate::args::Selection;
use crate::symbols;

/// Applies `--token`, `--start` and `--greedy`, and warns of the rules that nothing reaches.
pub fn apply(selection: &Selection, reading: &mut Reading) -> Result<(), String> {
    let mut defined = Vec::new();
    for option in &selection.token {
        let name =
            define_token(option, reading).map_err(|why| format!("--token {option}: {why}"))?;
        defined.push(name);
    }
    // Of two patterns that tie, the one with the earlier span wins. That should be the earlier option.
    let is_defined =
        |decl: &&mut TokenDecl| decl.name.as_ref().is_some_and(|name| defined.contains(&name.text));
    let decls: Vec<&mut TokenDecl> = reading.grammar.tokens.iter_mut().filter(is_defined).collect();
    let mut spans: Vec<Span> = decls.iter().map(|decl| decl.span).collect();
    spans.sort_unstable();
    decls.into_iter().zip(spans).for_each(|(decl, span)| decl.span = span);
    let rules = &mut reading.grammar.rules;
    if let Some(start) = &selection.start {
        let names = || rules.iter().map(|rule| rule.name.text.as_str());
        let Some(index) = names().position(|name| is_same(name, start)) else {
            return Err(unknown("rule", start, names()));
        };
        rules.iter_mut().enumerate().for_each(|(other, rule)| rule.public = other == index);
    }
    for rule in rules.iter_mut().filter(|_| selection.greedy) {
        rule.attrs.push(Attr { kind: AttrKind::Greedy, span: rule.name.span });
    }
    let warnings = unreached(&reading.grammar);
    reading.diagnostics.extend(warnings);
    Ok(())
}

/// Whether two names differ at most in angle brackets.
fn is_same(one: &str, other: &str) -> bool {
    let bare = |name| {
        Option::unwrap_or(
            str::strip_prefix(name, '<').and_then(|name| name.strip_suffix('>')),
            name,
        )
    };
    bare(one) == bare(other)
}

fn unknown<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> String {
    let hint = nearest(name, known).map(|near| format!("; did you mean `{near}`?"));
    format!("the grammar has no {what} `{name}`{}", hint.unwrap_or_default())
}

/// Gives a pattern to a token or a terminal, or puts a token in the place of a rule. Gives its name.
fn define_token(option: &str, reading: &mut Reading) -> Result<String, String> {
    let equals = option.char_indices().skip(1).find(|&(_, c)| c == '=');
    let (name, pattern) =
        option.split_at(equals.ok_or("write NAME=PATTERN, such as 'num=[0-9]+'")?.0);
    let pattern = Pattern::Regex(pattern[1..].to_owned());
    check_pattern(&pattern)?;
    let grammar = &mut reading.grammar;
    let is_declared = |name: &str, grammar: &Grammar| {
        grammar
            .tokens
            .iter()
            .position(|decl| decl.name.as_ref().is_some_and(|own| is_same(&own.text, name)))
    };
    let (mut found, mut old) = (None, None);
    if let Some(index) = is_declared(name, grammar) {
        found = old.insert(grammar.tokens.remove(index)).name.clone();
    } else if let Some(index) = grammar.rules.iter().position(|rule| is_same(&rule.name.text, name))
    {
        if grammar.rules[index].public {
            return Err(format!("`{name}` is the start rule"));
        }
        found = Some(grammar.rules.remove(index).name);
    }
    let (is_terminal, mut terminals) = (found.is_none(), Vec::new());
    let mut uses = Vec::new();
    symbols::each_mut(grammar, &mut |symbol| match symbol {
        Symbol::Literal(text, span) if is_terminal => {
            let own = Name { text: String::from_utf8_lossy(text).into_owned(), span: *span };
            if is_same(&own.text, name) {
                *symbol = Symbol::Named(found.get_or_insert(own.clone()).clone(), Vec::new());
                uses.push(own.span);
            }
            terminals.push(own.text);
        }
        Symbol::Named(own, _) if is_same(&own.text, name) => uses.push(own.span),
        _ => {}
    });
    let Name { text, span } =
        found.ok_or_else(|| unknown("terminal", name, terminals.iter().map(String::as_str)))?;
    // That a name has no rule is now as it should be.
    reading.diagnostics.retain(|warning| !uses.contains(&warning.span));
    reading.style.undefined.retain(|undefined| *undefined != text);
    let (attrs, mode) = old.map(|decl| (decl.attrs, decl.mode)).unwrap_or_default();
    grammar.tokens.push(TokenDecl { attrs, mode, ..token(Some(&text), pattern, span) });
    Ok(text)
}

/// Fails with the macro's own reason if it would refuse `pattern`.
fn check_pattern(pattern: &Pattern) -> Result<(), String> {
    let tokens = vec![token(Some("token"), pattern.clone(), Span::default())];
    let verdict = ll1_check::check(&Grammar { tokens, ..Grammar::default() }, Vec::new());
    verdict
        .diagnostics
        .into_iter()
        .find(Diagnostic::is_error)
        .map_or(Ok(()), |error| Err(error.message))
}

/// Whether an entry rule leads to each rule.
pub fn reached(grammar: &Grammar) -> Vec<bool> {
    let rules = &grammar.rules;
    let indices: HashMap<&str, usize> =
        rules.iter().map(|rule| rule.name.text.as_str()).zip(0..).collect();
    let uses = rules.iter().map(|rule| {
        let mut used = Vec::new();
        for item in rule.alts.iter().flat_map(|alt| &alt.items) {
            item.walk(&mut |item| {
                if let ItemKind::Symbol(Symbol::Named(name, _), _) = &item.kind {
                    used.extend(indices.get(name.text.as_str()));
                }
            });
        }
        used
    });
    graph::reachable(
        &uses.collect::<Vec<_>>(),
        (0..rules.len()).filter(|&index| rules[index].public),
    )
}

/// The macro warns of these only in a grammar with no conflict. Here an unused rule is often the
/// first sign of a misreading.
fn unreached(grammar: &Grammar) -> Vec<Diagnostic> {
    let start = grammar.rules.iter().find(|rule| rule.public).map_or("", |rule| &rule.name.text);
    let unused = grammar.rules.iter().zip(reached(grammar)).filter(|(_, is_reached)| !is_reached);
    let names: Vec<&Name> = unused.map(|(rule, _)| &rule.name).collect();
    let mut warnings: Vec<Diagnostic> = names
        .iter()
        .take(MOST_WARNINGS)
        .map(|name| Diagnostic::warning(name.span, format!("rule `{}` is never used", name.text)))
        .collect();
    if let Some(first) = warnings.first_mut() {
        first
            .notes
            .push(("help", format!("the start rule is `{start}`; for another, pass --start RULE")));
    }
    if let Some(name) = names.get(MOST_WARNINGS) {
        let message =
            format!("{} more rules from here on are never used", names.len() - MOST_WARNINGS);
        warnings.push(Diagnostic::warning(name.span, message));
    }
    warnings
}
