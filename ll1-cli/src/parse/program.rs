//! The productions that the engines run, and one step of the table-driven parser.

use ll1_grammar::analysis::{NonterminalId, Pick, Prediction, Role, Sym};
use ll1_grammar::bits::TokenSet;
use ll1_grammar::diagnostic::Span;
use ll1_grammar::model::{Choice, Expr, Operator, Rule};
use ll1_grammar::syntax::{AttrKind, Fixity, marked};
use ll1_grammar::tokens::{END, TokenId};

use super::stack::{Goal, Stack, Stacks};
use crate::source::Loaded;
use crate::table::decider;
use crate::view::{View, spaced};

/// A grammar's productions, with what its attributes add to them.
pub struct Program<'a> {
    pub view: View<'a>,
    /// For each nonterminal, its productions.
    pub expansions: Vec<Vec<Expansion>>,
    /// For each rule, whether `#[inline]` leaves its node out of the tree.
    pub inline: Vec<bool>,
    predictions: &'a [Prediction],
    /// For each soft keyword, the token that it also counts as.
    soft: Vec<Option<TokenId>>,
}

/// A production as it is run. Unlike in the analysis, an operator's loop goes on after its operand,
/// since levels decide here which loop takes the next operator.
#[derive(Clone, Default)]
pub struct Expansion {
    pub symbols: Vec<Sym>,
    /// Its `#[error]` message.
    pub error: Option<String>,
    /// The index of its last operand, and the lowest level of operator inside that.
    operand: Option<(usize, u32)>,
    operator: Option<Operator>,
}

/// What the table says to do next.
pub enum Move {
    /// Expand the top by this production, which leaves this stack.
    Expand(NonterminalId, usize, Stack),
    /// Take the next token, which leaves this stack.
    Match(Stack),
    Accept,
    /// The next token cannot come here.
    Stuck,
    /// More tokens must be known to decide.
    Hungry,
    /// This `#[when]` condition decides.
    Condition(Span),
}

/// Whether precedence lets a goal take a production.
#[derive(PartialEq, Eq)]
pub enum Access {
    Open,
    /// It is an operator that an outer loop must take.
    Outer,
    /// It would chain non-associative operators.
    Barred,
}

impl<'a> Program<'a> {
    pub fn new(loaded: &'a Loaded) -> Self {
        let view = View::rewritten(loaded);
        let expansions = view.analysis.nonterminals.iter().map(|nonterminal| {
            let bodies = nonterminal.productions.iter().map(|one| one.symbols.clone());
            bodies.map(|symbols| Expansion { symbols, ..Expansion::default() }).collect()
        });
        let (model, mut soft) = (view.model, vec![None; view.tokens.len()]);
        for (id, token) in model.tokens.list.iter().enumerate() {
            token.soft.iter().for_each(|&keyword| soft[keyword] = Some(id));
        }
        let predictions = &loaded.checked.decisions.predictions;
        let inline = model.rules.iter().map(|rule| {
            let attrs = &loaded.source.grammar.rules[rule.decl].attrs;
            marked(attrs, |kind| matches!(kind, AttrKind::Inline)).is_some()
        });
        let mut program = Program {
            expansions: expansions.collect(),
            view,
            inline: inline.collect(),
            predictions,
            soft,
        };
        for rule in &model.rules {
            program.annotate(rule, &rule.start);
            rule.states.iter().for_each(|state| program.annotate(rule, &state.next));
        }
        for id in 0..program.expansions.len() {
            let count = program.expansions[id].len();
            program.expansions[id] =
                program.expansions[decider(&program.view, id)][..count].to_vec();
        }
        program
    }

    fn annotate(&mut self, rule: &Rule, choice: &Choice) {
        for (index, alt) in choice.alts.iter().enumerate() {
            let expansion = &mut self.expansions[choice.id][index];
            (expansion.error, expansion.operator) = (alt.error.clone(), alt.operator);
            let matching = alt.items.iter().filter(|item| item.expr.symbol().is_some());
            for (at, item) in matching.enumerate() {
                if let Expr::Operand(_, _, floor) = item.expr {
                    expansion.operand = Some((at, floor));
                    let then = alt.then.map(|state| Sym::Nonterminal(rule.states[state].next.id));
                    expansion.symbols.extend(then);
                }
            }
            let inner = alt.items.iter().flat_map(|item| item.expr.choices());
            inner.for_each(|choice| self.annotate(rule, choice));
        }
    }

    /// The next move from `stack`. `ahead(n)` is the token `n` places on, if that is known.
    pub(super) fn step(
        &self,
        stacks: &mut Stacks,
        stack: Stack,
        ahead: &mut dyn FnMut(usize, Option<&TokenSet>) -> Option<TokenId>,
    ) -> Move {
        let Some(next) = ahead(0, None) else { return Move::Hungry };
        let Some((goal, below)) = stacks.pop(stack) else {
            return if next == END { Move::Accept } else { Move::Stuck };
        };
        let id = match goal.symbol {
            Sym::Token(token) if self.counts_as(next, token) => return Move::Match(below),
            Sym::Token(_) => return Move::Stuck,
            Sym::Nonterminal(id) => id,
        };
        let productions = &self.view.analysis.nonterminals[id].productions;
        let cases = self.predictions[decider(&self.view, id)].cases.iter();
        let mut may_leave = self.follows(id, next);
        let mut chosen = None;
        for case in
            cases.chain(&self.predictions[id].cases).filter(|case| case.tokens.contains(next))
        {
            let Some(index) = resolve(&case.pick, ahead) else { return Move::Hungry };
            // A required element cannot take its loop's exit, nor leave a keyword to what follows.
            let can_skip = self.predictions[id].default.is_some();
            let yields =
                case.unless_follows && can_skip && self.expected(stacks, below).contains(next);
            let Some(production) = productions.get(index).filter(|_| !yields) else { continue };
            match (
                self.access(goal, id, index),
                production.guard.filter(|_| case.condition.is_some()),
            ) {
                (Access::Barred, _) => return Move::Stuck,
                (Access::Outer, _) => may_leave = true,
                (Access::Open, Some(condition)) => return Move::Condition(condition),
                (Access::Open, None) => {
                    chosen = Some(index);
                    break;
                }
            }
        }
        match chosen.or(self.predictions[id].default.filter(|_| may_leave)) {
            Some(index) => Move::Expand(id, index, self.expand(stacks, (goal, below), id, index)),
            None => Move::Stuck,
        }
    }

    /// The stack after `goal`, which is the nonterminal `id`, gives way to a production.
    pub(super) fn expand(
        &self,
        stacks: &mut Stacks,
        (goal, below): (Goal, Stack),
        id: NonterminalId,
        production: usize,
    ) -> Stack {
        let Expansion { symbols, operand, operator, .. } = &self.expansions[id][production];
        let nonassoc = operator.filter(|operator| operator.fixity == Fixity::Nonassoc);
        symbols.iter().enumerate().rfold(below, |stack, (at, &symbol)| {
            let (floor, barred) = match (self.role(symbol), *operand) {
                (_, Some((index, floor))) if index == at => (floor, 0),
                (None | Some(Role::Rule), _) => (0, 0),
                (Some(Role::State(_)), _) => (goal.floor, nonassoc.map_or(0, |one| one.level)),
                (Some(_), _) => (goal.floor, 0),
            };
            stacks.push(Goal { symbol, floor, barred }, stack)
        })
    }

    pub(super) fn access(&self, goal: Goal, id: NonterminalId, production: usize) -> Access {
        let is_loop = matches!(self.role(goal.symbol), Some(Role::State(_)));
        match self.expansions[id][production].operator.filter(|_| is_loop) {
            Some(operator) if operator.level < goal.floor => Access::Outer,
            Some(Operator { fixity: Fixity::Nonassoc, level, .. }) if level == goal.barred => {
                Access::Barred
            }
            _ => Access::Open,
        }
    }

    /// The tokens that can come next.
    pub(super) fn expected(&self, stacks: &Stacks, stack: Stack) -> TokenSet {
        let sets = &self.view.analysis.sets;
        let (mut tokens, mut barred) = (TokenSet::default(), TokenSet::default());
        for goal in stacks.goals(stack) {
            barred.add(&self.starts(goal, &Access::Barred).without(&tokens));
            tokens
                .add(&sets.first_of(&[goal.symbol]).0.without(&self.starts(goal, &Access::Outer)));
            if !sets.is_nullable(goal.symbol) {
                return tokens.without(&barred);
            }
        }
        tokens.insert(END);
        tokens.without(&barred)
    }

    /// The first tokens of the operators to which `goal` has this access.
    pub(super) fn starts(&self, goal: Goal, access: &Access) -> TokenSet {
        let mut tokens = TokenSet::default();
        if let (Sym::Nonterminal(id), Some(Role::State(_))) = (goal.symbol, self.role(goal.symbol))
        {
            for (index, expansion) in self.expansions[id].iter().enumerate() {
                if expansion.operator.is_some() && self.access(goal, id, index) == *access {
                    tokens.add(&self.view.analysis.sets.first_of(&expansion.symbols).0);
                }
            }
        }
        tokens
    }

    /// Whether the token `found` will do for `wanted`.
    pub(super) fn counts_as(&self, found: TokenId, wanted: TokenId) -> bool {
        found == wanted || self.soft.get(found) == Some(&Some(wanted))
    }

    /// Whether `token` is in FOLLOW of `id`, itself or as a soft keyword.
    pub(super) fn follows(&self, id: NonterminalId, token: TokenId) -> bool {
        let follow = &self.view.analysis.sets.follow[id];
        let soft = self.soft.get(token).copied().flatten();
        follow.contains(token) || soft.is_some_and(|name| follow.contains(name))
    }

    pub(super) fn role(&self, symbol: Sym) -> Option<Role> {
        match symbol {
            Sym::Token(_) => None,
            Sym::Nonterminal(id) => Some(self.view.analysis.nonterminals[id].role),
        }
    }

    /// `A → b C`
    pub fn production(&self, id: NonterminalId, production: usize) -> String {
        let symbols = self.expansions[id][production].symbols.iter();
        let names: Vec<&str> = symbols.map(|&symbol| self.view.symbol(symbol)).collect();
        format!("{} → {}", self.view.names[id], spaced(&names))
    }
}

/// The production that `pick` comes to. `ahead` also hears which tokens each look is for.
fn resolve(
    mut pick: &Pick,
    ahead: &mut dyn FnMut(usize, Option<&TokenSet>) -> Option<TokenId>,
) -> Option<usize> {
    let mut distance = 0;
    loop {
        let (cases, otherwise) = match pick {
            Pick::Take(production) => return Some(*production),
            Pick::Peek { cases, otherwise } => (cases, otherwise),
        };
        distance += 1;
        let sought: TokenSet = cases.iter().flat_map(|(tokens, _)| tokens.iter()).collect();
        let token = ahead(distance, Some(&sought))?;
        match cases.iter().find(|(tokens, _)| tokens.contains(token)) {
            Some((_, next)) => pick = next,
            None => return Some(*otherwise),
        }
    }
}
