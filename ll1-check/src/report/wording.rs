//! Says what a conflict is: the headline, the example and its readings, and the other place.

use ll1_grammar::Checked;
use ll1_grammar::analysis::{
    Conflict, ConflictKind, Nonterminal, NonterminalId, Point, Production, Role, Sym,
};
use ll1_grammar::bits::TokenSet;
use ll1_grammar::diagnostic::Diagnostic;
use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::tokens::{END, TokenId};
use ll1_grammar::words::listed;

use super::clash::{Clash, Reading};
use super::paths::Paths;
use super::source::Source;

/// The most symbols shown in each part of a reading after the decision.
const AHEAD: usize = 12;

/// The words for one conflict.
pub struct Wording<'a> {
    pub checked: &'a Checked,
    pub source: &'a Source<'a>,
    pub paths: &'a Paths<'a>,
    pub conflict: &'a Conflict,
}

impl Wording<'_> {
    /// The report without its help.
    pub fn diagnostic(&self, clash: Option<&Clash>) -> Diagnostic {
        let Conflict { kind, productions, .. } = self.conflict;
        let ends = [productions[0], productions[productions.len() - 1]];
        let rivals =
            clash.map_or_else(|| self.overlapping_pair().unwrap_or(ends), |clash| clash.rivals);
        let [one, other] = rivals.map(|index| &self.decision().productions[index]);
        let (what, labels) = match kind {
            ConflictKind::FirstFirst => (self.first_first(one, other), ["first", "second"]),
            ConflictKind::FirstFollow => self.first_follow(one),
            ConflictKind::EmptyAlternatives => self.empty(one, other),
            ConflictKind::LeftRecursion => (self.recursion(), ["alone", "nested"]),
        };
        // A loop that stands for a cycle holds the alternatives of several rules.
        let message =
            format!("LL(1) conflict ({}) in rule {}: {what}", kind.name(), self.name(one.rule));
        let whole_item = self.decision().exit == Some(ends[1])
            && !matches!(self.decision().role, Role::State(_));
        let mut report =
            Diagnostic::error(if whole_item { self.decision().span } else { one.span }, message);
        report = match clash {
            Some(clash) => self.illustrate(report, clash, labels),
            None if self.paths.is_spent() => {
                report.note("example", "left out, since there are too many conflicts")
            }
            None => report.note("example", "none, since a rule on the way can never finish"),
        };
        match (kind, clash) {
            (ConflictKind::LeftRecursion, _) => self.cycle(report),
            (ConflictKind::FirstFollow, Some(clash)) => {
                self.beginnings(self.follower(report, clash), clash)
            }
            (ConflictKind::FirstFirst, _) => {
                if let Some(clash) = clash {
                    report = self.beginnings(report, clash);
                }
                let on = clash.map_or_else(
                    || self.any_of(&self.first(one).and(&self.first(other))),
                    |clash| self.token(clash.example.next),
                );
                report.related(other.span, format!("this alternative can also be chosen on {on}"))
            }
            (ConflictKind::EmptyAlternatives, _) if self.decision().exit != Some(ends[1]) => {
                report.related(other.span, "this alternative can also match nothing")
            }
            _ => report,
        }
    }

    pub fn decision(&self) -> &Nonterminal {
        &self.checked.analysis.nonterminals[self.conflict.nonterminal]
    }

    /// A rule's name in backticks.
    pub fn name(&self, rule: NonterminalId) -> String {
        format!("`{}`", self.checked.model.rules[rule].name)
    }

    /// A token as the grammar's author writes it.
    pub fn token(&self, token: TokenId) -> String {
        if token == END {
            "end of input".to_owned()
        } else {
            format!("`{}`", self.checked.model.tokens.symbol(token))
        }
    }

    fn any_of(&self, tokens: &TokenSet) -> String {
        listed(tokens.iter().map(|token| self.token(token)), "or")
    }

    /// The tokens of the conflict with which `production` can begin.
    fn first(&self, production: &Production) -> TokenSet {
        self.checked.analysis.sets.first_of(&production.symbols).0.and(&self.conflict.tokens)
    }

    fn rivals(&self) -> impl Iterator<Item = &Production> {
        self.conflict.productions.iter().map(|&index| &self.decision().productions[index])
    }

    /// In a FIRST/FIRST conflict, the first production and one that shares a token with it.
    fn overlapping_pair(&self) -> Option<[usize; 2]> {
        let first = self.first(self.rivals().next()?);
        let other = self.rivals().skip(1).position(|other| self.first(other).overlaps(&first))?;
        let all = &self.conflict.productions;
        (self.conflict.kind == ConflictKind::FirstFirst).then(|| [all[0], all[other + 1]])
    }

    /// The end of a headline that names only `named`: the conflict's other tokens, if it has any.
    fn other_tokens(&self, named: &TokenSet) -> String {
        match self.conflict.tokens.without(named) {
            others if others.is_empty() => String::new(),
            others => format!("; there is a conflict on {} too", self.any_of(&others)),
        }
    }

    /// Whether the decision is between the operators of a rule.
    pub fn is_operator_position(&self) -> bool {
        let rule = &self.checked.model.rules[self.decision().rule];
        matches!(self.decision().role, Role::State(_))
            && rule.alts().any(|alt| alt.operator.is_some())
    }

    fn first_first(&self, one: &Production, other: &Production) -> String {
        let quote = |production: &Production| match self.source.alt(production.span) {
            text if production.rule == one.rule => text,
            text => format!("{text} of rule {}", self.name(production.rule)),
        };
        let shared = self.first(one).and(&self.first(other));
        let (on, both) = (self.any_of(&shared), format!("{} and {}", quote(one), quote(other)));
        let alike = self.rivals().filter(|rival| shared.without(&self.first(rival)).is_empty());
        let more = match alike.count().saturating_sub(2) {
            0 => String::new(),
            1 => ", and so can 1 more alternative".to_owned(),
            count => format!(", and so can {count} more alternatives"),
        } + &self.other_tokens(&shared);
        match self.decision().role {
            Role::State(_) if self.is_operator_position() => {
                format!("on {on} after an operand, both {both} can apply{more}")
            }
            Role::State(rule) => {
                format!("on {on} after {}, both {both} can continue it{more}", self.name(rule))
            }
            _ => format!("on {on}, both {both} can be chosen{more}"),
        }
    }

    fn first_follow(&self, entered: &Production) -> (String, [&'static str; 2]) {
        let alt = self.source.alt(entered.span);
        let (what, labels) = match self.decision().role {
            Role::Optional => {
                ("the optional part can be entered or skipped".to_owned(), ["entered", "skipped"])
            }
            Role::Loop | Role::Required => {
                ("the repetition can go on or end".to_owned(), ["goes on", "ends"])
            }
            Role::Separator => ("the list can go on or end".to_owned(), ["goes on", "ends"]),
            Role::State(rule) => {
                (format!("{} can go on as {alt} or end", self.name(rule)), ["goes on", "ends"])
            }
            Role::Rule | Role::Group => {
                let last = self.conflict.productions[self.conflict.productions.len() - 1];
                let what = match self.source.alt(self.decision().productions[last].span).as_str() {
                    other if other == self.source.quote(&[]) => {
                        format!("{alt} can be entered or skipped")
                    }
                    other => format!("{alt} can go on, or {other} can end here"),
                };
                (what, ["entered", "skipped"])
            }
        };
        // These headlines name one alternative, which need not begin with all the tokens.
        let names_one = matches!(self.decision().role, Role::State(_) | Role::Rule | Role::Group);
        let on = if names_one { self.first(entered) } else { self.conflict.tokens.clone() };
        (format!("on {}, {what}{}", self.any_of(&on), self.other_tokens(&on)), labels)
    }

    fn empty(&self, one: &Production, other: &Production) -> (String, [&'static str; 2]) {
        let on = if self.conflict.tokens.is_empty() {
            String::new()
        } else {
            format!("on {}, ", self.any_of(&self.conflict.tokens))
        };
        let (alt, item) = (self.source.alt(one.span), self.source.item(self.decision().span));
        let what = match self.decision().role {
            Role::Optional => format!("{item} is optional, but {alt} can already match nothing"),
            Role::Loop | Role::Separator => {
                format!("{item} repeats something that can match nothing")
            }
            Role::State(rule) => format!("{alt} can add nothing to {}", self.name(rule)),
            _ => {
                let other = self.source.alt(other.span);
                return (
                    format!("{on}both {alt} and {other} can end here with nothing more matched"),
                    ["first", "second"],
                );
            }
        };
        (on + &what, ["entered", "skipped"])
    }

    /// The use by which each nonterminal of the cycle begins with the next.
    pub fn steps(&self) -> Vec<Point> {
        let analysis = &self.checked.analysis;
        let step = |pair: &[NonterminalId]| {
            let mut all = analysis.nonterminals[pair[0]].productions.iter().enumerate();
            all.find_map(|(production, body)| {
                let index = analysis
                    .sets
                    .leading(&body.symbols)
                    .iter()
                    .position(|&symbol| symbol == Sym::Nonterminal(pair[1]))?;
                Some(Point { owner: pair[0], production, index })
            })
        };
        self.conflict.cycle.windows(2).filter_map(step).collect_vec()
    }

    pub fn production(&self, point: Point) -> &Production {
        &self.checked.analysis.nonterminals[point.owner].productions[point.production]
    }

    /// The steps that are whole alternatives of a rule.
    fn rule_steps(&self) -> Vec<&Production> {
        let is_whole =
            |step: &Point| self.checked.analysis.nonterminals[step.owner].is_whole_rule();
        self.steps().into_iter().filter(is_whole).map(|step| self.production(step)).collect_vec()
    }

    fn recursion(&self) -> String {
        let steps = self.rule_steps();
        let mut others: Vec<_> =
            steps.iter().map(|step| step.rule).filter(|&rule| rule != steps[0].rule).collect_vec();
        others.dedup();
        let mut text = if self.conflict.tokens.is_empty() {
            String::new()
        } else {
            format!("on {}, ", self.any_of(&self.conflict.tokens))
        };
        text += &format!("{} can begin with itself", self.name(steps[0].rule));
        if !others.is_empty() {
            text += &format!(
                " through {}",
                listed(others.into_iter().map(|rule| self.name(rule)), "and")
            );
        }
        if let Some(step) = self.steps().into_iter().find(|step| step.index > 0) {
            text += &format!(
                ", since {} can match nothing",
                self.source.item(self.production(step).spans[0])
            );
        }
        text
    }

    fn cycle(&self, report: Diagnostic) -> Diagnostic {
        let steps = self.rule_steps();
        let text = |step: &&Production| {
            format!("{} can be {}", self.name(step.rule), self.source.alt(step.span))
        };
        let report = report.note("cycle", listed(steps.iter().map(text), "and"));
        match steps[..] {
            [first, .., last] if last.span != first.span => {
                report.related(last.span, format!("this leads back to {}", self.name(first.rule)))
            }
            _ => report,
        }
    }

    /// Adds the example and its readings.
    fn illustrate(
        &self,
        mut report: Diagnostic,
        clash: &Clash,
        labels: [&'static str; 2],
    ) -> Diagnostic {
        let example = &clash.example;
        let mut words = self.words(&example.before);
        words.push_all(["•".to_owned(), self.checked.model.tokens.symbol(example.next)]);
        report = report.note("example", words.join(" "));
        for (side, label) in labels.into_iter().enumerate() {
            report = report.note(label, self.reading(clash, side));
        }
        if !self.checked.model.rules[example.start].public {
            let start = self.name(example.start);
            report = report.note(
                "note",
                format!("no entry rule leads here, so the example starts at {start}"),
            );
        } else if self.checked.analysis.entries.len() > 1 {
            report =
                report.note("note", format!("the example starts at {}", self.name(example.start)));
        }
        report
    }

    /// Says which rules the lookahead begins.
    fn beginnings(&self, mut report: Diagnostic, clash: &Clash) -> Diagnostic {
        let [one, other] = clash.readings.each_ref().map(|reading| &reading.through);
        let chains = match (one.ends_with(other), other.ends_with(one)) {
            (true, _) => vec![one],
            (_, true) => vec![other],
            _ => vec![one, other],
        };
        for through in chains.into_iter().filter(|rules| !rules.is_empty()) {
            let (token, rules) =
                (self.token(clash.example.next), self.chain(through.iter().rev(), "begin"));
            report = report.note("origin", format!("{token} can begin {rules}"));
        }
        report
    }

    /// `` `a`, which can VERB `b` ``, with the middle of a long chain left out.
    fn chain<'r>(&self, rules: impl Iterator<Item = &'r NonterminalId>, verb: &str) -> String {
        let mut names: Vec<String> = rules.map(|&rule| self.name(rule)).collect_vec();
        let link = format!(", which can {verb} ");
        if names.len() <= 6 {
            return names.join(&link);
        }
        let last = names.split_off(names.len() - 2).join(&link);
        format!(
            "{}, and so on through {} more rules to {last}",
            names[..2].join(&link),
            names.len() - 2
        )
    }

    /// Says where the token that follows comes from.
    fn follower(&self, report: Diagnostic, clash: &Clash) -> Diagnostic {
        let Some(provider) = clash.route.provider else { return report };
        let (frames, next) = (&clash.route.frames[provider..], clash.example.next);
        let production = self.production(frames[0]);
        let inner = frames[1..].iter().map(|frame| frame.owner).chain([self.conflict.nonterminal]);
        let ended: Vec<NonterminalId> = inner.filter(|&id| self.paths.is_rule(id)).collect_vec();
        let followed = match ended.first() {
            Some(&rule) => self.name(rule),
            None => self.source.item(production.spans[frames[0].index]),
        };
        let (token, rule) = (self.token(next), self.name(production.rule));
        let holder = &self.checked.analysis.nonterminals[frames[0].owner];
        let place = match holder.role {
            Role::Loop | Role::Required | Role::Separator => self.source.item(holder.span),
            _ => self.source.alt(production.span),
        };
        let mut text = format!("{token} can follow {followed} in {place} of rule {rule}");
        if ended.len() > 1 {
            text += &format!(
                ", and {followed} can end with {}",
                self.chain(ended[1..].iter(), "end with")
            );
        }
        let offset = self.paths.opener(self.paths.after(frames[0]), next).unwrap_or(0);
        let span = production.spans[frames[0].index + 1 + offset];
        let report = report.note("origin", text);
        // In a dangling `else` the part is its own rival.
        if span == report.span {
            report
        } else {
            report.related(span, format!("{token} can also be matched here, after {followed}"))
        }
    }

    fn reading(&self, clash: &Clash, side: usize) -> String {
        let Reading { inside, outside, .. } = &clash.readings[side];
        let [outer, inner] =
            clash.before.each_ref().map(|symbols| self.words(&self.paths.tokens(symbols)));
        let nested = side == 1 && self.conflict.kind == ConflictKind::LeftRecursion;
        let tails: Vec<Sym> = self
            .steps()
            .into_iter()
            .rev()
            .concat_map(|step| self.paths.after(step))
            .copied()
            .collect_vec();
        let (inside, tails, outside) = (self.form(inside), self.form(&tails), self.form(outside));
        let tokens = &self.checked.model.tokens.list;
        let is_bracket = |text: &[u8]| text == b"[" || text == b"]";
        let taken = tokens.iter().any(|token| token.literal.as_deref().is_some_and(is_bracket));
        let [open, close] =
            if taken { ["⟦", "⟧"] } else { ["[", "]"] }.map(|mark| vec![mark.to_owned()]);
        let dot = vec!["•".to_owned()];
        let mut parts = vec![&outer, &open];
        parts.push_all(nested.then_some(&open));
        parts.push(&inner);
        parts.push_all(if inside.is_empty() {
            vec![&close, &dot]
        } else {
            vec![&dot, &inside, &close]
        });
        parts.push_all(if nested { vec![&tails, &close] } else { Vec::new() });
        let end = vec![self.checked.model.tokens.symbol(END)];
        parts.push(if clash.example.next == END { &end } else { &outside });
        let text = parts.into_iter().flatten().map(String::as_str).collect_vec().join(" ");
        let production = &self.decision().productions[clash.rivals[side]];
        match self.conflict.kind {
            ConflictKind::FirstFirst | ConflictKind::EmptyAlternatives
                if self.decision().exit != Some(clash.rivals[side]) =>
            {
                format!("{text}   by {}", self.source.alt(production.span))
            }
            _ => text,
        }
    }

    fn words(&self, tokens: &[Option<TokenId>]) -> Vec<String> {
        let word = |token: &Option<TokenId>| {
            token.map_or("…".to_owned(), |token| self.checked.model.tokens.symbol(token))
        };
        tokens.iter().map(word).collect_vec()
    }

    /// The tokens and rules that `symbols` need.
    fn form(&self, symbols: &[Sym]) -> Vec<String> {
        let word = |(index, symbol)| match symbol {
            _ if index == AHEAD => "…".to_owned(),
            Sym::Token(token) => self.checked.model.tokens.symbol(token),
            Sym::Nonterminal(rule) => self.checked.model.rules[rule].name.clone(),
        };
        self.paths.spell(symbols, false, true).take(AHEAD + 1).enumerate().map(word).collect_vec()
    }
}
