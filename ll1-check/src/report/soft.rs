//! Warns where `#[lookahead]` cannot tell a soft keyword from a name as the rules say.

use ll1_grammar::analysis::{self, UseSite};
use ll1_grammar::diagnostic::Diagnostic;
use ll1_grammar::iter::IteratorExt;
use ll1_grammar::syntax::Grammar;
use ll1_grammar::tokens::END;
use ll1_grammar::{Checked, limits};

use super::usage::allows_unused;

/// A warning for each `#[lookahead]` under which the two readings of soft keywords were too many to
/// work out.
pub fn unproved(checked: &Checked) -> impl Iterator<Item = Diagnostic> {
    checked.decisions.unproved.iter().map(|&span| {
        let message = format!(
            "telling soft keywords from names here passes the limit of {} steps, so they are keywords wherever they can be",
            limits::LOOKAHEAD_STEPS
        );
        Diagnostic::warning(span, message).help("look fewer tokens ahead, or move the decision to a smaller rule")
    })
}

/// A warning for each decision that takes a soft keyword as the keyword where only the name fits.
pub fn lost_names(grammar: &Grammar, checked: &Checked) -> Vec<Diagnostic> {
    let Checked { model, analysis, decisions, .. } = checked;
    let mut warnings = Vec::new();
    for (tie, site) in analysis::lost_names(&model.tokens, analysis, decisions) {
        let rule = &model.rules[analysis.nonterminals[tie.nonterminal].rule];
        if allows_unused(grammar.attrs()) || allows_unused(&grammar.rules[rule.decl].attrs) {
            continue;
        }
        let span = match site {
            UseSite::At(at) => {
                analysis.nonterminals[at.owner].productions[at.production].spans[at.index]
            }
            UseSite::Entry(rule) => analysis.nonterminals[rule].span,
        };
        let keyword = model.tokens.symbol(tie.tokens[tie.keyword]);
        let shown = tie.tokens.iter().filter(|&&token| token != END);
        let input = shown.map(|&token| model.tokens.symbol(token)).collect_vec().join(" ");
        let message = format!(
            "`{input}` is refused here: rule `{}` takes `{keyword}` as the keyword, though only the name fits",
            rule.name
        );
        warnings.push(
            Diagnostic::warning(span, message)
                .note("note", "the keyword fits at another use, and `#[lookahead]` cannot tell uses apart")
                .help("give this use a copy of the rule, or let the rule that makes the choice hold what follows it"),
        );
    }
    warnings
}
