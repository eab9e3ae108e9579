//! Writes each kind of item as an expression.

use ll1_grammar::code::Code;
use ll1_grammar::model::{Choice, Expr, Repeat, RuleId, value_type};
use ll1_grammar::tokens::TokenId;
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

use super::decide::Exit;
use super::sequence::Scope;
use super::{After, Call, Want, Writer};
use crate::context::local;
use crate::outside;
use crate::signature::is;

/// Whether `expr` needs to know where its alternative starts, and where it has come to.
pub fn needs_start(expr: &Expr) -> bool {
    match expr {
        Expr::Span { .. } => true,
        Expr::Block(code) | Expr::Call(_, Some(code)) | Expr::Operand(_, Some(code), _) => {
            may_leave(code)
        }
        _ => false,
    }
}

/// Whether `code` may hold a way out of itself, which a macro can hide. Only then is it given a
/// closure to leave, since closures are slow to compile.
fn may_leave(code: &Code) -> bool {
    let mut after_name = false;
    code.flat().any(|tree| {
        let is_macro = std::mem::replace(&mut after_name, matches!(tree, TokenTree::Ident(_))) && is(&tree, '!');
        is_macro || is(&tree, '?') || matches!(&tree, TokenTree::Ident(word) if ["return", "break", "continue"].contains(&word.to_string().as_str()))
    })
}

impl<'a> Writer<'a> {
    /// An expression that parses an item and gives its value if that is wanted. It is empty if there
    /// is nothing to do.
    pub(super) fn item(
        &mut self,
        scope: &Scope<'a>,
        index: usize,
        want: Want,
        after: &After,
    ) -> TokenStream {
        let inner = if want.is_value() { Want::Any } else { Want::Nothing };
        match &scope.alt.items[index].expr {
            Expr::Missing(_) => self.cx.hole(),
            Expr::Token(token) => self.token(*token, want),
            Expr::Call(_, arguments)
                if self.cx.plan.tail_at(scope.id, index).is_some() && !self.phantom =>
            {
                self.jump(scope, arguments.as_ref())
            }
            Expr::Call(rule, arguments) => self.call(scope, (*rule, 0), arguments.as_ref(), after),
            Expr::Operand(rule, arguments, level) => {
                self.call(scope, (*rule, *level), arguments.as_ref(), after)
            }
            Expr::Group(choice) => self.choice(choice, want, after),
            Expr::Optional(choice) => self.optional(choice, inner, after),
            Expr::Present(choice) => some(self.choice(choice, inner, after), inner),
            Expr::Repeat(repeat) => {
                let (statements, list) = self.repeat(repeat, inner, after);
                code!({ #statements #list })
            }
            Expr::Block(block) if !self.tree => self.block(scope, block, want),
            _ if !want.is_value() => TokenStream::new(),
            Expr::Block(_) => TokenStream::new(),
            Expr::Span { text, until } => {
                let (start, end) = (&scope.start, until.map(|slot| local("slot_before", slot)));
                let end = end.map_or(code!(__p.end()), |end| code!(#end));
                if *text {
                    code!(__p.feed.text(__ll1::span(#start, #end)))
                } else {
                    code!(__ll1::span(#start, #end))
                }
            }
            Expr::Held(slot) => {
                let name = local("slot", *slot);
                code!(#name)
            }
            Expr::Absent(choice) => {
                let outer = std::mem::replace(&mut self.phantom, true);
                let typed = self.choice(choice, inner, after);
                self.phantom = outer;
                code!(if false { __ll1::Some(#typed) } else { __ll1::None })
            }
        }
    }

    fn token(&self, token: TokenId, want: Want) -> TokenStream {
        if self.phantom {
            let ty = value_type(self.cx.grammar, token);
            return code!(__ll1::phantom::<#ty>());
        }
        let terminal = self.cx.terminal(token);
        self.check(if want.is_value() {
            outside::value(self.cx, token, code!(__p.match_tok_value(#terminal)))
        } else {
            code!(__p.match_tok(#terminal))
        })
    }

    fn call(
        &self,
        scope: &Scope<'a>,
        (rule, level): (RuleId, u32),
        arguments: Option<&Code>,
        after: &After,
    ) -> TokenStream {
        let ty = self.value_type(rule);
        if self.phantom {
            return code!(__ll1::phantom::<#ty>());
        }
        let (given, own) = self.arguments(scope, rule, arguments);
        let (follow, names) = (self.follow(after), &self.cx.signature.names);
        let call = Call {
            depth: code!(__depth),
            follow,
            level,
            own: own.clone(),
            shared: code!(#(#names,)*),
        }
        .to(self.cx, rule, self.tree);
        let value = self.check(code!(Self::#call));
        // Unlike `let`, `match` keeps the temporaries that the arguments borrow.
        if given.is_empty() { value } else { code!(match #given { (#own) => #value }) }
    }

    /// A tuple of the arguments of a call of `rule`, and a variable for each.
    pub(super) fn arguments(
        &self,
        scope: &Scope<'a>,
        rule: RuleId,
        arguments: Option<&Code>,
    ) -> (TokenStream, TokenStream) {
        let Some(arguments) = arguments.filter(|_| !self.tree) else { return Default::default() };
        let params = &self.cx.model.rules[rule].params;
        let (types, names) = (
            params.iter().map(|param| &param.ty.tokens),
            (0..params.len()).map(|index| local("given", index)),
        );
        let (ty, names) = (code!((#(#types,)*)), code!(#(#names,)*));
        let mut tuple = arguments.tokens.clone();
        if tuple.clone().into_iter().last().is_some_and(|last| !is(&last, ',')) {
            tuple.extend(code!(,));
        }
        let mut tuple = Group::new(Delimiter::Parenthesis, tuple);
        tuple.set_span(self.cx.at(arguments.span));
        // A closure would end the life of a temporary that an argument borrows.
        if arguments.flat().any(|tree| is(&tree, '?')) {
            return (self.fallible(scope, arguments, &code!(let __value: #ty = #tuple;)), names);
        }
        (quote::quote_spanned!(tuple.span()=> ::core::convert::identity::<#ty>(#tuple)), names)
    }

    fn optional(&mut self, choice: &'a Choice, want: Want, after: &After) -> TokenStream {
        let arms = self.arms(choice, want, after).into_iter().map(|arm| some(arm, want)).collect();
        let code = if want.is_value() { code!(__ll1::None) } else { code!({}) };
        self.decide(choice.id, arms, Some(Exit { code, forbidden: None }), after)
    }

    /// Statements that parse a repetition, and the variable with its list if that is wanted.
    pub(super) fn repeat(
        &mut self,
        repeat: &'a Repeat,
        want: Want,
        after: &After,
    ) -> (TokenStream, Option<Ident>) {
        let (label, number) = (self.label("list"), self.fresh());
        let (list, required) = (local("list", number), local("required", number));
        let (at_least_one, after_separator) =
            (repeat.at_least_one, repeat.separator.is_some() && !repeat.trailing);
        let forbidden = (!repeat.always_required() && (at_least_one || after_separator))
            .then(|| required.clone());
        let [declare, update] = match forbidden {
            Some(_) => {
                [code!(let mut #required = #at_least_one;), code!(#required = #after_separator;)]
            }
            None => Default::default(),
        };
        let parse = |writer: &mut Self| {
            let arms = writer.arms(&repeat.choice, want, after);
            let exit =
                (!repeat.always_required()).then(|| Exit { code: code!(break #label), forbidden });
            writer.decide(repeat.choice.id, arms, exit, after)
        };
        let keep =
            if want.is_value() { code!(__ll1::push(&mut #list, __value)) } else { code!({}) };
        let element = if self.recovers() {
            self.element(parse, keep, code!())
        } else {
            let element = parse(self);
            code!({ let __value = #element; #keep })
        };
        let separator = repeat.separator.as_ref().map(|separator| {
            let arms = self.arms(separator, Want::Nothing, after);
            self.decide(
                separator.id,
                arms,
                Some(Exit { code: code!(break #label), forbidden: None }),
                after,
            )
        });
        let leave = self.phantom.then(|| code!(break #label;));
        let repeat = code!(#declare #label: loop { #element; #separator; #update #leave });
        if want.is_value() {
            (code!(let mut #list = __ll1::Vec::new(); #repeat), Some(list))
        } else {
            (repeat, None)
        }
    }

    fn block(&self, scope: &Scope<'a>, block: &Code, want: Want) -> TokenStream {
        // The braces become ours, or the compiler would tell the user that they are not needed.
        let braced = block.tokens.clone().into_iter().map(|mut tree| {
            tree.set_span(Span::mixed_site().located_at(tree.span()));
            tree
        });
        let run = match want {
            Want::Nothing => code!(let __value = { #(#braced)*; };),
            Want::Any => code!(let __value = #(#braced)*;),
            Want::ValueOf(rule) => {
                let ty = self.value_type(rule);
                code!(let __value: #ty = #(#braced)*;)
            }
        };
        // It is our `let` that makes `{ todo!() }` a subexpression.
        let run = code!(#[allow(clippy::diverging_sub_expression)] #run);
        if may_leave(block) { self.fallible(scope, block, &run) } else { code!({ #run __value }) }
    }

    /// The `__value` that `statements` make from `source`. If they fail, so does the alternative.
    fn fallible(&self, scope: &Scope<'a>, source: &Code, statements: &TokenStream) -> TokenStream {
        let (start, fail) = (&scope.start, self.fail());
        let closure = quote::quote_spanned!(self.cx.at(source.span)=> || {
            #statements
            #[allow(unreachable_code)]
            __ll1::Ok(__value)
        });
        code!(match __ll1::action(#closure) {
            __ll1::Ok(__value) => __value,
            __ll1::Err(__cause) => {
                __p.refuse(__cause, __ll1::span(#start, __p.end()));
                #fail
            }
        })
    }
}

/// `value` as that of an optional part.
pub(super) fn some(value: TokenStream, want: Want) -> TokenStream {
    if want.is_value() { code!(__ll1::Some(#value)) } else { value }
}
