//! Waiting jobs whose claims grow with time, each at its own pace.

use std::cmp::Reverse;

use crate::node::job::Job;

/// The jobs are kept in order of arrival, in blocks of up to so many.
const BLOCK: usize = 128;

#[derive(Clone, Copy)]
struct Claimant {
    slot: usize,
    number: u64,
    arrival: f64,
    service: f64,
}

/// No job of a block has a higher claim than one that came with its first and is as short as its
/// shortest. So a choice looks into few blocks, however long the queue.
pub(crate) struct Aging {
    claim: fn(f64, f64) -> f64,
    /// Each with its shortest service.
    blocks: Vec<(Vec<Claimant>, f64)>,
}

impl Aging {
    pub fn new(claim: fn(f64, f64) -> f64) -> Self {
        Self { claim, blocks: Vec::new() }
    }

    pub fn push(&mut self, slot: usize, job: &Job) {
        let new = Claimant { slot, number: job.number, arrival: job.arrival, service: job.service };
        let block =
            self.blocks.partition_point(|block| block.0[0].number < job.number).saturating_sub(1);
        match self
            .blocks
            .get_mut(block)
            .filter(|(jobs, _)| jobs.len() < BLOCK || jobs[jobs.len() - 1].number > job.number)
        {
            Some((jobs, shortest)) => {
                jobs.insert(jobs.partition_point(|other| other.number < job.number), new);
                *shortest = shortest.min(job.service);
            }
            None => self.blocks.insert(self.blocks.len().min(block + 1), (vec![new], job.service)),
        }
    }

    pub fn pop(&mut self, now: f64) -> Option<usize> {
        // Claims are not negative, so their bits are in their order. Of equal ones the earlier wins.
        let key = |arrival: f64, service, place| {
            ((self.claim)(now - arrival, service).to_bits(), Reverse(place))
        };
        let bound =
            |block: usize| key(self.blocks[block].0[0].arrival, self.blocks[block].1, (block, 0));
        let best_in = |block: usize| {
            self.blocks[block]
                .0
                .iter()
                .enumerate()
                .map(|(place, job)| key(job.arrival, job.service, (block, place)))
                .max()
        };
        let mut best = best_in((0..self.blocks.len()).max_by_key(|&block| bound(block))?)?;
        for block in 0..self.blocks.len() {
            if bound(block) > best {
                best = best.max(best_in(block)?);
            }
        }
        let Reverse((block, place)) = best.1;
        let (jobs, shortest) = &mut self.blocks[block];
        let slot = jobs.remove(place).slot;
        *shortest = shortest_of(jobs);
        if jobs.is_empty() {
            self.blocks.remove(block);
        }
        Some(slot)
    }

    pub fn slots(&self) -> Vec<usize> {
        self.blocks.iter().flat_map(|block| &block.0).map(|job| job.slot).collect()
    }

    pub fn retain(&mut self, mut keep: impl FnMut(usize) -> bool) {
        self.blocks.retain_mut(|(jobs, shortest)| {
            jobs.retain(|job| keep(job.slot));
            *shortest = shortest_of(jobs);
            !jobs.is_empty()
        });
    }
}

fn shortest_of(jobs: &[Claimant]) -> f64 {
    jobs.iter().map(|job| job.service).fold(f64::INFINITY, f64::min)
}
