//! Words what is wrong with a set of tokens.

use ll1_grammar::diagnostic::{Diagnostic, Severity};
use ll1_grammar::iter::IteratorExt;
use ll1_grammar::lexer::{Automaton, Rule, RuleId};
use ll1_grammar::sorted::Set;
use ll1_grammar::tokens::{MAIN, Matcher, Pattern, Tokens};
use ll1_grammar::words::listed;

use super::{Draft, MAX_LITERAL_BYTES, MAX_STATES};

/// An error for each rule, apart from the `exempt` ones, that wins in no state.
pub(super) fn hidden_rules(
    tokens: &Tokens,
    rules: &[Rule],
    drafts: &[Draft],
    exempt: &Set<RuleId>,
    lazy: &Set<RuleId>,
) -> Vec<Diagnostic> {
    let mut winners = vec![Set::new(); rules.len()];
    for draft in drafts {
        for &rule in &draft.accepts {
            winners[rule].insert(draft.accepts[0]);
        }
    }
    (0..rules.len())
        .filter(|id| !exempt.contains(id) && !winners[*id].contains(id))
        .map(|id| {
            let mut fault = never_wins(tokens, rules, id, &winners[id]);
            // A lazy pattern once ended at its shortest match, so this grammar may have compiled.
            if winners[id].iter().any(|winner| lazy.contains(winner)) {
                fault.severity = Severity::Warning;
            }
            fault
        })
        .collect_vec()
}

pub(super) fn never_wins(
    tokens: &Tokens,
    rules: &[Rule],
    loser: RuleId,
    winners: &Set<RuleId>,
) -> Diagnostic {
    let name = |rule: RuleId| match &tokens.list[rules[rule].token] {
        token if token.name.is_none() && token.literal.is_none() => "a `skip` pattern".to_owned(),
        _ => format!("token `{}`", tokens.symbol(rules[rule].token)),
    };
    let is_literal =
        |rule: RuleId| matches!(rules[rule].source(tokens).pattern, Pattern::Literal(_));
    let span = rules[loser].source(tokens).span;
    let Some(&winner) = winners.last() else {
        return Diagnostic::error(span, format!("{} matches no text at all", name(loser)))
            .help("look for a character class that leaves out every character");
    };
    let mut names: Vec<String> = winners.iter().take(3).map(|&rule| name(rule)).collect_vec();
    if winners.len() > 3 {
        names.push("another token".to_owned());
    }
    let help = if is_literal(loser) {
        "keep one of the two, and use it in both places"
    } else if is_literal(winner) {
        "a literal beats a pattern of the same length: remove the pattern, or make it a rule"
    } else {
        "of two patterns that match the same text the earlier wins: declare this one first, or remove it"
    };
    let (loser, names) = (name(loser), listed(names, "or"));
    Diagnostic::error(span, format!("{loser} can never win: all that it matches goes to {names}"))
        .related(rules[winner].source(tokens).span, format!("{} hides {loser}", name(winner)))
        .help(help)
}

pub(super) fn too_many_states(matcher: &Matcher) -> Diagnostic {
    let message =
        format!("this pattern takes the lexer past its limit of {MAX_STATES} automaton states");
    Diagnostic::error(matcher.span, message).help(
        "counted repetitions multiply states, above all after a loop over the same characters: \
         match with `*` or `+`, and check the length in a block",
    )
}

pub(super) fn too_many_literals(matcher: &Matcher) -> Diagnostic {
    let message =
        format!("the literals take the lexer past its limit of {MAX_LITERAL_BYTES} bytes");
    Diagnostic::error(matcher.span, message)
        .help("match long or numerous texts with a pattern, and tell them apart in a block")
}

/// A warning if a skip takes the line break of `#[indent]` together with the spaces beside it.
pub(super) fn skipped_line_break(tokens: &Tokens, automaton: &Automaton) -> Option<Diagnostic> {
    let line_break = tokens.layout.line_break?;
    let first = |text: &str| automaton.longest(text.as_bytes(), automaton.starts[MAIN]);
    first("\n").filter(|cut| cut.token == line_break)?;
    ["\n ", "\n\t", " \n", "\t\n", "\n\n"].into_iter().find_map(|text| {
        let skip = first(text).filter(|cut| cut.rule.skip && cut.length == text.len())?.token;
        let name = tokens.symbol(line_break);
        let message = format!("this skips all of {text:?}, so `{name}` does not end that line");
        let warning = Diagnostic::warning(tokens.list[skip].span, message);
        Some(warning.help(r#"leave line breaks out of it, as in `skip r"[ \t]+";`"#))
    })
}
