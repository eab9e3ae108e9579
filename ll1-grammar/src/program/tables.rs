//! Lays out a lexer's automaton as the runtime's tables. The runtime's `text/tables.rs` documents
//! each field.

#![allow(missing_docs)]

use std::collections::HashMap;

use super::keywords::Keywords;
use super::mirror::{Mirror, mirror};
use crate::iter::IteratorExt;
use crate::lexer::{self, Automaton};
use crate::tokens;

/// No state, rule or token.
const NONE: u16 = u16::MAX;

mirror! {
    in lexer;

    /// An automaton over classes of characters or bytes.
    struct Tables {
        low: Box<[u16; 256]>,
        stretches: Vec<u32>,
        classes: Vec<u16>,
        states: Vec<State>,
        rows: Vec<u16>,
        rules: Vec<Rule>,
        codes: Vec<u16>,
        preamble: u16,
        contextual: Vec<Contextual>,
        may_end: Vec<u16>,
        roles: Vec<Role>,
        indent: Option<Indent>,
    }

    /// A rule that is tried only where its token can come next.
    struct Contextual {
        rule: u16,
        start: u16,
    }

    /// A token's part in the `#[brackets]` lists.
    struct Role {
        opens: u8,
        closes: u8,
        skipped_in: u8,
    }

    /// The tokens of `#[indent]`.
    struct Indent {
        line_break: u16,
        indent: u16,
        dedent: u16,
        blank: u16,
    }

    /// A state of the automaton.
    struct State {
        row: u32,
        first_class: u16,
        width: u16,
        accept: u16,
        meant: u16,
    }

    /// One token in one mode.
    struct Rule {
        token: u16,
        mode: u16,
        skip: bool,
        switch: Option<Switch>,
        scanner: Option<Scanner>,
        keywords: Option<Box<Keywords>>,
    }

    /// A change of mode.
    enum Switch {
        Push(mode: u16),
        Pop,
        Replace(mode: u16),
    }
}

/// The user's `#[scan]` function for a rule. Only generated code can call it, so once leaked it
/// refuses every text.
#[derive(Clone, Debug)]
pub struct Scanner {
    rule: lexer::RuleId,
    bytes: bool,
}

impl Scanner {
    /// The function that generated code must define, one module above the tables, for `rule`.
    pub fn function(rule: lexer::RuleId) -> String {
        format!("__scanner_{rule}")
    }
}

impl Mirror for Scanner {
    fn write(&self, out: &mut String) {
        let variant = if self.bytes { "Bytes" } else { "Text" };
        *out += &format!("Scanner::{variant}(super::{})", Self::function(self.rule));
    }

    #[cfg(feature = "runtime")]
    type Static = ll1_runtime::private::lexer::Scanner;

    #[cfg(feature = "runtime")]
    fn leak(self) -> Self::Static {
        Self::Static::Bytes(|_, _| Err("a scanner function runs only in generated code".into()))
    }
}

impl Tables {
    /// The tables of `automaton`. `codes` holds what generated decisions match on for each token,
    /// and may be empty if only the machine runs.
    pub fn new(automaton: &Automaton, codes: Vec<u16>) -> Self {
        let alphabet = &automaton.alphabet;
        let mut high = vec![(256, alphabet.class(256))];
        high.extend(alphabet.stretches.iter().filter(|stretch| stretch.0 > 256));
        let (states, rows) = states_and_rows(automaton);
        Tables {
            low: Box::new(std::array::from_fn(|unit| alphabet.class(unit as u32) as u16)),
            stretches: high.iter().map(|stretch| stretch.0).collect_vec(),
            classes: high.iter().map(|stretch| stretch.1 as u16).collect_vec(),
            states,
            rows,
            rules: (0..automaton.rules.len()).map(|id| rule(automaton, id)).collect_vec(),
            codes,
            preamble: or_none(automaton.preamble),
            contextual: (automaton.contextual.iter())
                .map(|&(rule, start)| Contextual { rule: rule as u16, start: start as u16 })
                .collect_vec(),
            may_end: automaton.may_end.iter().map(|&mode| mode as u16).collect_vec(),
            roles: roles(&automaton.layout),
            indent: automaton.layout.line_break.map(|token| Indent {
                line_break: token as u16,
                indent: token as u16 + 1,
                dedent: token as u16 + 2,
                blank: automaton.indentation_token() as u16,
            }),
        }
    }
}

/// States with the same edges share a row.
fn states_and_rows(automaton: &Automaton) -> (Vec<State>, Vec<u16>) {
    let (mut states, mut rows, mut offsets) = (Vec::new(), Vec::new(), HashMap::new());
    for state in &automaton.states {
        let first = state.edges.first().map_or(0, |edge| edge.0);
        let width = state.edges.last().map_or(0, |edge| edge.0 + 1 - first);
        let row = *offsets.entry(&state.edges).or_insert_with(|| {
            let row = rows.len();
            rows.resize(row + width, NONE);
            for &(class, target) in &state.edges {
                rows[row + class - first] = target as u16;
            }
            row
        });
        states.push(State {
            row: row as u32,
            first_class: first as u16,
            width: width as u16,
            accept: or_none(state.accept),
            meant: or_none(state.meant),
        });
    }
    (states, rows)
}

/// The roles of the tokens up to the last that has one.
fn roles(layout: &tokens::Layout) -> Vec<Role> {
    let mut roles = Vec::new();
    let mut change = |token: usize, change: &dyn Fn(&mut Role)| {
        roles.resize(roles.len().max(token + 1), Role { opens: 0, closes: 0, skipped_in: u8::MAX });
        change(&mut roles[token]);
    };
    for (list, brackets) in layout.brackets.iter().enumerate() {
        for &(opener, closer) in &brackets.pairs {
            change(opener, &|role| role.opens |= 1 << list);
            change(closer, &|role| role.closes |= 1 << list);
        }
        for &token in &brackets.skipped {
            change(token, &|role| role.skipped_in = list as u8);
        }
    }
    roles
}

fn rule(automaton: &Automaton, id: lexer::RuleId) -> Rule {
    let rule = &automaton.rules[id];
    Rule {
        token: rule.token as u16,
        mode: rule.mode as u16,
        skip: rule.skip,
        switch: rule.switch.map(|switch| match switch {
            tokens::Switch::Push(mode) => Switch::Push(mode as u16),
            tokens::Switch::Replace(mode) => Switch::Replace(mode as u16),
            tokens::Switch::Pop => Switch::Pop,
        }),
        scanner: rule.scans.then_some(Scanner { rule: id, bytes: automaton.bytes }),
        keywords: (!rule.keywords.is_empty())
            .then(|| Box::new(Keywords::new(&rule.keywords, automaton.ignore_case))),
    }
}

fn or_none(index: Option<usize>) -> u16 {
    index.map_or(NONE, |index| index as u16)
}
