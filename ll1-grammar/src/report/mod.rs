//! Puts what the analysis found into words.

mod usage;

pub use usage::{endless_rules, unused};

use crate::analysis::{Conflict, ConflictKind, decide_ahead};
use crate::diagnostic::Diagnostic;
use crate::model::RuleId;
use crate::syntax::{Grammar, Rule};
use crate::tokens::TokenId;
use crate::{Checked, limits};

/// An error for each conflict of `checked`, which is the outcome for `grammar`.
pub fn conflicts(grammar: &Grammar, checked: &Checked) -> Vec<Diagnostic> {
    explain(grammar, checked).into_iter().map(|explanation| explanation.diagnostic).collect()
}

/// Explains each of `checked.decisions.conflicts`, in the same order.
pub fn explain(_grammar: &Grammar, checked: &Checked) -> Vec<Explanation> {
    let explain = |conflict| Explanation {
        diagnostic: report(checked, conflict),
        example: None,
        lookahead: least_lookahead(checked, conflict),
        fix: None,
    };
    checked.decisions.conflicts.iter().map(explain).collect()
}

/// All that is known about one conflict.
#[derive(Clone, Debug)]
pub struct Explanation {
    /// The report. Each `help` note is a sentence, then any rules to paste on lines of their own.
    pub diagnostic: Diagnostic,
    /// How to get to the clash, unless no finite input does.
    pub example: Option<Example>,
    /// The least `k` for which `#[lookahead(k)]` settles it, if there is one.
    pub lookahead: Option<usize>,
    /// The change that the help offers first.
    pub fix: Option<Fix>,
}

/// A shortest run of tokens that leads to a conflict.
#[derive(Clone, Debug)]
pub struct Example {
    /// The entry rule that it starts from, or an unused rule if none leads to the conflict.
    pub start: RuleId,
    /// The tokens before the clash. `None` stands for a stretch that is too long to show.
    pub before: Vec<Option<TokenId>>,
    /// The lookahead.
    pub next: TokenId,
}

/// A change to a grammar that was tried, and removed a conflict.
#[derive(Clone, Debug)]
pub struct Fix {
    /// Each changed rule, with its index in [`Grammar::rules`].
    pub rules: Vec<(usize, Rule)>,
}

impl Fix {
    /// `grammar` with the change made.
    pub fn apply(&self, grammar: &Grammar) -> Grammar {
        let mut fixed = grammar.clone();
        self.rules.iter().for_each(|(decl, rule)| fixed.rules[*decl] = rule.clone());
        fixed
    }
}

fn least_lookahead(checked: &Checked, conflict: &Conflict) -> Option<usize> {
    let Checked { model, analysis, decisions, .. } = checked;
    let recursive = decisions.conflicts.iter().any(|one| one.kind == ConflictKind::LeftRecursion);
    if recursive || conflict.kind == ConflictKind::EmptyAlternatives {
        return None;
    }
    let rivals = (conflict.nonterminal, &conflict.productions[..]);
    (2..=limits::LOOKAHEAD).find(|&k| {
        decide_ahead(analysis, &model.tokens, rivals, &conflict.tokens, k, &mut 0).is_ok()
    })
}

fn report(checked: &Checked, conflict: &Conflict) -> Diagnostic {
    let nonterminal = &checked.analysis.nonterminals[conflict.nonterminal];
    let (kind, rule) = (conflict.kind.name(), &checked.model.rules[nonterminal.rule].name);
    let tokens: Vec<String> =
        conflict.tokens.iter().map(|token| checked.model.tokens.describe(token)).collect();
    let span = nonterminal.productions[conflict.productions[0]].span;
    Diagnostic::error(
        span,
        format!("LL(1) conflict ({kind}) in rule `{rule}`: on {}", tokens.join(", ")),
    )
}
