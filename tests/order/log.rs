//! What blocks call, and the log that they write.

use std::cell::{Cell, RefCell};
use std::fmt::Debug;

thread_local! {
    static LOG: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
    /// How many more blocks with a `?` succeed.
    static SUCCESSES: Cell<usize> = const { Cell::new(0) };
}

/// A value that logs its drop. It holds the line of the log on which it was made.
#[derive(Debug)]
pub struct Logged(usize);

impl Drop for Logged {
    fn drop(&mut self) {
        note(format!("drop {}", self.0));
    }
}

/// The log of `run`, in which so many blocks with a `?` succeed.
pub fn record(successes: usize, run: impl FnOnce()) -> Vec<String> {
    SUCCESSES.set(successes);
    run();
    LOG.take()
}

pub fn note(line: String) {
    LOG.with_borrow_mut(|log| log.push(line));
}

pub fn see(value: &dyn Debug) {
    note(format!("{value:?}"));
}

pub fn take(value: impl Debug) {
    note(format!("take {value:?}"));
}

pub fn is_odd() -> bool {
    LOG.with_borrow(Vec::len) % 2 == 1
}

pub fn make(block: usize) -> Logged {
    note(format!("block {block}"));
    Logged(LOG.with_borrow(Vec::len))
}

pub fn try_make(block: usize) -> Result<Logged, &'static str> {
    SUCCESSES.set(SUCCESSES.get().checked_sub(1).ok_or("refused")?);
    Ok(make(block))
}
