//! Rules that can never finish, and whatever is declared to no effect.

use ll1_grammar::Checked;
use ll1_grammar::analysis::{Role, uses};
use ll1_grammar::diagnostic::{Diagnostic, Span};
use ll1_grammar::graph;
use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::model::Expr;
use ll1_grammar::sorted::Set;
use ll1_grammar::syntax::{Alt, Attr, AttrKind, Grammar, marked};
use ll1_grammar::tokens::{END, MAIN, Switch};
use ll1_grammar::words::listed;

use crate::automaton;

/// An error for each set of rules that need one another without end. Rules that only use them, and
/// rules already reported as left recursive, are passed over.
pub fn endless_rules(checked: &Checked) -> Vec<Diagnostic> {
    let Checked { model, analysis, decisions, .. } = checked;
    let endless = |id: usize| !analysis.sets.productive[id];
    let mut needs = uses(&analysis.nonterminals);
    for (id, used) in needs.iter_mut().enumerate() {
        used.retain(|&other| endless(id) && endless(other));
    }
    let recursive: Set<usize> =
        decisions.conflicts.iter().concat_map(|conflict| &conflict.cycle).copied().collect();
    let mut errors = Vec::new();
    for members in graph::components(&needs).into_iter().filter(|members| endless(members[0])) {
        let is_cause = members
            .iter()
            .concat_map(|&id| &needs[id])
            .all(|other| members.binary_search(other).is_ok());
        let is_checked = analysis.sets.checked[members[0]];
        // A use with `#[level]` leads to a copy, which is reported as the rule that it copies.
        let original = |&id: &usize| {
            let id = analysis.nonterminals[id].copy_of.map_or(id, |copy| copy.0);
            model.rules.get(id).and_then(|rule| rule.copy_of).unwrap_or(id)
        };
        let members: Set<usize> = members.iter().map(original).collect();
        let members: Vec<usize> = members.iter().copied().collect_vec();
        let reported = members.iter().any(|id| recursive.contains(id));
        let first = &analysis.nonterminals[members[0]];
        // A state that nothing leads out of belongs to a rule that is reported in its own right.
        if !is_cause || reported || !is_checked || matches!(first.role, Role::State(_)) {
            continue;
        }
        let rule = &model.rules[first.rule];
        let names =
            members.iter().filter_map(|&id| Some(format!("`{}`", model.rules.get(id)?.name)));
        let (why, help) = if first.productions.is_empty() && rule.states.is_empty() {
            (
                "`#[cfg]` leaves no alternative".to_owned(),
                "add an alternative for the other configurations",
            )
        } else {
            (
                format!("every alternative needs another {}", listed(names, "or")),
                "add an alternative that does not recurse, or make the recursive part optional with `?`",
            )
        };
        errors.push(
            Diagnostic::error(first.span, format!("rule `{}` can never finish: {why}", rule.name))
                .help(help),
        );
    }
    errors
}

/// A warning for each rule, token, mode and attribute that has no effect.
pub fn unused(grammar: &Grammar, checked: &Checked) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    if !allows_unused(grammar.attrs()) {
        unused_rules(grammar, checked, &mut warnings);
        unused_tokens(grammar, checked, &mut warnings);
        unused_attributes(grammar, checked, &mut warnings);
        warnings.push_all(unused_operators(grammar, checked).into_iter().map(|span| {
            Diagnostic::warning(
                span,
                "this operator can never match: every use of its rule has a higher `#[level]`",
            )
            .help("lower the level of a use, or raise that of the operator")
        }));
    }
    warnings
}

/// Whether `attrs` hold `#[allow(unused)]` or the like.
pub fn allows_unused(attrs: &[Attr]) -> bool {
    attrs.iter().any(|attr| match &attr.kind {
        AttrKind::Lint(code) => {
            (code.mentions("allow") || code.mentions("expect"))
                && (code.mentions("unused") || code.mentions("dead_code"))
        }
        _ => false,
    })
}

fn unused_rules(grammar: &Grammar, checked: &Checked, warnings: &mut Vec<Diagnostic>) {
    if let (Some(header), true) = (&grammar.header, checked.analysis.entries.is_empty()) {
        let warning = Diagnostic::warning(
            header.name.span,
            "the grammar has no entry rule, so it cannot be called",
        );
        return warnings
            .push(warning.help("write `pub rule` on the rule that a whole input must match"));
    }
    let live =
        checked.model.rules.iter().enumerate().filter(|&(id, _)| checked.written.sets.live[id]);
    let used: Set<usize> = live.map(|(_, rule)| rule.decl).collect();
    for (_, rule) in grammar
        .rules
        .iter()
        .enumerate()
        .filter(|(decl, rule)| !used.contains(decl) && !allows_unused(&rule.attrs))
    {
        let warning =
            Diagnostic::warning(rule.name.span, format!("rule `{}` is never used", rule.name.text));
        warnings.push(warning.help("use it, remove it, or make it `pub`"));
    }
}

fn unused_tokens(grammar: &Grammar, checked: &Checked, warnings: &mut Vec<Diagnostic>) {
    let tokens = &checked.model.tokens;
    let mut used: Set<usize> =
        tokens.list.iter().concat_map(|token| token.soft.iter().copied()).chain([END]).collect();
    let brackets = tokens.layout.brackets.iter().concat_map(|list| &list.pairs);
    used.extend(brackets.concat_map(|&(opener, closer)| [opener, closer]));
    for rule in &checked.model.rules {
        rule.walk(&mut |alt| {
            used.extend(alt.items.iter().filter_map(|item| {
                if let Expr::Token(token) = item.expr { Some(token) } else { None }
            }));
        });
    }
    let used: Set<Span> = used.into_iter().map(|id| tokens.list[id].span).collect();
    let declared =
        grammar.tokens.iter().filter_map(|decl| Some((decl.name.as_ref()?.span, &decl.attrs)));
    let outside = grammar
        .outside
        .iter()
        .concat_map(|outside| &outside.tokens)
        .map(|decl| (decl.symbol.span(), &decl.attrs));
    for (span, _) in declared
        .chain(outside)
        .filter(|(span, attrs)| !used.contains(span) && !allows_unused(attrs))
    {
        if let Some(token) = tokens.list.iter().skip(1).position(|token| token.span == span) {
            let name =
                tokens.list[token + 1].name.clone().unwrap_or_else(|| tokens.symbol(token + 1));
            let warning = Diagnostic::warning(span, format!("token `{name}` is never used"));
            warnings.push(warning.help(
                "use it, remove it, or write `#[allow(unused)]` on it to keep its text reserved",
            ));
        }
    }
    for fragment in automaton::unused_fragments(tokens) {
        let decl = grammar.fragments.iter().find(|decl| decl.name.span == fragment.name_span);
        if !decl.is_some_and(|decl| allows_unused(&decl.attrs)) {
            let name = &fragment.name;
            let warning =
                Diagnostic::warning(fragment.name_span, format!("fragment `{name}` is never used"));
            warnings.push(warning.help(format!("write `(?&{name})` in a pattern, or remove it")));
        }
    }
    for (mode, name) in tokens.modes.iter().enumerate().filter(|&(mode, _)| mode != MAIN) {
        let entered = tokens
            .list
            .iter()
            .concat_map(|token| &token.matchers)
            .any(|one| one.switch.and_then(Switch::entered) == Some(mode));
        if let Some(decl) = grammar.modes.iter().find(|decl| decl.text == *name && !entered) {
            let warning = Diagnostic::warning(decl.span, format!("mode `{name}` is never entered"));
            warnings
                .push(warning.help(format!("write `#[push({name})]` on the token that opens it")));
        }
    }
}

/// The operators that `#[level]` leaves out of every use of their rule.
pub fn unused_operators(grammar: &Grammar, checked: &Checked) -> Vec<Span> {
    let Checked { model, analysis, .. } = checked;
    let has_copies = model.rules.iter().any(|rule| rule.copy_of.is_some());
    if !has_copies && analysis.sets.copies.iter().all(Vec::is_empty) {
        return Vec::new();
    }
    let reached = graph::reachable(&uses(&analysis.nonterminals), analysis.entries.iter().copied());
    let (mut spans, mut is_used) = (Set::new(), vec![false; grammar.rules.len()]);
    for (nonterminal, _) in
        analysis.nonterminals.iter().zip(reached).filter(|(_, reached)| *reached)
    {
        is_used[model.rules[nonterminal.rule].decl] = true;
        spans.extend(nonterminal.productions.iter().map(|one| one.span));
    }
    let rules = grammar
        .rules
        .iter()
        .zip(is_used)
        .filter(|(rule, is_used)| *is_used && !allows_unused(&rule.attrs));
    let is_operator =
        |alt: &&Alt| marked(&alt.attrs, |kind| matches!(kind, AttrKind::Operator(..))).is_some();
    let operators = rules.concat_map(|(rule, _)| &rule.alts).filter(is_operator);
    operators.map(|alt| alt.span).filter(|span| !spans.contains(span)).collect_vec()
}

fn unused_attributes(grammar: &Grammar, checked: &Checked, warnings: &mut Vec<Diagnostic>) {
    let effective: Set<Span> = checked.decisions.effective.iter().copied().collect();
    // Left factoring keeps one of several equal items, and they are equal only with their attributes.
    let kept: Set<Span> =
        checked.analysis.nonterminals.iter().filter_map(|one| one.greedy).collect();
    let built: Set<usize> = checked.model.rules.iter().map(|rule| rule.decl).collect();
    let recover = marked(grammar.attrs(), |kind| matches!(kind, AttrKind::Recover)).is_some();
    let tree = marked(grammar.attrs(), |kind| matches!(kind, AttrKind::Tree)).is_some();
    for (_, rule) in grammar
        .rules
        .iter()
        .enumerate()
        .filter(|(decl, rule)| built.contains(decl) && !allows_unused(&rule.attrs))
    {
        let mut attrs: Vec<&Attr> = rule.attrs.iter().collect_vec();
        for alt in &rule.alts {
            attrs.push_all(&alt.attrs);
            for item in &alt.items {
                item.walk(&mut |item| {
                    attrs.push_all(&item.attrs);
                    if let ll1_grammar::syntax::ItemKind::Group(alts) = &item.kind {
                        attrs.push_all(alts.iter().concat_map(|alt| &alt.attrs));
                    }
                });
            }
        }
        for Attr { kind, span } in attrs {
            let why = match kind {
                AttrKind::Fallback(_) if !recover => {
                    "`#[fallback]` does nothing: the grammar has no `#[recover]`"
                }
                AttrKind::Inline if !tree => {
                    "`#[inline]` does nothing: the grammar has no `#[tree]`"
                }
                _ if effective.contains(span) => continue,
                AttrKind::Greedy
                    if !kept.contains(span) && !rule.attrs.iter().any(|own| own.span == *span) =>
                {
                    continue;
                }
                AttrKind::When(condition) if effective.contains(&condition.span) => continue,
                // Any other condition can refuse input, so it matters even where nothing overlaps.
                AttrKind::When(condition) if condition.to_string() == "true" => {
                    "`#[when]` resolves nothing: it always holds, and this alternative overlaps no other"
                }
                AttrKind::Greedy => {
                    "`#[greedy]` resolves nothing: there is no FIRST/FOLLOW conflict here"
                }
                AttrKind::Lookahead(_) => {
                    "`#[lookahead]` resolves nothing: one token settles every decision in this rule"
                }
                AttrKind::LeftFactor => {
                    "`#[left_factor]` resolves nothing: no alternatives of this rule begin with the same item"
                }
                AttrKind::LeftRecursive => {
                    "`#[left_recursive]` resolves nothing: this rule is not left recursive"
                }
                _ => continue,
            };
            warnings.push(
                Diagnostic::warning(*span, why)
                    .help("remove it, or write `#[allow(unused)]` on the rule"),
            );
        }
    }
}
