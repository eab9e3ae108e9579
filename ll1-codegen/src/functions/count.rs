//! Writes counted repetitions.
//!
//! Recovery never drops one of their elements, since blocks rely on how many there are.

use ll1_grammar::model::Counted;
use proc_macro2::{Ident, TokenStream};

use super::body::Body;
use super::writer::{After, Ending, Scope, Want, Writer};
use crate::context::{local, number};

impl<'a> Writer<'a> {
    /// Parses the counted repetition at `index`, and gives its list if that is wanted.
    pub(super) fn counted(
        &mut self,
        (scope, index): (&Scope<'a>, usize),
        counted: &'a Counted,
        want: Want,
        after: &After,
    ) -> Body {
        let [list, done, count] =
            ["list", "done", "count"].map(|name| local(name, self.path.len() - 1));
        let mut code = Body::default();
        let (due, optional) = counted.due_and_optional();
        let (min, max) = match counted.block() {
            // A tree has no values, and has been refused such a count.
            Some(_) if self.tree => return code,
            Some(block) => {
                let (value, site) =
                    (self.block(scope, index, block, Want::Any), number(counted.id));
                let value = value.expression();
                code.push(code!(let #count: ::core::primitive::usize = #value; __p.note_count(#site, #count);));
                (code!(#count), Some(code!(#count)))
            }
            None => {
                let (min, max) =
                    (number(due as usize), optional.map(|more| number((due + more) as usize)));
                (code!(#min), max.map(|max| code!(#max)))
            }
        };
        // The list grows as elements come, since a count from the input may be anything.
        code.push(if want.is_value() {
            code!(let mut #list = __ll1::Vec::new();)
        } else {
            code!()
        });
        code.push(code!(let mut #done: ::core::primitive::usize = 0;));
        let more = counted.more().filter(|_| counted.block().is_none());
        let repeated = self.in_loop("count", |writer, label| {
            let mut body = Body::default();
            if let Some(max) = &max {
                let leave = writer.leave(label, &code!()).into_statements();
                body.push(code!(if #done == #max { #leave }));
            }
            if let Some(more) = more {
                let arms = |writer: &mut Self| vec![Body::default(), writer.leave(label, &code!())];
                let decision = writer.decide(more, after, arms).into_statements();
                body.push(if due == 0 {
                    code!({ #decision })
                } else {
                    code!(if #done >= #min { #decision })
                });
            }
            body.push(code!(#done += 1;));
            let is_due = (due > 1 || counted.block().is_some()).then(|| code!(#done < #min));
            body.push(writer.follow_of_element(counted, &done, (is_due, max.as_ref()), after));
            let element =
                writer.choice(&counted.choice, want, Ending::Value, &After::end_of_rule());
            if want.is_value() {
                body.push(writer.declare(&code!(__value), element));
                body.push(code!(__ll1::push(&mut #list, __value);));
            } else {
                body.append(element.scoped());
            }
            body.then(if writer.type_only {
                writer.leave(label, &code!())
            } else {
                Body::default()
            })
        });
        let list = if want.is_value() { Body::of(code!(#list)) } else { Body::default() };
        code.then(Body::of(repeated)).then(list)
    }

    /// A statement that sets `__follow` to what can come after the element with the number `done`.
    /// That depends on whether another `is_due`, and on whether the count is at its `max`.
    fn follow_of_element(
        &self,
        counted: &Counted,
        done: &Ident,
        (is_due, max): (Option<TokenStream>, Option<&TokenStream>),
        after: &After,
    ) -> TokenStream {
        if !self.cx.passes_follow(self.tree) || self.type_only {
            return code!();
        }
        let another = self.cx.names.set(&self.cx.analysis.sets.first[counted.choice.id]);
        let (after, is_due, max) = (self.follow(after), is_due.into_iter(), max.into_iter());
        code! {
            let __follow = #(if #is_due { #another } else)* #(if #done == #max { #after } else)* {
                #after.and(#another)
            };
        }
    }
}
