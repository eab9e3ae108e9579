//! `ll1 table`: the predictive table.

use std::collections::BTreeMap;
use std::io::Write;

use anstyle::Style;
use ll1_grammar::analysis::{ConflictKind, Decisions, NonterminalId, Pick, Role};
use ll1_grammar::bits::TokenSet;
use ll1_grammar::tokens::TokenId;
use serde_json::{Map, Value, json};

use crate::args;
use crate::columns::{self, Columns, plain};
use crate::console::{ALARM, BOLD, Console, FAINT, Outcome, counted};
use crate::sets::print_each;
use crate::source::{Loaded, load_all, load_one};
use crate::view::{View, in_order};

/// A grid wider than this is printed as a list.
const WIDEST_GRID: usize = 140;

pub fn run(call: &args::Table, console: &mut Console) -> Outcome {
    if call.json {
        let loaded = load_one(&call.selection, console)?;
        return Ok(console.json(&Table::new(&loaded, call.sync).to_json())?);
    }
    print_each(&load_all(&call.selection, console)?, console, |loaded, console| {
        let table = Table::new(loaded, call.sync);
        let grid = (table.tokens.len() <= WIDEST_GRID).then(|| table.to_grid());
        let grid = grid.filter(|grid| grid.width() <= WIDEST_GRID);
        grid.unwrap_or_else(|| table.to_list()).print(console)?;
        table.legend().iter().try_for_each(|line| Ok(writeln!(console, "\n{line}")?))
    })
}

/// What the parser does for each nonterminal on each token.
pub struct Table<'a> {
    pub view: View<'a>,
    /// The tokens that have a cell.
    pub tokens: Vec<TokenId>,
    pub rows: Vec<(NonterminalId, BTreeMap<TokenId, Cell>)>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cell {
    pub productions: Vec<usize>,
    pub mark: Mark,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    /// The cell has one production.
    Single,
    /// It has several, and `#[lookahead]` or `#[when]` chooses.
    Settled,
    /// It has several, and nothing chooses.
    Clash,
    /// It has none, and its token is in FOLLOW.
    Sync,
}

impl<'a> Table<'a> {
    pub fn new(loaded: &'a Loaded, sync: bool) -> Self {
        let view = View::rewritten(loaded);
        let row = |id| (id, cells(&view, &loaded.checked.decisions, id, sync));
        let rows: Vec<_> = view.rows().into_iter().map(row).collect();
        let mut used: TokenSet = rows.iter().flat_map(|(_, cells)| cells.keys().copied()).collect();
        rows.iter().for_each(|&(id, _)| used.add(&view.analysis.sets.follow[id]));
        Table { tokens: in_order(&used).collect(), view, rows }
    }

    /// A cell's text, a line for each production.
    pub fn lines(&self, id: NonterminalId, cell: &Cell) -> Vec<String> {
        let prefix = match cell.mark {
            Mark::Sync => return vec!["sync".to_owned()],
            Mark::Single => "",
            Mark::Settled => "? ",
            Mark::Clash => "! ",
        };
        let line = |&production| format!("{prefix}{}", self.view.production(id, production));
        cell.productions.iter().map(line).collect()
    }

    /// The distinct cells of a row, each with the names of its tokens.
    pub fn gathered<'c>(&self, cells: &'c BTreeMap<TokenId, Cell>) -> Vec<(&'c Cell, Vec<&str>)> {
        let mut tokens: BTreeMap<&Cell, TokenSet> = BTreeMap::new();
        cells.iter().for_each(|(&token, cell)| tokens.entry(cell).or_default().insert(token));
        tokens.iter().map(|(&cell, tokens)| (cell, self.view.set(tokens))).collect()
    }

    /// What the marks in use mean.
    pub fn legend(&self) -> Vec<String> {
        let cells = || self.rows.iter().flat_map(|(_, cells)| cells.values());
        let meanings = [
            (Mark::Clash, "!", "with a conflict: the grammar is not LL(1)"),
            (Mark::Settled, "?", "that #[lookahead] or #[when] settles"),
        ];
        let lines = meanings.into_iter().filter_map(|(mark, sign, meaning)| {
            let count = cells().filter(|cell| cell.mark == mark).count();
            (count > 0).then(|| format!("{sign} marks {} {meaning}", counted(count, "cell")))
        });
        lines.collect()
    }

    fn to_json(&self) -> Value {
        let rows = self.rows.iter().map(|(id, cells)| {
            let cells = self.tokens.iter().filter_map(|&token| {
                let cell = cells.get(&token)?;
                let bodies = cell.productions.iter().map(|&index| self.view.body(*id, index));
                let value = match cell.mark {
                    Mark::Sync => json!("sync"),
                    _ => json!(bodies.collect::<Vec<_>>()),
                };
                Some((self.view.tokens[token].clone(), value))
            });
            (self.view.names[*id].clone(), Value::Object(cells.collect()))
        });
        rows.collect::<Map<_, _>>().into()
    }

    fn styled(&self, id: NonterminalId, cell: &Cell) -> Vec<columns::Cell> {
        let style = match cell.mark {
            Mark::Clash => ALARM,
            Mark::Sync => FAINT,
            Mark::Single | Mark::Settled => Style::new(),
        };
        self.lines(id, cell).into_iter().map(|line| (line, style)).collect()
    }

    fn to_grid(&self) -> Columns {
        let tokens = self.tokens.iter().map(|&token| self.view.tokens[token].as_str());
        let mut grid = Columns::new([""].into_iter().chain(tokens));
        for (id, cells) in &self.rows {
            let lines = |token| cells.get(token).map_or(Vec::new(), |cell| self.styled(*id, cell));
            let name = vec![(self.view.names[*id].clone(), BOLD)];
            let row: Vec<_> = [name].into_iter().chain(self.tokens.iter().map(lines)).collect();
            for line in 0..row.iter().map(Vec::len).max().unwrap_or(0) {
                grid.push(
                    row.iter().map(|cell| cell.get(line).cloned().unwrap_or_default()).collect(),
                );
            }
        }
        grid
    }

    fn to_list(&self) -> Columns {
        let mut list = Columns::new(["rule", "production", "on"]);
        for (id, cells) in &self.rows {
            let mut name = self.view.names[*id].clone();
            for (cell, tokens) in self.gathered(cells) {
                for line in self.styled(*id, cell) {
                    list.push(vec![
                        (std::mem::take(&mut name), BOLD),
                        line,
                        plain(tokens.join(" ")),
                    ]);
                }
            }
        }
        list
    }
}

/// The nonterminal whose prediction stands for that of `id`.
pub fn decider(view: &View<'_>, id: NonterminalId) -> NonterminalId {
    // The required element of a loop is numbered straight after the loop, which decides for both.
    if view.analysis.nonterminals[id].role == Role::Required { id - 1 } else { id }
}

fn cells(
    view: &View<'_>,
    decisions: &Decisions,
    id: NonterminalId,
    sync: bool,
) -> BTreeMap<TokenId, Cell> {
    let (nonterminals, sets) = (&view.analysis.nonterminals, &view.analysis.sets);
    let mut predicted: BTreeMap<TokenId, Vec<usize>> = BTreeMap::new();
    for (index, production) in nonterminals[id].productions.iter().enumerate() {
        let (mut tokens, nullable) = sets.first_of(&production.symbols);
        if nullable {
            tokens.add(&sets.follow[id]);
        }
        tokens.iter().for_each(|token| predicted.entry(token).or_default().push(index));
    }
    for token in sets.follow[id].iter().filter(|_| sync) {
        predicted.entry(token).or_default();
    }
    let cell = |(token, productions): (TokenId, Vec<usize>)| match productions.len() {
        0 => (token, Cell { productions, mark: Mark::Sync }),
        1 => (token, Cell { productions, mark: Mark::Single }),
        _ => (token, with_several_productions(view, decisions, id, token, productions)),
    };
    predicted.into_iter().map(cell).collect()
}

/// A cell that FIRST and FOLLOW give several productions, with the attributes applied.
fn with_several_productions(
    view: &View<'_>,
    decisions: &Decisions,
    id: NonterminalId,
    token: TokenId,
    productions: Vec<usize>,
) -> Cell {
    let id = decider(view, id);
    let is_reported = || {
        decisions.conflicts.iter().any(|conflict| match conflict.kind {
            ConflictKind::LeftRecursion => conflict.cycle.contains(&id),
            _ => conflict.nonterminal == id && conflict.tokens.contains(token),
        })
    };
    let is_greedy = view.is_greedy(id);
    let case = decisions.predictions[id].cases.iter().find(|case| case.tokens.contains(token));
    let (productions, mark) = match case.map(|case| (case.condition.is_some(), &case.pick)) {
        Some((true, _) | (_, Pick::Peek { .. })) if !is_reported() => (productions, Mark::Settled),
        Some((_, &Pick::Take(winner))) if is_greedy && !is_reported() => {
            (vec![winner], Mark::Single)
        }
        _ => (productions, Mark::Clash),
    };
    Cell { productions, mark }
}
