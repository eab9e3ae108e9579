//! Writes each kind of item.

use ll1_grammar::code::Code;
use ll1_grammar::iter::IteratorExt;
use ll1_grammar::model::{Choice, Expr, Slot, value_type};
use ll1_grammar::tokens::{END, TokenId};
use proc_macro2::{Span, TokenStream};

use super::body::Body;
use super::slots::{slot_before, slot_value};
use super::writer::{After, Ending, Scope, Want, Writer};
use crate::blocks::{may_diverge, may_leave};
use crate::outside;

impl<'a> Writer<'a> {
    /// Parses an item, and gives its value if that is wanted.
    pub(super) fn item(
        &mut self,
        scope: &Scope<'a>,
        index: usize,
        want: Want,
        after: &After,
    ) -> Body {
        let inner = if want.is_value() { Want::Any } else { Want::Nothing };
        match &scope.alt.items[index].expr {
            Expr::Missing(_) => self.use_value(Body::of(self.cx.hole()), want),
            Expr::Token(token) => self.token(*token, want, after),
            Expr::Call(rule, arguments) if self.is_tail_call(scope, index) => {
                self.call_on_heap(scope, *rule, arguments.as_ref(), want)
            }
            Expr::Call(rule, arguments) => {
                self.call(scope, (*rule, 0), arguments.as_ref(), (want, after))
            }
            Expr::Operand(rule, arguments, level) => {
                self.call(scope, (*rule, *level), arguments.as_ref(), (want, after))
            }
            Expr::Group(choice) => self.choice(choice, want, Ending::Value, after).scoped(),
            Expr::Optional(choice) => self.optional(choice, inner, Ending::Value, after).scoped(),
            Expr::Present(choice) => {
                some(self.choice(choice, inner, Ending::Value, after), inner).scoped()
            }
            Expr::Repeat(repeat) => {
                let (statements, list) = self.repeat(repeat, inner, after);
                statements.then(list)
            }
            Expr::Counted(counted) => self.counted((scope, index), counted, inner, after).scoped(),
            Expr::Block(_) if self.tree => Body::default(),
            Expr::Block(block) => self.block(scope, index, block, want),
            Expr::Held(slot) => self.held(*slot, want),
            _ if !want.is_value() => Body::default(),
            Expr::Span { text, until } => {
                let (start, end) = (&scope.start, until.map(slot_before));
                let span = match end {
                    Some(end) => code!(__ll1::span(#start, #end)),
                    None => code!(__p.span_from(#start)),
                };
                Body::of(if *text { code!(__p.feed.text(#span)) } else { span })
            }
            Expr::Absent(choice) => {
                let outer = std::mem::replace(&mut self.type_only, true);
                let typed = self.choice(choice, inner, Ending::Value, after).expression();
                self.type_only = outer;
                Body::of(code!(if false { __ll1::Some(#typed) } else { __ll1::None }))
            }
        }
    }

    fn token(&mut self, token: TokenId, want: Want, after: &After) -> Body {
        if self.type_only {
            let ty = value_type(self.cx.grammar, token);
            return self.use_value(Body::of(code!(__ll1::phantom::<#ty>())), want);
        }
        if token == END && self.cx.lexer.is_none() {
            let step = self.check_unit(code!(__p.match_end()));
            // It has no value, so wanting one has been reported as an error.
            return if want.is_value() { Body::of(self.cx.hole()) } else { step };
        }
        let (parser, mut body) = (self.parser_before(after), Body::default());
        let terminal = if std::mem::take(&mut self.takes_any_keyword) {
            let look = self.look();
            body.push(code!(let __keyword = __ll1::lexer::Lexed::with_code(#look);));
            code!(__keyword)
        } else {
            self.cx.names.terminal(token)
        };
        body.then(if want.is_value() {
            self.check(outside::value(self.cx, token, code!(#parser.match_tok_value(#terminal))))
        } else {
            self.check_unit(code!(#parser.match_tok(#terminal)))
        })
    }

    /// A value that was parsed early. If nothing uses it, it is dropped here, where it is written.
    fn held(&self, slot: Slot, want: Want) -> Body {
        let name = slot_value(slot);
        if want.is_value() {
            Body::of(code!(#name))
        } else if self.owning_slots.contains(&slot) {
            Body::of(code!(__ll1::discard(#name)))
        } else {
            Body::default()
        }
    }

    pub(super) fn optional(
        &mut self,
        choice: &'a Choice,
        want: Want,
        ending: Ending,
        after: &After,
    ) -> Body {
        self.decide(choice.id, after, |writer| {
            let arms = writer.arms(choice, want, ending, after).into_iter();
            let none = if want.is_value() { Body::of(code!(__ll1::None)) } else { Body::default() };
            arms.map(|arm| some(arm, want)).chain([writer.end(none, want, ending)]).collect_vec()
        })
    }

    pub(super) fn block(
        &mut self,
        scope: &Scope<'a>,
        index: usize,
        block: &Code,
        want: Want,
    ) -> Body {
        // The braces become ours, or the compiler would tell the user that they are not needed.
        let braced = block.tokens.clone().into_iter().map(|mut tree| {
            tree.set_span(Span::mixed_site().located_at(tree.span()));
            tree
        });
        let braced: TokenStream = braced.collect_tokens();
        let ty = match want {
            Want::ValueOf(rule) => Some(self.value_type(rule)),
            _ => None,
        };
        let annotation = ty.as_ref().map(|ty| code!(: #ty));
        if !may_leave(block) {
            return match want {
                Want::Nothing => Body::statements(code!(#braced;)),
                _ if scope.alt.items[index].is_bound() && ty.is_none() => Body::of(braced),
                // The `let` drops the block's temporaries before the bindings that they borrow.
                _ => Body::statements(code!(let __value #annotation = #braced;))
                    .then(Body::of(quote::quote_spanned!(self.cx.at(block.span)=> __value))),
            };
        }
        let value = if want.is_value() { braced } else { code!({ #braced; }) };
        let run = code!(let __value #annotation = #value;);
        let until = scope.alt.items[index..].iter().find_map(|item| match item.expr {
            Expr::Held(slot) => Some(slot),
            _ => None,
        });
        let step = self.fallible(scope, until, block, &run);
        if want.is_value() { self.check(step) } else { self.check_unit(step) }
    }

    /// A step that gives the `__value` which `statements` make from `source`. If they fail, the error
    /// covers the alternative so far, or up to the slot `until` if the parser has gone further.
    pub(super) fn fallible(
        &self,
        scope: &Scope<'a>,
        until: Option<Slot>,
        source: &Code,
        statements: &TokenStream,
    ) -> TokenStream {
        let start = &scope.start;
        // It is our `let` that makes `{ todo!() }` a subexpression, with code after it.
        let [before, after] = [code!(clippy::diverging_sub_expression), code!(unreachable_code)]
            .map(|lint| may_diverge(source).then(|| code!(#[allow(#lint)])));
        let closure = quote::quote_spanned!(self.cx.at(source.span)=> || {
            #before #statements
            #after __ll1::Ok(__value)
        });
        match until.map(slot_before) {
            Some(end) => code!(__p.run_block_at(__ll1::span(#start, #end), #closure)),
            None => code!(__p.run_block(#start, #closure)),
        }
    }
}

/// `value` as that of an optional part.
pub(super) fn some(value: Body, want: Want) -> Body {
    if want.is_value() { value.map(|value| code!(__ll1::Some(#value))) } else { value }
}
