//! The jobs that wait, in the order in which a discipline takes them.

use std::collections::VecDeque;
use std::ops::{Index, IndexMut};

use crate::distribution::{Purpose, Random};
use crate::node::discipline::Order;
use crate::node::spec::Node;
use crate::node::tickets::{Ticket, Tickets};

/// Holds each job's slot in the engine's table.
pub(super) enum Queue {
    InTurn(VecDeque<u32>),
    /// By rank, then by the job's number.
    Ranked(Tickets),
    AtRandom(Vec<u32>, Random),
}

/// The jobs that are present, each in a slot that is used again when it has left.
pub(crate) struct Table<T> {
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
