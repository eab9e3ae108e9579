//! A box that is made on first use, and whose code is linked only by programs that can use it.

use alloc::boxed::Box;
use core::mem::ManuallyDrop;

/// Makes the value if the flag is set, and else drops it.
type Set<T> = fn(&mut Option<Box<T>>, bool);

/// A place for a value that is rarely needed. It makes and drops the value through a pointer, so that
/// a run which never makes an error links no code to drop one.
pub(super) struct Slot<T> {
    value: ManuallyDrop<Option<Box<T>>>,
    set: Option<Set<T>>,
}

impl<T: Default> Slot<T> {
    /// An empty slot. Unless it is `USED`, it stays empty.
    #[inline(always)]
    pub fn new<const USED: bool>() -> Self {
        let set: Option<Set<T>> =
            if USED { Some(|value, makes| *value = makes.then(Box::default)) } else { None };
        Slot { value: ManuallyDrop::new(None), set }
    }

    /// The value, if it has been made.
    #[inline(always)]
    pub fn get(&mut self) -> Option<&mut T> {
        self.value.as_deref_mut()
    }

    /// The value, unless the slot is not used.
    #[inline(always)]
    pub fn get_or_make(&mut self) -> Option<&mut T> {
        if self.value.is_none() {
            self.set?(&mut self.value, true);
        }
        self.get()
    }
}

impl<T> Drop for Slot<T> {
    #[inline(always)]
    fn drop(&mut self) {
        if let (Some(_), Some(set)) = (&*self.value, self.set) {
            set(&mut self.value, false);
        }
    }
}
