//! `ll1 sets`: nullable, FIRST and FOLLOW.

use std::io::Write;

use ll1_grammar::analysis::{NonterminalId, Sym};
use serde_json::{Map, Value, json};

use crate::args::Sets;
use crate::columns::{Columns, plain};
use crate::console::{BOLD, Console, Outcome};
use crate::source::{Loaded, Notation, load_all, load_one};
use crate::view::{View, spaced, unknown};
use crate::why;

/// The most characters in a name that `--first` looks for.
const LONGEST_NAME: usize = 200;

pub fn run(call: &Sets, console: &mut Console) -> Outcome {
    if let Some([rule, token]) = call.why.as_deref() {
        let loaded = load_one(&call.selection, console)?;
        let lines = why::explain(&shown(&loaded, call.all).0, rule, token)?;
        return Ok(writeln!(console, "{}", lines.join("\n"))?);
    }
    if let Some(symbols) = &call.first {
        let loaded = load_one(&call.selection, console)?;
        return first_of(&loaded, symbols, call, console);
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

/// Prints FIRST of a string of symbols, which holds `ε` if they can all be empty.
fn first_of(loaded: &Loaded, text: &str, call: &Sets, console: &mut Console) -> Outcome {
    let view = shown(loaded, call.all).0;
    let is_compact =
        loaded.source.style.as_ref().is_some_and(|style| style.notation == Notation::Compact);
    let symbols = read_symbols(&view, text, is_compact)?;
    let (first, nullable) = view.analysis.sets.first_of(&symbols);
    let mut first = view.set(&first);
    if call.json {
        return Ok(console.json(&json!({ "nullable": nullable, "first": first }))?);
    }
    first.extend(nullable.then_some("ε"));
    let names: Vec<&str> = symbols.iter().map(|&symbol| view.symbol(symbol)).collect();
    Ok(writeln!(console, "FIRST({}) = {{ {} }}", spaced(&names), first.join(" "))?)
}

/// The symbols of `text`. Spaces separate them, though a name may hold some and a compact grammar
/// needs none.
fn read_symbols(view: &View<'_>, text: &str, is_compact: bool) -> Outcome<Vec<Sym>> {
    let mut symbols = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let ends = rest
            .char_indices()
            .skip(1)
            .take(LONGEST_NAME)
            .filter(|&(_, c)| is_compact || c.is_whitespace());
        let mut ends =
            ends.map(|(end, _)| end).chain([rest.len()]).collect::<Vec<_>>().into_iter().rev();
        let found = ends.find_map(|end| Some((view.find_symbol(&rest[..end])?, end)));
        let word = rest.split_whitespace().next().unwrap_or(rest);
        if found.is_none() && word != "ε" {
            let known: Vec<String> = view.names.iter().chain(&view.tokens).cloned().collect();
            return Err(unknown(&known, word, "symbol"));
        }
        symbols.extend(found.map(|(symbol, _)| symbol));
        rest = rest[found.map_or(word.len(), |(_, end)| end)..].trim_start();
    }
    Ok(symbols)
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
