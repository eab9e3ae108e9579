//! Chooses the rules whose functions are copied into their callers.
//!
//! A call costs as much as a short token does. So a small rule is copied, apart from its
//! alternatives that nest: those stay functions of their own, which also breaks every cycle.

use ll1_grammar::graph;
use ll1_grammar::model::{Expr, Model, RuleId};
use ll1_grammar::plan::{Plan, outer_alts, walk};

/// The largest rule that is copied, in tokens and calls, with all that is copied into it.
const MAX_SIZE: usize = 12;

/// The most that copies may add to a grammar, in the same unit.
const BUDGET: usize = 64;

/// For each rule, whether it is copied.
pub fn inlined(model: &Model, plan: &Plan<'_>) -> Vec<bool> {
    let count = model.rules.len();
    let (mut sizes, mut uses) = (vec![0; count], vec![0_usize; count]);
    let mut callees: Vec<Vec<RuleId>> = vec![Vec::new(); count];
    for (rule, body) in model.rules.iter().enumerate() {
        for (id, alt) in outer_alts(body) {
            let nests = plan.nests.contains(&id);
            sizes[rule] += usize::from(nests);
            walk(id, alt, &mut |_, alt| {
                for item in &alt.items {
                    match item.expr {
                        Expr::Token(_) => sizes[rule] += usize::from(!nests),
                        Expr::Call(callee, _) => {
                            uses[callee] += 1;
                            callees[rule].extend((!nests).then_some(callee));
                        }
                        _ => {}
                    }
                }
            });
        }
    }

    let mut can_be_copied: Vec<bool> =
        model.rules.iter().map(|rule| rule.states.is_empty() && rule.params.is_empty()).collect();
    plan.tails.values().for_each(|tail| can_be_copied[tail.from] = false);
    let mut inlined = vec![false; count];
    let mut growth = 0;
    for rule in graph::components(&callees).into_iter().flatten() {
        let size_of = |&callee: &RuleId| if inlined[callee] { sizes[callee] } else { 1 };
        sizes[rule] += callees[rule].iter().map(size_of).sum::<usize>();
        inlined[rule] = can_be_copied[rule] && sizes[rule] <= MAX_SIZE;
        growth += usize::from(inlined[rule]) * sizes[rule] * uses[rule].saturating_sub(1);
    }
    // In a larger grammar the compiler's own choice is as fast, and quicker to build.
    if growth > BUDGET { vec![false; count] } else { inlined }
}
