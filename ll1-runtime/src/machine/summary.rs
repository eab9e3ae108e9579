//! Words a set of expected tokens briefly.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::event::Event;
use super::interpreter::{Interpreter, State, Step, Taking};
use super::program::{Label, NOWHERE, Op, Program, Sort};
use super::spelling::is_operator_byte;
use crate::error::one_of;
use crate::feed::END;

/// The most names in a list that is not summarised.
const MAX_NAMES: usize = 5;

const OPERATOR: &str = "an operator";

/// A token, and what the way to it says about it.
struct Item {
    /// Its name, or the label of the outermost labelled rule that it begins.
    name: &'static str,
    /// What it can be called together with others, which is empty if nothing.
    group: &'static str,
    /// How many optional parts are passed on the way to it.
    passed: usize,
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
    let mut names = in_order(program, items.iter().map(|item| item.name));
    if !fits(&names) {
        names = grouped(program, &items, 0);
    }
    // What continues an operand, such as a call or an index, is an operator too.
    if let (false, Some(operator)) =
        (fits(&names), items.iter().rfind(|item| item.group == OPERATOR))
    {
        names = grouped(program, &items, operator.passed);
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

/// The names of `items`, with a group's name for all its members, and what is required first.
/// Those that pass fewer optional parts than `operator` count as operators.
fn grouped(program: &Program, items: &[Item], operator: usize) -> Vec<&'static str> {
    let name = |item: &Item| {
        let has_company =
            || items.iter().any(|other| other.group == item.group && other.name != item.name);
        match item.group {
            _ if item.passed < operator && !item.is_required => OPERATOR,
            group if !group.is_empty() && has_company() => group,
            _ => item.name,
        }
    };
    let mut names = in_order(program, items.iter().filter(|item| item.is_required).map(name));
    let required = names.len();
    for name in in_order(program, items.iter().map(name)) {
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
    let (mut depth, mut passed, mut is_required, mut is_operator) = (0, 0, true, false);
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
        name: label.unwrap_or(program.name(token)),
        group: group.unwrap_or(""),
        passed,
        is_required,
    }
}

/// The distinct `names` in order: literals, then the others, then the end of input.
pub fn in_order(program: &Program, names: impl Iterator<Item = &'static str>) -> Vec<&'static str> {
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
