//! The fix that makes one use of an operator rule stop before an operator, with `#[level(n)]`.

use ll1_grammar::analysis::{Point, Role, Sym};
use ll1_grammar::diagnostic::Span;
use ll1_grammar::iter::IteratorExt;
use ll1_grammar::syntax::{Attr, AttrKind, Item, ItemKind};

use super::edit::{Edit, Site, with_alts_of};
use super::operators::level;
use crate::report::clash::Clash;
use crate::report::paths::Paths;

impl Site<'_> {
    /// Puts `#[level]` on the use of this rule that the lookahead follows. Also says whether that use
    /// is an operand of one of the rule's own operators, where `#[greedy]` would bind wrongly.
    pub fn level(&self, paths: &Paths<'_>, clash: &Clash) -> Option<(Edit, bool)> {
        let (analysis, rule) = (&self.checked.analysis, self.decision().rule);
        let body =
            |frame: &Point| &analysis.nonterminals[frame.owner].productions[frame.production];
        // An operator's last operand already has its level.
        let is_use = |frame: &&Point| {
            let is_operand =
                body(frame).continues_from.is_some() && paths.after(**frame).is_empty();
            let Sym::Nonterminal(used) = body(frame).symbols[frame.index] else { return false };
            !is_operand && analysis.with_copies(rule).any(|id| id == used)
        };
        let frames = &clash.route.frames[clash.route.provider?..];
        let frame =
            frames.iter().rfind(is_use).filter(|_| self.decision().role == Role::State(rule))?;
        let span = body(frame).spans[frame.index];

        // It must stop before the operators that follow it. One that ends an operator of its own rule
        // is that operator's operand, and may take all that bind tighter.
        let mut after = paths.after(frames[0]);
        if let [others @ .., Sym::Nonterminal(last)] = after {
            if analysis.nonterminals[*last].role == Role::State(rule) {
                after = others;
            }
        }
        let (alts, follows) = (&self.grammar.rules[self.decl()].alts, paths.first(after));
        let level_at =
            |place: Span| alts.iter().find(|alt| alt.span.to(place) == alt.span).and_then(level);
        let rivals = self.rivals().filter(|rival| paths.first(&rival.symbols).overlaps(&follows));
        let own = level_at(span);
        let lowest =
            rivals.filter_map(|rival| level_at(rival.span)).chain(own).max()?.checked_add(1)?;

        let is_repeated = matches!(
            analysis.nonterminals[frames[0].owner].role,
            Role::Loop | Role::Required | Role::Separator
        );
        let decl = self.checked.model.rules[body(frame).rule].decl;
        let changed = with_alts_of(&self.grammar.rules[decl], &mut |alts| {
            let item =
                alts.iter_mut().concat_map(|alt| &mut alt.items).find(|item| names(item, span))?;
            item.attrs.retain(|attr| !matches!(attr.kind, AttrKind::Level(_)));
            item.attrs.push(Attr { kind: AttrKind::Level(lowest), span: item.span });
            Some(())
        })?;
        let name = &self.grammar.rules[self.decl()].name.text;
        let purpose = format!("let that `{name}` take only operators of level {lowest} and up");
        Some((Edit::rewrite(decl, changed, purpose), own.is_some() && !is_repeated))
    }
}

/// Whether `item` is the symbol at `span`, perhaps made optional or repeated.
fn names(item: &Item, span: Span) -> bool {
    match &item.kind {
        ItemKind::Symbol(..) => item.span == span,
        ItemKind::Optional(inner) | ItemKind::Repeat { item: inner, .. } => names(inner, span),
        _ => false,
    }
}
