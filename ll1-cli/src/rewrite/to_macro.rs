//! Makes a `grammar!` call from a grammar in another notation, and settles what conflicts it can.
//!
//! The fixes are those that the macro's help offers. Each is analysed again before it is kept.

use std::collections::HashSet;

use ll1_check::report::{self, Explanation};
use ll1_grammar::Checked;
use ll1_grammar::analysis::{Conflict, ConflictKind};
use ll1_grammar::diagnostic::Diagnostic;
use ll1_grammar::syntax::{Attr, AttrKind, Grammar, ItemKind, Symbol};

use crate::console::{Failure, Outcome, listed};
use crate::print::call;
use crate::source::{self, Notation, Source, Style};

/// How often the conflicts that are left are looked at again.
const ROUNDS: usize = 12;

/// A call that has been read back.
#[derive(Clone)]
pub struct Call {
    pub text: String,
    pub checked: Checked,
    /// A sentence for each change that was made, and for what the user has to add.
    pub notes: Vec<String>,
    grammar: Grammar,
}

impl Call {
    /// Prints `grammar` and reads it back.
    pub fn new(grammar: &Grammar, notes: Vec<String>) -> Outcome<Call> {
        let text = call::print(grammar, true);
        let Source { grammar, mut diagnostics, .. } = Source::from_call(&text)?;
        let checked = ll1_grammar::analyse(&grammar, &mut diagnostics);
        match diagnostics.into_iter().find(Diagnostic::is_error) {
            Some(error) => Err(Failure::Rejected(format!("in the result, {}", error.message))),
            None => Ok(Call { text, checked, notes, grammar }),
        }
    }

    /// How far it is from compiling. Left recursion counts first, since it hides other conflicts.
    pub fn faults(&self) -> (usize, usize) {
        let conflicts = &self.checked.decisions.conflicts;
        let recursive = conflicts.iter().filter(|one| one.kind == ConflictKind::LeftRecursion);
        (recursive.count(), conflicts.len())
    }

    /// Applies fixes for as long as they help. Those with a caveat, such as refusing some input, are
    /// worth it only if the call then compiles.
    pub fn fixed(self) -> Call {
        let safe = self.with_fixes(false);
        if safe.faults().1 == 0 {
            return safe;
        }
        Some(safe.clone().with_fixes(true)).filter(|bold| bold.faults().1 == 0).unwrap_or(safe)
    }

    fn with_fixes(mut self, allow_caveats: bool) -> Call {
        let was_used = source::reached(&self.grammar);
        for _ in 0..ROUNDS {
            let (before, conflicts) = (self.faults(), self.checked.decisions.conflicts.clone());
            let explanations = report::explain(&self.grammar, &self.checked);
            let notes = conflicts
                .iter()
                .zip(&explanations)
                .map(|(conflict, explanation)| self.describe(conflict, explanation));
            let notes: Vec<String> = notes.collect();
            // A fix replaces whole rules, so a rule takes one fix in each round.
            let mut changed = HashSet::new();
            for (explanation, note) in explanations.iter().zip(notes) {
                let Some(fix) = &explanation.fix else { continue };
                let is_barred = !allow_caveats && fix.complete && !fix.caveats.is_empty();
                if is_barred || fix.rules.iter().any(|(index, _)| changed.contains(index)) {
                    continue;
                }
                let notes = [&self.notes[..], &[note]].concat();
                if let Some(call) = Call::new(&fix.apply(&self.grammar), notes)
                    .ok()
                    .filter(|call| call.faults() < self.faults())
                {
                    changed.extend(fix.rules.iter().map(|(index, _)| *index));
                    self = call;
                }
            }
            if self.faults() == before {
                break;
            }
        }
        // A fix may have copied a rule into its only user.
        let mut grammar = self.grammar.clone();
        let mut is_kept =
            source::reached(&grammar).into_iter().zip(was_used).map(|(is, was)| is || !was);
        grammar.rules.retain(|_| is_kept.next().unwrap_or(true));
        Call::new(&grammar, self.notes.clone()).unwrap_or(self)
    }

    fn describe(&self, conflict: &Conflict, explanation: &Explanation) -> String {
        let rule = &self.checked.model.rules
            [self.checked.analysis.nonterminals[conflict.nonterminal].rule];
        let help = explanation.diagnostic.notes.iter().find(|(label, _)| *label == "help");
        let help = help.map_or("", |(_, text)| text.lines().next().unwrap_or_default());
        let purpose = help.split(", write").next().unwrap_or_default().trim_end_matches(':');
        let caveats =
            explanation.fix.iter().filter(|fix| fix.complete).flat_map(|fix| &fix.caveats);
        let caveats: String = caveats.map(|caveat| format!("; {caveat}")).collect();
        let purpose = purpose.split(" (").next().unwrap_or_default();
        format!("fixed {} in rule `{}`, {purpose}{caveats}", conflict.kind.name(), rule.name)
    }
}

/// The file's own rules, with its precedence as operator attributes.
pub fn with_operators(grammar: &Grammar, style: &Style) -> Grammar {
    let mut grammar = grammar.clone();
    for rule in &mut grammar.rules {
        let operators = rule.alts.iter().filter_map(|alt| style.operators.get(&alt.span));
        let mut levels: Vec<u32> = operators.map(|&(_, level)| level).collect();
        levels.sort_unstable();
        levels.dedup();
        for alt in &mut rule.alts {
            if let Some(&(fixity, level)) = style.operators.get(&alt.span) {
                let level = levels.partition_point(|&other| other <= level) as u32;
                alt.attrs.push(Attr { kind: AttrKind::Operator(fixity, level), span: alt.span });
            }
        }
    }
    grammar
}

/// Makes `grammar`, which is that of `source` or a rewrite of it, ready to be printed as a call.
pub fn convert(mut grammar: Grammar, source: &Source, style: &Style) -> Outcome<Call> {
    let mut notes = Vec::new();
    let mut undefined: Vec<&String> = style.undefined.iter().collect();
    if style.notation == Notation::Yacc && drop_error_alternatives(&mut grammar) {
        undefined.retain(|name| *name != "error");
        notes.push(
            "the alternatives with `error` are left out; #[recover] does their work".to_owned(),
        );
    }
    if !undefined.is_empty() {
        let names: Vec<String> = undefined.iter().map(|name| format!("`{name}`")).collect();
        notes.push(format!(
            "the file gives no pattern for {}; write each in, or pass --token 'NAME=PATTERN'",
            listed(&names, "and")
        ));
    }
    call::adopt(&mut grammar, &source.name);
    Call::new(&grammar, notes)
}

/// Removes the alternatives by which yacc recovers, unless a rule has no other, and says if any went.
fn drop_error_alternatives(grammar: &mut Grammar) -> bool {
    let recovers = |alt: &ll1_grammar::syntax::Alt| {
        alt.items.iter().any(|item| matches!(&item.kind, ItemKind::Symbol(Symbol::Named(name, _), _) if name.text == "error"))
    };
    let is_token = grammar.rules.iter().all(|rule| rule.name.text != "error");
    let mut any = false;
    for rule in grammar.rules.iter_mut().filter(|rule| is_token && !rule.alts.iter().all(recovers))
    {
        any |= rule.alts.iter().any(recovers);
        rule.alts.retain(|alt| !recovers(alt));
    }
    if any && !crate::symbols::names(grammar).contains("error") {
        grammar.tokens.retain(|decl| decl.name.as_ref().is_none_or(|name| name.text != "error"));
    }
    any
}
