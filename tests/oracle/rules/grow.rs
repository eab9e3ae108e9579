//! Grows a grammar by random changes, keeping each that leaves it sound.
//!
//! Grammars drawn whole are nearly all refused, and the rest are trivial.

use crate::grammar::{Alt, Fixity, Grammar, Item, LITERALS, NAME, Rule};
use crate::random::Random;
use crate::sound::is_sound;

/// The highest level of operator.
pub const LEVELS: usize = 3;

/// What a grammar may use besides plain EBNF.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Feature {
    Tails,
    LeftRecursion,
    Factoring,
    Operators,
    Lookahead,
    Greedy,
    Conditions,
    Soft,
    Levels,
    CalledConditions,
    Counts,
}

use Feature::*;

/// Seeds take these in turn.
const THEMES: [&[Feature]; 18] = [
    &[],
    &[Tails],
    &[LeftRecursion],
    &[Factoring, Tails],
    &[Operators],
    &[Lookahead],
    &[Operators, LeftRecursion, Factoring],
    &[Lookahead, Operators, LeftRecursion, Factoring, Tails],
    &[Soft, Tails],
    &[Conditions, Tails],
    &[Greedy, Operators, Tails],
    &[Soft, Conditions, Greedy, Lookahead, Operators, LeftRecursion, Factoring],
    &[Operators, Levels],
    &[Soft, Lookahead],
    &[CalledConditions, Factoring, Operators, Tails],
    &[Operators, Levels, Levels, Lookahead, Factoring],
    &[Counts, Tails],
    &[Counts, Lookahead, Soft, Factoring, LeftRecursion],
];

/// The grammar for a seed.
pub fn grow(seed: u64) -> Grammar {
    let features = THEMES[seed as usize % THEMES.len()];
    let mut grower = Grower { random: Random(seed), features, rules: 1 };
    let (recover, tree) = (!grower.random.once_in(5), !grower.random.once_in(4));
    let rules = vec![Rule { alts: vec![grower.alt(vec![Item::Token("a")])], ..Rule::default() }];
    let mut grammar =
        Grammar { rules, recover, tree, soft: features.contains(&Soft), ..Grammar::default() };
    let mut wanted = 8 + grower.random.below(14);
    for _ in 0..120 {
        let mut changed = grammar.clone();
        grower.change(&mut changed);
        // Repairs try every way past a condition, which is slow in a very ambiguous grammar.
        let source = changed.outline();
        if source.matches("#[when").count() < 3 && is_sound(&source) {
            (grammar, wanted) = (changed, wanted - 1);
        }
        if wanted == 0 {
            break;
        }
    }
    let values = grower.random.below(4);
    for rule in &mut grammar.rules {
        rule.attributes.extend((recover && grower.random.once_in(4)).then_some("fallback"));
        rule.attributes.extend((tree && grower.random.once_in(6)).then_some("inline"));
    }
    // Blocks can stand in the way of a rewrite, so each rule gets its value only if it can have one.
    let mut with_values = grammar.clone();
    with_values.rules.iter_mut().for_each(|rule| rule.has_value = true);
    if values > 1 && is_sound(&with_values.to_string()) {
        return with_values;
    }
    for index in 0..grammar.rules.len() {
        grammar.rules[index].has_value = values > 0 && (index == 0 || grower.random.once_in(2));
        grammar.rules[index].has_value &= is_sound(&grammar.to_string());
    }
    grammar
}

struct Grower {
    random: Random,
    features: &'static [Feature],
    rules: usize,
}

impl Grower {
    fn change(&mut self, grammar: &mut Grammar) {
        self.rules = grammar.rules.len();
        let index = self.random.below(self.rules);
        let feature = (!self.features.is_empty() && !self.random.once_in(3))
            .then(|| self.pick(self.features))
            .filter(|_| self.rules > 1 || self.random.once_in(3));
        let rule = &mut grammar.rules[index];
        match feature {
            Some(Tails) => {
                let (token, call) = (self.token(), self.call());
                let call = if self.random.once_in(3) { optional(call) } else { call };
                let alt = self.alt(vec![token, call]);
                self.choice(&mut rule.alts).push(alt);
            }
            Some(LeftRecursion) => {
                let first = self.random.below(self.rules);
                let items = [vec![Item::Call(first)], self.items(1)].concat();
                rule.alts.push(self.alt(items));
                let everywhere = self.random.once_in(3);
                for (other, rule) in grammar.rules.iter_mut().enumerate() {
                    if everywhere || other == index || other == first {
                        mark(rule, "left_recursive");
                    }
                }
            }
            Some(Operators) => rule.alts.push(self.operator(index)),
            Some(Levels) => {
                let has_operators =
                    |rule: &Rule| rule.alts.iter().any(|alt| alt.operator.is_some());
                let callee = (0..self.rules)
                    .map(|step| (index + step) % self.rules)
                    .find(|&one| has_operators(&grammar.rules[one]));
                let Some(callee) = callee else {
                    return grammar.rules[index].alts.push(self.operator(index));
                };
                // Most uses are followed by one of the rule's own tokens, which the level must keep apart.
                let operators =
                    grammar.rules[callee].alts.iter().filter(|alt| alt.operator.is_some());
                let tokens: Vec<Item> =
                    operators.filter_map(|alt| alt.items.get(1).cloned()).collect();
                let mut items =
                    vec![self.token(), Item::Level(callee, 1 + self.random.below(LEVELS + 1))];
                items.extend(
                    (!self.random.once_in(4))
                        .then(|| tokens[self.random.below(tokens.len())].clone()),
                );
                let caller = self.random.below(self.rules);
                let choice = self.choice(&mut grammar.rules[caller].alts);
                let alt = self.random.below(choice.len());
                let own = &mut choice[alt].items;
                let place = self.random.below(own.len() + 1);
                own.splice(place..place, items.into_iter().skip(self.random.below(2)));
            }
            Some(CalledConditions) if self.rules < 6 => {
                let condition = Some(self.pick(&[r#"next != "y""#, r#"next == "x""#]));
                let choice = self.choice(&mut rule.alts);
                let Some(first) = choice[self.random.below(choice.len())].items.first().cloned()
                else {
                    return;
                };
                let items = [vec![Item::Call(self.rules)], self.items(1)].concat();
                choice.insert(0, self.alt(items));
                let alts = vec![Alt { condition, ..self.alt(vec![first]) }];
                grammar.rules.push(Rule { alts, ..Rule::default() });
            }
            Some(Factoring) => {
                self.add_rival(&mut rule.alts, None);
                mark(rule, "left_factor");
            }
            Some(Conditions) => {
                let condition = self.pick(&[r#"next != "y""#, r#"next == "x""#, "next.is_empty()"]);
                let choice = self.choice(&mut rule.alts);
                self.add_rival(choice, Some(condition));
            }
            Some(feature @ (Lookahead | Greedy)) => {
                let choice = self.choice(&mut rule.alts);
                if feature == Lookahead && self.random.once_in(2) {
                    self.add_rival(choice, None);
                } else {
                    self.add_doubtful_part(choice);
                }
                let lookahead = self.pick(&["lookahead(2)", "lookahead(3)", "lookahead(4)"]);
                mark(rule, if feature == Greedy { "greedy" } else { lookahead });
            }
            Some(Soft | CalledConditions | Counts) | None => {
                let is_new = self.rules < 6 && self.random.once_in(1 + self.rules / 2);
                let item = if is_new { Item::Call(self.rules) } else { self.item(0) };
                let choice = self.choice(&mut rule.alts);
                if self.random.once_in(3) {
                    let items = [vec![item], self.items(0)].concat();
                    choice.push(self.alt(items));
                } else {
                    let alt = self.random.below(choice.len());
                    let items = &mut choice[alt].items;
                    items.insert(self.random.below(items.len() + 1), item);
                }
                if is_new {
                    grammar.rules.push(Rule { alts: self.alts(1), ..Rule::default() });
                }
            }
        }
    }

    /// These alternatives, or those of a group inside them.
    fn choice<'a>(&mut self, alts: &'a mut Vec<Alt>) -> &'a mut Vec<Alt> {
        fn group(item: &mut Item) -> Option<&mut Vec<Alt>> {
            match item {
                Item::Group(alts) => Some(alts),
                Item::Repeat(item, _) | Item::Counted(item, ..) | Item::List(item, ..) => {
                    group(item)
                }
                _ => None,
            }
        }
        let count = alts.iter_mut().flat_map(|alt| &mut alt.items).filter_map(group).count();
        if count == 0 || self.random.once_in(2) {
            return alts;
        }
        let mut groups = alts.iter_mut().flat_map(|alt| &mut alt.items).filter_map(group);
        let inner = groups.nth(self.random.below(count)).expect("it was counted");
        self.choice(inner)
    }

    /// Adds an alternative that begins as another does.
    fn add_rival(&mut self, alts: &mut Vec<Alt>, condition: Option<&'static str>) {
        let model = &alts[self.random.below(alts.len())].items;
        let shared = model.len().min(1 + self.random.below(3));
        let items = [&model[..shared], &self.items(usize::from(condition.is_some()))].concat();
        let place = self.random.below(alts.len() + 1);
        alts.insert(place, Alt { condition, ..self.alt(items) });
    }

    /// Adds an optional part that begins with what follows it.
    fn add_doubtful_part(&mut self, alts: &mut [Alt]) {
        let items = &mut alts[self.random.below(alts.len())].items;
        let place = self.random.below(items.len() + 1);
        let first = items.get(place).cloned().unwrap_or_else(|| self.token());
        let inner = [vec![first], self.items(0)].concat();
        let group = Item::Group(vec![self.alt(inner)]);
        items.insert(place, self.repeat(group));
    }

    fn operator(&mut self, rule: usize) -> Alt {
        use Fixity::*;
        let fixity = self.pick(&[Left, Right, Nonassoc, Nonassoc, Prefix, Postfix]);
        let mut items = Vec::from_iter((fixity != Prefix).then_some(Item::Call(rule)));
        items.push(self.token());
        if self.random.once_in(4) {
            items.extend([self.item(1), self.token()]);
        }
        items.extend((fixity != Postfix).then_some(Item::Call(rule)));
        Alt { operator: Some((fixity, 1 + self.random.below(LEVELS))), ..self.alt(items) }
    }

    fn alts(&mut self, depth: usize) -> Vec<Alt> {
        let alt = |_| {
            let items = if self.random.once_in(8) { Vec::new() } else { self.items(1 + depth) };
            self.alt(items)
        };
        let mut alts: Vec<Alt> = (0..2).map(alt).collect();
        alts.truncate(1 + self.random.below(2));
        alts
    }

    fn alt(&mut self, items: Vec<Item>) -> Alt {
        Alt { items, binds_all: self.random.once_in(3), ..Alt::default() }
    }

    /// A few items. There may be none only at depth 0.
    fn items(&mut self, depth: usize) -> Vec<Item> {
        (0..depth.min(1) + self.random.below(2)).map(|_| self.item(depth + 1)).collect()
    }

    fn item(&mut self, depth: usize) -> Item {
        let item = match self.random.below(8) {
            0 | 1 if depth < 2 => Item::Group(self.alts(depth)),
            2 | 3 => self.call(),
            _ => self.token(),
        };
        if self.random.once_in(2 + depth) { self.repeat(item) } else { item }
    }

    fn repeat(&mut self, item: Item) -> Item {
        if self.features.contains(&Counts) && !self.random.once_in(3) {
            let least = self.random.below(4);
            let most = (least + self.random.below(3)).max(1);
            return Item::Counted(item.into(), least, (!self.random.once_in(4)).then_some(most));
        }
        match self.pick(&["?", "?", "*", "*", "+", "**", "++", "**?", "++?"]) {
            sign if sign.len() == 1 => Item::Repeat(item.into(), sign),
            sign => Item::List(item.into(), sign, self.pick(&LITERALS[..8])),
        }
    }

    fn call(&mut self) -> Item {
        Item::Call(self.random.below(self.rules))
    }

    fn token(&mut self) -> Item {
        Item::Token(if self.features.contains(&Soft) && self.random.once_in(2) {
            self.pick(&[NAME, NAME, "k", "m"])
        } else if self.random.once_in(7) {
            NAME
        } else {
            self.pick(&LITERALS[..8])
        })
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.random.below(options.len())]
    }
}

fn optional(item: Item) -> Item {
    Item::Repeat(item.into(), "?")
}

/// Gives `rule` an attribute, in place of any that has the same name.
fn mark(rule: &mut Rule, attribute: &'static str) {
    rule.attributes.retain(|old| old.split('(').next() != attribute.split('(').next());
    rule.attributes.push(attribute);
}
