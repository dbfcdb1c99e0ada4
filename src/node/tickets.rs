//! Jobs in order of rank.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A job's rank, number and slot packed into one integer, which compares without a branch. The rank
/// has 64 bits, the number 36 and the slot 28: more slots than memory can hold.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ticket(u128);

impl Ticket {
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

/// A priority queue of tickets, the lowest first. While they are few they are kept in a sorted
/// vector, which mispredicts fewer branches than a heap.
#[derive(Default)]
pub(crate) struct Tickets {
    /// Sorted with the lowest last. Empty while `many` is in use.
    few: Vec<Ticket>,
    many: BinaryHeap<Reverse<Ticket>>,
}

impl Tickets {
    const FEW: usize = 32;

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.few.len() + self.many.len()
    }

    #[inline(always)]
    pub fn push(&mut self, ticket: Ticket) {
        if !self.many.is_empty() || self.few.len() == Self::FEW {
            return self.push_on_heap(ticket);
        }
        let mut place = self.few.len();
        self.few.push(ticket);
        let few = &mut self.few[..];
        while place > 0 && few[place - 1] < ticket {
            few[place] = few[place - 1];
            place -= 1;
        }
        few[place] = ticket;
    }

    #[inline(never)]
    fn push_on_heap(&mut self, ticket: Ticket) {
        self.many.extend(self.few.drain(..).map(Reverse));
        self.many.push(Reverse(ticket));
    }

    #[inline(always)]
    pub fn peek(&self) -> Option<Ticket> {
        self.few.last().copied().or_else(|| self.many.peek().map(|first| first.0))
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Ticket> {
        self.few.pop().or_else(|| self.many.pop().map(|first| first.0))
    }

    /// In no set order.
    pub fn iter(&self) -> impl Iterator<Item = Ticket> {
        self.few.iter().copied().chain(self.many.iter().map(|ticket| ticket.0))
    }

    pub(crate) fn retain(&mut self, mut keep: impl FnMut(Ticket) -> bool) {
        self.few.retain(|&ticket| keep(ticket));
        self.many.retain(|ticket| keep(ticket.0));
    }
}
