//! Fixes that add one attribute.

use std::collections::BTreeSet;
use std::mem::discriminant;

use super::super::clash::Clash;
use super::Ahead;
use super::edit::{Edit, Form, Site};
use crate::analysis::{Analysis, Conflict, ConflictKind, Sym};
use crate::limits;
use crate::syntax::{Attr, AttrKind, ItemKind, Rule};

/// Puts an attribute on `rule` in place of any of its kind, and says whether that is a change.
pub fn mark(rule: &mut Rule, kind: &AttrKind) -> bool {
    let same_kind = |attr: &Attr| discriminant(&attr.kind) == discriminant(kind);
    let there =
        rule.attrs.iter().any(|attr| same_kind(attr) && attr.kind.to_string() == kind.to_string());
    if !there {
        rule.attrs.retain(|attr| !same_kind(attr));
        rule.attrs.push(Attr { kind: kind.clone(), span: rule.name.span });
    }
    !there
}

impl Site<'_> {
    fn on_rules(&self, decls: &[usize], kind: AttrKind, purpose: String) -> Option<Edit> {
        let marked = |&decl: &usize| {
            let mut rule = self.grammar.rules[decl].clone();
            mark(&mut rule, &kind).then_some((decl, rule))
        };
        let rules: Vec<_> = decls.iter().filter_map(marked).collect();
        (!rules.is_empty()).then_some(Edit {
            rules,
            purpose,
            form: Form::Attribute(kind),
            caveat: None,
        })
    }

    pub fn left_recursive(&self, cycle: &[usize]) -> Option<Edit> {
        let cycle = Some(cycle).filter(|cycle| cycle.len() <= limits::CYCLE)?;
        self.on_rules(cycle, AttrKind::LeftRecursive, "turn the recursion into a loop".to_owned())
    }

    pub fn left_factor(&self) -> Option<Edit> {
        self.on_rules(
            &[self.decl()],
            AttrKind::LeftFactor,
            "parse what the alternatives share once".to_owned(),
        )
    }

    pub fn lookahead(&self, ahead: &Ahead) -> Option<Edit> {
        let k = *ahead.as_ref()?.as_ref().ok()?;
        self.on_rules(&[self.decl()], AttrKind::Lookahead(k), format!("decide on {k} tokens"))
    }

    /// `#[greedy]` on the item, or failing that on the rule.
    pub fn greedy(&self, clash: &Clash) -> Vec<Edit> {
        let analysis = &self.checked.analysis;
        if starves(analysis, self.conflict) {
            return Vec::new();
        }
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
        let on_item = on_item.map(|rule| Edit {
            form: Form::Item(text),
            ..Edit::rewrite(self.decl(), rule, &purpose)
        });
        // On the rule it would settle the rule's other conflicts as well, so it must suit them all.
        let mut alike = self.checked.decisions.conflicts.iter().filter(|other| {
            other.kind == ConflictKind::FirstFollow
                && analysis.nonterminals[other.nonterminal].rule == self.decision().rule
        });
        let suits = on_item.is_none() && !alike.any(|other| starves(analysis, other));
        let on_rule =
            suits.then(|| self.on_rules(&[self.decl()], AttrKind::Greedy, purpose)).flatten();
        let caveat =
            (!clash.ambiguous).then_some("input that needs the other reading is then refused");
        on_item.into_iter().chain(on_rule).map(|edit| Edit { caveat, ..edit }).collect()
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

/// Whether something required after the decision begins with a token that greed would take from it.
fn starves(analysis: &Analysis, conflict: &Conflict) -> bool {
    let (sets, id) = (&analysis.sets, conflict.nonterminal);
    let (mut seen, mut todo) = (BTreeSet::from([id]), vec![id]);
    while let Some(inner) = todo.pop() {
        for site in sets.sites[inner].iter().filter(|site| sets.live[site.owner] == sets.live[id]) {
            let after = &analysis.nonterminals[site.owner].productions[site.production].symbols
                [site.index + 1..];
            match after.iter().find(|&&symbol| !sets.is_nullable(symbol)) {
                Some(&required)
                    if !sets.first_of(&[required]).0.and(&conflict.tokens).is_empty() =>
                {
                    return true;
                }
                Some(_) => {}
                None => todo.extend(seen.insert(site.owner).then_some(site.owner)),
            }
        }
    }
    false
}
