//! Writes decisions: each is a `match` on the lookahead.

use ll1_grammar::analysis::{Case, NonterminalId, Pick};
use ll1_grammar::bits::TokenSet;
use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::model::{Choice, Repeat};
use ll1_grammar::plan::alts;
use ll1_grammar::sorted::Map;
use proc_macro2::{Ident, TokenStream};

use super::body::Body;
use super::shared_arms::join_cases;
use super::writer::{After, Ending, Label, Want, Writer};
use crate::context::number;

/// One decision being written.
struct Decision<'d> {
    id: NonterminalId,
    /// A variable that says when the production that matches nothing may not be taken.
    required: Option<&'d Ident>,
    /// A variable that says when the first production is taken without a look at the token.
    untested_if: Option<&'d Ident>,
    after: &'d After,
    /// The loop that takes the decision again after a repair.
    retry: Option<Label>,
    /// For each production that shares an arm, the one whose arm it is.
    leaders: &'d Map<usize, usize>,
}

impl<'d> Decision<'d> {
    fn new(id: NonterminalId, after: &'d After, leaders: &'d Map<usize, usize>) -> Self {
        Decision { id, required: None, untested_if: None, after, retry: None, leaders }
    }
}

impl<'a> Writer<'a> {
    /// Parses one of the alternatives.
    pub(super) fn choice(
        &mut self,
        choice: &'a Choice,
        want: Want,
        ending: Ending,
        after: &After,
    ) -> Body {
        if ending == Ending::Ok && !want.is_value() {
            let body = self.choice(choice, want, Ending::Value, after);
            return self.end(body, want, ending);
        }
        let leaders = &self.shared_arms(choice);
        let decision = Decision::new(choice.id, after, leaders);
        self.take_decision(&decision, |writer| {
            if leaders.is_empty() {
                return writer.arms(choice, want, ending, after);
            }
            let arms = alts(choice).map(|(id, alt)| match leaders.get(&id.1) {
                Some(&leader) if leader != id.1 => Body::diverging(code!()),
                leader => {
                    writer.takes_any_keyword = leader.is_some();
                    writer.alt((id, alt), want, ending, after)
                }
            });
            arms.collect_vec()
        })
    }

    pub(super) fn arms(
        &mut self,
        choice: &'a Choice,
        want: Want,
        ending: Ending,
        after: &After,
    ) -> Vec<Body> {
        let count = if self.type_only { 1 } else { usize::MAX };
        alts(choice).take(count).map(|alt| self.alt(alt, want, ending, after)).collect_vec()
    }

    /// Runs the arm that the lookahead picks. `arms` writes one for each production.
    pub(super) fn decide(
        &mut self,
        id: NonterminalId,
        after: &After,
        arms: impl FnOnce(&mut Self) -> Vec<Body>,
    ) -> Body {
        self.take_decision(&Decision::new(id, after, &Map::default()), arms)
    }

    /// The same for an element of `repeat`, which may not be left out while `required` holds.
    pub(super) fn decide_element(
        &mut self,
        repeat: &Repeat,
        required: Option<&Ident>,
        after: &After,
        arms: impl FnOnce(&mut Self) -> Vec<Body>,
    ) -> Body {
        let (id, leaders) = (repeat.choice.id, &Map::default());
        let (required, untested_if) =
            if self.callee_tests_again(repeat) { (None, required) } else { (required, None) };
        self.take_decision(
            &Decision { required, untested_if, ..Decision::new(id, after, leaders) },
            arms,
        )
    }

    fn take_decision(
        &mut self,
        decision: &Decision<'_>,
        arms: impl FnOnce(&mut Self) -> Vec<Body>,
    ) -> Body {
        let Decision { id, required, .. } = *decision;
        if self.type_only || self.cx.analysis.nonterminals[id].is_forced() && required.is_none() {
            return arms(self).into_iter().next().unwrap_or_else(|| Body::of(self.cx.hole()));
        }
        if !self.recovers() {
            let arms = arms(self);
            return self.switch(decision, arms);
        }
        let mut diverges = false;
        let mut retrying = Body::of(self.in_loop("decide", |writer, label| {
            let arms = arms(writer);
            let switch = writer.switch(&Decision { retry: Some(label), ..*decision }, arms);
            diverges = switch.diverges;
            writer.end(switch, Want::Any, Ending::Break(label))
        }));
        retrying.diverges = diverges;
        Body::statements(code!(let mut __look = __p.look();)).then(retrying)
    }

    /// The `match`.
    fn switch(&mut self, decision: &Decision<'_>, mut arms: Vec<Body>) -> Body {
        let prediction = &self.cx.predictions[decision.id];
        let diverges = arms.iter().all(|arm| arm.diverges);
        let default = prediction.default.map(|production| std::mem::take(&mut arms[production]));
        let default = self.default(decision, default);
        if let Some(required) = decision.untested_if {
            let (look, first) = (self.look(), &prediction.cases[0].tokens);
            // The callee refuses any other token, so it is enough to test for the one that ends the list.
            let (not, tokens) =
                match self.next_token().filter(|&it| !self.recovers() && !first.contains(it)) {
                    Some(closer) => (code!(!), &TokenSet::from_iter([closer])),
                    None => (code!(), first),
                };
            let test = self.cx.names.pattern(tokens);
            let (arm, default) = (arms.swap_remove(0).contents(), default.contents());
            let test = code!(#required || #not ::core::matches!(#look, #test));
            return Body::of(code!(if #test { #arm } else { #default }));
        }
        let default = default.expression();
        let arms: Vec<TokenStream> = arms.into_iter().map(Body::expression).collect_vec();

        let is_default = |case: &&Case| {
            case.guards.is_empty()
                && prediction.default.is_some_and(|default| case.pick == Pick::Take(default))
        };
        let joined = join_cases(&prediction.cases, decision.leaders);
        let cases: Vec<&Case> = joined.iter().filter(|case| !is_default(case)).collect_vec();
        let tests: Vec<TokenStream> =
            cases.iter().map(|case| self.test(decision, case)).collect_vec();
        let has_arm = |production: &usize| {
            Some(*production) != prediction.default
                && decision.leaders.get(production).is_none_or(|leader| leader == production)
        };
        let others = || (0..arms.len()).filter(has_arm);
        let taken = |case: &&Case| match case.pick {
            Pick::Take(production) => Some(production),
            Pick::Peek { .. } => None,
        };
        let direct = cases.iter().map(taken).collect::<Option<Vec<usize>>>().filter(|direct| {
            let mut sorted = direct.clone();
            sorted.sort_unstable();
            sorted.into_iter().eq(others())
        });
        let look = self.look();
        let mut switch = if let Some(direct) = direct {
            let arms = direct.into_iter().map(|production| &arms[production]);
            Body::of(code!(match #look { #(#tests => #arms,)* _ => #default }))
        } else {
            // Some arm is reached in several ways, so first its number is found.
            let picks = cases.iter().map(|case| self.pick(&case.pick, 1));
            let number_of_arm = code!(match #look { #(#tests => #picks,)* _ => 0 });
            let numbers = others().map(|production| number(production + 1));
            let arms = others().map(|production| &arms[production]);
            Body::statements(code!(let __alternative = #number_of_arm;))
                .then(Body::of(code!(match __alternative { #(#numbers => #arms,)* _ => #default })))
        };
        switch.diverges = diverges;
        switch
    }

    /// The code of the lookahead that the innermost decision saw, as long as no token has been taken.
    pub(super) fn look(&self) -> TokenStream {
        if self.recovers() { code!(__look) } else { code!(__p.look()) }
    }

    /// The pattern of a case, with its conditions.
    fn test(&self, decision: &Decision<'_>, case: &Case) -> TokenStream {
        let mut conditions = Vec::new();
        if case.unless_follows {
            let (follow, required) = (self.follow(decision.after), decision.required.into_iter());
            conditions.push(code!((#(#required ||)* !__p.follows(#follow))));
        }
        conditions.push_all(self.condition(decision.id, case));
        let pattern = self.cx.names.pattern(&case.tokens);
        if conditions.is_empty() { pattern } else { code!(#pattern if #(#conditions)&&*) }
    }

    /// An expression for the number, from 1, of the production that `pick` leads to.
    fn pick(&self, pick: &Pick, distance: usize) -> TokenStream {
        match pick {
            Pick::Take(production) => {
                let number = number(production + 1);
                code!(#number)
            }
            Pick::Peek { cases, otherwise } => {
                let patterns = cases.iter().map(|case| self.cx.names.peeked(&case.0));
                let picks = cases.iter().map(|case| self.pick(&case.1, distance + 1));
                let (distance, otherwise) = (number(distance), number(otherwise + 1));
                code!(match __p.peek(#distance) { #(#patterns => #picks,)* _ => #otherwise })
            }
        }
    }

    /// What to do if no case applies: `arm`, if some production can match nothing.
    fn default(&mut self, decision: &Decision<'_>, arm: Option<Body>) -> Body {
        let Decision { id, required, after, retry, .. } = *decision;
        let (Some(arm), Some(production)) = (arm, self.cx.predictions[id].default) else {
            return self.unexpected(retry);
        };
        let mut body = Body::default();
        if let Some(required) = required {
            let unexpected = self.unexpected(retry).into_statements();
            body.push(code!(if #required { #unexpected }));
        }
        if let Some(retry) = retry {
            // An error is best repaired before an optional part has been skipped because of it.
            let symbols = &self.cx.analysis.nonterminals[id].productions[production].symbols;
            let mut viable = after.clone();
            viable.tokens.add(&self.cx.analysis.sets.first_of(symbols).0);
            let (site, follow) = (number(id), self.follow(&viable));
            let mut check = self.retry(retry, &code!(__p.check_follow(#site, __look, #follow)));
            // The compiler merges a short test with the one that takes the token.
            if (1..=2).contains(&viable.tokens.iter().count()) {
                let pattern = self.cx.names.pattern(&viable.tokens);
                check = code!(if !::core::matches!(__look, #pattern) { #check });
            }
            body.push(check);
        }
        body.then(arm)
    }

    /// Fails on a lookahead that cannot come here, unless a repair lets the decision be taken again.
    fn unexpected(&mut self, retry: Option<Label>) -> Body {
        match retry {
            Some(retry) => Body::statements(self.retry(retry, &code!(__p.reconsider(__look))))
                .then(self.fail())
                .without_value(),
            None => self.fail_with(&code!(__ll1::unexpected())),
        }
    }

    /// A statement that takes the decision again if `repair` gives a new lookahead.
    fn retry(&mut self, label: Label, repair: &TokenStream) -> TokenStream {
        let again = self.again(label).into_statements();
        code!(if let __ll1::Some(__repaired) = #repair { __look = __repaired; #again })
    }
}
