//! Puts what the analysis found into words.

mod advice;
mod clash;
mod fix;
mod lexing;
mod lost;
mod paths;
mod soft;
mod source;
mod unmatchable;
mod usage;
mod wording;

pub use lexing::uncut_tokens;
pub use soft::{lost_names, unproved};
pub use unmatchable::unmatchable;
pub use usage::{endless_rules, unused};

use ll1_grammar::diagnostic::Diagnostic;
use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::model::RuleId;
use ll1_grammar::syntax::{Alt, Grammar, Rule};
use ll1_grammar::tokens::TokenId;
use ll1_grammar::{Checked, limits};

use self::clash::Clash;
use self::fix::Search;
use self::paths::Paths;
use self::source::Source;
use self::wording::Wording;

/// An error for each conflict of `checked`, which is the outcome for `grammar`.
pub fn conflicts(grammar: &Grammar, checked: &Checked) -> Vec<Diagnostic> {
    let rest = checked.decisions.conflicts.get(limits::REPORTS).map(|next| {
        let more = checked.decisions.conflicts.len() - limits::REPORTS;
        let message = format!(
            "{more} more conflicts from here on pass the limit of {} reports",
            limits::REPORTS
        );
        Diagnostic::error(checked.analysis.nonterminals[next.nonterminal].span, message)
            .help("settle the earlier ones first")
    });
    explain(grammar, checked)
        .into_iter()
        .map(|explanation| explanation.diagnostic)
        .chain(rest)
        .collect_vec()
}

/// Explains each of `checked.decisions.conflicts`, in the same order, up to [`limits::REPORTS`].
///
/// The work is bounded. In a large grammar with very many conflicts the later ones get no fix, and
/// at last no example; their reports say so.
pub fn explain(grammar: &Grammar, checked: &Checked) -> Vec<Explanation> {
    explain_with(grammar, checked, &Alt::to_string)
}

/// The same, with the alternatives that it quotes written by `print`.
pub fn explain_with(
    grammar: &Grammar,
    checked: &Checked,
    print: &dyn Fn(&Alt) -> String,
) -> Vec<Explanation> {
    if checked.decisions.conflicts.is_empty() {
        return Vec::new();
    }
    let (source, paths) = (Source::new(grammar, print), Paths::new(&checked.analysis));
    let mut search = Search::new(grammar, checked);
    let conflicts = checked.decisions.conflicts.iter().take(limits::REPORTS).enumerate();
    let explain = |(index, conflict)| {
        let clash = Clash::find(&paths, conflict);
        let wording = Wording { checked, source: &source, paths: &paths, conflict };
        let ahead = search.lookahead(checked, conflict, clash.as_ref());
        let outcome = search.fix(index, &paths, clash.as_ref(), &ahead);
        let mut diagnostic = wording.diagnostic(clash.as_ref());
        diagnostic.notes.push_all(wording.advice(clash.as_ref(), &ahead, &outcome));
        Explanation {
            diagnostic,
            example: clash.map(|clash| clash.example),
            lookahead: ahead.and_then(Result::ok),
            fix: outcome.into_fix(),
        }
    };
    conflicts.map(explain).collect_vec()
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
#[derive(Clone, Debug, Default)]
pub struct Fix {
    /// Each changed rule, with its index in [`Grammar::rules`].
    pub rules: Vec<(usize, Rule)>,
    /// Whether it brings no other conflict to light. Only a fix for left recursion may do that.
    pub complete: bool,
    /// What else the user should know, such as an input that it refuses.
    pub caveats: Vec<String>,
}

impl Fix {
    /// `grammar` with the change made.
    pub fn apply(&self, grammar: &Grammar) -> Grammar {
        let mut fixed = grammar.clone();
        for (decl, rule) in &self.rules {
            fixed.rules[*decl] = rule.clone();
        }
        fixed
    }
}
