//! Finds the alternatives that differ only in their first keyword, and so can share one arm.
//!
//! A list of a thousand keywords then costs the compiler one arm instead of a thousand.

use ll1_grammar::analysis::{Case, Pick};
use ll1_grammar::model::{Alt, Binding, Choice, Expr};
use ll1_grammar::plan::{AltId, alts};
use ll1_grammar::sorted::Map;

use super::writer::Writer;

/// The fewest alternatives that share an arm. Fewer are easier to read one by one.
const MIN_SHARED: usize = 16;

/// What the code of an alternative depends on, apart from its first token.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Shape {
    /// The other items, each as whether it is a call and the id of its rule or token.
    rest: Vec<(bool, usize)>,
    value: Option<usize>,
    nests: bool,
}

impl Writer<'_> {
    /// For each alternative that shares an arm, the first of those that share it.
    pub(super) fn shared_arms(&self, choice: &Choice) -> Map<usize, usize> {
        let (cases, mut leaders) = (&self.cx.predictions[choice.id].cases, Map::default());
        if choice.alts.len() < MIN_SHARED || self.type_only || self.cx.contextual {
            return leaders;
        }
        let mut cases_of: Vec<Vec<&Case>> = vec![Vec::new(); choice.alts.len()];
        for case in cases {
            match case.pick {
                Pick::Take(production) if case.guards.is_empty() => cases_of[production].push(case),
                _ => return leaders,
            }
        }
        let mut groups: Map<Shape, Vec<usize>> = Map::default();
        for (id, alt) in alts(choice) {
            if let ([case], Some(shape)) = (&cases_of[id.1][..], self.shape(id, alt)) {
                if !case.unless_follows && case.tokens.iter().count() == 1 {
                    groups.get_or_default(shape).push(id.1);
                }
            }
        }
        for group in groups.values().filter(|group| group.len() >= MIN_SHARED) {
            leaders.extend(group.iter().map(|&member| (member, group[0])));
        }
        leaders
    }

    /// The shape of `alt`, if it is a keyword and then only plain tokens and calls.
    fn shape(&self, id: AltId, alt: &Alt) -> Option<Shape> {
        let Alt { guard: None, error: None, operator: None, from: None, then: None, .. } = alt
        else {
            return None;
        };
        let mut symbols = alt.items.iter().map(|item| match (&item.expr, &item.binding) {
            (Expr::Token(token), Binding::None) => Some((false, *token)),
            (Expr::Call(rule, None), Binding::None) => Some((true, *rule)),
            _ => None,
        });
        let (false, first) = symbols.next()?? else { return None };
        let (cx, plan) = (self.cx, &self.cx.plan);
        let is_plain = cx.lexer.as_ref()?.is_lexed_ahead(first)
            && !plan.tails.contains_key(&id)
            && !cx.inlining.outlined.contains(&id)
            && (0..=alt.items.len()).all(|index| !plan.nodes.contains_key(&(id, index)));
        let (rest, nests) = (symbols.collect::<Option<_>>()?, plan.nests.contains(&id));
        is_plain.then_some(Shape { rest, value: alt.value, nests })
    }
}

/// `cases`, with those of each shared arm joined into one.
pub(super) fn join_cases(cases: &[Case], leaders: &Map<usize, usize>) -> Vec<Case> {
    let (mut joined, mut places): (Vec<Case>, Map<usize, usize>) = Default::default();
    for case in cases {
        let leader = match case.pick {
            Pick::Take(production) => leaders.get(&production).copied(),
            Pick::Peek { .. } => None,
        };
        let Some(leader) = leader else {
            joined.push(case.clone());
            continue;
        };
        if let Some(&place) = places.get(&leader) {
            joined[place].tokens.add(&case.tokens);
        } else {
            places.insert(leader, joined.len());
            joined.push(Case { pick: Pick::Take(leader), ..case.clone() });
        }
    }
    joined
}
