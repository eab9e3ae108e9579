//! Shortest derivations: of each nonterminal, and of what comes before it in an input.
//!
//! Only productions that match some finite input are used, so every path can be completed.

use std::borrow::Cow;
use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, VecDeque};

use ll1_grammar::analysis::{Analysis, Nonterminal, NonterminalId, Point, Role, Sets, Sym};
use ll1_grammar::bits::TokenSet;
use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::tokens::{END, TokenId};

/// The most tokens that are spelt out in one run. A shortest run can be exponentially long.
const SHOWN: usize = 40;

/// The symbols that may be visited for all of a grammar's examples together.
const STEPS: usize = 3_000_000;

/// The shortest ways through one grammar.
pub struct Paths<'a> {
    pub analysis: &'a Analysis,
    /// The sets without the productions that never finish.
    finite: Cow<'a, Sets>,
    /// For each nonterminal, the length of its shortest match and the production that gives it.
    shortest: Vec<Option<(u64, usize)>>,
    /// For each production that can finish, the fewest tokens before each of its symbols.
    offsets: Vec<Vec<Option<Vec<u64>>>>,
    /// For each nonterminal, the fewest tokens that come before it in any input, and its use in that
    /// input. An entry rule or an unused rule starts the input, and has no use.
    reached: Vec<Option<(u64, Option<Point>)>>,
    steps: Cell<usize>,
}

/// A way from an entry rule down to a nonterminal.
pub struct Route {
    /// The uses passed through, outermost first.
    pub frames: Vec<Point>,
    /// If the lookahead follows the nonterminal, the index of the frame whose later symbols match it.
    pub provider: Option<usize>,
}

impl<'a> Paths<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        let mut paths = Paths {
            analysis,
            finite: finite_sets(analysis),
            shortest: shortest_matches(analysis),
            offsets: Vec::new(),
            reached: vec![None; analysis.nonterminals.len()],
            steps: Cell::new(0),
        };
        let offsets = |one: &Nonterminal| {
            one.productions.iter().map(|body| paths.offsets_in(&body.symbols)).collect_vec()
        };
        paths.offsets = analysis.nonterminals.iter().map(offsets).collect_vec();
        paths.reach();
        paths
    }

    /// Whether the work allowed for examples is used up.
    pub fn is_spent(&self) -> bool {
        self.steps.get() > STEPS
    }

    fn spend(&self, steps: usize) {
        self.steps.set(self.steps.get() + steps);
    }

    fn length(&self, symbol: Sym) -> Option<u64> {
        match symbol {
            Sym::Token(_) => Some(1),
            Sym::Nonterminal(id) => self.shortest[id].map(|(length, _)| length),
        }
    }

    fn offsets_in(&self, symbols: &[Sym]) -> Option<Vec<u64>> {
        let mut total = 0_u64;
        let offset = |&symbol| {
            let after = total.saturating_add(self.length(symbol)?);
            Some(std::mem::replace(&mut total, after))
        };
        symbols.iter().map(offset).collect()
    }

    fn offset(&self, point: Point) -> Option<u64> {
        Some(self.offsets[point.owner][point.production].as_ref()?[point.index])
    }

    fn reach(&mut self) {
        let Analysis { nonterminals, entries, sets } = self.analysis;
        let unused = (0..nonterminals.len()).filter(|&id| {
            nonterminals[id].role == Role::Rule && sets.checked[id] && !sets.live[id]
        });
        // A rule that is used only with `#[level]` is reached last, as a start of its own.
        let copied = (0..nonterminals.len())
            .filter(|&id| nonterminals[id].role == Role::Rule && !sets.copies[id].is_empty());
        let mut todo: BinaryHeap<_> =
            entries.iter().copied().chain(unused).map(|id| Reverse((0, None, id))).collect();
        todo.extend(copied.map(|id| Reverse((u64::MAX / 2, None, id))));
        while let Some(Reverse((distance, site, owner))) = todo.pop() {
            if self.reached[owner].is_some() {
                continue;
            }
            self.reached[owner] = Some((distance, site));
            for (production, offsets) in self.offsets[owner].iter().enumerate() {
                let symbols = self.body(owner, production).iter();
                for (index, (symbol, offset)) in symbols.zip(offsets.iter().flatten()).enumerate() {
                    match *symbol {
                        Sym::Nonterminal(id) if sets.live[id] == sets.live[owner] => {
                            let site = Point { owner, production, index };
                            todo.push(Reverse((offset.saturating_add(distance), Some(site), id)));
                        }
                        _ => {}
                    }
                }
            }
        }
    }

    /// The symbols of a production.
    pub fn body(&self, id: NonterminalId, production: usize) -> &'a [Sym] {
        &self.analysis.nonterminals[id].productions[production].symbols
    }

    /// The symbols before the one at `point`.
    pub fn before(&self, point: Point) -> &'a [Sym] {
        self.spend(point.index + 1);
        &self.body(point.owner, point.production)[..point.index]
    }

    /// The symbols after the one at `point`.
    pub fn after(&self, point: Point) -> &'a [Sym] {
        let symbols = &self.body(point.owner, point.production)[point.index + 1..];
        self.spend(symbols.len() + 1);
        symbols
    }

    /// The symbols before the innermost of `frames`, in all of them.
    pub fn before_all(&self, frames: &[Point]) -> Vec<Sym> {
        frames.iter().concat_map(|&frame| self.before(frame)).copied().collect_vec()
    }

    /// The symbols after the innermost of `frames`, in all of them.
    pub fn after_all(&self, frames: &[Point]) -> Vec<Sym> {
        frames.iter().rev().concat_map(|&frame| self.after(frame)).copied().collect_vec()
    }

    /// The production that gives a shortest match of `id`, if it has a finite one.
    pub fn shortest_production(&self, id: NonterminalId) -> Option<usize> {
        self.shortest[id].map(|(_, production)| production)
    }

    /// The productions of `id` that match some finite input.
    pub fn finite_productions(&self, id: NonterminalId) -> impl Iterator<Item = usize> {
        (0..self.offsets[id].len()).filter(move |&one| self.offsets[id][one].is_some())
    }

    /// The tokens that begin some finite match of `symbols`.
    pub fn first(&self, symbols: &[Sym]) -> TokenSet {
        self.spend(symbols.len());
        let finishes = symbols.iter().all(|&symbol| self.length(symbol).is_some());
        if finishes { self.finite.first_of(symbols).0 } else { TokenSet::default() }
    }

    /// A shortest way to `id`.
    pub fn route(&self, id: NonterminalId) -> Option<Route> {
        let site = |id: NonterminalId| self.reached[id]?.1;
        self.reached[id]?;
        let mut frames: Vec<Point> =
            std::iter::successors(site(id), |point| site(point.owner)).collect_vec();
        frames.reverse();
        Some(Route { frames, provider: None })
    }

    /// A shortest way to `id` on which one of `tokens` comes straight after it, and that token.
    pub fn route_before(&self, id: NonterminalId, tokens: &TokenSet) -> Option<(Route, TokenId)> {
        let sets = &self.analysis.sets;
        // Each nonterminal that can end with `id`, with the point in it that leads towards `id` and
        // the nonterminal at that point.
        let mut below = HashMap::new();
        let mut todo = BinaryHeap::from([Reverse((0_u64, id, None))]);
        let mut best: Option<(u64, NonterminalId, Option<Point>, TokenId)> = None;
        while let Some(Reverse((distance, inner, step))) = todo.pop() {
            if self.is_spent() {
                return None;
            }
            if below.contains_key(&inner) || best.is_some_and(|best| best.0 <= distance) {
                continue;
            }
            below.insert(inner, step);
            if tokens.contains(END) && self.analysis.entries.contains(&inner) {
                best = Some((distance, inner, None, END));
            }
            for &site in
                sets.sites[inner].iter().filter(|site| sets.live[site.owner] == sets.live[id])
            {
                let (Some(offset), Some((outer, _)), false) =
                    (self.offset(site), self.reached[site.owner], self.is_spent())
                else {
                    continue;
                };
                let distance = distance.saturating_add(offset);
                let total = distance.saturating_add(outer);
                let (first, nullable) = self.finite.first_of(self.after(site));
                if best.is_none_or(|best| total < best.0) {
                    best = first
                        .and(tokens)
                        .iter()
                        .next()
                        .map(|token| (total, inner, Some(site), token))
                        .or(best);
                }
                if nullable {
                    todo.push(Reverse((distance, site.owner, Some((site, inner)))));
                }
            }
        }
        let (_, mut inner, site, token) = best?;
        let mut frames =
            site.map_or(Some(Vec::new()), |site| Some(self.route(site.owner)?.frames))?;
        let provider = site.map(|_| frames.len());
        frames.push_all(site);
        while let Some((site, next)) = below[&inner] {
            frames.push(site);
            inner = next;
        }
        Some((Route { frames, provider }, token))
    }

    /// Expands the front of `symbols` until it is `token`. Also gives the rules passed through.
    pub fn expose(
        &self,
        symbols: &[Sym],
        token: TokenId,
    ) -> Option<(Vec<Sym>, Vec<NonterminalId>)> {
        let index = self.opener(symbols, token)?;
        let (mut form, mut rules) = (vec![Sym::Token(token)], Vec::new());
        let mut above: HashMap<Sym, Option<Point>> = HashMap::from([(symbols[index], None)]);
        let mut todo = VecDeque::from([symbols[index]]);
        while !above.contains_key(&form[0]) {
            let Sym::Nonterminal(owner) = todo.pop_front()? else { continue };
            for production in self.finite_productions(owner) {
                let leading = self.finite.leading(self.body(owner, production));
                self.spend(leading.len());
                for (index, &symbol) in
                    leading.iter().enumerate().filter(|(_, symbol)| self.opens(**symbol, token))
                {
                    above.entry(symbol).or_insert_with(|| {
                        todo.push_back(symbol);
                        Some(Point { owner, production, index })
                    });
                }
            }
        }
        for point in
            std::iter::successors(above[&form[0]], |point| above[&Sym::Nonterminal(point.owner)])
        {
            form.extend(self.after(point));
            rules.push_all(self.is_rule(point.owner).then_some(point.owner));
        }
        form.extend(&symbols[index + 1..]);
        rules.reverse();
        Some((form, rules))
    }

    /// The index of the first of `symbols` that can supply `token` as their first token.
    pub fn opener(&self, symbols: &[Sym], token: TokenId) -> Option<usize> {
        self.finite.leading(symbols).iter().position(|&symbol| self.opens(symbol, token))
    }

    fn opens(&self, symbol: Sym, token: TokenId) -> bool {
        match symbol {
            Sym::Token(other) => other == token,
            Sym::Nonterminal(id) => self.finite.first[id].contains(token),
        }
    }

    /// Whether `id` is a rule, rather than a group or a loop inside one.
    pub fn is_rule(&self, id: NonterminalId) -> bool {
        self.analysis.nonterminals[id].role == Role::Rule
    }

    /// A shortest match of `symbols`. If it is long, `None` stands for its middle.
    pub fn tokens(&self, symbols: &[Sym]) -> Vec<Option<TokenId>> {
        let token = |symbol| if let Sym::Token(token) = symbol { Some(token) } else { None };
        let mut shown: Vec<_> =
            self.spell(symbols, false, false).take(SHOWN + 1).map(token).collect_vec();
        if shown.len() > SHOWN {
            let end: Vec<_> =
                self.spell(symbols, true, false).take(SHOWN / 2).map(token).collect_vec();
            shown.truncate(SHOWN / 4);
            shown.push(None);
            shown.push_all(end.into_iter().rev());
        }
        shown
    }

    /// The symbols of a shortest match, which with `keep_rules` stops at the rules' names.
    pub fn spell<'s>(
        &'s self,
        symbols: &'s [Sym],
        backwards: bool,
        keep_rules: bool,
    ) -> impl Iterator<Item = Sym> {
        let mut open = vec![symbols.iter()];
        std::iter::from_fn(move || {
            loop {
                self.spend(1);
                let rest = open.last_mut()?;
                match if backwards { rest.next_back() } else { rest.next() } {
                    None => drop(open.pop()),
                    Some(&Sym::Nonterminal(id)) => match self.shortest[id] {
                        Some(_) if keep_rules && self.is_rule(id) => {
                            return Some(Sym::Nonterminal(id));
                        }
                        Some((0, _)) | None => {}
                        Some((_, production)) => open.push(self.body(id, production).iter()),
                    },
                    Some(&token) => return Some(token),
                }
            }
        })
    }
}

/// Knuth's extension of Dijkstra's algorithm to grammars.
fn shortest_matches(analysis: &Analysis) -> Vec<Option<(u64, usize)>> {
    let mut shortest = vec![None; analysis.nonterminals.len()];
    // For each production, its length so far and how many of its nonterminals are not yet measured.
    let mut partial: Vec<Vec<(u64, usize)>> = Vec::new();
    let mut todo = BinaryHeap::new();
    for (id, nonterminal) in analysis.nonterminals.iter().enumerate() {
        let measure = nonterminal.productions.iter().enumerate().map(|(production, body)| {
            let waiting = body.nonterminals().count();
            let length = (body.symbols.len() - waiting) as u64;
            todo.extend((waiting == 0).then_some(Reverse((length, id, production))));
            (length, waiting)
        });
        partial.push(measure.collect_vec());
    }
    while let Some(Reverse((length, id, production))) = todo.pop() {
        if shortest[id].is_some() {
            continue;
        }
        shortest[id] = Some((length, production));
        for site in &analysis.sets.sites[id] {
            let (total, waiting) = &mut partial[site.owner][site.production];
            (*total, *waiting) = (total.saturating_add(length), *waiting - 1);
            todo.extend((*waiting == 0).then_some(Reverse((*total, site.owner, site.production))));
        }
    }
    shortest
}

fn finite_sets(analysis: &Analysis) -> Cow<'_, Sets> {
    let productive = &analysis.sets.productive;
    if productive.iter().all(|&finishes| finishes) {
        return Cow::Borrowed(&analysis.sets);
    }
    let mut nonterminals = analysis.nonterminals.clone();
    for nonterminal in &mut nonterminals {
        nonterminal.productions.retain(|body| body.nonterminals().all(|id| productive[id]));
    }
    Cow::Owned(Analysis::new(nonterminals, Vec::new(), &[]).sets)
}
