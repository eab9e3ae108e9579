//! The state of one function being written, and its control flow: loops, labels and failure.

use ll1_grammar::bits::TokenSet;
use ll1_grammar::model::{Alt, RuleId, Slot};
use ll1_grammar::plan::AltId;
use ll1_grammar::sorted::{Map, Set};
use proc_macro2::{Ident, TokenStream};

use super::body::Body;
use crate::context::Context;
use crate::signature::lifetime;

/// Whether a value is built.
#[derive(Clone, Copy)]
pub(super) enum Want {
    /// It is not.
    Nothing,
    /// It is, and its type is inferred.
    Any,
    /// It is the value of this rule.
    ValueOf(RuleId),
}

impl Want {
    pub fn is_value(self) -> bool {
        !matches!(self, Want::Nothing)
    }
}

/// How a piece of code hands over its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    /// As it is.
    Value,
    /// As `Ok(value)`.
    Ok,
    /// By leaving this loop.
    Break(Label),
}

/// A loop or a labelled block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Label {
    name: &'static str,
    number: usize,
    is_loop: bool,
}

/// What can come after something inside a rule.
#[derive(Clone, Default)]
pub(super) struct After {
    pub tokens: TokenSet,
    /// Whether the rule can end there.
    pub open: bool,
    /// The rule's operators by level, each of which can come only if the call takes that level.
    /// They count among `tokens` instead, unless a token is contextual.
    pub operators: Map<u32, TokenSet>,
    /// The operators that cannot come even after the rule, because they do not associate.
    pub barred: TokenSet,
}

impl After {
    pub fn end_of_rule() -> Self {
        After { open: true, ..After::default() }
    }
}

/// An alternative that is being written.
#[derive(Clone)]
pub(super) struct Scope<'a> {
    pub id: AltId,
    pub alt: &'a Alt,
    pub want: Want,
    /// The variable that holds where its text starts.
    pub start: Ident,
}

/// How the tail calls of the function being written are made.
#[derive(Default)]
pub(super) struct TailCalls {
    /// The loop that they start again.
    pub label: Option<Label>,
    /// For each call with something left to do, the code that does it.
    pub continuations: Vec<Body>,
    /// The type of the group that the latest call stands in, which its other arms may not give.
    pub group_type: Option<TokenStream>,
    /// Whether each call keeps its whole frame on the heap.
    pub on_heap: bool,
    /// Whether some call turned out to need that, so that the function must be written again.
    pub needs_heap: bool,
}

/// The most items in a rule whose function uses `?`. In a debug build, each `?` takes two more copies of
/// the value on the stack than a plain test does, and about three times as long to compile.
const LARGE_RULE: usize = 40;

/// Writes one rule's function.
pub(super) struct Writer<'a> {
    pub cx: &'a Context<'a>,
    pub rule: RuleId,
    /// Whether the function builds a tree rather than a value.
    pub tree: bool,
    /// The block that a failure leaves, unless it leaves the function.
    pub catch: Option<Label>,
    /// The alternatives around the item being written, each with its item on the way in.
    pub path: Vec<(Scope<'a>, usize)>,
    pub tail_calls: TailCalls,
    /// The slots that hold a value with a destructor.
    pub owning_slots: Set<Slot>,
    /// Whether the code only gives a type, and never runs.
    pub type_only: bool,
    /// Whether the rule has more than [`LARGE_RULE`] items.
    pub is_large: bool,
    pub makes_tail_calls: bool,
    /// Whether the next token to be written stands for any of the keywords that share its arm.
    pub takes_any_keyword: bool,
    /// The loops and labelled blocks around the code being written, each with whether it is named.
    labels: Vec<(Label, bool)>,
}

impl<'a> Writer<'a> {
    pub fn new(cx: &'a Context<'a>, rule: RuleId, tree: bool) -> Self {
        Writer {
            cx,
            rule,
            tree,
            catch: None,
            path: Vec::new(),
            tail_calls: TailCalls::default(),
            owning_slots: Set::new(),
            type_only: false,
            is_large: cx.model.rules[rule].alts().map(Alt::size).sum::<usize>() > LARGE_RULE,
            makes_tail_calls: cx.plan.tails.values().any(|tail| tail.from == rule),
            takes_any_keyword: false,
            labels: Vec::new(),
        }
    }

    /// Whether the code takes part in recovery.
    pub fn recovers(&self) -> bool {
        self.cx.resumes && !self.tree && !self.type_only
    }

    pub fn want_of(&self, rule: RuleId) -> Want {
        if self.tree || self.cx.model.rules[rule].ty.is_none() {
            Want::Nothing
        } else {
            Want::ValueOf(rule)
        }
    }

    pub fn value_type(&self, rule: RuleId) -> TokenStream {
        if self.tree { code!(()) } else { self.cx.value_type(rule) }
    }

    /// A variable that the user's code cannot see. Its number tells it from those further out.
    pub fn local(&self, name: &str) -> Ident {
        crate::context::local(name, self.path.len())
    }

    /// `loop { … }` around what `body` writes.
    pub fn in_loop(
        &mut self,
        name: &'static str,
        body: impl FnOnce(&mut Self, Label) -> Body,
    ) -> TokenStream {
        let (label, body) = self.labelled(name, true, body);
        let body = body.into_statements();
        code!(#label loop { #body })
    }

    /// A block that gives what `body` writes, which is a `Step`, or else the failure inside it.
    pub fn catching(
        &mut self,
        name: &'static str,
        body: impl FnOnce(&mut Self) -> Body,
    ) -> TokenStream {
        let (label, body) = self.labelled(name, false, |writer, label| {
            let outer = writer.catch.replace(label);
            let body = body(writer);
            writer.catch = outer;
            body
        });
        let body = body.contents();
        code!(#label { #body })
    }

    /// What `body` writes, and `'label:` if it uses that.
    fn labelled(
        &mut self,
        name: &'static str,
        is_loop: bool,
        body: impl FnOnce(&mut Self, Label) -> Body,
    ) -> (Option<TokenStream>, Body) {
        let label = self.open_label(name, is_loop);
        let body = body(self, label);
        (self.close_label(), body)
    }

    fn open_label(&mut self, name: &'static str, is_loop: bool) -> Label {
        let number = self.labels.iter().filter(|(outer, _)| outer.name == name).count();
        let label = Label { name, number, is_loop };
        self.labels.push((label, false));
        label
    }

    /// Ends the innermost label, and gives `'label:` if it was used.
    fn close_label(&mut self) -> Option<TokenStream> {
        let (label, is_named) = self.labels.pop()?;
        let name = label.tokens();
        is_named.then(|| code!(#name:))
    }

    /// Whether a bare `break` or `continue` would mean `label`.
    pub fn is_innermost(&self, label: Label) -> bool {
        label.is_loop && self.labels.last().is_some_and(|(last, _)| *last == label)
    }

    fn name(&mut self, label: Label) -> Option<TokenStream> {
        if self.is_innermost(label) {
            return None;
        }
        for open in self.labels.iter_mut().filter(|(open, _)| *open == label) {
            open.1 = true;
        }
        Some(label.tokens())
    }

    /// `break`, with a value or with nothing.
    pub fn leave(&mut self, label: Label, value: &TokenStream) -> Body {
        let name = self.name(label);
        Body::diverging(code!(break #name #value))
    }

    /// `continue`
    pub fn again(&mut self, label: Label) -> Body {
        let name = self.name(label);
        Body::diverging(code!(continue #name))
    }

    /// Fails with the `Fail` that `cause` gives.
    pub fn fail_with(&mut self, cause: &TokenStream) -> Body {
        match self.catch {
            Some(label) => self.leave(label, &code!(__ll1::Err(#cause))),
            None => Body::diverging(code!(return __ll1::Err(#cause))),
        }
    }

    pub fn fail(&mut self) -> Body {
        self.fail_with(&code!(__ll1::Fail))
    }

    /// Whether a failure is passed on by `?`.
    fn uses_question_mark(&self) -> bool {
        self.catch.is_none() && !self.is_large
    }

    /// The value of a step. It fails if the step does.
    pub fn check(&mut self, step: TokenStream) -> Body {
        let value = if self.uses_question_mark() {
            code!(#step?)
        } else {
            let fail = self.fail().expression();
            code!(match #step { __ll1::Ok(__value) => __value, __ll1::Err(_) => #fail })
        };
        Body::unwrapping(step, value)
    }

    /// As [`check`](Self::check), for a step that has no value.
    pub fn check_unit(&mut self, step: TokenStream) -> Body {
        if self.uses_question_mark() {
            return self.check(step);
        }
        let fail = self.fail().into_statements();
        Body::of(code!(if let __ll1::Err(_) = #step { #fail }))
    }

    /// `let pattern = value;`
    pub fn declare(&mut self, pattern: &TokenStream, value: Body) -> TokenStream {
        if let (Some(step), false) = (value.step(), self.uses_question_mark()) {
            let fail = self.fail().into_statements();
            return code!(let __ll1::Ok(#pattern) = #step else { #fail };);
        }
        let value = value.expression();
        code!(let #pattern = #value;)
    }

    /// Makes `body` hand over its value, if it has one, as `ending` says.
    pub fn end(&mut self, body: Body, want: Want, ending: Ending) -> Body {
        match ending {
            _ if body.diverges => body,
            Ending::Value if want.is_value() => body,
            Ending::Value => body.without_value(),
            Ending::Ok if want.is_value() => body.map(|value| code!(__ll1::Ok(#value))),
            Ending::Ok => body.then(Body::of(code!(__ll1::Ok(())))),
            Ending::Break(label) if want.is_value() => {
                let mut body = body.map(|value| self.leave(label, &value).expression());
                body.diverges = true;
                body
            }
            Ending::Break(label) => body.then(self.leave(label, &code!())).without_value(),
        }
    }

    /// Parses an element, which is something that recovery can drop or replace as a whole.
    ///
    /// `parse` writes it with [`Ending::Ok`]. Then `whole` runs, with its value in `__value`. If it is
    /// broken, the step `give_up` ends it, and `broken` runs.
    pub fn element(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Body,
        whole: Body,
        (give_up, broken): (TokenStream, Body),
    ) -> Body {
        let outcome = self.catching("element", parse);
        let (whole, broken) =
            (whole.expression(), self.check_unit(give_up).then(broken).expression());
        Body::statements(code! {
            let __element = __p.enter();
            let __outcome: __ll1::Step<_> = #outcome;
        })
        .then(Body::of(code!(match __outcome {
            __ll1::Ok(__value) => #whole,
            __ll1::Err(_) => #broken,
        })))
    }

    /// An expression for the tokens that can come in this input.
    pub fn follow(&self, after: &After) -> TokenStream {
        if !after.operators.is_empty() || !after.barred.is_empty() {
            return self.follow_with_operators(after);
        }
        if after.open && after.tokens.is_empty() {
            return code!(__follow);
        }
        let set = self.cx.names.set(&after.tokens);
        if after.open { code!(__follow.and(#set)) } else { set }
    }
}

impl Label {
    fn tokens(self) -> TokenStream {
        match self.number {
            0 => lifetime(self.name),
            number => lifetime(&format!("{}{number}", self.name)),
        }
    }
}
