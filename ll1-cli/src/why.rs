//! `ll1 sets --why`: a shortest chain of productions that puts a token in a set.

use std::collections::VecDeque;

use ll1_grammar::analysis::{NonterminalId, Sym};
use ll1_grammar::spelling::nearest;
use ll1_grammar::tokens::{END, TokenId};

use crate::console::{Failure, Outcome};
use crate::view::View;

/// The lines that say whether and why `token` is in each set of `rule`.
pub fn explain(view: &View<'_>, rule: &str, token: &str) -> Outcome<Vec<String>> {
    let rule = look_up(&view.names, rule, "rule")?;
    let token = look_up(&view.tokens, token, "token").or_else(|unknown| {
        let is_named = |id: &TokenId| view.model.tokens.list[*id].name.as_deref() == Some(token);
        let is_spelt = |id: &TokenId| view.model.tokens.symbol(*id) == token;
        (0..view.tokens.len()).find(|id| is_named(id) || is_spelt(id)).ok_or(unknown)
    })?;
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
            lines.push(format!("  {}", reason.text));
            next = match reason.rests_on {
                Some(Fact::First(id)) => first[id].as_ref(),
                Some(Fact::Follow(id)) => follow[id].as_ref(),
                None => None,
            };
        }
    }
    Ok(lines)
}

/// The index of `name`, or an error that suggests a near one.
pub fn look_up(names: &[String], name: &str, what: &str) -> Outcome<usize> {
    let straight = name.replace(['’', '′'], "'");
    let spellings = [name, &straight, straight.trim_start_matches('<').trim_end_matches('>')];
    let found = spellings.iter().find_map(|wanted| names.iter().position(|known| known == wanted));
    found.ok_or_else(|| {
        let near = nearest(name, names.iter().map(String::as_str));
        let hint = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
        Failure::Unusable(format!("the grammar has no {what} `{name}`{hint}"))
    })
}

/// That the token is in one set of a nonterminal.
#[derive(Clone, Copy)]
enum Fact {
    First(NonterminalId),
    Follow(NonterminalId),
}

#[derive(Clone)]
struct Reason {
    text: String,
    rests_on: Option<Fact>,
}

struct Why<'a> {
    view: &'a View<'a>,
    token: TokenId,
}

/// Reasons that put the token in a nonterminal's set: outright, or once it is in the same set of
/// the nonterminal at that index.
struct Links {
    outright: VecDeque<(NonterminalId, Reason)>,
    passed_on: Vec<Vec<(NonterminalId, Reason)>>,
}

impl Why<'_> {
    fn first_reasons(&self) -> Vec<Option<Reason>> {
        let (view, mut links) = (self.view, self.links());
        for (owner, nonterminal) in view.analysis.nonterminals.iter().enumerate() {
            for (index, production) in nonterminal.productions.iter().enumerate() {
                let leading = view.analysis.sets.leading(&production.symbols);
                let Some(at) = leading.iter().position(|&symbol| self.starts(symbol)) else {
                    continue;
                };
                let shown = view.production(owner, index);
                for at in (at..leading.len()).filter(|&at| self.starts(leading[at])) {
                    let (name, aside) = (view.symbol(leading[at]), self.vanishing(&leading[..at]));
                    let text = format!("in {shown}, `{name}` comes first{aside}");
                    match leading[at] {
                        Sym::Token(_) => {
                            links.outright.push_back((owner, Reason { text, rests_on: None }))
                        }
                        Sym::Nonterminal(id) => {
                            let text = format!(
                                "{text}, so FIRST({}) holds FIRST({name})",
                                view.names[owner]
                            );
                            links.passed_on[id]
                                .push((owner, Reason { text, rests_on: Some(Fact::First(id)) }));
                        }
                    }
                }
            }
        }
        links.shortest()
    }

    fn follow_reasons(&self) -> Vec<Option<Reason>> {
        let (view, mut links) = (self.view, self.links());
        let sets = &view.analysis.sets;
        for &entry in view.analysis.entries.iter().filter(|_| self.token == END) {
            let text =
                format!("`{}` is a start rule, so the end of input follows it", view.names[entry]);
            links.outright.push_back((entry, Reason { text, rests_on: None }));
        }
        for owner in view.rows() {
            for (index, production) in
                view.analysis.nonterminals[owner].productions.iter().enumerate()
            {
                for (at, &symbol) in production.symbols.iter().enumerate() {
                    let Sym::Nonterminal(id) = symbol else { continue };
                    if sets.follow[id].contains(self.token) && (sets.live[owner] || !sets.live[id])
                    {
                        let rest = &production.symbols[at + 1..];
                        self.link_use(id, (owner, index), rest, &mut links);
                    }
                }
            }
        }
        links.shortest()
    }

    /// Adds the reason that one use of `id` gives, if any. `rest` follows it in its production.
    fn link_use(
        &self,
        id: NonterminalId,
        (owner, production): (NonterminalId, usize),
        rest: &[Sym],
        links: &mut Links,
    ) {
        let (view, sets) = (self.view, &self.view.analysis.sets);
        let (name, shown) = (&view.names[id], view.production(owner, production));
        if let Some(at) = sets.leading(rest).iter().position(|&symbol| self.starts(symbol)) {
            let (next, aside) = (view.symbol(rest[at]), self.vanishing(&rest[..at]));
            let text = format!("in {shown}, `{next}` comes after `{name}`{aside}");
            links.outright.push_back((
                id,
                match rest[at] {
                    Sym::Token(_) => Reason { text, rests_on: None },
                    Sym::Nonterminal(after) => Reason {
                        text: format!("{text}, so FOLLOW({name}) holds FIRST({next})"),
                        rests_on: Some(Fact::First(after)),
                    },
                },
            ));
        } else if rest.iter().all(|&symbol| sets.is_nullable(symbol)) {
            let (aside, outer) = (self.vanishing(rest), &view.names[owner]);
            let text = format!(
                "in {shown}, `{name}` comes last{aside}, so FOLLOW({name}) holds FOLLOW({outer})"
            );
            links.passed_on[owner].push((id, Reason { text, rests_on: Some(Fact::Follow(owner)) }));
        }
    }

    fn starts(&self, symbol: Sym) -> bool {
        match symbol {
            Sym::Token(token) => token == self.token,
            Sym::Nonterminal(id) => self.view.analysis.sets.first[id].contains(self.token),
        }
    }

    fn vanishing(&self, symbols: &[Sym]) -> String {
        let names: Vec<&str> = symbols.iter().map(|&symbol| self.view.symbol(symbol)).collect();
        if names.is_empty() {
            String::new()
        } else {
            format!(" when `{}` is empty", names.join(" "))
        }
    }

    fn links(&self) -> Links {
        Links { outright: VecDeque::new(), passed_on: vec![Vec::new(); self.view.names.len()] }
    }
}

impl Links {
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
