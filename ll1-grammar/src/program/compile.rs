//! Compiles the rules to instructions. The machine must take exactly the decisions that the
//! generated functions take, so both follow one [`Plan`].

use super::brackets::brackets;
use super::instructions::*;
use super::{kinds, labels};
use crate::analysis::{NonterminalId, Pick};
use crate::bits::TokenSet;
use crate::check::Checked;
use crate::iter::IteratorExt;
use crate::model::{Alt, AltNode, Choice, Counted, Expr, Model, Repeat, RuleId};
use crate::plan::{AltId, NodeStep, Plan, alts, barred_level, bars};
use crate::sorted::{Map, sort};
use crate::syntax::Grammar;
use crate::tokens::END;

/// What a program must be able to do besides finding the first error.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Whether it marks the elements that recovery can drop.
    pub recover: bool,
    /// Whether it builds trees.
    pub tree: bool,
}

/// A program with its entry points.
#[derive(Clone, Debug)]
pub struct Compiled {
    /// The instructions and tokens.
    pub program: Program,
    /// Where each entry rule starts.
    pub entries: Map<RuleId, Address>,
    /// Each `Decide` instruction, in order of address.
    pub decisions: Vec<Decision>,
}

/// What a `Decide` instruction chooses between, so that a trace can name the production.
#[derive(Clone, Debug)]
pub struct Decision {
    /// Where the instruction is.
    pub address: Address,
    /// The nonterminal that it decides for.
    pub nonterminal: NonterminalId,
    /// Where each production of that starts.
    pub targets: Vec<Address>,
}

/// Compiles `checked`, which was made from `grammar` and is planned by `plan`.
pub fn compile(
    grammar: &Grammar,
    checked: &Checked,
    plan: &Plan<'_>,
    options: Options,
) -> Compiled {
    let mut compiler = Compiler {
        grammar,
        checked,
        model: &checked.model,
        plan,
        options,
        ops: Vec::new(),
        decisions: Vec::new(),
        addresses: Vec::new(),
        label_count: 0,
        closers: TokenSet::default(),
        states: Vec::new(),
        nested: false,
        open_brackets: 0,
        bars: false,
    };
    // The first pass only finds the addresses that forward jumps need in the second.
    compiler.pass();
    let entries = compiler.pass();
    compiler.shorten_jumps();
    let tokens = compiler.tokens();
    let (terminals, labels) = (terminals(&tokens), compiler.rule_labels());
    Compiled {
        program: Program { ops: compiler.ops, tokens, terminals, labels },
        entries,
        decisions: compiler.decisions,
    }
}

/// A name for an address. A rule's is its id.
type Target = usize;

struct Compiler<'a> {
    grammar: &'a Grammar,
    checked: &'a Checked,
    model: &'a Model,
    plan: &'a Plan<'a>,
    options: Options,
    ops: Vec<Op>,
    decisions: Vec<Decision>,
    /// The address of each label that has been placed, in this pass or the one before.
    addresses: Vec<Address>,
    label_count: usize,
    closers: TokenSet,
    /// The states of the rule being written.
    states: Vec<Target>,
    /// Whether the alternative being written costs a level of nesting.
    nested: bool,
    /// How many brackets are open in the rule being written.
    open_brackets: usize,
    /// Whether the rule being written has operators that do not associate.
    bars: bool,
}

impl Compiler<'_> {
    /// Writes all instructions, and gives the address of each entry rule.
    fn pass(&mut self) -> Map<RuleId, Address> {
        self.ops.clear();
        self.decisions.clear();
        self.label_count = self.model.rules.len();
        let analysis = &self.checked.analysis;
        let entries = analysis.entries.iter().map(|&rule| (rule, self.entry(rule))).collect();
        for rule in (0..self.model.rules.len()).filter(|&rule| analysis.sets.checked[rule]) {
            self.rule(rule);
        }
        entries
    }

    /// Turns each jump to a `Return` into a `Return`, and makes each jump to a jump go straight on.
    fn shorten_jumps(&mut self) {
        // The machine can pause at the start of a rule, so it must still come there.
        let mut starts_rule = vec![false; self.ops.len()];
        for rule in (0..self.model.rules.len()).filter(|&rule| self.address(rule) != NOWHERE) {
            starts_rule[self.address(rule) as usize] = true;
        }
        // Most jumps go forwards, so their targets have been shortened by then.
        for at in (0..self.ops.len()).rev() {
            let Op::Jump(target) = self.ops[at] else { continue };
            if let Some(next @ (Op::Return | Op::Jump(_))) = self.ops.get(target as usize) {
                if !starts_rule[target as usize] {
                    self.ops[at] = next.clone();
                }
            }
        }
    }

    fn label(&mut self) -> Target {
        self.label_count += 1;
        self.label_count - 1
    }

    fn labels(&mut self, count: usize) -> Vec<Target> {
        (0..count).map(|_| self.label()).collect_vec()
    }

    fn place(&mut self, label: Target) {
        self.addresses.resize(self.addresses.len().max(label + 1), NOWHERE);
        self.addresses[label] = self.ops.len() as Address;
    }

    fn address(&self, label: Target) -> Address {
        self.addresses.get(label).copied().unwrap_or(NOWHERE)
    }

    fn op(&mut self, op: Op) {
        self.ops.push(op);
    }

    fn op_if(&mut self, wanted: bool, op: Op) {
        if wanted {
            self.op(op);
        }
    }

    fn jump(&mut self, label: Target) {
        self.op(Op::Jump(self.address(label)));
    }

    /// The kind of a rule's nodes, if it has any.
    fn kind(&self, rule: RuleId) -> Option<u16> {
        let kind = kinds::of_node(self.grammar, self.model, rule);
        kind.filter(|_| self.options.tree).map(|kind| kind as u16)
    }

    fn entry(&mut self, rule: RuleId) -> Address {
        let address = self.ops.len() as Address;
        let lacks_root = self.options.tree && kinds::lacks_root(self.grammar, self.model, rule);
        self.op_if(lacks_root, Op::Open(kinds::of_rule(self.model, rule) as u16));
        self.op(Op::Call(self.address(rule), 0));
        self.op(Op::Take(END as u16));
        self.op(Op::Accept);
        address
    }

    fn rule(&mut self, id: RuleId) {
        let (rule, kind) = (&self.model.rules[id], self.kind(id));
        self.place(id);
        self.op_if(self.options.recover && rule.fallback.is_some(), Op::Enter);
        self.states = self.labels(rule.states.len());
        self.bars = bars(rule);
        let done = self.label();
        if rule.states.is_empty() {
            let mut is_set_later = false;
            rule.walk(&mut |alt| is_set_later |= alt.node != AltNode::OfRule && self.options.tree);
            self.op_if(kind.is_some() || is_set_later, Op::Open(kind.unwrap_or(NOTHING)));
            self.choice(&rule.start, done);
        } else {
            self.op_if(self.options.tree, Op::Mark(kind.unwrap_or(NOTHING)));
            let broken = self.label();
            self.outer_choice(&rule.start, done, broken);
            for (index, state) in rule.states.iter().enumerate() {
                self.place(self.states[index]);
                self.outer_choice(&state.next, done, broken);
            }
            self.place(broken);
            self.complete(kind, 0);
        }
        self.place(done);
        self.op(Op::Return);
    }

    /// Writes a decision and its alternatives, all of which go on at `done`.
    fn choice(&mut self, choice: &Choice, done: Target) {
        let arms = self.labels(choice.alts.len());
        self.decide(choice.id, &arms, Some(done), done);
        self.arms(choice, &arms, done, None);
    }

    /// Writes a decision of a rule's loop. Each alternative jumps to a state, unless recovery gives
    /// it up, and then it goes on at `broken`.
    fn outer_choice(&mut self, choice: &Choice, exit: Target, broken: Target) {
        let arms = self.labels(choice.alts.len());
        self.decide(choice.id, &arms, Some(exit), broken);
        self.arms(choice, &arms, broken, Some(exit));
    }

    /// Writes alternatives that go on at `done`. An operator that binds too loosely goes to `loose`.
    fn arms(&mut self, choice: &Choice, arms: &[Target], done: Target, loose: Option<Target>) {
        for (id, alt) in alts(choice) {
            self.place(arms[id.1]);
            if let Some((operator, loose)) = alt.gate().zip(loose) {
                let is_nonassoc = barred_level(alt) > 0;
                self.op(Op::Level(operator.level as u16, is_nonassoc, self.address(loose)));
            }
            let nests = self.plan.nests.contains(&id);
            self.op_if(nests, Op::Nest);
            self.nested |= nests;
            self.alt(id, alt);
            self.nested &= !nests;
            self.op_if(nests, Op::Unnest);
            self.jump(done);
        }
    }

    fn decide(&mut self, id: NonterminalId, arms: &[Target], exit: Option<Target>, broken: Target) {
        if let ([only], true) = (arms, self.checked.analysis.nonterminals[id].is_forced()) {
            return self.jump(*only);
        }
        let prediction = &self.checked.decisions.predictions[id];
        let targets = arms.iter().copied().chain(exit).map(|label| self.address(label));
        let targets: Vec<Address> = targets.collect_vec();
        // The decision goes before the peeks that its cases add.
        let index = self.ops.len();
        self.op(Op::Accept);
        let cases = prediction.cases.iter().map(|case| {
            let guard = case.condition.map_or(NOWHERE, |number| number as u32);
            let test = Test { guard, unless_follows: case.unless_follows };
            new_case(&case.tokens, test, self.pick(&case.pick, 1, &targets))
        });
        let cases = cases.collect_vec();
        let default = prediction.default.map_or(NOWHERE, |production| target(&targets, production));
        self.ops[index] = Op::Decide { site: id as u32, cases, default, end: self.address(broken) };
        self.decisions.push(Decision { address: index as Address, nonterminal: id, targets });
    }

    /// Where to go for `pick`, whose first peek is at `distance`.
    fn pick(&mut self, pick: &Pick, distance: u8, targets: &[Address]) -> Address {
        let (cases, otherwise) = match pick {
            Pick::Take(production) => return target(targets, *production),
            Pick::Peek { cases, otherwise } => (cases, target(targets, *otherwise)),
        };
        let cases = cases.iter().map(|(tokens, pick)| {
            let always = Test { guard: NOWHERE, unless_follows: false };
            new_case(tokens, always, self.pick(pick, distance + 1, targets))
        });
        let peek = Op::Peek(distance, cases.collect_vec(), otherwise);
        self.op(peek);
        self.ops.len() as Address - 1
    }

    fn alt(&mut self, id: AltId, alt: &Alt) {
        let brackets = brackets(self.checked, alt);
        self.op_if(alt.error.is_some(), Op::ErrorProduction);
        for (index, item) in alt.items.iter().enumerate() {
            self.node_steps(id, index);
            match &item.expr {
                Expr::Token(token) | Expr::Missing(token) => self.op(Op::Take(*token as u16)),
                Expr::Call(rule, _) if self.plan.tail_at(id, index).is_some() => {
                    self.leave_alt();
                    self.jump(*rule);
                }
                Expr::Call(rule, _) => self.op(Op::Call(self.address(*rule), 0)),
                Expr::Operand(rule, _, level) => {
                    self.op(Op::Call(self.address(*rule), *level as u16))
                }
                Expr::Group(choice) | Expr::Optional(choice) | Expr::Present(choice) => {
                    let done = self.label();
                    self.choice(choice, done);
                    self.place(done);
                }
                Expr::Repeat(repeat) => self.repeat(repeat),
                Expr::Counted(counted) => self.counted(counted),
                Expr::Block(_) | Expr::Span { .. } | Expr::Held(_) | Expr::Absent(_) => {}
            }
            for _ in brackets.iter().filter(|bracket| bracket.last == index) {
                self.op(Op::Unbracket);
                self.open_brackets -= 1;
            }
            for bracket in brackets.iter().rev().filter(|bracket| bracket.first == index) {
                self.closers.insert(bracket.closer);
                self.op(Op::Bracket(bracket.closer as u16));
                self.open_brackets += 1;
            }
        }
        self.node_steps(id, alt.items.len());
        if let Some(message) = &alt.error {
            self.op(Op::Report(message.clone()));
        }
        if let Some(state) = alt.then {
            self.op_if(self.bars, Op::Bar(barred_level(alt) as u16));
            self.leave_alt();
            let kind = kinds::of_alt(self.grammar, self.model, alt).filter(|_| self.options.tree);
            self.complete(kind.map(|kind| kind as u16), state);
        }
    }

    /// Ends what the alternatives being written have begun, before a jump that never comes back.
    fn leave_alt(&mut self) {
        for _ in 0..self.open_brackets {
            self.op(Op::Unbracket);
        }
        self.op_if(self.nested, Op::Unnest);
    }

    /// Writes what is done to the tree before an item, or at the end of an alternative.
    fn node_steps(&mut self, id: AltId, index: usize) {
        for &step in self.plan.nodes.get(&(id, index)).into_iter().flatten() {
            self.op(match step {
                NodeStep::SetKind(kind) => Op::SetKind(kind.map_or(NOTHING, |kind| kind as u16)),
                NodeStep::Save(place) => Op::Save(place),
                NodeStep::Label(from, to, mask) => Op::Label(from, to, mask),
                NodeStep::LabelRest(mask) => Op::LabelRest(mask),
            });
        }
    }

    /// Ends an alternative inside a loop with a node of this kind, if any, and goes to its state.
    fn complete(&mut self, kind: Option<u16>, state: usize) {
        if let Some(kind) = kind {
            self.op(Op::Wrap(kind));
        }
        self.jump(self.states[state]);
    }

    fn counted(&mut self, counted: &Counted) {
        let [next, element, stop, done] = [(); 4].map(|()| self.label());
        let (due, optional) = counted.due_and_optional();
        let site = counted.block().map_or(NOWHERE, |_| counted.id as u32);
        self.op(Op::Count(site, due, optional.unwrap_or(u32::MAX)));
        self.place(next);
        self.op(Op::Next(self.address(element), self.address(done)));
        if let Some(more) = counted.more() {
            self.decide(more, &[element], Some(stop), stop);
        }
        self.place(element);
        self.choice(&counted.choice, next);
        self.place(stop);
        self.op_if(counted.more().is_some(), Op::EndCount);
        self.place(done);
    }

    fn repeat(&mut self, repeat: &Repeat) {
        let (choice, recover) = (&repeat.choice, self.options.recover);
        let arms = self.labels(choice.alts.len());
        let [required, optional, leave, exit, done] = [(); 5].map(|()| self.label());
        let mut starts = [(required, None), (optional, Some(exit))];
        starts.rotate_left(usize::from(!repeat.at_least_one));
        let requires = repeat.at_least_one || repeat.separator.is_some() && !repeat.trailing;
        for (label, exit) in starts {
            if if exit.is_some() { !repeat.always_required() } else { requires } {
                self.place(label);
                self.op_if(recover, Op::Enter);
                self.decide(choice.id, &arms, exit, leave);
            }
        }
        self.arms(choice, &arms, leave, None);
        self.place(leave);
        self.op_if(recover, Op::Leave);
        match &repeat.separator {
            Some(separator) => {
                let arms = self.labels(1);
                self.decide(separator.id, &arms, Some(done), done);
                self.arms(
                    separator,
                    &arms,
                    if repeat.trailing { optional } else { required },
                    None,
                );
            }
            None => self.jump(optional),
        }
        self.place(exit);
        self.op_if(recover, Op::Leave);
        self.place(done);
    }

    fn rule_labels(&self) -> Vec<Label> {
        let rules = (0..self.model.rules.len()).filter(|&rule| self.address(rule) != NOWHERE);
        let label = |rule| {
            let (text, is_rule_name) = labels::label(self.grammar, self.checked, rule)?;
            Some(Label { rule: self.address(rule), text, is_rule_name })
        };
        rules.filter_map(label).collect_vec()
    }

    fn tokens(&self) -> Vec<Token> {
        let declared = &self.model.tokens;
        let tokens = declared.list.iter().enumerate().map(|(id, token)| {
            let sort = match token.literal {
                _ if token.skip => Sort::Skipped,
                Some(_) if self.closers.contains(id) => Sort::Closer,
                Some(_) => Sort::Literal,
                None if declared.layout.line_break.is_some_and(|it| id == it + 1) => Sort::Indent,
                None if declared.layout.line_break.is_some_and(|it| id == it + 2) => Sort::Dedent,
                None => Sort::Other,
            };
            let text = token.literal.as_deref().unwrap_or_default().into();
            Token { name: declared.describe(id), text, sort, soft: NOTHING }
        });
        let mut tokens: Vec<Token> = tokens.collect_vec();
        for (id, token) in declared.list.iter().enumerate() {
            for &keyword in &token.soft {
                tokens[keyword].soft = id as u16;
            }
        }
        tokens
    }
}

/// Where a production starts. A required element has no address for its loop's exit.
fn target(targets: &[Address], production: usize) -> Address {
    targets.get(production).copied().unwrap_or(NOWHERE)
}

/// The tokens that a parser can see, as errors list them: literals, the others, the end of input.
fn terminals(tokens: &[Token]) -> Vec<u16> {
    let seen = tokens.iter().enumerate().filter(|(_, token)| !matches!(token.sort, Sort::Skipped));
    let keys = seen.map(|(id, Token { name, .. })| {
        let key = (id == END, !name.starts_with('`'), name.trim_matches('`'), name.as_str());
        (key, id as u16)
    });
    let mut keys = keys.collect_vec();
    sort(&mut keys);
    keys.iter().map(|key| key.1).collect_vec()
}

fn new_case(tokens: &TokenSet, test: Test, target: Address) -> Case {
    let offset = tokens.iter().next().map_or(0, |first| first / 8);
    let mut bits = vec![0_u8; tokens.iter().last().map_or(0, |last| last / 8 + 1 - offset)];
    for token in tokens.iter() {
        bits[token / 8 - offset] |= 1 << (token % 8);
    }
    Case { bits: bits.into(), offset: offset as u16, test, target }
}
