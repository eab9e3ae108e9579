//! The plain productions that the textbook engines run, and in whose terms a parse is shown.
//!
//! As in a textbook, precedence is spelt out with a nonterminal for each level: `expr[3]` has only
//! the operators of the third level and up. So the engines know nothing of operators.

use std::collections::HashMap;

use ll1_grammar::analysis::{NonterminalId, Role, Sym};
use ll1_grammar::bits::TokenSet;
use ll1_grammar::model::RuleId;
use ll1_grammar::plan::barred_level;
use ll1_grammar::syntax::{AttrKind, marked};

use crate::source::Loaded;
use crate::view::{View, spaced};

/// An index into [`Productions::rows`]. The nonterminals in their symbols are these.
pub type RowId = usize;

/// The entry rule.
pub const START: Sym = Sym::Nonterminal(0);

/// All that one entry rule leads to.
pub struct Productions<'a> {
    pub loaded: &'a Loaded,
    pub view: View<'a>,
    pub rows: Vec<Row<'a>>,
}

/// One nonterminal.
pub struct Row<'a> {
    /// The nonterminal of the analysis that it stands for.
    pub origin: NonterminalId,
    /// The lowest level of operator that it has, or 0.
    pub level: u32,
    /// The productions of `origin`, with `None` for each operator that it lacks.
    pub bodies: Vec<Option<Body<'a>>>,
    pub first: TokenSet,
    /// The operators that cannot come next, even after it: those that would chain as in `a < b < c`.
    pub barred: TokenSet,
}

/// One production.
pub struct Body<'a> {
    pub symbols: Vec<Sym>,
    /// Its `#[error]` message.
    pub error: Option<&'a str>,
}

/// A nonterminal of the analysis, its level, and the level that is barred.
type Key = (NonterminalId, u32, u32);

impl<'a> Productions<'a> {
    pub fn new(loaded: &'a Loaded, entry: RuleId) -> Self {
        let view = View::rewritten(loaded);
        let mut keys: Vec<Key> = vec![(entry, 0, 0)];
        let (mut ids, mut rows) = (HashMap::from([(keys[0], 0)]), Vec::new());
        while let Some(&key) = keys.get(rows.len()) {
            rows.push(row(&view, key, &mut |key| {
                *ids.entry(key).or_insert_with(|| {
                    keys.push(key);
                    keys.len() - 1
                })
            }));
        }
        Productions { loaded, view, rows }
    }

    /// The symbols of a production.
    pub fn symbols(&self, row: RowId, index: usize) -> &[Sym] {
        self.rows[row].bodies[index].as_ref().map_or(&[], |body| &body.symbols)
    }

    /// The message of an `#[error]` alternative.
    pub fn error(&self, row: RowId, index: usize) -> Option<&'a str> {
        self.rows[row].bodies[index].as_ref()?.error
    }

    /// The symbol of the analysis that `symbol` stands for.
    pub fn origin(&self, symbol: Sym) -> Sym {
        match symbol {
            Sym::Nonterminal(row) => Sym::Nonterminal(self.rows[row].origin),
            token => token,
        }
    }

    pub fn is_nullable(&self, symbol: Sym) -> bool {
        self.view.analysis.sets.is_nullable(self.origin(symbol))
    }

    /// Whether `#[inline]` leaves a rule's node out of the tree.
    pub fn is_inline(&self, rule: RuleId) -> bool {
        let attrs = &self.loaded.source.grammar.rules[self.view.model.rules[rule].decl].attrs;
        marked(attrs, |kind| matches!(kind, AttrKind::Inline)).is_some()
    }

    /// A symbol's name, without its level.
    pub fn name(&self, symbol: Sym) -> &str {
        self.view.symbol(self.origin(symbol))
    }

    /// `A → b C`
    pub fn production(&self, row: RowId, index: usize) -> String {
        let names: Vec<&str> =
            self.symbols(row, index).iter().map(|&symbol| self.name(symbol)).collect();
        format!("{} → {}", self.name(Sym::Nonterminal(row)), spaced(&names))
    }
}

fn row<'a>(view: &View<'a>, key: Key, id_of: &mut dyn FnMut(Key) -> RowId) -> Row<'a> {
    let ((origin, level, barred), analysis) = (key, view.analysis);
    let nonterminal = &analysis.nonterminals[origin];
    let mut row = Row {
        origin,
        level,
        bodies: Vec::new(),
        first: TokenSet::default(),
        barred: TokenSet::default(),
    };
    for (index, production) in nonterminal.productions.iter().enumerate() {
        let first = analysis.sets.first_of(&production.symbols).0;
        let alt = view.alternative((origin, index));
        let bars = alt.map_or(0, |alt| barred_level(alt) as u32);
        let is_barred = bars > 0 && bars == barred;
        if is_barred || !production.is_taken_at(level) {
            row.barred.add(&if is_barred && bars >= level { first } else { TokenSet::default() });
            row.bodies.push(None);
            continue;
        }
        row.first.add(&first);

        // The analysis ends an operator with its operand. Here the rule's loop goes on after that.
        let mut symbols = production.symbols.clone();
        let operand =
            production.continues_from.filter(|_| alt.is_some_and(|alt| alt.then.is_some()));
        let operand =
            operand.filter(|&level| level != u32::MAX).map(|level| (symbols.len() - 1, level));
        let state = alt.and_then(|alt| alt.then).filter(|_| operand.is_some());
        let states = &view.model.rules[nonterminal.rule].states;
        symbols.extend(state.map(|state| Sym::Nonterminal(states[state].next.id)));
        for (at, symbol) in symbols.iter_mut().enumerate() {
            let Sym::Nonterminal(id) = symbol else { continue };
            let used = &analysis.nonterminals[*id];
            *id = id_of(match (used.copy_of, operand, used.role) {
                (Some((original, level)), ..) => (original, level, 0),
                (_, Some((last, level)), _) if last == at => (*id, level, 0),
                (.., Role::Rule) => (*id, 0, 0),
                (.., Role::State(_)) => (*id, level, bars),
                _ => (*id, level, 0),
            });
        }
        row.bodies.push(Some(Body { symbols, error: alt.and_then(|alt| alt.error.as_deref()) }));
    }
    row
}
