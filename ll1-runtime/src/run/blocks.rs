//! Runs the user's blocks.

use core::ops::Range;

use super::{Run, Step};
use crate::feed::{BoxError, Feed};

/// The error of a block, which `?` converts to. It is made from anything that converts into a
/// `Box<dyn Error + Send + Sync>`, which becomes the parse error's `source()`.
#[derive(Debug)]
pub struct BlockError(BoxError);

impl<E: Into<BoxError>> From<E> for BlockError {
    #[cold]
    fn from(error: E) -> Self {
        BlockError(error.into())
    }
}

impl<F: Feed, const RECOVER: bool> Run<F, RECOVER> {
    /// Runs a block that may fail, in an alternative whose text begins at `start`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run_block<T>(
        &mut self,
        start: usize,
        block: impl FnOnce() -> Result<T, BlockError>,
    ) -> Step<T> {
        match block() {
            Ok(value) => Ok(value),
            Err(BlockError(cause)) => Err(self.block_failed(cause, self.span_from(start))),
        }
    }

    /// Runs a block that may fail, and that stands after `span` although the parser has gone further.
    #[inline]
    pub fn run_block_at<T>(
        &mut self,
        span: Range<usize>,
        block: impl FnOnce() -> Result<T, BlockError>,
    ) -> Step<T> {
        block().map_err(|BlockError(cause)| self.block_failed(cause, span))
    }
}

/// Runs code that a `return` may leave, or that is to have a stack frame of its own.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn run<T>(code: impl FnOnce() -> T) -> T {
    code()
}

/// Drops a value that nothing uses. Unlike `drop`, it draws no lint if the value is `Copy`.
#[inline(always)]
pub fn discard<T>(_value: T) {}
