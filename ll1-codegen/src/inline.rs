//! Chooses the rules whose functions are copied into their callers.
//!
//! A call costs as much as a short token does, so a small rule is copied. Every cycle of calls
//! passes an alternative that nests, and has to be broken there. If the alternative holds a list, as
//! an array does, it is *outlined*: it stays a function of its own, so that the other alternatives
//! can be copied into its loop. Otherwise the rules that it calls are not copied.

use ll1_grammar::graph;
use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::model::{Expr, Model, RuleId};
use ll1_grammar::plan::{AltId, Plan, outer_alts, walk};
use ll1_grammar::sorted::Set;

/// The largest rule that is copied, in tokens and calls, with all that is copied into it.
const MAX_SIZE: usize = 12;

/// The most that copies may add to a grammar, in the same unit.
const BUDGET: usize = 64;

/// What is copied, and what is kept apart.
pub struct Inlining {
    /// For each rule, whether it is copied.
    pub inlined: Vec<bool>,
    /// The alternatives of copied rules that stay functions.
    pub outlined: Set<AltId>,
}

impl Inlining {
    pub fn new(model: &Model, plan: &Plan<'_>) -> Self {
        let count = model.rules.len();
        let (mut sizes, mut uses) = (vec![0; count], vec![0_usize; count]);
        let mut callees: Vec<Vec<RuleId>> = vec![Vec::new(); count];
        let mut outlined: Vec<(RuleId, AltId)> = Vec::new();
        let mut can_be_copied: Vec<bool> = model
            .rules
            .iter()
            .map(|rule| rule.states.is_empty() && rule.params.is_empty())
            .collect_vec();
        for tail in plan.tails.values() {
            can_be_copied[tail.from] = false;
        }
        for (rule, body) in model.rules.iter().enumerate() {
            for (id, alt) in outer_alts(body) {
                let (mut tokens, mut called, mut has_list) = (0, Vec::new(), false);
                walk(id, alt, &mut |_, alt| {
                    for item in &alt.items {
                        match item.expr {
                            Expr::Token(_) => tokens += 1,
                            Expr::Call(callee, _) => called.push(callee),
                            Expr::Operand(callee, ..) if callee != rule => called.push(callee),
                            Expr::Repeat(_) | Expr::Counted(_) => has_list = true,
                            _ => {}
                        }
                    }
                });
                for &callee in &called {
                    uses[callee] += 1;
                }
                if !plan.nests.contains(&id) {
                    sizes[rule] += tokens;
                    callees[rule].push_all(called);
                } else if has_list {
                    sizes[rule] += 1;
                    outlined.push((rule, id));
                } else {
                    sizes[rule] += tokens + called.len();
                    for &callee in &called {
                        can_be_copied[callee] = false;
                    }
                }
            }
        }

        let (mut inlined, mut growth) = (vec![false; count], 0);
        for rule in graph::components(&callees).into_iter().flatten() {
            let size_of = |&callee: &RuleId| if inlined[callee] { sizes[callee] } else { 1 };
            sizes[rule] += callees[rule].iter().map(size_of).sum::<usize>();
            inlined[rule] = can_be_copied[rule] && sizes[rule] <= MAX_SIZE;
            growth += usize::from(inlined[rule]) * sizes[rule] * uses[rule].saturating_sub(1);
        }
        // In a larger grammar the compiler's own choice is as fast, and quicker to build.
        if growth > BUDGET {
            inlined.fill(false);
        }
        let outlined = outlined.into_iter().filter(|&(rule, _)| inlined[rule]).map(|(_, id)| id);
        Inlining { outlined: outlined.collect(), inlined }
    }
}
