//! Plain recursive descent on the rules as written. Nothing here is shared with ll1.
//!
//! It does not look at the input. It follows a random derivation, from which the input is made.

use std::fmt::{self, Debug, Formatter};
use std::ops::Range;

use crate::grammar::{Alt, Block, Grammar, Kind, PARAMETER, Use};
use crate::grow::LEVELS;
use crate::log::{self, Logged};
use crate::random::Random;

/// A sentence, and the choices that derive it: an alternative's index, or how often a group comes.
#[derive(Default)]
pub struct Derivation {
    pub tokens: Vec<char>,
    pub choices: Vec<usize>,
}

impl Derivation {
    /// A random derivation, unless it grows too long or puts an operator where it may not be.
    pub fn new(grammar: &Grammar, random: &mut Random) -> Option<Self> {
        let mut derivation = Derivation::default();
        derivation.rule(grammar, random, 0, (0, 0)).map(|()| derivation)
    }

    /// `lowest` is the lowest level of operator on the left edge, and `before` that of the operator after.
    fn rule(
        &mut self,
        grammar: &Grammar,
        random: &mut Random,
        rule: usize,
        (lowest, before): (usize, usize),
    ) -> Option<()> {
        let alts = &grammar.rules[rule].alts;
        let index = if self.choices.len() > 25 { 0 } else { random.below(alts.len()) };
        self.choices.push(index);
        let (mut left, mut right) = ((lowest, LEVELS + 1), (0, 0));
        if let Some((fixity, level)) = alts[index].operator {
            (left, right) = ((lowest, level), (level + usize::from(fixity != "right"), before));
            if fixity != "prefix" && level < lowest || fixity != "postfix" && right.0 <= before {
                return None;
            }
        }
        self.alt(grammar, random, &alts[index], Some((rule, left, right)))
    }

    fn alt(
        &mut self,
        grammar: &Grammar,
        random: &mut Random,
        alt: &Alt,
        edges: Option<(usize, Edge, Edge)>,
    ) -> Option<()> {
        for (index, item) in alt.items.iter().enumerate() {
            match &item.kind {
                _ if self.choices.len() > 200 => return None,
                Kind::Token(letter) => self.tokens.push(*letter),
                Kind::Call(rule, _) => {
                    let own = edges.filter(|edges| edges.0 == *rule);
                    let levels = own
                        .map_or((0, 0), |(_, left, right)| if index == 0 { left } else { right });
                    self.rule(grammar, random, *rule, levels)?;
                }
                Kind::Group(alts, sign) => {
                    let count = if sign.is_empty() {
                        1
                    } else {
                        random.below(if *sign == "?" { 2 } else { 3 })
                    };
                    self.choices.push(count);
                    for _ in 0..count {
                        let inner = random.below(alts.len());
                        self.choices.push(inner);
                        let edges = edges
                            .filter(|_| index == 0)
                            .map(|(rule, left, _)| (rule, left, (0, 0)));
                        self.alt(grammar, random, &alts[inner], edges)?;
                    }
                }
                Kind::Block(_) | Kind::Span => {}
            }
        }
        Some(())
    }

    /// Runs the blocks. Gives the entry rule's value, or the span at which a block failed.
    pub fn run(&self, grammar: &Grammar) -> Result<Value, Range<usize>> {
        let choices = self.choices.iter();
        Interpreter { grammar, length: self.tokens.len(), choices, taken: 0 }.rule(0, None)
    }
}

type Edge = (usize, usize);

pub enum Value {
    Unit,
    Text(String),
    Span(Range<usize>),
    Logged(Logged),
    Optional(Option<Box<Value>>),
    List(Vec<Value>),
}

impl Debug for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Value::Unit => ().fmt(f),
            Value::Text(text) => text.fmt(f),
            Value::Span(span) => span.fmt(f),
            Value::Logged(value) => value.fmt(f),
            Value::Optional(value) => value.fmt(f),
            Value::List(values) => values.fmt(f),
        }
    }
}

/// The variables of one call, each with its value unless that has been moved.
type Scope = Vec<(&'static str, Option<Value>)>;

type Outcome = Result<Value, Range<usize>>;

struct Interpreter<'a> {
    grammar: &'a Grammar,
    /// How many tokens there are. Each is one byte, with a space between two.
    length: usize,
    choices: std::slice::Iter<'a, usize>,
    taken: usize,
}

impl Interpreter<'_> {
    fn choice(&mut self) -> usize {
        *self.choices.next().unwrap()
    }

    fn rule(&mut self, rule: usize, argument: Option<Value>) -> Outcome {
        let (rule, index) = (&self.grammar.rules[rule], self.choice());
        self.alt(&rule.alts[index], rule.has_value, &mut vec![(PARAMETER, argument)])
    }

    /// Runs an alternative, and then drops its bindings, last to first.
    fn alt(&mut self, alt: &Alt, has_value: bool, scope: &mut Scope) -> Outcome {
        let outer = scope.len();
        let outcome = self.items(alt, has_value, scope);
        while scope.len() > outer {
            scope.pop();
        }
        outcome
    }

    fn items(&mut self, alt: &Alt, has_value: bool, scope: &mut Scope) -> Outcome {
        let giver = alt.items.iter().rposition(|item| !matches!(item.kind, Kind::Token(_)));
        let (first, mut result) = (self.taken, Value::Unit);
        for (index, item) in alt.items.iter().enumerate() {
            let value = match &item.kind {
                Kind::Token(letter) => {
                    self.taken += 1;
                    Value::Text(letter.to_string())
                }
                Kind::Call(rule, _) if !self.grammar.rules[*rule].has_parameter => {
                    self.rule(*rule, None)?
                }
                Kind::Call(rule, None) => self.rule(*rule, scope[0].1.take())?,
                Kind::Call(rule, Some(block)) => {
                    let argument = self.block(block, first, scope)?;
                    self.rule(*rule, Some(argument))?
                }
                Kind::Group(alts, sign) => self.group(alts, sign, item.binding.is_some(), scope)?,
                Kind::Block(block) => self.block(block, first, scope)?,
                Kind::Span => Value::Span(self.span(first)),
            };
            match item.binding {
                Some(name) => scope.push((name, Some(value))),
                None if has_value && giver == Some(index) => result = value,
                None => drop(value),
            }
        }
        Ok(result)
    }

    fn group(&mut self, alts: &[Alt], sign: &str, has_value: bool, scope: &mut Scope) -> Outcome {
        let mut values = Vec::new();
        for _ in 0..self.choice() {
            let index = self.choice();
            values.push(self.alt(&alts[index], has_value, scope)?);
        }
        Ok(match sign {
            "*" => Value::List(values),
            "?" => Value::Optional(values.pop().map(Box::new)),
            _ => values.remove(0),
        })
    }

    fn block(&self, block: &Block, first: usize, scope: &mut Scope) -> Outcome {
        for &(how, name) in &block.uses {
            let value = &mut scope.iter_mut().rfind(|variable| variable.0 == name).unwrap().1;
            match how {
                Use::Borrow | Use::Format => log::see(value.as_ref().unwrap()),
                Use::MaybeMove if !log::is_odd() => {}
                Use::Move | Use::MaybeMove => log::take(value.take().unwrap()),
            }
        }
        let value =
            if block.may_fail { log::try_make(block.number) } else { Ok(log::make(block.number)) };
        value.map(Value::Logged).map_err(|_| self.span(first))
    }

    /// The text since the token with the index `first`.
    fn span(&self, first: usize) -> Range<usize> {
        let start = (2 * first).min((2 * self.length).saturating_sub(1));
        start..if self.taken == first { start } else { 2 * self.taken - 1 }
    }
}
