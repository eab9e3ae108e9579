//! Works out which lexer modes can be in force at each place in the rules.

use ll1_grammar::analysis::{Analysis, Point, Sym, uses};
use ll1_grammar::graph;
use ll1_grammar::iter::IteratorExt;
use ll1_grammar::lexer::{Automaton, Rule};
use ll1_grammar::tokens::{MAIN, ModeId, Switch, TokenId, Tokens};

/// A set of modes, as bits.
pub type ModeSet = u64;

/// The symbols that may be visited for a whole grammar. Past this nothing is found.
const STEPS: usize = 2_000_000;

/// The modes in `set`.
pub fn each_mode(set: ModeSet) -> impl Iterator<Item = ModeId> {
    (0..(ModeSet::BITS - set.leading_zeros()) as usize).filter(move |mode| set >> mode & 1 == 1)
}

/// How the tokens of one grammar change the mode.
pub struct Modes<'a> {
    pub tokens: &'a Tokens,
    automaton: &'a Automaton,
    /// For each mode, those to which leaving it can return.
    below: Vec<ModeSet>,
}

impl<'a> Modes<'a> {
    /// `None` if there are too many modes for a [`ModeSet`].
    pub fn new(tokens: &'a Tokens, automaton: &'a Automaton) -> Option<Self> {
        let count = tokens.preamble_mode() + 1;
        let mut below = vec![0; count];
        for _ in 0..Some(count).filter(|&count| count <= ModeSet::BITS as usize)? {
            for rule in &automaton.rules {
                match rule.switch {
                    Some(Switch::Push(mode)) => below[mode] |= 1 << rule.mode,
                    Some(Switch::Replace(mode)) => below[mode] |= below[rule.mode],
                    _ => {}
                }
            }
        }
        Some(Modes { tokens, automaton, below })
    }

    /// The modes that can be in force after a match of `rule`.
    pub fn after_rule(&self, rule: &Rule) -> ModeSet {
        match rule.switch.map(Switch::entered) {
            None => 1 << rule.mode,
            Some(None) => self.below[rule.mode],
            Some(Some(mode)) => 1 << mode,
        }
    }

    /// The modes in which `token`, or a soft keyword that counts as it, can be cut.
    pub fn of(&self, token: TokenId) -> ModeSet {
        let own = &self.tokens.list[token];
        if own.matchers.is_empty() || self.tokens.layout.line_break == Some(token) {
            return ModeSet::MAX;
        }
        let keywords = own.soft.iter().concat_map(|&keyword| &self.tokens.list[keyword].matchers);
        own.matchers.iter().chain(keywords).fold(0, |set, matcher| set | 1 << matcher.mode)
    }

    /// `modes`, and those that skipped text can lead to.
    fn after_skips(&self, mut modes: ModeSet) -> ModeSet {
        let switches = self.automaton.rules.iter().filter(|rule| {
            rule.switch.is_some() && (rule.skip || self.tokens.layout.may_skip(rule.token))
        });
        while let Some(rule) = switches
            .clone()
            .find(|rule| modes >> rule.mode & 1 == 1 && self.after_rule(rule) & !modes != 0)
        {
            modes |= self.after_rule(rule);
        }
        modes
    }

    /// The modes in force at each place of `analysis`.
    pub fn flow(&'a self, analysis: &'a Analysis) -> Flow<'a> {
        let count = self.tokens.modes.len();
        let mut flow = Flow {
            modes: self,
            analysis,
            tokens: Vec::new(),
            leads_to: Vec::new(),
            entered_in: Vec::new(),
        };
        if count < 2 {
            return flow;
        }
        // A token that a mode lacks is taken to leave it as it is, so that later places are checked too.
        flow.tokens = vec![vec![0; count]; self.tokens.list.len()];
        for rule in self.automaton.rules.iter().filter(|rule| rule.mode < count) {
            flow.tokens[rule.token][rule.mode] |= self.after_rule(rule);
        }
        for (id, token) in self.tokens.list.iter().enumerate() {
            for mode in 0..count {
                let own = flow.tokens[id][mode];
                let kept = if own == 0 || self.of(id) == ModeSet::MAX { 1 << mode } else { 0 };
                let keywords =
                    token.soft.iter().fold(0, |set, &keyword| set | flow.tokens[keyword][mode]);
                flow.tokens[id][mode] = self.after_skips(own | kept | keywords);
            }
        }
        flow.solve(self.after_skips(1 << MAIN));
        flow
    }
}

/// The modes at each place of one grammar.
pub struct Flow<'a> {
    pub modes: &'a Modes<'a>,
    analysis: &'a Analysis,
    /// For each token and the mode in which it is cut, the modes in which the next one can be.
    tokens: Vec<Vec<ModeSet>>,
    /// The same for each nonterminal and the mode in which it begins.
    leads_to: Vec<Vec<ModeSet>>,
    /// For each nonterminal, the modes in which it can begin. It is empty if nothing is known.
    entered_in: Vec<ModeSet>,
}

impl Flow<'_> {
    fn after(&self, modes: ModeSet, symbol: Sym) -> ModeSet {
        let table = match symbol {
            Sym::Token(token) => &self.tokens[token],
            Sym::Nonterminal(id) => &self.leads_to[id],
        };
        each_mode(modes).fold(0, |set, mode| set | table[mode])
    }

    fn solve(&mut self, first: ModeSet) {
        let (all, count) = (&self.analysis.nonterminals, self.modes.tokens.modes.len());
        let order = graph::components(&uses(all)).concat();
        (self.leads_to, self.entered_in) = (vec![vec![0; count]; all.len()], vec![0; all.len()]);
        for &entry in &self.analysis.entries {
            self.entered_in[entry] = first;
        }
        let (mut changed, mut steps) = (true, 0);
        while std::mem::take(&mut changed) {
            for (&inner, &outer) in order.iter().zip(order.iter().rev()) {
                for (body, mode) in all[inner]
                    .productions
                    .iter()
                    .concat_map(|body| (0..count).map(move |mode| (body, mode)))
                {
                    let after = body
                        .symbols
                        .iter()
                        .fold(1 << mode, |modes, &symbol| self.after(modes, symbol));
                    changed |= grow(&mut self.leads_to[inner][mode], after);
                    steps += 1 + body.symbols.len();
                }
                for body in &all[outer].productions {
                    let mut modes = self.entered_in[outer];
                    for &symbol in &body.symbols {
                        if let Sym::Nonterminal(id) = symbol {
                            changed |= grow(&mut self.entered_in[id], modes);
                        }
                        modes = self.after(modes, symbol);
                    }
                }
                if steps > STEPS {
                    return self.entered_in.clear();
                }
            }
        }
    }

    /// The modes that can be in force at `point`.
    pub fn at(&self, point: Point) -> ModeSet {
        let Some(&first) = self.entered_in.get(point.owner) else { return 1 << MAIN };
        let symbols =
            &self.analysis.nonterminals[point.owner].productions[point.production].symbols;
        symbols[..point.index].iter().fold(first, |modes, &symbol| self.after(modes, symbol))
    }

    /// The place of each required symbol, and whether some mode there has one of its first tokens.
    pub fn places(&self) -> Vec<(Point, bool)> {
        let (sets, mut places) = (&self.analysis.sets, Vec::new());
        let token_modes: Vec<ModeSet> =
            (0..self.tokens.len()).map(|token| self.modes.of(token)).collect_vec();
        for (owner, &first) in self.entered_in.iter().enumerate().filter(|&(_, &first)| first != 0)
        {
            for (production, body) in
                self.analysis.nonterminals[owner].productions.iter().enumerate()
            {
                let mut modes = first;
                for (index, &symbol) in body.symbols.iter().enumerate() {
                    if !sets.is_nullable(symbol) && modes != 0 {
                        let fits = sets
                            .first_of(&[symbol])
                            .0
                            .iter()
                            .any(|token| token_modes[token] & modes != 0);
                        places.push((Point { owner, production, index }, fits));
                    }
                    modes = self.after(modes, symbol);
                }
            }
        }
        places
    }
}

/// Adds `more` to `set`, and says whether that changed it.
fn grow(set: &mut ModeSet, more: ModeSet) -> bool {
    std::mem::replace(set, *set | more) != *set
}
