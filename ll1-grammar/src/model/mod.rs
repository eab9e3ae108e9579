//! A grammar with its names resolved and its templates expanded.
//!
//! The same types hold a grammar before and after [`crate::rewrite`]. Every piece keeps the span
//! and the rule of what the user wrote.

mod counts;
mod levels;
mod nodes;
mod number;
mod ownership;
mod resolve;
mod tokens;
mod values;

pub use counts::Counted;
pub use nodes::{AltNode, node_names};
pub use ownership::ownership;
pub use resolve::resolve;
pub use values::value_type;

use crate::code::Code;
use crate::diagnostic::Span;
use crate::iter::IteratorExt;
use crate::syntax::{Fixity, Param};
use crate::tokens::{END, TokenId, Tokens};

/// An index into [`Model::rules`].
pub type RuleId = usize;

/// The number of a rule or of a choice inside one. A rule's is its own id.
pub type NonterminalId = usize;

/// A symbol in a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sym {
    /// A terminal.
    Token(TokenId),
    /// A nonterminal.
    Nonterminal(NonterminalId),
}

/// A place in which a rewrite keeps a value that was parsed early.
pub type Slot = usize;

/// The slot of the left operand, in the alternatives of a [`State`].
pub const LEFT: Slot = 0;

/// A resolved grammar.
#[derive(Clone, Debug)]
pub struct Model {
    /// Its tokens. An outside lexer's come straight after the end of input, in their order.
    pub tokens: Tokens,
    /// Its rules in order, then each distinct use of a template.
    pub rules: Vec<Rule>,
    /// The declarations of templates that were also expanded as groups inside other rules.
    pub expanded_in_place: Vec<usize>,
}

impl Model {
    /// Leaves only the rules' signatures. A grammar that is past a limit then costs later stages no time.
    pub(crate) fn clear_rule_bodies(&mut self) {
        self.tokens.list.truncate(1);
        for (id, rule) in self.rules.iter_mut().enumerate() {
            let item = Item { expr: Expr::Missing(END), binding: Binding::None, span: rule.span };
            let alt = Alt {
                items: vec![item],
                value: Some(0),
                span: rule.span,
                rule: id,
                ..Alt::default()
            };
            (rule.start.alts, rule.states) = (vec![alt], Vec::new());
        }
        self.number_choices();
    }
}

/// A rule, or one use of a template.
#[derive(Clone, Debug)]
pub struct Rule {
    /// Its name, with any template arguments.
    pub name: String,
    /// Where its name is declared.
    pub span: Span,
    /// Its index in [`crate::syntax::Grammar::rules`].
    pub decl: usize,
    /// The rule of which it is a copy without some operators, for a use with `#[level]`.
    pub copy_of: Option<RuleId>,
    /// Whether it is an entry rule.
    pub public: bool,
    /// The values that it takes.
    pub params: Vec<Param>,
    /// The type of its value.
    pub ty: Option<Code>,
    /// Its value when recovery finds it broken.
    pub fallback: Option<Code>,
    /// Where it says `#[left_recursive]`.
    pub left_recursive: Option<Span>,
    /// Where it says `#[left_factor]`.
    pub left_factor: Option<Span>,
    /// Whether it says `#[recursive]`.
    pub recursive: bool,
    /// Where it says `#[greedy]`.
    pub greedy: Option<Span>,
    /// Its `#[lookahead(k)]`.
    pub lookahead: Option<(usize, Span)>,
    /// Its alternatives. If it has [`states`](Self::states), these are the ways to begin.
    pub start: Choice,
    /// The loop that stands for its left recursion and operators, if it has any. The first state
    /// is the rule's own, and the only one in which the loop can end.
    pub states: Vec<State>,
}

/// The point in a rule's loop at which an operand has just been parsed. With indirect left
/// recursion there is one for each rule that the operand can be.
#[derive(Clone, Debug)]
pub struct State {
    /// The rule whose value is in [`LEFT`].
    pub rule: RuleId,
    /// The alternatives that begin with that rule.
    pub next: Choice,
}

/// Alternatives of which the lookahead picks one.
#[derive(Clone, Debug, Default)]
pub struct Choice {
    /// The nonterminal whose productions these are, in order.
    pub id: NonterminalId,
    /// The alternatives.
    pub alts: Vec<Alt>,
    /// The item, or the rule's name.
    pub span: Span,
    /// Where the item says `#[greedy]`.
    pub greedy: Option<Span>,
}

/// One alternative.
#[derive(Clone, Debug, Default)]
pub struct Alt {
    /// Its items.
    pub items: Vec<Item>,
    /// The item whose value is the alternative's.
    pub value: Option<usize>,
    /// Where it is written.
    pub span: Span,
    /// The rule in which it is written.
    pub rule: RuleId,
    /// Its `#[when]` condition.
    pub guard: Option<Code>,
    /// Its `#[error]` message.
    pub error: Option<String>,
    /// The node that it makes, if it is a whole alternative of a rule.
    pub node: AltNode,
    /// Its operator attribute.
    pub operator: Option<Operator>,
    /// The slot at which its text starts, if a rewrite has parsed some of it early.
    pub from: Option<Slot>,
    /// The state that it leads to, if it completes a rule inside a loop.
    pub then: Option<usize>,
}

/// `#[left(n)]`, or another operator attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    /// Its position and associativity.
    pub fixity: Fixity,
    /// How tightly it binds. Rewriting renumbers a rule's levels from 1.
    pub level: u32,
    /// The attribute.
    pub span: Span,
}

/// One item of an alternative.
#[derive(Clone, Debug)]
pub struct Item {
    /// What it matches.
    pub expr: Expr,
    /// Where its value goes.
    pub binding: Binding,
    /// Where it is written.
    pub span: Span,
}

/// Where an item's value goes.
#[derive(Clone, Debug)]
pub enum Binding {
    /// Nowhere, unless it is the alternative's value.
    None,
    /// To the user's pattern.
    Pattern(Code),
    /// Nowhere, but a view gives the item under this name.
    Part(String),
    /// To a slot, from which an [`Expr::Held`] takes it later.
    Slot(Slot),
}

/// What an item matches.
#[derive(Clone, Debug)]
pub enum Expr {
    /// A token.
    Token(TokenId),
    /// A rule, and its arguments.
    Call(RuleId, Option<Code>),
    /// One of several alternatives.
    Group(Choice),
    /// One of several alternatives, or nothing.
    Optional(Choice),
    /// A loop.
    Repeat(Box<Repeat>),
    /// A loop with a count.
    Counted(Box<Counted>),
    /// The user's Rust.
    Block(Code),
    /// `@span` or `@text`.
    Span {
        /// Whether it is `@text`.
        text: bool,
        /// The slot before which it stops, if a rewrite has parsed past it.
        until: Option<Slot>,
    },
    /// An item that could not be resolved. It has a token of its own, so that it causes no conflict.
    Missing(TokenId),
    /// From rewriting: a value that was parsed early.
    Held(Slot),
    /// A use of a rule that takes only operators of this level and up: one with `#[level]`, or from
    /// rewriting, an operator's last operand. Levels are numbered as [`Operator::level`] ends up.
    Operand(RuleId, Option<Code>, u32),
    /// From rewriting: an optional part known to be there.
    Present(Choice),
    /// From rewriting: an optional part known not to be there. The choice only gives the type.
    Absent(Choice),
}

/// `x*`, `x+`, or a list with separators.
#[derive(Clone, Debug)]
pub struct Repeat {
    /// The nonterminal for the whole loop.
    pub id: NonterminalId,
    /// One element.
    pub choice: Choice,
    /// Whether the first element is required.
    pub at_least_one: bool,
    /// What stands between elements, as one alternative.
    pub separator: Option<Choice>,
    /// Whether a separator may come last.
    pub trailing: bool,
}

impl Repeat {
    /// Whether an element is required every time one is looked for.
    pub fn always_required(&self) -> bool {
        self.at_least_one && self.separator.is_some() && !self.trailing
    }
}

impl Expr {
    /// The symbol that stands for it in a production, unless it never matches text.
    pub fn symbol(&self) -> Option<Sym> {
        match self {
            Expr::Token(token) | Expr::Missing(token) => Some(Sym::Token(*token)),
            Expr::Call(rule, _) | Expr::Operand(rule, ..) => Some(Sym::Nonterminal(*rule)),
            Expr::Group(choice) | Expr::Optional(choice) | Expr::Present(choice) => {
                Some(Sym::Nonterminal(choice.id))
            }
            Expr::Counted(counted) => Some(Sym::Nonterminal(counted.id)),
            Expr::Repeat(repeat) => Some(Sym::Nonterminal(repeat.id)),
            Expr::Block(_) | Expr::Span { .. } | Expr::Held(_) | Expr::Absent(_) => None,
        }
    }

    /// Its own code: a block, the arguments of a call, or the block that gives a count.
    pub fn code(&self) -> Option<&Code> {
        match self {
            Expr::Block(code) => Some(code),
            Expr::Call(_, arguments) | Expr::Operand(_, arguments, _) => arguments.as_ref(),
            Expr::Counted(counted) => counted.block(),
            _ => None,
        }
    }

    /// The choices directly inside it.
    pub fn choices(&self) -> impl Iterator<Item = &Choice> {
        let pair = match self {
            Expr::Group(choice) | Expr::Optional(choice) | Expr::Present(choice) => {
                [Some(choice), None]
            }
            Expr::Counted(counted) => [Some(&counted.choice), None],
            Expr::Repeat(repeat) => [Some(&repeat.choice), repeat.separator.as_ref()],
            _ => [None, None],
        };
        pair.into_iter().flatten()
    }

    /// The choices directly inside it, to change.
    pub fn choices_mut(&mut self) -> impl Iterator<Item = &mut Choice> {
        let pair = match self {
            Expr::Group(choice) | Expr::Optional(choice) | Expr::Present(choice) => {
                [Some(choice), None]
            }
            Expr::Counted(counted) => [Some(&mut counted.choice), None],
            Expr::Repeat(repeat) => [Some(&mut repeat.choice), repeat.separator.as_mut()],
            _ => [None, None],
        };
        pair.into_iter().flatten()
    }
}

impl Alt {
    /// Calls `visit` on this alternative and on every one inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Alt)) {
        visit(self);
        for choice in self.items.iter().concat_map(|item| item.expr.choices()) {
            for alt in &choice.alts {
                alt.walk(visit);
            }
        }
    }

    /// Its infix or postfix operator, which is taken only if its level is high enough.
    pub fn gate(&self) -> Option<Operator> {
        self.operator.filter(|operator| operator.fixity != Fixity::Prefix)
    }

    /// How many items it has at any depth, with an empty alternative counted as one.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.walk(&mut |alt| size += alt.items.len().max(1));
        size
    }
}

impl Rule {
    /// The alternatives that are inside no other.
    pub fn alts(&self) -> impl Iterator<Item = &Alt> {
        self.start.alts.iter().chain(self.states.iter().concat_map(|state| &state.next.alts))
    }

    /// Calls `visit` on every alternative at any depth.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Alt)) {
        for alt in self.alts() {
            alt.walk(visit);
        }
    }

    /// Whether it has operators, and so is parsed at a given level.
    pub fn has_operators(&self) -> bool {
        let mut found = false;
        self.walk(&mut |alt| found |= alt.operator.is_some());
        found && !self.states.is_empty()
    }
}
