//! Gives an operator rule one copy for each level at which `#[level(n)]` uses it.
//!
//! The copy for level `n` lacks the operators below `n`, and has FOLLOW sets of its own. So in
//! `e "between" #[level(3)] e "and" e`, the `and` follows only a copy that has no `and` operator.
//! Copies exist for the analysis alone: a parser runs the original, and passes it the level.

use super::{Analysis, Nonterminal, NonterminalId, Pick, Prediction, ProductionId, Role, Sym};
use crate::iter::{IteratorExt, VecExt};
use crate::limits;

/// Points each use that has a level at the copy for that level, and adds the copies.
pub fn add_copies(nonterminals: &mut Vec<Nonterminal>) {
    let count = nonterminals.len();
    let mut copier = Copier { nonterminals, copies: Vec::new(), symbols: 0 };
    for id in 0..count {
        for production in 0..copier.nonterminals[id].productions.len() {
            for (index, level) in copier.nonterminals[id].productions[production].levels.clone() {
                copier.redirect((id, production), index, level);
            }
        }
    }
    let mut next = count;
    while next < copier.nonterminals.len() {
        copier.fill(next);
        next += 1;
    }
}

struct Copier<'a> {
    nonterminals: &'a mut Vec<Nonterminal>,
    /// For each original, the level and the id of each copy.
    copies: Vec<Vec<(u32, NonterminalId)>>,
    /// The symbols that have been copied.
    symbols: usize,
}

impl Copier<'_> {
    /// Replaces a symbol of a production by its copy for `level`.
    fn redirect(&mut self, (id, production): ProductionId, index: usize, level: u32) {
        if let Sym::Nonterminal(used) = self.nonterminals[id].productions[production].symbols[index]
        {
            let copy = Sym::Nonterminal(self.copy(used, level));
            self.nonterminals[id].productions[production].symbols[index] = copy;
        }
    }

    /// The copy of `id` for `level`, which has no productions until [`fill`](Self::fill) runs.
    ///
    /// Past the limit on size it is `id` itself. That has more operators, so it hides no conflict.
    fn copy(&mut self, id: NonterminalId, level: u32) -> NonterminalId {
        self.copies.resize(self.copies.len().max(id + 1), Vec::new());
        if let Some(&(_, copy)) = self.copies[id].iter().find(|known| known.0 == level) {
            return copy;
        } else if self.symbols > limits::ITEMS {
            return id;
        }
        let original = &self.nonterminals[id];
        self.symbols += original.productions.iter().map(|one| 1 + one.symbols.len()).sum::<usize>();
        // Only the original of a rule has the rule's id.
        let role = if original.role == Role::Rule { Role::Group } else { original.role };
        let (productions, copy_of) = (Vec::new(), Some((id, level)));
        self.nonterminals.push(Nonterminal { role, productions, copy_of, ..*original });
        self.copies[id].push((level, self.nonterminals.len() - 1));
        self.nonterminals.len() - 1
    }

    fn fill(&mut self, id: NonterminalId) {
        let Some((original, level)) = self.nonterminals[id].copy_of else { return };
        let mut productions = self.nonterminals[original].productions.clone();
        productions.retain(|one| one.is_taken_at(level));
        let copy = &mut self.nonterminals[id];
        copy.exit = copy.exit.map(|_| productions.len() - 1);
        copy.productions = productions;
        for index in 0..self.nonterminals[id].productions.len() {
            let production = &self.nonterminals[id].productions[index];
            // The last symbol takes the remaining operators. An operand with a looser `#[level]` of
            // its own takes more of them than the use itself does.
            if let Some(own) = production.continues_from {
                self.redirect((id, index), production.symbols.len() - 1, level.min(own));
            }
        }
    }
}

impl Analysis {
    /// `id`, then its copies for levels.
    pub fn with_copies(&self, id: NonterminalId) -> impl Iterator<Item = NonterminalId> + '_ {
        std::iter::once(id).chain(self.sets.copies[id].iter().copied())
    }

    /// The index that a production has in `owner`, which is its own nonterminal or a copy of that.
    pub fn production_in(&self, (id, index): ProductionId, owner: NonterminalId) -> Option<usize> {
        if owner == id {
            return Some(index);
        }
        let (all, level) = (&self.nonterminals[id].productions, self.nonterminals[owner].level());
        let before = all[..index].iter().filter(|one| one.is_taken_at(level));
        all[index].is_taken_at(level).then(|| before.count())
    }

    /// The production that stands for the same alternative, in the nonterminal of its choice.
    pub fn written_as(&self, (id, index): ProductionId) -> ProductionId {
        match self.nonterminals[id] {
            Nonterminal { role: Role::Required, .. } => (id - 1, index),
            Nonterminal { copy_of: Some((original, level)), .. } => {
                let all = &self.nonterminals[original].productions;
                let mut kept = (0..all.len()).filter(|&one| all[one].is_taken_at(level));
                (original, kept.nth(index).unwrap_or(index))
            }
            _ => (id, index),
        }
    }

    /// How the copy `id` of `original` decides: as `original` does, but a loose operator ends the loop.
    pub(super) fn predict_copy(
        &self,
        id: NonterminalId,
        original: NonterminalId,
        mut prediction: Prediction,
    ) -> Prediction {
        let exit = self.nonterminals[id].productions.len().saturating_sub(1);
        let renumber = |index: &mut usize| {
            *index = self.production_in((original, *index), id).unwrap_or(exit);
        };
        prediction.default.iter_mut().for_each(renumber);
        let mut todo: Vec<&mut Pick> =
            prediction.cases.iter_mut().map(|case| &mut case.pick).collect_vec();
        while let Some(pick) = todo.pop() {
            match pick {
                Pick::Take(production) => renumber(production),
                Pick::Peek { cases, otherwise } => {
                    renumber(otherwise);
                    todo.push_all(cases.iter_mut().map(|(_, inner)| inner));
                }
            }
        }

        prediction.greedy = prediction.greedy.and(&self.sets.first[id]);
        prediction
    }
}
