//! Keeps on the heap the calls that generated code makes as jumps.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::Cell;
use core::future::poll_fn;
use core::pin::{Pin, pin};
use core::task::{Context, Poll, Waker};

use super::Step;

/// A stack that drops its items from the top down, as returning from calls would.
pub struct Stack<T>(Vec<T>);

impl<T> Stack<T> {
    /// An empty stack.
    #[must_use]
    #[expect(clippy::new_without_default)]
    pub const fn new() -> Self {
        Stack(Vec::new())
    }

    /// Puts `item` on top.
    #[inline]
    pub fn push(&mut self, item: T) {
        self.0.push(item);
    }

    /// Takes the item on top.
    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.0.pop()
    }
}

impl<T> Drop for Stack<T> {
    fn drop(&mut self) {
        while self.0.pop().is_some() {}
    }
}

/// Runs a recursive function whose body is an `async` block, with one heap frame for each call.
///
/// `S` is what only the running call may have: it goes down with the arguments `A`, and comes back
/// with the result `T`.
pub struct HeapCalls<S, A, T> {
    call: Cell<Option<(S, A)>>,
    result: Cell<Option<(S, Step<T>)>>,
}

impl<S, A, T> HeapCalls<S, A, T> {
    /// No call has been made yet.
    #[must_use]
    #[expect(clippy::new_without_default)]
    pub const fn new() -> Self {
        HeapCalls { call: Cell::new(None), result: Cell::new(None) }
    }

    /// Calls the function from inside its body.
    pub fn call(&self, state: S, arguments: A) -> impl Future<Output = (S, Step<T>)> {
        self.call.set(Some((state, arguments)));
        poll_fn(|_| self.result.take().map_or(Poll::Pending, Poll::Ready))
    }

    /// Calls the function from outside. `body` gives the frame for one call.
    pub fn run<F>(&self, state: S, arguments: A, body: impl Fn(S, A) -> F) -> Step<T>
    where
        F: Future<Output = (S, Step<T>)>,
    {
        let mut outermost = pin!(body(state, arguments));
        let mut inner: Stack<Pin<Box<F>>> = Stack::new();
        loop {
            let frame = inner.0.last_mut().map_or(outermost.as_mut(), Pin::as_mut);
            if let Poll::Ready(result) = frame.poll(&mut Context::from_waker(Waker::noop())) {
                if inner.pop().is_none() {
                    return result.1;
                }
                self.result.set(Some(result));
            } else {
                // Only an `.await` in the user's block can suspend a frame without making a call.
                let (state, arguments) = self.call.take().ok_or(super::Fail)?;
                inner.push(Box::pin(body(state, arguments)));
            }
        }
    }
}

/// What one call under [`HeapCalls`] knows about itself.
pub struct Frame {
    needs_drop: bool,
    has_resumed: bool,
}

impl Frame {
    /// A call that has just begun.
    #[must_use]
    #[expect(clippy::new_without_default)]
    pub const fn new() -> Self {
        Frame { needs_drop: false, has_resumed: false }
    }

    /// Notes one of its variables.
    #[inline(always)]
    pub fn holds<T>(&mut self, _variable: &T) {
        self.needs_drop |= core::mem::needs_drop::<T>();
    }

    /// Whether it has a variable with a destructor. If not, its tail call can use the same frame.
    #[inline(always)]
    #[must_use]
    pub fn needs_drop(&self) -> bool {
        self.needs_drop
    }

    /// Notes that its tail call has returned.
    #[inline(always)]
    pub fn resume(&mut self) {
        self.has_resumed = true;
    }

    /// Whether its tail call has returned.
    #[inline(always)]
    #[must_use]
    pub fn has_resumed(&self) -> bool {
        self.has_resumed
    }
}
