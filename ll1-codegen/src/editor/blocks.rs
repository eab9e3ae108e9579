//! Puts the user's code where the editor can work out its types, with nothing of ours in scope.
//!
//! Each rule becomes a function that never runs. It binds what the rule binds, in the written order,
//! to values of the right types.

use ll1_grammar::code::Code;
use ll1_grammar::model::{self, Alt, Binding, Choice, Expr, Model, Rule, value_type};
use ll1_grammar::syntax::{AttrKind, Grammar, Header};
use proc_macro2::{Span, TokenStream};

use crate::blocks::may_leave;
use crate::context::identifier;
use crate::signature::{Signature, name_lifetimes, pattern};

/// A module with a function for each rule that is written in this macro call. Unless the call
/// `is_grammar`, it cannot know whether tokens are text or bytes, and leaves their type open.
pub fn module(grammar: &Grammar, is_grammar: bool, runtime: &TokenStream) -> TokenStream {
    let Some(header) = &grammar.header else { return TokenStream::new() };
    // Under `#[ast]`, a binding that no block uses yet would be left out, and so not be offered.
    let mut plain = grammar.clone();
    if let Some(header) = &mut plain.header {
        header.attrs.retain(|attr| !matches!(attr.kind, AttrKind::Ast));
    }
    let model = model::resolve(&plain, &mut Vec::new());
    let writer = Writer { grammar, model: &model, is_grammar, runtime };
    let signature = Signature::new(header);
    let rules = model.rules.iter().filter(|rule| !grammar.is_included(rule.span));
    let functions = rules.map(|rule| writer.function(rule, header, &signature));
    let uses = grammar.uses.iter().map(|line| &line.path.tokens);
    tokens!(mod blocks { use super::*; #(use #uses;)* #(#functions)* })
}

struct Writer<'a> {
    grammar: &'a Grammar,
    model: &'a Model,
    is_grammar: bool,
    runtime: &'a TokenStream,
}

/// The type that a value must have, which may be `_`, unless it is not used.
type Wanted<'t> = Option<&'t TokenStream>;

impl Writer<'_> {
    fn function(&self, rule: &Rule, header: &Header, signature: &Signature) -> TokenStream {
        // The grammar's name is in scope already, so completion gains nothing from this.
        let name = identifier(&header.name.text, Span::call_site());
        let (generics, bounds) = (signature.written_generics(&[]), &signature.bounds);
        let params = header.params.iter().chain(&rule.params).map(|param| {
            let (name, ty) = (pattern(param), &param.ty.tokens);
            tokens!(#name: #ty)
        });
        let ty = rule.ty.as_ref().map(spelt);
        let values = [self.choice(&rule.start, ty.as_ref())].into_iter();
        let values = values.chain(rule.fallback.iter().map(|value| self.block(value, ty.as_ref())));
        let ty = ty.clone().unwrap_or(tokens!(_));
        tokens!(const _: () = { fn #name #generics(#(#params),*) where #bounds { #(let _: #ty = #values;)* } };)
    }

    fn choice(&self, choice: &Choice, wanted: Wanted<'_>) -> TokenStream {
        let alts = choice.alts.iter().map(|alt| self.alt(alt, wanted));
        match wanted {
            Some(_) => tokens!((#(if true #alts else)* { loop {} })),
            None => tokens!({ #(#alts;)* }),
        }
    }

    fn alt(&self, alt: &Alt, wanted: Wanted<'_>) -> TokenStream {
        let (any, mut body) = (tokens!(_), self.condition(alt));
        for (index, item) in alt.items.iter().enumerate() {
            // Only literals can come after the item that gives the value.
            if alt.value == Some(index)
                && wanted.is_some()
                && !matches!(item.expr, Expr::Missing(_))
            {
                let value = self.expr(&item.expr, wanted);
                return tokens!({ #body #value });
            }
            let value = self.expr(&item.expr, item.is_bound().then_some(&any));
            body.extend(match &item.binding {
                Binding::Pattern(Code { tokens, .. }) if item.is_bound() => {
                    tokens!(let #tokens = #value;)
                }
                _ => tokens!(#value;),
            });
        }
        let unknown = (wanted.is_some() && !alt.items.is_empty()).then(|| self.value(None));
        tokens!({ #body #unknown })
    }

    fn condition(&self, alt: &Alt) -> TokenStream {
        let Some(condition) = &alt.guard else { return TokenStream::new() };
        let (runtime, tokens) = (self.runtime, &condition.tokens);
        let input = if self.model.tokens.bytes { tokens!([u8]) } else { tokens!(str) };
        let is_text = self.is_grammar && self.grammar.outside.is_none();
        if condition.is_closure() {
            let at = self.value(is_text.then(|| tokens!(#runtime::At<'input, #input>)));
            return tokens!(#at.test(#tokens););
        }
        let next = condition.flat().find(|token| token.to_string() == "next").into_iter();
        let value = self.value(is_text.then(|| tokens!(&'input #input)));
        tokens!({ #(let #next = #value;)* || -> bool { #tokens }; })
    }

    fn expr(&self, expr: &Expr, wanted: Wanted<'_>) -> TokenStream {
        let (runtime, any) = (self.runtime, tokens!(_));
        let inner = wanted.and(Some(&any));
        let of_token = |token| self.value(self.is_grammar.then(|| value_type(self.grammar, token)));
        match expr {
            Expr::Token(token) => of_token(*token),
            Expr::Span { text: true, .. } => of_token(ll1_grammar::tokens::END),
            Expr::Span { .. } => tokens!((0_usize..0)),
            Expr::Call(rule, arguments) | Expr::Operand(rule, arguments, _) => {
                let rule = &self.model.rules[*rule];
                let types = rule.params.iter().map(|param| without_spans(&param.ty.tokens));
                let arguments = arguments.as_ref().map(|code| &code.tokens);
                let ty = rule.ty.as_ref().map_or(tokens!(()), |ty| without_spans(&spelt(ty)));
                let function = self.value(Some(tokens!(fn(#(#types),*) -> #ty)));
                tokens!(#function(#arguments))
            }
            Expr::Group(choice) => self.choice(choice, wanted),
            Expr::Optional(choice) => {
                let value = self.choice(choice, inner);
                tokens!(::core::option::Option::Some(#value))
            }
            Expr::Repeat(repeat) => {
                let separator = repeat.separator.iter().map(|choice| self.choice(choice, None));
                let element = self.choice(&repeat.choice, inner);
                tokens!(({ #(#separator;)* #runtime::Vec::from([#element]) }))
            }
            Expr::Counted(counted) => {
                let size = tokens!(usize);
                let count = counted.block().map(|block| self.block(block, Some(&size))).into_iter();
                let element = self.choice(&counted.choice, inner);
                tokens!(({ #(let _: #size = #count;)* #runtime::Vec::from([#element]) }))
            }
            Expr::Block(block) => self.block(block, wanted),
            _ => self.value(None),
        }
    }

    fn block(&self, block: &Code, wanted: Wanted<'_>) -> TokenStream {
        let (tokens, ty) = (&block.tokens, wanted.map_or(tokens!(_), without_spans));
        if !may_leave(block) {
            return tokens!((#tokens));
        }
        tokens!((|| ::core::result::Result::<#ty, _>::Ok(#tokens))().unwrap())
    }

    /// An expression of the type `ty`, or else of one that the editor does not know.
    fn value(&self, ty: Option<TokenStream>) -> TokenStream {
        let (runtime, ty) = (self.runtime, ty.unwrap_or(tokens!(__Unknown)));
        tokens!(#runtime::phantom::<#ty>())
    }
}

/// A rule's type, in which a borrow with no lifetime is one of the input.
fn spelt(ty: &Code) -> TokenStream {
    name_lifetimes(ty.tokens.clone(), &mut || tokens!('input))
}

/// A copy of a type that is not a further use of the names in it.
fn without_spans(ty: &TokenStream) -> TokenStream {
    let text = ty.to_string();
    if text.contains('$') { ty.clone() } else { text.parse().unwrap_or_default() }
}
