//! Finds parents, which a tree does not store.
//!
//! A parent is the first later branch that starts early enough. Keeping the earliest start of each
//! block of branches, of each block of blocks and so on finds it in logarithmic time.

use alloc::vec::Vec;

use super::Branch;

const BLOCK: usize = 32;

/// The earliest starts of blocks of branches, from the smallest blocks to the largest.
#[derive(Clone)]
pub(super) struct Ancestors {
    levels: Vec<Vec<Start>>,
}

/// The lowest [`Branch::first_leaf`] and [`Branch::link`] among some branches.
#[derive(Clone, Copy)]
struct Start {
    leaf: u32,
    link: u32,
}

impl Ancestors {
    pub(super) fn new(branches: &[Branch]) -> Self {
        let mut levels = Vec::new();
        let mut next = summarise(branches, Start::of);
        while let Some(level) = next {
            next = summarise(&level, |start| start);
            levels.push(level);
        }
        Self { levels }
    }

    /// How much memory this holds.
    pub(super) fn bytes(&self) -> usize {
        let starts: usize = self.levels.iter().map(Vec::capacity).sum();
        starts * size_of::<Start>() + self.levels.capacity() * size_of::<Vec<Start>>()
    }

    /// The innermost branch around the leaf at `index`.
    pub(super) fn parent_of_leaf(&self, branches: &[Branch], index: u32) -> Option<u32> {
        let ending_later = branches.partition_point(|branch| branch.end_leaf <= index);
        self.find(branches, ending_later, |start| start.leaf <= index)
    }

    /// The innermost branch around the branch at `index`.
    pub(super) fn parent_of_branch(&self, branches: &[Branch], index: u32) -> Option<u32> {
        self.find(branches, index as usize + 1, |start| start.link <= index)
    }

    /// The first branch at or after `index` that starts early enough.
    fn find(
        &self,
        branches: &[Branch],
        mut index: usize,
        is_early: impl Fn(Start) -> bool,
    ) -> Option<u32> {
        let mut height = 0;
        loop {
            let start = match height {
                0 => Start::of(*branches.get(index)?),
                _ => *self.levels[height - 1].get(index)?,
            };
            if !is_early(start) {
                index += 1;
                if index % BLOCK == 0 && height < self.levels.len() {
                    (height, index) = (height + 1, index / BLOCK);
                }
            } else if height == 0 {
                return Some(index as u32);
            } else {
                (height, index) = (height - 1, index * BLOCK);
            }
        }
    }
}

impl Start {
    const NEVER: Self = Self { leaf: u32::MAX, link: u32::MAX };

    #[inline]
    fn of(branch: Branch) -> Self {
        Self { leaf: branch.first_leaf, link: branch.link }
    }

    #[inline]
    fn earliest(self, other: Self) -> Self {
        Self { leaf: self.leaf.min(other.leaf), link: self.link.min(other.link) }
    }
}

/// The level above `items`, unless they are few enough to search one by one.
fn summarise<T: Copy>(items: &[T], start: impl Fn(T) -> Start) -> Option<Vec<Start>> {
    let earliest =
        |block: &[T]| block.iter().fold(Start::NEVER, |all, &it| all.earliest(start(it)));
    // A block whose length is known needs no loop.
    let unrolled = |block: &[T]| match block.first_chunk::<BLOCK>() {
        Some(full) => earliest(full),
        None => earliest(block),
    };
    (items.len() > 4 * BLOCK).then(|| items.chunks(BLOCK).map(unrolled).collect())
}
