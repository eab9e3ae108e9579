//! Words a set of expected tokens briefly.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::event::Event;
use super::interpreter::{Interpreter, State, Step, Taking};
use super::program::{Label, NOWHERE, Op, Program, Sort};
use super::spelling::is_operator_byte;
use super::stack::Frame;
use crate::error::one_of;
use crate::feed::END;

/// The most names in a list that is not summarised.
pub const MAX_NAMES: usize = 5;

const OPERATOR: &str = "an operator";

/// A token, and what the way to it says about it.
struct Item {
    /// Its name, or the label of the outermost labelled rule that it begins.
    name: &'static str,
    /// What it can be called together with others, which is empty if nothing.
    group: &'static str,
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
    let mut log = Vec::new();
    let mut items: Vec<Item> = Vec::new();
    for &token in tokens {
        for &state in states {
            log.clear();
            let step = &mut Step { log: Some(&mut log), ..Step::new(token, Taking::Validly) };
            if interpreter.try_step(state, step, &mut |_, _| true) {
                break;
            }
        }
        items.push(item(program, token, &log));
    }
    let fits = |names: &[&str]| names.len() <= MAX_NAMES && one_of(names).chars().count() <= room;
    let mut names = in_order(program, &mut items.iter().map(|item| item.name));
    if !fits(&names) {
        // Whatever else continues an expression, such as a call or an index, is an operator too.
        let operators = items.iter().filter(|item| item.group == OPERATOR);
        if let (Some(passed), 2..) =
            (operators.clone().map(|item| item.passed).max(), operators.count())
        {
            let inside = labelled_depth(interpreter, &states[0]);
            for item in &mut items {
                let continues = item.passed < passed || item.returns < inside;
                if continues && !item.is_required && !matches!(item.name, "`,`" | "`;`") {
                    item.group = OPERATOR;
                }
            }
        }
        names = grouped(program, &items);
    }
    let (count, mut text) = (names.len(), one_of(&names));
    for shown in (1..count.saturating_sub(1).min(2 * MAX_NAMES)).rev() {
        if text.chars().count() > room || count > 2 * MAX_NAMES && shown == 2 * MAX_NAMES - 1 {
            let others = format!("{} others", count - shown);
            text = one_of(&[&names[..shown], &[&others[..]]].concat());
        }
    }
    (text, count)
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

/// The names of `items`, with a group's name for all its members, and what is required first.
fn grouped(program: &Program, items: &[Item]) -> Vec<&'static str> {
    let name = |item: &Item| {
        let has_company =
            || items.iter().any(|other| other.group == item.group && other.name != item.name);
        match item.group {
            group if !group.is_empty() && has_company() => group,
            _ => item.name,
        }
    };
    let mut names = in_order(program, &mut items.iter().filter(|item| item.is_required).map(name));
    let required = names.len();
    for name in in_order(program, &mut items.iter().map(name)) {
        if !names[..required].contains(&name) {
            names.push(name);
        }
    }
    if let Some(index) = names.iter().position(|&name| name == program.name(END)) {
        names[index..].rotate_left(1);
    }
    names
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
    let group = if is_operator && label.is_none() { Some(OPERATOR) } else { label.or(rule) };
    Item {
        name: label.unwrap_or(program.phrase(token)),
        group: group.unwrap_or(""),
        passed,
        returns: returns as usize,
        is_required,
    }
}

/// The distinct `names` in order: literals, then the others, then the end of input.
pub fn in_order(
    program: &Program,
    names: &mut dyn Iterator<Item = &'static str>,
) -> Vec<&'static str> {
    let mut sorted = Vec::new();
    names.for_each(|name| insert(program, &mut sorted, name));
    sorted
}

fn insert(program: &Program, sorted: &mut Vec<&'static str>, name: &'static str) {
    let key = |name: &'static str| match name.as_bytes() {
        [b'`', text @ .., b'`'] => (0, text),
        text => (1 + u8::from(name == program.name(END)), text),
    };
    let own = key(name);
    if let Err(index) = sorted.binary_search_by(|&other| key(other).cmp(&own)) {
        sorted.insert(index, name);
    }
}
