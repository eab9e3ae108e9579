//! `ll1 rewrite`: the textbook transformations, on plain productions.

mod build;
mod epsilon;
mod factor;
mod recursion;
mod rules;
mod steps;
mod to_macro;

use std::io::Write;

use ll1_grammar::Checked;
use ll1_grammar::analysis::ConflictKind;
use ll1_grammar::syntax::{AttrKind, Fixity, Grammar};

use crate::args::Rewrite;
use crate::console::{Console, Failure, Outcome, counted};
use crate::print::{call, text};
use crate::sets::print_each;
use crate::source::{Loaded, Notation, Source, Style, load_all};
use crate::view::{View, look_up};
use rules::{MOST_RULES, MOST_SYMBOLS, Rules, TooLarge};
use to_macro::Call;

/// How often leading rules are substituted in search of a common prefix.
const SUBSTITUTIONS: usize = 6;

pub fn run(call: &Rewrite, console: &mut Console) -> Outcome {
    print_each(&load_all(&call.selection, console)?, console, |loaded, console| {
        refuse_what_productions_cannot_say(loaded)?;
        let view = View::rewritten(loaded);
        let names = &view.names[..loaded.checked.model.rules.len()];
        let order = call.order.iter().map(|name| look_up(names, name.trim(), "rule"));
        let job = Job { call, loaded, view: &view, order: order.collect::<Outcome<_>>()? };
        let rules = Rules::new(&view)?;
        let result = match &loaded.source.style {
            Some(style) if call.to_macro => job.as_call(rules, style)?,
            _ => job.in_own_notation(rules)?,
        };
        let is_hashed = |style: &Style| style.is_bnf() || style.notation == Notation::Ebnf;
        let mark = if !call.to_macro && loaded.source.style.as_ref().is_some_and(is_hashed) {
            "#"
        } else {
            "//"
        };
        result.steps.iter().try_for_each(|line| writeln!(console, "{mark} {line}"))?;
        let gap = if result.steps.is_empty() { "" } else { "\n" };
        write!(console, "{gap}{}", result.text)?;
        result.notes.iter().for_each(|note| console.remark(format_args!("note: {note}")));
        let is_flagged = !call.to_macro && loaded.source.style.is_some();
        console.remark(verdict(
            &result.checked,
            if is_flagged { "--greedy settles" } else { "its attributes settle" },
        ));
        Ok(())
    })
}

/// A grammar in another notation as a `grammar!` call, with no rewriting.
pub fn as_macro(source: &Source) -> Outcome<Source> {
    let mut grammar = source.grammar.clone();
    call::adopt(&mut grammar, &source.name);
    Source::from_call(&call::print(&grammar, true))
}

/// What is printed for one grammar.
struct Printed {
    steps: Vec<String>,
    text: String,
    notes: Vec<String>,
    checked: Checked,
}

impl Printed {
    fn new(steps: Vec<String>, call: Call) -> Printed {
        Printed { steps, text: call.text, notes: call.notes, checked: call.checked }
    }
}

fn refuse_what_productions_cannot_say(loaded: &Loaded) -> Outcome {
    if let Some(counted) = loaded.checked.model.counts().iter().find(|it| it.is_approximated()) {
        return Err(Failure::Unusable(format!(
            "`*{}` cannot be carried through a rewrite, and the language would differ without it",
            counted.count
        )));
    }
    for rule in &loaded.checked.model.rules {
        let mut found = None;
        rule.walk(&mut |alt| {
            let is_nonassoc = alt.operator.is_some_and(|one| one.fixity == Fixity::Nonassoc);
            found =
                found.or(alt.guard.as_ref().map(|_| "when")).or(is_nonassoc.then_some("nonassoc"));
        });
        for item in loaded.source.grammar.rules[rule.decl].alts.iter().flat_map(|alt| &alt.items) {
            item.walk(&mut |item| {
                let has_level =
                    item.attrs.iter().any(|attr| matches!(attr.kind, AttrKind::Level(_)));
                found = found.or(has_level.then_some("level"));
            });
        }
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
    fn in_own_notation(&self, rules: Rules) -> Outcome<Printed> {
        let (mut grammar, steps) = self.rewritten(rules)?;
        let mut notes = Vec::new();
        let text = match &self.loaded.source.style {
            Some(style) => {
                if !style.operators.is_empty() {
                    notes.push(
                        "the operators lose their precedence; --to-macro keeps it".to_owned(),
                    );
                }
                text::fit_names(&mut grammar, style);
                text::file(&grammar, style)
            }
            None => {
                if self.loaded.checked.model.rules.iter().any(|rule| rule.ty.is_some()) {
                    notes.push("types, blocks and `#[error]` alternatives are left out; to keep them, use #[left_recursive] and #[left_factor]".to_owned());
                }
                call::fit_names(&mut grammar);
                // What a grammar leaves unused of its included rules draws no warning.
                call::print(&grammar, !grammar.includes.is_empty())
            }
        };
        Ok(Printed { steps, text, notes, checked: analyse(&grammar) })
    }

    /// There are two ways to a call: the textbook's steps, and attributes on the rules as they are
    /// written. The steps come first for a textbook grammar, and the attributes for any other.
    fn as_call(&self, rules: Rules, style: &Style) -> Outcome<Printed> {
        let source = &self.loaded.source;
        let by_steps = || -> Outcome<_> {
            let (grammar, steps) = self.rewritten(rules.clone())?;
            Ok((steps, to_macro::convert(grammar, source, style)?))
        };
        if self.names_steps() || style.is_bnf() {
            match by_steps() {
                Ok((steps, call)) if self.names_steps() || call.faults().1 == 0 => {
                    let mut call = call.fixed();
                    if !style.operators.is_empty() {
                        call.notes.push(
                            "the operators lose their precedence; with no step named, they keep it"
                                .to_owned(),
                        );
                    }
                    return Ok(Printed::new(steps, call));
                }
                Err(failure) if self.names_steps() => return Err(failure),
                _ => {}
            }
        }
        let mut written = to_macro::with_operators(&source.grammar, style);
        drop_idle_attributes(&mut written);
        let call = to_macro::convert(written, source, style)?.fixed();
        if call.faults().1 > 0
            && style.operators.is_empty()
            && let Ok((steps, other)) = by_steps().map(|(steps, call)| (steps, call.fixed()))
            && (other.faults().1 == 0 || style.is_bnf() && other.faults() <= call.faults())
        {
            return Ok(Printed::new(steps, other));
        }
        Ok(Printed::new(Vec::new(), call))
    }

    fn names_steps(&self) -> bool {
        let Rewrite { ebnf, epsilon, left_recursion, left_factor, .. } = *self.call;
        ebnf || epsilon || left_recursion || left_factor
    }

    /// The grammar after the steps, and the lines that show them.
    fn rewritten(&self, mut rules: Rules) -> Outcome<(Grammar, Vec<String>)> {
        if self.call.steps {
            rules.keep_steps(self.view, self.call.ebnf);
        }
        let rules = self.rewrite(rules).map_err(|TooLarge| {
            Failure::Rejected(format!(
                "the result would pass the limit of {MOST_SYMBOLS} symbols or {MOST_RULES} rules; try fewer steps, or another --order"
            ))
        })?;
        let mut grammar = build::grammar(&rules, self.loaded, self.call.ebnf);
        drop_idle_attributes(&mut grammar);
        Ok((grammar, rules.steps.map(|steps| steps.lines).unwrap_or_default()))
    }

    fn rewrite(&self, mut rules: Rules) -> Result<Rules, TooLarge> {
        let Rewrite { epsilon, left_recursion, left_factor, .. } = *self.call;
        if !self.names_steps() {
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

    /// Of the grammars that the steps lead to, the one with the fewest conflicting cells.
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
        both.min_by_key(|(conflicting_cells, _)| *conflicting_cells)
            .map(|(_, rules)| rules)
            .ok_or(TooLarge)
    }

    /// Eliminates left recursion and factors, then looks inside leading rules for more to factor.
    fn improve(&self, mut rules: Rules, order: &[usize]) -> Result<(usize, Rules), TooLarge> {
        recursion::eliminate(&mut rules, order)?;
        factor::factor(&mut rules)?;
        let mut best = (self.conflicting_cells(&rules), rules.clone());
        for _ in 0..SUBSTITUTIONS {
            if best.0 == 0
                || !matches!(factor::substitute_leading_rules(&mut rules), Ok(true))
                || factor::factor(&mut rules).is_err()
            {
                break;
            }
            let conflicting_cells = self.conflicting_cells(&rules);
            if conflicting_cells < best.0 {
                best = (conflicting_cells, rules.clone());
            }
        }
        Ok(best)
    }

    fn conflicting_cells(&self, rules: &Rules) -> usize {
        let conflicts = analyse(&build::grammar(rules, self.loaded, false)).decisions.conflicts;
        conflicts.iter().map(|conflict| conflict.tokens.iter().count().max(1)).sum()
    }
}

fn analyse(grammar: &Grammar) -> Checked {
    ll1_grammar::analyse(grammar, &mut Vec::new())
}

/// Removes each `#[greedy]` and `#[lookahead]` on a rule that has no conflict for it to settle.
fn drop_idle_attributes(grammar: &mut Grammar) {
    let effective = analyse(grammar).decisions.effective;
    for rule in &mut grammar.rules {
        rule.attrs.retain(|attr| {
            !matches!(attr.kind, AttrKind::Greedy | AttrKind::Lookahead(_))
                || effective.contains(&attr.span)
        });
    }
}

/// `resolver` names what may settle conflicts, with its verb.
fn verdict(checked: &Checked, resolver: &str) -> String {
    let conflicts = &checked.decisions.conflicts;
    if conflicts.is_empty() {
        let is_plain = checked.decisions.effective.is_empty()
            && !checked.model.rules.iter().any(|rule| rule.has_operators());
        let exception = if is_plain {
            String::new()
        } else {
            format!(", apart from conflicts that {resolver}")
        };
        return format!("the result is LL(1){exception}");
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
