//! The copy of its input from which an error is worked out when it is first read.

use alloc::boxed::Box;
use core::sync::atomic::{AtomicUsize, Ordering};

/// The most bytes that all copies together may hold, so that a program can keep any number of errors.
const BUDGET: usize = 16 << 20;

/// A copy this short is no larger than an error that has been worked out, and is not counted.
const UNCOUNTED: usize = 512;

/// Copying this much takes about as long as explaining an error at the very start.
const ALWAYS_WORTH_IT: usize = 64 << 10;

/// How many bytes are copied in the time that the machine takes to read one, at the least.
const COPYING_IS_FASTER: usize = 16;

/// How much of the budget is in use.
static HELD: AtomicUsize = AtomicUsize::new(0);

pub struct InputCopy(Box<[u8]>);

impl InputCopy {
    /// A copy of `input`, if that is cheaper than explaining an error at the offset `at` now, and
    /// the budget allows it.
    #[inline]
    pub fn new(input: &[u8], at: usize) -> Option<Self> {
        let length = input.len();
        let is_cheaper = length <= ALWAYS_WORTH_IT || length / COPYING_IS_FASTER <= at;
        let take = |held: usize| held.checked_add(length).filter(|&total| total <= BUDGET);
        let is_allowed = length <= UNCOUNTED
            || is_cheaper && HELD.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take).is_ok();
        is_allowed.then(|| InputCopy(input.into()))
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }
}

impl Drop for InputCopy {
    #[inline]
    fn drop(&mut self) {
        if self.0.len() > UNCOUNTED {
            HELD.fetch_sub(self.0.len(), Ordering::Relaxed);
        }
    }
}

#[cfg(test)]
#[test]
fn copies_share_one_budget() {
    let input = alloc::vec![0; BUDGET / 2];
    let copy = || InputCopy::new(&input, input.len());
    let held = [copy(), copy()];
    assert!(held.iter().all(Option::is_some) && copy().is_none());
    assert!(InputCopy::new(b"short", 0).is_some());
    drop(held);
    assert!(copy().is_some() && InputCopy::new(&input, 0).is_none());
}
