//! Writes decisions: each is a `match` on the lookahead.

use ll1_grammar::analysis::{Case, NonterminalId, Pick};
use ll1_grammar::code::Code;
use ll1_grammar::model::Choice;
use proc_macro2::{Ident, TokenStream, TokenTree};

use super::{After, Want, Writer};
use crate::context::{Context, ids, number};
use crate::diagnostics;
use ll1_grammar::plan::alts;

/// Whether a nonterminal has nothing to decide.
pub fn is_forced(cx: &Context<'_>, id: NonterminalId) -> bool {
    matches!(&cx.analysis.nonterminals[id].productions[..], [only] if only.guard.is_none())
}

/// The function through which tree builders run every `#[when]` condition.
pub fn guard_function(cx: &Context<'_>) -> TokenStream {
    let (input, params) = (cx.input_type(), &cx.signature.params);
    // A condition that reads a binding has been reported, and would not compile here.
    let conditions = cx.plan.guards.values().filter(|_| !cx.verdict.has_errors());
    let arms = conditions.map(|&(guard, condition)| {
        let (guard, holds) = (number(guard), condition_on(cx, condition, &code!(__next)));
        code!(#guard => #holds,)
    });
    code! {
        // Each condition is linted in its own rule, under that rule's attributes.
        #[allow(warnings, unused, deprecated)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        fn __guard(__number: ::core::primitive::u32, __next: &'input #input, #params) -> bool {
            match __number { #(#arms)* _ => false }
        }
    }
}

/// The user's condition, with `next` bound to `lookahead`.
fn condition_on(cx: &Context<'_>, condition: &Code, lookahead: &TokenStream) -> TokenStream {
    let written =
        condition.flat().find(|tree| matches!(tree, TokenTree::Ident(name) if name == "next"));
    let next = Ident::new(
        "next",
        written.map_or(diagnostics::place(cx.places, condition.span.first), |tree| tree.span()),
    );
    let (span, condition) = (cx.at(condition.span), &condition.tokens);
    quote::quote_spanned!(span=> {
        #[allow(unused_variables)]
        let #next = #lookahead;
        let __holds: bool = #condition;
        __holds
    })
}

/// How a decision that has an exit leaves.
pub(super) struct Exit {
    pub code: TokenStream,
    /// A variable that says when it may not.
    pub forbidden: Option<Ident>,
}

impl<'a> Writer<'a> {
    /// An expression that parses one of the alternatives.
    pub(super) fn choice(&mut self, choice: &'a Choice, want: Want, after: &After) -> TokenStream {
        let arms = self.arms(choice, want, after);
        self.decide(choice.id, arms, None, after)
    }

    pub(super) fn arms(
        &mut self,
        choice: &'a Choice,
        want: Want,
        after: &After,
    ) -> Vec<TokenStream> {
        let count = if self.phantom { 1 } else { usize::MAX };
        alts(choice).take(count).map(|(id, alt)| self.alt(id, alt, want, after)).collect()
    }

    /// An expression that runs the arm which the lookahead picks.
    pub(super) fn decide(
        &mut self,
        id: NonterminalId,
        mut arms: Vec<TokenStream>,
        exit: Option<Exit>,
        after: &After,
    ) -> TokenStream {
        let forbidden = exit.as_ref().and_then(|exit| exit.forbidden.clone());
        arms.extend(exit.map(|exit| exit.code));
        if self.phantom || is_forced(self.cx, id) && forbidden.is_none() {
            return arms.into_iter().next().unwrap_or_else(|| self.cx.hole());
        }
        let prediction = &self.cx.predictions[id];
        let again = self.label("decide");
        let default = self.default(id, &arms, forbidden.as_ref(), after, &again);

        let is_default = |case: &&Case| {
            prediction.default.is_some_and(|default| case.pick == Pick::Take(default))
        };
        let cases: Vec<&Case> = prediction.cases.iter().filter(|case| !is_default(case)).collect();
        let tests: Vec<TokenStream> =
            cases.iter().map(|case| self.test(id, case, forbidden.as_ref(), after)).collect();
        let others =
            || (0..arms.len()).filter(|&production| Some(production) != prediction.default);
        let taken = |case: &&Case| {
            if let Pick::Take(production) = case.pick { Some(production) } else { None }
        };
        let direct = cases.iter().map(taken).collect::<Option<Vec<usize>>>().filter(|direct| {
            let mut sorted = direct.clone();
            sorted.sort_unstable();
            sorted.into_iter().eq(others())
        });
        let look = if self.recovers() { code!(__look) } else { code!(__p.look()) };
        let decision = if let Some(direct) = direct {
            let arms = direct.into_iter().map(|production| &arms[production]);
            code!(match #look { #(#tests => #arms,)* _ => #default })
        } else {
            // Some arm is reached in several ways, so first its number is found.
            let picks = cases.iter().map(|case| pick(&case.pick, 1));
            let (numbers, arms) =
                (others().map(number), others().map(|production| &arms[production]));
            code!(match match #look { #(#tests => #picks,)* _ => usize::MAX } { #(#numbers => #arms,)* _ => #default })
        };
        if !self.recovers() {
            return decision;
        }
        code!({ let mut __look = __p.look(); #again: loop { break #again (#decision); } })
    }

    /// The pattern of a case, with its conditions.
    fn test(
        &self,
        id: NonterminalId,
        case: &Case,
        forbidden: Option<&Ident>,
        after: &After,
    ) -> TokenStream {
        let mut conditions = Vec::new();
        if case.unless_follows {
            let (follow, forbidden) = (self.follow(after), forbidden.into_iter());
            conditions.push(code!((#(#forbidden ||)* !__p.follows(#follow))));
        }
        if let (Pick::Take(production), true) = (&case.pick, case.guarded) {
            let (guard, condition) = self.cx.plan.guards[&(id, *production)];
            let next = if self.cx.lexer.is_some() {
                code!(__p.feed.next_text())
            } else {
                code!(__p.feed.next_token())
            };
            conditions.push(if self.tree {
                let (guard, names) = (number(guard), &self.cx.signature.names);
                code!(Self::__guard(#guard, #next, #(#names),*))
            } else {
                let holds = condition_on(self.cx, condition, &next);
                code!({ let __holds = #holds; __p.guard(__holds) })
            });
        }
        let pattern = self.cx.pattern(&case.tokens);
        if conditions.is_empty() { pattern } else { code!(#pattern if #(#conditions)&&*) }
    }

    /// What to do if no case applies. After a repair, the decision is taken `again`.
    fn default(
        &self,
        id: NonterminalId,
        arms: &[TokenStream],
        forbidden: Option<&Ident>,
        after: &After,
        again: &TokenStream,
    ) -> TokenStream {
        let retry = |check| code!(if let __ll1::Some(__code) = #check { __look = __code; continue #again; });
        let stuck = self.stuck(retry(code!(__p.reconsider(__look))));
        let Some(production) = self.cx.predictions[id].default else { return stuck };
        let arm = &arms[production];
        let forbidden = forbidden.map(|forbidden| code!(if #forbidden #stuck));
        let strays = self.recovers().then(|| {
            let mut viable = after.clone();
            viable.tokens.add(
                &self
                    .cx
                    .analysis
                    .sets
                    .first_of(&self.cx.analysis.nonterminals[id].productions[production].symbols)
                    .0,
            );
            let (site, follow) = (number(id), self.follow(&viable));
            let check = retry(code!(__p.strays(#site, __look, #follow)));
            // The compiler merges a short test with the one that takes the token.
            if (1..=2).contains(&viable.tokens.iter().count()) {
                let pattern = self.cx.pattern(&viable.tokens);
                return code!(if !::core::matches!(__look, #pattern) { #check });
            }
            check
        });
        code!({ #forbidden #strays #arm })
    }

    /// A block for a lookahead that cannot come here. It fails, unless `retry` leaves it after a repair.
    pub(super) fn stuck(&self, retry: TokenStream) -> TokenStream {
        let fail = self.fail();
        if self.recovers() { code!({ #retry #fail }) } else { code!({ __ll1::rare(); #fail }) }
    }
}

/// An expression for the number of the production that `pick` leads to.
fn pick(choice: &Pick, distance: usize) -> TokenStream {
    match choice {
        Pick::Take(production) => {
            let production = number(*production);
            code!(#production)
        }
        Pick::Peek { cases, otherwise } => {
            let (patterns, picks) = (
                cases.iter().map(|case| ids(&case.0)),
                cases.iter().map(|case| pick(&case.1, distance + 1)),
            );
            let (distance, otherwise) = (number(distance), number(*otherwise));
            code!(match __p.peek(#distance) { #(#patterns => #picks,)* _ => #otherwise })
        }
    }
}
