//! The fix that adds `#[greedy]`. It is offered only where what it refuses is of little account.

use ll1_grammar::analysis::{self, Conflict, ConflictKind, Overruled, Role, Sym};
use ll1_grammar::iter::IteratorExt;
use ll1_grammar::syntax::{Attr, AttrKind, ItemKind};

use super::edit::{Edit, Form, Site};
use crate::report::clash::Clash;
use crate::report::lost::{Input, Inputs};
use crate::report::paths::{Paths, Route};
use crate::report::unmatchable::Finder;

/// The most tokens of one conflict for which a lost input is looked for.
const TOKENS: usize = 4;

/// What would happen if some conflicts were settled by `#[greedy]`.
#[derive(Default)]
pub struct Cost {
    /// An input that would be refused, in backticks.
    pub lost: Option<String>,
    /// Whether that rules the fix out.
    pub is_too_high: bool,
    /// The symbols that were visited to find out.
    pub work: usize,
}

impl Site<'_> {
    /// `#[greedy]` on the item, or failing that on the rule, and what that would cost.
    pub fn greedy(&self, paths: &Paths<'_>, clash: &Clash) -> (Option<Edit>, Cost) {
        let purpose = self.greedy_purpose(clash);
        let mut text = String::new();
        let on_item = self.with_item(|items, index| {
            let item = &mut items[index];
            let chooses = matches!(
                item.kind,
                ItemKind::Optional(_) | ItemKind::Repeat { .. } | ItemKind::Group(_)
            );
            chooses.then(|| {
                item.attrs.push(Attr { kind: AttrKind::Greedy, span: item.span });
                text = item.to_string();
            })
        });
        // The attribute also settles the other conflicts of its item or rule.
        let nonterminals = &self.checked.analysis.nonterminals;
        let is_settled = |other: &&Conflict| {
            let (one, own) = (&nonterminals[other.nonterminal], self.decision());
            let rules = &self.checked.model.rules;
            other.kind == ConflictKind::FirstFollow
                && if on_item.is_some() {
                    one.span == own.span
                } else {
                    rules[one.rule].decl == rules[own.rule].decl
                }
        };
        let settled: Vec<&Conflict> =
            self.checked.decisions.conflicts.iter().filter(is_settled).collect_vec();
        let cost = self.cost(paths, &settled);
        let edit = match on_item {
            Some(rule) => {
                Some(Edit { form: Form::Item(text), ..Edit::rewrite(self.decl(), rule, purpose) })
            }
            None => self.on_rules(&[self.decl()], AttrKind::Greedy, purpose),
        };
        let caveat = match &cost.lost {
            Some(input) => Some(format!("{input} is then refused")),
            None if clash.ambiguous => None,
            None => Some("input that needs the other reading is then refused".to_owned()),
        };
        (edit.filter(|_| !cost.is_too_high).map(|edit| Edit { caveat, ..edit }), cost)
    }

    fn cost(&self, paths: &Paths<'_>, settled: &[&Conflict]) -> Cost {
        let (checked, analysis) = (self.checked, &self.checked.analysis);
        let before = analysis::overruled(&checked.model, analysis, &checked.decisions);
        let mut after = before.clone();
        for conflict in settled {
            let production =
                (conflict.nonterminal, conflict.productions[conflict.productions.len() - 1]);
            let at = after.partition_point(|one| one.production.0 < production.0);
            after.insert(
                at,
                Overruled { production, tokens: conflict.tokens.clone(), by_condition: false },
            );
        }
        let inputs = Inputs::new(&checked.model.tokens, paths);
        let old = analysis::unmatchable(&checked.model.tokens, analysis, &before);
        let mut parts = analysis::unmatchable(&checked.model.tokens, analysis, &after);
        parts.retain(|part| !old.contains(part));
        let losses = Finder { checked, paths, inputs: &inputs, overruled: &after }.losses(parts);
        let is_lost =
            |input: &Input| inputs.is_refused(input, &after) && !inputs.is_refused(input, &before);
        let mut cost = Cost { is_too_high: !losses.is_empty(), ..Cost::default() };
        cost.lost =
            losses.iter().find_map(|loss| loss.input.as_ref()).map(|input| inputs.show(input));
        let lookaheads = settled
            .iter()
            .concat_map(|one| one.tokens.iter().take(TOKENS).map(|token| (one.nonterminal, token)));
        for (id, token) in lookaheads.take(4 * TOKENS) {
            if cost.is_too_high {
                break;
            }
            let Some((route, _)) = paths.route_before(id, &[token].into_iter().collect()) else {
                continue;
            };
            let rest = paths.expose(&paths.after_all(&route.frames), token);
            let Some(input) = rest.and_then(|(rest, _)| inputs.find((&route, id), &rest, &is_lost))
            else {
                continue;
            };
            // Where statements have no separator, languages do let one take the start of the next.
            let after = route.provider.map_or(&[][..], |frame| paths.after(route.frames[frame]));
            cost.is_too_high = !matches!(paths.opener(after, token).map(|index| &after[index..]),
                Some(&[Sym::Nonterminal(next)]) if self.is_next_round(&route, next));
            if cost.is_too_high || cost.lost.is_none() {
                cost.lost = Some(inputs.show(&input));
            }
        }
        Cost { work: inputs.steps() / 2, ..cost }
    }

    /// Whether `next`, which supplies the lookahead on `route`, is the rest of a loop under way.
    fn is_next_round(&self, route: &Route, next: usize) -> bool {
        let nonterminals = &self.checked.analysis.nonterminals;
        let holder = route.provider.map(|frame| &nonterminals[route.frames[frame].owner]);
        matches!(nonterminals[next].role, Role::State(_))
            || holder.is_some_and(|holder| holder.span == nonterminals[next].span)
    }

    fn greedy_purpose(&self, clash: &Clash) -> String {
        let (tokens, next) = (&self.checked.model.tokens, clash.example.next);
        let provider = clash.route.provider.map(|index| clash.route.frames[index]);
        let outer = provider.and_then(|frame| {
            self.checked.analysis.nonterminals[frame.owner].productions[frame.production]
                .symbols
                .first()
        });
        match clash.before[1].first() {
            Some(inner @ Sym::Token(opener)) if outer == Some(inner) => {
                format!(
                    "give `{}` to the nearest `{}`",
                    tokens.symbol(next),
                    tokens.symbol(*opener)
                )
            }
            _ => format!("always take `{}` here", tokens.symbol(next)),
        }
    }
}
