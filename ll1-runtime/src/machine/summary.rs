//! Words a set of expected tokens briefly.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::event::Event;
use super::interpreter::{Interpreter, State, Step, Taking};
use super::program::{Label, NOWHERE, Op, Program, Sort};
use super::spelling::{is_operator_byte, is_word};
use super::stack::Frame;
use crate::error::one_of;
use crate::feed::END;

/// The most names in a list that is not summarised.
pub const MAX_NAMES: usize = 5;

const OPERATOR: &str = "an operator";

/// The group of `,` and `;`, which only keeps them out of the operators.
const SEPARATOR: &str = "";

/// A token, and what the way to it says about it.
#[derive(Clone, Copy)]
struct Item {
    token: u16,
    /// The label of the outermost labelled rule that it begins.
    label: Option<&'static str>,
    /// What it can be called together with others.
    group: Option<&'static str>,
    /// How many optional parts are passed on the way to it.
    passed: usize,
    /// How many of the rules in progress end before it.
    returns: usize,
    /// Whether it is itself in no optional part.
    is_required: bool,
}

/// The names of `tokens`, which can come next from `states`, joined by "or". A list longer than
/// `room` characters is summarised. Also gives the number of names in it.
pub fn summarise(
    interpreter: &mut Interpreter,
    states: &[State],
    tokens: &[u16],
    room: usize,
) -> (String, usize) {
    let program = interpreter.program;
    let mut items = items(interpreter, states, tokens);
    let (mut names, mut others) = list(program, &items, false);
    if names.len() > MAX_NAMES || one_of(&names).chars().count() > room {
        group(&mut items, labelled_depth(interpreter, &states[0]));
        (names, others) = list(program, &items, true);
    }
    let (count, mut text) = (names.len() + others, one_of(&names));
    while others > 0 || names.len() > 2 && text.chars().count() > room {
        let hidden = if others == 0 { 2 } else { 1 };
        names.truncate(names.len() - hidden);
        others += hidden;
        text = format!("{} or {others} others", names.join(", "));
        if names.len() == 1 || text.chars().count() <= room {
            break;
        }
    }
    (text, count)
}

/// Tries each of `tokens`, to see the way to it.
fn items(interpreter: &mut Interpreter, states: &[State], tokens: &[u16]) -> Vec<Item> {
    let (program, mut log, mut items) = (interpreter.program, Vec::new(), Vec::<Item>::new());
    // The length of the last way, and the last instruction on it before the token.
    let mut last_way = (0, NOWHERE);
    for &token in tokens {
        for &state in states {
            log.clear();
            let step = &mut Step { log: Some(&mut log), ..Step::new(token, Taking::Validly) };
            if interpreter.try_step(state, step, &mut |_, _| true) {
                break;
            }
        }
        let way = match log[..] {
            [.., Event::Op(decision), _] if is_word(program.text(token)) => (log.len(), decision),
            _ => (0, NOWHERE),
        };
        // The keywords of one long choice need not be looked at again.
        items.push(match items[..] {
            [.., last] if way == last_way && way.0 > 0 && tokens.len() > 64 => {
                Item { token, ..last }
            }
            _ => item(program, token, &log),
        });
        last_way = way;
    }
    items
}

/// Keeps only the groups that have several members. Whatever else continues an expression in the
/// `inside` innermost rules, such as a call or an index, joins the operators.
fn group(items: &mut [Item], inside: usize) {
    let (mut operators, mut passed) = (0, 0);
    for item in items.iter().filter(|item| item.group == Some(OPERATOR)) {
        (operators, passed) = (operators + 1, passed.max(item.passed));
    }
    for index in 0..items.len() {
        let item = items[index];
        let continues =
            operators > 1 && !item.is_required && (item.passed < passed || item.returns < inside);
        let is_company = |other: &Item| other.group == item.group && other.token != item.token;
        if continues && item.group != Some(SEPARATOR) {
            items[index].group = Some(OPERATOR);
        } else if item.group == Some(SEPARATOR)
            || item.group.is_some() && !items.iter().any(is_company)
        {
            items[index].group = None;
        }
    }
}

/// The first few distinct names of `items`, and how many more there are. Tokens come before rules,
/// and the end of input last. If they are `grouped`, what is required comes first.
fn list(program: &Program, items: &[Item], grouped: bool) -> (Vec<&'static str>, usize) {
    let mut ranks: [Vec<&'static str>; 5] = Default::default();
    for item in items {
        let rule = if grouped && item.group.is_some() { item.group } else { item.label };
        let rank = match item.token {
            END => 4,
            _ => 2 * usize::from(grouped && !item.is_required) + usize::from(rule.is_some()),
        };
        let name = rule.unwrap_or_else(|| program.phrase(item.token));
        if ranks[rank].last() != Some(&name) {
            ranks[rank].push(name);
        }
    }
    let (mut names, mut others) = (Vec::new(), 0);
    for &name in ranks.iter().flatten() {
        if names.len() == 2 * MAX_NAMES && !grouped {
            break;
        } else if names.contains(&name) {
            continue;
        } else if names.len() < 2 * MAX_NAMES {
            names.push(name);
        } else {
            others += 1;
        }
    }
    (names, others)
}

/// How many rules must end for `state` to leave the labelled rule that it is in, and those around it
/// that have the same label, short of a bracket.
fn labelled_depth(interpreter: &Interpreter, state: &State) -> usize {
    let (program, mut own) = (interpreter.program, None);
    let (mut calls, mut depth) = (0, 0);
    let is_closing = matches!(program.op(state.pc), Op::Unbracket);
    for frame in interpreter.stacks.iter(state.top).skip(is_closing.into()) {
        match frame {
            Frame::Bracket(_) => break,
            Frame::Call(back, _) => {
                calls += 1;
                let Op::Call(rule, _) = program.op(back - 1) else { break };
                match program.label(rule).filter(|label| !label.is_rule_name) {
                    Some(label) if *own.get_or_insert(label.text) == label.text => depth = calls,
                    Some(_) => break,
                    None => {}
                }
            }
            _ => {}
        }
    }
    depth
}

/// Reads what the instructions in `log` say about the `token` that they took.
fn item(program: &Program, token: u16, log: &[Event]) -> Item {
    // The outermost rules that the token begins, with and without a label, and the depth of each.
    let mut rules: [Option<(&Label, isize)>; 2] = [None; 2];
    let (mut returns, mut depth, mut passed, mut is_required, mut is_operator) =
        (0, 0, 0, true, false);
    for (index, event) in log.iter().enumerate() {
        let Event::Op(pc) = *event else { continue };
        if let Some(label) = program.label(pc) {
            rules[usize::from(label.is_rule_name)].get_or_insert((label, depth));
        }
        let goes_to =
            |address| matches!(log.get(index + 1), Some(&Event::Op(next)) if next == address);
        match program.op(pc) {
            Op::Call(..) => depth += 1,
            Op::Return => {
                rules = rules.map(|rule| rule.filter(|rule| rule.1 < depth));
                depth -= 1;
                returns = returns.max(-depth);
            }
            Op::Decide { default, .. } if goes_to(default) => passed += 1,
            Op::Decide { default, .. } => is_required &= default == NOWHERE,
            Op::Level(..) if goes_to(pc + 1) => is_operator = true,
            Op::Level(..) => passed += 1,
            _ => {}
        }
    }
    let text = program.text(token);
    // A grammar may also write its operators as loops, with no levels.
    is_operator |= !is_required
        && program.sort(token) == Sort::Literal
        && rules[0].is_none()
        && text.iter().all(|&byte| is_operator_byte(byte))
        && !matches!(text, b"=" | b"." | b":" | b"::" | b"...")
        && rules[1].is_none_or(|rule| rule.0.text.contains("op"));
    let [label, rule] = rules.map(|rule| rule.map(|rule| rule.0.text));
    let group = match label {
        None if is_operator => Some(OPERATOR),
        None if matches!(text, b"," | b";") && rule.is_none() => Some(SEPARATOR),
        _ => label.or(rule),
    };
    Item { token, label, group, passed, returns: returns as usize, is_required }
}
