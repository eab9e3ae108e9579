//! The whole analysis, from syntax to a verdict.

use std::collections::HashSet;

use crate::analysis::{Analysis, Decisions, lower, predict};
use crate::diagnostic::{Diagnostic, Span};
use crate::lexer::{self, Automaton};
use crate::model::{Model, RuleId, resolve};
use crate::syntax::Grammar;
use crate::{limits, report, rewrite};

/// A grammar's rules after every stage, usable even if it has errors.
#[derive(Clone, Debug)]
pub struct Checked {
    /// The grammar, rewritten where it asks to be.
    pub model: Model,
    /// The productions and sets of the grammar as it was written.
    pub written: Analysis,
    /// The productions and sets of [`model`](Self::model).
    pub analysis: Analysis,
    /// How each decision is taken, and the conflicts.
    pub decisions: Decisions,
}

/// Everything that the macro and the command need to know about a grammar.
#[derive(Debug)]
pub struct Verdict {
    /// The rules and their analysis.
    pub checked: Checked,
    /// The lexer.
    pub automaton: Automaton,
    /// Every error and warning, in the order of the source.
    pub diagnostics: Vec<Diagnostic>,
}

impl Verdict {
    /// Whether the grammar is refused.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Checks `grammar`, whose reader reported `diagnostics`.
pub fn check(grammar: &Grammar, mut diagnostics: Vec<Diagnostic>) -> Verdict {
    let checked = analyse(grammar, &mut diagnostics);
    let (automaton, lexical) = lexer::build(&checked.model.tokens);
    diagnostics.extend(lexical);
    diagnostics.extend(report::endless_rules(&checked));
    diagnostics.extend(report::conflicts(grammar, &checked));
    // After an error, what seems unused may only be hidden by it.
    if !diagnostics.iter().any(Diagnostic::is_error) {
        diagnostics.extend(report::unused(grammar, &checked));
    }
    // Each use of a template finds the template's mistakes again.
    let mut seen = HashSet::new();
    diagnostics.retain(|diagnostic| seen.insert((diagnostic.span, diagnostic.message.clone())));
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.first);
    Verdict { checked, automaton, diagnostics }
}

/// Resolves, rewrites and analyses the rules, adding to `errors` all but the conflicts.
pub fn analyse(grammar: &Grammar, errors: &mut Vec<Diagnostic>) -> Checked {
    let mut model = resolve(grammar, errors);
    if let Some(token) = model.tokens.list.get(limits::TOKENS + 1) {
        errors.push(too_large(token.span, limits::TOKENS, "tokens"));
        empty(&mut model);
    }
    let entries: Vec<RuleId> =
        (0..model.rules.len()).filter(|&id| model.rules[id].public).collect();
    let all: Vec<RuleId> = (0..model.rules.len()).collect();
    let written = Analysis::new(lower(&mut model), entries.clone(), &all);
    let mut effective = Vec::new();
    let analysis = if rewrite::is_wanted(&model) {
        rewrite::rewrite(&mut model, &written, &mut effective, errors);
        let unused: Vec<RuleId> = all.into_iter().filter(|&id| !written.sets.live[id]).collect();
        Analysis::new(lower(&mut model), entries, &unused)
    } else {
        written.clone()
    };
    let mut decisions = predict(&model, &analysis);
    decisions.effective.extend(effective);
    decisions.conflicts.retain(|conflict| {
        let rule = &model.rules[analysis.nonterminals[conflict.nonterminal].rule];
        grammar.rules[rule.decl].broken.is_none()
    });
    Checked { model, written, analysis, decisions }
}

fn too_large(span: Span, limit: usize, what: &str) -> Diagnostic {
    Diagnostic::error(span, format!("the grammar passes the limit of {limit} {what}"))
        .help("split it into several grammars")
}

/// Leaves only the rules' signatures, so that later stages have nothing to be slow on.
fn empty(model: &mut Model) {
    use crate::model::{Alt, Binding, Expr, Item};
    model.tokens.list.truncate(1);
    for (id, rule) in model.rules.iter_mut().enumerate() {
        let item = Item {
            expr: Expr::Missing(crate::tokens::END),
            binding: Binding::None,
            span: rule.span,
        };
        rule.start.alts = vec![Alt {
            items: vec![item],
            value: Some(0),
            span: rule.span,
            rule: id,
            ..Alt::default()
        }];
    }
}
