//! Writes the grammar as instructions for the runtime's machine, which must take exactly the
//! decisions that the generated functions take.

use std::collections::BTreeMap;
use std::fmt::Write;

use ll1_grammar::analysis::{NonterminalId, Pick};
use ll1_grammar::bits::TokenSet;
use ll1_grammar::model::{Alt, Choice, Expr, Repeat, RuleId};
use ll1_grammar::tokens::{END, TokenId, Tokens};
use proc_macro2::TokenStream;

use crate::context::Context;
use crate::kinds;
use ll1_grammar::plan::{AltId, alts, barred_level, bars};

/// The module `__program`, and the address of each entry rule in it.
pub fn program(cx: &Context<'_>) -> (TokenStream, BTreeMap<RuleId, usize>) {
    let addresses = vec![None; cx.model.rules.len()];
    let mut writer = Writer {
        cx,
        ops: Vec::new(),
        addresses,
        closers: TokenSet::default(),
        states: Vec::new(),
        nested: false,
        bars: false,
    };
    let entries = cx.analysis.entries.iter().map(|&rule| (rule, writer.entry(rule))).collect();
    cx.rules().for_each(|rule| writer.rule(rule));

    // Text is parsed by the compiler, which is much quicker than building tokens one by one here.
    let text =
        format!("Program {{ ops: &[{}], tokens: &[{}] }}", writer.ops_text(), writer.tokens_text());
    let program: TokenStream = text.parse().expect("the program is written as Rust");
    let module = quote::quote! {
        #[allow(unused_imports, clippy::all, clippy::pedantic)]
        mod __program {
            use super::__ll1::NOTHING;
            use super::__ll1::program::{Case, NOWHERE, Op::*, Program, Sort, Test, Token};

            const ALWAYS: Test = Test { guard: NOWHERE, unless_follows: false };

            pub(super) static PROGRAM: Program = #program;
        }
    };
    (module, entries)
}

/// An address that may not be known yet. A rule's is its id.
type Label = usize;

/// An instruction's text, with a label for each `@` in it.
struct Op(String, Vec<Option<Label>>);

struct Writer<'a> {
    cx: &'a Context<'a>,
    ops: Vec<Op>,
    addresses: Vec<Option<usize>>,
    closers: TokenSet,
    /// The states of the rule being written.
    states: Vec<Label>,
    /// Whether the alternative being written costs a level of nesting.
    nested: bool,
    /// Whether the rule being written has operators that do not associate.
    bars: bool,
}

impl Writer<'_> {
    fn label(&mut self) -> Label {
        self.addresses.push(None);
        self.addresses.len() - 1
    }

    fn labels(&mut self, count: usize) -> Vec<Label> {
        (0..count).map(|_| self.label()).collect()
    }

    fn place(&mut self, label: Label) {
        self.addresses[label] = Some(self.ops.len());
    }

    fn op(&mut self, text: impl Into<String>) {
        self.ops.push(Op(text.into(), Vec::new()));
    }

    fn op_if(&mut self, wanted: bool, text: &str) {
        if wanted {
            self.op(text);
        }
    }

    fn op_to(&mut self, text: impl Into<String>, target: Label) {
        self.ops.push(Op(text.into(), vec![Some(target)]));
    }

    fn entry(&mut self, rule: RuleId) -> usize {
        let address = self.ops.len();
        let lacks_root = self.cx.tree && kinds::of_node(self.cx, rule).is_none();
        self.op_if(lacks_root, &format!("Open({})", kinds::of_rule(self.cx, rule)));
        self.op_to("Call(@, 0)", rule);
        self.op(format!("Take({END})"));
        self.op("Accept");
        address
    }

    fn rule(&mut self, id: RuleId) {
        let (cx, rule) = (self.cx, &self.cx.model.rules[id]);
        let kind = kinds::of_node(cx, id);
        self.place(id);
        self.op_if(cx.recover && rule.fallback.is_some(), "Enter");
        self.states = self.labels(rule.states.len());
        self.bars = bars(rule);
        let done = self.label();
        if rule.states.is_empty() {
            kind.into_iter().for_each(|kind| self.op(format!("Open({kind})")));
            self.choice(&rule.start, done);
        } else {
            self.op_if(
                cx.tree,
                &format!("Mark({})", kind.map_or("NOTHING".to_owned(), |kind| kind.to_string())),
            );
            let broken = self.label();
            self.outer_choice(&rule.start, done, broken);
            for (index, state) in rule.states.iter().enumerate() {
                self.place(self.states[index]);
                self.outer_choice(&state.next, done, broken);
            }
            self.place(broken);
            self.complete(id, 0);
        }
        self.place(done);
        self.op("Return");
    }

    /// Writes a decision and its alternatives, all of which go on at `done`.
    fn choice(&mut self, choice: &Choice, done: Label) {
        let arms = self.labels(choice.alts.len());
        self.decide(choice.id, &arms, Some(done), done);
        self.arms(choice, &arms, done, None);
    }

    /// Writes a decision of a rule's loop. Each alternative jumps to a state, unless recovery gives
    /// it up, and then it goes on at `broken`.
    fn outer_choice(&mut self, choice: &Choice, exit: Label, broken: Label) {
        let arms = self.labels(choice.alts.len());
        self.decide(choice.id, &arms, Some(exit), broken);
        self.arms(choice, &arms, broken, Some(exit));
    }

    /// Writes alternatives that go on at `done`. An operator that binds too loosely goes to `loose`.
    fn arms(&mut self, choice: &Choice, arms: &[Label], done: Label, loose: Option<Label>) {
        for (id, alt) in alts(choice) {
            self.place(arms[id.1]);
            if let Some((operator, loose)) = alt.gate().zip(loose) {
                let is_nonassoc = barred_level(alt) > 0;
                self.op_to(format!("Level({}, {is_nonassoc}, @)", operator.level), loose);
            }
            let nests = self.cx.plan.nests.contains(&id);
            self.op_if(nests, "Nest");
            self.nested |= nests;
            self.alt(id, alt);
            self.nested &= !nests;
            self.op_if(nests, "Unnest");
            self.op_to("Jump(@)", done);
        }
    }

    fn decide(&mut self, id: NonterminalId, arms: &[Label], exit: Option<Label>, broken: Label) {
        let (cx, prediction) = (self.cx, &self.cx.predictions[id]);
        if let ([only], true) = (arms, crate::functions::is_forced(cx, id)) {
            return self.op_to("Jump(@)", *only);
        }
        let target = |production: usize| arms.get(production).copied().or(exit);
        let index = self.ops.len();
        self.op("");
        let mut op = Op(format!("Decide {{ site: {id}, cases: &["), Vec::new());
        for case in &prediction.cases {
            let guard = match case.pick {
                Pick::Take(production) if case.guarded => {
                    cx.plan.guards[&(id, production)].0.to_string()
                }
                _ => "NOWHERE".to_owned(),
            };
            let test =
                format!("Test {{ guard: {guard}, unless_follows: {} }}", case.unless_follows);
            op.0 += &case_text(
                &case.tokens,
                if case.guarded || case.unless_follows { &test } else { "ALWAYS" },
            );
            op.1.push(self.pick(&case.pick, 1, &target));
        }
        op.0 += "], default: @, end: @ }";
        op.1.extend([prediction.default.and_then(target), Some(broken)]);
        self.ops[index] = op;
    }

    /// Where to go for `pick`, whose first peek is at `distance`.
    fn pick(
        &mut self,
        pick: &Pick,
        distance: usize,
        target: &dyn Fn(usize) -> Option<Label>,
    ) -> Option<Label> {
        let (cases, otherwise) = match pick {
            Pick::Take(production) => return target(*production),
            Pick::Peek { cases, otherwise } => (cases, *otherwise),
        };
        let mut targets: Vec<Option<Label>> =
            cases.iter().map(|(_, pick)| self.pick(pick, distance + 1, target)).collect();
        targets.push(target(otherwise));
        let cases: String = cases.iter().map(|(tokens, _)| case_text(tokens, "ALWAYS")).collect();
        let label = self.label();
        self.place(label);
        self.ops.push(Op(format!("Peek({distance}, &[{cases}], @)"), targets));
        Some(label)
    }

    fn alt(&mut self, id: AltId, alt: &Alt) {
        let brackets = brackets(alt, &self.cx.model.tokens);
        self.op_if(alt.error.is_some(), "Bracket(NOTHING)");
        for (index, item) in alt.items.iter().enumerate() {
            if let Some(&(_, _, closer)) = brackets.iter().find(|bracket| bracket.0 == index) {
                self.closers.insert(closer);
                self.op(format!("Bracket({closer})"));
            }
            match &item.expr {
                Expr::Token(token) | Expr::Missing(token) => self.op(format!("Take({token})")),
                Expr::Call(rule, _) if self.cx.plan.tail_at(id, index).is_some() => {
                    self.op_if(self.nested, "Unnest");
                    self.op_to("Jump(@)", *rule);
                }
                Expr::Call(rule, _) => self.op_to("Call(@, 0)", *rule),
                Expr::Operand(rule, _, level) => self.op_to(format!("Call(@, {level})"), *rule),
                Expr::Group(choice) | Expr::Optional(choice) | Expr::Present(choice) => {
                    let done = self.label();
                    self.choice(choice, done);
                    self.place(done);
                }
                Expr::Repeat(repeat) => self.repeat(repeat),
                Expr::Block(_) | Expr::Span { .. } | Expr::Held(_) | Expr::Absent(_) => {}
            }
            self.op_if(brackets.iter().any(|bracket| bracket.1 == index), "Unbracket");
        }
        if let Some(message) = &alt.error {
            self.op(format!("Report({message:?})"));
        }
        if let Some(state) = alt.then {
            self.op_if(self.bars, &format!("Bar({})", barred_level(alt)));
            self.op_if(self.nested, "Unnest");
            self.complete(alt.rule, state);
        }
    }

    /// Ends one of `rule` inside a loop, and goes to its state.
    fn complete(&mut self, rule: RuleId, state: usize) {
        kinds::of_node(self.cx, rule).into_iter().for_each(|kind| self.op(format!("Wrap({kind})")));
        self.op_to("Jump(@)", self.states[state]);
    }

    fn repeat(&mut self, repeat: &Repeat) {
        let (choice, recover) = (&repeat.choice, self.cx.recover);
        let arms = self.labels(choice.alts.len());
        let [required, optional, leave, exit, done] = [(); 5].map(|()| self.label());
        let mut starts = [(required, None), (optional, Some(exit))];
        starts.rotate_left(usize::from(!repeat.at_least_one));
        let requires = repeat.at_least_one || repeat.separator.is_some() && !repeat.trailing;
        for (label, exit) in starts {
            if if exit.is_some() { !repeat.always_required() } else { requires } {
                self.place(label);
                self.op_if(recover, "Enter");
                self.decide(choice.id, &arms, exit, leave);
            }
        }
        self.arms(choice, &arms, leave, None);
        self.place(leave);
        self.op_if(recover, "Leave");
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
            None => self.op_to("Jump(@)", optional),
        }
        self.place(exit);
        self.op_if(recover, "Leave");
        self.place(done);
    }

    fn ops_text(&self) -> String {
        let mut text = String::new();
        for Op(op, labels) in &self.ops {
            let mut parts = op.splitn(labels.len() + 1, '@');
            text += parts.next().unwrap_or_default();
            for (label, part) in labels.iter().zip(parts) {
                let address = label.and_then(|label| self.addresses[label]);
                text += &address.map_or("NOWHERE".to_owned(), |address| address.to_string());
                text += part;
            }
            text.push(',');
        }
        text
    }

    fn tokens_text(&self) -> String {
        let tokens = &self.cx.model.tokens;
        let owners = tokens
            .list
            .iter()
            .enumerate()
            .flat_map(|(id, token)| token.soft.iter().map(move |&keyword| (keyword, id)));
        let owners: BTreeMap<TokenId, TokenId> = owners.collect();
        let mut text = String::new();
        for (id, token) in tokens.list.iter().enumerate() {
            let sort = match token.literal {
                _ if token.skip => "Skipped",
                Some(_) if self.closers.contains(id) => "Closer",
                Some(_) => "Literal",
                None => "Other",
            };
            let soft = owners.get(&id).map_or("NOTHING".to_owned(), ToString::to_string);
            let _ = write!(
                text,
                "Token {{ name: {:?}, sort: Sort::{sort}, soft: {soft} }},",
                tokens.describe(id)
            );
        }
        text
    }
}

fn case_text(tokens: &TokenSet, test: &str) -> String {
    let mut bytes = vec![0_u8; tokens.iter().last().map_or(0, |last| last / 8 + 1)];
    tokens.iter().for_each(|token| bytes[token / 8] |= 1 << (token % 8));
    let bits: String = bytes.iter().map(|byte| format!("\\x{byte:02x}")).collect();
    format!("Case(b\"{bits}\", {test}, @),")
}

/// The items of `alt` that open and close a bracket, with the closing token. They are literals with
/// mirrored characters, or words at both its ends, as in `if … end`.
fn brackets(alt: &Alt, tokens: &Tokens) -> Vec<(usize, usize, TokenId)> {
    let literals = alt.items.iter().enumerate().filter_map(|(index, item)| match item.expr {
        Expr::Token(token) => Some((index, token, tokens.list[token].literal.as_deref()?)),
        _ => None,
    });
    let literals: Vec<(usize, TokenId, &[u8])> = literals.collect();
    let (mut open, mut found) = (Vec::new(), Vec::new());
    for &(index, token, text) in &literals {
        if let Some((opener, _)) = open.last().copied().filter(|(_, closer)| text.contains(closer))
        {
            found.push((opener, index, token));
            open.pop();
        } else if let Some(pair) = [b"()", b"[]", b"{}", b"<>"]
            .iter()
            .find(|pair| text.contains(&pair[0]) && !text.contains(&pair[1]))
        {
            open.push((index, pair[1]));
        }
    }
    let symbols = || {
        alt.items
            .iter()
            .enumerate()
            .filter(|(_, item)| item.expr.symbol().is_some())
            .map(|(index, _)| index)
    };
    if let [(first, _, opener), .., (last, token, closer)] = literals[..] {
        let are_words = opener.iter().chain(closer).all(u8::is_ascii_alphabetic);
        if are_words
            && symbols().next() == Some(first)
            && symbols().next_back() == Some(last)
            && symbols().count() > literals.len()
        {
            found.push((first, last, token));
        }
    }
    found
}
