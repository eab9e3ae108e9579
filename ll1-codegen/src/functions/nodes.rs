//! Writes what tree functions do for `#[node]` and for the parts of views.

use ll1_grammar::iter::IteratorExt;
use ll1_grammar::model::{Alt, AltNode, RuleId};
use ll1_grammar::plan::{AltId, HERE, NodeStep, Place};
use ll1_grammar::program::kinds;
use proc_macro2::TokenStream;

use super::body::Body;
use super::writer::Writer;
use crate::context::local;

impl Writer<'_> {
    /// The name of the kind of a rule's nodes, if the function makes any.
    pub(super) fn rule_kind(&self, rule: RuleId) -> Option<TokenStream> {
        let kind = kinds::of_node(self.cx.grammar, self.cx.model, rule).filter(|_| self.tree);
        let is_set_later = self.sets_kind().then(|| code!(__ll1::NOTHING));
        kind.map(|kind| self.cx.node_kind(kind)).or(is_set_later)
    }

    /// The name of the kind of an alternative's node, if the function makes one.
    pub(super) fn alt_kind(&self, alt: &Alt) -> Option<TokenStream> {
        let kind = kinds::of_alt(self.cx.grammar, self.cx.model, alt).filter(|_| self.tree);
        kind.map(|kind| self.cx.node_kind(kind))
    }

    /// Whether some alternative of the rule has another node than the rule's.
    pub(super) fn sets_kind(&self) -> bool {
        let mut found = false;
        self.cx.model.rules[self.rule].walk(&mut |alt| found |= alt.node != AltNode::OfRule);
        found && self.tree
    }

    /// What to do to the tree before the item at `index`, or at the end of the alternative.
    pub(super) fn node_steps(&self, alt: AltId, index: usize) -> Body {
        let steps = self.cx.plan.nodes.get(&(alt, index)).filter(|_| self.tree && !self.type_only);
        let place = |place: Place| local("mark", place.into());
        let statements = steps.into_iter().flatten().map(|&step| match step {
            NodeStep::SetKind(kind) => {
                let kind = kind.map_or(code!(__ll1::NOTHING), |kind| self.cx.node_kind(kind));
                if self.makes_tail_calls {
                    code!(__p.set_kind(#kind);)
                } else {
                    code!(__kind = #kind;)
                }
            }
            NodeStep::Save(saved) => {
                let name = place(saved);
                code!(let #name = __p.mark();)
            }
            NodeStep::Label(from, HERE, mask) => {
                let from = place(from);
                code!(__p.label_since(#from, #mask);)
            }
            NodeStep::Label(from, to, mask) => {
                let (from, to) = (place(from), place(to));
                code!(__p.label(#from, #to, #mask);)
            }
            NodeStep::LabelRest(mask) => code!(__p.label_rest(#mask);),
        });
        Body::statements(statements.collect_tokens())
    }
}
