//! Prints a parse as a trace, a derivation or a tree. Each cuts long lines short, so that output
//! stays linear in the input.

use std::io::{self, Write};

use anstyle::Style;
use ll1_grammar::analysis::{Role, Sym};
use ll1_grammar::model::RuleId;
use ll1_grammar::tokens::END;

use super::Step;
use super::input::Input;
use super::lexeme::{INVALID, Lexeme};
use super::productions::{Productions, START};
use crate::columns::{Columns, plain};
use crate::console::{ALARM, Console};
use crate::view::spaced;

/// The most symbols of the stack or the input on a line of a trace.
const TRACE_SYMBOLS: usize = 16;

/// The most symbols on either side of the leftmost nonterminal, on a line of a derivation.
const DERIVATION_SYMBOLS: usize = 40;

/// A deeper node shows its depth as a number.
const DEEPEST_INDENT: usize = 64;

/// The stack, input and action of each step, if they are wanted.
pub struct Trace<'a> {
    grammar: &'a Productions<'a>,
    input: &'a Input,
    columns: Option<Columns>,
}

impl<'a> Trace<'a> {
    pub fn new(wanted: bool, grammar: &'a Productions<'a>, input: &'a Input) -> Self {
        Trace {
            grammar,
            input,
            columns: wanted.then(|| Columns::new(["stack", "input", "action"])),
        }
    }

    pub fn add<'l>(
        &mut self,
        stack: impl Iterator<Item = Sym>,
        rest: impl Iterator<Item = &'l Lexeme>,
        action: impl FnOnce() -> String,
    ) {
        let Some(columns) = &mut self.columns else { return };
        let view = &self.grammar.view;
        let stack = stack.map(|symbol| match symbol {
            Sym::Nonterminal(id) if self.grammar.rows[id].level > 0 => {
                format!("{}[{}]", self.grammar.name(symbol), self.grammar.rows[id].level)
            }
            _ => self.grammar.name(symbol).to_owned(),
        });
        let rest =
            rest.take_while(|lexeme| lexeme.token != END).map(|&lexeme| match lexeme.token {
                INVALID => self.input.quote(&[lexeme]),
                token => view.tokens[token].clone(),
            });
        let action = action();
        let style = if action.starts_with("error:") || action.starts_with("fail:") {
            ALARM
        } else {
            Style::new()
        };
        columns.push(vec![plain(up_to_end(stack)), plain(up_to_end(rest)), (action, style)]);
    }

    /// The stack, input and action of each step.
    pub fn rows(&self) -> impl Iterator<Item = [&str; 3]> {
        let rows = self.columns.iter().flat_map(Columns::rows);
        rows.map(|row| [0, 1, 2].map(|column| row[column].0.as_str()))
    }

    pub fn print(&self, console: &mut Console) -> io::Result<()> {
        self.columns.as_ref().map_or(Ok(()), |columns| columns.print(console))
    }
}

fn up_to_end(symbols: impl Iterator<Item = String>) -> String {
    let mut shown: Vec<String> = symbols.take(TRACE_SYMBOLS + 1).collect();
    if let Some(extra) = shown.get_mut(TRACE_SYMBOLS) {
        *extra = "…".to_owned();
    }
    shown.push("$".to_owned());
    shown.join(" ")
}

/// Prints each sentential form of the leftmost derivation.
pub fn derivation(
    grammar: &Productions<'_>,
    steps: &[Step],
    out: &mut impl Write,
) -> io::Result<()> {
    let (mut done, mut stack) = (Vec::new(), vec![START]);
    writeln!(out, "{}", grammar.name(START))?;
    for step in steps {
        match *step {
            Step::Skip(_) => {}
            Step::Match(_) | Step::Abandon => done.extend(stack.pop()),
            Step::Expand(id, index) => {
                stack.pop();
                stack.extend(grammar.symbols(id, index).iter().rev());
                let cut = |symbols: &[Sym]| {
                    let hidden = symbols.len().saturating_sub(DERIVATION_SYMBOLS);
                    let names = symbols[hidden..].iter().map(|&symbol| grammar.name(symbol));
                    (hidden > 0).then_some("…").into_iter().chain(names).collect::<Vec<_>>()
                };
                let mut form = cut(&done);
                form.extend(cut(&stack).into_iter().rev());
                writeln!(out, "⇒ {}", spaced(&form))?;
            }
        }
    }
    Ok(())
}

pub enum Node {
    Rule(RuleId, Vec<usize>),
    Token(Lexeme),
    Missing(Sym),
    Skipped(Lexeme),
}

/// Prints the tree as an indented outline.
pub fn tree(
    grammar: &Productions<'_>,
    input: &Input,
    steps: &[Step],
    out: &mut impl Write,
) -> io::Result<()> {
    let (view, nodes) = (&grammar.view, build(grammar, steps));
    let mut todo = vec![(0, 0)];
    while let Some((node, depth)) = todo.pop() {
        if let Node::Rule(rule, children) = &nodes[node]
            && grammar.is_inline(*rule)
            && depth > 0
        {
            todo.extend(children.iter().rev().map(|&child| (child, depth)));
            continue;
        }
        indent(depth, out)?;
        match nodes[node] {
            Node::Rule(rule, ref children) => {
                writeln!(out, "{}", view.names[rule])?;
                todo.extend(children.iter().rev().map(|&child| (child, depth + 1)));
                if children.is_empty() {
                    indent(depth + 1, out)?;
                    writeln!(out, "ε")?;
                }
            }
            Node::Token(lexeme) if lexeme.is_inserted => {
                writeln!(out, "{} (inserted)", view.tokens[lexeme.token])?
            }
            Node::Token(lexeme) => match view.model.tokens.list[lexeme.token].literal {
                Some(_) => writeln!(out, "{}", view.tokens[lexeme.token])?,
                None if lexeme.start == lexeme.end => {
                    writeln!(out, "{}", view.tokens[lexeme.token])?
                }
                None => writeln!(out, "{} `{}`", view.tokens[lexeme.token], input.text(lexeme))?,
            },
            Node::Missing(symbol) => writeln!(out, "{} (missing)", grammar.name(symbol))?,
            Node::Skipped(lexeme) => writeln!(out, "{} (skipped)", input.text(lexeme))?,
        }
    }
    Ok(())
}

fn indent(depth: usize, out: &mut impl Write) -> io::Result<()> {
    write!(out, "{:1$}", "", 2 * depth.min(DEEPEST_INDENT))?;
    if depth > DEEPEST_INDENT { write!(out, "[{depth}] ") } else { Ok(()) }
}

/// The nodes, root first, of the rules as they were written: groups and loops leave none, and each
/// round of a left-recursive loop wraps what came before.
pub fn build(grammar: &Productions<'_>, steps: &[Step]) -> Vec<Node> {
    let mut nodes = vec![Node::Rule(grammar.rows[0].origin, Vec::new())];
    // Each symbol to come, and the node that it belongs to. The entry rule has its node already.
    let mut stack = vec![(START, None)];
    let add = |nodes: &mut Vec<Node>, parent: Option<usize>, node| {
        let index = nodes.len();
        nodes.push(node);
        if let Node::Rule(_, children) = &mut nodes[parent.unwrap_or(0)] {
            children.push(index);
        }
        index
    };
    for &step in steps {
        let top = if matches!(step, Step::Skip(_)) { stack.last().copied() } else { stack.pop() };
        let parent = top.and_then(|(_, parent)| parent);
        let (id, index) = match (step, top) {
            (Step::Expand(id, index), _) => (id, index),

            (Step::Abandon, Some((symbol, _))) if grammar.is_nullable(symbol) => {
                continue;
            }
            (Step::Abandon, Some((symbol, _))) => {
                add(&mut nodes, parent, Node::Missing(symbol));
                continue;
            }
            // A soft keyword shows as the token that it stands for.
            (Step::Match(lexeme), Some((Sym::Token(token), _))) if token != END => {
                add(&mut nodes, parent, Node::Token(Lexeme { token, ..lexeme }));
                continue;
            }
            (Step::Abandon | Step::Match(_), _) => continue,

            (Step::Skip(lexeme), _) => {
                add(&mut nodes, parent, Node::Skipped(lexeme));
                continue;
            }
        };
        let origin = grammar.rows[id].origin;
        let nonterminal = &grammar.view.analysis.nonterminals[origin];
        let mut owner = parent.unwrap_or(0);
        match (nonterminal.role, &mut nodes[owner]) {
            (Role::Rule, _) if parent.is_some() => {
                owner = add(&mut nodes, parent, Node::Rule(origin, Vec::new()))
            }
            (Role::State(left), Node::Rule(_, children)) if nonterminal.exit != Some(index) => {
                let operand = Node::Rule(left, std::mem::take(children));
                add(&mut nodes, parent, operand);
            }
            _ => {}
        }
        stack.extend(grammar.symbols(id, index).iter().rev().map(|&symbol| (symbol, Some(owner))));
    }
    nodes
}
