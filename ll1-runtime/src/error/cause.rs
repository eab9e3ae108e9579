//! The user's own error inside an [`Error`](super::Error).

use alloc::boxed::Box;
use core::error::Error;

#[cfg(target_has_atomic = "ptr")]
type Pointer<T> = alloc::sync::Arc<T>;
#[cfg(not(target_has_atomic = "ptr"))]
type Pointer<T> = Box<T>;

/// The error of a block, a scanner function or an outside lexer. Clones share it.
#[derive(Debug)]
#[cfg_attr(target_has_atomic = "ptr", derive(Clone))]
pub struct Cause(Pointer<Box<dyn Error + Send + Sync>>);

impl Cause {
    /// Wraps `error`.
    pub fn new(error: Box<dyn Error + Send + Sync>) -> Self {
        Cause(Pointer::new(error))
    }

    /// The user's error, as its own type.
    pub fn get(&self) -> &(dyn Error + 'static) {
        &**self.0
    }
}

/// Without atomic pointers nothing can be shared between threads, so a clone keeps only the message.
#[cfg(not(target_has_atomic = "ptr"))]
impl Clone for Cause {
    fn clone(&self) -> Self {
        Cause::new(alloc::string::ToString::to_string(self.get()).into())
    }
}
