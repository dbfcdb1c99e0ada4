//! The jobs that wait, in the order in which a discipline takes them.

use std::collections::VecDeque;

use super::aging::Aging;
use crate::distribution::{Purpose, Random};
use crate::node::discipline::Order;
use crate::node::job::Job;
use crate::node::rank_heap::{RankHeap, RankKey};
use crate::node::spec::Node;

/// Holds each job's slot in the engine's table.
pub(crate) enum Queue {
    Fifo(VecDeque<usize>),
    /// By rank, then by the job's number.
    Ranked(RankHeap),
    AtRandom(Vec<usize>, Random),
    Aging(Aging),
}

impl Queue {
    pub fn new(node: &Node) -> Self {
        match node.discipline.order {
            Order::Ranked(_) => Self::Ranked(RankHeap::default()),
            Order::ResponseRatio => Self::Aging(Aging::default()),
            Order::Random => Self::AtRandom(Vec::new(), node.random(Purpose::Choice)),
            _ => Self::Fifo(VecDeque::new()),
        }
    }

    #[inline(always)]
    pub fn push(&mut self, slot: usize, rank: u64, job: &Job) {
        match self {
            Self::Aging(jobs) => jobs.push(slot, job),
            Self::Fifo(line) => line.push_back(slot),
            Self::Ranked(heap) => heap.push(RankKey::new(rank, job.number, slot)),
            Self::AtRandom(bag, _) => bag.push(slot),
        }
    }

    #[inline(always)]
    pub fn pop(&mut self, now: f64) -> Option<usize> {
        match self {
            Self::Aging(jobs) => jobs.pop(now),
            Self::Fifo(line) => line.pop_front(),
            Self::Ranked(heap) => heap.pop().map(RankKey::slot),
            Self::AtRandom(bag, random) => {
                (!bag.is_empty()).then(|| bag.swap_remove(random.below(bag.len())))
            }
        }
    }

    /// The rank and the slot of the job that is next, if jobs have ranks.
    #[inline(always)]
    pub fn best(&self) -> Option<(u64, usize)> {
        if let Self::Ranked(heap) = self {
            heap.peek().map(|key| (key.rank(), key.slot()))
        } else {
            None
        }
    }

    /// Only matters where jobs keep the order in which they were pushed.
    pub fn bring_last_to_front(&mut self) {
        if let Self::Fifo(line) = self {
            line.rotate_right(1);
        }
    }

    /// In the order of their turns if they have any, and else by `number`.
    pub fn slots(&self, number: impl Fn(&usize) -> u64) -> Vec<usize> {
        let mut slots = match self {
            Self::Aging(jobs) => jobs.slots(),
            Self::Fifo(line) => return line.iter().copied().collect(),
            Self::Ranked(heap) => heap.iter().map(RankKey::slot).collect(),
            Self::AtRandom(bag, _) => bag.clone(),
        };
        slots.sort_unstable_by_key(number);
        slots
    }

    pub fn retain(&mut self, mut keep: impl FnMut(usize) -> bool) {
        match self {
            Self::Aging(jobs) => jobs.retain(keep),
            Self::Fifo(line) => line.retain(|&slot| keep(slot)),
            Self::Ranked(heap) => heap.retain(|key| keep(key.slot())),
            Self::AtRandom(bag, _) => bag.retain(|&slot| keep(slot)),
        }
    }
}
