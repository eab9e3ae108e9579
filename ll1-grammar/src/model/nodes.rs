//! What `#[node]`, `#[inline]` and `#[ast]` mean for alternatives and their bindings.

use super::{Alt, Binding, Model, Rule, ownership};
use crate::code::Ownership;
use crate::diagnostic::Diagnostic;
use crate::iter::{IteratorExt, VecExt};
use crate::syntax::{self, AttrKind, Grammar, Name, marked};

/// The node that an alternative makes in a tree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum AltNode {
    /// The rule's, unless the rule is `#[inline]`.
    #[default]
    OfRule,
    /// The one with this index in [`node_names`].
    Named(usize),
    /// None.
    Inline,
}

/// The first use of each name in a `#[node(…)]`, in order.
pub fn node_names(grammar: &Grammar) -> Vec<&Name> {
    let mut names: Vec<&Name> = Vec::new();
    for attr in grammar.rules.iter().concat_map(|rule| &rule.alts).concat_map(|alt| &alt.attrs) {
        match &attr.kind {
            AttrKind::Node(name) if names.iter().all(|known| known.text != name.text) => {
                names.push(name)
            }
            _ => {}
        }
    }
    names
}

/// Gives the alternatives of each rule their nodes, and finds the bindings that only views use.
pub fn assign(grammar: &Grammar, model: &mut Model, errors: &mut Vec<Diagnostic>) {
    let names = node_names(grammar);
    check(grammar, &names, errors);
    for rule in &mut model.rules {
        for (alt, written) in rule.start.alts.iter_mut().zip(&grammar.rules[rule.decl].alts) {
            for attr in &written.attrs {
                match &attr.kind {
                    AttrKind::Inline => alt.node = AltNode::Inline,
                    AttrKind::Node(name) => {
                        let index = names.iter().position(|known| known.text == name.text);
                        alt.node = index.map_or(AltNode::OfRule, AltNode::Named);
                    }
                    _ => {}
                }
            }
        }
    }
    if marked(grammar.attrs(), |kind| matches!(kind, AttrKind::Ast)).is_some() {
        for id in 0..model.rules.len() {
            let mut alts = std::mem::take(&mut model.rules[id].start.alts);
            for alt in &mut alts {
                unbind_parts(grammar, &model.rules, alt);
            }
            model.rules[id].start.alts = alts;
        }
    }
}

/// Turns each binding that no code uses into a [`Binding::Part`], so that no value is built for it.
/// A value that may have a destructor stays bound, so that it lives as long as without `#[ast]`.
fn unbind_parts(grammar: &Grammar, rules: &[Rule], alt: &mut Alt) {
    for index in 0..alt.items.len() {
        let (item, later) = (&alt.items[index], &alt.items[index + 1..]);
        let part = item.part_name().filter(|name| {
            !later.iter().any(|other| other.expr.mentions(name))
                && (ownership(grammar, rules, &item.expr) != Ownership::Unknown
                    || !has_value(&item.expr))
        });
        let item = &mut alt.items[index];
        if let Some(name) = part {
            item.binding = Binding::Part(name);
        }
        let inner = item.expr.choices_mut().concat_map(|choice| &mut choice.alts);
        for alt in inner {
            unbind_parts(grammar, rules, alt);
        }
    }
}

/// Whether every alternative inside `expr` has one item that gives its value.
fn has_value(expr: &super::Expr) -> bool {
    let mut alts = expr.choices().take(1).concat_map(|choice| &choice.alts);
    alts.all(|alt| alt.value.is_some_and(|index| has_value(&alt.items[index].expr)))
}

impl super::Item {
    /// The name under which a view gives it, if it has a binding that is one name and matches text.
    pub fn part_name(&self) -> Option<String> {
        let name = match &self.binding {
            Binding::Part(name) => name.clone(),
            Binding::Pattern(pattern) if !pattern.is_tuple() => {
                pattern.bound_names().next()?.to_string()
            }
            _ => return None,
        };
        let has_text = !matches!(self.expr, super::Expr::Block(_) | super::Expr::Span { .. });
        (has_text && !name.starts_with('_')).then(|| name.trim_start_matches("r#").to_owned())
    }
}

/// Reports the uses of `#[node]`, and of `#[inline]` on an alternative, that cannot work.
fn check(grammar: &Grammar, names: &[&Name], errors: &mut Vec<Diagnostic>) {
    let is_node = |kind: &AttrKind| matches!(kind, AttrKind::Node(_) | AttrKind::Inline);
    let has_tree = marked(grammar.attrs(), |kind| matches!(kind, AttrKind::Tree)).is_some();
    for alt in grammar.rules.iter().concat_map(|rule| &rule.alts) {
        let mut attrs = alt.attrs.iter().filter(|attr| is_node(&attr.kind));
        match (attrs.next(), attrs.next()) {
            (_, Some(second)) => errors.push(
                Diagnostic::error(
                    second.span,
                    "an alternative cannot both have a node and be `#[inline]`",
                )
                .help("keep one of the two"),
            ),
            (Some(only), _) if !has_tree && !grammar.is_included(only.span) => errors.push(
                Diagnostic::warning(only.span, "this attribute has no effect without a tree")
                    .help("put `#[tree]` or `#[ast]` on the `grammar` line"),
            ),
            _ => {}
        }
        alt.items.iter().for_each(|item| {
            item.walk(&mut |item| {
                let syntax::ItemKind::Group(inner) = &item.kind else { return };
                errors.push_all(inner.iter().filter_map(|alt| marked(&alt.attrs, is_node)).map(
                    |span| {
                        Diagnostic::error(span, "an alternative inside a group has no node").help(
                            "put this on a whole alternative of the rule, or make the group a rule",
                        )
                    },
                ));
            });
        });
    }
    for name in names {
        let rules = grammar.rules.iter().map(|rule| &rule.name);
        let mut declared =
            rules.chain(grammar.tokens.iter().filter_map(|token| token.name.as_ref()));
        if let Some(other) = declared.find(|other| other.text == name.text) {
            let message = format!(
                "`{}` is already a kind of node, as the name of a rule or token",
                name.text
            );
            let error = Diagnostic::error(name.span, message)
                .related(other.span, format!("`{}` is declared here", name.text));
            errors.push(error.help("give the node another name"));
        }
    }
}
