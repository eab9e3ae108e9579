//! An `Option` whose code for dropping is linked only by programs that can fill it.

use core::mem::ManuallyDrop;
use core::ops::{Deref, DerefMut};

/// A place for a value that is rarely there. It drops the value through a pointer, so that a run
/// which never makes an error links no code to drop one.
pub(super) struct Slot<T> {
    value: ManuallyDrop<Option<T>>,
    clear: Option<fn(&mut Option<T>)>,
}

impl<T> Slot<T> {
    /// An empty slot. Unless it is `USED`, nothing may be put in it, as that would never be dropped.
    #[inline(always)]
    pub fn new<const USED: bool>() -> Self {
        let clear: Option<fn(&mut Option<T>)> = if USED { Some(|it| *it = None) } else { None };
        Slot { value: ManuallyDrop::new(None), clear }
    }
}

impl<T> Drop for Slot<T> {
    #[inline(always)]
    fn drop(&mut self) {
        if let (Some(_), Some(clear)) = (&*self.value, self.clear) {
            clear(&mut self.value);
        }
    }
}

impl<T> Deref for Slot<T> {
    type Target = Option<T>;

    #[inline(always)]
    fn deref(&self) -> &Option<T> {
        &self.value
    }
}

impl<T> DerefMut for Slot<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Option<T> {
        &mut self.value
    }
}
