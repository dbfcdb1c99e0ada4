//! One server under processor sharing, by the clock of attained service that
//! the engine's `sharing` explains.

use super::single::SingleServer;
use crate::node::history::History;
use crate::node::job::Job;
use crate::node::rank_heap::{RankHeap, RankKey};
use crate::node::slots::Slots;
use crate::numeric::float::{MOST_SNAP, later, snapped};

#[derive(Default)]
pub(crate) struct Shared {
    /// The service attained, and the time lost to sharing, since the busy period began.
    attained: f64,
    lost: f64,
    /// Until a job completes, its `delay` holds the value of `lost` at its arrival.
    present: Slots<Job>,
    sharing: RankHeap,
}

impl SingleServer for Shared {
    #[inline(always)]
    fn take(&mut self, job: Job) {
        let slot = self.present.insert(Job { start: job.arrival, delay: self.lost, ..job });
        self.sharing.push(RankKey::new((self.attained + job.service).to_bits(), job.number, slot));
    }

    #[inline(always)]
    fn serve(&mut self, from: f64, next_arrival: f64, history: &mut History) -> f64 {
        let mut now = from;
        let mut attained = self.attained;
        let mut lost = self.lost;
        while let Some(first) = self.sharing.peek() {
            let due = f64::from_bits(first.rank());
            let jobs = f64::from(self.sharing.len() as u32);
            let share = later(due - attained, 0.0);
            let completion = now + share * jobs;
            // The first test is a shortcut: it decides nearly every case without `snapped`.
            if completion > next_arrival + MOST_SNAP || snapped(completion) > next_arrival {
                let length = next_arrival - now;
                let share = (next_arrival - now) / jobs;
                self.attained = attained + share;
                self.lost = lost + (length - share);
                return next_arrival - from;
            }
            now = later(snapped(completion), now);
            attained = due;
            lost += share * (jobs - 1.0);
            self.sharing.pop();
            let job = &mut self.present[first.slot()];
            job.delay = lost - job.delay;
            history.complete(job, now, 0);
            self.present.remove(first.slot());
        }
        self.attained = 0.0;
        self.lost = 0.0;
        now - from
    }
}
