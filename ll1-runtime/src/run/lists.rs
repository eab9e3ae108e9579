//! Builds the `Vec` of a repetition.

use alloc::vec::Vec;
use core::mem::ManuallyDrop;

/// The most bytes in a list that moves to a new block to grow. Allocators keep small blocks at hand,
/// and `realloc` mostly passes them by.
const SMALL: usize = 1024;

/// Adds `item` to `list`, straight from registers.
///
/// `Vec::push` would first store it on the stack, to drop it should growing fail, and reading it
/// back in wider pieces stalls the processor.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn push<T>(list: &mut Vec<T>, item: T) {
    let item = ManuallyDrop::new(item);
    while list.len() == list.capacity() {
        if list.is_empty() {
            // `reserve` would choose much the same capacity, but through a call.
            *list = Vec::with_capacity(if size_of::<T>() <= SMALL { 4 } else { 1 });
        } else {
            grow(list);
        }
    }
    list.push(ManuallyDrop::into_inner(item));
}

/// Makes room in a list that is full and not empty.
#[inline(never)]
fn grow<T>(list: &mut Vec<T>) {
    if size_of_val(list.as_slice()) <= SMALL {
        let mut larger = Vec::with_capacity(2 * list.len());
        larger.append(list);
        *list = larger;
    } else {
        list.reserve(1);
    }
}

#[cfg(test)]
#[test]
fn lists_keep_their_order_as_they_grow() {
    fn check<T: PartialEq>(make: fn(u32) -> T) {
        let mut list = Vec::new();
        for number in 0..600 {
            push(&mut list, make(number));
            assert!(size_of::<T>() == 0 || list.capacity() <= 4.max(2 * list.len()));
        }
        assert!(list.into_iter().eq((0..600).map(make)));
    }
    check(|_| ());
    check(alloc::boxed::Box::new);
    check(|number| [number; 300]);
}
