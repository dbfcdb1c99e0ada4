//! The jobs that are present, each in a slot that is used again when it has left.
//!
//! The `slab` crate checks every access for a vacant slot, which makes a replay a tenth slower.

use std::ops::{Index, IndexMut};

/// A vacant slot keeps its last entry until another takes it.
pub(crate) struct Slots<T> {
    entries: Vec<T>,
    vacant: Vec<usize>,
}

impl<T> Default for Slots<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), vacant: Vec::new() }
    }
}

impl<T> Slots<T> {
    #[inline(always)]
    pub fn insert(&mut self, entry: T) -> usize {
        let Some(slot) = self.vacant.pop() else {
            self.entries.push(entry);
            return self.entries.len() - 1;
        };
        self[slot] = entry;
        slot
    }

    #[inline(always)]
    pub fn remove(&mut self, slot: usize) {
        self.vacant.push(slot);
    }
}

impl<T> Index<usize> for Slots<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, slot: usize) -> &T {
        &self.entries[slot]
    }
}

impl<T> IndexMut<usize> for Slots<T> {
    #[inline(always)]
    fn index_mut(&mut self, slot: usize) -> &mut T {
        &mut self.entries[slot]
    }
}
