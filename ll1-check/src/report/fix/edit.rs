//! The changes worth trying for a conflict, and the sentence that offers them.

use ll1_grammar::Checked;
use ll1_grammar::analysis::{Conflict, ConflictKind, Nonterminal, Production, Role};
use ll1_grammar::diagnostic::Span;
use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::sorted::sort;
use ll1_grammar::syntax::{Alt, AttrKind, Grammar, Item, ItemKind, Rule};
use ll1_grammar::words::{listed, listed_in_full};

use super::Ahead;
use crate::report::Fix;

/// One change to a grammar.
#[derive(Clone)]
pub struct Edit {
    /// The changed rules, by declaration.
    pub rules: Vec<(usize, Rule)>,
    /// What it is for, to follow the word "to".
    pub purpose: String,
    pub form: Form,
    /// What else the user should know.
    pub caveat: Option<String>,
}

/// What the user has to type.
#[derive(Clone)]
pub enum Form {
    /// This attribute before each rule.
    Attribute(AttrKind),
    /// This text in place of an item.
    Item(String),
    /// The rules anew.
    Rules,
}

impl Edit {
    pub fn rewrite(decl: usize, rule: Rule, purpose: impl Into<String>) -> Edit {
        Edit { rules: vec![(decl, rule)], purpose: purpose.into(), form: Form::Rules, caveat: None }
    }

    pub fn with_caveat(self, caveat: Option<&str>) -> Edit {
        Edit { caveat: caveat.map(str::to_owned), ..self }
    }

    pub fn rewrites(&self) -> bool {
        matches!(self.form, Form::Rules)
    }

    pub fn looks_ahead(&self) -> bool {
        matches!(self.form, Form::Attribute(AttrKind::Lookahead(_)))
    }
}

/// A conflict in the grammar that has it.
pub struct Site<'a> {
    pub grammar: &'a Grammar,
    pub checked: &'a Checked,
    pub conflict: &'a Conflict,
}

impl Site<'_> {
    /// The changes to try, the least drastic first. A FIRST/FOLLOW conflict ends with `lossy`,
    /// the changes that may refuse some input.
    pub fn edits(&self, ahead: &Ahead, lossy: Vec<Edit>) -> Vec<Edit> {
        let mut edits = Vec::new();
        match self.conflict.kind {
            ConflictKind::LeftRecursion
                if !self.checked.written.sets.productive[self.decision().rule] => {}
            ConflictKind::LeftRecursion => {
                let cycle = self.cycle();
                let (operators, marked) = (self.operators(&cycle), self.left_recursive(&cycle));
                match operators {
                    Some((edit, true)) => edits.push_all([edit].into_iter().chain(marked)),
                    _ => edits.push_all(marked.into_iter().chain(operators.map(|(edit, _)| edit))),
                }
            }
            ConflictKind::FirstFirst => {
                edits.push_all(self.without_duplicate());
                edits.push_all(self.left_factor());
                edits.push_all(self.lookahead(ahead));
                edits.push_all(self.inlinings());
            }
            ConflictKind::FirstFollow => {
                if matches!(self.decision().role, Role::State(_)) {
                    edits.push_all(self.operators(&[self.decl()]).map(|(edit, _)| edit));
                }
                edits.push_all(self.trailing_separator());
                edits.push_all(self.lookahead(ahead));
                edits.push_all(lossy);
            }
            ConflictKind::EmptyAlternatives => {
                edits.push_all(self.without_empty_alternative());
                edits.push_all(self.simpler_item());
                edits.push_all(self.required_alternative());
            }
        }
        edits
    }

    pub fn decision(&self) -> &Nonterminal {
        &self.checked.analysis.nonterminals[self.conflict.nonterminal]
    }

    pub fn rivals(&self) -> impl Iterator<Item = &Production> {
        self.conflict.productions.iter().map(|&index| &self.decision().productions[index])
    }

    /// The declaration in which the first rival is written.
    pub fn decl(&self) -> usize {
        self.checked.model.rules[self.decision().productions[self.conflict.productions[0]].rule]
            .decl
    }

    /// The declarations of all rules that are left recursive together with this one.
    fn cycle(&self) -> Vec<usize> {
        let Checked { model, written, .. } = self.checked;
        let rule = self.decision().rule;
        let cycle = written.left_recursive_rules().into_iter().find(|cycle| cycle.contains(&rule));
        let mut decls: Vec<usize> =
            cycle.iter().flatten().map(|&id| model.rules[id].decl).collect_vec();
        decls.sort_unstable();
        decls.dedup();
        decls
    }

    /// A copy of the rule in which `change` succeeded on one list of alternatives.
    pub fn with_alts(&self, mut change: impl FnMut(&mut Vec<Alt>) -> Option<()>) -> Option<Rule> {
        with_alts_of(&self.grammar.rules[self.decl()], &mut change)
    }

    /// A copy of the rule in which `change` succeeded on the sequence that holds the deciding item, whose
    /// index it is given.
    pub fn with_item(
        &self,
        mut change: impl FnMut(&mut Vec<Item>, usize) -> Option<()>,
    ) -> Option<Rule> {
        let span = self.decision().span;
        self.with_alts(|alts| {
            alts.iter_mut().find_map(|alt| {
                let index = alt.items.iter().position(|item| item.span == span)?;
                change(&mut alt.items, index)
            })
        })
    }

    /// Where the rivals stand in `alts`, if the first of them does.
    pub fn rivals_in(&self, alts: &[Alt]) -> Option<Vec<usize>> {
        let mut spans: Vec<Span> = self.rivals().map(|rival| rival.span).collect_vec();
        alts.iter().find(|alt| alt.span == spans[0])?;
        sort(&mut spans);
        Some(
            (0..alts.len())
                .filter(|&index| spans.binary_search(&alts[index].span).is_ok())
                .collect_vec(),
        )
    }
}

/// A copy of `rule` in which `change` succeeded on one list of alternatives.
pub fn with_alts_of(
    rule: &Rule,
    change: &mut dyn FnMut(&mut Vec<Alt>) -> Option<()>,
) -> Option<Rule> {
    let mut rule = rule.clone();
    visit_alts(&mut rule.alts, change).map(|()| rule)
}

fn visit_alts(
    alts: &mut Vec<Alt>,
    change: &mut dyn FnMut(&mut Vec<Alt>) -> Option<()>,
) -> Option<()> {
    change(alts).or_else(|| {
        alts.iter_mut().concat_map(|alt| &mut alt.items).find_map(|item| visit_item(item, change))
    })
}

fn visit_item(item: &mut Item, change: &mut dyn FnMut(&mut Vec<Alt>) -> Option<()>) -> Option<()> {
    match &mut item.kind {
        ItemKind::Group(alts) => visit_alts(alts, change),
        ItemKind::Optional(inner) | ItemKind::Counted(inner, _) => visit_item(inner, change),
        ItemKind::Repeat { item, separator, .. } => {
            visit_item(item, change).or_else(|| visit_item(separator.as_mut()?, change))
        }
        _ => None,
    }
}

/// Whether an item holds no attribute, binding or block, so that it can be moved about freely.
pub fn is_plain(item: &Item) -> bool {
    let mut plain = true;
    item.walk(&mut |item| {
        plain &= item.attrs.is_empty() && item.binding.is_none();
        plain &= match &item.kind {
            ItemKind::Group(alts) => alts.iter().all(|alt| alt.attrs.is_empty()),
            ItemKind::Symbol(_, arguments) => arguments.is_none(),
            ItemKind::Block(_) | ItemKind::Span | ItemKind::Text => false,
            ItemKind::Counted(_, count) => {
                matches!(count, ll1_grammar::syntax::Count::Range { .. })
            }
            ItemKind::Optional(_) | ItemKind::Repeat { .. } => true,
        };
    });
    plain
}

/// The help that offers `edits`, which add up to `fix`.
pub fn describe(edits: &[Edit], fix: &Fix) -> String {
    let mut purposes: Vec<String> = edits.iter().map(|edit| edit.purpose.clone()).collect_vec();
    purposes.dedup();
    let mut text = format!("to {}", listed(purposes, "and"));
    if !fix.caveats.is_empty() {
        text += &format!(" ({})", fix.caveats.join("; "));
    }
    text += ", write";
    if edits.iter().any(Edit::rewrites) {
        let rules = fix.rules.iter().map(|(_, rule)| match rule.to_string() {
            line if line.len() <= 60 => line,
            _ => format!("{rule:#}"),
        });
        let lines = rules.collect_vec().join("\n");
        return text + &lines.lines().concat_map(|line| ["\n    ", line]).collect::<String>();
    }
    // Each thing to type, and the rules to type it before.
    let mut parts: Vec<(String, Vec<String>)> = Vec::new();
    for edit in edits {
        let rules: Vec<String> =
            edit.rules.iter().map(|(_, rule)| format!("`rule {}`", rule.name.text)).collect_vec();
        match (&edit.form, parts.iter_mut().find(|part| part.1 == rules)) {
            (Form::Attribute(kind), Some(part)) => part.0 += &format!(" {kind}"),
            (Form::Attribute(kind), None) => parts.push((kind.to_string(), rules)),
            (Form::Item(item), _) => parts.push((item.clone(), Vec::new())),
            (Form::Rules, _) => {}
        }
    }
    let parts = parts.into_iter().map(|(typed, rules)| match &rules[..] {
        [] => typed,
        [rule] => format!("{typed} before {rule}"),
        _ => format!("{typed} before each of {}", listed_in_full(&rules, "and")),
    });
    format!("{text} {}", parts.collect_vec().join(", and "))
}
