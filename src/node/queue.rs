//! The jobs that wait, in the order in which a discipline takes them.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::{Index, IndexMut};

use super::Node;
use super::discipline::Order;
use crate::distribution::{Purpose, Random};

/// Holds each job's slot in the engine's table.
pub(super) enum Queue {
    InTurn(VecDeque<u32>),
    /// By rank, then by the job's number.
    Ranked(Tickets),
    AtRandom(Vec<u32>, Random),
}

/// A job's rank, number and slot in one number, which compares without a branch. That leaves 36
/// bits for the number and 28 for the slot: more jobs than memory holds at once.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Ticket(u128);

impl Ticket {
    const SLOT_BITS: u32 = 28;

    #[inline(always)]
    pub fn new(rank: u64, number: u64, slot: u32) -> Self {
        Self(u128::from(rank) << 64 | u128::from(number << Self::SLOT_BITS | u64::from(slot)))
    }

    #[inline(always)]
    pub fn rank(self) -> u64 {
        (self.0 >> 64) as u64
    }

    #[inline(always)]
    pub fn slot(self) -> u32 {
        self.0 as u32 % (1 << Self::SLOT_BITS)
    }
}

/// Tickets, the lowest first. A few are kept in order, which costs fewer mispredicted branches than
/// a heap does.
#[derive(Default)]
pub(super) struct Tickets {
    /// The lowest last. Empty while there is a heap.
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

    fn retain(&mut self, mut keep: impl FnMut(Ticket) -> bool) {
        self.few.retain(|&ticket| keep(ticket));
        self.many.retain(|ticket| keep(ticket.0));
    }
}

/// The jobs that are present, each in a slot that is used again when it has left.
pub(super) struct Table<T> {
    slots: Vec<T>,
    vacant: Vec<u32>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { slots: Vec::new(), vacant: Vec::new() }
    }
}

impl<T> Table<T> {
    #[inline(always)]
    pub fn insert(&mut self, entry: T) -> u32 {
        let Some(slot) = self.vacant.pop() else {
            self.slots.push(entry);
            return self.slots.len() as u32 - 1;
        };
        self[slot] = entry;
        slot
    }

    #[inline(always)]
    pub fn remove(&mut self, slot: u32) {
        self.vacant.push(slot);
    }
}

impl<T> Index<u32> for Table<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, slot: u32) -> &T {
        &self.slots[slot as usize]
    }
}

impl<T> IndexMut<u32> for Table<T> {
    #[inline(always)]
    fn index_mut(&mut self, slot: u32) -> &mut T {
        &mut self.slots[slot as usize]
    }
}

impl Queue {
    pub fn new(node: &Node) -> Self {
        match node.discipline.order {
            Order::Ranked(_) => Self::Ranked(Tickets::default()),
            Order::Random => Self::AtRandom(
                Vec::new(),
                Random::new(node.seed, Purpose::Choice, node.replication),
            ),
            _ => Self::InTurn(VecDeque::new()),
        }
    }

    #[inline(always)]
    pub fn push(&mut self, slot: u32, rank: u64, number: u64) {
        match self {
            Self::InTurn(line) => line.push_back(slot),
            Self::Ranked(heap) => heap.push(Ticket::new(rank, number, slot)),
            Self::AtRandom(bag, _) => bag.push(slot),
        }
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<u32> {
        match self {
            Self::InTurn(line) => line.pop_front(),
            Self::Ranked(heap) => heap.pop().map(Ticket::slot),
            Self::AtRandom(bag, random) => {
                (!bag.is_empty()).then(|| bag.swap_remove(random.below(bag.len())))
            }
        }
    }

    /// The rank and the slot of the job that is next, if jobs have ranks.
    #[inline(always)]
    pub fn best(&self) -> Option<(u64, u32)> {
        if let Self::Ranked(heap) = self {
            heap.peek().map(|ticket| (ticket.rank(), ticket.slot()))
        } else {
            None
        }
    }

    pub fn retain(&mut self, mut keep: impl FnMut(u32) -> bool) {
        match self {
            Self::InTurn(line) => line.retain(|&slot| keep(slot)),
            Self::Ranked(heap) => heap.retain(|ticket| keep(ticket.slot())),
            Self::AtRandom(bag, _) => bag.retain(|&slot| keep(slot)),
        }
    }
}
