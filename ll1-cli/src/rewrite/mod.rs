//! `ll1 rewrite`: the textbook transformations, on plain productions.
//!
//! The verdict on a result comes from reading its text back, so it is the one `ll1 check` gives.

mod epsilon;
mod factor;
mod print_bnf;
mod print_macro;
mod recursion;
mod rules;

use std::io::Write;

use ll1_grammar::Checked;
use ll1_grammar::analysis::ConflictKind;
use ll1_grammar::syntax::Fixity;

use crate::args::Rewrite;
use crate::console::{Console, Failure, Outcome, counted};
use crate::parse::Program;
use crate::sets::print_each;
use crate::source::{Loaded, Notation, Source, load_all};
use crate::view::View;
use crate::why::look_up;
use rules::{MOST_RULES, MOST_SYMBOLS, Rules, TooLarge};

pub use print_macro::pattern;

/// How often leading rules are substituted in search of a common prefix.
const SUBSTITUTIONS: usize = 6;

pub fn run(call: &Rewrite, console: &mut Console) -> Outcome {
    print_each(&load_all(&call.selection, console)?, console, |loaded, console| {
        refuse_what_productions_cannot_say(loaded)?;
        let program = Program::new(loaded);
        let names = &program.view.names[..loaded.checked.model.rules.len()];
        let order = call.order.iter().map(|name| look_up(names, name.trim(), "rule"));
        let job = Job { call, loaded, view: &program.view, order: order.collect::<Outcome<_>>()? };
        let rules = job.rewrite(Rules::new(&program)?).map_err(|TooLarge| {
            Failure::Rejected(format!(
                "the result would pass the limit of {MOST_SYMBOLS} symbols or {MOST_RULES} rules; try fewer steps, or another --order"
            ))
        })?;
        let text = job.print(&rules);
        let verdict = verdict(&job.analyse(&text));
        write!(console, "{text}")?;
        if loaded.checked.model.rules.iter().any(|rule| rule.ty.is_some()) {
            console.remark("note: types, blocks and `#[error]` alternatives are left out; to keep them, use #[left_recursive] and #[left_factor]");
        }
        console.remark(verdict);
        Ok(())
    })
}

/// The grammar as a `grammar!` call, with no rewriting.
pub fn as_macro(loaded: &Loaded) -> Outcome<String> {
    let rules = Rules::new(&Program::new(loaded))?;
    Ok(print_macro::Printer::new(&rules, loaded, false).print(None))
}

fn refuse_what_productions_cannot_say(loaded: &Loaded) -> Outcome {
    for rule in &loaded.checked.model.rules {
        let mut found = None;
        rule.walk(&mut |alt| {
            let is_nonassoc = alt.operator.is_some_and(|one| one.fixity == Fixity::Nonassoc);
            found =
                found.or(alt.guard.as_ref().map(|_| "when")).or(is_nonassoc.then_some("nonassoc"));
        });
        if let Some(attribute) = found {
            return Err(Failure::Unusable(format!(
                "`#[{attribute}]` in rule `{}` cannot be carried through a rewrite, and the language would differ without it",
                rule.name
            )));
        }
    }
    Ok(())
}

struct Job<'a> {
    call: &'a Rewrite,
    loaded: &'a Loaded,
    view: &'a View<'a>,
    order: Vec<usize>,
}

impl Job<'_> {
    fn rewrite(&self, mut rules: Rules) -> Result<Rules, TooLarge> {
        let Rewrite { ebnf, epsilon, left_recursion, left_factor, .. } = *self.call;
        if !(ebnf || epsilon || left_recursion || left_factor) {
            return self.nearest(rules);
        }
        if epsilon {
            epsilon::remove(&mut rules)?;
        }
        if left_recursion {
            recursion::eliminate(&mut rules, &self.order)?;
        }
        if left_factor {
            factor::factor(&mut rules)?;
        }
        Ok(rules)
    }

    /// The grammar with the fewest clashes that the steps lead to.
    fn nearest(&self, rules: Rules) -> Result<Rules, TooLarge> {
        if self.loaded.checked.decisions.conflicts.is_empty() {
            return Ok(rules);
        }
        let best = self.improve(rules.clone(), &self.order);
        let is_indirect = self.view.analysis.left_recursion().iter().any(|cycle| cycle.len() > 1);
        if !is_indirect || !self.order.is_empty() || matches!(best, Ok((0, _))) {
            return Ok(best?.1);
        }
        let backwards: Vec<usize> = (0..rules.list.len()).rev().collect();
        let both = best.into_iter().chain(self.improve(rules, &backwards));
        both.min_by_key(|(clashes, _)| *clashes).map(|(_, rules)| rules).ok_or(TooLarge)
    }

    /// Eliminates left recursion and factors, then looks inside leading rules for more to factor.
    fn improve(&self, mut rules: Rules, order: &[usize]) -> Result<(usize, Rules), TooLarge> {
        recursion::eliminate(&mut rules, order)?;
        factor::factor(&mut rules)?;
        let mut best = (self.clashes(&rules), rules.clone());
        for _ in 0..SUBSTITUTIONS {
            if best.0 == 0
                || !matches!(factor::expose(&mut rules), Ok(true))
                || factor::factor(&mut rules).is_err()
            {
                break;
            }
            let clashes = self.clashes(&rules);
            if clashes < best.0 {
                best = (clashes, rules.clone());
            }
        }
        Ok(best)
    }

    fn clashes(&self, rules: &Rules) -> usize {
        let conflicts = self.analyse(&self.print(rules)).decisions.conflicts;
        conflicts.iter().map(|conflict| conflict.tokens.iter().count().max(1)).sum()
    }

    fn print(&self, rules: &Rules) -> String {
        match &self.loaded.source.notation {
            Notation::Bnf(spelling) if !self.call.to_macro => {
                print_bnf::print(rules, self.view, spelling)
            }
            _ => {
                let printer = print_macro::Printer::new(rules, self.loaded, self.call.ebnf);
                printer.print(Some(&self.analyse(&printer.print(None))))
            }
        }
    }

    fn analyse(&self, text: &str) -> Checked {
        let source = if self.loaded.source.is_bnf() && !self.call.to_macro {
            Source::from_bnf("", "", text)
        } else {
            Source::from_rust("", text, &[])
                .expect("the printer writes a `grammar!` call")
                .remove(0)
        };
        ll1_grammar::analyse(&source.grammar, &mut Vec::new())
    }
}

fn verdict(checked: &Checked) -> String {
    let conflicts = &checked.decisions.conflicts;
    if conflicts.is_empty() {
        let settled = if checked.decisions.effective.is_empty() {
            ""
        } else {
            " but for what its attributes settle"
        };
        return format!("the result is LL(1){settled}");
    }
    let mut text =
        format!("the result is not LL(1): it still has {}", counted(conflicts.len(), "conflict"));
    for conflict in conflicts {
        let rule = &checked.model.rules[checked.analysis.nonterminals[conflict.nonterminal].rule];
        text += &format!("\n  {} in rule `{}`", conflict.kind.name(), rule.name);
        if conflict.kind != ConflictKind::LeftRecursion {
            let tokens = conflict.tokens.iter().map(|token| checked.model.tokens.describe(token));
            text += &format!(" on {}", tokens.collect::<Vec<_>>().join(", "));
        }
    }
    text
}
