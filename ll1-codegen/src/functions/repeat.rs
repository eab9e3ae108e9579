//! Writes repetitions as loops.

use ll1_grammar::analysis::{Case, NonterminalId, Pick};
use ll1_grammar::iter::VecExt;
use ll1_grammar::model::{Expr, Repeat};
use ll1_grammar::tokens::TokenId;

use super::body::Body;
use super::writer::{After, Ending, Want, Writer};
use crate::context::local;

impl<'a> Writer<'a> {
    /// Statements that parse a repetition, and then its list if that is wanted.
    pub(super) fn repeat(&mut self, repeat: &'a Repeat, want: Want, after: &After) -> (Body, Body) {
        let (list, required) =
            (local("list", self.path.len() - 1), local("required", self.path.len() - 1));
        let (at_least_one, after_separator) =
            (repeat.at_least_one, repeat.separator.is_some() && !repeat.trailing);
        let is_optional = !repeat.always_required();
        let required = (is_optional && (at_least_one || after_separator)).then_some(&required);

        let mut code = Body::default();
        if want.is_value() {
            code.push(code!(let mut #list = __ll1::Vec::new();));
        }
        code.push(required.map_or(code!(), |required| code!(let mut #required = #at_least_one;)));
        let repeated = self.in_loop("list", |writer, label| {
            let parse = |writer: &mut Self, ending: Ending| {
                writer.decide_element(repeat, required, after, |writer| {
                    let mut arms = writer.arms(&repeat.choice, want, ending, after);
                    arms.push_all(is_optional.then(|| writer.leave(label, &code!())));
                    arms
                })
            };
            let keep = want.is_value().then(|| code!(__ll1::push(&mut #list, __value)));
            let mut body = writer.list_element(parse, keep.map(Body::of));
            if let Some(separator) = &repeat.separator {
                body.append(writer.decide(separator.id, after, |writer| {
                    let mut arms = writer.arms(separator, Want::Nothing, Ending::Value, after);
                    arms.push(writer.leave(label, &code!()));
                    arms
                }));
            }
            body.push(required.map_or(code!(), |required| code!(#required = #after_separator;)));
            body.then(if writer.type_only {
                writer.leave(label, &code!())
            } else {
                Body::default()
            })
        });
        let list = if want.is_value() { Body::of(code!(#list)) } else { Body::default() };
        (code.then(Body::of(repeated)), list)
    }

    /// Whether the element of `repeat` is only a call, which tests the lookahead before it does
    /// anything else. An element that is required then needs no test of its own.
    pub(super) fn callee_tests_again(&self, repeat: &Repeat) -> bool {
        let cx = self.cx;
        let [alt] = &repeat.choice.alts[..] else { return false };
        let [item] = &alt.items[..] else { return false };
        let Expr::Call(callee, None) = item.expr else { return false };
        let callee = &cx.model.rules[callee];
        let is_on_token_alone = |id: NonterminalId| {
            cx.predictions[id].cases.iter().all(|Case { guards, unless_follows, pick, .. }| {
                guards.is_empty() && !unless_follows && matches!(pick, Pick::Take(_))
            })
        };
        !cx.verdict.has_errors()
            && cx.predictions[repeat.choice.id].cases.len() == 1
            && is_on_token_alone(repeat.choice.id)
            && is_on_token_alone(callee.start.id)
            && cx.predictions[callee.start.id].default.is_none()
            && !cx.analysis.nonterminals[callee.start.id].is_forced()
            && callee.fallback.is_none()
    }

    /// The item after the one being written, if that is a token without soft keywords.
    pub(super) fn next_token(&self) -> Option<TokenId> {
        let (scope, index) = self.path.last()?;
        let Expr::Token(token) = scope.alt.items.get(index + 1)?.expr else { return None };
        self.cx.model.tokens.list[token].soft.is_empty().then_some(token)
    }

    /// Parses one element of a list, and runs `keep` on its `__value`. Recovery drops a broken one.
    fn list_element(
        &mut self,
        parse: impl FnOnce(&mut Self, Ending) -> Body,
        keep: Option<Body>,
    ) -> Body {
        if self.recovers() {
            let has_value = keep.is_some();
            let parse = |writer: &mut Self| {
                if has_value {
                    return parse(writer, Ending::Ok);
                }
                let element = parse(writer, Ending::Value);
                writer.end(element, Want::Nothing, Ending::Ok)
            };
            let broken = (code!(__p.abandon(__element)), Body::default());
            return self.element(parse, keep.unwrap_or_default(), broken);
        }
        let element = parse(self, Ending::Value);
        match keep {
            Some(keep) => Body::statements(self.declare(&code!(__value), element)).then(keep),
            None => element.scoped(),
        }
    }
}
