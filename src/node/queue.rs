//! The jobs that wait, in the order in which a discipline takes them.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::{Node, Order};
use crate::distribution::{Purpose, Random};

/// Holds each job's slot in the engine's table.
pub(super) enum Queue {
    InTurn(VecDeque<u32>),
    /// By rank, then by the job's number.
    Ranked(BinaryHeap<Reverse<Ticket>>),
    AtRandom(Vec<u32>, Random),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Ticket {
    pub rank: u64,
    pub number: u64,
    pub slot: u32,
}

impl Ord for Ticket {
    #[inline]
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        // One wide comparison has no branch to mispredict.
        let key = |ticket: &Self| u128::from(ticket.rank) << 64 | u128::from(ticket.number);
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for Ticket {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Queue {
    pub fn new(node: &Node) -> Self {
        match node.discipline.order {
            Order::Ranked(_) => Self::Ranked(BinaryHeap::new()),
            Order::Random => Self::AtRandom(
                Vec::new(),
                Random::new(node.seed, Purpose::Choice, node.replication),
            ),
            _ => Self::InTurn(VecDeque::new()),
        }
    }

    #[inline]
    pub fn push(&mut self, slot: u32, rank: u64, number: u64) {
        match self {
            Self::InTurn(line) => line.push_back(slot),
            Self::Ranked(heap) => heap.push(Reverse(Ticket { rank, number, slot })),
            Self::AtRandom(bag, _) => bag.push(slot),
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<u32> {
        match self {
            Self::InTurn(line) => line.pop_front(),
            Self::Ranked(heap) => heap.pop().map(|ticket| ticket.0.slot),
            Self::AtRandom(bag, random) => {
                (!bag.is_empty()).then(|| bag.swap_remove(random.below(bag.len())))
            }
        }
    }

    /// The rank and the slot of the job that is next, if jobs have ranks.
    #[inline]
    pub fn best(&self) -> Option<(u64, u32)> {
        if let Self::Ranked(heap) = self {
            heap.peek().map(|ticket| (ticket.0.rank, ticket.0.slot))
        } else {
            None
        }
    }

    pub fn retain(&mut self, mut keep: impl FnMut(u32) -> bool) {
        match self {
            Self::InTurn(line) => line.retain(|&slot| keep(slot)),
            Self::Ranked(heap) => heap.retain(|ticket| keep(ticket.0.slot)),
            Self::AtRandom(bag, _) => bag.retain(|&slot| keep(slot)),
        }
    }
}
