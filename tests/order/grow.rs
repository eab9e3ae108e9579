//! Grows a grammar by random changes, keeping each that draws no conflict and no warning about order.

use crate::grammar::{Alt, Block, Grammar, Item, Kind, PARAMETER, Rule, Use};
use crate::random::Random;

/// The highest level of operator.
pub const LEVELS: usize = 3;

/// So few that one often hides another.
const NAMES: [&str; 4] = ["x", "y", "z", "_g"];

const RULES: usize = 3;

/// The grammar for a seed.
pub fn grow(seed: u64) -> Grammar {
    let mut grower = Grower { random: Random(seed), blocks: 0 };
    let (values, parameters) = (grower.random.below(3), grower.random.once_in(4));
    let rule = |index: usize| Rule {
        has_value: values == 2 || values == 1 && grower.random.once_in(2),
        has_parameter: parameters && index > 0,
        alts: vec![Alt { items: vec![bare(Kind::Token(b"abc"[index].into()))], operator: None }],
        attributes: Vec::new(),
    };
    let mut grammar =
        Grammar { rules: (0..RULES).map(rule).collect(), recover: seed.is_multiple_of(3) };
    for index in 1..RULES {
        let items = vec![bare(Kind::Token(b"-yz"[index].into())), grower.call(index)];
        grammar.rules[0].alts.push(Alt { items, operator: None });
    }
    grower.mend(&mut grammar);
    let mut wanted = 9;
    for _ in 0..30 {
        let mut changed = grammar.clone();
        grower.change(&mut changed, seed as usize % 5);
        grower.mend(&mut changed);
        if is_sound(&changed.to_string()) {
            (grammar, wanted) = (changed, wanted - 1);
        }
        if wanted == 0 {
            break;
        }
    }
    grammar
}

fn is_sound(source: &str) -> bool {
    let reading = ll1_grammar::syntax::read(source.parse().unwrap(), &mut |_| true);
    assert_eq!(reading.diagnostics, [], "{source}");
    let mut diagnostics = Vec::new();
    let checked = ll1_grammar::analyse(&reading.grammar, &mut diagnostics);
    diagnostics.is_empty() && checked.decisions.conflicts.is_empty()
}

struct Grower {
    random: Random,
    blocks: usize,
}

impl Grower {
    /// Makes one change. Most are of the `theme`, so that each rewrite gets its share of grammars.
    fn change(&mut self, grammar: &mut Grammar, theme: usize) {
        let index = self.random.below(RULES);
        let other = if self.random.once_in(3) { self.random.below(RULES) } else { index };
        let kind = if self.random.once_in(3) { self.random.below(7) } else { theme };
        let mut operator = None;
        let items = match kind {
            // A tail call, with or without code after it, and perhaps inside a group.
            0 | 1 => {
                let mut call = vec![self.call(other)];
                call.extend((kind == 0).then(|| self.block()));
                if self.random.once_in(3) {
                    let items = [vec![self.token()], self.items(1), call].concat();
                    let mut alts = vec![Alt { items, operator }];
                    let sign = self.pick(&["?", ""]);
                    alts.extend(
                        sign.is_empty().then(|| Alt { items: vec![self.token()], operator }),
                    );
                    call = vec![self.bound(Kind::Group(alts, sign))];
                }
                [vec![self.token()], self.items(1), call].concat()
            }
            2 => {
                mark(&mut grammar.rules[index], "left_recursive");
                mark(&mut grammar.rules[other], "left_recursive");
                let mut left = self.bound(Kind::Call(other, None));
                let token = self.token();
                if self.random.once_in(4) {
                    let items = vec![left, self.token()];
                    left = self.bound(Kind::Group(vec![Alt { items, operator }], "?"));
                }
                [vec![left, token], self.items(0)].concat()
            }
            3 => {
                let fixity = self.pick(&["left", "right", "prefix", "postfix"]);
                operator = Some((fixity, 1 + self.random.below(LEVELS)));
                let mut items = Vec::from_iter(
                    (fixity != "prefix").then(|| self.bound(Kind::Call(index, None))),
                );
                items.push(self.token());
                items.extend(self.random.once_in(2).then(|| self.block()));
                items.extend((fixity != "postfix").then(|| self.call(index)));
                items
            }
            // An alternative that begins as another does, under the same names or others.
            4 => {
                mark(&mut grammar.rules[index], "left_factor");
                let alts = &mut grammar.rules[index].alts;
                let model = self.random.below(alts.len());
                if self.random.once_in(2) {
                    let more = self.items(0);
                    let items = &mut alts[model].items;
                    let place = 1.min(items.len());
                    items.splice(place..place, more);
                }
                let mut shared = alts[model].items.clone();
                shared.truncate(2 + self.random.below(4));
                for item in &mut shared {
                    if self.random.once_in(4) {
                        *item = self.bound(item.kind.clone());
                    }
                }
                [shared, vec![self.token()], self.items(1)].concat()
            }
            5 => [vec![self.token()], self.items(0)].concat(),
            _ => Vec::new(),
        };
        grammar.rules[index].alts.push(Alt { items, operator });
    }

    fn items(&mut self, depth: usize) -> Vec<Item> {
        let item = |_| match self.random.below(8) {
            0 | 1 if depth < 2 => {
                let items = [vec![self.token()], self.items(depth + 1)].concat();
                let sign = self.pick(&["", "?", "*"]);
                self.bound(Kind::Group(vec![Alt { items, operator: None }], sign))
            }
            2 | 3 => {
                let rule = self.random.below(RULES);
                self.call(rule)
            }
            4 => Item { binding: Some(self.pick(&NAMES)), kind: Kind::Span },
            _ => self.block(),
        };
        let mut items: Vec<Item> = (0..3).map(item).collect();
        items.truncate(self.random.below(4 - depth));
        items
    }

    fn token(&mut self) -> Item {
        let token = Kind::Token((b'a' + self.random.below(24) as u8).into());
        if self.random.once_in(6) { self.bound(token) } else { bare(token) }
    }

    fn call(&mut self, rule: usize) -> Item {
        let argument = (!self.random.once_in(3)).then(|| self.code());
        self.bound(Kind::Call(rule, argument))
    }

    fn block(&mut self) -> Item {
        let block = Kind::Block(self.code());
        self.bound(block)
    }

    fn code(&mut self) -> Block {
        self.blocks += 1;
        let mut uses = Vec::new();
        for name in NAMES.into_iter().take(3).chain([PARAMETER]) {
            let how = self.pick(&[Use::Borrow, Use::Format, Use::Move, Use::MaybeMove]);
            uses.extend(self.random.once_in(2).then_some((how, name)));
        }
        let may_fail = self.random.once_in(2);
        // A block that may fail runs as a closure, which drops all that it may move when it ends.
        if may_fail || uses.iter().any(|(how, _)| *how == Use::Format) {
            uses.retain(|(how, _)| *how != Use::MaybeMove);
        }
        Block { number: self.blocks, uses, may_fail }
    }

    fn bound(&mut self, kind: Kind) -> Item {
        Item { binding: (!self.random.once_in(4)).then(|| self.pick(&NAMES)), kind }
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.random.below(options.len())]
    }

    /// Makes the grammar valid Rust if it is read as recursive descent.
    fn mend(&mut self, grammar: &mut Grammar) {
        let signatures = grammar.clone();
        for rule in &mut grammar.rules {
            let scope = Vec::from_iter(rule.has_parameter.then_some(Variable::new(PARAMETER)));
            for alt in &mut rule.alts {
                self.mend_alt(&signatures, alt, rule.has_value, &mut scope.clone());
            }
        }
    }

    /// Drops each use of a variable that is not there, and adds a block where a value is needed.
    fn mend_alt(
        &mut self,
        grammar: &Grammar,
        alt: &mut Alt,
        has_value: bool,
        scope: &mut Vec<Variable>,
    ) {
        let others: Vec<&Item> =
            alt.items.iter().filter(|it| !matches!(it.kind, Kind::Token(_))).collect();
        let is_passed_on = matches!(others[..], [Item { binding: None, kind: Kind::Call(rule, _) }] if grammar.rules[*rule].has_value);
        if has_value
            && !is_passed_on
            && !matches!(alt.items.last(), Some(Item { binding: None, kind: Kind::Block(_) }))
        {
            alt.items.push(bare(Kind::Block(self.code())));
        }
        let outer = scope.len();
        for item in &mut alt.items {
            match &mut item.kind {
                Kind::Call(rule, argument) if grammar.rules[*rule].has_parameter => {
                    if argument.is_none() && !is_usable(scope, Use::Move, PARAMETER) {
                        *argument = Some(self.code());
                    }
                    if let Some(block) = argument {
                        block.uses.retain(|&(how, name)| is_usable(scope, how, name));
                    }
                }
                Kind::Block(block) => block.uses.retain(|&(how, name)| is_usable(scope, how, name)),
                Kind::Group(alts, sign) => {
                    let before = scope.clone();
                    scope.iter_mut().for_each(|variable| variable.is_outside_loop |= *sign == "*");
                    alts.iter_mut()
                        .for_each(|alt| self.mend_alt(grammar, alt, item.binding.is_some(), scope));
                    for (variable, before) in scope.iter_mut().zip(before) {
                        variable.is_outside_loop = before.is_outside_loop;
                    }
                }
                _ => {}
            }
            scope.extend(item.binding.map(Variable::new));
        }
        scope.truncate(outer);
    }
}

#[derive(Clone)]
struct Variable {
    name: &'static str,
    is_moved: bool,
    is_outside_loop: bool,
}

impl Variable {
    fn new(name: &'static str) -> Self {
        Variable { name, is_moved: false, is_outside_loop: false }
    }
}

/// Whether Rust allows this use of `name`. If so, it is noted.
fn is_usable(scope: &mut [Variable], how: Use, name: &str) -> bool {
    let Some(variable) = scope.iter_mut().rfind(|variable| variable.name == name) else {
        return false;
    };
    let moves = matches!(how, Use::Move | Use::MaybeMove);
    let is_allowed = !variable.is_moved && (!moves || !variable.is_outside_loop);
    variable.is_moved |= is_allowed && moves;
    is_allowed
}

fn bare(kind: Kind) -> Item {
    Item { binding: None, kind }
}

fn mark(rule: &mut Rule, attribute: &'static str) {
    if !rule.attributes.contains(&attribute) {
        rule.attributes.push(attribute);
    }
}
