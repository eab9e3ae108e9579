//! Reads ANTLR 4 grammars. Parser rules become rules, and lexer rules become tokens.

mod syntax;
mod tokens;

use std::collections::{HashMap, HashSet};

use ll1_check::automaton;
use ll1_grammar::diagnostic::{Diagnostic, Span};
use ll1_grammar::syntax::{Fixity, Grammar};
use ll1_grammar::tokens::Pattern;
use ll1_grammar::{limits, model};

use super::draft::{self, Definition, Kind, Part};
use super::files::Files;
use super::lower;
use super::reading::{MOST_WARNINGS, Reading, Style, white_space};
use crate::args::Notation;
use syntax::{File, is_token};

/// The most files in one grammar.
const MOST_FILES: usize = 64;

/// Reads the first of `files`, and adds to them the grammars that it imports or takes tokens from.
pub fn read(files: &mut Files) -> Reading {
    syntax::parse(&files.text, 0)
        .and_then(|main| build(main, files))
        .unwrap_or_else(|error| Reading::failed(error, Notation::Antlr))
}

fn build(mut main: File, files: &mut Files) -> Result<Reading, Diagnostic> {
    let style = Style { notation: Notation::Antlr, arrow: ":", ..Style::default() };
    let mut reading = Reading { style, ..Reading::default() };
    let lines = |ranges: &[std::ops::Range<usize>]| -> String {
        ranges.iter().map(|bytes| format!("{}\n", &files.text[bytes.clone()])).collect()
    };
    let kind = if main.is_parser { "parser " } else { "" };
    let header = format!("{kind}grammar {};\n{}", main.name, lines(&main.prequels));
    reading.style.kept_text = [header, lines(&main.lexer_text)];
    let is_complete = import(&mut main, files)?;
    if main.parser_rules.is_empty() {
        let error = Diagnostic::error(Span::default(), "this grammar has no parser rule");
        return Err(error.help("name the parser grammar, and its `tokenVocab` brings in the lexer"));
    }
    reading.diagnostics.append(&mut main.warnings);
    if main.ignores_case {
        let header = "#[ignore_case] grammar g;".parse().expect("these are Rust tokens");
        reading.grammar.header = ll1_grammar::syntax::read(header, &mut |_| true).grammar.header;
    }
    tokens::add(&main.lexer_rules, main.ignores_case, &mut reading);
    drop_unusable_tokens(&mut reading);
    if main.lexer_rules.is_empty() {
        reading.grammar.tokens.push(white_space());
    }

    let mut definitions = std::mem::take(&mut main.parser_rules);
    let entries = entries(&mut definitions);
    reading.style.operators = operators(&definitions, &main.right_associative);
    lower::drop_final_ends(&mut definitions, &entries, &mut reading);
    let names = lower::undefined(&mut definitions, &reading);
    let lexer_rules = main.lexer_rules.iter().map(|rule| &rule.definition.name);
    let known: HashSet<&String> = lexer_rules.chain(&main.declared).collect();
    let is_missing = |name: &String| !known.contains(name) && (is_complete || !is_token(name));
    for (name, span) in names.iter().filter(|(name, _)| is_missing(name)).take(MOST_WARNINGS) {
        let message = format!("`{name}` has no rule, and is read as a terminal");
        reading.diagnostics.push(Diagnostic::warning(*span, message));
    }
    lower::declare_undefined(names, str::to_owned, &mut definitions, &mut reading);
    expand_complements(&mut definitions, &reading.grammar)?;
    lower::add_rules(definitions, &entries, &mut reading);
    Ok(reading)
}

/// Merges into `main` the grammars that it draws on, and says whether all were found. A rule that is
/// already there wins, as in ANTLR.
fn import(main: &mut File, files: &mut Files) -> Result<bool, Diagnostic> {
    let mut seen = HashSet::from([main.name.clone()]);
    let (mut next, mut is_complete) = (0, true);
    while let Some((name, span)) = main.imports.get(next).cloned() {
        next += 1;
        if !seen.insert(name.clone()) {
            continue;
        }
        if seen.len() > MOST_FILES {
            let message = format!("the grammar passes the limit of {MOST_FILES} files");
            return Err(Diagnostic::error(span, message));
        }
        let mut other = match files.add_sibling(&format!("{name}.g4")) {
            Ok(bytes) => syntax::parse(&files.text[bytes.clone()], bytes.start)?,
            Err(why) => {
                let message =
                    format!("{name}.g4 is left out, so what it defines is read as terminals");
                main.warnings.push(Diagnostic::warning(span, message).note("note", why));
                is_complete = false;
                continue;
            }
        };
        let lexer_rules = main.lexer_rules.iter().map(|rule| &rule.definition);
        let own: HashSet<String> =
            lexer_rules.chain(&main.parser_rules).map(|one| one.name.clone()).collect();
        other.parser_rules.retain(|rule| !own.contains(&rule.name));
        other.lexer_rules.retain(|rule| !own.contains(&rule.definition.name));
        main.parser_rules.append(&mut other.parser_rules);
        main.lexer_rules.append(&mut other.lexer_rules);
        main.imports.append(&mut other.imports);
        main.declared.append(&mut other.declared);
        main.warnings.append(&mut other.warnings);
        main.right_associative.extend(other.right_associative);
        main.ignores_case |= other.ignores_case;
    }
    Ok(is_complete)
}

/// Leaves out, with a warning, each token that the macro would refuse, so that the rules can still
/// be judged. If the lexer as a whole is refused, every pattern goes.
fn drop_unusable_tokens(reading: &mut Reading) {
    const ROUNDS: usize = 4;
    let grammar = &mut reading.grammar;
    for round in 1..=ROUNDS {
        let mut errors = Vec::new();
        let tokens = model::resolve(grammar, &mut errors).tokens;
        if tokens.list.len() <= limits::TOKENS {
            errors.extend(automaton::build(&tokens).1);
        }
        errors.retain(Diagnostic::is_error);
        let Some(first) = errors.first() else { return };
        let by_span: HashMap<Span, &Diagnostic> =
            errors.iter().map(|one| (one.span, one)).collect();
        let before = grammar.tokens.len();
        grammar.tokens.retain(|decl| {
            let mut spans = decl.attrs.iter().map(|attr| attr.span).chain([decl.span]);
            let Some(error) = spans.find_map(|span| by_span.get(&span)) else { return true };
            let warning = Diagnostic::warning(decl.span, "this lexer rule is left out");
            reading.diagnostics.push(warning.note("note", &error.message));
            false
        });
        if grammar.tokens.len() == before || round == ROUNDS {
            let warning = Diagnostic::warning(first.span, "all the lexer rules are left out");
            reading.diagnostics.push(warning.note("note", &first.message));
            (grammar.tokens, grammar.modes, grammar.may_end) =
                (vec![white_space()], Vec::new(), Vec::new());
            return;
        }
    }
}

/// The rules that end in `EOF` and that no rule uses, or else the first rule.
fn entries(definitions: &mut [Definition]) -> Vec<String> {
    let mut used = HashSet::new();
    draft::walk(definitions, |part| {
        if let Kind::Name(name) = &part.kind {
            used.insert(name.clone());
        }
    });
    let ends = |one: &Definition| {
        one.alts
            .iter()
            .filter_map(|alt| alt.parts.last())
            .any(|part| matches!(part.kind, Kind::End))
    };
    let roots = definitions.iter().enumerate().filter(|(_, one)| !used.contains(&one.name));
    let roots: Vec<_> = roots.filter(|&(index, one)| index == 0 || ends(one)).collect();
    if roots.is_empty() {
        return vec![definitions[0].name.clone()];
    }
    roots.into_iter().map(|(_, one)| one.name.clone()).collect()
}

/// In a rule that begins with itself, an earlier alternative binds tighter.
fn operators(definitions: &[Definition], right: &HashSet<Span>) -> HashMap<Span, (Fixity, u32)> {
    let mut operators = HashMap::new();
    for Definition { name, alts, .. } in definitions {
        let found = alts.iter().rev().zip(1..).filter_map(|(alt, level)| {
            let [first, .., last] = &alt.parts[..] else { return None };
            let fixity = match (first.is_name(name), last.is_name(name)) {
                (true, true) if right.contains(&alt.span) => Fixity::Right,
                (true, true) => Fixity::Left,
                (true, false) => Fixity::Postfix,
                (false, true) => Fixity::Prefix,
                (false, false) => return None,
            };
            Some((alt.span, (fixity, level)))
        });
        let found: Vec<_> = found.collect();
        let has = |unlike| found.iter().any(|(_, (fixity, _))| *fixity != unlike);
        if has(Fixity::Prefix) && has(Fixity::Postfix) {
            operators.extend(found);
        }
    }
    operators
}

/// Writes out `.` and `~x` in parser rules as a choice of all the other tokens.
fn expand_complements(definitions: &mut [Definition], grammar: &Grammar) -> Result<(), Diagnostic> {
    // Each token, under its name and its text.
    let mut all: Vec<(Option<String>, Option<String>)> = Vec::new();
    let mut seen = HashSet::new();
    for decl in &grammar.tokens {
        let text = match &decl.pattern {
            Some(Pattern::Literal(text)) => Some(String::from_utf8_lossy(text).into_owned()),
            _ => None,
        };
        let name = decl.name.as_ref().filter(|name| seen.insert(&name.text));
        all.extend(name.map(|name| (Some(name.text.clone()), text)));
    }
    let mut texts: HashSet<String> = all.iter().filter_map(|(_, text)| text.clone()).collect();
    draft::walk(definitions, |part| match &part.kind {
        Kind::Literal(text) if texts.insert(text.clone()) => all.push((None, Some(text.clone()))),
        _ => {}
    });
    let (mut first_error, mut room) = (None, limits::ITEMS);
    draft::walk(definitions, |part| {
        let error = match &mut part.kind {
            Kind::Class(_) => {
                Diagnostic::error(part.span, "a set of characters belongs in a lexer rule")
            }
            Kind::Not(_) if room < all.len() => draft::too_many_items(part.span),
            Kind::Not(excluded) => {
                room -= all.len();
                let (mut names, mut texts) = (HashSet::new(), HashSet::new());
                for part in excluded {
                    part.walk(&mut |part| match &part.kind {
                        Kind::Name(name) => drop(names.insert(Some(name.clone()))),
                        Kind::Literal(text) => drop(texts.insert(Some(text.clone()))),
                        _ => {}
                    });
                }
                let others = all
                    .iter()
                    .filter(|(name, text)| !names.contains(name) && !texts.contains(text));
                let kinds = others
                    .cloned()
                    .filter_map(|(name, text)| name.map(Kind::Name).or(text.map(Kind::Literal)));
                let kinds: Vec<Kind> = kinds.collect();
                if !kinds.is_empty() {
                    return *part = Part::one_of(kinds, part.span);
                }
                Diagnostic::error(part.span, "this matches no token")
            }
            _ => return,
        };
        first_error.get_or_insert(error);
    });
    first_error.map_or(Ok(()), Err)
}
