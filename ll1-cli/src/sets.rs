//! `ll1 sets`: nullable, FIRST and FOLLOW.

use std::io::Write;

use ll1_grammar::analysis::NonterminalId;
use serde_json::{Map, Value, json};

use crate::args::Sets;
use crate::columns::{Columns, plain};
use crate::console::{BOLD, Console, Outcome};
use crate::source::{Loaded, load_all, load_one};
use crate::view::View;
use crate::why;

pub fn run(call: &Sets, console: &mut Console) -> Outcome {
    if let Some([rule, token]) = call.why.as_deref() {
        let loaded = load_one(&call.selection, console)?;
        let lines = why::explain(&shown(&loaded, call.all).0, rule, token)?;
        return Ok(writeln!(console, "{}", lines.join("\n"))?);
    }
    if call.json {
        let loaded = load_one(&call.selection, console)?;
        let (view, rows) = shown(&loaded, call.all);
        return Ok(console.json(&to_json(&view, &rows))?);
    }
    print_each(&load_all(&call.selection, console)?, console, |loaded, console| {
        let (view, rows) = shown(loaded, call.all);
        Ok(to_columns(&view, &rows).print(console)?)
    })
}

/// Prints each grammar, under its name if there are several.
pub fn print_each(
    grammars: &[Loaded],
    console: &mut Console,
    mut print: impl FnMut(&Loaded, &mut Console) -> Outcome,
) -> Outcome {
    for (index, loaded) in grammars.iter().enumerate() {
        if grammars.len() > 1 {
            let gap = if index > 0 { "\n" } else { "" };
            writeln!(console, "{gap}// grammar {}", loaded.source.name)?;
        }
        print(loaded, console)?;
    }
    Ok(())
}

fn shown(loaded: &Loaded, all: bool) -> (View<'_>, Vec<NonterminalId>) {
    let view = if all { View::rewritten(loaded) } else { View::written(loaded) };
    let rows = if all { view.rows() } else { (0..view.model.rules.len()).collect() };
    (view, rows)
}

fn to_json(view: &View<'_>, rows: &[NonterminalId]) -> Value {
    let sets = &view.analysis.sets;
    let rows = rows.iter().map(|&id| {
        let (first, follow) = (view.set(&sets.first[id]), view.set(&sets.follow[id]));
        let row = json!({ "nullable": sets.nullable[id], "first": first, "follow": follow });
        (view.names[id].clone(), row)
    });
    rows.collect::<Map<_, _>>().into()
}

fn to_columns(view: &View<'_>, rows: &[NonterminalId]) -> Columns {
    let sets = &view.analysis.sets;
    let mut columns = Columns::new(["rule", "nullable", "FIRST", "FOLLOW"]);
    for &id in rows {
        columns.push(vec![
            (view.names[id].clone(), BOLD),
            plain(if sets.nullable[id] { "yes" } else { "no" }),
            plain(view.set(&sets.first[id]).join(" ")),
            plain(view.set(&sets.follow[id]).join(" ")),
        ]);
    }
    columns
}
