//! Says what to do about a conflict: the fix that worked, or why there is none.

use ll1_grammar::analysis::{ConflictKind, Role, Sym, Undecided};
use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::limits;
use ll1_grammar::tokens::{END, TokenId};
use ll1_grammar::words::listed;

use super::clash::Clash;
use super::fix::{Ahead, Outcome};
use super::wording::Wording;

const LOCAL_CONDITION: &str = "a #[when] at the start of a called rule cannot decide here, since it reads a parameter or a binding; let it read the grammar's arguments, or write the condition on this alternative";

impl Wording<'_> {
    /// The closing notes of the report, of which the last is a `help`.
    pub fn advice(
        &self,
        clash: Option<&Clash>,
        ahead: &Ahead,
        outcome: &Outcome,
    ) -> Vec<(&'static str, String)> {
        let ambiguous = clash.is_some_and(|clash| clash.ambiguous);
        let mut notes = Vec::new();
        notes.push_all(
            self.why_lookahead_fails()
                .or_else(|| self.unmarked_in_cycle())
                .map(|text| ("note", text)),
        );
        notes.push_all(self.conflict.local_condition.map(|_| ("note", LOCAL_CONDITION.to_owned())));
        let rule = &self.checked.model.rules
            [self.decision().productions[self.conflict.productions[0]].rule];
        let decl = rule.name.split('<').next().unwrap_or_default();
        let more =
            |k| format!("to decide on {k} tokens, write #[lookahead({k})] before `rule {decl}`");
        match (outcome, ahead) {
            (Outcome::Fixed { help, looks_ahead, .. }, _) => {
                notes.push(("help", help.clone()));
                if let (Some(Ok(k)), false) = (ahead, looks_ahead) {
                    notes.push(("help", format!("or, {}", more(k))));
                }
            }
            (Outcome::Untried, Some(Ok(k))) => notes.push(("help", more(k))),
            (Outcome::Untried, _) => {
                let text = "no fix was tried, since the grammar is too large for so many conflicts; settle the others first";
                notes.push(("help", text.to_owned()));
            }
            (Outcome::Unfixed(_), _) if self.conflict.kind == ConflictKind::LeftRecursion => {
                notes.push((
                    "help",
                    format!("no attribute removes this recursion: {}", self.why_recursion_stays()),
                ));
            }
            (Outcome::Unfixed(lost), _) => {
                let lost =
                    lost.as_ref().map(|input| format!("always going in would refuse {input}"));
                notes.push_all(lost.map(|text| ("note", text)));
                let why = match ahead {
                    _ if ambiguous => {
                        ": the same input has both readings, so the grammar is ambiguous".to_owned()
                    }
                    Some(Err(Undecided::Shared(run))) => format!(
                        ", and nor do {} tokens of lookahead: both readings allow {}",
                        limits::LOOKAHEAD,
                        self.run(run)
                    ),
                    Some(_) => ", and its lookahead sets are too large to work out".to_owned(),
                    None => String::new(),
                };
                notes.push((
                    "help",
                    format!("no attribute or rewrite that was tried settles this{why}"),
                ));
                notes.push(("help", self.by_hand().to_owned()));
            }
        }
        notes
    }

    fn run(&self, tokens: &[TokenId]) -> String {
        let end = tokens.iter().position(|&token| token == END).map_or(tokens.len(), |end| end + 1);
        let words: Vec<String> = tokens[..end]
            .iter()
            .map(|&token| self.checked.model.tokens.symbol(token))
            .collect_vec();
        format!("`{}`", words.join(" "))
    }

    /// Why the rule's own `#[lookahead]` was not enough.
    fn why_lookahead_fails(&self) -> Option<String> {
        Some(match self.conflict.undecided.as_ref()? {
            Undecided::Shared(run) => format!(
                "#[lookahead({})] is not enough: both readings allow {}",
                run.len(),
                self.run(run)
            ),
            Undecided::TooLarge => format!(
                "the proof of #[lookahead] passes the limit of {} steps for a rule, or {} for a grammar",
                limits::LOOKAHEAD_STEPS,
                limits::ALL_LOOKAHEAD_STEPS
            ),
        })
    }

    fn unmarked_in_cycle(&self) -> Option<String> {
        let rules = &self.checked.model.rules;
        let members =
            self.conflict.cycle.iter().skip(1).copied().filter(|&id| self.paths.is_rule(id));
        let (marked, plain): (Vec<_>, Vec<_>) =
            members.partition(|&id| rules[id].left_recursive.is_some());
        let names = listed(plain.iter().map(|&id| self.name(id)), "and");
        (!marked.is_empty() && !plain.is_empty()).then(|| {
            format!(
                "#[left_recursive] must be on every rule of the cycle, and is missing from {names}"
            )
        })
    }

    fn by_hand(&self) -> &'static str {
        match self.conflict.kind {
            ConflictKind::FirstFirst if self.is_operator_position() => {
                "two operators cannot share a token and a position: remove one, give it a token of its own, or choose with #[when(…)]"
            }
            ConflictKind::FirstFirst => {
                "begin one alternative with a token of its own, parse both as one and tell them apart in a block, or choose with #[when(…)]"
            }
            ConflictKind::FirstFollow => {
                "end the part with a token of its own, or accept more here and check the result in a block"
            }
            _ => "leave only one way to match nothing, by making some item in the other required",
        }
    }

    fn why_recursion_stays(&self) -> String {
        let Self { checked, source, .. } = self;
        let (sets, steps) = (&checked.analysis.sets, self.steps());
        let rules: Vec<_> = self.conflict.cycle[1..]
            .iter()
            .copied()
            .filter(|&id| self.paths.is_rule(id))
            .collect_vec();
        let hiding = steps.iter().find_map(|&step| {
            let production = self.production(step);
            let mut before = production.symbols[..step.index].iter();
            let index = before.position(
                |symbol| matches!(symbol, Sym::Nonterminal(id) if !sets.first[*id].is_empty()),
            )?;
            Some(source.item(production.spans[index]))
        });
        let looping = steps
            .iter()
            .map(|step| &checked.analysis.nonterminals[step.owner])
            .find(|one| matches!(one.role, Role::Loop | Role::Required | Role::Separator));
        let operators = rules.iter().find(|&&id| checked.model.rules[id].has_operators());
        if !sets.productive[self.conflict.nonterminal] {
            "it can never finish; add an alternative that does not recurse".to_owned()
        } else if steps.iter().all(|&step| sets.first_of(self.paths.after(step)).1) {
            "a turn of the cycle can match nothing more, so the grammar is ambiguous; make each turn need a token".to_owned()
        } else if let Some(prefix) = hiding {
            format!(
                "what {prefix} matches could belong to any level of nesting, so the grammar is ambiguous; make it required, or move it out of the recursion"
            )
        } else if let Some(repetition) = looping {
            format!(
                "it is inside the repetition {}; write the first element out in front of the loop",
                source.item(repetition.span)
            )
        } else if let (Some(&rule), 2..) = (operators, rules.len()) {
            format!(
                "a rule with operators cannot share a cycle with other rules; move what begins with {0} into {0}, as #[postfix(n)] or #[left(n)] alternatives",
                self.name(rule)
            )
        } else if rules.len() > limits::CYCLE {
            format!("the cycle passes the limit of {} rules; merge some of them", limits::CYCLE)
        } else {
            "write it as a loop, so that `a = a x | y` becomes `a = y x*`".to_owned()
        }
    }
}
