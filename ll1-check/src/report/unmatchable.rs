//! Warns of the parts of a grammar that `#[greedy]` leaves impossible to match.

use ll1_grammar::Checked;
use ll1_grammar::analysis::{self, Overruled, Point, Role, Sym, Unmatchable};
use ll1_grammar::diagnostic::Diagnostic;
use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::syntax::{Alt, Grammar};
use ll1_grammar::words::listed;

use super::lost::{Input, Inputs};
use super::paths::Paths;
use super::source::Source;
use super::usage::allows_unused;

/// The most parts that are looked into for one grammar.
const PARTS: usize = 100;

/// A warning for each part that can never match, in a grammar without errors.
pub fn unmatchable(grammar: &Grammar, checked: &Checked) -> Vec<Diagnostic> {
    let Checked { model, analysis, decisions, .. } = checked;
    let overruled = analysis::overruled(model, analysis, decisions);
    let parts = analysis::unmatchable(&model.tokens, analysis, &overruled);
    if parts.is_empty() || allows_unused(grammar.attrs()) {
        return Vec::new();
    }
    let (source, paths) = (Source::new(grammar, &Alt::to_string), Paths::new(analysis));
    let inputs = Inputs::new(&model.tokens, &paths);
    let finder = Finder { checked, paths: &paths, inputs: &inputs, overruled: &overruled };
    let is_wanted = |loss: &Loss| {
        let (id, index) = loss.part.production();
        let rule = &model.rules[analysis.nonterminals[id].productions[index].rule];
        !allows_unused(&grammar.rules[rule.decl].attrs)
    };
    finder
        .losses(parts)
        .into_iter()
        .filter(is_wanted)
        .map(|loss| finder.warning(&source, &loss))
        .collect_vec()
}

/// A part that cannot match, and an input that is refused because of that.
pub struct Loss {
    pub part: Unmatchable,
    pub input: Option<Input>,
}

/// Finds out what it costs that some parts cannot match.
pub struct Finder<'a> {
    pub checked: &'a Checked,
    pub paths: &'a Paths<'a>,
    pub inputs: &'a Inputs<'a>,
    pub overruled: &'a [Overruled],
}

impl Finder<'_> {
    /// Those of `parts` that matter. The second repetition of `#[greedy] "a"* "a"*` does not, since
    /// no input is lost and it is no alternative among others.
    pub fn losses(&self, parts: Vec<Unmatchable>) -> Vec<Loss> {
        let matters = |loss: &Loss| match loss.part {
            _ if loss.input.is_some() => true,
            Unmatchable::Symbol(_) => true,
            Unmatchable::Production((id, index)) => {
                let nonterminal = &self.checked.analysis.nonterminals[id];
                let written =
                    nonterminal.productions.len() - usize::from(nonterminal.exit.is_some());
                index < written && (written > 1 || matches!(nonterminal.role, Role::State(_)))
            }
            Unmatchable::AfterEmpty(..) => false,
        };
        let loss = |part| Loss { part, input: self.lost_input(part) };
        parts.into_iter().take(PARTS).map(loss).filter(matters).collect_vec()
    }

    fn lost_input(&self, part: Unmatchable) -> Option<Input> {
        let (paths, (id, index)) = (self.paths, part.production());
        let route = paths.route(id)?;
        let body = paths.body(id, index);
        let mut rest = body.to_vec();
        if let Unmatchable::AfterEmpty(point, earlier) = part {
            let token = paths.first(&body[point.index..=point.index]).iter().next()?;
            rest.splice(earlier.., paths.expose(&body[point.index..], token)?.0);
        }
        rest.push_all(paths.after_all(&route.frames));
        self.inputs
            .find((&route, id), &rest, &|input| self.inputs.is_refused(input, self.overruled))
    }

    /// The decision without which the parser would accept `input`.
    fn cause(&self, input: &Input) -> Option<&Overruled> {
        let span = |one: &Overruled| self.checked.analysis.nonterminals[one.production.0].span;
        self.overruled.iter().take(PARTS).find(|one| {
            let mut others = self.overruled.to_vec();
            others.retain(|other| span(other) != span(one));
            !self.inputs.is_refused(input, &others)
        })
    }

    fn warning(&self, source: &Source<'_>, loss: &Loss) -> Diagnostic {
        let Checked { model, analysis, .. } = self.checked;
        let (id, index) = loss.part.production();
        let (nonterminal, body) =
            (&analysis.nonterminals[id], &analysis.nonterminals[id].productions[index]);
        let cause = loss.input.as_ref().and_then(|input| self.cause(input));
        let by_condition = match cause {
            Some(cause) => cause.by_condition,
            None => self.overruled.iter().all(|one| one.by_condition),
        };
        let attribute = if by_condition { "`#[when(true)]`" } else { "`#[greedy]`" };
        let first = |symbols: &[Sym]| {
            let tokens = analysis.sets.first_of(symbols).0;
            listed(tokens.iter().map(|token| format!("`{}`", model.tokens.symbol(token))), "or")
        };
        let (alt, rule) = (source.alt(body.span), &model.rules[body.rule].name);
        let (span, what) = match loss.part {
            Unmatchable::Symbol(Point { index, .. })
                if source.has_item(body.spans[index]) && body.spans[index] != body.span =>
            {
                let (tokens, item) =
                    (first(&body.symbols[index..=index]), source.item(body.spans[index]));
                (
                    body.spans[index],
                    format!(
                        "{alt} can never match: {attribute} takes every {tokens} before {item} is reached"
                    ),
                )
            }
            Unmatchable::Production(_) if nonterminal.exit == Some(index) => {
                let item = source.item(nonterminal.span);
                (nonterminal.span, format!("{item} can never be left out, because of {attribute}"))
            }
            Unmatchable::Symbol(_) | Unmatchable::Production(_) => {
                (body.span, format!("{alt} can never match, because of {attribute}"))
            }
            Unmatchable::AfterEmpty(Point { index, .. }, earlier) => {
                let [item, optional] = [index, earlier].map(|index| source.item(body.spans[index]));
                let tokens = first(&body.symbols[index..=index]);
                (
                    body.spans[index],
                    format!(
                        "{item} can never match where {optional} is left out: {attribute} takes every {tokens} first"
                    ),
                )
            }
        };
        let mut warning = Diagnostic::warning(span, format!("in rule `{rule}`, {what}"));
        if let Some(input) = &loss.input {
            let text = format!("{} fits the rules, but is refused", self.inputs.show(input));
            warning = warning.note("lost", text);
        }
        let help = if by_condition {
            "give the condition something to test, or let `#[left_factor]` or `#[lookahead(k)]` decide"
        } else if cause.is_some_and(|one| {
            matches!(analysis.nonterminals[one.production.0].role, Role::State(_))
        }) {
            "write `#[level(n)]` on the operand that must stop before the token, with `n` above that operator's level"
        } else {
            "let more tokens decide with `#[lookahead(k)]`, or end the first part with a token of its own"
        };
        match cause.map(|one| analysis.nonterminals[one.production.0].span).filter(|&at| at != span)
        {
            Some(at) => warning.related(at, format!("{attribute} takes the token here")).help(help),
            None => warning.help(help),
        }
    }
}
