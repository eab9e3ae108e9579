//! Puts the macro's reports into the terms of a file that is not Rust, and so has no attributes.

use std::mem::discriminant;

use ll1_check::report::{self, Explanation, Fix};
use ll1_grammar::Checked;
use ll1_grammar::analysis::{Conflict, ConflictKind};
use ll1_grammar::diagnostic::Diagnostic;
use ll1_grammar::syntax::{Attr, AttrKind, Grammar, ItemKind, Rule};

use crate::print::text::Printer;
use crate::source::{Notation, Source, Style};

/// The explanation of each conflict, in the notation of `source`.
pub fn explain(source: &Source, checked: &Checked) -> Vec<Explanation> {
    let Some(style) = &source.style else { return report::explain(&source.grammar, checked) };
    let printer = Printer::new(&source.grammar, style);
    let mut explanations = report::explain_with(&source.grammar, checked, &|alt| printer.alt(alt));
    for (conflict, explanation) in checked.decisions.conflicts.iter().zip(&mut explanations) {
        let help = advice(conflict, explanation, (&source.grammar, style), &printer);
        let notes = &mut explanation.diagnostic.notes;
        notes.retain(|(label, text)| *label != "help" && !is_macro_advice(text));
        notes.extend(help.into_iter().map(|text| ("help", text)));
    }
    explanations
}

/// What settles the conflicts of a grammar that is deterministic and yet not LL(1), with its verb.
pub fn resolver(source: &Source) -> &'static str {
    if source.style.is_some() { "--greedy settles" } else { "its attributes settle" }
}

/// `diagnostics` without what only a `grammar!` call could act on. The reader's `own` stay as they are.
pub fn without_macro_terms(
    mut diagnostics: Vec<Diagnostic>,
    own: &[Diagnostic],
) -> Vec<Diagnostic> {
    diagnostics.retain_mut(|one| {
        let is_unused =
            one.message.contains("is never") || one.message.contains("resolves nothing");
        if own.contains(one) {
            return true;
        }
        one.message =
            one.message.replace("`#[greedy]`", "--greedy").replace("#[greedy]", "--greedy");
        one.notes.retain(|(_, text)| !is_macro_advice(text));
        one.is_error() || !is_unused
    });
    diagnostics
}

fn is_macro_advice(text: &str) -> bool {
    ["#[", "`pub", "with `?`", "`rule "].iter().any(|term| text.contains(term))
}

fn advice(
    conflict: &Conflict,
    explanation: &Explanation,
    (grammar, style): (&Grammar, &Style),
    printer: &Printer<'_>,
) -> Vec<String> {
    let added =
        explanation.fix.as_ref().map(|fix| added_attributes(fix, grammar)).unwrap_or_default();
    let has = |is: fn(&AttrKind) -> bool| added.iter().any(|kind| is(kind));
    let mut help = Vec::new();
    if conflict.kind == ConflictKind::LeftRecursion {
        help.push("`ll1 rewrite` eliminates left recursion".to_owned());
        if !style.operators.is_empty() {
            help.push(
                "`ll1 rewrite --to-macro` does so too, and keeps the precedence of the operators"
                    .to_owned(),
            );
        } else if has(|kind| matches!(kind, AttrKind::Operator(..))) {
            help.push("the operators are ambiguous as well; give each level of precedence a rule of its own".to_owned());
        }
        return help;
    }
    match &explanation.fix {
        Some(_) if has(|kind| matches!(kind, AttrKind::LeftFactor)) => {
            help.push("`ll1 rewrite` factors out common prefixes".to_owned());
        }
        Some(fix)
            if added.is_empty() && fix.rules.iter().all(|(_, rule)| can_write(rule, style)) =>
        {
            let rules: Vec<Rule> = fix.rules.iter().map(|(_, rule)| rule.clone()).collect();
            help.push(format!("write\n{}", printer.rules(&rules).trim_end()));
        }
        _ if has(|kind| matches!(kind, AttrKind::Greedy)) => {
            help.push("to prefer the non-empty production, pass --greedy".to_owned());
        }
        _ => {
            let is_ambiguous =
                explanation.diagnostic.notes.iter().any(|(_, text)| text.contains("is ambiguous"));
            help.extend(is_ambiguous.then(|| {
                "the same input has both readings, so the grammar is ambiguous".to_owned()
            }));
            help.push(
                match conflict.kind {
                    ConflictKind::EmptyAlternatives => "leave only one way to match nothing",
                    _ if is_ambiguous => "change the rules so that only one reading is left",
                    _ => "`ll1 rewrite` looks for an equivalent grammar without this conflict",
                }
                .to_owned(),
            );
        }
    }
    let decides =
        |k| format!("or, `ll1 rewrite --to-macro` gives a parser, which can decide on {k} tokens");
    help.extend(explanation.lookahead.map(decides));
    help
}

/// The attributes that `fix` writes.
fn added_attributes<'a>(fix: &'a Fix, grammar: &Grammar) -> Vec<&'a AttrKind> {
    let mut added: Vec<&Attr> = Vec::new();
    for (index, rule) in &fix.rules {
        let is_new = |new: &&Attr| {
            grammar.rules[*index]
                .attrs
                .iter()
                .all(|old| discriminant(&old.kind) != discriminant(&new.kind))
        };
        added.extend(rule.attrs.iter().filter(is_new));
        for alt in &rule.alts {
            added.extend(&alt.attrs);
            alt.items.iter().for_each(|item| item.walk(&mut |item| added.extend(&item.attrs)));
        }
    }
    added.into_iter().map(|attr| &attr.kind).collect()
}

/// Whether the notation has all that `rule` is made of.
fn can_write(rule: &Rule, style: &Style) -> bool {
    let has_groups = matches!(style.notation, Notation::Ebnf | Notation::Antlr);
    let mut can = true;
    for item in rule.alts.iter().flat_map(|alt| &alt.items) {
        item.walk(&mut |item| {
            can &= match item.kind {
                ItemKind::Symbol(..) => true,
                ItemKind::Group(_)
                | ItemKind::Optional(_)
                | ItemKind::Repeat { separator: None, .. } => has_groups,
                _ => false,
            };
        });
    }
    can
}
