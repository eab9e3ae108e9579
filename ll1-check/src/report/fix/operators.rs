//! The fix that marks a rule's alternatives as operators.

use ll1_grammar::iter::IteratorExt;
use ll1_grammar::sorted::sort_by_key;
use ll1_grammar::syntax::{Alt, Attr, AttrKind, Fixity, Item, ItemKind, Rule, Symbol};

use super::edit::{Edit, Site};
use crate::report::source::is_syntax;

/// How most languages rank their infix operators, loosest first.
const USUAL_ORDER: [(&[&str], Fixity); 8] = [
    (&["=", "+=", "-=", ":="], Fixity::Right),
    (&["?"], Fixity::Right),
    (&["||", "or"], Fixity::Left),
    (&["&&", "and"], Fixity::Left),
    (&["==", "!=", "<", "<=", ">", ">="], Fixity::Left),
    (&["+", "-"], Fixity::Left),
    (&["*", "/", "%"], Fixity::Left),
    (&["^", "**"], Fixity::Right),
];

impl Site<'_> {
    /// Marks the operators of the one rule of `cycle` that has any, and moves into it the other rules
    /// that are whole alternatives of it. Also says whether the rule can only be meant that way.
    pub fn operators(&self, cycle: &[usize]) -> Option<(Edit, bool)> {
        let rules = &self.grammar.rules;
        let is_plainly_operators = |rule: &Rule| {
            rule.alts
                .iter()
                .any(|alt| level(alt).is_some() || position(rule, alt) == Some(Fixity::Left))
        };
        let sure = cycle.iter().copied().find(|&decl| is_plainly_operators(&rules[decl]));
        let decl = sure.or(cycle.first().copied())?;
        let mut rule = rules[decl].clone();
        let absorbed = |alt: &Alt| match &alt.items[..] {
            [item] if alt.attrs.is_empty() => {
                self.callee(item).filter(|callee| *callee != decl && cycle.contains(callee))
            }
            _ => None,
        };
        let alts = rule.alts.iter().concat_map(|alt| {
            absorbed(alt).map_or(std::slice::from_ref(alt), |callee| &rules[callee].alts)
        });
        rule.alts = alts.cloned().collect_vec();
        rule.attrs.retain(|attr| !matches!(attr.kind, AttrKind::LeftRecursive));

        let unmarked = rule.alts.iter().enumerate().filter(|(_, alt)| level(alt).is_none());
        let mut found: Vec<(usize, Fixity, usize)> = unmarked
            .filter_map(|(index, alt)| Some((index, position(&rule, alt)?, index)))
            .collect_vec();
        let infix = || found.iter().filter(|(_, fixity, _)| *fixity == Fixity::Left);
        let is_usual = infix().all(|&(index, ..)| usual_rank(&rule.alts[index]).is_some());
        for (index, fixity, rank) in &mut found {
            match (*fixity, usual_rank(&rule.alts[*index])) {
                (Fixity::Prefix, _) => *rank = usize::MAX - 1,
                (Fixity::Postfix, _) => *rank = usize::MAX,
                (_, Some(row)) if is_usual => (*fixity, *rank) = (USUAL_ORDER[row].1, row),
                _ => {}
            }
        }
        sort_by_key(&mut found, |&(_, _, rank)| rank);
        let mut top = rule.alts.iter().filter_map(level).max().unwrap_or(0);
        for peers in found.chunk_by(|one, other| one.2 == other.2) {
            top = top.checked_add(1)?;
            for &(index, fixity, _) in peers {
                let alt = &mut rule.alts[index];
                alt.attrs.push(Attr { kind: AttrKind::Operator(fixity, top), span: alt.span });
            }
        }
        let caveat = Some("a higher level binds tighter; these levels are a guess");
        let edit = Edit::rewrite(decl, rule, "give each operator a precedence").with_caveat(caveat);
        (!found.is_empty()).then_some((edit, sure.is_some()))
    }
}

/// The level of `alt` as it is written, if it is an operator.
pub fn level(alt: &Alt) -> Option<u32> {
    alt.attrs.iter().find_map(|attr| match attr.kind {
        AttrKind::Operator(_, level) => Some(level),
        _ => None,
    })
}

/// The kind of operator that `alt` has the form of, with `Left` for any infix one.
fn position(rule: &Rule, alt: &Alt) -> Option<Fixity> {
    let is_operand = |item: &Item| matches!(&item.kind, ItemKind::Symbol(Symbol::Named(name, _), _) if name.text == rule.name.text);
    let mut items = alt.items.iter().filter(|item| is_syntax(item));
    match (is_operand(items.next()?), is_operand(items.next_back()?)) {
        (true, true) => Some(Fixity::Left),
        (true, false) => Some(Fixity::Postfix),
        (false, true) => Some(Fixity::Prefix),
        (false, false) => None,
    }
}

/// The row of [`USUAL_ORDER`] that has the alternative's first literal.
fn usual_rank(alt: &Alt) -> Option<usize> {
    let text = alt.items.iter().find_map(|item| match &item.kind {
        ItemKind::Symbol(Symbol::Literal(text, _), _) => Some(text),
        _ => None,
    })?;
    USUAL_ORDER.iter().position(|(row, _)| row.iter().any(|known| known.as_bytes() == text))
}
