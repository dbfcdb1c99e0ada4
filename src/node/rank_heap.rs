//! Jobs in order of rank.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A job's rank, number and slot packed into one integer, which compares without a branch. The rank
/// has 64 bits, the number 36 and the slot 28: more slots than memory can hold.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RankKey(u128);

impl RankKey {
    const SLOT_BITS: u32 = 28;

    #[inline(always)]
    pub fn new(rank: u64, number: u64, slot: usize) -> Self {
        Self(u128::from(rank) << 64 | u128::from(number << Self::SLOT_BITS | slot as u64))
    }

    #[inline(always)]
    pub fn rank(self) -> u64 {
        (self.0 >> 64) as u64
    }

    #[inline(always)]
    pub fn number(self) -> u64 {
        self.0 as u64 >> Self::SLOT_BITS
    }

    #[inline(always)]
    pub fn slot(self) -> usize {
        self.0 as usize % (1 << Self::SLOT_BITS)
    }
}

/// A priority queue of keys, the lowest first. While they are few they are kept in a sorted
/// vector, which mispredicts fewer branches than a heap.
#[derive(Default)]
pub(crate) struct RankHeap {
    /// Sorted with the lowest last. Empty while `many` is in use.
    few: Vec<RankKey>,
    many: BinaryHeap<Reverse<RankKey>>,
}

impl RankHeap {
    const FEW: usize = 32;

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.few.len() + self.many.len()
    }

    #[inline(always)]
    pub fn push(&mut self, key: RankKey) {
        if !self.many.is_empty() || self.few.len() == Self::FEW {
            return self.push_on_heap(key);
        }
        let mut place = self.few.len();
        self.few.push(key);
        let few = &mut self.few[..];
        while place > 0 && few[place - 1] < key {
            few[place] = few[place - 1];
            place -= 1;
        }
        few[place] = key;
    }

    #[inline(never)]
    fn push_on_heap(&mut self, key: RankKey) {
        self.many.extend(self.few.drain(..).map(Reverse));
        self.many.push(Reverse(key));
    }

    #[inline(always)]
    pub fn peek(&self) -> Option<RankKey> {
        self.few.last().copied().or_else(|| self.many.peek().map(|first| first.0))
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<RankKey> {
        self.few.pop().or_else(|| self.many.pop().map(|first| first.0))
    }

    /// In no set order.
    pub fn iter(&self) -> impl Iterator<Item = RankKey> {
        self.few.iter().copied().chain(self.many.iter().map(|key| key.0))
    }

    pub(crate) fn retain(&mut self, mut keep: impl FnMut(RankKey) -> bool) {
        self.few.retain(|&key| keep(key));
        self.many.retain(|key| keep(key.0));
    }
}
