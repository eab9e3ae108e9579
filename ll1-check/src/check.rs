//! Runs every stage on a grammar, and gathers what they find.

use std::collections::HashSet;

use ll1_grammar::diagnostic::Diagnostic;
use ll1_grammar::iter::VecExt;
use ll1_grammar::sorted::sort_by_key;
use ll1_grammar::syntax::Grammar;
use ll1_grammar::views::views;
use ll1_grammar::{Verdict, analyse};

use crate::{automaton, report};

/// Checks `grammar`, whose reader reported `diagnostics`.
pub fn check(grammar: &Grammar, mut diagnostics: Vec<Diagnostic>) -> Verdict {
    let checked = analyse(grammar, &mut diagnostics);
    let (automaton, lexical) = automaton::build(&checked.model.tokens);
    diagnostics.push_all(lexical);
    diagnostics.push_all(views(grammar).errors);
    diagnostics.push_all(report::endless_rules(&checked));
    diagnostics.push_all(report::conflicts(grammar, &checked));
    // After an error, what seems unused may only be hidden by it.
    if !diagnostics.iter().any(Diagnostic::is_error) {
        // Other grammars may use more of shared rules, and a template can be used without a function.
        let in_place = &checked.model.expanded_in_place;
        let is_used = |span| in_place.iter().any(|&decl| grammar.rules[decl].name.span == span);
        let unused = report::unused(grammar, &checked).into_iter();
        diagnostics
            .push_all(unused.filter(|one| !grammar.is_included(one.span) && !is_used(one.span)));
        diagnostics.push_all(report::unproved(&checked));
        diagnostics.push_all(report::lost_names(grammar, &checked));
        diagnostics.push_all(report::unmatchable(grammar, &checked));
        diagnostics.push_all(report::uncut_tokens(grammar, &checked, &automaton));
    }
    // Each use of a template finds the template's mistakes again.
    let mut seen = HashSet::new();
    diagnostics.retain(|diagnostic| seen.insert((diagnostic.span, diagnostic.message.clone())));
    sort_by_key(&mut diagnostics, |diagnostic| diagnostic.span.first);
    Verdict { checked, automaton, diagnostics }
}
