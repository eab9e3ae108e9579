//! Works out the typed views that `#[ast]` gives over a tree.
//!
//! A *part* is a child that a binding names. The tree has a mask for each child, with a bit for each
//! binding that the child belongs to. Two names share a bit only if no kind of node has both.

use crate::diagnostic::{Diagnostic, Span};
use crate::iter::{IteratorExt, VecExt};
use crate::model::{Alt, AltNode, Expr, Item, Model, RuleId, node_names, resolve};
use crate::program::kinds;
use crate::sorted::{Map, Set};
use crate::syntax::{AttrKind, Grammar, marked};

/// The views of a grammar.
#[derive(Debug, Default)]
pub struct Views {
    /// One for each kind of node, and one for each `#[inline]` rule that chooses among kinds.
    pub list: Vec<View>,
    /// The bit of each part's name.
    pub masks: Map<String, u32>,
    /// The names that clash, and the limits that are passed.
    pub errors: Vec<Diagnostic>,
}

/// A typed wrapper of a node.
#[derive(Debug)]
pub struct View {
    /// Its type's name.
    pub name: String,
    /// The name of its rule or node, and where that is declared.
    pub source: (String, Span),
    /// Its own kind of node.
    pub kind: usize,
    /// The declaration of its rule, unless it is the view of a `#[node]`.
    pub rule: Option<usize>,
    /// The kinds that it can wrap.
    pub kinds: Set<usize>,
    /// If it is an enum, the kinds of node that only stand around one of its variants.
    pub wrappers: Option<Set<usize>>,
    /// The parts of a node of its own kind.
    pub parts: Vec<Part>,
}

/// What one name is bound to, in all the alternatives of one kind of node.
#[derive(Debug)]
pub struct Part {
    /// The name.
    pub name: String,
    /// Its first binding.
    pub span: Span,
    /// Whether there can be several.
    pub is_many: bool,
    /// The index of its view, unless it is a token or can be one of several rules.
    pub view: Option<usize>,
    /// The kinds that it can have. Other children under the binding, such as separators, are left out.
    pub kinds: Set<usize>,
}

/// The children that something adds to the node around it.
#[derive(Clone, Default)]
struct Children {
    tokens: Set<usize>,
    rules: Set<RuleId>,
    is_many: bool,
}

/// All that a call of a rule can add, through any `#[inline]` rules and alternatives.
#[derive(Default)]
struct Reach {
    tokens: Set<usize>,
    nodes: Set<usize>,
    wrappers: Set<usize>,
    is_many: bool,
}

/// The views of `grammar`, which are none without `#[ast]`.
pub fn views(grammar: &Grammar) -> Views {
    if marked(grammar.attrs(), |kind| matches!(kind, AttrKind::Ast)).is_none() {
        return Views::default();
    }
    // Views follow the rules as they are written, before any rewrite.
    let model = resolve(grammar, &mut Vec::new());
    let mut finder =
        Finder { grammar, model: &model, passed_on: Vec::new(), views: Views::default() };
    finder.passed_on = (0..model.rules.len()).map(|rule| finder.passed_on_by(rule)).collect_vec();
    finder.declare();
    finder.find_parts();
    let mut views = finder.views;
    assign_masks(&mut views);
    check_names(&mut views);
    views
}

struct Finder<'a> {
    grammar: &'a Grammar,
    model: &'a Model,
    /// For each rule, the children of its alternatives that have no view of their own.
    passed_on: Vec<Children>,
    views: Views,
}

impl Finder<'_> {
    /// Whether `alt` is only a call of an `#[inline]` rule beside `#[node]` alternatives. Its node
    /// then needs no view.
    fn is_wrapper(&self, alt: &Alt) -> bool {
        let is_inline = |rule| kinds::of_node(self.grammar, self.model, rule).is_none();
        let only_calls = |alt: &Alt| matches!(&alt.items[..], [item @ Item { expr: Expr::Call(rule, _), .. }] if is_inline(*rule) && item.part_name().is_none());
        let alts = &self.model.rules[alt.rule].start.alts;
        alt.node == AltNode::OfRule
            && !is_inline(alt.rule)
            && alts.iter().any(|other| matches!(other.node, AltNode::Named(_)))
            && alts.iter().all(|other| other.node != AltNode::OfRule || only_calls(other))
    }

    /// The kind of the node of `alt`, if that has a view.
    fn viewed_kind(&self, alt: &Alt) -> Option<usize> {
        kinds::of_alt(self.grammar, self.model, alt).filter(|_| !self.is_wrapper(alt))
    }

    fn passed_on_by(&self, rule: RuleId) -> Children {
        let mut children = Children::default();
        let alts = self.model.rules[rule].start.alts.iter();
        for alt in alts.filter(|alt| self.viewed_kind(alt).is_none()) {
            self.add_alt(alt, &mut children);
        }
        children
    }

    /// Adds the items of `alt` that are not mere punctuation, or else its first.
    fn add_alt(&self, alt: &Alt, children: &mut Children) {
        let symbols = || alt.items.iter().filter(|item| item.expr.symbol().is_some());
        let chosen: Vec<&Item> =
            symbols().filter(|item| !self.is_punctuation(&item.expr)).collect_vec();
        children.is_many |= chosen.len() > 1;
        let first = symbols().next().filter(|_| chosen.is_empty());
        for item in chosen.into_iter().chain(first) {
            self.add(&item.expr, children);
        }
    }

    fn add(&self, expr: &Expr, children: &mut Children) {
        match *expr {
            Expr::Token(token) => drop(children.tokens.insert(token)),
            Expr::Call(rule, _) | Expr::Operand(rule, ..) => drop(children.rules.insert(rule)),
            _ => {
                children.is_many |= is_repeated(expr);
                // The second choice of a list is its separator.
                let alts = expr.choices().take(1).concat_map(|choice| &choice.alts);
                for alt in alts {
                    self.add_alt(alt, children);
                }
            }
        }
    }

    fn is_punctuation(&self, expr: &Expr) -> bool {
        match *expr {
            Expr::Token(token) => self.model.tokens.list[token].literal.is_some(),
            Expr::Call(..) | Expr::Operand(..) => false,
            _ => (expr.choices().concat_map(|choice| &choice.alts).concat_map(|alt| &alt.items))
                .all(|item| self.is_punctuation(&item.expr)),
        }
    }

    /// The rules that `rules` lead to by what they pass on, going past those that `is_passed` picks.
    fn closure(&self, rules: &Set<RuleId>, is_passed: &dyn Fn(RuleId) -> bool) -> Set<RuleId> {
        let (mut seen, mut todo) = (rules.clone(), Vec::from_iter(rules.iter().copied()));
        while let Some(rule) = todo.pop() {
            let next = self.passed_on[rule].rules.iter().filter(|_| is_passed(rule));
            todo.extend(next.filter(|&&other| seen.insert(other)));
        }
        seen
    }

    fn reach(&self, children: &Children) -> Reach {
        let mut reach = Reach {
            tokens: children.tokens.clone(),
            is_many: children.is_many,
            ..Reach::default()
        };
        for rule in self.closure(&children.rules, &|_| true) {
            reach.tokens.extend(&self.passed_on[rule].tokens);
            reach.is_many |= self.passed_on[rule].is_many;
            for alt in &self.model.rules[rule].start.alts {
                reach.nodes.extend(self.viewed_kind(alt));
                reach
                    .wrappers
                    .extend(self.is_wrapper(alt).then(|| kinds::of_rule(self.model, rule)));
            }
        }
        reach
    }

    /// Adds a view, with no parts yet, for each rule and each `#[node]` that has one.
    fn declare(&mut self) {
        let mut uses: Map<usize, Children> = Map::new();
        for (id, rule) in self.model.rules.iter().enumerate() {
            uses.get_or_default(rule.decl).rules.insert(id);
        }
        let view = |name: &crate::syntax::Name, kind: usize, rule: Option<usize>| View {
            name: type_name(&name.text),
            source: (name.text.clone(), name.span),
            kind,
            rule,
            kinds: Set::from_iter([kind]),
            wrappers: None,
            parts: Vec::new(),
        };
        for (decl, uses) in uses {
            let Some(&first) = uses.rules.first() else { continue };
            let (kind, reach) = (kinds::of_rule(self.model, first), self.reach(&uses));
            let is_inline = kinds::of_node(self.grammar, self.model, first).is_none();
            let has_named = self.model.rules[first]
                .start
                .alts
                .iter()
                .any(|alt| matches!(alt.node, AltNode::Named(_)));
            let is_choice = !reach.nodes.is_empty()
                && !reach.nodes.contains(&kind)
                && reach.tokens.is_empty()
                && !reach.is_many;
            let mut view = view(&self.grammar.rules[decl].name, kind, Some(decl));
            if is_choice && (!is_inline || has_named || self.passed_on[first].rules.len() > 1) {
                view.wrappers = Some(reach.wrappers.iter().chain(&view.kinds).copied().collect());
                view.kinds = reach.nodes;
            } else if is_inline {
                continue;
            } else {
                view.kinds
                    .extend(reach.nodes.into_iter().chain(reach.tokens).chain(reach.wrappers));
            }
            self.views.list.push(view);
        }
        let named = node_names(self.grammar).into_iter().enumerate();
        let named = named
            .map(|(index, name)| view(name, kinds::of_name(self.grammar, self.model, index), None));
        self.views.list.push_all(named);
    }

    fn find_parts(&mut self) {
        let view_of_kind: Map<usize, usize> =
            self.views.list.iter().enumerate().map(|(index, view)| (view.kind, index)).collect();
        let view_of = |rule: RuleId| view_of_kind.get(&kinds::of_rule(self.model, rule)).copied();
        // For each view, each name with its first binding and all that it is bound to.
        let mut bound: Vec<Vec<(String, Span, Children)>> = vec![Vec::new(); self.views.list.len()];
        for alt in self.model.rules.iter().concat_map(|rule| &rule.start.alts) {
            if let Some(view) = self.viewed_kind(alt).and_then(|kind| view_of_kind.get(&kind)) {
                self.collect(alt, false, &mut Set::new(), &mut bound[*view]);
            }
        }
        for (index, names) in bound.into_iter().enumerate() {
            let parts = names.into_iter().map(|(name, span, children)| {
                let (reach, rules) = (
                    self.reach(&children),
                    self.closure(&children.rules, &|it| view_of(it).is_none()),
                );
                let views: Set<usize> = rules.iter().filter_map(|&rule| view_of(rule)).collect();
                let has_tokens = !children.tokens.is_empty()
                    || rules
                        .iter()
                        .any(|&it| view_of(it).is_none() && !self.passed_on[it].tokens.is_empty());
                let has_bare_nodes =
                    rules.iter().filter(|&&it| view_of(it).is_none()).any(|&rule| {
                        self.model.rules[rule]
                            .start
                            .alts
                            .iter()
                            .any(|alt| self.viewed_kind(alt).is_some())
                    });
                let view = views
                    .first()
                    .copied()
                    .filter(|_| views.len() == 1 && !has_tokens && !has_bare_nodes);
                // A rule's own kind stands for one of its alternatives that is too broken to tell.
                let broken = rules.iter().map(|&rule| kinds::of_rule(self.model, rule));
                let kinds =
                    reach.tokens.into_iter().chain(reach.nodes).chain(reach.wrappers).chain(broken);
                Part { name, span, is_many: reach.is_many, view, kinds: kinds.collect() }
            });
            self.views.list[index].parts = parts.collect_vec();
        }
    }

    /// Adds the bindings in `alt` to `bound`. `earlier` holds the names that can come before it.
    fn collect(
        &self,
        alt: &Alt,
        in_loop: bool,
        earlier: &mut Set<String>,
        bound: &mut Vec<(String, Span, Children)>,
    ) {
        for item in &alt.items {
            if let Some(name) = item.part_name() {
                let index = bound.iter().position(|known| known.0 == name).unwrap_or_else(|| {
                    bound.push((name.clone(), item.span, Children::default()));
                    bound.len() - 1
                });
                self.add(&item.expr, &mut bound[index].2);
                bound[index].2.is_many |= in_loop | !earlier.insert(name);
            }
            let before = earlier.clone();
            for inner in item.expr.choices().concat_map(|choice| &choice.alts) {
                let mut names = before.clone();
                self.collect(inner, in_loop || is_repeated(&item.expr), &mut names, bound);
                earlier.extend(names);
            }
        }
    }
}

fn is_repeated(expr: &Expr) -> bool {
    matches!(expr, Expr::Repeat(_) | Expr::Counted(_))
}

/// Gives each name the lowest bit that no other name of the same view has.
fn assign_masks(views: &mut Views) {
    let mut views_with: Map<&str, Vec<&View>> = Map::new();
    for view in &views.list {
        for part in &view.parts {
            views_with.get_or_default(&part.name).push(view);
        }
    }
    for (name, users) in views_with {
        let others = users
            .iter()
            .concat_map(|view| &view.parts)
            .filter_map(|part| views.masks.get(&part.name));
        let taken = others.fold(0, |all, mask| all | mask);
        let mask = !taken & taken.wrapping_add(1);
        if mask == 0 && views.errors.is_empty() {
            let message =
                format!("with `{name}`, the parts of views pass the limit of {} names", u32::BITS);
            let error = Diagnostic::error(users[0].source.1, message);
            views.errors.push(
                error.help("give some alternatives a `#[node]`, and their parts the same names"),
            );
        }
        views.masks.insert(name.to_owned(), mask);
    }
}

/// Reports two views with one name, and a part with the name of a method that every view has.
fn check_names(views: &mut Views) {
    let mut seen: Map<&str, &View> = Map::new();
    for view in &views.list {
        let (source, span) = &view.source;
        match seen.insert(&view.name, view) {
            // A node with the very name of a rule has been reported.
            Some(other) if other.source.0 != *source => {
                let message = format!(
                    "the views of `{}` and `{source}` would both be named `{}`",
                    other.source.0, view.name
                );
                let error = Diagnostic::error(*span, message)
                    .related(other.source.1, format!("`{}` is declared here", other.source.0));
                views.errors.push(error.help("rename one of them"));
            }
            _ => {}
        }
        for part in view.parts.iter().filter(|part| part.name == "cast" || part.name == "node") {
            let message = format!(
                "a part cannot be named `{0}`, since every view has a method `{0}`",
                part.name
            );
            views
                .errors
                .push(Diagnostic::error(part.span, message).help("bind this under another name"));
        }
    }
}

/// `if_statement` as `IfStatement`.
fn type_name(name: &str) -> String {
    let word = |word: &str| {
        let mut rest = word.chars();
        let first: String = rest.next().into_iter().concat_map(char::to_uppercase).collect();
        let is_capitals = !word.contains(char::is_lowercase);
        first + &if is_capitals { rest.as_str().to_lowercase() } else { rest.as_str().to_owned() }
    };
    let joined: String = name.split('_').map(word).collect();
    if joined.starts_with(char::is_alphabetic) { joined } else { format!("Rule{joined}") }
}
