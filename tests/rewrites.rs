//! Rewrites do not show: values, drops and spans are those of recursive descent on the rules as written.

mod support;

use std::cell::{Cell, RefCell};

use support::on_small_stack;

/// Far more calls than the stack holds.
const CALLS: usize = 100_000;

/// Counts the scopes that are open.
pub struct Inside<'a>(&'a Cell<usize>);

impl Inside<'_> {
    fn level(&self) -> usize {
        self.0.get()
    }
}

impl Drop for Inside<'_> {
    fn drop(&mut self) {
        self.0.set(self.0.get() - 1);
    }
}

fn enter(open: &Cell<usize>) -> Inside<'_> {
    open.set(open.get() + 1);
    Inside(open)
}

ll1::grammar! {
    #[recover]
    grammar scopes(open: &Cell<usize>, deepest: &mut usize);

    pub rule unused -> usize = "(" _scope:{ enter(open) } v:unused { v } | "x" { open.get() };
    pub rule used = "(" scope:{ enter(open) } { *deepest = scope.level() } used | "x";
    pub rule in_group -> usize
        = "(" _scope:{ enter(open) } v:("," n:in_group { n })? { v.unwrap_or(open.get()) };
    pub rule argument(scope: Inside<'_>) = "(" argument(scope) | "x" { *deepest = scope.level() };
    pub rule temporary(level: usize) -> usize = "(" temporary(enter(open).level()) | "x" { level };

    pub rule even = "(" _scope:{ enter(open) } odd | "x" { *deepest = open.get() };
    rule odd = "(" even | "x" { *deepest = open.get() };

    #[fallback(0)]
    pub rule checked -> usize
        = "(" scope:{ enter(open) } { scope.level() } n:checked { if n == 2 { Err("two")? } n + 1 }
        | "x" { 0 };
}

#[test]
fn a_variable_lives_until_its_tail_call_returns() {
    on_small_stack(|| {
        let (open, mut deepest) = (Cell::new(0), 0);
        let input = "(".repeat(CALLS) + "x";
        assert_eq!(scopes::parse_unused(&input, &open, &mut deepest), Ok(CALLS));
        assert_eq!(scopes::parse_used(&input, &open, &mut deepest), Ok(()));
        assert_eq!(deepest, CALLS);
        assert_eq!(scopes::parse_even(&input, &open, &mut deepest), Ok(()));
        assert_eq!(deepest, CALLS / 2);
        assert_eq!(scopes::parse_argument(&input, &open, &mut deepest, enter(&open)), Ok(()));
        assert_eq!(deepest, 1);
        assert_eq!(scopes::parse_temporary(&input, &open, &mut deepest, 0), Ok(CALLS));
        let list = "(,".repeat(CALLS) + "(";
        assert_eq!(scopes::parse_in_group(&list, &open, &mut deepest), Ok(CALLS + 1));
        assert!(scopes::parse_used(&input[..CALLS], &open, &mut deepest).is_err());
        assert_eq!(open.get(), 0);
    });
}

#[test]
fn a_fallback_replaces_one_call_of_a_list() {
    let (open, mut deepest) = (Cell::new(0), 0);
    let (value, errors) = scopes::Parser::new("((((x", &open, &mut deepest).recover_checked();
    assert_eq!((value, errors.len(), errors[0].span(), open.get()), (Some(1), 1, 1..5, 0));
}

type Out<'a> = &'a mut Vec<u8>;

ll1::grammar! {
    grammar borrows<F: FnMut(&str)>(mut visit: &mut F);
    skip " ";
    token ID = r"[a-z]+";

    pub rule view -> usize
        = owned:(i:ID { i.to_uppercase() }) view:{ owned.trim() } rest:view { visit(view); view.len() + rest }
        | { 0 };
    pub rule moved(out: &mut Vec<Word>) = word:(i:ID { Word(i.into()) }) { out.push(word) } moved(out) | ();

    #[recursive]
    pub rule ones(out: Out<'_>) = "1" ones(out) { out.push(1) } | ();
}

/// A value with a destructor.
#[derive(Debug, PartialEq)]
pub struct Word(String);

#[test]
fn borrows_and_moves_before_a_tail_call_compile_and_stay_flat() {
    on_small_stack(|| {
        let (input, mut seen, mut words) = ("a bb ".repeat(CALLS / 2), String::new(), Vec::new());
        assert_eq!(borrows::parse_view(&input, &mut |view| seen += view), Ok(3 * CALLS / 2));
        assert!(seen.starts_with("BBABBA"));
        assert_eq!(borrows::parse_moved(&input, &mut |_| (), &mut words), Ok(()));
        assert_eq!((words.len(), &words[1]), (CALLS, &Word("bb".into())));
    });
}

#[test]
fn a_recursive_rule_counts_against_the_depth_limit() {
    let mut out = Vec::new();
    assert_eq!(borrows::parse_ones("11", &mut |_| (), &mut out), Ok(()));
    assert_eq!(out, [1, 1]);
    let error = borrows::parse_ones(&"1".repeat(257), &mut |_| (), &mut out).unwrap_err();
    assert_eq!(error.kind(), ll1::ErrorKind::TooDeep);
}

ll1::grammar! {
    grammar copies(mut calls: u32, log: &RefCell<Vec<u32>>);

    pub rule tail = "a" { calls += 1 } tail { log.borrow_mut().push(calls) } | ();
    #[left_recursive]
    pub rule left(mut own: u32) = left(own) "a" { own += 1; calls += 1; log.borrow_mut().push(own + calls) } | "b";
}

#[test]
fn each_call_has_its_own_copy_of_a_mut_parameter() {
    let log = RefCell::new(Vec::new());
    copies::parse_tail("aaa", 0, &log).unwrap();
    assert_eq!(log.take(), [3, 2, 1]);
    copies::parse_left("baa", 0, &log, 10).unwrap();
    assert_eq!(log.take(), [12, 12]);
}

ll1::grammar! {
    #[recover]
    #[tree]
    grammar factored;
    skip " ";
    token ID = r"[a-z]+";

    #[left_factor]
    pub rule width(w: usize) -> String
        = a:ID w:(ID { 5usize }) v:(i:ID { format!("{i:w$}|") }) "+" { format!("{a}{v}") }
        | b:ID w:(ID { 5usize }) v:(i:ID { format!("{i:w$}|") }) "-" { format!("{v}{b}") }
        | "?" { w.to_string() };

    #[left_factor]
    pub rule early = "1" { Err::<(), _>("no")? } "2" "3" | "1" "2" "4";
}

#[test]
fn shared_code_sees_the_bindings_before_it() {
    assert_eq!(factored::parse_width("x a b +", 0).unwrap(), "xb    |");
    assert_eq!(factored::parse_width("x a b -", 0).unwrap(), "b    |x");
}

#[test]
fn a_block_in_a_shared_part_fails_at_its_own_place() {
    assert_eq!(factored::parse_early("1 2 3").unwrap_err().span(), 0..1);
}

ll1::grammar! {
    grammar returns;
    token D = r"[0-9]";

    pub rule plain -> u8 = d:D { if d == "0" { return Err("zero".into()); } else if d == "1" { return Ok(10); } 2 };
    pub rule asking -> u8 = d:D { if d == "0" { return Err("zero".into()); } else if d == "1" { return Ok(10); } d.parse()? };
    pub rule argument -> u8 = d:D n:given(if d == "0" { return Err("zero".into()) } else { 2 }) { n };
    rule given(n: u8) -> u8 = { n };
    pub rule condition -> u8 = #[when({ if next == "0" { return false; } true })] D { 2 };
}

#[test]
fn return_leaves_the_block_alone() {
    for parse in [returns::parse_plain, returns::parse_asking, returns::parse_argument] {
        let error = parse("0").unwrap_err();
        assert_eq!(
            (error.kind(), error.message(), parse("2")),
            (ll1::ErrorKind::Action, "zero", Ok(2))
        );
    }
    assert_eq!((returns::parse_plain("1"), returns::parse_asking("1")), (Ok(10), Ok(10)));
    assert_eq!(
        (returns::parse_condition("0").is_err(), returns::parse_condition("2")),
        (true, Ok(2))
    );
}
