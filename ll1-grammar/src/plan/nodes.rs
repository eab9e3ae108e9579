//! What a tree parser does besides opening and closing each rule's node: it gives alternatives their
//! own kinds, and marks the children that views find as parts.

use super::{AltId, Tail, alts, outer_alts, walk};
use crate::iter::IteratorExt;
use crate::model::{Alt, Binding, Expr, Item, LEFT, Model, Slot};
use crate::program::kinds;
use crate::sorted::Map;
use crate::syntax::Grammar;

/// A place in the tree that a rule's function remembers. Each has a number within its rule.
pub type Place = u16;

/// The place at which the node of a rule with left recursion or operators starts.
pub const NODE_START: Place = 0;

/// The present place.
pub const HERE: Place = u16::MAX;

/// One thing to do to the tree.
#[derive(Clone, Copy, Debug)]
pub enum NodeStep {
    /// Gives the rule's node this kind, or makes none.
    SetKind(Option<usize>),
    /// Remembers the present place.
    Save(Place),
    /// Adds a mask to the children between two places. The mask 0 clears theirs.
    Label(Place, Place, u32),
    /// Adds a mask to the children from here to the end of the rule's node.
    LabelRest(u32),
}

/// The steps before each item of an alternative, or with the index after the last, at its end.
pub type NodeSteps = Map<(AltId, usize), Vec<NodeStep>>;

/// Plans the steps of all rules. `masks` holds the bit of each part's name.
pub fn steps(
    (grammar, model): (&Grammar, &Model),
    masks: &Map<String, u32>,
    tails: &Map<AltId, Tail>,
) -> NodeSteps {
    let mut planner = Planner { grammar, model, masks, tails, steps: Map::new(), places: 0 };
    for (id, rule) in model.rules.iter().enumerate() {
        planner.places = NODE_START;
        // In a loop, each alternative makes its node when it ends.
        let usual = rule.states.is_empty().then(|| kinds::of_node(grammar, model, id));
        for alt in outer_alts(rule) {
            planner.alt(alt, Some(usual), Shared::default());
        }
    }
    planner.steps
}

struct Planner<'a> {
    grammar: &'a Grammar,
    model: &'a Model,
    masks: &'a Map<String, u32>,
    tails: &'a Map<AltId, Tail>,
    steps: NodeSteps,
    /// The last place given out in the present rule.
    places: Place,
}

/// What a rewrite has parsed before an alternative is chosen.
#[derive(Clone, Default)]
struct Shared {
    /// Each slot, with the place at which it starts, in order.
    slots: Vec<(Slot, Place)>,
    /// The masks of the names that slots are known to have.
    masks: Map<Slot, u32>,
    /// Whether bindings inside those items have marked children.
    has_labels: bool,
}

impl Planner<'_> {
    /// Plans an alternative. If it is a whole one of a rule, or several of those factored, `usual` is
    /// given, and holds the kind that the node has unless the alternative sets another.
    fn alt(
        &mut self,
        (id, alt): (AltId, &Alt),
        usual: Option<Option<Option<usize>>>,
        mut shared: Shared,
    ) {
        let has_node = usual.is_none() || self.has_node(alt);
        let is_factored = alt.items.iter().any(|item| matches!(item.binding, Binding::Slot(_)));
        let kind = kinds::of_alt(self.grammar, self.model, alt);
        if !is_factored && usual.flatten().is_some_and(|usual| usual != kind) {
            self.add(id, 0, NodeStep::SetKind(kind));
        }
        for item in alt.items.iter().filter(|_| has_node) {
            if let Expr::Held(slot) = item.expr {
                *shared.masks.get_or_default(slot) |= self.mask(item);
            }
        }
        if !is_factored {
            self.label_shared(id, &std::mem::take(&mut shared), has_node);
        }
        for (index, item) in alt.items.iter().enumerate() {
            let mut inner = item.expr.choices().concat_map(alts);
            if is_factored && index + 1 == alt.items.len() {
                for rest in inner {
                    self.alt(rest, usual, shared.clone());
                }
                break;
            } else if !has_node || self.masks.is_empty() {
                continue;
            }
            if let Binding::Slot(slot) = item.binding {
                shared.slots.push((slot, self.save(id, index)));
            } else if item.expr.symbol().is_some() {
                self.label((id, index), item);
            }
            let before = self.steps.len();
            for inner in inner.by_ref() {
                self.alt(inner, None, Shared::default());
            }
            shared.has_labels |= self.steps.len() > before;
        }
    }

    /// Whether `alt`, or one of those that it was factored from, makes a node.
    fn has_node(&self, alt: &Alt) -> bool {
        if alt.items.iter().any(|item| matches!(item.binding, Binding::Slot(_))) {
            let rests = alt.items.last().into_iter().concat_map(|item| item.expr.choices());
            return rests.concat_map(|choice| &choice.alts).any(|rest| self.has_node(rest));
        }
        kinds::of_alt(self.grammar, self.model, alt).is_some()
    }

    /// Marks the children of an item that is parsed where it is written.
    fn label(&mut self, (id, index): (AltId, usize), item: &Item) {
        let mask = self.mask(item);
        if mask == 0 {
            return;
        }
        let (mut has_left, mut has_jump) =
            (false, self.tails.get(&id).is_some_and(|it| it.index == index));
        for (id, alt) in item.expr.choices().concat_map(alts) {
            walk(id, alt, &mut |id, alt| {
                has_left |= alt.items.iter().any(Item::is_left_operand);
                has_jump |= self.tails.contains_key(&id);
            });
        }
        if has_jump {
            return self.add(id, index, NodeStep::LabelRest(mask));
        }
        let start = if has_left { NODE_START } else { self.save(id, index) };
        self.add(id, index + 1, NodeStep::Label(start, HERE, mask));
    }

    /// Marks the children that were parsed before the alternative `id` was chosen.
    fn label_shared(&mut self, id: AltId, shared: &Shared, has_node: bool) {
        if let (Some(&(_, first)), false, true) =
            (shared.slots.first(), has_node, shared.has_labels)
        {
            self.add(id, 0, NodeStep::Label(first, HERE, 0));
        }
        let starts = [(LEFT, NODE_START)].into_iter().chain(shared.slots.iter().copied());
        let ends = shared.slots.iter().map(|&(_, place)| place).chain([HERE]);
        for ((slot, start), end) in starts.zip(ends).filter(|_| has_node) {
            if let Some(&mask @ 1..) = shared.masks.get(&slot) {
                self.add(id, 0, NodeStep::Label(start, end, mask));
            }
        }
    }

    fn mask(&self, item: &Item) -> u32 {
        item.part_name().and_then(|name| self.masks.get(&name).copied()).unwrap_or(0)
    }

    fn save(&mut self, id: AltId, index: usize) -> Place {
        self.places = self.places % (HERE - 1) + 1;
        self.add(id, index, NodeStep::Save(self.places));
        self.places
    }

    fn add(&mut self, id: AltId, index: usize, step: NodeStep) {
        self.steps.get_or_default((id, index)).push(step);
    }
}
