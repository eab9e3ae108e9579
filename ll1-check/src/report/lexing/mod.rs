//! Checks the rules against the lexer, and warns where a token can never be cut at a place that
//! needs it.
//!
//! [`modes`] finds the tokens that are needed in a mode which lacks them, and [`adjacent`] those that
//! the longest match never leaves next to their neighbours. Both assume the best of whatever they
//! cannot know, such as a scanner function, so what they find is certain. [`explain`] words it.

mod adjacent;
mod explain;
mod modes;
mod sample;

use std::collections::HashSet;

use ll1_grammar::Checked;
use ll1_grammar::analysis::Point;
use ll1_grammar::diagnostic::Diagnostic;
use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::lexer::Automaton;
use ll1_grammar::syntax::{Alt, Grammar};

use self::explain::Explainer;
use self::modes::Modes;
use crate::report::lost::Inputs;
use crate::report::paths::Paths;
use crate::report::source::Source;
use crate::report::usage::allows_unused;

/// The most places that are explained. Trying a fix builds the lexer again.
const PLACES: usize = 12;

/// A warning for each place whose token can never be cut, in a grammar without errors.
pub fn uncut_tokens(
    grammar: &Grammar,
    checked: &Checked,
    automaton: &Automaton,
) -> Vec<Diagnostic> {
    let Checked { model, analysis, .. } = checked;
    let modes = Modes::new(&model.tokens, automaton);
    let Some(modes) =
        modes.filter(|_| grammar.outside.is_none() && !allows_unused(grammar.attrs()))
    else {
        return Vec::new();
    };
    let body = |at: &Point| &analysis.nonterminals[at.owner].productions[at.production];
    // Rewrites and loops copy an item. It can be cut if any of its copies can.
    let failures = |places: Vec<(Point, bool)>| -> Vec<Point> {
        let key =
            |at: &Point| (body(at).rule, body(at).span, body(at).spans.get(at.index).copied());
        let passed: HashSet<_> =
            places.iter().filter(|place| place.1).map(|place| key(&place.0)).collect();
        let is_wanted =
            |at: &Point| !allows_unused(&grammar.rules[model.rules[body(at).rule].decl].attrs);
        places
            .into_iter()
            .map(|place| place.0)
            .filter(|at| !passed.contains(&key(at)) && is_wanted(at))
            .collect_vec()
    };
    let flow = modes.flow(analysis);
    let in_wrong_mode = failures(flow.places());
    let swallowed = if in_wrong_mode.is_empty() {
        failures(adjacent::places(analysis, automaton, &modes))
    } else {
        Vec::new()
    };
    if in_wrong_mode.is_empty() && swallowed.is_empty() {
        return Vec::new();
    }
    let (source, paths) = (Source::new(grammar, &Alt::to_string), Paths::new(analysis));
    let inputs = Inputs::new(&model.tokens, &paths);
    let mut explainer = Explainer {
        checked,
        automaton,
        source: &source,
        paths: &paths,
        inputs: &inputs,
        flow: &flow,
        seen: Vec::new(),
    };
    let mut warnings = Vec::new();
    warnings
        .push_all(in_wrong_mode.into_iter().filter_map(|at| explainer.wrong_mode(at)).take(PLACES));
    warnings.push_all(
        swallowed
            .into_iter()
            .take(8 * PLACES)
            .filter_map(|at| explainer.swallowed(at))
            .take(PLACES),
    );
    warnings
}
