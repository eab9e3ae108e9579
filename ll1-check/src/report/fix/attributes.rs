//! Fixes that add one attribute.

use std::mem::discriminant;

use ll1_grammar::iter::IteratorExt;
use ll1_grammar::limits;
use ll1_grammar::syntax::{Attr, AttrKind, Rule};

use super::Ahead;
use super::edit::{Edit, Form, Site};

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
    /// The edit that puts an attribute on each of these rules, unless they all have it.
    pub fn on_rules(&self, decls: &[usize], kind: AttrKind, purpose: String) -> Option<Edit> {
        let marked = |&decl: &usize| {
            let mut rule = self.grammar.rules[decl].clone();
            mark(&mut rule, &kind).then_some((decl, rule))
        };
        let rules: Vec<_> = decls.iter().filter_map(marked).collect_vec();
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
}
