//! `ll1 sets --why`: a shortest chain of productions that puts a token in a set.

use std::collections::VecDeque;

use ll1_grammar::analysis::{NonterminalId, Sym};
use ll1_grammar::tokens::{END, TokenId};

use crate::console::Outcome;
use crate::view::{View, look_up, unknown};

/// The lines that say whether and why `token` is in each set of `rule`.
pub fn explain(view: &View<'_>, rule: &str, token: &str) -> Outcome<Vec<String>> {
    let rule = look_up(&view.names, rule, "rule")?;
    let token = view.find_token(token).ok_or_else(|| unknown(&view.tokens, token, "token"))?;
    let why = Why { view, token };
    let (first, follow) = (why.first_reasons(), why.follow_reasons());
    let mut lines = Vec::new();
    for (set, reasons) in [("FIRST", &first), ("FOLLOW", &follow)] {
        let (token, name) = (&view.tokens[token], &view.names[rule]);
        let mut next = reasons[rule].as_ref();
        lines.push(match next {
            Some(_) => format!("`{token}` is in {set}({name}):"),
            None => format!("`{token}` is not in {set}({name})"),
        });
        while let Some(reason) = next {
            lines.push(format!("  {}", why.wording(reason)));
            next = match why.premise(reason) {
                Some(Fact::First(id)) => first[id].as_ref(),
                Some(Fact::Follow(id)) => follow[id].as_ref(),
                None => None,
            };
        }
    }
    Ok(lines)
}

/// That the token is in one set of a nonterminal.
#[derive(Clone, Copy)]
enum Fact {
    First(NonterminalId),
    Follow(NonterminalId),
}

/// One production, or the lack of one, that puts the token in a set.
#[derive(Clone, Copy)]
enum Reason {
    /// The end of input follows this entry rule.
    Entry(NonterminalId),
    /// The symbol here can come first in its production.
    Leads(Point),
    /// The symbol here can be followed by the one at this index.
    Precedes(Point, usize),
    /// The symbol here can come last in its production.
    Ends(Point),
}

/// A symbol in a production.
#[derive(Clone, Copy)]
struct Point {
    owner: NonterminalId,
    production: usize,
    at: usize,
}

struct Why<'a> {
    view: &'a View<'a>,
    token: TokenId,
}

impl Why<'_> {
    fn first_reasons(&self) -> Vec<Option<Reason>> {
        let mut links = Links::new(self.view.names.len());
        for (owner, nonterminal) in self.view.analysis.nonterminals.iter().enumerate() {
            for (production, body) in nonterminal.productions.iter().enumerate() {
                for (at, &symbol) in
                    self.view.analysis.sets.leading(&body.symbols).iter().enumerate()
                {
                    let link = (owner, Reason::Leads(Point { owner, production, at }));
                    match symbol {
                        Sym::Token(token) => {
                            links.outright.extend((token == self.token).then_some(link))
                        }
                        Sym::Nonterminal(id) => links.passed_on[id].push(link),
                    }
                }
            }
        }
        links.shortest()
    }

    fn follow_reasons(&self) -> Vec<Option<Reason>> {
        let (analysis, sets) = (self.view.analysis, &self.view.analysis.sets);
        let mut links = Links::new(self.view.names.len());
        let entries = analysis.entries.iter().filter(|_| self.token == END);
        links.outright.extend(entries.map(|&entry| (entry, Reason::Entry(entry))));
        for owner in self.view.rows() {
            for (production, body) in analysis.nonterminals[owner].productions.iter().enumerate() {
                // The nearest symbol that can bring the token next, and whether nothing need come.
                let (mut source, mut is_last) = (None, true);
                for (at, &symbol) in body.symbols.iter().enumerate().rev() {
                    let point = Point { owner, production, at };
                    match (symbol, source) {
                        // An unused rule cannot put a token after a rule that is used.
                        (Sym::Nonterminal(id), _) if sets.live[id] && !sets.live[owner] => {}
                        (Sym::Nonterminal(id), Some(next)) => {
                            links.outright.push_back((id, Reason::Precedes(point, next)))
                        }
                        (Sym::Nonterminal(id), None) if is_last => {
                            links.passed_on[owner].push((id, Reason::Ends(point)))
                        }
                        _ => {}
                    }
                    is_last &= sets.is_nullable(symbol);
                    let starts = sets.first_of(&[symbol]).0.contains(self.token);
                    source = starts.then_some(at).or(source.filter(|_| sets.is_nullable(symbol)));
                }
            }
        }
        links.shortest()
    }

    /// What else must be so for the reason to hold.
    fn premise(&self, reason: &Reason) -> Option<Fact> {
        let (point, at) = match *reason {
            Reason::Entry(_) => return None,
            Reason::Ends(point) => return Some(Fact::Follow(point.owner)),
            Reason::Leads(point) => (point, point.at),
            Reason::Precedes(point, next) => (point, next),
        };
        match self.view.analysis.nonterminals[point.owner].productions[point.production].symbols[at]
        {
            Sym::Token(_) => None,
            Sym::Nonterminal(id) => Some(Fact::First(id)),
        }
    }

    fn wording(&self, reason: &Reason) -> String {
        let names = &self.view.names;
        let Point { owner, production, at } = match *reason {
            Reason::Entry(id) => {
                return format!("`{}` is a start rule, so the end of input follows it", names[id]);
            }
            Reason::Leads(point) | Reason::Precedes(point, _) | Reason::Ends(point) => point,
        };
        let body = self.view.body(owner, production);
        let (name, follow) = (body[at], format!("FOLLOW({})", body[at]));
        let (claim, between, set) = match *reason {
            Reason::Leads(_) => {
                (format!("`{name}` comes first"), &body[..at], format!("FIRST({})", names[owner]))
            }
            Reason::Precedes(_, next) => {
                (format!("`{}` comes after `{name}`", body[next]), &body[at + 1..next], follow)
            }
            _ => (format!("`{name}` comes last"), &body[at + 1..], follow),
        };
        let aside = if between.is_empty() {
            String::new()
        } else {
            format!(" when `{}` is empty", between.join(" "))
        };
        let conclusion = match self.premise(reason) {
            Some(Fact::First(id)) => format!(", so {set} holds FIRST({})", names[id]),
            Some(Fact::Follow(id)) => format!(", so {set} holds FOLLOW({})", names[id]),
            None => String::new(),
        };
        format!("in {}, {claim}{aside}{conclusion}", self.view.production(owner, production))
    }
}

/// Reasons that put the token in a nonterminal's set: outright, or once it is in the same set of
/// the nonterminal at that index.
struct Links {
    outright: VecDeque<(NonterminalId, Reason)>,
    passed_on: Vec<Vec<(NonterminalId, Reason)>>,
}

impl Links {
    fn new(nonterminals: usize) -> Self {
        Links { outright: VecDeque::new(), passed_on: vec![Vec::new(); nonterminals] }
    }

    /// For each nonterminal, the reason that starts its shortest chain.
    fn shortest(mut self) -> Vec<Option<Reason>> {
        let mut reasons = vec![None; self.passed_on.len()];
        while let Some((id, reason)) = self.outright.pop_front() {
            reasons[id].get_or_insert(reason);
            self.outright.extend(self.passed_on[id].drain(..));
        }
        reasons
    }
}
