//! Warnings for the places at which a rewrite cannot keep the order that is written.

use crate::code::Ownership;
use crate::diagnostic::{Diagnostic, Span};
use crate::graph;
use crate::iter::{IteratorExt, VecExt};
use crate::model::{Alt, Expr, LEFT, Model, Rule, RuleId, ownership};
use crate::syntax::{AttrKind, Grammar, marked};

/// What is known about the code that rules run.
pub struct Effects<'a> {
    grammar: &'a Grammar,
    /// The rules as they are written.
    rules: Vec<Rule>,
    /// For each rule, whether it or a rule that it calls has a block, an argument or a condition.
    runs_code: Vec<bool>,
}

impl<'a> Effects<'a> {
    /// The effects of the rules of `model`, which has not been rewritten.
    pub fn new(grammar: &'a Grammar, model: &Model) -> Self {
        let mut callers = vec![Vec::new(); model.rules.len()];
        let mut with_code = Vec::new();
        for (id, rule) in model.rules.iter().enumerate() {
            rule.walk(&mut |alt| {
                with_code.push_all(has_own_code(alt).then_some(id));
                for item in &alt.items {
                    if let Expr::Call(callee, _) | Expr::Operand(callee, ..) = item.expr {
                        callers[callee].push(id);
                    }
                }
            });
        }
        Effects {
            grammar,
            rules: model.rules.clone(),
            runs_code: graph::reachable(&callers, with_code),
        }
    }

    /// Whether any of the user's code may run while `expr` is parsed.
    pub fn runs_code(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Block(code) => !code.is_empty_block(),
            Expr::Call(rule, arguments) | Expr::Operand(rule, arguments, _) => {
                arguments.is_some() || self.runs_code[*rule]
            }
            Expr::Counted(counted) if counted.block().is_some() => true,
            _ => expr.choices().concat_map(|choice| &choice.alts).any(|alt| {
                alt.guard.is_some() || alt.items.iter().any(|item| self.runs_code(&item.expr))
            }),
        }
    }

    /// Whether a rule has a value.
    pub fn has_value(&self, rule: RuleId) -> bool {
        self.rules[rule].ty.is_some()
    }

    /// Whether dropping the value of `expr` may run the user's code.
    pub fn may_have_destructor(&self, expr: &Expr) -> bool {
        ownership(self.grammar, &self.rules, expr) == Ownership::Unknown
    }

    /// Whether `expr` makes a node in a tree, or gives a position.
    fn depends_on_place(&self, expr: &Expr) -> bool {
        let has_tree =
            marked(self.grammar.attrs(), |kind| matches!(kind, AttrKind::Tree)).is_some();
        match expr {
            Expr::Call(rule, _) | Expr::Operand(rule, ..) => {
                let rule = &self.rules[*rule];
                let attrs = &self.grammar.rules[rule.decl].attrs;
                let is_inline = marked(attrs, |kind| matches!(kind, AttrKind::Inline)).is_some();
                rule.ty.is_some() || has_tree && !is_inline
            }
            _ => (expr.choices().concat_map(|choice| &choice.alts).concat_map(|alt| &alt.items))
                .any(|item| {
                    matches!(item.expr, Expr::Span { .. }) || self.depends_on_place(&item.expr)
                }),
        }
    }

    /// Warns of what stands before the left-recursive use in `alt`, if it matters when that runs.
    pub fn before_left_operand(&self, alt: &Alt, warnings: &mut Vec<Diagnostic>) {
        for item in &alt.items {
            match &item.expr {
                Expr::Held(LEFT) => return,
                Expr::Group(choice) | Expr::Present(choice) if choice.alts.iter().any(|it| it.from == Some(LEFT)) => {
                    return choice.alts.iter().for_each(|it| self.before_left_operand(it, warnings));
                }
                expr if self.runs_code(expr) || self.depends_on_place(expr) => warnings.push(
                    Diagnostic::warning(item.span, "this stands before a left-recursive use, but runs after it")
                        .note("note", "the parser reads the left operand before it knows that this alternative is taken")
                        .help("move it behind the left operand; for the position at which that starts, use `@span`"),
                ),
                _ => {}
            }
        }
    }

    /// Warns of each `mut` parameter of a left-recursive rule of which the loop cannot make copies.
    pub fn shared_parameters(&self, rule: RuleId, warnings: &mut Vec<Diagnostic>) {
        let shared =
            self.rules[rule].params.iter().filter(|it| it.mutable && !it.ty.can_be_passed_again());
        warnings.push_all(shared.map(|param| {
            let name = &param.name;
            let message = format!("a change to `{name}` in a left operand is seen by the alternative around it");
            Diagnostic::warning(param.ty.span, message)
                .note("note", "left recursion runs as a loop, which has one copy of each parameter")
                .help(format!("take `&mut` to share it, or remove `mut` and bind a copy: `mut own:{{ {name} }}`"))
        }));
    }
}

/// The warning for a shared value that is dropped before one which is bound after it.
pub fn dropped_early(span: Span) -> Diagnostic {
    Diagnostic::warning(span, "this value is dropped before a shared one that is bound after it")
        .help("bind it under the same name in each alternative that begins this way")
}

/// The warning for a shared value that another alternative keeps.
pub fn dropped_late(span: Span) -> Diagnostic {
    Diagnostic::warning(span, "nothing here uses this value, but it is not dropped until the alternative is chosen")
        .note("note", "another alternative that begins the same way keeps it; this matters if it has a destructor")
        .help("to keep it to the end of the alternative, bind all of it: `_unused:…`")
}

fn has_own_code(alt: &Alt) -> bool {
    alt.guard.is_some()
        || alt.items.iter().any(|item| match &item.expr {
            Expr::Block(code) => !code.is_empty_block(),
            other => other.code().is_some(),
        })
}
